//! For build.rs: the copy of our sources that an installed command carries.

use crate::hashes::{files, fingerprint};
use std::fs;
use std::path::{Path, PathBuf};

/// What builds the INET plugin, and the studies. Cargo reads every member's manifest.
const BUNDLE: [&str; 25] = [
    ".oppbuildspec",
    "Cargo.lock",
    "Cargo.toml",
    "LICENSE-APACHE",
    "LICENSE-MIT",
    "Makefile",
    "cpp/include",
    "cpp/inet",
    "ned",
    "paths.ini",
    "rust/check",
    "rust/core",
    "rust/extension",
    "rust/ffi",
    "rust/fuzz",
    "rust/ideal",
    "rust/inet",
    "rust/lab",
    "rust/loader",
    "rust/ns3",
    "rust/report",
    "rust/runner",
    "rust/study",
    "simulations",
    "tools",
];

/// Whether it is ours, and not something that a build or a run has left in the checkout.
fn is_source(file: &Path) -> bool {
    let (path, name) = (file.to_string_lossy(), file.file_name().unwrap_or_default().to_string_lossy());
    let ends = |endings: &[&str]| endings.iter().any(|ending| name.ends_with(ending));
    match path.split('/').next() {
        Some("cpp") => ends(&[".cc", ".h", ".hpp", ".msg", "makefrag"]) && !ends(&["_m.cc", "_m.h"]),
        Some("rust") => ends(&[".rs", ".py", "Cargo.toml"]),
        Some("simulations") => ends(&["study.toml", ".gz", ".rs", ".cc", ".py"]) && !path.contains("/."),
        _ => true,
    }
}

/// Writes `bundle.rs`, a list of names and contents.
pub fn bundle() -> std::io::Result<()> {
    let all = BUNDLE.iter().flat_map(|path| files(Path::new(path))).filter(|file| is_source(file));
    let names: Vec<_> = all.map(|file| file.display().to_string()).collect();
    let entry = |name| {
        format!("({name:?}, include_bytes!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/\", {name:?}))),\n")
    };
    println!("cargo::rustc-env=DYMOKIT_BUNDLE={:.12}", fingerprint(&names));
    let out = PathBuf::from(std::env::var_os("OUT_DIR").unwrap_or_default());
    fs::write(out.join("bundle.rs"), format!("&[{}]", names.iter().map(entry).collect::<String>()))
}
