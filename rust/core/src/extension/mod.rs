//! Extensions: each implements [`Extension`], and has a [`Registration`] in a [`Registry`].
//!
//! This is the interface of the built-in extensions. It trusts them: a hook can change a message's sequence numbers,
//! or make up an [`Offer`], and so cause a loop. To write an extension of your own, use the crate `dymokit-extension`,
//! which allows neither. `docs/extensions.md` is its guide.

mod answers;
mod context;
mod dedup;
mod destonly;
mod gossip;
mod linkcost;
mod misbehaviour;
mod mpr;
mod multipath;
mod multirat;
mod noarp;
mod preempt;
mod quick;
mod registry;
mod repair;
mod retry;
mod selfwd;
mod shortcut;
mod support;
mod thin;

pub use crate::dialect::Attempt;
pub use answers::{Admit, Asks, Forward, Search, Suspect};
pub use context::{Context, Offer};
pub use misbehaviour::Misbehaviour;
pub use registry::{Factory, Registry, Tags};

use crate::message::{Message, Request};
use crate::parameter::Parameter;
use crate::{Address, Link, Passage, Protocol, Realm};
use crate::{Config, ConfigError, Frame, Hop, Interface, InterfaceId, Mac, Metric, Packet, Path};
use std::fmt::Debug;
use std::time::Duration;

/// The built-in extensions: what [`Registry::built_in`] starts with.
pub const ALL: &[Registration] = &[
    multirat::REGISTRATION,
    selfwd::REGISTRATION,
    support::REGISTRATION,
    multipath::REGISTRATION,
    mpr::REGISTRATION,
    gossip::REGISTRATION,
    shortcut::REGISTRATION,
    linkcost::REGISTRATION,
    retry::REGISTRATION,
    repair::REGISTRATION,
    preempt::REGISTRATION,
    quick::REGISTRATION,
    noarp::REGISTRATION,
    dedup::REGISTRATION,
    thin::REGISTRATION,
    destonly::REGISTRATION,
    misbehaviour::BLACKHOLE,
    misbehaviour::GRAYHOLE,
    misbehaviour::SELFISH,
];

/// Makes an extension for one node, or says which parameter is wrong.
pub type Build = fn(&Config) -> Result<Box<dyn Extension>, ConfigError>;

/// An extension's entry in a [`Registry`].
#[derive(Debug)]
pub struct Registration {
    /// What users write after `+`.
    pub name: &'static str,
    /// The protocols that it works on.
    pub protocols: &'static [Protocol],
    /// Its own parameters.
    pub parameters: &'static [Parameter],
    /// Makes it for one node.
    pub build: Build,
}

/// What an extension asks of the engine and the host.
#[derive(Clone, Copy, Debug, Default)]
pub struct Wants {
    /// Relay between all interfaces, whatever their technology.
    pub one_realm: bool,
    /// Send Hellos, which the extension can add notes to.
    pub hellos: bool,
    /// [`Context::position`] and [`Context::position_of`].
    pub position: bool,
    /// [`Extension::overheard`].
    pub overhearing: bool,
    /// When a link in use fails, hold its data and keep quiet for this long.
    pub repair_time: Option<Duration>,
}

/// Whether and when to relay a copy of a request. Of several extensions' answers, the later variant
/// and the longer delay win.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Relay {
    /// After the usual jitter.
    Yes,
    /// After this delay, in place of the jitter.
    After(Duration),
    /// A later copy is asked about again, and one that waits goes on waiting.
    NotThisCopy,
    /// No copy of this request, not even one that waits.
    Never,
}

/// A copy of a request that this node could relay.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Arrival<'a> {
    /// The neighbour that sent this copy.
    pub from: Hop,
    /// For its notes.
    pub message: &'a Message,
    /// The RREQ in `message`.
    pub request: &'a Request,
    /// Whether this is the first copy of the RREQ to reach this node.
    pub first: bool,
    /// The hop count of the first copy.
    pub first_hop_count: u8,
}

/// Where a message is about to go.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Sending {
    /// The interface that it leaves on.
    pub interface: InterfaceId,
    /// That interface's realm.
    pub realm: Realm,
    /// Set for a request that starts at this node.
    pub attempt: Option<Attempt>,
}

