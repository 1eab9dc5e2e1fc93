//! The copies of extensions from outside that the runs load.
//!
//! A copy lies with the results, so a cluster's nodes have it, and an edit does not reach a run that waits. Its name
//! has a hash of its contents, so an edited extension is run again.

use crate::error::Result;
use dymokit_extension::host::{self, Loaded, folder};
use dymokit_study::error::FileError;
use dymokit_study::files::{self, make_folder, write_atomically};
use dymokit_study::study::Study;
use std::fs;
use std::path::{Path, PathBuf};

/// Copies the study's extensions into `out`, and has its runs load the copies.
pub fn use_copies(study: &mut Study, out: &Path) -> Result<()> {
    for loaded in host::loaded() {
        let paths = study.arms.iter_mut().flat_map(|arm| &mut arm.setup.extensions);
        let uses = Vec::from_iter(paths.filter(|path| **path == loaded.path));
        if !uses.is_empty() {
            let copy = copy(&loaded, out)?;
            uses.into_iter().for_each(|path| path.clone_from(&copy));
        }
    }
    Ok(())
}

/// Gives the path of the copy, from `out`.
fn copy(loaded: &Loaded, out: &Path) -> Result<PathBuf> {
    let sources = if folder::is_python(&loaded.code) {
        folder::files_ending(&loaded.path, &["py"])
    } else {
        vec![loaded.code.clone()]
    };
    let mut contents = Vec::new();
    for file in &sources {
        contents.push((
            file.file_name().unwrap_or_default(),
            fs::read(file).map_err(FileError::of("read", file))?,
        ));
    }
    let hash = files::hash(contents.iter().map(|(_, bytes)| files::hash(bytes)).collect::<String>());
    let folder = PathBuf::from(format!("extensions/{}-{hash:.12}", loaded.registration.name));
    make_folder(&out.join(&folder))?;
    for (name, bytes) in contents {
        write_atomically(&out.join(&folder).join(name), bytes)?;
    }
    Ok(folder.join(loaded.code.file_name().unwrap_or_default()))
}
