//! How the caller wants a study run, and what it is told meanwhile.

use std::path::Path;

/// How to run a study.
pub struct Options<'a> {
    /// The results' folder.
    pub out: &'a Path,
    /// How many runs at a time. `None` is one for each core, or on Slurm as many as it starts.
    pub jobs: Option<usize>,
    /// Whether to capture every node's frames.
    pub pcap: bool,
    /// To run on Slurm: the user's options for sbatch.
    pub slurm: Option<&'a [String]>,
    /// On Slurm, the most tasks to submit. `None` is as many as an array may have.
    pub tasks: Option<usize>,
    /// The command line, for the results to record.
    pub command: String,
    /// Who is told of the progress.
    pub observer: Observer<'a>,
}

/// Is told of the progress, from any thread.
pub type Observer<'a> = &'a (dyn Fn(Progress) + Sync);

/// Something that a waiting user would like to know.
#[derive(Debug)]
pub enum Progress<'a> {
    /// A simulator's plugin must be built before anything can run.
    BuildingPlugin,
    /// The runs are about to begin.
    Starting {
        /// The study's name.
        study: &'a str,
        /// The simulator, with its version.
        simulator: &'a str,
        /// How many runs are to be made.
        open: usize,
        /// How many were finished by an earlier command.
        finished: usize,
    },
    /// A wait for this many runs begins.
    Awaiting(usize),
    /// This many more of them have ended.
    Ended(usize),
    /// That wait is over.
    Idle,
    /// The Slurm job with this id, from an earlier command, is still in the queue and is being followed.
    Following(&'a str),
    /// The Slurm job with this id has been submitted.
    Submitted(&'a str),
    /// The Slurm job with this id has been submitted, to try this many runs again.
    Resubmitted(&'a str, usize),
    /// Captures that new runs would have replaced have been moved into this folder.
    MovedCaptures(&'a Path),
    /// The run with this name and seed is being made again, with a journal.
    Repeating(&'a str, u32),
}
