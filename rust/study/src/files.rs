//! Naming, hashing and safely writing files.

use crate::error::FileError;
use sha2::{Digest, Sha256};
use std::fs::{self, File, Permissions};
use std::io::{self, Read, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use tempfile::TempPath;
use walkdir::WalkDir;

/// Writes a file, and makes its folder. The file is either whole and new, or as it was.
pub fn write_atomically(path: &Path, bytes: impl AsRef<[u8]>) -> Result<(), FileError> {
    let placed = stage(path, bytes.as_ref())?.persist(path);
    placed.map_err(|failure| FileError::of("write", path)(failure.error))
}

/// Writes a temporary file beside `path`, ready to take its place.
pub(crate) fn stage(path: &Path, bytes: &[u8]) -> Result<TempPath, FileError> {
    let write = || {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        fs::create_dir_all(folder)?;
        let mut file =
            tempfile::Builder::new().permissions(Permissions::from_mode(0o666)).tempfile_in(folder)?;
        file.write_all(bytes)?;
        file.as_file().sync_all()?;
        Ok(file.into_temp_path())
    };
    write().map_err(FileError::of("write", path))
}

/// Writes a value as JSON, in the same way.
pub fn write_json(path: &Path, value: &impl serde::Serialize) -> Result<(), FileError> {
    write_atomically(
        path,
        serde_json::to_vec(value).map_err(io::Error::from).map_err(FileError::of("write", path))?,
    )
}

/// Makes a folder, and any above it that are missing.
pub fn make_folder(folder: &Path) -> Result<(), FileError> {
    fs::create_dir_all(folder).map_err(FileError::of("make the folder", folder))
}

/// The files directly in `folder` that have this extension in any case, in order of their names.
pub fn files_in(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let entries = WalkDir::new(folder).min_depth(1).max_depth(1).sort_by_file_name().into_iter().flatten();
    let files = entries.map(walkdir::DirEntry::into_path);
    files.filter(|file| file.extension().is_some_and(|end| end.eq_ignore_ascii_case(extension))).collect()
}

/// Whether a file is an OMNeT++ ini, by its name.
pub fn is_ini(file: &Path) -> bool {
    file.extension().is_some_and(|end| end.eq_ignore_ascii_case("ini"))
}

/// The SHA-256, in hexadecimal.
pub fn hash(bytes: impl AsRef<[u8]>) -> String {
    hex::encode(Sha256::digest(bytes))
}

/// One hash for the contents of all files in and below a folder.
pub fn hash_folder(folder: &Path) -> Result<String, FileError> {
    let mut hashes = String::new();
    for entry in WalkDir::new(folder).follow_links(true).sort_by_file_name() {
        let entry = entry.map_err(io::Error::from).map_err(FileError::of("read", folder))?;
        if entry.file_type().is_file() {
            hashes += &hash_file(entry.path())?;
        }
    }
    Ok(hash(hashes))
}

/// The SHA-256 of a file, which may be larger than memory.
pub fn hash_file(path: &Path) -> Result<String, FileError> {
    let read = || {
        let (mut file, mut hasher, mut buffer) = (File::open(path)?, Sha256::new(), vec![0; 1 << 16]);
        loop {
            match file.read(&mut buffer)? {
                0 => return io::Result::Ok(hex::encode(hasher.finalize())),
                count => hasher.update(&buffer[..count]),
            }
        }
    };
    read().map_err(FileError::of("read", path))
}

/// A user's text as a name that is safe for a file or an ini section. It may be empty.
pub fn plain_name(text: &str) -> String {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '-').filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("_").trim_start_matches('-').chars().take(80).collect()
}

/// A study's name as that of a folder. A name in another script keeps its letters.
pub fn folder_name(text: &str) -> String {
    if text.contains(|c: char| c.is_ascii_alphabetic()) {
        return plain_name(text);
    }
    let words = text.split(|c: char| !c.is_alphanumeric() && c != '-').filter(|word| !word.is_empty());
    let name: String = words.collect::<Vec<_>>().join("_").trim_start_matches('-').chars().take(50).collect();
    if name.is_empty() { format!("{:.8}", hash(text)) } else { name }
}

/// A text as one word of a shell's command.
pub fn shell_word(text: &str) -> String {
    // No argument or path can hold a zero byte, which is all that this would refuse.
    shlex::Quoter::new().allow_nul(true).quote(text).unwrap_or_default().into_owned()
}

/// Gives out names for files or ini sections, no two of which are the same.
#[derive(Default)]
pub struct UniqueNames(std::collections::BTreeSet<String>);

impl UniqueNames {
    /// The text's plain name. It starts with a letter, as an ini section must. If the name is taken, in any
    /// case of letters, it gets a number.
    pub fn make(&mut self, text: &str) -> String {
        let mut name = plain_name(text);
        if !name.starts_with(|c: char| c.is_ascii_alphabetic()) {
            name.insert(0, 'n');
        }
        while name.eq_ignore_ascii_case("General") || !self.0.insert(name.to_lowercase()) {
            name = format!("{name}-{}", self.0.len());
        }
        name
    }
}
