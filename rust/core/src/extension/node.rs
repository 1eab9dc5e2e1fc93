//! What an extension may see and do.

use super::Tags;
use crate::address::is_unicast;
use crate::dialect::Attempt;
use crate::engine::requests::RequestKey;
use crate::engine::timers::Timer;
use crate::engine::{Audience, Engine, Outgoing};
use crate::message::{Advert, Body, Message, Note, Reply, Request, Tag};
use crate::wire::{self, Envelope};
use crate::{
    Address, Event, Hop, Interface, InterfaceId, Link, Load, Metric, NodeState, Position, Realm, Route,
    RouteKey, Time,
};
use rand::RngExt;
use std::time::Duration;

/// What a router keeps for one extension.
#[derive(Clone, Debug)]
pub(crate) struct Standing {
    pub index: u8,
    pub tags: Tags,
    pub statistics: &'static [&'static str],
    pub next_own_offer: Time,
}

impl Standing {
    /// `view` with this extension's notes in `message`.
    #[inline]
    pub fn with_notes<'m>(&self, view: super::Message<'m>, message: &'m Message) -> super::Message<'m> {
        let note = |tag: Option<Tag>| message.note(tag?);
        super::Message { note: note(self.tags.end_to_end), hop_note: note(self.hop_tag(message)), ..view }
    }

    fn hop_tag(&self, message: &Message) -> Option<Tag> {
        self.tags.in_hello.filter(|_| matches!(message.body, Body::Hello(_))).or(self.tags.one_hop)
    }
}

/// What a hook is about, beyond what it is shown.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Subject<'a> {
    Nothing,
    /// It has come in on this interface, or is about to leave there.
    Message(InterfaceId, &'a Message),
    /// An overheard frame, with a control packet's bytes.
    Frame {
        payload: &'a [u8],
        is_costly: bool,
    },
}

/// What a hook has ordered for its message or packet. The router carries that out when the hook has returned.
#[derive(Debug, Default)]
pub(crate) struct Orders {
    notes: Vec<Note>,
    destination_only: bool,
    label: bool,
    forget_path: bool,
    pub astray: Option<Hop>,
    pub shed: bool,
    pub other_radio: Option<(Hop, Hop)>,
}

impl Orders {
    pub fn apply_to(self, message: &mut Message, engine: &Engine) {
        self.notes.into_iter().for_each(|note| message.set_note(note.tag, note.value));
        if let Body::Request(request) = &mut message.body {
            request.destination_only |= self.destination_only;
            if self.label {
                request.label = engine.address();
            }
            if self.forget_path {
                request.path.clear();
            }
        }
    }
}

/// An extension's view of its router, for the length of one hook. The loader answers an outside extension's requests
/// from it.
#[derive(Debug)]
pub struct Node<'a> {
    pub(super) engine: &'a mut Engine,
    pub(super) standing: &'a mut Standing,
    subject: Subject<'a>,
    pub(crate) orders: Option<Orders>,
}

impl<'a> Node<'a> {
    #[inline]
    pub(crate) fn new(engine: &'a mut Engine, standing: &'a mut Standing, subject: Subject<'a>) -> Self {
        Self { engine, standing, subject, orders: None }
    }

    // ---- The node ----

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

    /// Whether more than one of its interfaces is up.
    pub fn has_several_radios(&self) -> bool {
        self.engine.interfaces.len() > 1
    }

    /// The realm of the interface with this id, while it is up.
    pub fn realm(&self, id: InterfaceId) -> Option<Realm> {
        self.engine.interface(id).map(|own| own.realm)
    }

    /// What the host has said of the node, as far as an extension needs it.
    pub fn state(&self) -> &NodeState {
        &self.engine.state
    }

    /// Where the host says that the target of one of our discoveries is.
    pub fn position_of(&self, target: Address) -> Option<Position> {
        self.engine.located.get(&target).copied()
    }

    /// The load of one of its radios.
    pub fn load(&self, interface: InterfaceId) -> Load {
        self.engine.radios.get(&interface).map(|radio| radio.load).unwrap_or_default()
    }

    /// How busy an interface's channel is, from 0 to 1, for the rules that give way to load. It is 0 without `calm`.
    pub(crate) fn contention(&self, interface: InterfaceId) -> f64 {
        self.engine.contention(interface)
    }

    /// The load of each radio that is up.
    pub fn loads(&self) -> impl Iterator<Item = Load> {
        self.engine.interfaces.iter().map(|own| self.load(own.interface.id))
    }

    // ---- Neighbours and routes ----

    /// The power of a neighbour's latest frame, in dBm.
    pub fn signal(&self, hop: Hop) -> Option<f64> {
        self.engine.neighbours.get(hop)?.quality.latest_dbm()
    }

