//! DYMO, AODV and their extensions, as a state machine with no I/O, clock or globals.
//!
//! A host creates one [`Router`] a node from a [`Config`], tells it what happens, and carries out the
//! [`Action`]s that it answers with. New protocol ideas go into an [`extension`].

#![forbid(unsafe_code)]

mod action;
mod address;
mod config;
mod dialect;
mod engine;
pub mod extension;
mod link;
mod mac;
pub mod message;
mod metric;
mod packet;
pub mod papers;
pub mod parameter;
mod route;
mod router;
mod seqnum;
mod settings;
pub mod signal;
pub mod suggest;
mod time;
pub mod wire;

pub use action::{Action, Event, Recipient};
pub use address::{Address, Position, Prefix};
pub use config::{Config, ConfigError};
pub use dialect::Protocol;
pub use link::{Frame, Hop, Interface, InterfaceId, Loss, Rat, Realm};
pub use mac::{Mac, PartialFrame};
pub use metric::{Metric, Rank};
pub use packet::{DropReason, Packet, PacketId, Verdict};
pub use route::{Judgement, Path, Route, RouteKey, State};
pub use router::{Needs, Router};
pub use seqnum::SeqNum;
pub use signal::{Link, Passage, Signal};
pub use time::Time;
