//! One run: taken from the folder of finished ones, or made and put there.

use super::Simulator;
use super::child::supervise;
use crate::files;
use crate::results::{FORMAT, Record, Status};
use crate::scenario::{Arm, Setup};
use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::Duration;

/// Its paths start from the results' folder.
#[derive(Clone, Serialize, Deserialize)]
pub struct Job {
    pub setup: Setup,
    pub seed: u32,
    pub budget: Duration,
    /// How the names of its captures begin.
    pub pcap: Option<String>,
    pub journal: Option<String>,
    /// Named by a hash of all that the result depends on.
    pub file: PathBuf,
}

#[derive(Serialize, Deserialize)]
struct Saved {
    format: u32,
    budget: Duration,
    record: Record,
}

impl Job {
    pub fn new(arm: &Arm, setup_hash: &str, seed: u32, pcap: Option<String>) -> Self {
        let file = format!("runs/{:.24}.json", files::hash(format!("{setup_hash} {seed} {pcap:?}"))).into();
        Self { setup: arm.setup.clone(), seed, budget: arm.budget, pcap, journal: None, file }
    }

    fn saved(&self, out: &Path) -> Option<Saved> {
        serde_json::from_slice(&fs::read(out.join(&self.file)).ok()?).ok()
    }

    /// What its latest try left, even if that crashed.
    pub fn latest(&self, out: &Path) -> Option<Record> {
        self.saved(out).map(|saved| saved.record)
    }

    /// A crash may have been the machine's fault, so it is tried again. So is a run whose budget has grown.
    pub fn finished(&self, out: &Path) -> Option<Record> {
        let saved = self.saved(out)?;
        let stands = saved.record.status == Status::Done
            || (saved.record.status == Status::OverBudget && saved.budget >= self.budget);
        (saved.format == FORMAT && stands).then_some(saved.record)
    }

    /// An error is ours or the disk's. A run that fails is a record.
    pub fn perform(&self, simulator: &dyn Simulator, out: &Path) -> Result<Record> {
        let scratch = tempfile::Builder::new()
            .prefix("dymokit-")
            .tempdir()
            .context("cannot make a temporary folder")?;
        let (stdout, stderr) = (scratch.path().join("stdout"), scratch.path().join("stderr"));
        let mut command = simulator.command(self, scratch.path())?;
        command.current_dir(out).stdout(File::create(&stdout)?).stderr(File::create(&stderr)?);
        let ending = supervise(&mut command, self.budget)
            .with_context(|| format!("cannot run {}", command.get_program().display()))?;
        let read = |path| fs::read(path).map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        let (stdout, stderr) = (read(&stdout)?, read(&stderr)?);

        let warnings =
            stderr.lines().filter_map(|line| line.strip_prefix("dymokit: warning: ")?.split_once(": "));
        let mut record =
            Record { warnings: warnings.map(|(_node, text)| text.to_owned()).collect(), ..Record::default() };
        let measured = match ending.status.success() {
            true => simulator
                .read(scratch.path(), &stdout)
                .map_err(|error| format!("its results are unreadable: {error}")),
            false => Err(format!("{} ({})", last_words(&stdout, &stderr), ending.status)),
        };
        match measured {
            Ok(measured) => record.measured = measured.seen_of(&self.setup),
            Err(_) if ending.over_budget => {
                (record.status, record.problem) =
                    (Status::OverBudget, format!("it passed its budget of {:?} of CPU time", self.budget))
            }
            Err(problem) => {
                let log = self.file.with_extension("log");
                files::write_atomically(&out.join(&log), stdout + &stderr)?;
                (record.status, record.problem) =
                    (Status::Crashed, format!("{problem}; see {}", log.display()));
            }
        }
        record
            .measured
            .metrics
            .extend([("cpu_s".into(), ending.cpu_s), ("peak_rss_mb".into(), ending.peak_rss_mb)]);
        let saved = Saved { format: FORMAT, budget: self.budget, record };
        files::write_atomically(&out.join(&self.file), serde_json::to_vec(&saved)?)?;
        Ok(saved.record)
    }
}

/// The simulator's error, or else the last thing that it said.
fn last_words<'a>(stdout: &'a str, stderr: &'a str) -> &'a str {
    let error = stderr
        .lines()
        .chain(stdout.lines())
        .find(|line| line.starts_with("<!> Error") || line.contains("msg=\""));
    error
        .or(stderr.lines().rfind(|line| !line.trim().is_empty()))
        .unwrap_or("it stopped")
        .trim_start_matches("<!> ")
}