    /// Whether a neighbour is heard, and its link has not failed since.
    pub fn is_neighbour(&self, hop: Hop) -> bool {
        let engine = &*self.engine;
        engine.interface(hop.interface).is_some()
            && engine.neighbours.get(hop).is_some_and(|neighbour| {
                engine.now >= neighbour.blacklisted_until
                    && neighbour
                        .sign_of_life()
                        .is_some_and(|latest| engine.now < latest + engine.dialect.active_time)
            })
    }

    /// What is known of the link to a neighbour, while its interface is up.
    pub fn link(&self, hop: Hop) -> Option<Link> {
        self.engine.link(hop)
    }

    /// What the link to a neighbour cost when its latest message came. It is 1 for a link without fault.
    pub fn neighbour_cost(&self, hop: Hop) -> Metric {
        Metric::HOP + self.engine.surcharge(hop)
    }

    /// Raises that cost until the neighbour's next message.
    pub(crate) fn raise_neighbour_cost(&mut self, hop: Hop, cost: Metric) {
        let surcharge = &mut self.engine.neighbours.entry(hop).surcharge;
        *surcharge = cost.0.saturating_sub(1).max(*surcharge);
    }

    /// The neighbours that have been heard lately, and whose links have not failed since.
    pub fn neighbours(&self) -> Vec<Hop> {
        self.engine.neighbours.iter().map(|(hop, _)| hop).filter(|&hop| self.is_neighbour(hop)).collect()
    }

    /// The valid route that data arriving on `interface` would take.
    pub fn route(&self, interface: InterfaceId, destination: Address) -> Option<&Route> {
        self.engine.table.find_valid(self.realm(interface)?, destination).map(|(_, route)| route)
    }

    /// The cheapest valid route to `destination` in any realm.
    pub fn best_route(&self, destination: Address) -> Option<(RouteKey, &Route)> {
        let routes =
            self.engine.realms().filter_map(|realm| self.engine.table.find_valid(realm, destination));
        routes.min_by_key(|(_, route)| route.metric())
    }

    /// The routes through `hop` that have carried data within the last second.
    pub fn routes_in_use(&self, hop: Hop) -> Vec<RouteKey> {
        let lately = self.engine.now + self.engine.dialect.active_time.saturating_sub(Duration::from_secs(1));
        self.engine.table.keys_where(|route| route.leads_through(hop) && route.times.carrying_until > lately)
    }

