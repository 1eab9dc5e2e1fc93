//! A study as files for the IDE and for plain `opp_run`.

use crate::anf::anf;
use crate::ini::Plan;
use crate::ini::lines::quoted;
use crate::stamp::Stamp;
use dymokit_runner::Result;
use dymokit_study::error::FileError;
use dymokit_study::files;
use std::path::{Path, PathBuf};

/// Writes a study's omnetpp.ini and .anf into `folder`, and gives their paths. They name `scenario` as their
/// origin. A file that someone has edited is replaced only with `force`.
pub fn export(plan: &Plan, scenario: &Path, home: &Path, folder: &Path, force: bool) -> Result<[PathBuf; 2]> {
    files::make_folder(folder)?;
    let origin = format!(" from {}", quoted(&scenario.file_name().unwrap_or_default().to_string_lossy()));
    let absolute = folder.canonicalize().map_err(FileError::of("find", folder))?;
    let mut paths = home.join("paths.ini");
    // An ini inside the checkout must work wherever the checkout lies.
    if absolute.starts_with(home) {
        paths = pathdiff::diff_paths(&paths, &absolute).unwrap_or(paths);
    }
    let written = [
        folder.join("omnetpp.ini"),
        folder.join(files::UniqueNames::default().make(&plan.questions.name) + ".anf"),
    ];
    Stamp::Ini.write_unless_edited(&written[0], &origin, &plan.ini(&absolute, &paths), force)?;
    Stamp::Xml.write_unless_edited(&written[1], &origin, &anf(plan), force)?;
    Ok(written)
}
