//! An author's folder: its sources, and what was built from them.

use std::fs;
use std::path::{Path, PathBuf};

/// Where all that is built goes, inside the folder.
pub const BUILT: &str = ".dymokit";
/// The shared library, inside the folder.
pub const LIBRARY: &str = ".dymokit/extension.so";
/// What [`sources`] was when the library was built.
pub const BUILT_FROM: &str = ".dymokit/built-from";

/// The languages that an extension can be written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    /// `extension.rs`
    Rust,
    /// `extension.cc`
    Cpp,
    /// `extension.py`
    Python,
}

impl Language {
    /// The name of an extension's main file.
    pub fn file(self) -> &'static str {
        match self {
            Self::Rust => "extension.rs",
            Self::Cpp => "extension.cc",
            Self::Python => "extension.py",
        }
    }

    /// The language of the extension in a folder, or else what is wrong with the folder.
    pub fn of(folder: &Path) -> Result<Self, String> {
        let all = [Self::Rust, Self::Cpp, Self::Python];
        match Vec::from_iter(all.into_iter().filter(|language| folder.join(language.file()).is_file()))[..] {
            [] if !folder.is_dir() => Err("there is no such folder".into()),
            [] => Err("the folder has no extension.rs, extension.cc or extension.py".into()),
            [only] => Ok(only),
            [first, second, ..] => {
                Err(format!("the folder has both {} and {}: keep one", first.file(), second.file()))
            }
        }
    }
}

/// Whether a file is run by Python, and not opened as a library.
pub fn is_python(file: &Path) -> bool {
    file.extension().is_some_and(|end| end == "py")
}

/// The files in the folder itself whose names end in one of these ways, sorted.
pub fn files_ending(folder: &Path, endings: &[&str]) -> Vec<PathBuf> {
    let all = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let has_ending =
        |file: &PathBuf| file.extension().is_some_and(|end| endings.iter().any(|wanted| end == *wanted));
    let mut files = Vec::from_iter(all.filter(has_ending).filter(|file| file.is_file()));
    files.sort();
    files
}

/// The text of all Rust and C++ files in the folder itself.
pub fn sources(folder: &Path) -> Vec<u8> {
    files_ending(folder, &["rs", "cc", "h", "hpp"]).iter().flat_map(fs::read).flatten().collect()
}

/// The file to run. A library that is older than its sources is refused, as its results would mislead.
pub(super) fn code_in(folder: &Path) -> Result<PathBuf, String> {
    let language = Language::of(folder)?;
    if language == Language::Python {
        return Ok(folder.join(language.file()));
    }
    let remedy = "run `dymokit build` on its folder";
    match fs::read(folder.join(BUILT_FROM)) {
        Ok(built_from) if built_from == sources(folder) => Ok(folder.join(LIBRARY)),
        Ok(_) => Err(format!("it has been edited since it was built: {remedy}")),
        Err(_) => Err(format!("it has not been built: {remedy}")),
    }
}
