//! Runs as a Slurm job array. Tasks leave their records in the results' folder, as local runs do, so
//! the cluster's nodes must see that folder, this program and the simulator under the same paths.
//!
//! An array is known by its name, which comes from the folder. So nothing else need be kept for a
//! later command to follow it.

use crate::episodes::perform;
use crate::error::{Error, Result};
use crate::job::Job;
use crate::options::{Observer, Options, Progress};
use crate::simulator::Simulator;
use dymokit_study::error::{BadInput, FileError};
use dymokit_study::files;
use dymokit_study::results::{Record, Status};
use serde::{Deserialize, Serialize};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

/// For each run, by one command.
const TRIES: usize = 3;
/// The controller may be away for a while, as during a restart.
const FAILED_POLLS: usize = 10;
const LONGEST_PAUSE: Duration = Duration::from_secs(15);
/// NFS remembers that a file was absent for up to a minute.
const LONGEST_LAG: Duration = Duration::from_secs(65);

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
    let name = format!("dymokit-{:.12}", files::hash(out.as_os_str().as_encoded_bytes()));
    let array = Array { name, out, clusters: clusters(sbatch) };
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
        let id = array.submit(&open, simulator, options, sbatch)?;
        let is_again = std::mem::replace(&mut submitted, true);
        (options.observer)(if is_again {
            Progress::Resubmitted(&id, open.len())
        } else {
            Progress::Submitted(&id)
        });
        array.follow(&mut open, options.observer)?;
    }
    array.await_records(&open);
    let problem = format!("Slurm lost its task {TRIES} times; see the logs in slurm/");
    let lost = Record { status: Status::Crashed, problem, ..Record::default() };
    Ok(jobs.iter().map(|job| (job.file.clone(), job.latest(&array.out).unwrap_or(lost.clone()))).collect())
}

/// The clusters that sbatch will submit to, as an option for Slurm's other commands.
fn clusters(sbatch: &[String]) -> Option<String> {
    let named = sbatch.iter().enumerate().rev().find_map(|(index, option)| {
        let rest = ["--clusters", "--cluster", "-M"].iter().find_map(|flag| option.strip_prefix(flag))?;
        match rest {
            "" => sbatch.get(index + 1).cloned(),
            _ if option.starts_with("-M") => Some(rest.trim().into()),
            // `--cluster-constraint` is another option.
            _ => rest.strip_prefix('=').map(String::from),
        }
    });
    named.or_else(|| std::env::var("SBATCH_CLUSTERS").ok()).map(|names| format!("--clusters={names}"))
}

struct Array {
    name: String,
    out: PathBuf,
    clusters: Option<String>,
}

impl Array {
    /// Its id, while any of its tasks waits or runs.
    fn queued(&self) -> Result<Option<String>> {
        let mut squeue = Command::new("squeue");
        squeue.args(&self.clusters).args([
            "--me",
            "--all",
            "--noheader",
            "--format=%F",
            "--name",
            &self.name,
        ]);
        // The user's filters, such as SQUEUE_STATES, would hide the array.
        for (name, _) in
            std::env::vars_os().filter(|(name, _)| name.as_encoded_bytes().starts_with(b"SQUEUE_"))
        {
            squeue.env_remove(name);
        }
        // With `--clusters`, a line with each cluster's name comes first.
        let lines = ask(&mut squeue)?;
        Ok(lines.lines().map(str::trim).find(|line| line.parse::<u64>().is_ok()).map(String::from))
    }

    fn largest_size(&self) -> usize {
        let config =
            ask(Command::new("scontrol").args(&self.clusters).args(["show", "config"])).unwrap_or_default();
        let size = config
            .lines()
            .find_map(|line| line.strip_prefix("MaxArraySize")?.split_once('=')?.1.trim().parse().ok());
        size.unwrap_or(usize::MAX).clamp(1, 1000)
    }

