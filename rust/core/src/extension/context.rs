//! What an extension may see and do.

use super::Misbehaviour;
use crate::dialect::Attempt;
use crate::engine::requests::RequestKey;
use crate::engine::timers::Timer;
use crate::engine::{Advertisement, Audience, Engine, Outgoing};
use crate::message::{Advert, Body, Message, Note, Request};
use crate::wire::{self, Envelope, Reader, put_address};
use crate::{Address, Hop, Interface, InterfaceId, Judgement, Metric, Position, Prefix, Rank, Realm};
use crate::{Event, Link, Packet, Route, RouteKey, SeqNum, Time};
use rand::RngExt;
use std::time::Duration;

/// An advert with its exact rank, for a node that steps in between two others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Offer {
    /// The route that is offered.
    pub advert: Advert,
    /// The offering node's rank for that route.
    pub rank: Rank,
}

impl Offer {
    /// As part of a note. It is for DYMO, as the sequence number gets 16 bits.
    pub fn write(&self, out: &mut Vec<u8>) {
        let Advert { prefix, seq, metric } = self.advert;
        put_address(out, prefix.addr());
        out.push(prefix.prefix_len());
        out.extend(&seq.value().to_be_bytes()[2..]);
        out.extend(metric.0.to_be_bytes());
        out.extend(self.rank.0.to_be_bytes());
    }

    /// Reads what [`write`](Self::write) wrote. `None` if the bytes are cut short or wrong.
    pub fn read(reader: &mut Reader, ipv6: bool) -> Option<Self> {
        let prefix = Prefix::new(reader.address(ipv6).ok()?, reader.u8().ok()?).ok()?.trunc();
        let (seq, metric) = (SeqNum::Short(reader.u16().ok()?), Metric(reader.u16().ok()?));
        Some(Self { advert: Advert { prefix, seq, metric }, rank: Rank(reader.u32().ok()?) })
    }
}

/// An extension's view of its router, for the length of one hook.
#[derive(Debug)]
pub struct Context<'a> {
    engine: &'a mut Engine,
    extension: u8,
}

impl<'a> Context<'a> {
    pub(crate) fn new(engine: &'a mut Engine, extension: u8) -> Self {
        Self { engine, extension }
    }

    /// The simulation's time.
    pub fn now(&self) -> Time {
        self.engine.now
    }

    /// A number from 0 up to 1, from the node's seeded generator.
    pub fn random(&mut self) -> f64 {
        self.engine.rng.random()
    }

    /// The address that stands for this node, while it has an interface.
    pub fn address(&self) -> Option<Address> {
        self.engine.address()
    }

    /// Whether this router serves IPv6, and not IPv4.
    pub fn is_ipv6(&self) -> bool {
        self.engine.is_ipv6()
    }

    /// Whether `address` is one of this node's.
    pub fn is_own(&self, address: Address) -> bool {
        self.engine.is_own(address)
    }

    /// False on a node that declines to relay or is low on energy.
    pub fn is_willing_to_relay(&self) -> bool {
        self.engine.is_willing_to_relay()
    }

    /// The interface with this id, while it is up.
    pub fn interface(&self, id: InterfaceId) -> Option<&Interface> {
        self.engine.interface(id).map(|own| &own.interface)
    }

    /// The realm of the interface with this id, while it is up.
    pub fn realm(&self, id: InterfaceId) -> Option<Realm> {
        self.engine.interface(id).map(|own| own.realm)
    }

    /// Where this node is. Only with [`Wants::position`](super::Wants::position).
    pub fn position(&self) -> Option<Position> {
        self.engine.position
    }

    /// Where the host says that the target of one of our discoveries is.
    pub fn position_of(&self, target: Address) -> Option<Position> {
        self.engine.located.get(&target).copied()
    }

    /// The valid route that data arriving on `interface` would take.
    pub fn route(&self, interface: InterfaceId, destination: Address) -> Option<&Route> {
        self.engine.table.find_valid(self.realm(interface)?, destination).map(|(_, route)| route)
    }

