//! What the host reports of single frames and packets, and the cost of a neighbour that follows from it.

use super::Router;
use crate::{Hop, InterfaceId, Metric, Passage, Signal, Time};

impl Router {
    /// A frame of any kind has come from a neighbour, for this node or another. Report it before what it
    /// carries. Only needed with [`Needs::link_quality`](super::Needs::link_quality).
    pub fn frame_heard(&mut self, now: Time, from: Hop, signal: Option<Signal>) {
        if self.runs_on(now, from.interface) {
            self.engine.quality.heard(self.engine.now, from, signal);
        }
    }

    /// A neighbour has acknowledged a frame that the MAC sent `attempts` times. Only needed with
    /// [`Needs::link_quality`](super::Needs::link_quality).
    pub fn frame_acknowledged(&mut self, now: Time, to: Hop, attempts: u32) {
        if self.runs_on(now, to.interface) {
            self.engine.quality.acknowledged(self.engine.now, to, attempts);
            self.each_extension(|extension, context| extension.acknowledged(context, to));
            self.finish_step();
        }
    }

    /// A data packet has come in from a neighbour, and has not yet been brought to [`route`](Self::route).
    /// Returns whether the host should discard it as a duplicate. Only needed with
    /// [`Needs::passages`](super::Needs::passages).
    pub fn packet_arrived(&mut self, now: Time, passage: &Passage) -> bool {
        self.timeout(now);
        let mut discard = false;
        if self.engine.running {
            self.each_extension(|extension, context| discard |= extension.arrived(context, passage));
            self.finish_step();
        }
        discard
    }

    /// Says how fast the node moves along x, y and z, in metres a second. Only needed with
    /// [`Needs::velocity`](super::Needs::velocity).
    pub fn set_velocity(&mut self, velocity: [f64; 3]) {
        self.engine.velocity = Some(velocity);
    }

    /// Lets the time pass, and says whether the router runs, on this interface too.
    pub(super) fn runs_on(&mut self, now: Time, interface: InterfaceId) -> bool {
        self.timeout(now);
        self.engine.running && self.engine.interface(interface).is_some()
    }

    /// What the extensions charge for the link to `hop` now. It is 1 for a link without fault.
    pub(super) fn neighbour_cost(&self, hop: Hop) -> Metric {
        let Some(link) = self.engine.asks.neighbour_costs.then(|| self.engine.link(hop)).flatten() else {
            return Metric::HOP;
        };
        let costs = self.extensions.iter().filter_map(|extension| extension.neighbour_cost(hop, &link));
        costs.fold(Metric::HOP, Metric::max)
    }
}
