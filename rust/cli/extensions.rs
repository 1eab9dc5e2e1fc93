//! The commands on an author's extension: `new --extension`, `build` and `test`. Also loading a scenario's.

use crate::arguments::SourceLanguage;
use crate::compile;
use crate::console::print;
use anyhow::{Result, bail};
use dymokit_ideal::chaos;
use dymokit_loader::folder::Language;
use dymokit_loader::{Failure, Loaded};
use dymokit_report::text::rounded;
use dymokit_study::error::BadInput;
use dymokit_study::files::{make_folder, shell_word, write_atomically};
use std::panic;
use std::path::{Path, PathBuf};

/// The extension's name in the templates.
const PLACEHOLDER: &str = "rumour";

pub fn new(chosen: SourceLanguage, folder: &Path) -> Result<()> {
    let (language, source) = match chosen {
        SourceLanguage::Rust => (Language::Rust, include_str!("templates/extension.rs")),
        SourceLanguage::Cpp => (Language::Cpp, include_str!("templates/extension.cc")),
        SourceLanguage::Python => (Language::Python, include_str!("templates/extension.py")),
    };
    let manifest = compile::manifest("");
    let mut files = vec![(language.file(), source), ("study.toml", include_str!("templates/study.toml"))];
    files.extend((language == Language::Rust).then_some(("Cargo.toml", &manifest[..])));
    let others = [Language::Rust, Language::Cpp, Language::Python].map(Language::file);
    let mut paths = files.iter().map(|file| file.0).chain(others).map(|name| folder.join(name));
    if let Some(taken) = paths.find(|path| path.symlink_metadata().is_ok()) {
        bail!(BadInput(format!("{} exists already: name a new folder", taken.display())));
    }
    make_folder(folder)?;
    let name = name_after(folder);
    for (file, text) in files {
        let text = text.replace(&format!("{PLACEHOLDER}Probability"), &parameter_of(&name));
        let text = ["\"", "+"].iter().fold(text, |text, before| {
            text.replace(&format!("{before}{PLACEHOLDER}\""), &format!("{before}{name}\""))
        });
        write_atomically(&folder.join(file), text)?;
    }
    compile::write_library(folder, language)?;
    print(format!(
        "Wrote the extension `{name}` as {}, and a study of it. Edit them, and then: dymokit run {}\n",
        folder.join(language.file()).display(),
        shell_word(&folder.to_string_lossy())
    ));
    Ok(())
}

/// The folder's name in small letters, digits and hyphens, unless dymokit has that name already.
fn name_after(folder: &Path) -> String {
    let full = folder.canonicalize().unwrap_or_default();
    let own = full.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let words = own.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let name = Vec::from_iter(words).join("-");
    let is_taken =
        ["dymo", "aodv"].iter().any(|base| dymokit_loader::config(&format!("{base}+{name}")).is_ok());
    match name.chars().next() {
        None => "mine".into(),
        Some(first) if is_taken || first.is_ascii_digit() => format!("my-{name}"),
        Some(_) => name,
    }
}

/// `my-idea` gives `myIdeaProbability`.
fn parameter_of(name: &str) -> String {
    let mut words = name.split('-').chain(["probability"]);
    let first = words.next().unwrap_or_default().to_owned();
    words.fold(first, |all, word| all + &word[..1].to_uppercase() + &word[1..])
}

/// `typed` is the extension's folder, or its main file.
fn build_and_load(typed: &Path) -> Result<Loaded> {
    let folder = if typed.is_file() { &Path::new(".").join(typed.with_file_name("")) } else { typed };
    compile::build(folder)?;
    let loaded = dymokit_loader::load(folder).map_err(|error| BadInput(error.to_string()))?;
    match &loaded.hooks[..] {
        [] => eprintln!(
            "Warning: the extension `{}` has no hooks, so dymokit will never call it.",
            loaded.registration.name
        ),
        hooks => eprintln!("Loaded `{}`, with the hooks {}", loaded.registration.name, hooks.join(", ")),
    }
    Ok(loaded)
}

/// Builds and loads a scenario's extensions, and says so first.
pub fn load_all(folders: &[PathBuf]) -> Result<()> {
    for folder in folders {
        eprintln!("This scenario runs the code in {}", folder.display());
        build_and_load(folder)?;
    }
    Ok(())
}

pub fn build(folder: &Path) -> Result<()> {
    let Loaded { registration, path, .. } = build_and_load(folder)?;
    let protocol = format!("\"dymo+{}\"", registration.name);
    let path = format!("\"{}\"", path.to_string_lossy().replace('\\', "\\\\").replace('"', "\\\""));
    let defaults = registration
        .parameters
        .iter()
        .map(|parameter| format!("{}={}", parameter.name, parameter.default_value()));
    let parameters = format!("\"{}\"", Vec::from_iter(defaults).join(" "));
    // In an ini, an indented line would continue the line before it.
    print(format!(
        "\nIn an omnetpp.ini (for a DymokitRouter write dymo in place of routing, and for a DymokitAodvRouter aodv):\n\
         **.routing.protocol = {protocol}\n\
         **.routing.extensions = {path}\n\
         **.routing.extensionParameters = {parameters}\n\
         \nIn an ns-3 program:\n\
         DymokitHelper routing({protocol});\n\
         routing.Set(\"Extensions\", StringValue({path}));\n\
         routing.Set(\"ExtensionParameters\", StringValue({parameters}));\n"
    ));
    Ok(())
}

/// Says whether the extension came through.
pub fn test(folder: &Path, events: u64) -> Result<bool> {
    // What it writes, such as a learner's state, would else lie in the user's folder, and be read by the next test.
    let (folder, scratch) = (std::path::absolute(folder)?, tempfile::tempdir()?);
    std::env::set_current_dir(scratch.path())?;
    let name = build_and_load(&folder)?.registration.name;
    // The network panics at a loop. That is the answer, and no crash.
    panic::set_hook(Box::new(|_| {}));
    for protocol in ["dymo", "aodv"].map(|base| format!("{base}+{name}")) {
        let tally = match panic::catch_unwind(|| chaos::run(&protocol, events)) {
            Ok(tally) => tally,
            Err(panic) => {
                let said = panic.downcast_ref::<Failure>().map(|failure| &failure.0).or(panic.downcast_ref());
                eprintln!("error: {protocol}: {}", said.map_or("the search failed", String::as_str));
                return Ok(false);
            }
        };
        print(format!("{protocol}: {tally}\n"));
        for (name, (sum, count)) in &tally.statistics {
            print(format!("  {name}: {count} values with a sum of {}\n", rounded(*sum)));
        }
        tally.warnings.iter().for_each(|warning| print(format!("  warning: {warning}\n")));
    }
    Ok(true)
}
