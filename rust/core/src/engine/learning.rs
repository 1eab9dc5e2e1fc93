//! The life of a route: learnt, advertised, used, lost.

use super::Engine;
use super::timers::Timer;
use crate::address::is_unicast;
use crate::message::Advert;
use crate::route::Precursors;
use crate::{
    Action, Address, Event, Hop, Judgement, Metric, Path, Rank, Realm, Route, RouteKey, SeqNum, State, Time,
};
use std::num::NonZeroU64;
use std::time::Duration;

/// A route that a neighbour has advertised, with how it came.
#[derive(Clone, Copy, Debug)]
pub struct Advertisement {
    pub from: Hop,
    pub advert: Advert,
    pub lifetime: Duration,
    pub label: Option<Address>,
    /// Set when the advertiser steps into a broken link: then any safe route will do.
    pub repair_rank: Option<Rank>,
    /// It is known to be shorter, whatever its metric: a repair does not update those upstream.
    pub shorter: bool,
}

impl Advertisement {
    pub fn new(from: Hop, advert: Advert, lifetime: Duration) -> Self {
        Self { from, advert, lifetime, label: None, repair_rank: None, shorter: false }
    }
}

impl Engine {
    /// Judges an advert and acts on it. `keep_beside` says whether to keep a safe further path.
    pub fn learn(
        &mut self,
        heard: Advertisement,
        mut keep_beside: impl FnMut(&Route, &Path) -> bool,
    ) -> Judgement {
        let Advertisement { from: hop, advert: Advert { prefix, seq, metric }, label, .. } = heard;
        let Some(own) = self.interface(hop.interface) else { return Judgement::Unroutable };
        let key = RouteKey { realm: own.realm, prefix };
        let reported = heard.repair_rank.unwrap_or(metric.into());
        let path = Path {
            hop,
            metric: self.cost_through(hop, metric),
            reported,
            label,
            turn: 0,
            until: self.now + heard.lifetime,
        };
        self.table.forget_if_old(key, self.now);
        let judgement = if !is_unicast(prefix.addr()) || self.serves(prefix.addr()) == Some(prefix) {
            Judgement::Unroutable
        } else if self.is_silent() {
            Judgement::Amnesia
        } else if path.metric > self.dialect.highest_metric() {
            Judgement::TooLong
        } else if let Some(route) = self.table.get(key) {
            match route.judge(seq, &path) {
                Judgement::Cheaper | Judgement::NoBetter if route.is_valid() && keep_beside(route, &path) => {
                    Judgement::Alternative
                }
                Judgement::NoBetter if !route.is_valid() && heard.repair_rank.is_some() => Judgement::Repairs,
                Judgement::NoBetter if heard.shorter => Judgement::Cheaper,
                judgement => judgement,
            }
        } else if self.table.has_room(self.settings.max_routes, self.now) {
            Judgement::New
        } else {
            Judgement::TableFull
        };

        if self.state.verbose {
            self.report(Event::Judged { prefix, hop, seq, metric: path.metric, judgement });
        }
        if judgement.is_taken() || judgement == Judgement::Confirms {
            self.apply(key, seq, path, judgement);
        }
        judgement
    }

    fn apply(&mut self, key: RouteKey, seq: SeqNum, path: Path, judgement: Judgement) {
        let (now, settings, dialect) = (self.now, &self.settings, &self.dialect);
        let before = self.table.get(key).and_then(first_path);
        let route = self.table.get_or_insert(key, || Route::new(seq, path));
        if judgement.replaces() {
            route.replace(seq, path);
            route.times.aged_out = settings.max_age.map_or(Time::NEVER, |age| now + age);
        } else if judgement == Judgement::Alternative {
            route.add(path);
        } else {
            route.confirm(path);
        }
        let times = &mut route.times;
        let so_far = if before.is_some() { times.valid_until } else { now };
        times.valid_until = so_far.max(path.until).min(times.aged_out);
        times.active_until =
            if dialect.has_idle_routes() { now + dialect.active_time } else { times.valid_until };
        times.remembered_until = (now + dialect.memory).max(times.valid_until + dialect.active_time);
        if before.is_none() {
            self.gained.push(key);
        }
        self.changed(key, before);
    }

    /// Tells the host if the first path is no longer `before`, and keeps the route's timer set.
    fn changed(&mut self, key: RouteKey, before: Option<(Hop, Metric)>) {
        let Some(route) = self.table.get_mut(key) else { return };
        match first_path(route) {
            after if after == before => {}
            Some((hop, metric)) => self.actions.push_back(Action::RouteSet { key, hop, metric }),
            None => self.actions.push_back(Action::RouteGone { key }),
        }
        let due = route.due().map(|due| NonZeroU64::new(due.0).unwrap_or(NonZeroU64::MIN));
        if due.zip(route.times.timer).is_none_or(|(due, set)| due < set) {
            if let Some(set) = std::mem::replace(&mut route.times.timer, due) {
                self.timers.cancel(Time(set.get()), &Timer::Route(key));
            }
            if let Some(due) = due {
                self.timers.set(Time(due.get()), Timer::Route(key));
            }
        }
    }

    /// Edits a route, and does what follows if its first path changed or went.
    pub fn edit(&mut self, key: RouteKey, edit: impl FnOnce(&mut Route)) {
        let Some(route) = self.table.get_mut(key) else { return };
        let before = first_path(route);
        edit(route);
        if self.dialect.counts_up_lost_routes() && !route.is_valid() {
            route.count_up(None);
        }
        self.changed(key, before);
    }

    /// Puts a broken route into the next RERR, if any neighbour routes through us.
    pub fn queue_error(&mut self, key: RouteKey) {
        let Some(route) = self.table.get_mut(key) else { return };
        let relaying = self.now < std::mem::take(&mut route.times.relaying_until);
        match std::mem::replace(&mut route.precursors, Precursors::None) {
            Precursors::None if relaying => self.lost.push((key, Precursors::Many)),
            Precursors::None => {}
            known => self.lost.push((key, known)),
        }
    }

    /// A route's timer is due. Says whether a repair has just failed.
    pub fn route_due(&mut self, key: RouteKey) -> bool {
        let now = self.now;
        let mut failed = false;
        self.edit(key, |route| {
            route.times.timer = None;
            if now < route.times.valid_until {
                if route.paths().len() > 1 {
                    route.remove_paths(|path| path.until <= now);
                }
                return;
            }
            if route.is_valid() {
                route.invalidate(State::Expired);
                route.precursors = Precursors::None;
            } else {
                route.invalidate(State::Broken);
                failed = true;
            }
        });
        failed
    }

    /// Our own valid route as an advert. From here on a neighbour may depend on it.
    pub fn advertise(&mut self, key: RouteKey) -> Option<Advert> {
        let route = self.table.get_mut(key)?;
        route.times.remembered_until = route.times.remembered_until.max(self.now + self.dialect.memory);
        route.advertise(key.prefix)
    }

    /// What to relay of an advert that we have judged, if we have a route that makes it true.
    pub fn pass_on(&mut self, realm: Realm, advert: Advert) -> Option<Advert> {
        let own = self.advertise(RouteKey { realm, prefix: advert.prefix })?;
        // An older number promises less than ours, so it is safe at any metric.
        (!advert.seq.is_newer_than(own.seq)).then_some(Advert { seq: advert.seq, ..own })
    }
}

fn first_path(route: &Route) -> Option<(Hop, Metric)> {
    route.paths().first().map(|path| (path.hop, path.metric))
}
