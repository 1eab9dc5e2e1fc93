//! Each run's temporary folder. They are listed, so that a program that is being stopped can remove them.

use dymokit_study::error::FileError;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

static FOLDERS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn folders() -> MutexGuard<'static, Vec<PathBuf>> {
    FOLDERS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// It is removed when it is dropped.
pub struct Scratch(PathBuf);

impl Scratch {
    pub fn new() -> Result<Self, FileError> {
        let mut folders = folders();
        let made = tempfile::Builder::new().prefix("dymokit-").tempdir();
        let folder = made.map_err(FileError::of("make a temporary folder in", &std::env::temp_dir()))?.keep();
        folders.push(folder.clone());
        Ok(Self(folder))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        folders().retain(|folder| *folder != self.0);
        std::fs::remove_dir_all(&self.0).ok();
    }
}

/// Removes the folders of the runs under way. The caller must then exit, as no run can start or end any more.
pub fn remove_scratch_folders() {
    let folders = folders();
    folders.iter().for_each(|folder| drop(std::fs::remove_dir_all(folder)));
    std::mem::forget(folders);
}
