//! Studies on ns-3, which is linked into the program. Each run is a process of its own: the same program
//! again, as `ns3-worker`, which must call [`work`].

#[cfg(ns3)]
mod bridge;
#[cfg(ns3)]
mod plan;

use dymokit_runner::{Job, Simulator};
use dymokit_study::error::{BadInput, FileError};
use dymokit_study::files;
use dymokit_study::results::Measured;
use dymokit_study::world::Setup;
use std::fs::File;
use std::path::Path;
use std::process::Command;

const ABSENT: &str = "this dymokit was built without ns-3: build it from source, as docs/install.md says. Off Linux on \
    x86-64, name your own ns-3 in NS3_ROOT";

/// The ns-3 that this program was built with.
pub struct Ns3 {
    /// The folder of its libraries.
    pub libraries: &'static str,
    version: &'static str,
    /// A hash of our code that runs in it.
    code: &'static str,
}

impl Ns3 {
    /// It is an error if the program was built without ns-3.
    pub fn find() -> Result<Self, BadInput> {
        let built = || {
            Some(Self {
                libraries: option_env!("DYMOKIT_NS3_LIBRARIES")?,
                version: option_env!("DYMOKIT_NS3_VERSION")?,
                code: option_env!("DYMOKIT_NS3_CODE")?,
            })
        };
        built().ok_or_else(|| BadInput(ABSENT.into()))
    }
}

impl Simulator for Ns3 {
    fn name(&self) -> &'static str {
        "ns3"
    }

    fn version(&self) -> String {
        format!("ns-{}", self.version)
    }

    fn fingerprint(&self, _: &Setup) -> String {
        self.code.into()
    }

    fn command(&self, job: &Job, scratch: &Path) -> dymokit_runner::Result<Command> {
        let order = scratch.join("order.json");
        files::write_json(&order, job)?;
        let program = std::env::current_exe().map_err(FileError::of("find", "this program".as_ref()))?;
        let mut command = Command::new(program);
        command.arg("ns3-worker").stdin(File::open(&order).map_err(FileError::of("read", &order))?);
        Ok(command)
    }

    fn read(&self, _: &Path, stdout: &str) -> Result<Measured, String> {
        serde_json::from_str(stdout.lines().last().unwrap_or_default()).map_err(|error| error.to_string())
    }
}

/// Why a worker could not make its run.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum WorkError {
    /// Its standard input was not a job.
    #[error("the worker's job is unreadable: {0}")]
    Job(#[from] serde_json::Error),
    /// ns-3 or our driver refused the run.
    #[error("{0}")]
    Simulation(String),
}

/// Makes the run that a worker's standard input describes. The worker must print the answer, as a line of its own.
pub fn work(input: &str) -> Result<String, WorkError> {
    let job: Job = serde_json::from_str(input)?;
    Ok(serde_json::to_string(&simulate(&job).map_err(WorkError::Simulation)?)?)
}

#[cfg(ns3)]
use plan::simulate;

#[cfg(not(ns3))]
fn simulate(_: &Job) -> Result<Measured, String> {
    Err(ABSENT.into())
}
