//! Interfaces, radio technologies and the links to neighbours.

use crate::{Address, Prefix};
use std::fmt;

/// The host's own number for an interface.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct InterfaceId(pub u32);

/// A radio access technology, by name, such as `802.11p`.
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
    pub id: InterfaceId,
    /// Its address, with the length of its subnet.
    pub address: Prefix,
    pub rat: Rat,
    /// How far it reaches, in metres, where the host knows.
    pub range: Option<f64>,
}

/// A neighbour, as seen through one interface.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Hop {
    pub interface: InterfaceId,
    pub neighbour: Address,
}

/// What a failed link lost.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Loss {
    Data,
    /// A control packet or an address resolution. We had just heard the neighbour, so the link is one-way.
    Control,
}

/// A frame between two other nodes.
#[derive(Clone, Copy, Debug)]
pub enum Frame<'a> {
    Control { from: Address, to: Address, bytes: &'a [u8] },
    Data { from: Address, to: Address, destination: Address, retry: bool },
    Ack { to: Address },
}
