//! Replies: made by the target or on its behalf, and carried back to the origin.

use super::Router;
use crate::engine::timers::Timer;
use crate::engine::{Advertisement, Audience};
use crate::message::{Advert, Body, Message, Reply, Request};
use crate::route::Precursors;
use crate::{Address, Hop, Judgement, Metric, Needs, Realm, RouteKey, State};
use std::time::Duration;

impl Router {
    /// A later copy, cheaper or by another way, is answered under the number of the first.
    pub(super) fn reply_as_target(&mut self, realm: Realm, request: &Request, first: bool) {
        let engine = &mut self.engine;
        if first || request.target_seq.is_some_and(|asked| asked.is_newer_than(engine.seq)) {
            engine.seq = engine.dialect.seq_for_reply(engine.seq, request.target_seq);
        }
        let Some(target) = engine.advertise_own(request.target) else { return };
        let lifetime = engine.dialect.reply_lifetime;
        let reply =
            Reply { label: request.label, ..self.new_reply(request.origin.prefix.addr(), target, lifetime) };
        if self.engine.dialect.multicast_replies {
            self.engine.flood(realm, Body::Reply(reply).into());
        } else {
            self.send_back(realm, Body::Reply(reply).into());
        }
    }

    /// Answers from our own route, if that is active, fresh, and does not lead back the way the
    /// request came, nor further than a request could go. Says whether it did.
    pub(super) fn reply_for_target(&mut self, from: Hop, realm: Realm, request: &Request) -> bool {
        let engine = &self.engine;
        let origin = request.origin.prefix.addr();
        let (Some((forward, route)), Some((back, way_back))) =
            (engine.table.find_valid(realm, request.target), engine.table.find_valid(realm, origin))
        else {
            return false;
        };
        let usable = engine.settings.intermediate_replies
            && !request.destination_only
            && route.state(engine.now) == State::Active
            && engine.dialect.is_fresh_enough(route.seq(), request.target_seq)
            && !route.leads_through(from)
            && route.metric() + way_back.metric() <= Metric(engine.dialect.max_hops.into());
        if usable {
            self.reply_from_route(forward, origin);
            if request.gratuitous {
                self.reply_from_route(back, request.target);
            }
        }
        usable
    }

    fn reply_from_route(&mut self, key: RouteKey, to: Address) {
        let engine = &mut self.engine;
        let Some(route) = engine.table.get(key) else { return };
        let left = engine.dialect.replies_carry_a_lifetime().then(|| route.times.valid_until - engine.now);
        if let Some(advert) = engine.advertise(key) {
            let reply = Reply { path: self.extend_path(key.realm, &[]), ..self.new_reply(to, advert, left) };
            self.send_back(key.realm, Body::Reply(reply).into());
        }
    }

    pub(super) fn new_reply(&self, origin: Address, target: Advert, lifetime: Option<Duration>) -> Reply {
        let hop_limit = self.engine.dialect.max_hops;
        Reply { origin, target, lifetime, hop_limit, ack_required: false, path: Vec::new(), label: None }
    }

    pub(super) fn handle_reply(&mut self, from: Hop, message: &Message, reply: &Reply) {
        let engine = &mut self.engine;
        let Some(realm) = engine.interface(from.interface).map(|own| own.realm) else { return };
        if reply.ack_required {
            engine.send(Audience::Neighbour(from), Body::Ack.into());
        }
        let for_us = engine.serves(reply.origin).is_some();
        let lifetime = reply.lifetime.unwrap_or(engine.dialect.valid_time);
        let judgement = self.learn(
            Advertisement { label: reply.label, ..Advertisement::new(from, reply.target, lifetime) },
            for_us,
        );
        self.learn_path(from, &reply.path);

        let engine = &mut self.engine;
        let key = RouteKey { realm, prefix: reply.target.prefix };
        let flooding = engine.dialect.multicast_replies;
        // A reply that told us nothing new still goes on, with our route in it: its origin is waiting.
        // Not so a flooded one, nor one whose way we did not keep, which would only look disjoint.
        let unkept = reply.label.is_some()
            && judgement != Judgement::Stale
            && engine
                .table
                .get(key)
                .is_some_and(|route| route.paths().iter().any(|path| path.label.is_some()));
        let wanted = if flooding {
            matches!(judgement, Judgement::New | Judgement::Newer)
        } else {
            judgement.is_taken() || !unkept
        };
        if for_us || !wanted || reply.hop_limit <= 1 || !engine.is_willing_to_relay() {
            return;
        }
        let Some(target) = engine.advertise(key) else { return };
        let path = self.extend_path(realm, &reply.path);
        // The cheapest way back may have more hops than the request was allowed.
        let left = if self.engine.needs(Needs::COSTS) { u8::MAX } else { reply.hop_limit - 1 };
        let hop_limit = left.min(self.engine.dialect.max_hops);
        let message =
            message.passed_on(Body::Reply(Reply { target, path, hop_limit, ack_required: false, ..*reply }));
        if flooding { self.engine.flood(realm, message) } else { self.send_back(realm, message) }
    }

    /// Sends a reply one hop towards its origin, the way that its label names if we know that.
    fn send_back(&mut self, realm: Realm, message: Message) {
        let engine = &mut self.engine;
        let Body::Reply(reply) = &message.body else { return };
        let Some((back, route)) = engine.table.find_valid(realm, reply.origin) else { return };
        let paths = route.paths();
        let path = *paths.iter().find(|path| path.label == reply.label).unwrap_or(&paths[0]);
        if paths.len() > 1 {
            // The link is now this reply's: other ways through it would not be disjoint.
            engine.edit(back, |route| route.remove_paths(|other| other.hop == path.hop && *other != path));
        }
        if engine.dialect.keeps_precursors() {
            self.note_precursors(RouteKey { realm, prefix: reply.target.prefix }, back, path.hop);
        }
        self.send_reply(path.hop, message);
    }

    pub(super) fn send_reply(&mut self, to: Hop, mut message: Message) {
        let engine = &mut self.engine;
        if let (Some(wait), Body::Reply(reply)) = (engine.settings.ack_wait, &mut message.body) {
            reply.ack_required = true;
            let (due, neighbour) = (engine.now + wait, engine.neighbours.entry(to));
            if neighbour.ack_due.is_none() {
                neighbour.ack_due = Some(due);
                engine.timers.set(due, Timer::Ack(to));
            }
        }
        engine.send(Audience::Neighbour(to), message);
    }

    /// RFC 3561, section 6.7: the neighbours on either side now depend on us.
    fn note_precursors(&mut self, forward: RouteKey, back: RouteKey, upstream: Hop) {
        let engine = &mut self.engine;
        let downstream = engine.table.get_mut(forward).and_then(|route| {
            route.precursors = route.precursors.union(Precursors::One(upstream));
            route.paths().first().map(|path| path.hop)
        });
        if let Some(route) = engine.table.get_mut(back) {
            route.precursors = route.precursors.union(downstream.map_or(Precursors::None, Precursors::One));
            let times = &mut route.times;
            times.valid_until =
                times.valid_until.max(engine.now + engine.dialect.valid_time).min(times.aged_out);
        }
    }
}
