//! What a study is, apart from any simulator.
//!
//! [`scenario::read`] turns a scenario's text into a [`study::Study`]. Its runs end up as
//! [`results::Results`], on which [`claims::judge`] gives a verdict.

#![forbid(unsafe_code)]

mod capacity;
pub mod caveats;
pub mod claims;
pub mod delays;
pub mod error;
pub mod files;
pub mod keep;
pub mod labels;
pub mod metrics;
pub mod questions;
pub mod recording;
pub mod results;
pub mod routing;
mod sample;
pub mod scenario;
pub mod scene;
pub mod stats;
pub mod study;
pub mod survey;
mod views;
pub mod world;
