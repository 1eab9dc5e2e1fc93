//! The metrics of a run, from what probes at the applications, the IP layer and the MAC report.
//! `docs/results.md` defines each.

mod details;
mod flow;
pub mod journal;
mod outages;
mod report;
mod unseen;

pub use details::{Details, MAX_SAMPLES, Table};
pub use flow::{Plan, Transport};
pub use outages::Outage;
pub use report::{COLUMNS, Column, Fate, STATISTIC_ENDINGS, mean_ms, percentile_95_ms};
pub use unseen::{OTHER_PROTOCOL, is_unseen};

use details::{Interval, NodeCounts};
use dymokit_core::Time;
use dymokit_core::message::Kind;
use flow::Flow;
use journal::{Entry, Event};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

/// Why a data packet was lost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Cause {
    /// A node had no route for it.
    NoRoute,
    /// No route was found while it waited.
    DiscoveryFailed,
    /// Too many packets waited: for a route, or under `calm` for the MAC.
    BufferFull,
    /// The node that held it went down.
    NodeDown,
    /// The MAC gave up.
    Link,
    /// The MAC's queue was full.
    Queue,
    /// The next hop's address did not resolve, or ARP had no room for it.
    Arp,
    /// Its IP time to live ran out.
    Ttl,
    /// An extension dropped it.
    Extension,
    /// The simulator dropped it for another reason.
    Other,
}

impl Cause {
    /// The column of `runs.csv` that counts it.
    pub const fn column(self) -> &'static str {
        match self {
            Self::NoRoute => "drop_no_route",
            Self::DiscoveryFailed => "drop_discovery_failed",
            Self::BufferFull => "drop_buffer_full",
            Self::NodeDown => "drop_node_down",
            Self::Link => "drop_link",
            Self::Queue => "drop_queue",
            Self::Arp => "drop_arp",
            Self::Ttl => "drop_ttl",
            Self::Extension => "drop_extension",
            Self::Other => "drop_other",
        }
    }
}

/// A data packet as a probe sees it.
#[derive(Clone, Copy, Debug)]
pub struct Data {
    /// The index of its flow.
    pub flow: usize,
    /// Its number in its flow, or a TCP segment's sequence number.
    pub number: u32,
    /// Its payload, in bytes.
    pub length: u32,
}

/// What happened to a data packet at a node.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Step {
    /// Its source's application sent it.
    Sent,
    /// The router holds it until there is a route.
    Held,
    /// Handed to the link layer.
    Left,
    /// It came in from a neighbour.
    Arrived {
        /// That neighbour's index, or [`UNKNOWN_NODE`].
        from: usize,
        /// The index of the radio technology that it came over.
        rat: usize,
    },
    /// It is a ping, and its target has sent it back.
    Answered,
    /// Its sink's application received it.
    Delivered,
    /// The node gave it up.
    Dropped {
        /// Why.
        cause: Cause,
        /// For [`Cause::Link`], the index of the neighbour that the link did not reach, if that is known.
        peer: Option<usize>,
    },
}

/// For a sender that a probe cannot name, as behind an access point. The meter takes the node that last sent the packet on.
pub const UNKNOWN_NODE: usize = u32::MAX as usize;

/// Something that a simulator's probe has seen.
#[derive(Clone, Copy, Debug)]
pub enum Fact {
    /// A step of a data packet.
    Data {
        /// The index of the node at which it happened.
        node: usize,
        /// The packet.
        packet: Data,
        /// What happened.
        step: Step,
    },
    /// A control packet left the IP layer.
    Control {
        /// The index of its sender.
        node: usize,
        /// The kind of its message.
        kind: Kind,
        /// Its size, with the IP header.
        bytes: u32,
    },
    /// The node with this index crashed or shut down.
    NodeDown(usize),
    /// A node began to look for a route.
    DiscoveryStarted,
    /// A node found a route, after this long.
    DiscoverySucceeded(Duration),
    /// A MAC transmitted a data frame, for the first time or again.
    Frame,
    /// A radio failed to receive a frame.
    Collision,
    /// A data packet has left this node with so many bytes of its routing protocol's in it, as DSR's do.
    RouteHeader(usize, u32),
    /// A radio of this node has used so many joules.
    Energy(usize, f64),
    /// The flow with this index goes to this node.
    Sink(usize, usize),
    /// A node's battery has run out.
    EmptyBattery,
}

