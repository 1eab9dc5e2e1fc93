//! Runs as a Slurm job array. Tasks leave their records in the results' folder, as local runs do, so
//! the cluster's nodes must see that folder, this program and the simulator under the same paths.
//!
//! An array is known by its name, which comes from the folder. So nothing else need be kept for a
//! later command to follow it.

use crate::error::{Error, Result};
use crate::job::Job;
use crate::options::{Observer, Options, Progress};
use crate::perform::perform;
use crate::simulator::Simulator;
use dymokit_study::error::{BadInput, FileError};
use dymokit_study::files;
use dymokit_study::results::{Record, Status};
use serde::{Deserialize, Serialize};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

/// For each run, by one command.
const TRIES: usize = 3;
/// The controller may be away for a while, as during a restart.
const FAILED_POLLS: usize = 10;
const LONGEST_PAUSE: Duration = Duration::from_secs(15);

#[derive(Serialize, Deserialize)]
struct Task {
    simulator: String,
    jobs: Vec<Job>,
}

fn task_file(index: usize) -> String {
    format!("slurm/task-{index}.json")
}

/// Makes the runs of one task of the array. It starts in the results' folder. `find` gives the simulator
/// of a name. The array calls this program as `slurm-task INDEX`, which must lead here.
pub fn work(
    index: usize,
    find: impl FnOnce(&str) -> std::result::Result<Box<dyn Simulator>, BadInput>,
) -> Result<()> {
    let file = PathBuf::from(task_file(index));
    let task = fs::read(&file).and_then(|bytes| Ok(serde_json::from_slice(&bytes)?));
    let Task { simulator, jobs } = task.map_err(FileError::of("read", &file))?;
    let (simulator, here) = (find(&simulator)?, Path::new("."));
    let mut open = jobs.iter().filter(|job| job.finished(here).is_none());
    open.try_for_each(|job| perform(job, simulator.as_ref(), here).map(drop))
}

pub(crate) fn perform_all(
    jobs: Vec<&Job>,
    simulator: &dyn Simulator,
    options: &Options,
    sbatch: &[String],
) -> Result<Vec<(PathBuf, Record)>> {
    let out = options.out.canonicalize().map_err(FileError::of("find", options.out))?;
    files::make_folder(&out.join("slurm"))?;
    let lock = out.join("slurm/lock");
    let lock = File::create(&lock).map_err(FileError::of("write", &lock))?;
    // Some cluster file systems have no locks.
    if let Err(fs::TryLockError::WouldBlock) = lock.try_lock() {
        return Err(
            BadInput(format!("another dymokit is following the study in {}", options.out.display())).into()
        );
    }
    let array =
        Array { name: format!("dymokit-{:.12}", files::hash(out.as_os_str().as_encoded_bytes())), out };
    let mut open = jobs.clone();
    let mut submitted = false;
    if !open.is_empty()
        && let Some(id) = array.queued()?
    {
        submitted = true;
        (options.observer)(Progress::Following(&id));
        array.follow(&mut open, options.observer)?;
    }
    for _ in 0..TRIES {
        if open.is_empty() {
            break;
        }
        let id = array.submit(&open, simulator.name(), options.jobs, sbatch)?;
        let is_again = std::mem::replace(&mut submitted, true);
        (options.observer)(if is_again {
            Progress::Resubmitted(&id, open.len())
        } else {
            Progress::Submitted(&id)
        });
        array.follow(&mut open, options.observer)?;
    }
    let problem = format!("Slurm lost its task {TRIES} times; see the logs in slurm/");
    let lost = Record { status: Status::Crashed, problem, ..Record::default() };
    Ok(jobs.iter().map(|job| (job.file.clone(), job.latest(&array.out).unwrap_or(lost.clone()))).collect())
}

struct Array {
    name: String,
    out: PathBuf,
}

impl Array {
    /// Its id, while any of its tasks waits or runs.
    fn queued(&self) -> Result<Option<String>> {
        let ids = ask(Command::new("squeue").args([
            "--me",
            "--all",
            "--noheader",
            "--format=%F",
            "--name",
            &self.name,
        ]))?;
        Ok(ids.lines().next().map(String::from))
    }

    /// A task has one run, or several if there are more than an array may have tasks.
    fn submit(
        &self,
        jobs: &[&Job],
        simulator: &str,
        at_once: Option<usize>,
        options: &[String],
    ) -> Result<String> {
        let tasks = jobs.len().min(largest_array());
        for index in 0..tasks {
            let jobs = jobs.iter().skip(index).step_by(tasks).map(|&job| job.clone()).collect();
            files::write_json(&self.out.join(task_file(index)), &Task { simulator: simulator.into(), jobs })?;
        }
        let program = std::env::current_exe().map_err(FileError::of("find", "this program".as_ref()))?;
        let program = files::shell_word(&program.to_string_lossy());
        let throttle = at_once.map_or(String::new(), |count| format!("%{count}"));
        let mut sbatch = Command::new("sbatch");
        sbatch.current_dir(&self.out).args(options);
        sbatch.args(["--parsable", "--output=slurm/%A_%a.log", "--job-name", &self.name]);
        sbatch.arg(format!("--array=0-{}{throttle}", tasks - 1));
        sbatch.arg(format!("--wrap=exec {program} slurm-task \"$SLURM_ARRAY_TASK_ID\""));
        Ok(ask(&mut sbatch)?.trim().split(';').next().unwrap_or_default().into())
    }

    /// Waits until it has left the queue, and takes the finished runs out of `open`.
    fn follow(&self, open: &mut Vec<&Job>, observer: Observer) -> Result<()> {
        let (mut pause, mut failures) = (Duration::from_millis(500), 0);
        observer(Progress::Awaiting(open.len()));
        loop {
            std::thread::sleep(pause);
            pause = pause.mul_f64(1.1).min(LONGEST_PAUSE);
            let (queued, before) = (self.queued(), open.len());
            open.retain(|job| job.finished(&self.out).is_none());
            observer(Progress::Ended(before - open.len()));
            match queued {
                Ok(None) => break,
                Ok(Some(_)) => failures = 0,
                Err(_) if failures < FAILED_POLLS => (failures, pause) = (failures + 1, LONGEST_PAUSE),
                Err(error) => return Err(error),
            }
        }
        observer(Progress::Idle);
        Ok(())
    }
}

fn largest_array() -> usize {
    let config = ask(Command::new("scontrol").args(["show", "config"])).unwrap_or_default();
    let size = config
        .lines()
        .find_map(|line| line.strip_prefix("MaxArraySize")?.split_once('=')?.1.trim().parse().ok());
    size.unwrap_or(usize::MAX).clamp(1, 1000)
}

fn ask(command: &mut Command) -> Result<String> {
    let program = command.get_program().display().to_string();
    let output = command.output().map_err(|error| {
        BadInput(format!(
            "cannot run {program}: {error}; --on slurm is for a machine that submits Slurm jobs"
        ))
    })?;
    if !output.status.success() {
        return Err(Error::Program { program, said: String::from_utf8_lossy(&output.stderr).trim().into() });
    }
    Ok(String::from_utf8_lossy(&output.stdout).into())
}
