//! Finding a broken link where the MAC reports none (RFC 3561, section 6.10).
//!
//! A probe is a reply about this node itself, sent to a next hop with a request for an
//! acknowledgement. Every router answers that, so the neighbour needs no setting of its own. Only
//! links that carry data are probed, and an idle network stays silent.

use super::Router;
use crate::engine::neighbours::Probe;
use crate::engine::timers::Timer;
use crate::engine::{Audience, Engine, Outgoing};
use crate::message::{Body, Kind, Reply};
use crate::{Hop, Time};

impl Engine {
    /// Data is about to leave for `hop`: see to it that a probe follows.
    #[cold]
    pub(super) fn schedule_probe(&mut self, hop: Hop) {
        let Some(&interval) = self.probed.get(&hop.interface) else { return };
        let neighbour = self.neighbours.entry(hop);
        // The probe comes up to a quarter of the interval after the data.
        let earliest = neighbour.acknowledged.map_or(Time::ZERO, |time| time + (interval - interval / 4));
        if neighbour.probe.is_some() || self.now < earliest {
            return;
        }
        // Not right behind the data, which the next hops are then passing on.
        let due = self.now + (interval / 4 - self.random_up_to(interval / 8));
        self.neighbours.entry(hop).probe = Some(Probe { due, sent: 0 });
        self.timers.set(due, Timer::Probe(hop));
    }

    /// The link to `hop` is known to work, or to be broken.
    pub(super) fn cancel_probe(&mut self, hop: Hop) {
        if let Some(probe) = self.neighbours.entry(hop).probe.take() {
            self.timers.cancel(probe.due, &Timer::Probe(hop));
        }
    }
}

impl Router {
    pub(super) fn probe_due(&mut self, hop: Hop) {
        let engine = &mut self.engine;
        let Some(probe) = engine.neighbours.entry(hop).probe.take() else { return };
        let Some(&interval) = engine.probed.get(&hop.interface) else { return };
        let Some(own) = engine.address().and_then(|own| engine.advertise_own(own)) else { return };
        if probe.sent >= engine.settings.probe_attempts {
            return self.lose_neighbour(hop);
        }
        let due = engine.now + (interval / 4 - engine.random_up_to(interval / 16));
        engine.neighbours.entry(hop).probe = Some(Probe { due, sent: probe.sent + 1 });
        engine.timers.set(due, Timer::Probe(hop));

        let lifetime = engine.dialect.reply_lifetime;
        let reply =
            Reply { hop_limit: 1, ack_required: true, ..self.new_reply(hop.neighbour, own, lifetime) };
        // It does a Hello's job, and among the RREPs it would spoil the count of those.
        let (to, message) = (Audience::Neighbour(hop), Body::Reply(reply).into());
        self.engine.outbox.push_back(Outgoing { to, message, attempt: None, counts_as: Some(Kind::Hello) });
    }
}
