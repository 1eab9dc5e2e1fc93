//! Studies on the user's own OMNeT++ and INET: running scenarios and users' own inis, exporting scenarios for the IDE,
//! and importing the results of runs that the user made.
//!
//! Several functions take `home`, the folder with dymokit's INET plugin: a checkout, or an unpacked copy.

#![forbid(unsafe_code)]

mod anf;
mod export;
mod import;
mod ini;
mod launch;
mod origin;
mod own;
mod sca;
mod simulator;
mod stamp;
mod unmetered;
mod xml;

pub use export::export;
pub use import::import;
pub use ini::Plan;
pub use own::study;
pub use simulator::Inet;
