//! The crates, and what each may use, as `rust/README.md` describes them.

use crate::rig::checkout;
use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use walkdir::WalkDir;

trials! {
    (): each_crate_uses_only_the_crates_that_it_may, no_modules_of_the_command_import_each_other, only_the_command_prints,
        no_modules_of_the_core_import_each_other;
}

/// The root package may use them all, and any crate above the core may use `loader`.
const MAY_USE: [(&str, &str); 13] = [
    ("extension", ""),
    ("core", "extension"),
    ("loader", "core extension"),
    ("lab", "core"),
    ("ffi", "lab core"),
    ("study", "lab core"),
    ("runner", "study lab core"),
    ("inet", "runner study lab core"),
    ("ns3", "runner study ffi lab core"),
    ("report", "study lab core"),
    ("ideal", "core"),
    ("check", "ideal core extension"),
    ("fuzz", "dymokit ffi lab core"),
];

const PARTS_OF_THE_COMMAND: [&str; 5] = ["study", "runner", "inet", "ns3", "report"];

fn each_crate_uses_only_the_crates_that_it_may() {
    let mut cargo = Command::new(env!("CARGO"));
    let output =
        cargo.current_dir(checkout("")).args(["metadata", "--no-deps", "--format-version=1"]).output();
    let metadata: serde_json::Value = serde_json::from_slice(&output.unwrap().stdout).unwrap();
    let name = |package: &serde_json::Value| package["name"].as_str().unwrap().replace("dymokit-", "");
    let packages = metadata["packages"].as_array().unwrap();
    assert_eq!(packages.len(), MAY_USE.len() + 1, "a crate is not in this test's table");
    for (user, allowed) in MAY_USE {
        let package = packages.iter().find(|package| name(package) == user).unwrap();
        for used in package["dependencies"].as_array().unwrap() {
            if used["path"].is_string() && used["kind"] != "dev" {
                let is_above_the_core = !["core", "extension"].contains(&user) && name(used) == "loader";
                let is_allowed = is_above_the_core || allowed.split(' ').any(|word| word == name(used));
                assert!(is_allowed, "{user} uses {}", name(used));
            }
        }
    }
}

/// Each Rust file below `root`, without its unit tests.
fn sources(root: &Path) -> impl Iterator<Item = (PathBuf, String)> {
    let entries = WalkDir::new(root).into_iter().filter_entry(|entry| entry.file_name() != "tests");
    let files = entries.map(|entry| entry.unwrap().into_path());
    files.filter(|file| file.extension().is_some_and(|end| end == "rs")).map(|file| {
        let text = fs::read_to_string(&file).unwrap();
        let code = text.lines().take_while(|line| *line != "#[cfg(test)]");
        (file, code.filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n"))
    })
}

/// The names that follow `start`. For `crate::`, they are `a` and `b` in `crate::{a::X, b}`.
fn names_after<'a>(code: &'a str, start: &str) -> impl Iterator<Item = &'a str> {
    let paths = code.split(start).skip(1).flat_map(|rest| match rest.strip_prefix('{') {
        Some(group) => group.split(';').next().unwrap().split(',').collect(),
        None => vec![rest],
    });
    paths.filter_map(|path| {
        path.split(|c: char| !c.is_alphanumeric() && c != '_').find(|word| !word.is_empty())
    })
}

/// The file that defines a name in a folder's module.
fn file_of(folder: &Path, name: &str) -> PathBuf {
    let files =
        [&format!("{name}.rs"), &format!("{name}/mod.rs"), "mod.rs", "lib.rs"].map(|file| folder.join(file));
    files.into_iter().find(|file| file.is_file()).unwrap()
}

fn no_modules_of_the_command_import_each_other() {
    let roots = PARTS_OF_THE_COMMAND.map(|part| checkout(&format!("rust/{part}/src")));
    for root in roots.iter().chain([&checkout("rust/cli")]) {
        let mut imports = BTreeMap::<PathBuf, Vec<PathBuf>>::new();
        for (file, code) in sources(root) {
            let folder = file.parent().unwrap();
            let declared = code.lines().filter_map(|line| line.rsplit_once("mod ")?.1.strip_suffix(';'));
            let nearby = names_after(&code, "super::").chain(declared).map(|name| file_of(folder, name));
            let used = names_after(&code, "crate::").map(|name| file_of(root, name)).chain(nearby).collect();
            imports.insert(file, used);
        }
        assert_no_cycle(imports);
    }
}

fn assert_no_cycle<T: Clone + Ord + std::fmt::Debug>(mut imports: BTreeMap<T, Vec<T>>) {
    assert!(imports.values().flatten().count() > 2, "no imports were found in {:?}", imports.keys());
    // Take away each file that imports none of those that are left. A cycle cannot be taken away.
    while let Some((leaf, _)) =
        imports.iter().find(|(_, used)| !used.iter().any(|it| imports.contains_key(it)))
    {
        imports.remove(&leaf.clone());
    }
    assert!(imports.is_empty(), "there is a cycle among {:#?}", imports.keys());
}

/// A folder counts as one module here, as the router and the engine are each one type over several files.
fn no_modules_of_the_core_import_each_other() {
    let root = checkout("rust/core/src");
    let exports = fs::read_to_string(root.join("lib.rs")).unwrap();
    let module_of = |name: &str| {
        let mut uses = exports.split("pub use ").skip(1).filter_map(|line| line.split_once("::"));
        let exporter =
            uses.find(|(_, names)| names.split(|c: char| !c.is_alphanumeric()).any(|it| it == name));
        exporter.map_or(name, |(module, _)| module).to_owned()
    };
    let mut imports = BTreeMap::<String, Vec<String>>::new();
    for (file, code) in sources(&root) {
        let own =
            file.strip_prefix(&root).unwrap().iter().next().unwrap().to_string_lossy().replace(".rs", "");
        imports
            .entry(own.clone())
            .or_default()
            .extend(names_after(&code, "crate::").map(module_of).filter(|used| *used != own));
    }
    assert!(imports["router"].contains(&"config".into()), "{imports:?}");
    assert_no_cycle(imports);
}

fn only_the_command_prints() {
    for part in PARTS_OF_THE_COMMAND.iter().chain(&["core", "lab", "ffi"]) {
        for (file, code) in sources(&checkout(&format!("rust/{part}/src"))) {
            for call in ["print!(", "println!(", "dbg!(", "io::stdout", "io::stderr"] {
                assert!(!code.contains(call), "{file:?} has {call}");
            }
        }
    }
}
