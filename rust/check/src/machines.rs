//! Real routers behind small numbers. Each state of a router is kept once, and each of its steps is
//! run once, however many states of the whole network it is part of.

use crate::graphs::Graph;
use dymokit_core::wire::{Envelope, decode};
use dymokit_core::*;
use dymokit_ideal::{DATA_SNR, Network, Node, find_cycle, mac};
use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use std::collections::HashMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::time::Duration;

/// Jitter, forward delays and back-offs are shorter, and every other timer is longer.
const SHORT: Duration = Duration::from_millis(20);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct StateId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EventId(u32);

/// Something that happens to one node.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Input {
    Control {
        from: Hop,
        ttl: u8,
        bytes: Vec<u8>,
    },
    /// A frame from `from` to `to` goes unacknowledged again and again.
    Retries {
        interface: InterfaceId,
        from: Address,
        to: Address,
        destination: Address,
    },
    /// Truly or not, a packet seems to pass `f` and, three hops on, `k`.
    Passing {
        f: usize,
        k: usize,
        destination: usize,
    },
    /// A packet of its own, or a neighbour's.
    Data {
        destination: usize,
        relayed: bool,
    },
    LinkFails {
        to: usize,
    },
    /// The link from this neighbour turns costly, or sound again.
    Signal {
        from: usize,
        weak: bool,
    },
    Restart,
    Timer,
}

#[derive(Clone, Debug)]
pub struct Machine {
    router: Router,
    /// Its own clock, which only its timers move.
    now: Time,
}

pub struct Machines {
    /// For addresses, positions and radios.
    pub network: Network,
    links: Vec<(usize, usize)>,
    /// From when an entry could be forgotten.
    horizon: Time,
    machines: Vec<Machine>,
    /// By a 128-bit hash of all that `Debug` shows.
    known: HashMap<[u64; 2], StateId>,
    events: IndexSet<(usize, Input)>,
    steps: FxHashMap<(StateId, EventId), (StateId, Vec<EventId>)>,
    cycles: FxHashMap<Vec<usize>, bool>,
    /// Each state's valid next hops, by their index in `tables`.
    table_of: Vec<usize>,
    tables: IndexSet<Vec<(RouteKey, Hop)>>,
}

impl Machines {
    /// With the first state of each node.
    pub fn new(protocol: &str, graph: &Graph) -> (Self, Vec<StateId>) {
        let mut network = Network::new(1);
        for node in 0..=graph.iter().map(|link| link.1).max().unwrap_or(0) {
            // Every second node also has a dearer technology, where that matters.
            let radios: &[_] = if protocol.contains("multirat") && node % 2 == 1 {
                &["802.11a", "802.11p"]
            } else {
                &["802.11a"]
            };
            network.add(
                &format!("{protocol} maxJitter=0 ttlStart=35 shortcutProbability=1 linkcostDelay=0.001"),
                radios,
                (node as f64 * 50.0, 0.0),
            );
        }
        graph.iter().for_each(|&(a, b)| network.link(a, b));
        // So that Hellos have elected the relays.
        network.run(4.0);
        let memory = if protocol.starts_with("aodv") { 15 } else { 290 };
        // Whom a node has heard of must not tell states apart.
        let machine = |node: &Node| {
            let mut router = node.router.clone();
            router.set_state(NodeState { position: Some(node.position), ..node.state });
            for (other, interface) in
                (0..network.nodes.len()).chain([99]).flat_map(|other| [(other, 0), (other, 1)])
            {
                let neighbour = network.address_on(other, interface as usize);
                router.identify(Hop { interface, neighbour }, mac::link_address(neighbour));
            }
            Machine { router, now: network.now }
        };
        let first = Vec::from_iter(network.nodes.iter().map(machine));
        let mut this = Self {
            links: network.links(),
            horizon: network.now + Duration::from_secs(memory),
            network,
            machines: Vec::new(),
            known: HashMap::new(),
            events: IndexSet::new(),
            steps: FxHashMap::default(),
            cycles: FxHashMap::default(),
            table_of: Vec::new(),
            tables: IndexSet::new(),
        };
        let ids = first.into_iter().map(|machine| this.keep(machine)).collect();
        (this, ids)
    }