    /// How fast this node moves along x, y and z, in metres a second. Only with
    /// [`Asks::velocity`](super::Asks::velocity).
    pub fn velocity(&self) -> Option<[f64; 3]> {
        self.engine.velocity
    }

    /// What is known of the link to a neighbour, while its interface is up. Only with
    /// [`Asks::link_quality`](super::Asks::link_quality).
    pub fn link(&self, hop: Hop) -> Option<Link> {
        self.engine.link(hop)
    }

    /// What the link to a neighbour cost when its latest message came. It is 1 for a link without fault.
    pub fn neighbour_cost(&self, hop: Hop) -> Metric {
        Metric::HOP + self.engine.quality.surcharge(hop)
    }

    /// Raises what the link to a neighbour costs until its next message comes, the present one included. Only with
    /// [`Asks::neighbour_costs`](super::Asks::neighbour_costs).
    pub fn raise_neighbour_cost(&mut self, hop: Hop, cost: Metric) {
        self.engine.quality.set_cost(hop, cost.max(self.neighbour_cost(hop)));
    }

    /// The neighbours that have been heard lately, and whose links have not failed since.
    pub fn neighbours(&self) -> Vec<Hop> {
        let engine = &*self.engine;
        let is_there = |hop: &Hop| {
            let heard = engine.neighbours.get(*hop).and_then(|neighbour| neighbour.heard);
            let latest = heard.map(|heard| heard.max(engine.quality.last_heard(*hop).unwrap_or(heard)));
            engine.interface(hop.interface).is_some()
                && !engine.neighbours.is_blacklisted(*hop, engine.now)
                && latest.is_some_and(|latest| engine.now < latest + engine.dialect.active_time)
        };
        engine.neighbours.hops().filter(is_there).collect()
    }

    /// The share of the node's battery that is left, from 0 to 1. Only with [`Asks::energy`](super::Asks::energy).
    pub fn energy(&self) -> f64 {
        self.engine.energy
    }

    /// Whether a data packet is another node's.
    pub fn is_relayed(&self, packet: &Packet) -> bool {
        packet.arrived_on.is_some_and(|id| self.interface(id).is_some())
            && !packet.source.is_some_and(|source| self.engine.speaks_for(&source))
    }

    /// The node's realms. There are several if it has several radio technologies that no extension joins.
    pub fn realms(&self) -> Vec<Realm> {
        self.engine.realms().collect()
    }

    /// The cheapest valid route to `destination` in any realm.
    pub fn best_route(&self, destination: Address) -> Option<(RouteKey, &Route)> {
        let routes =
            self.engine.realms().filter_map(|realm| self.engine.table.find_valid(realm, destination));
        routes.min_by_key(|(_, route)| route.metric())
    }

    /// Treats the link to a neighbour as broken, once the present step is over, if any route uses it.
    pub fn break_link(&mut self, hop: Hop) {
        self.engine.steering().links_to_break.push(hop);
    }

    /// Adds a statistic to [`Router::statistics`](crate::Router::statistics), and a value to that if there is one.
    pub fn record(&mut self, name: &'static str, value: Option<f64>) {
        let (sum, count) = self.engine.steering().statistics.entry(name).or_default();
        *sum += value.unwrap_or(0.0);
        *count += u64::from(value.is_some());
    }

    /// Has the host show the user a warning.
    pub fn warn(&mut self, text: String) {
        self.engine.report(Event::Warning(text));
    }

