//! How an extension joins a router: its [`Registration`], its [`Setup`], and the [`Node`] that its hooks run on.
//!
//! Every extension implements the trait [`Extension`] of the crate `dymokit-extension`, whether it is built in or comes
//! from outside. A hook is shown a message, and can change it only through its node.

mod node;
mod offers;
mod setup;
pub(crate) mod views;

pub(crate) use crate::engine::Rules;
pub use dymokit_extension::{
    Answer, Attempt, Extension, Forward, Frame, FrameKind, Hop, Kind, Link, Mac, Message,
};
pub use dymokit_extension::{Needs, Packet, Path, Search, Suspect, Take};
pub use node::Node;
pub(crate) use node::{Standing, Subject};
pub use offers::Offer;
pub(crate) use setup::Slot;
pub use setup::{Built, Hooks, Registration, Setup, Tags};
