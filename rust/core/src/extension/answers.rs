//! What an extension can ask for and answer, beyond the types that were released with [`Wants`](super::Wants).

use crate::{Hop, Metric};
use std::time::Duration;

/// What the extensions ask of the engine and the host. Each sets the fields that it needs.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Asks {
    /// The signal of each frame and the fate of each transmission, for [`Context::link`](super::Context::link).
    pub link_quality: bool,
    /// Calls of [`Extension::neighbour_cost`](super::Extension::neighbour_cost). Routes may then cost up to 255.
    pub neighbour_costs: bool,
    /// Calls of [`Extension::arrived`](super::Extension::arrived).
    pub passages: bool,
    /// [`Context::velocity`](super::Context::velocity).
    pub velocity: bool,
    /// Frames go to the MAC address that the neighbour's control packets came from, without ARP.
    pub known_addresses: bool,
    /// A relay that loses its route holds the data and looks for the destination, on both protocols. Failed and
    /// queued packets are routed again.
    pub repair: bool,
    /// [`Extension::attempt`](super::Extension::attempt) plans each discovery, and no hold-down follows one.
    pub own_search: bool,
    /// Calls of [`Extension::forward`](super::Extension::forward).
    pub forwarding: bool,
    /// [`Context::energy`](super::Context::energy).
    pub energy: bool,
    /// The position, velocity and energy are up to date in every hook, and not only when a message or a timer comes.
    pub fresh_state: bool,
}

/// Whether and when the engine sees a message. Of several extensions' answers, the later variant and the
/// longer delay win.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Admit {
    /// At once.
    Now,
    /// As if it arrived after this delay.
    After(Duration),
    /// As if it had been lost.
    Never,
}

/// What follows when the MAC has given up on a frame. Of several extensions' answers, the later variant wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Suspect {
    /// The link is broken.
    Break,
    /// The link stays, and the packet is lost.
    Keep,
    /// The link stays, and the packet is sent again.
    Retry,
}

/// What becomes of a data packet. Of several extensions' answers, the later variant wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Forward {
    /// It is routed as usual.
    Usual,
    /// It takes the route's path through this neighbour. If there is no such path, it is routed as usual.
    Via(Hop),
    /// It goes to this neighbour whatever the route says, and so may loop. This is for a misbehaving node.
    Astray(Hop),
    /// It is dropped, and no RERR is sent.
    Discard,
}

/// How far a discovery has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Search {
    /// How many requests it has sent.
    pub number: u8,
    /// The cost of the last route to the target, if there was one.
    pub known: Option<Metric>,
    /// The longest route that the protocol allows, in hops.
    pub max_hops: u8,
}
