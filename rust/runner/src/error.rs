//! Why a study could not go on. A run that fails is no error, but a record.

use dymokit_study::error::{BadInput, FileError};

/// Why a study could not go on.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The user's mistake.
    #[error(transparent)]
    BadInput(#[from] BadInput),
    /// A file could not be read or written, or a program not started.
    #[error(transparent)]
    File(#[from] FileError),
    /// A program that prepares or schedules runs has failed.
    #[error("{program} failed: {said}")]
    Program {
        /// Such as `sbatch`.
        program: String,
        /// What it wrote to its standard error.
        said: String,
    },
    /// Another error came after runs had begun. Those that finished are kept.
    #[error("the study stopped; the same command takes it up again: {0}")]
    Stopped(Box<Error>),
}

/// A result with this crate's error.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// Whether the cause is the user's mistake.
    pub fn is_bad_input(&self) -> bool {
        match self {
            Self::BadInput(_) => true,
            Self::Stopped(cause) => cause.is_bad_input(),
            Self::File(_) | Self::Program { .. } => false,
        }
    }
}
