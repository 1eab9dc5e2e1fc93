//! A router's state, and the steps on it that involve no extension.

pub mod buffer;
mod identity;
mod learning;
pub mod load;
pub mod neighbours;
pub mod overheard;
pub mod quality;
pub mod radio;
mod rate_limit;
pub mod recent;
pub mod requests;
pub mod table;
pub mod timers;

pub use learning::Advertisement;

use crate::dialect::{Attempt, Dialect};
use crate::message::{Kind, Message, Request};
use crate::route::Precursors;
use crate::settings::Settings;
use crate::{Action, Address, Event, Hop, Interface, InterfaceId, Metric, Position, Realm, Recipient};
use crate::{Link, Needs, NodeState, Packet, Route, RouteKey, SeqNum, Time};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;
use std::collections::{BTreeMap, VecDeque};
use std::fmt;
use std::sync::Arc;
use std::time::Duration;
use timers::Timer;

/// However costly a route is, its metric leaves room for this many more hops.
const PLAIN_HOPS: u16 = 64;

/// An interface that is up.
#[derive(Clone, Debug)]
pub struct OwnInterface {
    pub interface: Interface,
    pub realm: Realm,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Audience {
    Neighbour(Hop),
    Interface(InterfaceId),
    Realm(Realm),
    Everyone,
}

impl Audience {
    /// Whom to address on `own`, if anyone.
    pub fn on(self, own: &OwnInterface) -> Option<Recipient> {
        match self {
            Self::Neighbour(hop) => {
                (hop.interface == own.interface.id).then_some(Recipient::Neighbour(hop.neighbour))
            }
            Self::Interface(id) => (id == own.interface.id).then_some(Recipient::All),
            Self::Realm(realm) => (realm == own.realm).then_some(Recipient::All),
            Self::Everyone => Some(Recipient::All),
        }
    }
}

/// A message that the extensions have yet to see, and the wire to encode.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outgoing {
    pub to: Audience,
    pub message: Message,
    /// For a request of our own.
    pub attempt: Option<Attempt>,
    /// For the host's statistics, in place of the message's own kind.
    pub counts_as: Option<Kind>,
}

#[derive(Clone, Debug)]
pub struct Discovery {
    /// The address that replies must reach: ours, or a client's.
    pub origin: Address,
    pub started: Time,
    /// The route under local repair, if that is what this is.
    pub repairs: Option<RouteKey>,
    pub known: Option<Metric>,
    pub attempts_made: u8,
    pub phase: Phase,
    pub due: Time,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    /// The next request waits for its jitter or the rate limit.
    Preparing,
    AwaitingReply,
    HeldDown,
}

/// A function that an extension has given the engine, and that depends only on its arguments.
pub struct Rule<F: ?Sized>(pub Arc<F>);

impl<F: ?Sized> Clone for Rule<F> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<F: ?Sized> fmt::Debug for Rule<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a rule")
    }
}

type ChoosePath = dyn Fn(&[crate::Path], &Packet) -> Option<usize> + Send + Sync;
type LinkPrice = dyn Fn(&Link) -> Metric + Send + Sync;
type InterfacePrice = dyn Fn(&Interface, &load::Load) -> Metric + Send + Sync;

/// What the extensions have asked for and laid down, all together.
#[derive(Clone, Debug, Default)]
pub struct Rules {
    pub needs: Needs,
    /// How long the data of a broken link waits for an offer.
    pub hold: Option<Duration>,
    pub link_price: Option<Rule<LinkPrice>>,
    pub interface_price: Option<Rule<InterfacePrice>>,
    pub heeds_load: bool,
    /// As with [`Needs::FORWARDING`], but the hook may be shown a packet twice.
    pub steers: bool,
    pub choose_path: Option<Rule<ChoosePath>>,
}

#[derive(Clone, Debug)]
pub struct Engine {
    pub dialect: Dialect,
    pub settings: Settings,
    pub rules: Rules,
    pub now: Time,
    pub running: bool,
    /// After a restart that lost the sequence number (draft 24, section 5.5).
    pub silent_until: Time,
    pub state: NodeState,
    pub rng: Pcg32,

