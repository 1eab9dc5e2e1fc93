//! What the runner needs of a simulator.

use crate::error::Result;
use crate::job::Job;
use crate::options::Observer;
use dymokit_study::results::Measured;
use dymokit_study::study::Study;
use dymokit_study::world::Setup;
use std::path::Path;
use std::process::Command;

/// A simulator that can make a study's runs.
pub trait Simulator: Sync {
    /// Its name after `--sim`.
    fn name(&self) -> &'static str;

    /// Its name and version, for people.
    fn version(&self) -> String;

    /// Builds or writes what the study's runs need. It is called once, before the methods below.
    fn prepare(&mut self, _study: &Study, _out: &Path, _observer: Observer) -> Result<()> {
        Ok(())
    }

    /// A text that changes whenever the code that would run this set-up does.
    fn fingerprint(&self, setup: &Setup) -> String;

    /// The variables by which this program finds the same simulator on a cluster's node.
    fn environment(&self) -> Vec<(&'static str, &Path)> {
        Vec::new()
    }

    /// The process of one run. It starts in the run's own folder unless the set-up has a launch, and `scratch` is a folder of its own.
    fn command(&self, job: &Job, scratch: &Path) -> Result<Command>;

    /// What that process measured, or else why its results are unreadable.
    fn read(&self, scratch: &Path, stdout: &str) -> std::result::Result<Measured, String>;
}