#[derive(Clone, Copy, Debug)]
struct Visit {
    node: usize,
    /// The visit that it came from, and over which technology. `None` at the source.
    came: Option<(usize, usize)>,
    left: Option<Time>,
}

/// A packet that has not been delivered. Copies of it branch, so its visits form a tree.
#[derive(Clone, Debug, Default)]
struct Journey {
    sent: Time,
    seen: Time,
    bytes: u64,
    /// Those of a ping on its way out, once it has been answered.
    hops_out: usize,
    visits: Vec<Visit>,
    held: bool,
    lost: Option<Cause>,
    /// Why a copy or a fragment of it was last dropped.
    dropped: Option<Cause>,
    dropped_at: usize,
    looped: bool,
}

impl Journey {
    /// Only fragments come to a node and stay there: they wait for one that was dropped.
    fn loss(&self) -> Option<Cause> {
        let stays = self.visits.last().is_some_and(|visit| visit.came.is_some() && visit.left.is_none());
        self.lost.or(self.dropped.filter(|_| stays && !self.held))
    }

    fn latest_at(&self, node: usize) -> Option<usize> {
        self.visits.iter().rposition(|visit| visit.node == node)
    }

    /// From a visit back to the source.
    fn trail(&self, from: Option<usize>) -> impl Iterator<Item = &Visit> {
        std::iter::successors(from.map(|index| &self.visits[index]), |visit| {
            visit.came.map(|(parent, _)| &self.visits[parent])
        })
    }
}

/// Counts the facts of one run. [`COLUMNS`] turns its counts into metrics.
#[derive(Clone, Debug, Default)]
pub struct Meter {
    /// The longest delay of a packet that counts as timely. Without one, `pdr_timely` has no value.
    deadline: Option<Duration>,
    protocols: BTreeSet<String>,
    rats: BTreeMap<usize, String>,
    flows: Vec<Flow>,
    underway: BTreeMap<(usize, u64), Journey>,
    /// The keys of `underway` that are not lost.
    alive: BTreeSet<(usize, u64)>,
    /// When the counting begins.
    start: Time,
    /// How often the first flow took each sequence of technologies.
    ways: BTreeMap<Vec<usize>, u64>,
    control: BTreeMap<Kind, u64>,
    discoveries: u64,
    discovery_times: Vec<Duration>,
    outages: Vec<Outage>,
    frames: u64,
    collisions: u64,
    first_empty_battery: Option<Time>,
    /// The sum and the count of each of the extensions' statistics.
    statistics: BTreeMap<String, (f64, u64)>,
    nodes: BTreeMap<usize, NodeCounts>,
    /// The length of the timeline's intervals, or zero for no timeline.
    sample: Duration,
    intervals: BTreeMap<u64, Interval>,
    journal: Option<Vec<Entry>>,
}

impl Meter {
    /// A meter that is told facts from `start` on. A packet is timely if it takes at most `deadline`. The timeline has
    /// intervals of the length `sample`, unless that is zero.
    pub fn new(start: Time, deadline: Duration, sample: Duration) -> Self {
        Self { start, deadline: Some(deadline), sample, ..Self::default() }
    }

    /// Gives a node its row, under this name.
    pub fn add_node(&mut self, node: usize, name: &str) {
        self.nodes.entry(node).or_default().name = Some(name.into());
    }

    /// Names a protocol that some node runs. That decides which metrics [are out of sight](is_unseen).
    pub fn add_protocol(&mut self, name: &str) {
        self.protocols.insert(name.into());
    }

    /// Names the technology with this index.
    pub fn add_rat(&mut self, index: usize, name: &str) {
        self.rats.insert(index, name.to_owned());
    }

    /// Describes the next flow, counting from 0.
    pub fn add_flow(&mut self, transport: Transport, plan: Option<Plan>) {
        self.flows.push(Flow::new(transport, plan));
    }

