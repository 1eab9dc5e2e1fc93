//! Hashes of our sources, for this crate's build script and the command's.

use sha2::{Digest, Sha256};
use std::fs;
use std::path::{Path, PathBuf};
use walkdir::WalkDir;

/// The files in and below `path`, in order of their names.
pub fn files(path: &Path) -> Vec<PathBuf> {
    let entries = WalkDir::new(path).sort_by_file_name().into_iter().flatten();
    entries.filter(|entry| !entry.file_type().is_dir()).map(|entry| entry.into_path()).collect()
}

/// One hash for all files in and below `paths`. The script is run again when one of them changes.
pub fn fingerprint(paths: &[impl AsRef<str>]) -> String {
    paths.iter().for_each(|path| println!("cargo::rerun-if-changed={}", path.as_ref()));
    let contents = paths.iter().flat_map(|path| files(Path::new(path.as_ref()))).flat_map(fs::read);
    sha256(&contents.flatten().collect::<Vec<_>>())
}

pub fn sha256(bytes: &[u8]) -> String {
    hex::encode(Sha256::digest(bytes))
}
