//! A hash of the files that the runs of a user's ini depend on, so that a run is made again when one has changed.

use super::listing::Listed;
use super::project::{Project, files_below};
use dymokit_study::error::FileError;
use dymokit_study::files;
use indexmap::IndexSet;
use std::fs;
use std::path::{Path, PathBuf};

/// The files that may name further ones.
const NAMING: [&str; 5] = ["ini", "ned", "xml", "sumocfg", "cfg"];
/// A larger one is data.
const MOST_BYTES: u64 = 1 << 20;

/// The files that a text names, as seen from a folder. An extension's folder stands for its files.
fn named(text: &str, folder: &Path) -> Vec<PathBuf> {
    let quoted = text
        .split(['"', '\'', '\n'])
        .flat_map(|part| [part.trim(), part.trim().trim_start_matches("include").trim()]);
    let words = text.split(|c: char| c.is_whitespace() || "\"'(),;=<>".contains(c));
    let names: IndexSet<_> = quoted.chain(words).filter(|name| name.contains(char::is_alphabetic)).collect();
    let files = |path: PathBuf| match ["py", "cc", "rs"]
        .iter()
        .any(|end| path.join("extension").with_extension(end).exists())
    {
        true => files_below(&path, 2).collect(),
        false => Vec::from_iter(path.canonicalize().ok().filter(|path| path.is_file())),
    };
    names.into_iter().flat_map(|name| files(folder.join(name))).collect()
}

/// `more` are libraries and NED folders that the ini or the command line names.
pub fn hash(ini: &Path, project: &Project, runs: &[Listed], more: &[PathBuf]) -> Result<String, FileError> {
    let folder = ini.parent().unwrap_or(ini);
    let mut all = IndexSet::from([ini.to_owned()]);
    // OMNeT++ takes `../src/mine` for `../src/libmine.so`.
    let library = |path: &PathBuf| {
        path.with_file_name(format!("lib{}.so", path.file_name().unwrap_or_default().display()))
    };
    all.extend(project.libraries.iter().chain(&project.program).cloned());
    all.extend(more.iter().flat_map(|path| [path.clone(), library(path)]).filter(|path| path.is_file()));
    let ned_files = project.ned_folders.iter().chain(more).flat_map(|folder| files_below(folder, usize::MAX));
    all.extend(ned_files.filter(|file| file.extension().is_some_and(|end| end == "ned")));
    // A run writes the files that OMNeT++'s own options name.
    let lines = runs
        .iter()
        .flat_map(|run| &run.lines)
        .filter(|line| line.0.contains('.') && !line.0.ends_with("pcapFile"));
    all.extend(
        lines.map(|line| &line.1).collect::<IndexSet<_>>().into_iter().flat_map(|value| named(value, folder)),
    );
    let mut hashes = String::new();
    for index in 0.. {
        let Some(file) = all.get_index(index).cloned() else { break };
        hashes += &files::hash_file(&file)?;
        let is_small = file.metadata().is_ok_and(|about| about.len() < MOST_BYTES);
        if is_small && file.extension().is_some_and(|end| NAMING.iter().any(|naming| end == *naming)) {
            let text = fs::read(&file).map_err(FileError::of("read", &file))?;
            all.extend(named(&String::from_utf8_lossy(&text), file.parent().unwrap_or(folder)));
        }
    }
    Ok(files::hash(hashes))
}
