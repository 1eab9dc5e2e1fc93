//! Data packets, which stay with the host.

use crate::{Address, Hop, InterfaceId};

/// The host's handle for a data packet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PacketId(pub u64);

/// What routing needs to know of a data packet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Packet {
    /// `None` if the host cannot hold the packet yet. It then gets [`Verdict::Hold`] with nothing
    /// done, and asks again with a handle.
    pub id: Option<PacketId>,
    /// `None` if it starts here and has no source address yet.
    pub source: Option<Address>,
    /// The destination in its IP header.
    pub destination: Address,
    /// `None` if it starts here.
    pub arrived_on: Option<InterfaceId>,
    /// In bytes, with its IP header.
    pub size: u32,
    /// Any number that is the same for all packets of a flow, such as its two ports.
    pub flow: u32,
    /// The prefix length of the host's own best route (static or wired) to the destination, if any.
    pub host_route: Option<u8>,
}

impl Packet {
    /// A packet that starts at this node.
    pub fn local(id: PacketId, destination: Address) -> Self {
        Self { id: Some(id), source: None, destination, arrived_on: None, size: 0, flow: 0, host_route: None }
    }
}

/// What the host is to do with a data packet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Send it to this next hop.
    Forward(Hop),
    /// Keep it until an [`Action`](crate::Action) releases or drops it.
    Hold,
    /// Discard it.
    Drop(DropReason),
    /// Not ours to route: it is local, broadcast or multicast, or the host has a better route.
    Pass,
}

/// Why a router gave a data packet up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum DropReason {
    /// A relay had no route, or could not repair it.
    NoRoute,
    /// No RREP came for its destination.
    DiscoveryFailed,
    /// It was the oldest of too many packets that waited for a route.
    BufferFull,
    /// The node stopped, or has no interface up.
    NodeDown,
    /// A copy of it has come before.
    Duplicate,
    /// An extension has dropped it.
    Extension,
}
