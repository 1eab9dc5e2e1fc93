//! Whose captures lie in `pcap/`. They are named for people, so a changed set-up gives its captures the same names.

use crate::job::Job;
use crate::options::{Options, Progress};
use dymokit_study::error::FileError;
use dymokit_study::{files, keep};
use std::fs;
use std::path::{Path, PathBuf};

/// The file that names the run whose captures begin with `start`.
fn owner_file(start: &str) -> PathBuf {
    Path::new("runs").join(start)
}

/// Whether the captures that a job asks for, if any, are its own.
fn are_there(job: &Job, out: &Path) -> bool {
    let is_owner = |owner: String| Path::new(&owner) == job.file;
    job.pcap.as_ref().is_none_or(|start| fs::read_to_string(out.join(owner_file(start))).is_ok_and(is_owner))
}

/// Moves the captures of other set-ups out of these jobs' way.
pub fn make_way(jobs: &[Job], options: &Options) -> Result<(), FileError> {
    let out = options.out;
    let new =
        || jobs.iter().filter(|job| !are_there(job, out)).filter_map(|job| Some((job, job.pcap.as_ref()?)));
    let starts: Vec<_> = new().map(|(_, start)| format!("{start}-")).collect();
    let names = fs::read_dir(out.join("pcap")).into_iter().flatten().flatten().map(|entry| entry.file_name());
    let mut old: Vec<_> = names.map(|name| Path::new("pcap").join(name)).collect();
    old.retain(|name| starts.iter().any(|start| name.to_string_lossy().starts_with(start)));
    if let Some(aside) = keep::move_aside(out, old.iter().map(PathBuf::as_path))? {
        (options.observer)(Progress::MovedCaptures(&aside));
    }
    for (job, start) in new() {
        // Its record would otherwise pass for finished, with no captures.
        fs::remove_file(out.join(&job.file)).ok();
        files::write_atomically(&out.join(owner_file(start)), job.file.as_os_str().as_encoded_bytes())?;
    }
    Ok(())
}
