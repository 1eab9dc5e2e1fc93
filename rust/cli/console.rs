//! What the user sees while a command works, and its answer.

use dymokit_runner::Progress;
use indicatif::{ProgressBar, ProgressStyle};
use std::io::Write;
use std::sync::{Mutex, PoisonError};

/// Writes to the standard output. A closed pipe, as to `head`, is no error.
pub fn print(text: impl AsRef<[u8]>) {
    std::io::stdout().write_all(text.as_ref()).ok();
}

/// From now on, Ctrl-C removes the runs' temporary folders and says how to go on.
pub fn on_interrupt(is_on_slurm: bool) {
    let stop = move || {
        dymokit_runner::remove_scratch_folders();
        let jobs = if is_on_slurm { " A Slurm job that was submitted goes on." } else { "" };
        eprintln!("\nStopped.{jobs} Finished runs are kept, and the same command takes up the rest.");
        std::process::exit(130);
    };
    // It is refused where Ctrl-C is ignored, as in a script's background job, and that is right.
    ctrlc::try_set_handler(stop).ok();
}

/// Shows a runner's progress on the standard error stream.
pub fn show_progress(progress: Progress) {
    static BAR: Mutex<Option<ProgressBar>> = Mutex::new(None);
    let mut bar = BAR.lock().unwrap_or_else(PoisonError::into_inner);
    match progress {
        Progress::BuildingPlugin => eprintln!("Building the INET plugin, which takes a few minutes once."),
        Progress::Starting { study, simulator, open, finished } => {
            eprintln!("{study} on {simulator}: {open} to run, {finished} finished before")
        }
        Progress::Awaiting(runs) => {
            let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} runs, {eta} left");
            bar.insert(ProgressBar::new(runs as u64).with_style(style.expect("a valid template"))).tick()
        }
        Progress::Ended(runs) => bar.iter().for_each(|bar| bar.inc(runs as u64)),
        Progress::Idle => bar.take().iter().for_each(ProgressBar::finish_and_clear),
        Progress::Following(id) => eprintln!("Following Slurm job {id}, which was submitted before."),
        Progress::Submitted(id) => eprintln!(
            "Submitted Slurm job {id}. Ctrl-C leaves it running, and this command follows it again; \
             to stop it, press Ctrl-C and run `scancel {id}`."
        ),
        Progress::Resubmitted(id, runs) => {
            eprintln!("Submitted Slurm job {id}, to try {runs} lost or crashed runs again.")
        }
        Progress::MovedCaptures(folder) => {
            eprintln!("Moved the captures that were there into {}", folder.display())
        }
        Progress::Repeating(name, seed) => eprintln!("Running {name}, seed {seed} again, to watch it."),
    }
}
