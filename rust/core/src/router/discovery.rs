//! Looking for a route: attempts, back-off and hold-down.

use super::Router;
use crate::dialect::Attempt;
use crate::engine::buffer::Held;
use crate::engine::table::is_forgotten;
use crate::engine::timers::Timer;
use crate::engine::{Audience, Discovery, Outgoing, Phase};
use crate::extension::{Search, Slot};
use crate::message::Body;
use crate::{Action, Address, DropReason, Event, Needs, Packet, RouteKey, State, Time};
use std::time::Duration;

/// More targets than this at once are a scan of the address space.
const MAX_DISCOVERIES: usize = 65_536;

impl Router {
    /// Makes sure that a discovery for the packet's destination is under way, or will follow a hold-down.
    pub(super) fn discover(&mut self, packet: &Packet) {
        let origin = packet.source.filter(|&source| self.engine.serves(source).is_some());
        self.begin(packet.destination, origin, None);
    }

    /// Holds the data of the invalid route `key`, and looks for its destination. Says whether that could be done.
    pub(super) fn repair(&mut self, key: RouteKey) -> bool {
        let (engine, target) = (&mut self.engine, key.prefix.addr());
        let full = engine.discoveries.len() >= MAX_DISCOVERIES;
        match engine.discoveries.get_mut(&target) {
            // Our own search serves the repair too.
            Some(own)
                if engine.rules.needs.has(Needs::REPAIR)
                    && own.repairs.is_none()
                    && own.phase != Phase::HeldDown =>
            {
                own.repairs = Some(key)
            }
            None if !full => {}
            _ => return false,
        }
        engine.edit(key, |route| {
            route.invalidate(State::Repairing);
            // The discovery has its own timer.
            route.times.valid_until = Time::NEVER;
        });
        self.begin(target, None, Some(key));
        true
    }

    pub(super) fn begin(&mut self, target: Address, origin: Option<Address>, repairs: Option<RouteKey>) {
        let engine = &mut self.engine;
        let Some(origin) = origin.or(engine.address()) else { return };
        if engine.discoveries.contains_key(&target) || engine.discoveries.len() >= MAX_DISCOVERIES {
            return;
        }
        let remembered = |realm| engine.table.find(realm, target, |route| !is_forgotten(route, engine.now));
        let known = engine.realms().filter_map(remembered).map(|(_, _, route)| route.metric()).max();
        let (started, phase) = (engine.now, Phase::Preparing);
        engine.discoveries.insert(
            target,
            Discovery { origin, started, repairs, known, attempts_made: 0, phase, due: started },
        );
        engine.report(Event::DiscoveryStarted { target });
        self.prepare(target);
    }

    fn prepare(&mut self, target: Address) {
        if self.engine.needs(Needs::POSITION) {
            self.engine.actions.push_back(Action::Locate(target));
        }
        let due = self.engine.now.max(self.engine.silent_until) + self.engine.jitter();
        self.enter(target, Phase::Preparing, due);
    }

    fn enter(&mut self, target: Address, phase: Phase, due: Time) {
        if let Some(discovery) = self.engine.discoveries.get_mut(&target) {
            (discovery.phase, discovery.due) = (phase, due);
            self.engine.timers.set(due, Timer::Discovery(target));
        }
    }

    pub(super) fn discovery_due(&mut self, target: Address) {
        let Some(discovery) = self.engine.discoveries.get(&target).cloned() else { return };
        let next = self.next_attempt(&discovery);
        let engine = &mut self.engine;
        match (discovery.phase, next) {
            (Phase::HeldDown, _) => {
                self.remove_discovery(target);
                if self.engine.buffer.any(|held| is_ours_for(held, target)) {
                    self.begin(target, Some(discovery.origin), None);
                }
            }
            (_, None) => self.fail(target, &discovery),
            (Phase::AwaitingReply, Some(_)) => self.prepare(target),
            (Phase::Preparing, Some(_)) if engine.is_silent() => self.prepare(target),
            (Phase::Preparing, Some(attempt)) => match engine.request_limit.take(engine.now) {
                Ok(()) => self.send_request(target, &discovery, attempt),
                Err(free) => self.enter(target, Phase::Preparing, free),
            },
        }
    }

