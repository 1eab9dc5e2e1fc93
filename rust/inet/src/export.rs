//! A study as files for the IDE and for plain `opp_run`.

use crate::stamp::Stamp;
use crate::{anf, ini, lines};
use dymokit_runner::Result;
use dymokit_study::error::FileError;
use dymokit_study::files;
use dymokit_study::study::Study;
use std::path::{Path, PathBuf};

pub const INI: &str = "omnetpp.ini";

/// Writes a study's omnetpp.ini and .anf into `folder`, and gives their paths. They name `scenario` as their
/// origin. A file that someone has edited is replaced only with `force`.
pub fn export(
    study: &Study,
    scenario: &Path,
    home: &Path,
    folder: &Path,
    force: bool,
) -> Result<[PathBuf; 2]> {
    files::make_folder(folder)?;
    let origin =
        format!(" from {}", lines::quoted(&scenario.file_name().unwrap_or_default().to_string_lossy()));
    write_ini(study, &origin, home, folder, force)?;
    let anf = folder.join(files::UniqueNames::default().make(&study.questions.name) + ".anf");
    Stamp::Xml.write_unless_edited(&anf, &origin, &anf::anf(study), force)?;
    Ok([folder.join(INI), anf])
}

pub fn write_ini(study: &Study, origin: &str, home: &Path, folder: &Path, force: bool) -> Result<()> {
    let absolute = folder.canonicalize().map_err(FileError::of("find", folder))?;
    let mut paths = home.join("paths.ini");
    // An ini inside the checkout must work wherever the checkout lies.
    if absolute.starts_with(home) {
        paths = pathdiff::diff_paths(&paths, &absolute).unwrap_or(paths);
    }
    Stamp::Ini.write_unless_edited(&folder.join(INI), origin, &ini::ini(study, &absolute, &paths), force)
}
