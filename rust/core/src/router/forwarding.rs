//! Data packets: forwarded, held, released or dropped.

use super::Router;
use super::hooks::Steering;
use crate::address::is_unicast;
use crate::engine::buffer::Held;
use crate::engine::table::is_forgotten;
use crate::extension::{self, Subject, views};
use crate::{
    Action, Address, DropReason, Hop, LinkAddress, Metric, Needs, Packet, Realm, Route, RouteKey, Time,
    Verdict,
};

impl Router {
    /// A data packet has come in from this MAC address, and has not yet been brought to [`route`](Self::route). Returns
    /// whether the host should discard it as a duplicate. Only needed with [`Needs::ARRIVALS`].
    ///
    /// All copies of the packet share its `identity`, and other recent packets between its two addresses do not have it.
    /// It is 0 if there is none, as on IPv6.
    pub fn arrived(&mut self, now: Time, packet: &Packet, from: LinkAddress, identity: u64) -> bool {
        self.timeout(now);
        let mut discard = false;
        if self.engine.running {
            let from = packet.arrived_on.and_then(|interface| self.engine.neighbours.find(interface, from));
            let view = extension::Packet { identity, ..views::packet(packet) };
            self.each_extension(Subject::Nothing, |hooks, node| discard |= hooks.arrived(node, from, &view));
            self.finish_step();
        }
        discard
    }

    /// Says what to do with a data packet. Ask for those addressed to this node too: under AODV they
    /// keep the route back alive.
    #[inline(always)]
    pub fn route(&mut self, now: Time, packet: &Packet) -> Verdict {
        self.timeout(now);
        let engine = &self.engine;
        // A packet from a radio stays in that radio's realm, unless it is ours come back from the MAC.
        let is_ours = || packet.source.as_ref().is_some_and(|source| engine.speaks_for(source));
        let realm = match packet.arrived_on.and_then(|id| engine.interface(id)) {
            Some(radio) if !is_ours() => Some(radio.realm),
            _ => None,
        };
        if engine.is_steered() && engine.running {
            return self.route_steered(packet, realm);
        }
        match self.forward(packet, realm, None) {
            Some(hop) => Verdict::Forward(*hop),
            None => self.unrouted(packet, realm),
        }
    }

    /// The same where an extension has a say.
    #[cold]
    fn route_steered(&mut self, packet: &Packet, realm: Option<Realm>) -> Verdict {
        if self.engine.route_for(packet, realm).is_none() && self.is_for_the_host(packet) {
            return self.unrouted(packet, realm);
        }
        // The host will ask again, and an extension must see each packet once.
        if packet.id.is_none() && self.engine.needs(Needs::FORWARDING) {
            return Verdict::Hold;
        }
        let ruling = self.steer(packet, realm);
        self.finish_step();
        match ruling {
            Steering::Drop(_) if packet.id.is_none() => Verdict::Hold,
            Steering::Drop(reason) => Verdict::Drop(reason),
            _ => self
                .follow(ruling, packet, realm)
                .map_or_else(|| self.unrouted(packet, realm), Verdict::Forward),
        }
    }

    /// The next hop of a packet that is not discarded.
    fn follow(&mut self, ruling: Steering, packet: &Packet, realm: Option<Realm>) -> Option<Hop> {
        match ruling {
            Steering::Astray(hop) => Some(hop),
            Steering::OtherRadio(usual, twin) => {
                self.forward(packet, realm, None).map(|&hop| if hop == usual { twin } else { hop })
            }
            Steering::Via(hop) => self.forward(packet, realm, Some(hop)).copied(),
            _ => self.forward(packet, realm, None).copied(),
        }
    }

    /// Whether a packet that has no route of ours is left to the host.
    fn is_for_the_host(&self, packet: &Packet) -> bool {
        let (engine, destination) = (&self.engine, packet.destination);
        let ours = is_unicast(destination) && !engine.is_subnet_broadcast(destination);
        // The host's route wins, except that a default route does not cover the radios' own subnets.
        let hosts = packet.host_route.is_some_and(|length| length > 0 || !engine.is_on_link(destination));
        !ours || hosts || engine.serves(destination).is_some()
    }

    fn unrouted(&mut self, packet: &Packet, realm: Option<Realm>) -> Verdict {
        if self.is_for_the_host(packet) {
            self.refresh_reverse_route(packet, realm);
            return Verdict::Pass;
        }
        let engine = &self.engine;
        if !engine.running || engine.interfaces.is_empty() {
            return Verdict::Drop(DropReason::NodeDown);
        }
        let verdict = self.without_route(packet, realm);
        self.finish_step();
        verdict
    }

    /// Uses the best valid route, in `realm` or else in any, and its path through `via` if it has one.
    #[inline(always)]
    fn forward(&mut self, packet: &Packet, realm: Option<Realm>, via: Option<Hop>) -> Option<&Hop> {
        let engine = &mut self.engine;
        let (index, route) = engine.route_for(packet, realm)?;
        let choice = match route.paths() {
            [_] => None,
            paths => paths
                .iter()
                .position(|path| Some(path.hop) == via)
                .or_else(|| engine.rules.choose_path.as_ref()?.0(paths, packet)),
        };
        let (now, dialect) = (engine.now, &engine.dialect);
        let route = engine.table.at(index);
        let times = &mut route.times;
        times.carrying_until = now + dialect.active_time;
        times.active_until = times.active_until.max(times.carrying_until);
        times.valid_until = times.valid_until.max(now + dialect.valid_time).min(times.aged_out);
        times.remembered_until = times.remembered_until.max(now + dialect.memory);
        if realm.is_some() {
            times.relaying_until = times.carrying_until;
        }
        let choice = choice.filter(|&n| n < route.paths().len()).unwrap_or(0);
        if !engine.probed.is_empty() {
            let hop = route.paths()[choice].hop;
            engine.schedule_probe(hop);
        }
        self.refresh_reverse_route(packet, realm);
        Some(self.engine.table.at(index).use_path(choice))
    }

