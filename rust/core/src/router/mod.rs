//! The router as its host sees it. The files beside this one hold what it does in each case.

mod discovery;
mod facts;
mod failures;
mod forwarding;
mod lifecycle;
mod links;
mod macs;
mod maintenance;
mod overhearing;
mod probing;
mod replies;
mod requests;
mod steering;

use crate::dialect::Dialect;
use crate::engine::timers::Timer;
use crate::engine::{Audience, Engine, Outgoing};
use crate::extension::{Admit, Asks, Context, Extension, Sending};
use crate::message::{Body, Kind, Message};
use crate::settings::Settings;
use crate::wire::{self, Envelope};
use crate::{Action, Address, Config, ConfigError, Event, Hop, Interface, InterfaceId, Position, Protocol};
use crate::{Route, RouteKey, Time};
use std::fmt;

/// What a router wants from its host beyond the basics. Each costs the host some work.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Needs {
    /// [`Router::set_position`] before each call to `receive` and `timeout`.
    pub position: bool,
    /// [`Router::set_energy`] before each call to `receive`.
    pub energy: bool,
    /// [`Router::overhear`] for each frame between other nodes.
    pub overhearing: bool,
    /// [`Router::frame_heard`] and [`Router::frame_acknowledged`] for each frame.
    pub link_quality: bool,
    /// [`Router::packet_arrived`] for each data packet from a neighbour.
    pub passages: bool,
    /// [`Router::set_velocity`] before each call to `receive` and `timeout`.
    pub velocity: bool,
    /// Frames for a neighbour go to the MAC address that its control packets came from, without ARP.
    pub known_addresses: bool,
    /// [`Action::Recall`] may come.
    pub recalls: bool,
    /// The position, velocity and energy that are needed are set before every call that takes the time.
    pub fresh_state: bool,
}

/// One node's routing protocol, for one address family.
///
/// The host adds the [interfaces](Self::interface_up) and calls [`start`](Self::start). Then it
/// reports what happens, with a time that never goes back. After every call it
/// [polls](Self::poll) until no action is left, and sets its one timer to the
/// [`deadline`](Self::deadline).
///
/// ```
/// use dymokit_core::*;
///
/// let mut router = Router::new(&"dymo".parse()?, 1)?;
/// let (address, rat) = ("10.0.0.1/24".parse()?, Rat("802.11g".into()));
/// router.interface_up(Time::ZERO, Interface { id: InterfaceId(1), address, rat, range: None });
/// router.start(Time::ZERO);
///
/// let packet = Packet::local(PacketId(1), "10.0.0.9".parse()?);
/// assert_eq!(router.route(Time::ZERO, &packet), Verdict::Hold);
/// router.timeout(router.deadline().unwrap());
/// let mut actions = std::iter::from_fn(|| router.poll());
/// assert!(actions.any(|action| matches!(action, Action::Send { to: Recipient::All, .. })));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Router {
    engine: Engine,
    extensions: Box<[Box<dyn Extension>]>,
    /// `None` for a part of a combination.
    extension_names: Box<[Option<&'static str>]>,
    /// The technologies seen so far. Unless an extension bridges them, the index is the realm.
    rats: Vec<crate::Rat>,
}

impl Router {
    /// All of the router's randomness comes from `seed`.
    pub fn new(config: &Config, seed: u64) -> Result<Self, ConfigError> {
        let (dialect, settings) = (Dialect::new(config)?, Settings::new(config)?);
        let (extensions, extension_names) = (config.build_extensions()?, config.chosen_names());
        let mut asks = Asks::default();
        extensions.iter().for_each(|extension| extension.asks(&mut asks));
        let engine = Engine::new(dialect, settings, asks, seed);
        Ok(Self {
            engine,
            extensions: extensions.into(),
            extension_names: extension_names.into(),
            rats: Vec::new(),
        })
    }

    /// DYMO or AODV.
    pub fn protocol(&self) -> Protocol {
        self.engine.dialect.protocol
    }

    /// What this router needs of its host. It does not change.
    pub fn needs(&self) -> Needs {
        Needs {
            position: self.extensions.iter().any(|extension| extension.wants().position),
            energy: self.engine.settings.min_relay_energy > 0.0 || self.engine.asks.energy,
            overhearing: self.extensions.iter().any(|extension| extension.wants().overhearing),
            // Under Hellos, any frame is a sign of life.
            link_quality: self.engine.asks.link_quality || self.engine.settings.hellos,
            passages: self.engine.asks.passages,
            velocity: self.engine.asks.velocity,
            known_addresses: self.engine.asks.known_addresses,
            recalls: self.engine.asks.repair,
            fresh_state: self.engine.asks.fresh_state,
        }
    }