    pub interfaces: Vec<OwnInterface>,
    /// The interfaces whose MAC reports no breaks, each with the time between probes.
    pub probed: BTreeMap<InterfaceId, Duration>,
    /// The node's addresses on interfaces that the protocol does not run on.
    pub other_addresses: Vec<Address>,
    /// The host's answers to [`Action::Locate`], for discoveries under way.
    pub located: BTreeMap<Address, Position>,
    pub seq: SeqNum,
    pub request_id: u32,

    pub table: table::Table,
    pub discoveries: BTreeMap<Address, Discovery>,
    pub requests: requests::Requests,
    pub buffer: buffer::Buffer,
    pub neighbours: neighbours::Neighbours,
    /// Of each interface that has ever been up.
    pub radios: BTreeMap<InterfaceId, Box<radio::Radio>>,
    pub recent: recent::Recent,
    pub timers: timers::Timers,
    pub request_limit: rate_limit::RateLimit,
    pub error_limit: rate_limit::RateLimit,

    /// Routes that became valid in this step: packets and discoveries may be waiting for them.
    pub gained: Vec<RouteKey>,
    /// Routes lost in this step that others depend on.
    pub lost: Vec<(RouteKey, Precursors)>,
    /// The links that an extension has given up in this step.
    pub links_to_break: Vec<Hop>,
    /// The destinations without a route that an extension has asked for in this step.
    pub sought: Vec<Address>,
    /// The sum and the count of each of the extensions' statistics.
    pub statistics: BTreeMap<&'static str, (f64, u64)>,
    pub outbox: VecDeque<Outgoing>,
    pub actions: VecDeque<Action>,
}

impl Engine {
    pub fn new(dialect: Dialect, settings: Settings, rules: Rules, seed: u64) -> Self {
        Self {
            now: Time::ZERO,
            running: false,
            silent_until: Time::ZERO,
            state: NodeState::default(),
            rng: Pcg32::seed_from_u64(seed),
            interfaces: Vec::new(),
            probed: BTreeMap::new(),
            other_addresses: Vec::new(),
            located: BTreeMap::new(),
            seq: dialect.first_seq,
            request_id: 0,
            table: table::Table::default(),
            discoveries: BTreeMap::new(),
            requests: requests::Requests::default(),
            buffer: buffer::Buffer::new(settings.buffer_packets, settings.buffer_bytes),
            neighbours: neighbours::Neighbours::default(),
            radios: BTreeMap::new(),
            recent: recent::Recent::default(),
            timers: timers::Timers::default(),
            request_limit: rate_limit::RateLimit::per_second(settings.request_rate),
            error_limit: rate_limit::RateLimit::per_second(settings.error_rate),
            gained: Vec::new(),
            lost: Vec::new(),
            links_to_break: Vec::new(),
            sought: Vec::new(),
            statistics: BTreeMap::new(),
            outbox: VecDeque::new(),
            actions: VecDeque::new(),
            dialect,
            settings,
            rules,
        }
    }

    #[inline]
    pub fn interface(&self, id: InterfaceId) -> Option<&OwnInterface> {
        self.interfaces.iter().find(|own| own.interface.id == id)
    }

    /// Each realm once, in the order of the interfaces.
    pub fn realms(&self) -> impl Iterator<Item = Realm> {
        let first = |&(index, own): &(usize, &OwnInterface)| {
            self.interfaces[..index].iter().all(|p| p.realm != own.realm)
        };
        self.interfaces.iter().enumerate().filter(first).map(|(_, own)| own.realm)
    }

    #[inline]
    pub fn needs(&self, any: Needs) -> bool {
        self.rules.needs.has(any)
    }

    /// How busy an interface's channel is, from 0 to 1, for the rules that give way to load. It is 0 without `calm`.
    pub fn contention(&self, interface: InterfaceId) -> f64 {
        self.radios.get(&interface).filter(|_| self.rules.heeds_load).map_or(0.0, |radio| radio.load.busy)
    }

    /// Whether extensions have a say in what becomes of each data packet.
    #[inline]
    pub fn is_steered(&self) -> bool {
        self.rules.steers || self.needs(Needs::FORWARDING)
    }

    /// What is known of the link to a neighbour, while its interface is up.
    pub fn link(&self, hop: Hop) -> Option<Link> {
        let quality = self.neighbours.get(hop).map(|neighbour| neighbour.quality).unwrap_or_default();
        Some(quality.link(
            self.now,
            &self.radios.get(&hop.interface)?.noise,
            self.contention(hop.interface),
            &self.interface(hop.interface)?.interface,
        ))
    }

