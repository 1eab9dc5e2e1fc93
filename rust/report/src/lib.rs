//! What people read of a study: its tables, charts and page, and the explanation or replay of one run.
//!
//! It starts no run and prints nothing. For an explanation or a replay, the caller makes the run of a
//! [`point::Point`] again with a journal, and hands over its [`history::History`].

#![forbid(unsafe_code)]

mod chart;
mod csv;
mod error;
pub mod explain;
pub mod history;
mod leaders;
mod page;
mod pdf;
pub mod point;
mod remarks;
pub mod replay;
mod summary;
mod table;
pub mod text;

pub use error::{Error, Result};
pub use summary::{save, write, write_pdfs};
