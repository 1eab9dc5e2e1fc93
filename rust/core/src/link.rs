//! Interfaces, radio technologies and the links to neighbours.

use crate::{Address, Prefix};
use std::fmt;

/// The host's own number for an interface.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct InterfaceId(pub u32);

/// A radio access technology (RAT), by name, such as `802.11p`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Rat(pub String);

impl fmt::Display for Rat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// The interfaces of one node among which messages and data are relayed. Each has its own routes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Realm(pub u8);

/// An interface that the protocol runs on.
#[derive(Clone, Debug, PartialEq)]
pub struct Interface {
    /// The host's number for it.
    pub id: InterfaceId,
    /// Its address, with the length of its subnet.
    pub address: Prefix,
    /// Its radio technology.
    pub rat: Rat,
    /// How far it reaches, in metres, where the host knows.
    pub range: Option<f64>,
}

/// A neighbour, as seen through one interface.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Hop {
    /// Our interface that reaches it.
    pub interface: InterfaceId,
    /// Its address on that link.
    pub neighbour: Address,
}

/// What a failed link lost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Loss {
    /// A data packet.
    Data,
    /// A reply or an address resolution. We had just heard the neighbour, so the link is one-way.
    Control,
}

/// A frame between two other nodes.
#[derive(Clone, Copy, Debug)]
pub enum Frame<'a> {
    /// A control packet of this protocol.
    Control {
        /// The transmitter.
        from: Address,
        /// The receiver.
        to: Address,
        /// The UDP payload.
        bytes: &'a [u8],
    },
    /// A data packet.
    Data {
        /// The transmitter.
        from: Address,
        /// The receiver.
        to: Address,
        /// Where the packet is going in the end.
        destination: Address,
        /// Whether the transmitter has sent this frame before.
        retry: bool,
    },
    /// A MAC's acknowledgement, which names no transmitter.
    Ack {
        /// The node whose frame it acknowledges.
        to: Address,
    },
}