    fn next_attempt(
        &mut self,
        &Discovery { attempts_made: number, known, repairs, .. }: &Discovery,
    ) -> Option<Attempt> {
        let (needs, dialect) = (self.engine.rules.needs, &self.engine.dialect);
        match known {
            // AODV's own local repair makes a single attempt.
            Some(known) if repairs.is_some() && !needs.has(Needs::REPAIR) => {
                dialect.repair_attempt(known).filter(|_| number == 0)
            }
            _ if needs.has(Needs::ATTEMPTS) => {
                let (known, max_hops) = (known.map_or(0, |known| known.0.into()), dialect.max_hops.into());
                self.extensions.iter_mut().find_map(|Slot { hooks, attempts: [rings, count], .. }| {
                    let planned = hooks.attempt(Search { number: number.into(), known, max_hops });
                    planned.filter(|_| number < *count).map(|planned| Attempt {
                        hop_limit: planned.hop_limit.min(max_hops) as u8,
                        wait: Duration::from_secs_f64(planned.wait),
                        after_failure: number > *rings,
                        last: number + 1 == *count,
                    })
                })
            }
            _ => dialect.attempt(number, known),
        }
    }

    fn send_request(&mut self, target: Address, discovery: &Discovery, attempt: Attempt) {
        let engine = &mut self.engine;
        let request = engine.new_request(discovery.origin, target, attempt.hop_limit);
        let realms: Vec<_> =
            engine.realms().filter(|&realm| discovery.repairs.is_none_or(|key| key.realm == realm)).collect();
        for (realm, mut request) in realms.into_iter().filter_map(|realm| Some((realm, request.clone()?))) {
            let known = engine.table.find(realm, target, |route| !is_forgotten(route, engine.now));
            request.target_seq = known.map(|(_, _, route)| route.seq());
            request.destination_only |= engine.dialect.asks_only_the_target(attempt);
            let message = Body::Request(request).into();
            let to = Audience::Realm(realm);
            engine.outbox.push_back(Outgoing { to, message, attempt: Some(attempt), counts_as: None });
        }
        engine
            .discoveries
            .entry(target)
            .and_modify(|discovery| discovery.attempts_made = discovery.attempts_made.saturating_add(1));
        self.enter(target, Phase::AwaitingReply, self.engine.now + attempt.wait);
    }

    fn fail(&mut self, target: Address, discovery: &Discovery) {
        self.engine.report(Event::DiscoveryFailed { target });
        if let Some(key) = discovery.repairs {
            self.remove_discovery(target);
            return self.end_repair(key);
        }
        self.drop_held(DropReason::DiscoveryFailed, |held| is_ours_for(held, target));
        let pause =
            if self.engine.needs(Needs::ATTEMPTS) { Duration::ZERO } else { self.engine.dialect.hold_down };
        self.enter(target, Phase::HeldDown, self.engine.now + pause);
    }

    /// The route `key` has become valid, by a reply or otherwise.
    pub(super) fn end_discoveries(&mut self, key: RouteKey) {
        let covered = self.engine.discoveries.range(key.prefix.network()..=key.prefix.broadcast());
        let served = covered
            .filter(|(_, discovery)| discovery.repairs.is_none_or(|repairs| repairs.realm == key.realm));
        for target in served.map(|(&target, _)| target).collect::<Vec<_>>() {
            let Some(discovery) = self.remove_discovery(target).filter(|d| d.phase != Phase::HeldDown) else {
                continue;
            };
            self.engine
                .report(Event::DiscoverySucceeded { target, took: self.engine.now - discovery.started });
            if let (Some(_), Some(before)) = (discovery.repairs, discovery.known) {
                self.report_if_longer(key, before);
            }
        }
    }

    pub(super) fn remove_discovery(&mut self, target: Address) -> Option<Discovery> {
        let discovery = self.engine.discoveries.remove(&target)?;
        self.engine.located.remove(&target);
        self.engine.timers.cancel(discovery.due, &Timer::Discovery(target));
        Some(discovery)
    }
}

fn is_ours_for(held: &Held, target: Address) -> bool {
    held.realm.is_none() && held.packet.destination == target
}
