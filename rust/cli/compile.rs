//! Building the extension in an author's folder. Only its `.dymokit` is written to.

use crate::home::home;
use anyhow::{Result, bail};
use dymokit_loader::folder::{self, BUILT, BUILT_FROM, LIBRARY, Language};
use dymokit_study::error::{BadInput, FileError};
use dymokit_study::files::{make_folder, write_atomically};
use std::path::Path;
use std::process::Command;
use std::{env, fs};

const HEADERS: [&str; 4] = ["dymokit.h", "dymokit_extension.h", "dymokit_extension.hpp", "dymokit_node.hpp"];

const CRATE_MANIFEST: &str = concat!(
    "[package]\nname = \"dymokit-extension\"\nversion = \"",
    env!("CARGO_PKG_VERSION"),
    "\"\nedition = \"2024\"\n"
);

/// The Cargo.toml of an extension. `up` leads from that file to the extension's folder.
pub fn manifest(up: &str) -> String {
    format!(
        "[package]\nname = \"extension\"\nedition = \"2024\"\n\n\
         [lib]\npath = \"{up}extension.rs\"\ncrate-type = [\"cdylib\"]\n\n\
         [dependencies]\ndymokit-extension = {{ path = \"{up}{BUILT}/rust\" }}\n\n\
         [profile.release]\noverflow-checks = true\n\n[workspace]\n"
    )
}

/// A file that is left as it is keeps its date, and so is not compiled again.
fn update(file: &Path, bytes: &[u8]) -> Result<()> {
    if fs::read(file).ok().as_deref() != Some(bytes) {
        make_folder(file.parent().unwrap_or(file))?;
        write_atomically(file, bytes)?;
    }
    Ok(())
}

fn copy_into(folder: &Path, file: &Path) -> Result<()> {
    let bytes = fs::read(file).map_err(FileError::of("read", file))?;
    update(&folder.join(file.file_name().unwrap_or_default()), &bytes)
}

/// Writes the library that the extension is written against, for its compiler and the author's editor.
pub fn write_library(folder: &Path, language: Language) -> Result<()> {
    let (home, built) = (home()?, folder.join(BUILT));
    update(&built.join(".gitignore"), b"*\n")?;
    match language {
        Language::Rust => {
            update(&built.join("rust/Cargo.toml"), CRATE_MANIFEST.as_bytes())?;
            let files = folder::files_ending(&home.join("rust/extension/src"), &["rs"]);
            files.iter().try_for_each(|file| copy_into(&built.join("rust/src"), file))
        }
        Language::Cpp => HEADERS
            .iter()
            .try_for_each(|name| copy_into(&built.join("include"), &home.join("cpp/include").join(name))),
        Language::Python => copy_into(&built, &home.join("rust/extension/python/dymokit.py")),
    }
}

/// Builds the extension in a folder. The compiler's messages go to the user.
pub fn build(folder: &Path) -> Result<()> {
    let language = Language::of(folder)
        .map_err(|problem| BadInput(format!("there is no extension in {}: {problem}", folder.display())))?;
    let (mut command, product, remedy) = match language {
        Language::Python => return Ok(()),
        Language::Rust => {
            let product = format!("{BUILT}/target/release/libextension{}", env::consts::DLL_SUFFIX);
            (cargo(folder)?, product, "install Rust from https://rustup.rs")
        }
        Language::Cpp => {
            (compiler(folder), format!("{BUILT}/new.so"), "install a C++ compiler, or name yours in CXX")
        }
    };
    write_library(folder, language)?;
    // Commands that start together take turns.
    let lock = folder.join(BUILT).join("lock");
    let _turn = fs::File::create(&lock)
        .and_then(|file| file.lock().map(|()| file))
        .map_err(FileError::of("lock", &lock))?;
    let sources = folder::sources(folder);
    let status = command.current_dir(folder).status();
    let status = status.map_err(|error| {
        BadInput(format!("cannot run {}: {error}; {remedy}", command.get_program().display()))
    })?;
    if !status.success() {
        bail!(BadInput(format!(
            "the extension in {} does not compile: see the messages above",
            folder.display()
        )));
    }
    let product = folder.join(product);
    update(&folder.join(LIBRARY), &fs::read(&product).map_err(FileError::of("read", &product))?)?;
    update(&folder.join(BUILT_FROM), &sources)
}

fn cargo(folder: &Path) -> Result<Command> {
    let mut command = Command::new("cargo");
    command.args(["build", "--release", "--quiet", "--target-dir"]).arg(format!("{BUILT}/target"));
    if !folder.join("Cargo.toml").is_file() {
        update(&folder.join(BUILT).join("Cargo.toml"), manifest("../").as_bytes())?;
        command.arg("--manifest-path").arg(format!("{BUILT}/Cargo.toml"));
    }
    Ok(command)
}

fn compiler(folder: &Path) -> Command {
    let words = |variable| {
        Vec::from_iter(env::var(variable).unwrap_or_default().split_whitespace().map(String::from))
    };
    let named = words("CXX");
    let mut command = Command::new(named.first().map_or("c++", String::as_str));
    command.args(named.iter().skip(1));
    command.args([
        "-std=c++17",
        "-O2",
        "-Wall",
        "-Werror=overloaded-virtual",
        "-shared",
        "-fPIC",
        "-fvisibility=hidden",
    ]);
    command.arg(format!("-I{BUILT}/include")).arg("-o").arg(format!("{BUILT}/new.so"));
    let sources = folder::files_ending(folder, &["cc"]);
    command.args(sources.iter().filter_map(|file| Some(Path::new(".").join(file.file_name()?))));
    command.args(words("DYMOKIT_CXXFLAGS"));
    command
}
