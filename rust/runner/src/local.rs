//! Runs in parallel processes on this machine.

use crate::error::Result;
use crate::job::Job;
use crate::options::{Options, Progress};
use crate::perform::perform;
use crate::simulator::Simulator;
use dymokit_study::results::Record;
use std::path::PathBuf;
use std::sync::Mutex;

pub fn perform_all(
    jobs: Vec<&Job>,
    simulator: &dyn Simulator,
    options: &Options,
) -> Result<Vec<(PathBuf, Record)>> {
    (options.observer)(Progress::Awaiting(jobs.len()));
    let workers = options.jobs.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
    let (workers, queue) = (workers.min(jobs.len()), Mutex::new(jobs.into_iter()));
    let next = || queue.lock().ok()?.next();
    let work = || {
        let done =
            std::iter::from_fn(next).map(|job| Ok((job.file.clone(), perform(job, simulator, options.out)?)));
        // After an error, such as a full disk, no more runs start.
        done.inspect(|_| (options.observer)(Progress::Ended(1)))
            .collect::<Result<Vec<_>>>()
            .inspect_err(|_| while next().is_some() {})
    };
    let parts: Result<Vec<_>> = std::thread::scope(|scope| {
        let workers: Vec<_> = (0..workers).map(|_| scope.spawn(work)).collect();
        workers
            .into_iter()
            .map(|worker| worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .collect()
    });
    (options.observer)(Progress::Idle);
    Ok(parts?.concat())
}
