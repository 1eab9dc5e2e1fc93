//! What an extension makes its requests of. `declared.rs` has them. One that is refused panics, at the caller's line.

use crate::Address;
use crate::sys::DymokitCall;

/// The node that a hook runs on.
pub struct Node<'a>(pub(crate) &'a DymokitCall);

/// What an extension's `new` declares things with.
pub struct Setup<'a>(pub(crate) &'a DymokitCall);

/// What breaks the protocol's rules, so that routes may loop. It needs the want `misbehaviour`.
pub struct Misbehaviour<'a>(pub(crate) &'a DymokitCall);

impl Node<'_> {
    /// The simulation's time, in seconds.
    pub fn now(&self) -> f64 {
        self.0.now
    }

    /// The node's address, while it has an interface.
    pub fn address(&self) -> Option<Address> {
        self.0.own.get()
    }

    /// What only a misbehaving node does.
    pub fn misbehave(&self) -> Misbehaviour<'_> {
        Misbehaviour(self.0)
    }
}