/// One node's part of a protocol idea. Every hook has a default that changes nothing.
///
/// Routes stay free of loops as long as an extension leaves the sequence numbers and metrics of messages as they are,
/// and accepts only the offers that a neighbour's [`Context::offer`] has made.
#[allow(unused_variables)]
pub trait Extension: dyn_clone::DynClone + Debug + Send + Sync {
    /// What the extension needs. The answer must not change during a run.
    fn wants(&self) -> Wants {
        Wants::default()
    }

    /// What else the extension needs. It is asked once, when the router is made.
    fn asks(&self, asks: &mut Asks) {}

    /// The node has started, for the first time or again.
    fn started(&mut self, context: &mut Context) {}

    /// A data packet for another node is about to be routed, and `paths` are those of its route, if it has one. A packet
    /// that has waited for a route comes again when it is let go. Only with [`Asks::forwarding`].
    fn forward(&mut self, context: &mut Context, packet: &Packet, paths: &[Path]) -> Forward {
        Forward::Usual
    }

    /// The cost of the link to one neighbour, where 1 is that of a link without fault. The highest answer counts.
    /// Only with [`Asks::neighbour_costs`].
    fn neighbour_cost(&self, hop: Hop, link: &Link) -> Option<Metric> {
        None
    }

    /// A message has come, and nothing has been learnt from it yet. Says whether and when that may happen.
    fn admit(&mut self, context: &mut Context, from: Hop, message: &mut Message) -> Admit {
        Admit::Now
    }

    /// The next request of a discovery, or `None` to give up. Only with [`Asks::own_search`].
    fn attempt(&self, search: Search) -> Option<Attempt> {
        None
    }

    /// The MAC has given up on a frame to `hop`. Says whether the link is broken.
    fn suspect(&mut self, context: &mut Context, hop: Hop) -> Suspect {
        Suspect::Break
    }

    /// `hop` has acknowledged a frame. Only with [`Asks::link_quality`].
    fn acknowledged(&mut self, context: &mut Context, hop: Hop) {}

    /// A data packet has come from a neighbour. Says whether to discard it as a duplicate. Only with
    /// [`Asks::passages`].
    fn arrived(&mut self, context: &mut Context, passage: &Passage) -> bool {
        false
    }

    /// The cost of links on an interface, in place of 1.
    fn link_cost(&self, interface: &Interface) -> Option<Metric> {
        None
    }

    /// A warning for the user, with its remedy, if the extension cannot work on this MAC. The router
    /// itself warns of a MAC that cannot be overheard.
    fn check_mac(&self, mac: &Mac) -> Option<String> {
        None
    }

    /// A message is about to leave on one interface: add notes to it.
    fn sending(&mut self, context: &mut Context, sending: Sending, message: &mut Message) {}

    /// A message has come, and the engine has not yet seen it.
    fn received(&mut self, context: &mut Context, from: Hop, message: &mut Message) {}

    /// Asked about each copy of a request until one has been relayed.
    fn relay(&mut self, context: &mut Context, arrival: &Arrival) -> Relay {
        Relay::Yes
    }

    /// Whether to keep a loop-free `path` beside a route's `paths`. `endpoint` says that the message
    /// that brought it ends here. A request whose path is kept is relayed or answered again.
    fn keep_beside(&self, paths: &[Path], path: &Path, endpoint: bool) -> bool {
        false
    }

    /// Which of several paths a data packet takes, in place of the first.
    fn choose(&self, paths: &[Path], packet: &Packet) -> Option<usize> {
        None
    }

    /// A frame between two other nodes was heard. Only with [`Wants::overhearing`].
    fn overheard(&mut self, context: &mut Context, interface: InterfaceId, frame: Frame) {}

    /// A data frame was heard that [`overheard`](Self::overheard) is not shown, as this node could not step in: it came
    /// over a costly link, or it is for a node that has never been heard, in which case `to` is `None`.
    fn overheard_afar(
        &mut self,
        context: &mut Context,
        from: Hop,
        to: Option<Address>,
        destination: Address,
        retry: bool,
    ) {
    }

    /// The engine has just taken `hop` out of its routes.
    fn link_failed(&mut self, context: &mut Context, hop: Hop) {}

    /// A timer set with [`Context::set_timer`] is due.
    fn timeout(&mut self, context: &mut Context, token: u64) {}

    /// The node has stopped, and its timers are gone: forget what was learnt.
    fn stopped(&mut self) {}
}

dyn_clone::clone_trait_object!(Extension);
