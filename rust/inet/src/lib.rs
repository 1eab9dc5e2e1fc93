//! Studies on the user's own OMNeT++ and INET: running them through `opp_run`, exporting them for the IDE,
//! and importing the results of runs that the user made.
//!
//! Several functions take `home`, the folder with dymokit's INET plugin: a checkout, or an unpacked copy.

#![forbid(unsafe_code)]

mod anf;
mod export;
mod import;
mod ini;
mod lines;
mod names;
mod origin;
mod radios;
mod sca;
mod simulator;
mod stamp;
mod xml;

pub use export::export;
pub use import::import;
pub use simulator::Inet;
