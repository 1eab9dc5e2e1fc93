//! Losing routes, repairing them, and route errors.

use super::Router;
use super::forwarding::waits_for;
use crate::engine::Audience;
use crate::message::{Body, RouteError, Unreachable};
use crate::route::Precursors;
use crate::{Address, Event, Hop, Load, Metric, Needs, Path, Realm, Route, RouteKey, SeqNum, State, Time};

/// The most destinations in a RERR. With these, one of IPv6 still fits 1,280 bytes.
const MAX_UNREACHABLE: usize = 56;

impl Router {
    /// Takes `hop` out of every route. Those in use get their chance of a repair.
    pub(super) fn break_link(&mut self, hop: Hop) {
        let keys = self.engine.table.keys_where(|route| route.leads_through(hop));
        if !keys.is_empty() {
            self.engine.report(Event::LinkBroken { hop });
        }
        let grace = self.engine.rules.hold;
        for key in keys {
            let engine = &self.engine;
            let Some(route) = engine.table.get(key) else { continue };
            let last_path = route.paths().iter().all(|path| path.hop == hop);
            // A route that its source finds is shorter than one that is patched.
            let may_repair = engine.now < route.times.relaying_until
                && engine.contention(hop.interface) < Load::FULL
                && (engine.needs(Needs::REPAIR) || engine.dialect.repair_attempt(route.metric()).is_some());
            let until = grace
                .filter(|_| last_path && engine.now < route.times.carrying_until)
                .map(|grace| engine.now + grace);
            if last_path && may_repair && self.repair(key) {
                continue;
            }
            match until {
                Some(until) => self.engine.edit(key, |route| {
                    route.invalidate(State::Repairing);
                    route.times.valid_until = until;
                }),
                None => self.lose_paths(key, |path| path.hop == hop, None),
            }
        }
    }

    /// Removes paths from a valid route. `reported` is the number in the RERR that caused it.
    pub(super) fn lose_paths(
        &mut self,
        key: RouteKey,
        lost: impl Fn(&Path) -> bool,
        reported: Option<SeqNum>,
    ) {
        let counts_up = self.engine.dialect.counts_up_lost_routes();
        let mut broken = false;
        self.engine.edit(key, |route| {
            route.remove_paths(lost);
            broken = !route.is_valid();
            if broken && counts_up {
                route.count_up(reported);
            }
        });
        if broken {
            self.engine.queue_error(key);
        }
    }

    pub(super) fn route_due(&mut self, key: RouteKey) {
        if self.engine.route_due(key) {
            self.end_repair(key);
        }
    }

    /// A repair has failed.
    pub(super) fn end_repair(&mut self, key: RouteKey) {
        // However long the repair took, a neighbour whose data waits here still routes through us.
        let relaying = self.engine.buffer.any(|held| held.realm.is_some() && waits_for(held, key));
        self.engine.edit(key, |route| {
            route.invalidate(State::Broken);
            if relaying {
                route.times.relaying_until = Time::NEVER;
            }
        });
        self.engine.queue_error(key);
        self.give_up_holding(key);
    }

    pub(super) fn handle_error(&mut self, from: Hop, error: &RouteError) {
        let Some(realm) = self.engine.interface(from.interface).map(|own| own.realm) else { return };
        for &Unreachable { prefix, seq } in &error.unreachable {
            let table = &self.engine.table;
            let exact = RouteKey { realm, prefix };
            let found = table
                .get(exact)
                .map(|route| (exact, route))
                .or_else(|| table.find_valid(realm, prefix.addr()));
            let Some((key, route)) = found.filter(|(_, route)| route.leads_through(from)) else { continue };
            if error.no_delete {
                self.report_if_longer(key, Metric::ZERO);
            } else if self.engine.dialect.heeds_error(route.seq(), seq) {
                self.lose_paths(key, |path| path.hop == from, seq);
            }
        }
        self.report_lost(error.hop_limit - 1);
    }

    /// Sends RERRs for the routes lost in this step.
    pub(super) fn report_lost(&mut self, hop_limit: u8) {
        if self.engine.lost.is_empty() {
            return;
        }
        let mut lost = std::mem::take(&mut self.engine.lost);
        lost.sort_by_key(|(key, _)| *key);
        for part in
            lost.chunk_by(|a, b| a.0.realm == b.0.realm).flat_map(|realm| realm.chunks(MAX_UNREACHABLE))
        {
            let to = part.iter().fold(Precursors::None, |all, (_, precursors)| all.union(*precursors));
            let unreachable = part.iter().map(|&(key, _)| self.unreachable(key)).collect();
            self.send_error(part[0].0.realm, to, RouteError { unreachable, hop_limit, no_delete: false });
        }
    }

    /// A neighbour has sent us data that we have no route for.
    pub(super) fn report_undeliverable(&mut self, realm: Realm, destination: Address) {
        let engine = &mut self.engine;
        if engine.is_silent() {
            // Its route through us has just been used, and so lives on (RFC 3561, section 6.13).
            engine.silent_until = engine.now + engine.dialect.memory;
        }
        let mut key = RouteKey { realm, prefix: destination.into() };
        if let Some((index, found, _)) = engine.table.find(realm, destination, |_| true) {
            // That neighbour still depends on what we once told it.
            engine.table.at(index).times.remembered_until = engine.now + engine.dialect.memory;
            key = found;
        }
        let (unreachable, hop_limit) = (vec![self.unreachable(key)], self.engine.dialect.max_hops);
        self.send_error(realm, Precursors::Many, RouteError { unreachable, hop_limit, no_delete: false });
    }

    /// RFC 3561, section 6.12: tells those upstream that a repaired route is longer than `before`.
    pub(super) fn report_if_longer(&mut self, key: RouteKey, before: Metric) {
        if let Some(route) = self.engine.table.get(key).filter(|route| route.metric() > before) {
            let error =
                RouteError { unreachable: vec![self.unreachable(key)], hop_limit: 1, no_delete: true };
            self.send_error(key.realm, route.precursors, error);
        }
    }

    fn unreachable(&self, key: RouteKey) -> Unreachable {
        Unreachable { prefix: key.prefix, seq: self.engine.table.get(key).map(Route::seq) }
    }

    fn send_error(&mut self, realm: Realm, to: Precursors, error: RouteError) {
        let engine = &mut self.engine;
        if to == Precursors::None || error.hop_limit == 0 || engine.error_limit.take(engine.now).is_err() {
            return;
        }
        // No jitter: only the few nodes upstream send one, and data is being lost meanwhile.
        let audience =
            if let Precursors::One(hop) = to { Audience::Neighbour(hop) } else { Audience::Realm(realm) };
        engine.send(audience, Body::Error(error).into());
    }
}
