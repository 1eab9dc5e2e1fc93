//! Naming, hashing and safely writing files.

use anyhow::{Context, Result};
use sha2::{Digest, Sha256};
use std::fs::{self, File, Permissions};
use std::io::{Read, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

/// The file is either whole and new, or as it was.
pub fn write_atomically(path: &Path, bytes: impl AsRef<[u8]>) -> Result<()> {
    let write = || {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        fs::create_dir_all(folder)?;
        let mut file =
            tempfile::Builder::new().permissions(Permissions::from_mode(0o666)).tempfile_in(folder)?;
        file.write_all(bytes.as_ref())?;
        file.as_file().sync_all()?;
        file.persist(path).map(drop).map_err(|failure| failure.error)
    };
    write().with_context(|| format!("cannot write {}", path.display()))
}

pub fn hash(bytes: impl AsRef<[u8]>) -> String {
    hex::encode(Sha256::digest(bytes))
}

/// Of a file, or of the files in and below a folder.
pub fn hash_file(path: &Path) -> Result<String> {
    if let Ok(entries) = fs::read_dir(path) {
        let mut hashes = entries.map(|entry| hash_file(&entry?.path())).collect::<Result<Vec<_>>>()?;
        hashes.sort();
        return Ok(hash(hashes.concat()));
    }
    let read = || {
        let (mut file, mut hasher, mut buffer) = (File::open(path)?, Sha256::new(), vec![0; 1 << 16]);
        loop {
            match file.read(&mut buffer)? {
                0 => return std::io::Result::Ok(hex::encode(hasher.finalize())),
                count => hasher.update(&buffer[..count]),
            }
        }
    };
    read().with_context(|| format!("cannot read {}", path.display()))
}

/// A user's text as a name that is safe for a file or an ini section. It may be empty.
pub fn plain_name(text: &str) -> String {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '-').filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("_").trim_start_matches('-').chars().take(80).collect()
}

/// A text as one word of a shell's command.
pub fn shell_word(text: &str) -> String {
    match !text.is_empty() && text.chars().all(|c| c.is_ascii_alphanumeric() || "+-_./=".contains(c)) {
        true => text.to_owned(),
        false => format!("'{}'", text.replace('\'', r"'\''")),
    }
}

#[derive(Default)]
pub struct UniqueNames(std::collections::BTreeSet<String>);

impl UniqueNames {
    /// The text's plain name, starting with a letter as an ini section must, with a number if that is taken in any case of letters.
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
