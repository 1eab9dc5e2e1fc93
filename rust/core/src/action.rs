//! What a router asks of its host.

use crate::message::Kind;
use crate::wire::WireError;
use crate::{Address, DropReason, Hop, InterfaceId, Judgement, Metric, PacketId, Prefix, RouteKey, SeqNum};
use std::fmt;
use std::time::Duration;

/// Whom a control packet is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Recipient {
    /// One neighbour, by unicast.
    Neighbour(Address),
    /// Every neighbour on the interface.
    All,
}

/// Something that the host must do. [`Router::poll`](crate::Router::poll) gives them in order.
#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    /// Send a UDP datagram from and to the protocol's port, with this IP time to live.
    Send {
        /// The interface to send it on.
        interface: InterfaceId,
        /// That interface's address.
        source: Address,
        /// Whom to send it to.
        to: Recipient,
        /// The IP time to live.
        ttl: u8,
        /// What the host's statistics count it as.
        kind: Kind,
        /// The UDP payload.
        bytes: Vec<u8>,
    },
    /// Send a data packet that was held.
    Release {
        /// The host's handle for the packet.
        packet: PacketId,
        /// Its next hop.
        hop: Hop,
    },
    /// Discard a data packet that was held.
    Drop {
        /// The host's handle for the packet.
        packet: PacketId,
        /// Why it cannot be sent.
        reason: DropReason,
    },
    /// A route became valid, or its first path changed.
    RouteSet {
        /// The route's destination and realm.
        key: RouteKey,
        /// Its next hop.
        hop: Hop,
        /// Its cost.
        metric: Metric,
    },
    /// A route is no longer valid.
    RouteGone {
        /// The route's destination and realm.
        key: RouteKey,
    },
    /// Answer at once with [`Router::locate`](crate::Router::locate), if the position is known.
    Locate(Address),
    /// The link to this neighbour is broken. Take its data packets out of the MAC's queue, if that can be done,
    /// and bring them to [`Router::route`](crate::Router::route) again.
    Recall(Hop),
    /// Something to count or to log.
    Event(Event),
}

/// For statistics and logs. `Display` gives the log line.
#[derive(Clone, Debug, PartialEq)]
pub enum Event {
    /// This node has begun to look for a route.
    DiscoveryStarted {
        /// The destination that it looks for.
        target: Address,
    },
    /// This node has found a route that it looked for.
    DiscoverySucceeded {
        /// The route's destination.
        target: Address,
        /// The time since the discovery began.
        took: Duration,
    },
    /// The last RREQ of a discovery went unanswered.
    DiscoveryFailed {
        /// The destination that was not found.
        target: Address,
    },
    /// A link that routes used has failed.
    LinkBroken {
        /// The neighbour at the link's far end.
        hop: Hop,
    },
    /// A neighbour does not hear us, so its RREQs are ignored for `blacklistTimeout`.
    Blacklisted {
        /// That neighbour.
        hop: Hop,
    },
    /// A control packet could not be read, and was dropped.
    Malformed {
        /// Its sender.
        from: Hop,
        /// What was wrong with it.
        error: WireError,
    },
    /// Only with [`NodeState::verbose`](crate::NodeState::verbose).
    Judged {
        /// The destination of the advertised route.
        prefix: Prefix,
        /// The neighbour that advertised it.
        hop: Hop,
        /// Its sequence number.
        seq: SeqNum,
        /// Its cost from this node.
        metric: Metric,
        /// Whether it was taken, and why.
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