    /// Counts a statistic of one node's extension: the sum of its values, and how many there were.
    pub fn add_statistic(&mut self, node: usize, name: &str, sum: f64, count: u64) {
        for statistics in [&mut self.statistics, &mut self.nodes.entry(node).or_default().statistics] {
            let total = statistics.entry(name.into()).or_default();
            *total = (total.0 + sum, total.1 + count);
        }
    }

    /// From now on, keeps every step, up to [`journal::MAX_ENTRIES`].
    pub fn keep_journal(&mut self) {
        self.journal.get_or_insert_default();
    }

    /// The entries kept since [`keep_journal`](Self::keep_journal).
    pub fn journal(&self) -> &[Entry] {
        self.journal.as_deref().unwrap_or_default()
    }

    /// Every flow's waits after a broken link, in the order in which they began.
    pub fn outages(&self) -> &[Outage] {
        &self.outages
    }

    /// Counts an entry of a journal, which may be another meter's.
    pub fn enter(&mut self, entry: Entry) {
        if let Some(journal) = self.journal.as_mut().filter(|journal| journal.len() < journal::MAX_ENTRIES) {
            journal.push(entry);
        }
        let Entry { time, node, event } = entry;
        match event {
            Event::Data { flow, number, step } => self.step(time, node, (flow, number), step),
            Event::Control(kind) => *self.control.entry(kind).or_default() += 1,
            Event::Down => self.alive.retain(|key| {
                let here = self
                    .underway
                    .get_mut(key)
                    .filter(|j| j.visits.last().is_some_and(|visit| visit.node == node));
                here.map(|journey| (journey.lost, journey.dropped_at) = (Some(Cause::NodeDown), node))
                    .is_none()
            }),
        }
    }

    /// Counts a fact.
    pub fn record(&mut self, time: Time, fact: Fact) {
        match fact {
            Fact::Data { node, packet, step } => {
                let flow = packet.flow;
                for number in self.flows.get_mut(flow).map_or(0..0, |flow| flow.numbers(packet)) {
                    let step = self.with_sender(step, node, (flow, number));
                    self.enter(Entry { time, node, event: Event::Data { flow, number, step } });
                    if let (Step::Sent, Some(journey)) = (step, self.underway.get_mut(&(flow, number))) {
                        journey.bytes = self.flows[flow].bytes(number, packet);
                    }
                }
            }
            Fact::Control { node, kind, bytes } => {
                self.enter(Entry { time, node, event: Event::Control(kind) });
                self.nodes.entry(node).or_default().control += 1;
                self.record(time, Fact::RouteHeader(node, bytes));
                if let Some(interval) = self.interval(time) {
                    interval.control += 1;
                }
            }
            Fact::NodeDown(node) => self.enter(Entry { time, node, event: Event::Down }),
            Fact::DiscoveryStarted => self.discoveries += 1,
            Fact::DiscoverySucceeded(took) => self.discovery_times.push(took),
            Fact::Frame => self.frames += 1,
            Fact::Collision => self.collisions += 1,
            Fact::RouteHeader(node, bytes) => {
                self.nodes.entry(node).or_default().control_bytes += u64::from(bytes)
            }
            Fact::Energy(node, joules) => {
                *self.nodes.entry(node).or_default().energy.get_or_insert_default() += joules
            }
            Fact::Sink(flow, node) => {
                self.flows.get_mut(flow).into_iter().for_each(|flow| flow.ends[1] = Some(node))
            }
            Fact::EmptyBattery => _ = self.first_empty_battery.get_or_insert(time),
        }
    }

    fn first_of_its_name(&self, rat: usize) -> usize {
        self.rats.iter().find(|(_, name)| Some(*name) == self.rats.get(&rat)).map_or(rat, |(&first, _)| first)
    }

    fn with_sender(&self, step: Step, node: usize, key: (usize, u64)) -> Step {
        let Step::Arrived { from: UNKNOWN_NODE, rat } = step else { return step };
        let visits = self.underway.get(&key).into_iter().flat_map(|journey| &journey.visits);
        let last = visits.filter(|visit| visit.node != node).max_by_key(|visit| visit.left);
        Step::Arrived { from: last.map_or(node, |visit| visit.node), rat }
    }