    /// Looks for a new route. A valid one is used until a reply comes, and only one request is sent for it.
    pub fn rediscover(&mut self, destination: Address) {
        let Some((key, route)) = self.best_route(destination) else {
            let is_other = is_unicast(destination) && !self.engine.speaks_for(&destination);
            return self.engine.sought.extend(is_other.then_some(destination));
        };
        let (route, engine) = (route.clone(), &mut *self.engine);
        if engine.request_limit.take(engine.now).is_err() {
            return self.warn(
                "`rediscover` has sent no request, as the node had used up its `rreqRatelimit`".into(),
            );
        }
        let hop_limit = route.metric().hops().saturating_add(2).min(engine.dialect.max_hops);
        let target_seq = Some(engine.dialect.seq_to_renew(route.seq()));
        if let Some(origin) = engine.address()
            && let Some(request) = engine.new_request(origin, destination, hop_limit)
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

    /// Treats the link to a neighbour as broken, once the present step is over, if any route uses it.
    pub fn break_link(&mut self, hop: Hop) {
        self.engine.links_to_break.push(hop);
    }

    // ---- The hook's message or frame ----

    /// The whole message that the hook is about, with the interface that it comes or goes on.
    pub fn message(&self) -> Option<(InterfaceId, &'a Message)> {
        if let Subject::Message(interface, message) = self.subject {
            Some((interface, message))
        } else {
            None
        }
    }

    fn request(&self) -> Option<(InterfaceId, &'a Request)> {
        let (interface, message) = self.message()?;
        if let Body::Request(request) = &message.body { Some((interface, request)) } else { None }
    }

    /// The hop count of the first copy of this RREQ, if one has been handled.
    pub fn first_hop_count(&self) -> Option<u8> {
        let (interface, request) = self.request()?;
        self.engine.requests.first_hop_count(RequestKey::new(self.realm(interface)?, request))
    }

    /// In `overheard`: the messages in a control frame.
    pub fn overheard_messages(&self) -> Vec<Message> {
        let Subject::Frame { payload, .. } = self.subject else { return Vec::new() };
        let envelope = Envelope { ipv6: self.is_ipv6(), ttl: 255 };
        wire::decode(self.engine.dialect.protocol, envelope, payload).unwrap_or_default()
    }

    /// In `overheard`: whether a data frame has come over a link that costs more than one hop.
    pub fn is_overheard_afar(&self) -> bool {
        matches!(self.subject, Subject::Frame { is_costly: true, .. })
    }

    fn orders(&mut self) -> &mut Orders {
        self.orders.get_or_insert_default()
    }

    /// In `sending`: gives the message a note that travels with it from end to end.
    pub fn set_note(&mut self, value: Vec<u8>) {
        let tag = self.standing.tags.end_to_end;
        self.orders().notes.extend(tag.map(|tag| Note { tag, value }));
    }

    /// In `sending`: gives the message a note that goes one hop.
    pub fn set_hop_note(&mut self, value: Vec<u8>) {
        let tag = self.message().and_then(|(_, message)| self.standing.hop_tag(message));
        self.orders().notes.extend(tag.map(|tag| Note { tag, value }));
    }

    /// In `sending` or `received`: only its target may answer this RREQ.
    pub fn ask_only_the_target(&mut self) {
        self.orders().destination_only = true;
    }

    /// In `received`: this copy of a RREQ is named after this node, and its reply comes back the same way.
    pub fn label_request(&mut self) {
        self.orders().label = true;
    }

    /// In `admit`: nothing is learnt of the relays that this RREQ lists, and they are not passed on.
    pub fn forget_path(&mut self) {
        self.orders().forget_path = true;
    }

    /// In `forward`: the packet is dropped, as too many wait.
    pub(crate) fn shed(&mut self) {
        self.orders().shed = true;
    }

    /// In `forward`: if the packet's next hop is `hop`, it goes to `twin`, which must be another radio of that node.
    pub(crate) fn change_radio(&mut self, hop: Hop, twin: Hop) {
        self.orders().other_radio = Some((hop, twin));
    }

    // ---- The extension's own doings ----

    /// Has the hook `timeout` called with `token` after `delay`.
    pub fn set_timer(&mut self, delay: Duration, token: u64) {
        self.engine
            .timers
            .set(self.engine.now + delay, Timer::Extension { index: self.standing.index, token });
    }

    pub(super) fn send_notice(&mut self, to: Audience, tag: Option<Tag>, value: Vec<u8>) {
        self.engine.send(
            to,
            Message { body: Body::Notice, notes: Vec::from_iter(tag.map(|tag| Note { tag, value })) },
        );
    }

    /// Sends bytes to the hook `told` of one neighbour.
    pub fn tell(&mut self, to: Hop, bytes: Vec<u8>) {
        self.send_notice(Audience::Neighbour(to), self.standing.tags.one_hop, bytes);
    }

    /// Broadcasts bytes to the hook `told` of every neighbour in one realm, or else in each.
    pub fn announce(&mut self, only: Option<Realm>, bytes: &[u8]) {
        for realm in
            Vec::from_iter(self.engine.realms().filter(|&realm| only.is_none_or(|only| only == realm)))
        {
            self.send_notice(Audience::Realm(realm), self.standing.tags.one_hop, bytes.into());
        }
    }

    /// Adds a value to one of [`Router::statistics`](crate::Router::statistics).
    pub fn record(&mut self, name: &'static str, value: f64) {
        let (sum, count) = self.engine.statistics.entry(name).or_default();
        (*sum, *count) = (*sum + value, *count + 1);
    }

    /// Whether the protocol's discoveries begin with small rings, as AODV's do.
    pub fn searches_in_rings(&self) -> bool {
        self.engine.dialect.searches_in_rings()
    }

    /// Has the host show the user a warning.
    pub fn warn(&mut self, text: String) {
        self.engine.report(Event::Warning(text));
    }

    // ---- Misbehaviour. Routes may loop once any node uses these. ----

    /// In `received`: answers a RREQ as if this node had a route of this cost. The route's sequence number is `lead`
    /// ahead of the one that was asked for, or of this node's own if none was.
    pub fn forge_reply(&mut self, to: Hop, lead: u16, metric: Metric) {
        let Some((_, request)) = self.request() else { return };
        let engine = &mut *self.engine;
        let seq = (0..lead).fold(request.target_seq.unwrap_or(engine.seq), |seq, _| seq.next());
        let reply = Reply {
            origin: request.origin.prefix.addr(),
            target: Advert { prefix: request.target.into(), seq, metric },
            lifetime: engine.dialect.reply_lifetime,
            hop_limit: engine.dialect.max_hops,
            ack_required: false,
            path: Vec::new(),
            label: None,
        };
        engine.send(Audience::Neighbour(to), Body::Reply(reply).into());
    }

    /// In `forward`: sends the packet to this neighbour, whatever the route says.
    pub fn send_astray(&mut self, to: Hop) {
        self.orders().astray = Some(to);
    }
}
