//! Write a protocol idea for dymokit in a folder of your own. `docs/extensions.md` is the guide.
//!
//! Implement [`Extension`] inside the macro [`extension!`]. Every node gets its own value of your type, and dymokit
//! calls its hooks. Nothing that a hook can do through [`Node`] makes a routing loop, but for [`Node::misbehave`].

#[doc(hidden)]
pub mod export;
#[cfg(feature = "host")]
pub mod host;
mod node;
mod raw;
#[allow(missing_docs, non_camel_case_types, non_upper_case_globals)]
#[allow(clippy::undocumented_unsafe_blocks)]
#[rustfmt::skip]
pub mod sys;
mod values;

pub use node::{Misbehaviour, Node, Setup};
pub use values::*;

/// One node's part of a protocol idea. Write `new`, and the hooks that you need.
#[allow(unused_variables)]
pub trait Extension: Sized {
    /// Makes the extension for one node. Declare its parameters, statistics and wants here, the same for every node.
    fn new(setup: &mut Setup) -> Self;

    /// The node has started, for the first time or again.
    fn started(&mut self, node: &mut Node) {}

    /// The node has stopped, and its timers are gone.
    fn stopped(&mut self) {}

    /// A timer from [`Node::set_timer`] is due.
    fn timeout(&mut self, node: &mut Node, token: u64) {}

    /// A control message is about to leave. Only here can it be given notes.
    fn sending(&mut self, node: &mut Node, message: &Message) {}

    /// What the link that this message came over costs, from 1 to 100. A plain link costs 1.
    fn cost(&mut self, node: &mut Node, from: Hop, message: &Message) -> f64 {
        1.0
    }

    /// A control message has come. Says whether and when the protocol sees it.
    fn admit(&mut self, node: &mut Node, from: Hop, message: &Message) -> Answer {
        Answer::Yes
    }

    /// The protocol is about to handle a message that was admitted.
    fn received(&mut self, node: &mut Node, from: Hop, message: &Message) {}

    /// Whether and when to relay a RREQ. It is asked about each copy, until one has been relayed.
    fn relay(&mut self, node: &mut Node, from: Hop, message: &Message) -> Answer {
        Answer::Yes
    }

    /// This extension on a neighbour has sent these bytes, with [`Node::tell`] or [`Node::announce`].
    fn told(&mut self, node: &mut Node, from: Hop, bytes: &[u8]) {}

    /// A neighbour has offered its route, with [`Node::offer`]. A route that could loop is never taken.
    fn offered(&mut self, node: &mut Node, from: Hop, destination: Address, metric: u32) -> Take {
        Take::IfBetter
    }

    /// Whether to keep a loop-free `path` beside a route's `paths`. `ends_here` says that the message which brought it
    /// is meant for this node.
    fn keep_beside(&mut self, paths: &[Path], path: Path, ends_here: bool) -> bool {
        false
    }

    /// A data packet for another node is about to be routed. `paths` is empty if there is no route yet.
    fn forward(&mut self, node: &mut Node, packet: &Packet, paths: &[Path]) -> Forward {
        Forward::Usual
    }

    /// A data packet has come in. Says whether to discard it as a duplicate. `from` is `None` if the simulator cannot
    /// tell who sent it.
    fn arrived(&mut self, node: &mut Node, from: Option<Hop>, packet: &Packet) -> bool {
        false
    }

    /// A frame between two other nodes was heard.
    fn overheard(&mut self, node: &mut Node, frame: &Frame) {}

    /// A neighbour has acknowledged a frame.
    fn acknowledged(&mut self, node: &mut Node, to: Hop) {}

    /// The MAC has given up on a frame. Says whether the link is broken.
    fn suspect(&mut self, node: &mut Node, to: Hop) -> Suspect {
        Suspect::Break
    }

    /// The link to a neighbour has been taken out of the routes.
    fn link_failed(&mut self, node: &mut Node, to: Hop) {}

    /// Plans the next RREQ of a discovery, or gives up with `None`. With this hook, the protocol plans none itself.
    fn attempt(&mut self, search: Search) -> Option<Attempt> {
        None
    }

    /// A warning for the user, if the extension cannot work on this MAC.
    fn check_mac(&mut self, mac: &Mac) -> Option<String> {
        None
    }
}

/// Makes a type the extension of this library. dymokit calls only the hooks that are written inside.
///
/// ```ignore
/// extension! {
///     name = "mine";
///     impl Extension for Mine {
///         fn new(_: &mut Setup) -> Self { Mine }
///     }
/// }
/// ```
#[macro_export]
macro_rules! extension {
    (
        name = $name:literal;
        impl Extension for $type:ty {
            $($(#[$attribute:meta])* fn $hook:ident $arguments:tt $(-> $answer:ty)? $body:block)*
        }
    ) => {
        impl $crate::Extension for $type {
            $($(#[$attribute])* fn $hook $arguments $(-> $answer)? $body)*
        }

        /// What dymokit looks for in the library.
        #[unsafe(no_mangle)]
        pub extern "C" fn dymokit_extension() -> *const $crate::sys::DymokitExtension {
            static TABLE: $crate::export::Table =
                $crate::export::Table::of::<$type>(concat!($name, "\0"), 0 $(| $crate::export::bits::$hook)*);
            &TABLE.0
        }
    };
}
