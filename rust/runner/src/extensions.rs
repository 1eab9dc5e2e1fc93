//! The copies of extensions from outside that the runs load.
//!
//! A copy lies with the results, so a cluster's nodes have it, and an edit does not reach a run that waits. Its name
//! has a hash of its contents, so an edited extension is run again.

use crate::error::Result;
use dymokit_loader::{Loaded, folder};
use dymokit_study::error::FileError;
use dymokit_study::files::{self, make_folder, write_atomically};
use dymokit_study::study::Study;
use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

/// Copies the study's extensions into `out`, and has its runs load the copies.
pub fn use_copies(study: &mut Study, out: &Path) -> Result<()> {
    for loaded in dymokit_loader::loaded() {
        let paths = study.arms.iter_mut().flat_map(|arm| &mut arm.setup.extensions);
        let uses = Vec::from_iter(paths.filter(|path| **path == loaded.path));
        if !uses.is_empty() {
            let copy = copy(&loaded, out)?;
            uses.into_iter().for_each(|path| path.clone_from(&copy));
        }
    }
    Ok(())
}

/// Copies the code, and the files of the extension's folder `data`. Gives the path of the code's copy, from `out`.
fn copy(loaded: &Loaded, out: &Path) -> Result<PathBuf> {
    let name = |file: &Path| PathBuf::from(file.file_name().unwrap_or_default());
    let code = if folder::is_python(&loaded.code) {
        folder::files_ending(&loaded.path, &["py"])
    } else {
        vec![loaded.code.clone()]
    };
    let mut sources = BTreeMap::from_iter(code.into_iter().map(|file| (name(&file), file)));
    let data =
        fs::read_dir(loaded.path.join("data")).into_iter().flatten().flatten().map(|entry| entry.path());
    sources
        .extend(data.filter(|file| file.is_file()).map(|file| (Path::new("data").join(name(&file)), file)));

    let (mut contents, mut hashes) = (Vec::new(), String::new());
    for (name, file) in &sources {
        let bytes = fs::read(file).map_err(FileError::of("read", file))?;
        hashes += &format!("{name:?} {}", files::hash(&bytes));
        contents.push((name, bytes));
    }
    let folder =
        PathBuf::from(format!("extensions/{}-{:.12}", loaded.registration.name, files::hash(hashes)));
    for (name, bytes) in contents {
        let file = out.join(&folder).join(name);
        make_folder(file.parent().unwrap_or(out))?;
        write_atomically(&file, bytes)?;
    }
    Ok(folder.join(name(&loaded.code)))
}
