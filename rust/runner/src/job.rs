//! One run, and its record in the folder of finished runs.

use dymokit_study::error::FileError;
use dymokit_study::files;
use dymokit_study::results::{FORMAT, Record, Status};
use dymokit_study::study::{Arm, Episodes};
use dymokit_study::world::Setup;
use serde::{Deserialize, Serialize};
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// One run of a study. Its paths start from the results' folder.
#[derive(Clone, Serialize, Deserialize)]
pub struct Job {
    /// The network and the protocol.
    pub setup: Setup,
    /// The seed of every random number in the run.
    pub seed: u32,
    /// The most CPU time that the run may take.
    pub budget: Duration,
    /// How the names of its captures begin.
    pub pcap: Option<String>,
    /// The file that the run writes its journal into, if it is to keep one.
    pub journal: Option<String>,
    /// Whether its record is to have each packet's delay, which is taken from the journal.
    #[serde(default)]
    pub keeps_delays: bool,
    /// Where its record is kept. The name is a hash of all that the result depends on.
    pub file: PathBuf,
    /// The same hash without the episodes, so that more of them can follow those that are finished.
    pub(crate) identity: String,
    /// It stands for all of its seed's episodes.
    pub(crate) episodes: Option<Episodes>,
    /// It is one of those.
    pub(crate) episode: Option<Episode>,
}

/// Where a job stands among its seed's episodes.
#[derive(Clone, Serialize, Deserialize)]
pub struct Episode {
    /// It counts from 1.
    pub number: u32,
    pub is_set_aside: bool,
    /// The folder of the last episode that trained, from the results' folder.
    pub inherits: Option<PathBuf>,
}

#[derive(Serialize, Deserialize)]
struct Saved {
    format: u32,
    budget: Duration,
    record: Record,
}

impl Job {
    pub(crate) fn new(arm: &Arm, setup_hash: &str, seed: u32, pcap: Option<String>) -> Self {
        let identity = files::hash(format!("{setup_hash} {seed} {pcap:?}"));
        let file = format!("runs/{:.24}.json", files::hash(format!("{identity} {:?}", arm.episodes))).into();
        Self {
            setup: arm.setup.clone(),
            seed,
            budget: arm.budget,
            pcap,
            journal: None,
            keeps_delays: false,
            file,
            identity,
            episodes: arm.episodes,
            episode: None,
        }
    }

    /// Has the run write a journal, beside its record.
    pub(crate) fn with_journal(mut self) -> Self {
        self.journal = Some(self.file.with_extension("journal").to_string_lossy().into());
        self
    }

    /// The run's own folder, in which a scenario's run starts. It is kept if the run writes into it.
    pub(crate) fn folder(&self) -> PathBuf {
        self.file.with_extension("files")
    }

    /// The same for a run that starts elsewhere, from where `out` leads to the results' folder.
    pub(crate) fn seen_from(&self, out: &Path) -> Self {
        let whole =
            |path: &Option<String>| path.as_ref().map(|path| out.join(path).to_string_lossy().into_owned());
        Self {
            pcap: whole(&self.pcap),
            journal: whole(&self.journal),
            file: out.join(&self.file),
            ..self.clone()
        }
    }

    fn saved(&self, out: &Path) -> Option<Saved> {
        serde_json::from_slice(&fs::read(out.join(&self.file)).ok()?).ok()
    }

    /// What its latest try left, even if that crashed.
    pub(crate) fn latest(&self, out: &Path) -> Option<Record> {
        self.saved(out).map(|saved| saved.record)
    }

    /// Its record, unless it must be made. A crash may have been the machine's fault, so it is tried again.
    /// So is a run whose budget has grown.
    pub(crate) fn finished(&self, out: &Path) -> Option<Record> {
        let saved = self.saved(out)?;
        let stands = saved.record.status == Status::Done
            || (saved.record.status == Status::OverBudget && saved.budget >= self.budget);
        let lacks_delays = self.keeps_delays
            && saved.record.status == Status::Done
            && saved.record.measured.delays.is_none();
        (saved.format == FORMAT && stands && !lacks_delays).then_some(saved.record)
    }

    /// Keeps the record of a try in the results' folder.
    pub(crate) fn save(&self, out: &Path, record: &Record) -> Result<(), FileError> {
        files::write_json(
            &out.join(&self.file),
            &Saved { format: FORMAT, budget: self.budget, record: record.clone() },
        )
    }
}
