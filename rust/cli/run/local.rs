//! Runs in parallel processes on this machine.

use super::{Job, Options, Simulator, progress_bar};
use crate::results::Record;
use anyhow::Result;
use std::path::PathBuf;
use std::sync::Mutex;

pub fn perform(
    jobs: Vec<&Job>,
    simulator: &dyn Simulator,
    options: &Options,
) -> Result<Vec<(PathBuf, Record)>> {
    let bar = progress_bar(jobs.len())?;
    let workers = options.jobs.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
    let (workers, queue) = (workers.min(jobs.len()), Mutex::new(jobs.into_iter()));
    let next = || queue.lock().ok()?.next();
    let work = || {
        let done =
            std::iter::from_fn(next).map(|job| Ok((job.file.clone(), job.perform(simulator, options.out)?)));
        // After an error, such as a full disk, no more runs start.
        done.inspect(|_| bar.inc(1)).collect::<Result<Vec<_>>>().inspect_err(|_| while next().is_some() {})
    };
    bar.tick();
    let parts: Result<Vec<_>> = std::thread::scope(|scope| {
        let workers: Vec<_> = (0..workers).map(|_| scope.spawn(work)).collect();
        workers
            .into_iter()
            .map(|worker| worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .collect()
    });
    bar.finish_and_clear();
    Ok(parts?.concat())
}
