//! The metrics of a run, from what probes at the applications, the IP layer and the MAC report.
//! `docs/metrics.md` defines each.

pub mod journal;
mod outages;
mod report;

pub use outages::Outage;
pub use report::{COLUMNS, Column, Fate, STATISTIC_ENDINGS, mean_ms, percentile_95_ms};

use dymokit_core::Time;
use dymokit_core::message::Kind;
use journal::{Entry, Event};
use outages::Progress;
use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

/// Why a data packet was lost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Cause {
    /// A node had no route for it.
    NoRoute,
    /// No route was found while it waited.
    DiscoveryFailed,
    /// Too many packets waited for a route.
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
    /// The simulator dropped it for another reason. With the node as its own peer, an extension dropped it.
    Other,
}

/// A data packet as a probe sees it.
#[derive(Clone, Copy, Debug)]
pub struct Data {
    /// The index of its flow.
    pub flow: usize,
    /// Its number in a UDP flow, or a TCP segment's sequence number.
    pub number: u32,
    /// A TCP segment's payload bytes.
    pub length: u32,
}

/// What happened to a data packet at a node.
#[derive(Clone, Copy, Debug)]
pub enum Step {
    /// Its source's application sent it.
    Sent,
    /// The router holds it until there is a route.
    Held,
    /// Handed to the link layer.
    Left,
    /// It came in from a neighbour.
    Arrived {
        /// That neighbour's index.
        from: usize,
        /// The index of the radio technology that it came over.
        rat: usize,
    },
    /// Its sink's application received it.
    Delivered,
    /// The node gave it up.
    Dropped(Cause),
}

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
    /// A control packet left the IP layer. The kind is `None` for messages that have no column.
    Control {
        /// The kind of its message.
        kind: Option<Kind>,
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
}

#[derive(Clone, Copy, Debug)]
struct Visit {
    node: usize,
    /// The visit that it came from, and over which technology. `None` at the source.
    came: Option<(usize, usize)>,
    left: Option<Time>,
}

/// A packet that has not been delivered. Copies of it branch, so its visits form a tree.
#[derive(Clone, Debug)]
struct Journey {
    sent: Time,
    seen: Time,
    visits: Vec<Visit>,
    held: bool,
    lost: Option<Cause>,
    /// It was an extension that dropped it.
    discarded: bool,
    looped: bool,
}

impl Journey {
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

#[derive(Clone, Debug, Default)]
struct Flow {
    size: u32,
    tcp: bool,
    /// TCP's latest sequence number, and its offset in the stream.
    stream: Option<(u32, i64)>,
    /// One past the highest number sent.
    next: u64,
    progress: Progress,
    /// How long it runs.
    span: Duration,
    delivered: u64,
    /// The delay of the packet that it delivered last.
    last_delay: Option<Duration>,
}

/// Counts the facts of one run. [`COLUMNS`] turns its counts into metrics.
#[derive(Clone, Debug, Default)]
pub struct Meter {
    /// Whether the routing protocol is dymokit's, which reports discoveries and its own drops.
    ours: bool,
    rats: Vec<String>,
    flows: Vec<Flow>,
    underway: BTreeMap<(usize, u64), Journey>,
    /// The keys of `underway` that are not lost.
    alive: BTreeSet<(usize, u64)>,
    sent: u64,
    duplicates: u64,
    forwarded: u64,
    loops: u64,
    delays: Vec<Duration>,
    /// How much each delivered packet's delay differs from that of the one before it in its flow.
    delay_changes: Vec<Duration>,
    hops: u64,
    /// How often the first flow took each sequence of technologies.
    ways: BTreeMap<Vec<usize>, u64>,
    control: BTreeMap<Option<Kind>, u64>,
    control_bytes: u64,
    discoveries: u64,
    discovery_times: Vec<Duration>,
    outages: Vec<Outage>,
    frames: u64,
    collisions: u64,
    /// What the radios have used, in joules, if the run has a model of energy.
    energy: Option<f64>,
    first_empty_battery: Option<Time>,
    /// The sum and the count of each of the extensions' statistics.
    statistics: BTreeMap<String, (f64, u64)>,
    journal: Option<Vec<Entry>>,
}

impl Meter {
    /// `ours`: the nodes run dymokit, which reports its discoveries and drops.
    pub fn new(ours: bool) -> Self {
        Self { ours, ..Self::default() }
    }

    /// Names the next technology, counting from 0.
    pub fn add_rat(&mut self, name: &str) {
        self.rats.push(name.to_owned());
    }

    /// Describes the next flow, counting from 0. `span` is how long it runs.
    pub fn add_flow(&mut self, size: u32, tcp: bool, span: Duration) {
        self.flows.push(Flow { size: size.max(1), tcp, span, ..Flow::default() });
    }

    /// Counts the joules that a radio has used.
    pub fn add_energy(&mut self, joules: f64) {
        *self.energy.get_or_insert_default() += joules;
    }

    /// Counts a statistic of one node's extension: the sum of its values, and how many there were.
    pub fn add_statistic(&mut self, name: &str, sum: f64, count: u64) {
        let total = self.statistics.entry(name.into()).or_default();
        *total = (total.0 + sum, total.1 + count);
    }

    /// A node's battery has run out.
    pub fn record_empty_battery(&mut self, now: Time) {
        self.first_empty_battery.get_or_insert(now);
    }

