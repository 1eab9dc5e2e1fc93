//! What a host knows about its node.

use crate::Position;

/// The host sets it before `receive` and `timeout`, and with [`Needs::FRESH_STATE`](crate::Needs) before
/// every call. It may leave out what the router does not [need](crate::Router::needs).
#[derive(Clone, Copy, Debug)]
pub struct NodeState {
    /// Where the node is.
    pub position: Option<Position>,
    /// How fast it moves along x, y and z, in metres a second.
    pub velocity: [f64; 3],
    /// The share of its battery that is left, from 0 to 1.
    pub energy: f64,
    /// Whether IP passes on other nodes' packets. If it does not, no route will lead through this node.
    pub forwarding: bool,
    /// Whether to report [`Event::Judged`](crate::Event::Judged) for every advertised route.
    pub verbose: bool,
}

impl Default for NodeState {
    fn default() -> Self {
        Self { position: None, velocity: [0.0; 3], energy: 1.0, forwarding: true, verbose: false }
    }
}