    /// What only a misbehaving node does.
    pub fn misbehave(&mut self) -> Misbehaviour<'_> {
        Misbehaviour(self.engine)
    }

    /// Whether a copy of this request has been handled already.
    pub fn has_seen(&self, interface: InterfaceId, request: &Request) -> bool {
        self.realm(interface)
            .is_some_and(|realm| self.engine.requests.contains(RequestKey::new(realm, request)))
    }

    /// In [`Extension::overheard`](super::Extension::overheard): the data packet's source, if the host has told it.
    pub fn overheard_source(&self) -> Option<Address> {
        self.engine.overheard_source
    }

    /// The routes through `hop` that have carried data within the last second.
    pub fn routes_in_use(&self, hop: Hop) -> Vec<RouteKey> {
        let lately = self.engine.now + self.engine.dialect.active_time.saturating_sub(Duration::from_secs(1));
        self.engine.table.keys_where(|route| route.leads_through(hop) && route.times.carrying_until > lately)
    }

    /// Asks the destination of a valid route for a new one, with a single request. The old route is used until
    /// a reply comes. Nothing is sent beyond `rreqRatelimit`.
    pub fn rediscover(&mut self, key: RouteKey) {
        let engine = &mut *self.engine;
        let Some(route) = engine.table.get(key).filter(|route| route.is_valid()) else { return };
        let hop_limit = route.metric().hops().saturating_add(2).min(engine.dialect.max_hops);
        let target_seq = Some(engine.dialect.seq_to_renew(route.seq()));
        if let Some(origin) = engine.address()
            && engine.request_limit.take(engine.now).is_ok()
            && let Some(request) = engine.new_request(origin, key.prefix.addr(), hop_limit)
        {
            let message = Body::Request(Request { target_seq, destination_only: true, ..request }).into();
            let attempt = Some(Attempt { hop_limit, wait: Duration::ZERO, after_failure: false, last: true });
            engine.outbox.push_back(Outgoing {
                to: Audience::Realm(key.realm),
                message,
                attempt,
                counts_as: None,
            });
        }
    }

    /// The messages in an overheard control packet; none if it is malformed.
    pub fn decode(&self, bytes: &[u8]) -> Vec<Message> {
        wire::decode(self.engine.dialect.protocol, Envelope { ipv6: self.is_ipv6(), ttl: 255 }, bytes)
            .unwrap_or_default()
    }

    /// Calls [`Extension::timeout`](super::Extension::timeout) with `token` after `delay`.
    pub fn set_timer(&mut self, delay: Duration, token: u64) {
        self.engine.timers.set(self.engine.now + delay, Timer::Extension { index: self.extension, token });
    }

    /// Unicasts a notice to one neighbour.
    pub fn tell(&mut self, to: Hop, note: Note) {
        self.engine.send(Audience::Neighbour(to), Message { body: Body::Notice, notes: vec![note] });
    }

    /// Broadcasts a notice to all neighbours in a realm.
    pub fn announce(&mut self, realm: Realm, note: Note) {
        self.engine.send(Audience::Realm(realm), Message { body: Body::Notice, notes: vec![note] });
    }

    /// Our route to `destination`, ranked so that `to` can use it however it ranked us before.
    /// `None` if there is none, or it leads through `to`.
    pub fn offer(&mut self, to: Hop, destination: Address) -> Option<Offer> {
        let engine = &mut *self.engine;
        if engine.serves(destination).is_some() {
            // Nothing ranks below a destination, so it makes room with a new number.
            engine.seq = engine.seq.next();
            return engine.advertise_own(destination).map(|advert| Offer { advert, rank: Rank(0) });
        }
        let realm = engine.interface(to.interface)?.realm;
        let (key, _) =
            engine.table.find_valid(realm, destination).filter(|(_, route)| !route.leads_through(to))?;
        let advert = engine.advertise(key)?;
        Some(Offer { advert, rank: engine.table.get_mut(key)?.make_room()? })
    }

    /// Takes a neighbour's offer if it improves on our route, or safely repairs it at any length.
    pub fn accept(&mut self, from: Hop, offer: Offer) -> bool {
        self.learn(from, offer, false).is_taken()
    }

    /// Takes a neighbour's offer if it is safe, whatever its cost. Says whether the route now leads that way.
    pub fn switch_to(&mut self, from: Hop, offer: Offer) -> bool {
        let judgement = self.learn(from, offer, true);
        judgement.is_taken() || judgement == Judgement::Confirms
    }

    fn learn(&mut self, from: Hop, offer: Offer, shorter: bool) -> Judgement {
        let heard = Advertisement::new(from, offer.advert, self.engine.dialect.valid_time);
        self.engine.learn(Advertisement { repair_rank: Some(offer.rank), shorter, ..heard }, |_, _| false)
    }
}
