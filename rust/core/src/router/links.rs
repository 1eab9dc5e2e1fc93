//! Whether a neighbour is still there and hears us: the MAC's word, acknowledgements and Hellos.

use super::Router;
use crate::engine::timers::Timer;
use crate::engine::{Advertisement, Audience};
use crate::message::{Body, Hello};
use crate::{Event, Hop, Loss, Time};

impl Router {
    /// The MAC has given up on a frame to `hop`. `udp_ports` has an entry for each datagram that the host can
    /// see in the frame: its destination port if it is UDP, and otherwise 0.
    ///
    /// Returns for each whether the host should bring that datagram to [`route`](Self::route) again.
    pub fn frame_failed(&mut self, now: Time, hop: Hop, udp_ports: &[u16]) -> Vec<bool> {
        let control_port = self.protocol().port();
        // A frame that shows no datagram, such as a later fragment, is nearly always data.
        let is_control = !udp_ports.is_empty() && udp_ports.iter().all(|&port| port == control_port);
        let again = self.link_failed(now, hop, if is_control { Loss::Control } else { Loss::Data });
        udp_ports.iter().map(|&port| again && port != control_port).collect()
    }

    /// ARP or neighbour discovery got no answer from `hop`. Every next hop has been heard, so the link is
    /// taken to be one-way, and the neighbour is blacklisted (RFC 3561, section 6.8).
    pub fn address_unresolved(&mut self, now: Time, hop: Hop) {
        self.link_failed(now, hop, Loss::Control);
    }

    /// The link to `hop` has failed, for a host that tells data from control itself. Others call
    /// [`frame_failed`](Self::frame_failed) or [`address_unresolved`](Self::address_unresolved).
    ///
    /// Returns whether the host should bring the lost data packet to [`route`](Self::route) again.
    pub fn link_failed(&mut self, now: Time, hop: Hop, loss: Loss) -> bool {
        self.timeout(now);
        if !self.engine.running || self.engine.interface(hop.interface).is_none() {
            return false;
        }
        if loss == Loss::Control {
            self.blacklist(hop);
        }
        self.lose_neighbour(hop);
        self.finish_step();
        let repairs = self.extensions.iter().any(|extension| extension.wants().repair_time.is_some());
        loss == Loss::Data && (self.engine.settings.salvage || repairs)
    }

    pub(super) fn lose_neighbour(&mut self, hop: Hop) {
        self.engine.cancel_probe(hop);
        self.engine.neighbours.entry(hop).heard = None;
        self.break_link(hop);
        self.each_extension(|extension, context| extension.link_failed(context, hop));
    }

    fn blacklist(&mut self, hop: Hop) {
        let engine = &mut self.engine;
        engine.neighbours.entry(hop).blacklisted_until = engine.now + engine.settings.blacklist_time;
        engine.report(Event::Blacklisted { hop });
    }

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

    /// Any control packet counts as a sign of life (RFC 3561, section 6.9).
    pub(super) fn silence_due(&mut self, hop: Hop) {
        let neighbour = self.engine.neighbours.entry(hop);
        match neighbour.heard.zip(neighbour.hello_timeout).map(|(heard, hello_timeout)| heard + hello_timeout)
        {
            Some(due) if due > self.engine.now => self.engine.timers.set(due, Timer::Silence(hop)),
            _ => {
                neighbour.hello_timeout = None;
                self.lose_neighbour(hop);
            }
        }
    }
}