    /// Makes an NFS client forget which records were absent, as it does when the folder is written and read.
    fn refresh(&self) {
        let runs = self.out.join("runs");
        drop(tempfile::NamedTempFile::new_in(&runs));
        fs::read_dir(&runs).into_iter().flatten().for_each(drop);
    }

    /// Before runs are called lost, gives their records the time to show.
    fn await_records(&self, jobs: &[&Job]) {
        let start = Instant::now();
        while jobs.iter().any(|job| job.latest(&self.out).is_none()) && start.elapsed() < LONGEST_LAG {
            std::thread::sleep(Duration::from_secs(1));
            self.refresh();
        }
    }

    /// A task has one run, or several if there are more than an array may have tasks.
    fn submit(
        &self,
        jobs: &[&Job],
        simulator: &dyn Simulator,
        options: &Options,
        own: &[String],
    ) -> Result<String> {
        let tasks = jobs.len().min(self.largest_size()).min(options.tasks.unwrap_or(usize::MAX));
        for index in 0..tasks {
            let jobs = jobs.iter().skip(index).step_by(tasks).map(|&job| job.clone()).collect();
            files::write_json(
                &self.out.join(task_file(index)),
                &Task { simulator: simulator.name().into(), jobs },
            )?;
        }
        let program = std::env::current_exe().map_err(FileError::of("find", "this program".as_ref()))?;
        let program = files::shell_word(&program.to_string_lossy());
        let throttle = options.jobs.map_or(String::new(), |count| format!("%{count}"));
        let mut sbatch = Command::new("sbatch");
        sbatch.current_dir(&self.out).args(own);
        sbatch.args(["--parsable", "--output=slurm/%A_%a.log", "--job-name", &self.name]);
        sbatch.arg(format!("--array=0-{}{throttle}", tasks - 1));
        // Under `--export=NONE` a task gets none of our variables.
        let libraries = std::env::var_os("LD_LIBRARY_PATH").map(PathBuf::from);
        let variables = simulator
            .environment()
            .into_iter()
            .chain(libraries.as_deref().map(|all| ("LD_LIBRARY_PATH", all)));
        let exports: String = variables
            .map(|(name, value)| format!("export {name}={}; ", files::shell_word(&value.to_string_lossy())))
            .collect();
        sbatch.arg(format!("--wrap={exports}exec {program} slurm-task \"$SLURM_ARRAY_TASK_ID\""));
        let answer = ask(&mut sbatch).map_err(|error| match error {
            Error::Program { program, said }
                if said.contains("MaxSubmit") || said.contains("job submit limit") =>
            {
                let said = format!(
                    "{said}\nThe array has {tasks} tasks. `--tasks N` makes the same runs with fewer."
                );
                Error::Program { program, said }
            }
            other => other,
        });
        Ok(answer?.trim().split(';').next().unwrap_or_default().into())
    }

    /// Waits until it has left the queue, and takes the finished runs out of `open`.
    fn follow(&self, open: &mut Vec<&Job>, observer: Observer) -> Result<()> {
        let (mut pause, mut failures) = (Duration::from_millis(500), 0);
        observer(Progress::Awaiting(open.len()));
        loop {
            std::thread::sleep(pause);
            pause = pause.mul_f64(1.1).min(LONGEST_PAUSE);
            let (queued, before) = (self.queued(), open.len());
            self.refresh();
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

#[cfg(test)]
mod tests {
    #[test]
    fn the_cluster_is_found_in_each_of_sbatch_s_spellings() {
        let clusters = |options: &str| super::clusters(&Vec::from_iter(options.split(',').map(String::from)));
        for options in
            ["--clusters=far", "--cluster=far", "-Mfar", "-M far", "--time=1,-M,far", "-Mnear,--clusters,far"]
        {
            assert_eq!(clusters(options).as_deref(), Some("--clusters=far"), "{options}");
        }
        assert_eq!(clusters("--clusters=far,--cluster-constraint=fast").as_deref(), Some("--clusters=far"));
    }
}