    fn keep(&mut self, machine: Machine) -> StateId {
        let text = format!("{machine:?}");
        let hash = [0, 1].map(|salt| BuildHasherDefault::<DefaultHasher>::default().hash_one((salt, &text)));
        *self.known.entry(hash).or_insert_with(|| {
            let hops = machine
                .router
                .routes()
                .flat_map(|(key, route)| route.paths().iter().map(move |path| (key, path.hop)));
            self.table_of.push(self.tables.insert_full(hops.collect()).0);
            self.machines.push(machine);
            StateId(self.machines.len() as u32 - 1)
        })
    }

    pub fn event(&mut self, node: usize, input: Input) -> EventId {
        EventId(self.events.insert_full((node, input)).0 as u32)
    }

    pub fn node_of(&self, event: EventId) -> usize {
        self.events[event.0 as usize].0
    }

    pub fn describe(&self, event: EventId) -> String {
        match &self.events[event.0 as usize] {
            (node, Input::Control { from, ttl, bytes }) => {
                let messages =
                    decode(self.machines[0].router.protocol(), Envelope { ipv6: false, ttl: *ttl }, bytes)
                        .unwrap_or_default();
                format!("{} hears {} from {}", self.network.address(*node), messages[0], from.neighbour)
            }
            (node, input) => format!("{}: {input:?}", self.network.address(*node)),
        }
    }

    /// Whether it has a timer before the horizon, and if so whether that is a short one.
    pub fn timer(&self, state: StateId) -> Option<bool> {
        let Machine { router, now } = &self.machines[state.0 as usize];
        router.deadline().filter(|&due| due < self.horizon).map(|due| due - *now <= SHORT)
    }

    /// The destinations and next hops of its valid routes, as nodes.
    pub fn routes(&self, state: StateId) -> impl Iterator<Item = (usize, usize)> {
        let node = |address| Some(self.network.owner(address)?.0);
        self.tables[self.table_of[state.0 as usize]]
            .iter()
            .filter_map(move |(key, hop)| Some((node(key.prefix.addr())?, node(hop.neighbour)?)))
    }

    pub fn has_cycle(&mut self, states: &[StateId]) -> bool {
        let tables = states.iter().map(|state| self.table_of[state.0 as usize]).collect();
        *self.cycles.entry(tables).or_insert_with(|| {
            let routers: Vec<_> =
                states.iter().map(|state| &self.machines[state.0 as usize].router).collect();
            let mut prefixes = routers.iter().flat_map(|router| router.routes().map(|(key, _)| key.prefix));
            prefixes.any(|prefix| {
                find_cycle(&routers, prefix, |address| Some(self.network.owner(address)?.0)).is_some()
            })
        })
    }

    /// The node's next state, and what it puts on its way to others.
    pub fn step(&mut self, state: StateId, event: EventId) -> &(StateId, Vec<EventId>) {
        if !self.steps.contains_key(&(state, event)) {
            let (mut machine, (node, input)) =
                (self.machines[state.0 as usize].clone(), self.events[event.0 as usize].clone());
            let sent = self
                .run(node, &mut machine, input)
                .into_iter()
                .map(|(node, input)| self.event(node, input))
                .collect();
            let next = self.keep(machine);
            self.steps.insert((state, event), (next, sent));
        }
        &self.steps[&(state, event)]
    }

    /// The neighbours that have this interface too.
    fn hearers(&self, node: usize, interface: InterfaceId) -> impl Iterator<Item = usize> {
        let near = self.links.iter().filter(move |link| link.0 == node).map(|link| link.1);
        near.filter(move |&other| {
            self.network.nodes[other].router.interfaces().any(|(own, _)| own.id == interface)
        })
    }

