//! Why a report could not be made.

use dymokit_lab::movement::MovementError;
use dymokit_study::error::{BadInput, FileError};
use plotters::drawing::DrawingAreaErrorKind;
use std::io;
use std::path::PathBuf;

/// Why a report could not be made.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The user's mistake.
    #[error(transparent)]
    BadInput(#[from] BadInput),
    /// A file could not be read or written.
    #[error(transparent)]
    File(#[from] FileError),
    /// A run's journal is damaged.
    #[error("{}: {problem}; delete the file", path.display())]
    Journal {
        /// The journal.
        path: PathBuf,
        /// What is wrong with it.
        problem: String,
    },
    /// The nodes' movement cannot be worked out again, as when its file has gone.
    #[error(transparent)]
    Movement(#[from] MovementError),
    /// A chart could not be drawn.
    #[error("cannot draw a chart: {0}")]
    Chart(#[from] DrawingAreaErrorKind<io::Error>),
    /// A CSV file could not be put together.
    #[error("cannot make a CSV file: {0}")]
    Csv(#[from] csv::Error),
    /// The page's template failed.
    #[error("cannot make the page: {0}")]
    Page(#[from] minijinja::Error),
    /// A chart could not be turned into a PDF.
    #[error("cannot make a PDF of a chart: {0}")]
    Pdf(String),
}

/// A result with this crate's error.
pub type Result<T> = std::result::Result<T, Error>;
