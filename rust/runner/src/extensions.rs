//! The copies of extensions from outside that the runs load.
//!
//! A copy lies with the results, so a cluster's nodes have it, and an edit does not reach a run that waits. Its name
//! has a hash of its contents, so an edited extension is run again.

use crate::error::Result;
use crate::job::Job;
use dymokit_loader::{Loaded, folder};
use dymokit_study::error::FileError;
use dymokit_study::files::{self, make_folder, write_atomically};
use dymokit_study::study::Study;
use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use walkdir::{DirEntry, WalkDir};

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

/// By their paths from `folder`. Hidden folders, results and virtual environments are left out.
fn files_below(folder: &Path) -> Vec<PathBuf> {
    let is_own = |entry: &DirEntry| {
        let has = |name: &str| entry.path().join(name).exists();
        let is_hidden = entry.file_name().to_string_lossy().starts_with('.');
        let is_foreign =
            is_hidden || has("pyvenv.cfg") || has("conda-meta") || (has("runs") && has("extensions"));
        entry.depth() == 0 || !entry.file_type().is_dir() || !is_foreign
    };
    let all = WalkDir::new(folder).follow_links(true).into_iter().filter_entry(is_own).flatten();
    let files = all.filter(|entry| entry.file_type().is_file());
    files.filter_map(|file| Some(file.path().strip_prefix(folder).ok()?.to_owned())).collect()
}

/// Copies the code, and the files of the extension's folder `data`. Gives the path of the code's copy, from `out`.
fn copy(loaded: &Loaded, out: &Path) -> Result<PathBuf> {
    let name = |file: &Path| PathBuf::from(file.file_name().unwrap_or_default());
    let is_python = folder::is_python(&loaded.code);
    let is_taken = |file: &PathBuf| file.starts_with("data") || (is_python && folder::is_python(file));
    let others = files_below(&loaded.path).into_iter().filter(is_taken);
    let mut sources = BTreeMap::from_iter(others.map(|file| (file.clone(), loaded.path.join(file))));
    sources.insert(name(&loaded.code), loaded.code.clone());

    let (mut contents, mut hashes) = (Vec::new(), String::new());
    for (name, file) in &sources {
        let bytes = fs::read(file).map_err(FileError::of("read", file))?;
        hashes += &format!("{name:?} {}", files::hash(&bytes));
        contents.push((name, bytes));
    }
    let folder =
        PathBuf::from(format!("extensions/{}-{:.12}", loaded.registration.name, files::hash(hashes)));
    // With this folder, `files_below` knows `out` for results.
    make_folder(&out.join("runs"))?;
    for (name, bytes) in contents {
        let file = out.join(&folder).join(name);
        make_folder(file.parent().unwrap_or(out))?;
        write_atomically(&file, bytes)?;
    }
    Ok(folder.join(name(&loaded.code)))
}

/// A run's own folder, with its own copies of the extensions in Python, so that no run finds what another has written.
pub struct OwnCopies {
    /// As seen from that folder.
    pub job: Job,
    folder: PathBuf,
    /// Each copy, and its original.
    files: Vec<[PathBuf; 2]>,
}

impl OwnCopies {
    pub fn make(job: &Job, out: &Path) -> Result<Self> {
        let (folder, up) = (out.join(job.folder()), Path::new("../.."));
        fs::remove_dir_all(&folder).ok();
        make_folder(&folder)?;
        let mut copies = Self { job: job.seen_from(up), folder, files: Vec::new() };
        for code in &mut copies.job.setup.extensions {
            let shared = code.parent().unwrap_or(code);
            *code = if folder::is_python(code) {
                let own = Path::new(shared.file_name().unwrap_or_default());
                copies.files.extend(copy_all(&out.join(shared), &copies.folder.join(own))?);
                own.join(code.file_name().unwrap_or_default())
            } else {
                up.join(&code)
            };
        }
        if let Some(before) = job.episode.as_ref().and_then(|episode| episode.inherits.as_ref()) {
            copy_all(&out.join(before), &copies.folder)?;
        }
        Ok(copies)
    }

    /// Removes each copy that the run has not changed, and the folders that are then empty.
    pub fn leave_what_was_written(self) {
        for [copy, original] in &self.files {
            if fs::read(copy).ok() == fs::read(original).ok() {
                fs::remove_file(copy).ok();
            }
        }
        for entry in WalkDir::new(&self.folder).contents_first(true).into_iter().flatten() {
            fs::remove_dir(entry.path()).ok();
        }
    }
}

/// Gives each copy, and its original.
fn copy_all(from: &Path, to: &Path) -> Result<Vec<[PathBuf; 2]>> {
    let files = WalkDir::new(from).into_iter().flatten().filter(|entry| entry.file_type().is_file());
    let copy = |file: DirEntry| {
        let copy = to.join(file.path().strip_prefix(from).unwrap_or(file.path()));
        make_folder(copy.parent().unwrap_or(to))?;
        fs::copy(file.path(), &copy).map_err(FileError::of("copy", file.path()))?;
        Ok([copy, file.into_path()])
    };
    files.map(copy).collect()
}
