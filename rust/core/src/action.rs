//! What a router asks of its host.

use crate::message::Kind;
use crate::wire::WireError;
use crate::{Address, DropReason, Hop, InterfaceId, Judgement, Metric, PacketId, Prefix, RouteKey, SeqNum};
use std::fmt;
use std::time::Duration;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Recipient {
    Neighbour(Address),
    All,
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Action {
    /// Send a UDP datagram from and to the protocol's port, with this IP time to live.
    Send {
        interface: InterfaceId,
        to: Recipient,
        ttl: u8,
        kind: Kind,
        bytes: Vec<u8>,
    },
    Release {
        packet: PacketId,
        hop: Hop,
    },
    Drop {
        packet: PacketId,
        reason: DropReason,
    },
    /// A route became valid, or its first path changed.
    RouteSet {
        key: RouteKey,
        hop: Hop,
        metric: Metric,
    },
    RouteGone {
        key: RouteKey,
    },
    /// Answer at once with [`Router::locate`](crate::Router::locate), if the position is known.
    Locate(Address),
    Event(Event),
}

/// For statistics and logs. `Display` gives the log line.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event {
    DiscoveryStarted {
        target: Address,
    },
    DiscoverySucceeded {
        target: Address,
        took: Duration,
    },
    DiscoveryFailed {
        target: Address,
    },
    /// A link that routes used has failed.
    LinkBroken {
        hop: Hop,
    },
    Blacklisted {
        hop: Hop,
    },
    Malformed {
        from: Hop,
        error: WireError,
    },
    /// Only after [`Router::set_verbose`](crate::Router::set_verbose).
    Judged {
        prefix: Prefix,
        hop: Hop,
        seq: SeqNum,
        metric: Metric,
        judgement: Judgement,
    },
    /// Something about the set-up that the user should see.
    Warning(String),
}

impl fmt::Display for Event {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::DiscoveryStarted { target } => write!(f, "looking for {target}"),
            Self::DiscoverySucceeded { target, took } => write!(f, "found {target} in {took:.3?}"),
            Self::DiscoveryFailed { target } => write!(f, "gave up looking for {target}"),
            Self::LinkBroken { hop } => write!(f, "the link to {} is broken", hop.neighbour),
            Self::Blacklisted { hop } => {
                write!(f, "{} does not hear us: ignoring its requests", hop.neighbour)
            }
            Self::Malformed { from, error } => write!(f, "malformed packet from {}: {error}", from.neighbour),
            Self::Judged { prefix, hop, seq, metric, judgement } => {
                write!(f, "route to {prefix} via {} (seq {seq}, metric {metric}) {judgement}", hop.neighbour)
            }
            Self::Warning(text) => text.fmt(f),
        }
    }
}