    /// Whether to report [`Event::Judged`] for every advertised route.
    pub fn set_verbose(&mut self, verbose: bool) {
        self.engine.verbose = verbose;
    }

    /// Says where the node is. Only needed with [`Needs::position`].
    pub fn set_position(&mut self, position: Position) {
        self.engine.position = Some(position);
    }

    /// The share of the energy storage that is left, from 0 to 1.
    pub fn set_energy(&mut self, share: f64) {
        self.engine.energy = share;
    }

    /// Whether the host passes on other nodes' packets, as it does unless this says otherwise. If it does not,
    /// the router relays no RREQ or RREP, so that no route leads through this node, and warns of that.
    pub fn set_forwarding(&mut self, forwarding: bool) {
        if self.engine.forwarding && !forwarding && self.engine.settings.relay {
            let text = "IP forwarding is off on this node, so no route can lead through it. Turn it on, or set \
                        `relay = false` to say that this is meant";
            self.engine.report(Event::Warning(text.into()));
        }
        self.engine.forwarding = forwarding;
    }

    /// Answers [`Action::Locate`].
    pub fn locate(&mut self, address: Address, position: Position) {
        if self.engine.discoveries.contains_key(&address) {
            self.engine.located.insert(address, position);
        }
    }

    /// The node's addresses beside those of its [`Interface`]s. It answers requests for them.
    pub fn set_other_addresses(&mut self, addresses: &[Address]) {
        self.engine.other_addresses = addresses.to_vec();
    }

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

    /// Time has passed. Every other call that takes the time does this first.
    #[inline]
    pub fn timeout(&mut self, now: Time) {
        if self.deadline().is_some_and(|deadline| deadline <= now) {
            self.fire_timers(now);
        }
        self.engine.now = self.engine.now.max(now);
    }

    /// When to call [`timeout`](Self::timeout), if ever.
    #[inline]
    pub fn deadline(&self) -> Option<Time> {
        self.engine.timers.next()
    }

    /// Takes the next action that the host must carry out.
    #[inline]
    pub fn poll(&mut self) -> Option<Action> {
        self.engine.actions.pop_front()
    }

    /// The interface with this id, while it is up.
    pub fn interface(&self, id: InterfaceId) -> Option<&Interface> {
        self.engine.interface(id).map(|own| &own.interface)
    }

    /// The interfaces that are up, each with the realm whose routes it uses.
    pub fn interfaces(&self) -> impl Iterator<Item = (&Interface, crate::Realm)> {
        self.engine.interfaces.iter().map(|own| (&own.interface, own.realm))
    }

    /// The route table, invalid entries included.
    pub fn routes(&self) -> impl Iterator<Item = (RouteKey, &Route)> {
        self.engine
            .table
            .iter()
            .filter(|(_, route)| !crate::engine::table::is_forgotten(route, self.engine.now))
    }

    /// The name of each statistic that an extension records, with the sum of its values and their count.
    pub fn statistics(&self) -> impl Iterator<Item = (&'static str, f64, u64)> {
        let all = self.engine.steering.iter().flat_map(|steering| &steering.statistics);
        all.map(|(&name, &(sum, count))| (name, sum, count))
    }

    fn fire_timers(&mut self, now: Time) {
        while let Some((due, timer)) = self.engine.timers.pop_due(now) {
            self.engine.now = self.engine.now.max(due);
            match timer {
                Timer::Route(key) => self.route_due(key),
                Timer::Discovery(target) => self.discovery_due(target),
                Timer::Relay(copy) => self.relay_due(copy.0, copy.1),
                Timer::Flood(realm, message) => self.engine.send(Audience::Realm(realm), *message),
                Timer::Admit(held) if self.engine.interface(held.0.interface).is_some() => {
                    self.handle(held.0, held.1)
                }
                Timer::Admit(_) => {}
                Timer::Hello => self.hello_due(),
                Timer::Silence(hop) => self.silence_due(hop),
                Timer::Ack(hop) => self.ack_due(hop),
                Timer::Probe(hop) => self.probe_due(hop),
                Timer::Extension { index, token } => {
                    self.extensions[usize::from(index)]
                        .timeout(&mut Context::new(&mut self.engine, index), token);
                }
            }
            self.finish_step();
        }
    }

