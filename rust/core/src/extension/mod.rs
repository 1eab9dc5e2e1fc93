//! Extensions: each is one file behind [`Extension`], and one line in [`ALL`].
//! `docs/extensions.md` walks through writing one.

mod context;
mod gossip;
mod mpr;
mod multipath;
mod multirat;
mod selfwd;
mod shortcut;
mod support;

pub use crate::settings::Attempt;
pub use context::{Context, Offer};

use crate::message::{Message, Request};
use crate::parameter::Parameter;
use crate::{Config, ConfigError, Frame, Hop, Interface, InterfaceId, Mac, Metric, Packet, Path};
use crate::{Protocol, Realm};
use std::fmt::Debug;
use std::time::Duration;

/// Every extension. Their hooks are called in this order.
pub const ALL: &[Registration] = &[
    multirat::REGISTRATION,
    selfwd::REGISTRATION,
    support::REGISTRATION,
    multipath::REGISTRATION,
    mpr::REGISTRATION,
    gossip::REGISTRATION,
    shortcut::REGISTRATION,
];

/// Makes an extension for one node, or says which parameter is wrong.
pub type Build = fn(&Config) -> Result<Box<dyn Extension>, ConfigError>;

#[derive(Debug)]
pub struct Registration {
    /// What users write after `+`.
    pub name: &'static str,
    pub protocols: &'static [Protocol],
    pub parameters: &'static [Parameter],
    pub build: Build,
}

/// What an extension asks of the engine and the host.
#[derive(Clone, Copy, Debug, Default)]
pub struct Wants {
    /// Relay between all interfaces, whatever their technology.
    pub one_realm: bool,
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
    pub from: Hop,
    /// For its notes.
    pub message: &'a Message,
    pub request: &'a Request,
    pub first: bool,
    /// The hop count of the first copy.
    pub first_hop_count: u8,
}

/// Where a message is about to go.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Sending {
    pub interface: InterfaceId,
    pub realm: Realm,
    /// Set for a request that starts at this node.
    pub attempt: Option<Attempt>,
}

/// One node's part of a protocol idea. Every hook has a default that changes nothing.
///
/// An extension changes routes only through [`Context`] and [`keep_beside`](Self::keep_beside), and
/// the engine refuses any that could loop.
#[allow(unused_variables)]
pub trait Extension: dyn_clone::DynClone + Debug + Send + Sync {
    fn wants(&self) -> Wants {
        Wants::default()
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

    fn overheard(&mut self, context: &mut Context, interface: InterfaceId, frame: Frame) {}

    /// The engine has just taken `hop` out of its routes.
    fn link_failed(&mut self, context: &mut Context, hop: Hop) {}

    /// A timer set with [`Context::set_timer`] is due.
    fn timeout(&mut self, context: &mut Context, token: u64) {}

    /// The node has stopped, and its timers are gone: forget what was learnt.
    fn stopped(&mut self) {}
}

dyn_clone::clone_trait_object!(Extension);
