//! Studies of a user's own ini.

use crate::console::show_progress;
use crate::home::cache;
use crate::simulators::find_inet;
use anyhow::Result;
use dymokit_study::files;
use dymokit_study::study::{Choices, Study};
use std::path::{Path, PathBuf};

pub fn study(ini: &Path, choices: &Choices) -> Result<Study> {
    Ok(dymokit_inet::study(ini, choices, &find_inet()?, &show_progress)?)
}

/// An ini and its options can load any code. This file says that the user has had them run.
fn receipt(ini: &Path, choices: &Choices) -> Option<PathBuf> {
    Some(cache().ok()?.join("inis").join(files::hash(format!(
        "{:?} {:?}",
        ini.canonicalize().ok()?,
        choices.options
    ))))
}

/// Without a cache to note it in, `explain` asks for `--load-code`.
pub fn note_as_run(ini: &Path, choices: &Choices) {
    receipt(ini, choices).map(|file| files::write_atomically(&file, ""));
}

pub fn has_been_run(ini: &Path, choices: &Choices) -> bool {
    receipt(ini, choices).is_some_and(|file| file.exists())
}
