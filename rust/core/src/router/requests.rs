//! A request has come: learn from it, then answer it, relay it or let it be.

use super::Router;
use crate::Event;
use crate::address::is_unicast;
use crate::engine::recent::RequestCopy;
use crate::engine::requests::{Pending, RequestKey};
use crate::engine::table::is_forgotten;
use crate::engine::timers::Timer;
use crate::engine::{Advertisement, Audience};
use crate::extension::{Answer, views};
use crate::message::{Advert, Body, Message, Request};
use crate::{Address, Hop, Judgement, Needs, Realm};
use std::time::Duration;

/// The most accumulated addresses in a message. With these, one of IPv6 still fits 1,280 bytes.
const MAX_PATH: usize = 48;

impl Router {
    pub(super) fn handle_request(&mut self, from: Hop, message: &Message, request: &Request) {
        let engine = &self.engine;
        let Some(realm) = engine.interface(from.interface).map(|own| own.realm) else { return };
        let own = engine.serves(request.origin.prefix.addr()) == Some(request.origin.prefix);
        let too_far = engine.dialect.has_come_too_far(request.hop_count);
        if own || too_far || !is_unicast(request.target) {
            return;
        }
        let lifetime = engine.dialect.reverse_lifetime(request.hop_count);
        let is_target = engine.serves(request.target).is_some();
        let judgement = self.learn(
            Advertisement { label: request.label, ..Advertisement::new(from, request.origin, lifetime) },
            is_target,
        );
        self.learn_path(from, &request.path);
        let (Advert { prefix, metric, .. }, target) = (request.origin, request.target);
        self.engine.recent.heard(RequestCopy {
            time: self.engine.now,
            from,
            origin: prefix.addr(),
            target,
            metric,
        });
        self.divert_replies();

        let engine = &mut self.engine;
        let key = RequestKey::new(realm, request);
        let seen = engine.requests.note(key, engine.now, engine.dialect.request_memory);
        let first = seen.first_hop_count.is_none();
        seen.first_hop_count.get_or_insert(request.hop_count);
        if is_target {
            if (first || judgement.is_taken()) && !engine.is_silent() {
                self.reply_as_target(realm, request, first);
            }
        } else if engine.is_willing_to_relay() {
            if first && engine.dialect.has_come_too_far(request.hop_count.saturating_add(1)) {
                let most = engine.dialect.max_hops;
                engine.report(Event::Warning(format!(
                    "a request has gone its {most} hops, so no node beyond can be reached. Raise `maxHopCount` and `maxHopLimit`"
                )));
            }
            if first && self.reply_for_target(from, realm, request) {
                self.close(key);
            }
            self.consider_relaying(key, from, message, request, first, judgement);
        }
    }

    /// Learns from a message's main advert. `endpoint`: the message is meant for this node.
    pub(super) fn learn(&mut self, heard: Advertisement, endpoint: bool) -> Judgement {
        self.engine.learn(heard, |route, path| {
            let (paths, path) = (views::paths(route.paths()), views::path(path));
            self.extensions.iter_mut().any(|slot| slot.hooks.keep_beside(&paths, path, endpoint))
        })
    }

    pub(super) fn learn_path(&mut self, from: Hop, path: &[Advert]) {
        for &advert in path {
            self.engine.learn(Advertisement::new(from, advert, self.engine.dialect.valid_time), |_, _| false);
        }
    }

    /// The accumulated path as we may pass it on, with ourselves at its end.
    pub(super) fn extend_path(&mut self, realm: Realm, path: &[Advert]) -> Vec<Advert> {
        let engine = &mut self.engine;
        let latest = &path[path.len().saturating_sub(MAX_PATH - 1)..];
        let mut path: Vec<_> = latest.iter().filter_map(|&advert| engine.pass_on(realm, advert)).collect();
        if engine.dialect.accumulates_paths {
            path.extend(engine.address().and_then(|own| engine.advertise_own(own)));
        }
        path
    }

    fn consider_relaying(
        &mut self,
        key: RequestKey,
        from: Hop,
        message: &Message,
        request: &Request,
        first: bool,
        judgement: Judgement,
    ) {
        let Some(seen) = self.engine.requests.get_mut(key).filter(|seen| !seen.closed) else { return };
        let (relayed, waiting) = (seen.relayed, !seen.pending.is_empty());
        let further_path = judgement == Judgement::Alternative;
        // Where links have costs, the cheapest route must win however late its copy comes.
        let again = judgement == Judgement::Cheaper && !waiting && self.engine.needs(Needs::COSTS);
        if relayed && !waiting && !further_path && !again {
            return;
        }
        let delay = match self.ask_about_relaying(from, message, first) {
            Answer::Never => return self.close(key),
            Answer::NotThisCopy => return,
            Answer::After(delay) => Some(Duration::from_secs_f64(delay)),
            Answer::Yes => None,
        };
        if relayed && !further_path && !judgement.replaces() {
            return;
        }
        let Some(next) = self.next_copy(key, request) else { return };
        let (message, label) = (message.passed_on(Body::Request(next)), request.label);

        let engine = &mut self.engine;
        let fresh_turn = !relayed || further_path || again;
        let due = if fresh_turn { engine.now + delay.unwrap_or_else(|| engine.jitter()) } else { engine.now };
        let has_costs = engine.needs(Needs::COSTS);
        let Some(seen) = engine.requests.get_mut(key) else { return };
        if has_costs {
            seen.furthest = seen.furthest.max(request.hop_limit);
        }
        if fresh_turn {
            seen.relayed = true;
            seen.pending.push(Pending { label, due, message });
            engine.timers.set(due, Timer::Relay(Box::new((key, label))));
        } else if let Some(pending) = seen.pending.first_mut() {
            // A cheaper copy takes the turn of the one that waits.
            pending.message = message;
        }
    }

    fn next_copy(&mut self, key: RequestKey, request: &Request) -> Option<Request> {
        let (realm, spared) = (key.realm, self.engine.requests.hops_spared(key, request));
        let hop_limit = (request.hop_limit + spared).checked_sub(1).filter(|&left| left > 0)?;
        let origin = self.engine.pass_on(realm, request.origin)?;
        // Ask for no less than we know, or we could not use the reply (RFC 3561, section 6.5).
        let engine = &self.engine;
        let known = engine.table.find(realm, request.target, |route| !is_forgotten(route, engine.now));
        let target_seq =
            known.map_or(request.target_seq, |(_, _, route)| Some(route.seq().newest(request.target_seq)));
        let path = self.extend_path(realm, &request.path);
        Some(Request {
            origin,
            target_seq,
            hop_limit,
            hop_count: request.hop_count.saturating_sub(spared).saturating_add(1),
            path,
            ..*request
        })
    }

    fn close(&mut self, key: RequestKey) {
        let Some(seen) = self.engine.requests.get_mut(key) else { return };
        seen.closed = true;
        for pending in std::mem::take(&mut seen.pending) {
            self.engine.timers.cancel(pending.due, &Timer::Relay(Box::new((key, pending.label))));
        }
    }

    pub(super) fn relay_due(&mut self, key: RequestKey, label: Option<Address>) {
        if let Some(seen) = self.engine.requests.get_mut(key)
            && let Some(index) = seen.pending.iter().position(|pending| pending.label == label)
        {
            let message = seen.pending.remove(index).message;
            self.engine.send(Audience::Realm(key.realm), message);
        }
    }
}