    fn admit(&mut self, from: Hop, mut message: Message) {
        let now = self.engine.now;
        self.engine.neighbours.entry(from).heard = Some(now);
        if self.engine.asks.neighbour_costs {
            let cost = self.neighbour_cost(from);
            self.engine.quality.set_cost(from, cost);
        }
        let mut ruling = Admit::Now;
        self.each_extension(|extension, context| {
            ruling = ruling.max(extension.admit(context, from, &mut message))
        });
        match ruling {
            Admit::Now => self.handle(from, message),
            Admit::After(delay) => {
                self.engine.timers.set(now + delay, Timer::Admit(Box::new((from, message))))
            }
            Admit::Never => {}
        }
    }

    fn handle(&mut self, from: Hop, mut message: Message) {
        if matches!(message.body, Body::Request(_))
            && self.engine.neighbours.is_blacklisted(from, self.engine.now)
        {
            return;
        }
        self.each_extension(|extension, context| extension.received(context, from, &mut message));
        match &message.body {
            Body::Request(request) => self.handle_request(from, &message, request),
            Body::Reply(reply) => self.handle_reply(from, &message, reply),
            Body::Error(error) => self.handle_error(from, error),
            Body::Ack => self.handle_ack(from),
            Body::Hello(hello) => self.handle_hello(from, hello),
            Body::Notice => {}
        }
    }

    fn each_extension(&mut self, mut call: impl FnMut(&mut dyn Extension, &mut Context)) {
        for (index, extension) in (0..).zip(&mut self.extensions) {
            call(extension.as_mut(), &mut Context::new(&mut self.engine, index));
        }
    }

    /// Ends a step: reports lost routes, sends what is due, and lets waiting data go.
    fn finish_step(&mut self) {
        loop {
            while let Some(hop) =
                self.engine.steering.as_mut().and_then(|steering| steering.links_to_break.pop())
            {
                if self.engine.table.iter().any(|(_, route)| route.leads_through(hop)) {
                    self.lose_neighbour(hop);
                }
            }
            self.settle();
            // A hook that has just run may have left more to do.
            if self.engine.steering.as_ref().is_none_or(|steering| steering.links_to_break.is_empty()) {
                return;
            }
        }
    }

    fn settle(&mut self) {
        self.report_lost(self.engine.dialect.max_hops);
        for key in std::mem::take(&mut self.engine.gained) {
            self.end_discoveries(key);
            self.transmit();
            self.release(key);
        }
        self.transmit();
    }

    fn transmit(&mut self) {
        while let Some(Outgoing { to, message, attempt, counts_as }) = self.engine.outbox.pop_front() {
            if let (Audience::Neighbour(hop), None) = (to, counts_as)
                && (message.kind() == Kind::Reply || self.engine.asks.link_quality)
            {
                self.engine.recent.sent(self.engine.now, hop, message.clone());
            }
            for index in 0..self.engine.interfaces.len() {
                let own = &self.engine.interfaces[index];
                let Some(to) = to.on(own) else { continue };
                let (interface, mut message) = (own.interface.id, message.clone());
                let sending = Sending { interface, realm: own.realm, attempt };
                self.each_extension(|extension, context| extension.sending(context, sending, &mut message));
                if let Some((bytes, ttl)) = wire::encode(self.protocol(), self.engine.is_ipv6(), &message) {
                    self.engine.actions.push_back(Action::Send {
                        interface,
                        to,
                        ttl,
                        kind: counts_as.unwrap_or(message.kind()),
                        bytes,
                    });
                }
            }
        }
    }
}

/// The route table, a line for each path, sorted by destination.
impl fmt::Display for Router {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut routes: Vec<_> = self.routes().collect();
        routes.sort_by_key(|(key, _)| (key.prefix, key.realm));
        let mut rows = vec![["destination", "next hop", "metric", "seq", "state", "RAT"].map(String::from)];
        for (key, route) in routes {
            let state = format!("{:?}", route.state(self.engine.now)).to_lowercase();
            let row = |next: String, metric: crate::Metric, rat: String| {
                [
                    key.prefix.to_string(),
                    next,
                    metric.to_string(),
                    route.seq().to_string(),
                    state.clone(),
                    rat,
                ]
            };
            rows.extend(route.paths().iter().map(|path| {
                let rat = self.interface(path.hop.interface).map(|interface| interface.rat.to_string());
                row(path.hop.neighbour.to_string(), path.metric, rat.unwrap_or_default())
            }));
            rows.extend((!route.is_valid()).then(|| row("-".into(), route.metric(), "-".into())));
        }
        let width = |column: usize| rows.iter().map(|row| row[column].len()).max().unwrap_or(0);
        let widths = [0, 1, 2, 3, 4].map(width);
        rows.iter().try_for_each(|row| {
            row.iter().zip(widths).try_for_each(|(cell, width)| write!(f, "{cell:width$}  "))?;
            writeln!(f, "{}", row[5])
        })
    }
}
