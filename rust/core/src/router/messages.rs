//! Control messages on their way in and out, past the extensions.

use super::Router;
use super::hooks::stricter;
use crate::engine::requests::RequestKey;
use crate::engine::timers::Timer;
use crate::engine::{Audience, Outgoing};
use crate::extension::{self, Answer, views};
use crate::message::{Body, Kind, Message};
use crate::wire::{self, Envelope};
use crate::{Action, Event, Hop, InterfaceId, Metric, Needs, Time};
use std::time::Duration;

impl Router {
    /// A UDP datagram came to the protocol's port with this IP time to live.
    pub fn receive(&mut self, now: Time, from: Hop, ttl: u8, bytes: &[u8]) {
        self.timeout(now);
        let engine = &mut self.engine;
        if !engine.running || engine.interface(from.interface).is_none() || engine.is_own(from.neighbour) {
            return;
        }
        match wire::decode(engine.dialect.protocol, Envelope { ipv6: engine.is_ipv6(), ttl }, bytes) {
            Ok(messages) => messages.into_iter().for_each(|message| self.admit(from, message)),
            Err(error) => engine.report(Event::Malformed { from, error }),
        }
        self.finish_step();
    }

    fn admit(&mut self, from: Hop, mut message: Message) {
        let (now, cost) = (self.engine.now, self.engine.link_cost(from));
        let neighbour = self.engine.neighbours.entry(from);
        (neighbour.heard, neighbour.surcharge) = (Some(now), cost.0 - 1);
        let mut ruling = Answer::Yes;
        if !self.extensions.is_empty() && message.body != Body::Notice {
            let view = self.arrival(from, &message);
            self.show_message(from.interface, &mut message, view, |hooks, node, view| {
                let cost = hooks.cost(node, from, view);
                if cost > 1.0 {
                    node.raise_neighbour_cost(from, Metric(cost.round() as u16));
                }
                ruling = stricter(ruling, hooks.admit(node, from, view));
            });
        }
        match ruling {
            Answer::Yes => self.handle(from, message),
            Answer::After(delay) => self.put_off(from, message, Duration::from_secs_f64(delay)),
            Answer::NotThisCopy | Answer::Never => {}
        }
    }

    fn put_off(&mut self, from: Hop, message: Message, delay: Duration) {
        let engine = &mut self.engine;
        // A ring is meant to stay small.
        if let (Body::Request(request), Some(own)) = (&message.body, engine.interface(from.interface))
            && request.hop_count.saturating_add(request.hop_limit) >= engine.dialect.max_hops
        {
            let key = RequestKey::new(own.realm, request);
            let seen = engine.requests.note(key, engine.now, engine.dialect.request_memory);
            seen.furthest = seen.furthest.max(request.hop_limit);
        }
        engine.timers.set(engine.now + delay, Timer::Admit(Box::new((from, message))));
    }

    pub(super) fn handle(&mut self, from: Hop, mut message: Message) {
        if matches!(message.body, Body::Request(_))
            && self.engine.neighbours.is_blacklisted(from, self.engine.now)
        {
            return;
        }
        if !self.extensions.is_empty() && message.body != Body::Notice {
            let view = self.arrival(from, &message);
            self.show_message(from.interface, &mut message, view, |hooks, node, view| {
                hooks.received(node, from, view)
            });
        }
        match &message.body {
            Body::Request(request) => self.handle_request(from, &message, request),
            Body::Reply(reply) => self.handle_reply(from, &message, reply),
            Body::Error(error) => self.handle_error(from, error),
            Body::Ack => self.handle_ack(from),
            Body::Hello(hello) => self.handle_hello(from, hello),
            Body::Notice => self.handle_notice(from, &message),
        }
    }

    pub(super) fn transmit(&mut self) {
        while let Some(Outgoing { to, message, attempt, counts_as }) = self.engine.outbox.pop_front() {
            if let (Audience::Neighbour(hop), None) = (to, counts_as)
                && (message.kind() == Kind::Reply || self.engine.needs(Needs::LINK_QUALITY))
            {
                self.engine.recent.sent(self.engine.now, hop, message.clone());
            }
            for index in 0..self.engine.interfaces.len() {
                let own = &self.engine.interfaces[index];
                let Some(recipient) = to.on(own) else { continue };
                let (interface, source, mut message) =
                    (own.interface.id, own.interface.address.addr(), message.clone());
                // Two radios of one technology may share a channel, where they would drown each other.
                let mut earlier = self.engine.interfaces[..index].iter();
                if earlier.any(|other| other.interface.rat == own.interface.rat && to.on(other).is_some()) {
                    let to = Audience::Interface(interface);
                    self.engine.send_after_jitter(Outgoing { to, message, attempt, counts_as });
                    continue;
                }
                if message.kind() == Kind::Request && self.introduces(interface) {
                    let (to, message) = (Audience::Interface(interface), message.clone());
                    self.engine.send_after_jitter(Outgoing { to, message, attempt, counts_as });
                }
                if !self.extensions.is_empty() && message.body != Body::Notice {
                    let (own, after_failure) =
                        (attempt.is_some(), attempt.is_some_and(|it| it.after_failure));
                    let view = extension::Message { own, after_failure, ..views::message(&message) };
                    self.show_message(interface, &mut message, view, |hooks, node, view| {
                        hooks.sending(node, view)
                    });
                }
                if let Some((bytes, ttl)) = wire::encode(self.protocol(), self.engine.is_ipv6(), &message) {
                    let kind = counts_as.unwrap_or(message.kind());
                    self.engine.actions.push_back(Action::Send {
                        interface,
                        source,
                        to: recipient,
                        ttl,
                        kind,
                        bytes,
                    });
                }
            }
        }
    }

    /// Whether to send a request twice. Where links are priced, a radio does so with its first: one frame does not show
    /// the neighbours whether the link fades or moves.
    fn introduces(&mut self, interface: InterfaceId) -> bool {
        let radio = self.engine.radios.get_mut(&interface).filter(|_| self.engine.rules.link_price.is_some());
        radio.is_some_and(|radio| !std::mem::replace(&mut radio.is_introduced, true))
    }
}
