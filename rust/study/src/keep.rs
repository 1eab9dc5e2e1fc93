//! Writing results without losing what was there: a file that would change is first moved into `earlier/N`.

use crate::error::FileError;
use crate::files::{make_folder, stage};
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

/// Writes files that belong together, each by its path from `dir`. If any of them is there with other contents, all
/// that are there are moved aside first. Gives the folder that they went into.
pub fn write_together(dir: &Path, files: &[(PathBuf, Vec<u8>)]) -> Result<Option<PathBuf>, FileError> {
    // A full disk stops the work here, before anything has moved.
    let staged =
        files.iter().map(|(name, bytes)| stage(&dir.join(name), bytes)).collect::<Result<Vec<_>, _>>()?;
    let there: Vec<_> = files.iter().filter(|(name, _)| dir.join(name).symlink_metadata().is_ok()).collect();
    let differs = there.iter().any(|(name, bytes)| !fs::read(dir.join(name)).is_ok_and(|old| old == *bytes));
    let aside = if differs { move_aside(dir, there.iter().map(|(name, _)| name.as_path()))? } else { None };
    for (file, (name, _)) in staged.into_iter().zip(files) {
        let path = dir.join(name);
        file.persist(&path).map_err(|failure| FileError::of("write", &path)(failure.error))?;
    }
    Ok(aside)
}

/// Moves files, each by its path from `dir`, into a new folder. Gives that folder, unless there were no files.
pub fn move_aside<'a>(
    dir: &Path,
    names: impl IntoIterator<Item = &'a Path>,
) -> Result<Option<PathBuf>, FileError> {
    let mut names = names.into_iter().peekable();
    if names.peek().is_none() {
        return Ok(None);
    }
    let aside = new_folder(&dir.join("earlier"))?;
    for name in names {
        let (from, to) = (dir.join(name), aside.join(name));
        make_folder(to.parent().unwrap_or(&aside))?;
        fs::rename(&from, to).map_err(FileError::of("move aside", &from))?;
    }
    Ok(Some(aside))
}

/// The first of `1`, `2` and so on that does not exist.
fn new_folder(parent: &Path) -> Result<PathBuf, FileError> {
    make_folder(parent)?;
    let mut number = 1_u64;
    loop {
        let folder = parent.join(number.to_string());
        match fs::create_dir(&folder) {
            Ok(()) => return Ok(folder),
            Err(error) if error.kind() == ErrorKind::AlreadyExists => number += 1,
            Err(error) => return Err(FileError::of("make the folder", &folder)(error)),
        }
    }
}