    /// What the link to a neighbour costs now. It is 1 for a link without fault.
    pub fn link_cost(&self, hop: Hop) -> Metric {
        let price = self.rules.link_price.as_ref().and_then(|price| Some(price.0(&self.link(hop)?)));
        price.unwrap_or(Metric::HOP).max(Metric::HOP)
    }

    /// What the link cost beyond one hop, when the neighbour's latest message came.
    pub fn surcharge(&self, hop: Hop) -> Metric {
        let neighbour = self.needs(Needs::COSTS).then(|| self.neighbours.get(hop)).flatten();
        Metric(neighbour.map_or(0, |neighbour| neighbour.surcharge))
    }

    /// The best valid route for a data packet, in `realm` or else in any, with its index in the table.
    #[inline(always)]
    pub fn route_for(&self, packet: &Packet, realm: Option<Realm>) -> Option<(usize, &Route)> {
        let find = |realm| self.table.look_up(realm, &packet.destination);
        let (index, length, route) = match (realm, &self.interfaces[..]) {
            (Some(realm), _) | (None, &[OwnInterface { realm, .. }]) => find(realm),
            _ => self.realms().filter_map(find).min_by_key(|(_, _, route)| route.metric()),
        }?;
        let network = length < if packet.destination.is_ipv4() { 32 } else { 128 };
        let is_beaten = packet.host_route.is_some_and(|host| host >= length)
            || (network && self.speaks_for(&packet.destination));
        (!is_beaten).then_some((index, route))
    }

    /// The cost of a route that `hop` has advertised at the cost `advertised`. A link takes at most half of the room
    /// that is left in the metric's field, so that no costs can fill it.
    pub fn cost_through(&self, hop: Hop, advertised: Metric) -> Metric {
        let price = self.rules.interface_price.as_ref().and_then(|price| {
            Some(price.0(&self.interface(hop.interface)?.interface, &self.radios.get(&hop.interface)?.load))
        });
        let cost =
            price.map_or(1, |price| price.0.max(1)).saturating_mul((Metric::HOP + self.surcharge(hop)).0);
        let room = (self.dialect.highest_metric().0 - PLAIN_HOPS).saturating_sub(advertised.0);
        advertised + Metric::HOP + Metric((cost - 1).min(room / 2))
    }

    pub fn is_silent(&self) -> bool {
        self.now < self.silent_until
    }

    pub fn is_willing_to_relay(&self) -> bool {
        let has_energy = self.state.energy >= self.settings.min_relay_energy;
        self.settings.relay && self.state.forwarding && has_energy && !self.is_silent()
    }

    pub fn random_up_to(&mut self, most: Duration) -> Duration {
        most.mul_f64(self.rng.random())
    }

    pub fn jitter(&mut self) -> Duration {
        self.random_up_to(self.settings.max_jitter)
    }

    pub fn send(&mut self, to: Audience, message: Message) {
        self.outbox.push_back(Outgoing { to, message, attempt: None, counts_as: None });
    }

    /// Broadcasts after jitter, as neighbours that react to the same thing would collide.
    pub fn flood(&mut self, realm: Realm, message: Message) {
        self.send_after_jitter(Outgoing {
            to: Audience::Realm(realm),
            message,
            attempt: None,
            counts_as: None,
        });
    }

    pub fn send_after_jitter(&mut self, outgoing: Outgoing) {
        let due = self.now + self.jitter();
        self.timers.set(due, Timer::Send(Box::new(outgoing)));
    }

    /// A request of ours for `target`, under a new number. `None` while the node has no address.
    pub fn new_request(&mut self, origin: Address, target: Address, hop_limit: u8) -> Option<Request> {
        self.seq = self.seq.next();
        self.request_id = self.dialect.next_request_id(self.request_id, self.seq);
        Some(Request {
            id: self.request_id,
            // The origin's own interface may have gone down since.
            origin: self.advertise_own(origin).or_else(|| self.advertise_own(self.address()?))?,
            target,
            target_seq: None,
            hop_limit,
            hop_count: 0,
            destination_only: self.settings.destination_only,
            gratuitous: self.dialect.gratuitous_replies,
            path: Vec::new(),
            label: None,
        })
    }

    pub fn report(&mut self, event: Event) {
        self.actions.push_back(Action::Event(event));
    }
}
