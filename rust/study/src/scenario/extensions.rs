//! Reading `extension`: the folders with code that a scenario needs. Nothing here loads any.

use super::source::Parsed;
use super::tree::Item;
use dymokit_loader::folder::Language;
use std::path::{Path, PathBuf};

/// The full paths of the extensions, which are named from `folder`.
pub fn read_paths(root: &Item, folder: &Path) -> Parsed<Vec<PathBuf>> {
    let read = |item: &Item| {
        let path = folder.join(item.label()?);
        let refuse = |problem| item.fault(format!("there is no extension in {}: {problem}", path.display()));
        Language::of(&path).map_err(refuse)?;
        let full = path.canonicalize().map_err(|error| refuse(error.to_string()))?;
        if full.to_string_lossy().contains(';') {
            return Err(item.fault("the path of an extension cannot have a semicolon"));
        }
        Ok(full)
    };
    root.all("extension").iter().map(read).collect()
}

pub fn require_loaded(root: &Item, folder: &Path) -> Parsed<()> {
    let loaded = dymokit_loader::loaded();
    for (item, path) in root.all("extension").iter().zip(read_paths(root, folder)?) {
        if !loaded.iter().any(|loaded| loaded.path == path) {
            return Err(item.fault("this scenario runs the code in this folder, which has not been loaded"));
        }
    }
    Ok(())
}
