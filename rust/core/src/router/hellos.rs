//! Whether a neighbour is still there and hears us, by the protocol's own acknowledgements and Hellos.

use super::Router;
use crate::engine::timers::Timer;
use crate::engine::{Advertisement, Audience};
use crate::message::{Body, Hello};
use crate::{Hop, Time};

impl Router {
    pub(super) fn ack_due(&mut self, hop: Hop) {
        if self.engine.neighbours.entry(hop).ack_due.take().is_some() {
            self.blacklist(hop);
            self.lose_neighbour(hop);
        }
    }

    /// Even a late acknowledgement proves that the link works both ways.
    pub(super) fn handle_ack(&mut self, from: Hop) {
        self.engine.cancel_probe(from);
        let neighbour = self.engine.neighbours.entry(from);
        neighbour.blacklisted_until = Time::ZERO;
        neighbour.acknowledged = Some(self.engine.now);
        if let Some(due) = neighbour.ack_due.take() {
            self.engine.timers.cancel(due, &Timer::Ack(from));
        }
    }

    pub(super) fn hello_due(&mut self) {
        let engine = &mut self.engine;
        let (interval, lifetime) = (engine.settings.hello_interval, engine.settings.hello_lifetime);
        if !engine.is_silent()
            && let Some(sender) = engine.address().and_then(|own| engine.advertise_own(own))
        {
            engine.send(Audience::Everyone, Body::Hello(Hello { sender, lifetime }).into());
        }
        // RFC 5148, section 5.1: jitter shortens the period, by at most a quarter.
        let due = engine.now + (interval - engine.random_up_to(interval / 4));
        engine.timers.set(due, Timer::Hello);
    }

    pub(super) fn handle_hello(&mut self, from: Hop, hello: &Hello) {
        let engine = &mut self.engine;
        if !engine.neighbours.is_blacklisted(from, engine.now) {
            let lifetime = hello.lifetime.min(engine.dialect.valid_time);
            engine.learn(Advertisement::new(from, hello.sender, lifetime), |_, _| false);
        }
        if engine.settings.hellos
            && engine.neighbours.entry(from).hello_timeout.replace(hello.lifetime).is_none()
        {
            engine.timers.set(engine.now + hello.lifetime, Timer::Silence(from));
        }
    }

    /// Any frame counts as a sign of life, and so does the MAC's acknowledgement (RFC 3561, 6.9 and 6.10).
    pub(super) fn silence_due(&mut self, hop: Hop) {
        let neighbour = self.engine.neighbours.entry(hop);
        match neighbour
            .sign_of_life()
            .zip(neighbour.hello_timeout)
            .map(|(heard, hello_timeout)| heard + hello_timeout)
        {
            Some(due) if due > self.engine.now => self.engine.timers.set(due, Timer::Silence(hop)),
            _ => {
                neighbour.hello_timeout = None;
                self.lose_neighbour(hop);
            }
        }
    }
}
