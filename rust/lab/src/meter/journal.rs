//! What happened in a run, step by step: for `dymokit explain` and the replay. Only the build that wrote a journal reads it.

use super::Step;
use dymokit_core::Time;
use dymokit_core::message::Kind;
use serde::{Deserialize, Serialize};

/// A journal ends here, at some 300 MB of memory.
pub const MAX_ENTRIES: usize = 5_000_000;

/// One entry of a journal.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Entry {
    /// When it happened.
    #[serde(with = "StoredTime")]
    pub time: Time,
    /// The index of the node at which it happened.
    pub node: usize,
    /// What happened.
    pub event: Event,
}

/// What an [`Entry`] tells of.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Event {
    /// A step of a data packet.
    Data {
        /// The index of the packet's flow.
        flow: usize,
        /// The packet's number in that flow, from 0.
        number: u64,
        /// What happened to the packet.
        step: Step,
    },
    /// The node sent a control packet.
    Control(#[serde(with = "StoredKind")] Kind),
    /// The node crashed or shut down.
    Down,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Time")]
struct StoredTime(u64);

#[derive(Serialize, Deserialize)]
#[serde(remote = "Kind")]
enum StoredKind {
    Request,
    Reply,
    Error,
    Hello,
    Other,
}

/// A journal as the bytes of its file.
pub fn encode(entries: &[Entry]) -> Vec<u8> {
    postcard::to_allocvec(entries).expect("entries are plain values")
}

/// The entries in a journal's file. The error says what is wrong with it.
pub fn decode(bytes: &[u8]) -> Result<Vec<Entry>, String> {
    postcard::from_bytes(bytes).map_err(|error| format!("the journal is damaged ({error})"))
}