    fn step(&mut self, now: Time, node: usize, key: (usize, u64), step: Step) {
        let Some(flow) = self.flows.get_mut(key.0) else { return };
        if matches!(step, Step::Sent) && key.1 >= flow.next {
            (flow.next, flow.sent, flow.ends[0]) = (key.1 + 1, flow.sent + 1, Some(node));
            let transport = flow.transport;
            self.underway.insert(key, Journey { sent: now, ..Journey::default() });
            if let Some(interval) = self.interval(now) {
                interval.sent.of(transport).all += 1;
            }
        }
        let flow = &mut self.flows[key.0];
        let Some(journey) = self.underway.get_mut(&key) else {
            flow.duplicates += u64::from(matches!(step, Step::Delivered) && key.1 < flow.next);
            return;
        };
        (journey.seen, journey.held) = (now, matches!(step, Step::Held));
        if !matches!(step, Step::Dropped { .. }) {
            journey.lost = None;
            self.alive.insert(key);
        }
        let here = journey.latest_at(node);
        match step {
            Step::Sent => journey.visits.push(Visit { node, came: None, left: None }),
            Step::Answered => {
                journey.hops_out = journey.trail(here).filter(|visit| visit.came.is_some()).count();
                journey.visits.push(Visit { node, came: None, left: None });
            }
            Step::Held => {}
            Step::Left => {
                if let Some(visit) = here.map(|index| &mut journey.visits[index]) {
                    if visit.came.is_some() && visit.left.is_none() {
                        flow.forwarded += 1;
                        *self.nodes.entry(node).or_default().relayed.of(flow.transport) += 1;
                    }
                    visit.left = Some(now);
                }
            }
            Step::Arrived { from, rat } => {
                let parent = journey.latest_at(from);
                if !journey.looped && journey.trail(parent).any(|visit| visit.node == node) {
                    journey.looped = true;
                    flow.loops += 1;
                }
                journey.visits.push(Visit { node, came: parent.map(|parent| (parent, rat)), left: None });
            }
            Step::Dropped { cause, peer } => {
                journey.dropped = Some(cause);
                journey.dropped_at = if journey.lost.is_some() { journey.dropped_at } else { node };
                if matches!(cause, Cause::Link | Cause::Arp) {
                    let since = here.and_then(|index| journey.visits[index].left).unwrap_or(now);
                    let failure = Outage { flow: key.0, packet: key.1, since, node, peer, recovery: None };
                    flow.progress.fail(failure, &mut self.outages);
                }
                // If only the acknowledgements were lost, the packet has gone on.
                if cause != Cause::Link
                    || !journey.visits.iter().any(|visit| visit.came.is_some_and(|came| Some(came.0) == here))
                {
                    (journey.lost, journey.dropped_at) = (Some(cause), node);
                    self.alive.remove(&key);
                }
            }
            Step::Delivered => self.deliver(now, node, key),
        }
    }

    fn deliver(&mut self, now: Time, node: usize, key: (usize, u64)) {
        let Some(journey) = self.underway.remove(&key) else { return };
        self.alive.remove(&key);
        let mut rats: Vec<_> = journey
            .trail(journey.latest_at(node))
            .filter_map(|visit| visit.came)
            .map(|(_, rat)| rat)
            .collect();
        let flow = &mut self.flows[key.0];
        flow.hops += (journey.hops_out + rats.len()) as u64;
        flow.delivered_bytes += journey.bytes;
        flow.delays.push(now - journey.sent);
        flow.progress.deliver(now, key.1, &mut self.outages);
        let (transport, delay, deadline) = (flow.transport, now - journey.sent, self.deadline);
        if transport != Transport::Ping {
            flow.ends[1] = Some(node);
        }
        if let Some(sent) = self.interval(journey.sent).map(|interval| interval.sent.of(transport)) {
            sent.delivered += 1;
            sent.timely += u64::from(Some(delay) <= deadline);
            if transport != Transport::Ping {
                sent.delays = (sent.delays.0 + delay, sent.delays.1 + 1);
            }
        }
        if key.0 == 0 {
            // A ping's answer has come the other way.
            if transport != Transport::Ping {
                rats.reverse();
            }
            // Two channels of one technology are one part of the way.
            rats.iter_mut().for_each(|rat| *rat = self.first_of_its_name(*rat));
            rats.dedup();
            *self.ways.entry(rats).or_default() += 1;
        }
    }
}