    /// A data packet has left with so many bytes of its routing protocol's in it, as DSR's do.
    pub fn add_route_header(&mut self, bytes: u32) {
        self.control_bytes += u64::from(bytes);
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
            Event::Data { flow, number, step, peer } => self.step(time, node, (flow, number), step, peer),
            Event::Control(kind) => *self.control.entry(kind).or_default() += 1,
            Event::Down => self.alive.retain(|key| {
                let here = self
                    .underway
                    .get_mut(key)
                    .filter(|j| j.visits.last().is_some_and(|visit| visit.node == node));
                here.map(|journey| journey.lost = Some(Cause::NodeDown)).is_none()
            }),
        }
    }

    /// Counts a fact.
    pub fn record(&mut self, now: Time, fact: Fact) {
        self.record_with(now, fact, 0, None);
    }

    /// For a journal, also says who sent a control packet, and whom a link did not reach.
    pub fn record_with(&mut self, time: Time, fact: Fact, sender: usize, peer: Option<usize>) {
        match fact {
            Fact::Data { node, packet, step } => {
                for number in self.numbers(packet) {
                    self.enter(Entry {
                        time,
                        node,
                        event: Event::Data { flow: packet.flow, number, step, peer },
                    });
                }
            }
            Fact::Control { kind, bytes } => {
                self.enter(Entry { time, node: sender, event: Event::Control(kind) });
                self.control_bytes += u64::from(bytes);
            }
            Fact::NodeDown(node) => self.enter(Entry { time, node, event: Event::Down }),
            Fact::DiscoveryStarted => self.discoveries += 1,
            Fact::DiscoverySucceeded(took) => self.discovery_times.push(took),
            Fact::Frame => self.frames += 1,
            Fact::Collision => self.collisions += 1,
        }
    }

    /// A TCP stream counts as packets of the flow's size. Each travels with its last byte.
    fn numbers(&mut self, packet: Data) -> std::ops::Range<u64> {
        let Some(flow) = self.flows.get_mut(packet.flow) else { return 0..0 };
        if !flow.tcp {
            return packet.number.into()..u64::from(packet.number) + 1;
        }
        if packet.length == 0 {
            return 0..0;
        }
        let offset = flow
            .stream
            .map_or(0, |(seq, offset)| offset + i64::from(packet.number.wrapping_sub(seq).cast_signed()));
        flow.stream = Some((packet.number, offset));
        let packets = |bytes: i64| u64::try_from(bytes).unwrap_or(0) / u64::from(flow.size);
        packets(offset)..packets(offset + i64::from(packet.length))
    }

    fn step(&mut self, now: Time, node: usize, key: (usize, u64), step: Step, peer: Option<usize>) {
        let Some(flow) = self.flows.get_mut(key.0) else { return };
        if matches!(step, Step::Sent) && key.1 >= flow.next {
            flow.next = key.1 + 1;
            self.sent += 1;
            self.underway.insert(
                key,
                Journey {
                    sent: now,
                    seen: now,
                    visits: Vec::new(),
                    held: false,
                    lost: None,
                    discarded: false,
                    looped: false,
                },
            );
        }
        let Some(journey) = self.underway.get_mut(&key) else {
            self.duplicates += u64::from(matches!(step, Step::Delivered) && key.1 < flow.next);
            return;
        };
        (journey.seen, journey.held) = (now, matches!(step, Step::Held));
        if !matches!(step, Step::Dropped(_)) {
            journey.lost = None;
            self.alive.insert(key);
        }
        let here = journey.latest_at(node);
        match step {
            Step::Sent => journey.visits.push(Visit { node, came: None, left: None }),
            Step::Held => {}
            Step::Left => {
                if let Some(visit) = here.map(|index| &mut journey.visits[index]) {
                    self.forwarded += u64::from(visit.came.is_some() && visit.left.is_none());
                    visit.left = Some(now);
                }
            }
            Step::Arrived { from, rat } => {
                let parent = journey.latest_at(from);
                if !journey.looped && journey.trail(parent).any(|visit| visit.node == node) {
                    journey.looped = true;
                    self.loops += 1;
                }
                journey.visits.push(Visit { node, came: parent.map(|parent| (parent, rat)), left: None });
            }
            Step::Dropped(cause) => {
                if matches!(cause, Cause::Link | Cause::Arp) {
                    let since = here.and_then(|index| journey.visits[index].left).unwrap_or(now);
                    let failure = Outage { flow: key.0, packet: key.1, since, node, peer, recovery: None };
                    flow.progress.fail(failure, &mut self.outages);
                }
                // If only the acknowledgements were lost, the packet has gone on.
                if cause != Cause::Link
                    || !journey.visits.iter().any(|visit| visit.came.is_some_and(|came| Some(came.0) == here))
                {
                    journey.lost = Some(cause);
                    journey.discarded = peer == Some(node);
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
        self.hops += rats.len() as u64;
        let delay = now - journey.sent;
        self.delays.push(delay);
        if key.0 == 0 {
            rats.reverse();
            rats.dedup();
            *self.ways.entry(rats).or_default() += 1;
        }
        let flow = &mut self.flows[key.0];
        flow.delivered += 1;
        self.delay_changes.extend(flow.last_delay.replace(delay).map(|last| last.abs_diff(delay)));
        flow.progress.deliver(now, key.1, &mut self.outages);
    }
}
