//! Runs in parallel processes on this machine.

use crate::episodes::perform;
use crate::error::Result;
use crate::job::Job;
use crate::options::{Options, Progress};
use crate::simulator::Simulator;
use dymokit_study::results::Record;
use rayon::prelude::*;
use std::path::PathBuf;

/// The runs start in order. After an error, such as a full disk, no more do.
pub fn perform_all(
    jobs: Vec<&Job>,
    simulator: &dyn Simulator,
    options: &Options,
) -> Result<Vec<(PathBuf, Record)>> {
    (options.observer)(Progress::Awaiting(jobs.len()));
    let workers = options.jobs.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
    let pool =
        rayon::ThreadPoolBuilder::new().num_threads(workers.min(jobs.len()).max(1)).build().expect("threads");
    let run = |job: &Job| Ok((job.file.clone(), perform(job, simulator, options.out)?));
    let ended = |_: &_| (options.observer)(Progress::Ended(1));
    let records = pool.install(|| jobs.into_iter().par_bridge().map(run).inspect(ended).collect());
    (options.observer)(Progress::Idle);
    records
}