    fn run(&self, node: usize, Machine { router, now }: &mut Machine, input: Input) -> Vec<(usize, Input)> {
        let (network, mut sent) = (&self.network, Vec::new());
        let packet = |destination, relayed: bool| Packet {
            arrived_on: relayed.then_some(0),
            ..Packet::local(PacketId(1), destination)
        };
        match input {
            Input::Control { from, ttl, bytes } => router.receive(*now, from, ttl, &bytes),
            Input::Retries { interface, from, to, destination } => {
                let datagrams = &[mac::udp([from, destination], 0, &[])];
                let frame = MacFrame { retry: true, datagrams, ..MacFrame::default() };
                (0..3).for_each(|_| mac::overhear(router, *now, interface, [from, to], frame));
            }
            Input::Passing { f, k, destination } => {
                let datagrams =
                    &[Datagram { source: None, ..mac::udp([network.address(destination); 2], 0, &[]) }];
                for ends in [f, k].map(|node| [node, 99].map(|node| network.address(node))) {
                    mac::overhear(router, *now, 0, ends, MacFrame { datagrams, ..MacFrame::default() });
                }
            }
            Input::Data { destination, relayed } => {
                _ = router.route(*now, &packet(network.address(destination), relayed))
            }
            Input::LinkFails { to } => {
                let paths = router.routes().flat_map(|(key, route)| {
                    route.paths().iter().map(move |path| (key.prefix.addr(), path.hop))
                });
                let using: Vec<_> = paths
                    .filter(|(_, hop)| network.owner(hop.neighbour).is_some_and(|owner| owner.0 == to))
                    .collect();
                // The routes over it were carrying data, so that they are repaired and reported.
                for &(destination, Hop { interface, neighbour }) in &using {
                    router.route(*now, &packet(destination, true));
                    let retries = Input::Retries {
                        interface,
                        from: network.address_on(node, interface as usize),
                        to: neighbour,
                        destination,
                    };
                    let others = self
                        .hearers(node, interface)
                        .filter(|&other| other != to && router.needs().has(Needs::OVERHEARING));
                    sent.extend(others.map(|other| (other, retries.clone())));
                }
                for (_, hop) in using {
                    // `retry` gives the link a second chance.
                    for _ in 0..2 {
                        if router.routes().any(|(_, route)| route.leads_through(hop)) {
                            mac::fail(router, *now, hop, &[]);
                        }
                    }
                }
            }
            Input::Signal { from, weak } => {
                let hop = Hop { interface: 0, neighbour: network.address(from) };
                let signal = Signal::new(DATA_SNR + if weak { 1.0 } else { 60.0 }, 0.0);
                mac::hear(router, *now, hop, signal);
                // The channel fills up or empties with it.
                let busy = if weak { Duration::from_secs(1 << 20) } else { Duration::ZERO };
                router.set_load(
                    *now + Duration::from_secs(1 + u64::from(weak)),
                    0,
                    if weak { 10 } else { 0 },
                    busy,
                );
                // A route over it is in use, so that a better one is sought.
                let over_it = router.routes().filter(|(_, route)| route.leads_through(hop));
                for destination in over_it.map(|(key, _)| key.prefix.addr()).collect::<Vec<_>>() {
                    router.route(*now, &packet(destination, true));
                }
                mac::acknowledge(router, *now, hop, 1, None);
            }
            Input::Restart => {
                router.stop(*now);
                router.start(*now);
            }
            Input::Timer => {
                *now = router.deadline().unwrap_or(*now);
                router.timeout(*now);
            }
        }
        loop {
            while let Some(action) = router.poll() {
                match action {
                    Action::Locate(address) => network
                        .owner(address)
                        .into_iter()
                        .for_each(|(other, _)| router.locate(address, network.nodes[other].position)),
                    Action::Send { interface, to, ttl, bytes, .. } => {
                        let from = Hop { interface, neighbour: network.address_on(node, interface as usize) };
                        let meant = |&other: &usize| {
                            to == Recipient::All
                                || to == Recipient::Neighbour(network.address_on(other, interface as usize))
                        };
                        sent.extend(
                            self.hearers(node, interface)
                                .filter(meant)
                                .map(|other| (other, Input::Control { from, ttl, bytes: bytes.clone() })),
                        );
                    }
                    _ => {}
                }
            }
            // With no jitter, a broadcast is due at once.
            if router.deadline().is_none_or(|due| due > *now) {
                return sent;
            }
            router.timeout(*now);
        }
    }
}
