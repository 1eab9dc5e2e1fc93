//! Runs a study on a [`Simulator`]: each run in a process of its own, here or on Slurm.
//!
//! A finished run is kept as a file, and is not made again. Nothing is printed here: the caller's
//! [`Observer`] is told of the progress.

mod captures;
mod child;
mod episodes;
mod error;
mod extensions;
mod job;
mod local;
mod options;
mod output;
mod perform;
mod scratch;
mod simulator;
pub mod slurm;
mod study;

pub use error::{Error, Result};
pub use job::Job;
pub use options::{Observer, Options, Progress};
pub use scratch::remove_scratch_folders;
pub use simulator::Simulator;
pub use study::{run, run_with_journal};
