//! What a study needs inside either simulator, written once so that both move and count alike.

#![forbid(unsafe_code)]

pub mod address;
pub mod channel;
pub mod meter;
pub mod movement;
pub mod oracle;
pub mod radio;
mod random;
mod settings;
pub mod text;
pub mod traffic;
