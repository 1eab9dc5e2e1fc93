//! DYMO, AODV and their extensions, as a state machine with no I/O, clock or globals.
//!
//! A host creates one [`Router`] a node from a [`Config`], tells it what happens, and carries out the
//! [`Action`]s that it answers with. New protocol ideas go into an [`extension`].

#![forbid(unsafe_code)]

mod action;
mod address;
mod built_in;
mod config;
mod dialect;
mod engine;
mod error;
pub mod extension;
mod frame;
mod link;
pub mod message;
mod metric;
mod packet;
pub mod papers;
pub mod parameter;
mod protocol;
mod registry;
mod route;
mod router;
mod seqnum;
mod settings;
pub mod signal;
mod state;
pub mod suggest;
pub mod table;
mod time;
pub mod wire;

pub use action::{Action, Event, Recipient};
pub use address::{Address, Position, Prefix};
pub use config::Config;
pub use dymokit_extension::Needs;
pub use engine::load::Load;
pub use error::ConfigError;
pub use frame::{Datagram, FrameEvent, FrameType, MacFrame, Reaction};
pub use link::{Hop, Interface, InterfaceId, Link, LinkAddress, Mac, Rat, Realm};
pub use metric::{Metric, Rank};
pub use packet::{DropReason, Packet, PacketId, Verdict};
pub use protocol::Protocol;
pub use registry::Registry;
pub use route::{Judgement, Path, Route, RouteKey, State};
pub use router::Router;
pub use seqnum::SeqNum;
pub use signal::Signal;
pub use state::NodeState;
pub use time::Time;