    #[inline]
    fn refresh_reverse_route(&mut self, packet: &Packet, realm: Option<Realm>) {
        let engine = &mut self.engine;
        if engine.dialect.data_refreshes_reverse_route()
            && let Some((realm, source)) = realm.zip(packet.source.as_ref())
            && let Some((index, ..)) = engine.table.look_up(realm, source)
        {
            let times = &mut engine.table.at(index).times;
            times.valid_until =
                times.valid_until.max(engine.now + engine.dialect.valid_time).min(times.aged_out);
            times.active_until = times.valid_until;
            times.remembered_until = times.remembered_until.max(engine.now + engine.dialect.memory);
        }
    }

    fn without_route(&mut self, packet: &Packet, realm: Option<Realm>) -> Verdict {
        let engine = &self.engine;
        let destination = packet.destination;
        let interfaces =
            || engine.interfaces.iter().filter(|own| realm.is_none_or(|realm| realm == own.realm));

        // A neighbour that was merely heard has no sequence number. So it stays out of the table, where it
        // would be advertised under an old one.
        let mut direct = interfaces().map(|own| Hop { interface: own.interface.id, neighbour: destination });
        let fresh = |&hop: &Hop| {
            engine.neighbours.is_fresh(hop, engine.now, engine.dialect.active_time)
                && engine.link_cost(hop) == Metric::HOP
        };
        if engine.dialect.routes_to_heard_neighbours()
            && let Some(hop) = direct.find(fresh)
        {
            self.engine.schedule_probe(hop);
            return Verdict::Forward(hop);
        }

        let repairing =
            interfaces().any(|own| engine.table.find(own.realm, destination, Route::is_repairing).is_some());
        let repairing = repairing || realm.is_some_and(|realm| self.repair_for_neighbour(realm, destination));
        if let Some(realm) = realm
            && !repairing
        {
            self.report_undeliverable(realm, destination);
            return Verdict::Drop(DropReason::NoRoute);
        }
        if packet.id.is_none() {
            return Verdict::Hold;
        }
        if !repairing {
            self.discover(packet);
        }
        if !self.engine.buffer.can_hold(packet) {
            return Verdict::Drop(DropReason::BufferFull);
        }
        self.engine.buffer.push(Held { packet: *packet, realm, since: self.engine.now });
        while let Some(oldest) = self.engine.buffer.pop_excess() {
            self.drop(oldest, DropReason::BufferFull);
        }
        Verdict::Hold
    }

    /// A neighbour has sent us data over a route that we have lost. Says whether its repair has begun.
    fn repair_for_neighbour(&mut self, realm: Realm, destination: Address) -> bool {
        let engine = &mut self.engine;
        let wanted = engine.needs(Needs::REPAIR) && engine.is_willing_to_relay();
        // Without the entry's sequence number, a reply could lead back through that neighbour.
        let known = engine.table.find(realm, destination, |route| wanted && !is_forgotten(route, engine.now));
        let Some((index, key, _)) = known else { return false };
        let times = &mut engine.table.at(index).times;
        times.relaying_until = engine.now + engine.dialect.active_time;
        self.repair(key)
    }

    /// Lets go the packets that waited for the route `key`.
    pub(super) fn release(&mut self, key: RouteKey) {
        if let (now, Some(longest)) = (self.engine.now, self.engine.settings.max_queue_time) {
            self.drop_held(DropReason::DiscoveryFailed, |held| now - held.since > longest);
        }
        for held in self.engine.buffer.take(|held| waits_for(held, key)) {
            let packet = Packet { host_route: None, ..held.packet };
            let ruling = self.steer(&packet, held.realm);
            if let Steering::Drop(reason) = ruling {
                self.drop(held, reason);
            } else if let Some(hop) = self.follow(ruling, &packet, held.realm) {
                self.engine.actions.extend(packet.id.map(|packet| Action::Release { packet, hop }));
            } else {
                self.drop(held, DropReason::NoRoute);
            }
        }
    }

    /// A repair has failed: others' packets are dropped, and ours start a discovery.
    pub(super) fn give_up_holding(&mut self, key: RouteKey) {
        for held in self.engine.buffer.take(|held| waits_for(held, key)) {
            if held.realm.is_some() {
                self.drop(held, DropReason::NoRoute);
            } else if let Some(&hop) = self.forward(&held.packet, None, None) {
                self.engine.actions.extend(held.packet.id.map(|packet| Action::Release { packet, hop }));
            } else {
                self.discover(&held.packet);
                self.engine.buffer.push(held);
            }
        }
    }

    pub(super) fn drop_held(&mut self, reason: DropReason, wanted: impl Fn(&Held) -> bool) {
        for held in self.engine.buffer.take(wanted) {
            self.drop(held, reason);
        }
    }

    fn drop(&mut self, held: Held, reason: DropReason) {
        self.engine.actions.extend(held.packet.id.map(|packet| Action::Drop { packet, reason }));
    }
}

pub(super) fn waits_for(held: &Held, key: RouteKey) -> bool {
    key.prefix.contains(&held.packet.destination) && held.realm.is_none_or(|realm| realm == key.realm)
}
