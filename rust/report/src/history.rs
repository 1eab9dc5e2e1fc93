//! A run's journal, sorted by packet. The meter counts it again, so that fates are those of runs.csv.

use crate::error::{Error, Result};
use dymokit_core::Time;
use dymokit_core::message::Kind;
use dymokit_lab::meter::journal::{self, Entry, Event, MAX_ENTRIES};
use dymokit_lab::meter::{Cause, Fate, Meter, Outage, Step, Transport};
use dymokit_study::error::FileError;
use dymokit_study::world::World;
use std::collections::BTreeMap;
use std::path::Path;
use std::time::Duration;

/// What happened to every packet of one run.
pub struct History {
    /// The packets of each flow, by their numbers.
    pub(crate) flows: Vec<BTreeMap<u64, Packet>>,
    pub(crate) control: Vec<(Time, usize, Kind)>,
    pub(crate) outages: Vec<Outage>,
    /// Where it ends: with the run, or where the journal was full.
    pub end: Time,
    /// Whether the journal was full before the run ended.
    pub is_cut: bool,
}

pub(crate) struct Packet {
    /// Never empty.
    pub steps: Vec<Happening>,
    pub fate: Fate,
}

#[derive(Clone, Copy)]
pub(crate) struct Happening {
    pub time: Time,
    pub node: usize,
    pub step: Step,
}

impl History {
    /// Reads the journal of a run of `world` that ended at `end`.
    pub fn read(path: &Path, world: &World, end: Duration) -> Result<Self> {
        let (mut meter, mut control, mut end) = (Meter::default(), Vec::new(), Time::ZERO + end);
        let mut flows: Vec<BTreeMap<_, Packet>> = world.flows.iter().map(|_| BTreeMap::new()).collect();
        // A journal has each packet's number, so the transport makes no difference.
        world.flows.iter().for_each(|_| meter.add_flow(Transport::Udp, None));
        let (mut downs, mut is_cut) = (Vec::new(), false);
        let damaged = |problem| Error::Journal { path: path.to_owned(), problem };
        let entries =
            journal::decode(&std::fs::read(path).map_err(FileError::of("read", path))?).map_err(damaged)?;
        for (number, entry @ Entry { time, node, event }) in (1..).zip(entries) {
            let other = match event {
                Event::Data { step: Step::Arrived { from, .. }, .. } => Some(from),
                Event::Data { step: Step::Dropped { peer, .. }, .. } => peer,
                _ => None,
            };
            if [Some(node), other].into_iter().flatten().any(|node| node >= world.nodes.len()) {
                return Err(damaged("there is no such node".into()));
            }
            meter.enter(entry);
            match event {
                Event::Data { flow, number, step } => {
                    let packets =
                        flows.get_mut(flow).ok_or_else(|| damaged("there is no such flow".into()))?;
                    let packet =
                        packets.entry(number).or_insert(Packet { steps: Vec::new(), fate: Fate::InFlight });
                    packet.steps.push(Happening { time, node, step });
                }
                Event::Control(kind) => control.push((time, node, kind)),
                Event::Down => downs.push((time, node)),
            }
            if number == MAX_ENTRIES {
                (end, is_cut) = (time, true);
            }
        }
        for (flow, packets) in flows.iter_mut().enumerate() {
            for (&number, packet) in packets {
                packet.fate = meter.fate(flow, number, end);
                packet.lose_with_its_node(&downs);
            }
        }
        Ok(Self { flows, control, outages: meter.outages().to_vec(), end, is_cut })
    }

    /// Each route that delivered a flow's packets, with those packets, in order.
    pub(crate) fn routes(&self, flow: usize) -> Vec<(Vec<usize>, Vec<u64>)> {
        let mut routes: Vec<(Vec<_>, Vec<_>)> = Vec::new();
        for (&number, packet) in self.flows[flow].iter().filter(|(_, packet)| packet.fate == Fate::Delivered)
        {
            match (packet.way(), routes.last_mut()) {
                (way, Some((latest, numbers))) if way == *latest => numbers.push(number),
                (way, _) => routes.push((way, vec![number])),
            }
        }
        routes
    }
}

impl Packet {
    /// A packet in the queue of a node that goes down has no step of its own for that.
    fn lose_with_its_node(&mut self, downs: &[(Time, usize)]) {
        let step = Step::Dropped { cause: Cause::NodeDown, peer: None };
        let arrival = self.steps.iter().rfind(|at| matches!(at.step, Step::Sent | Step::Arrived { .. }));
        if self.fate == Fate::Lost(Cause::NodeDown)
            && !matches!(self.end().step, Step::Dropped { cause: Cause::NodeDown, .. })
            && let Some(arrival) = arrival
            && let Some(&(time, node)) =
                downs.iter().find(|down| down.1 == arrival.node && down.0 >= arrival.time)
        {
            self.steps.push(Happening { time, node, step });
        }
    }

    /// The index of the step that settled its fate. Copies of it may have gone on afterwards.
    fn decisive(&self) -> usize {
        let steps = || self.steps.iter().map(|happening| happening.step);
        let found = match self.fate {
            Fate::Delivered => steps().position(|step| matches!(step, Step::Delivered)),
            Fate::Lost(cause) => {
                steps().rposition(|step| matches!(step, Step::Dropped { cause: why, .. } if why == cause))
            }
            _ => None,
        };
        found.unwrap_or(self.steps.len() - 1)
    }

    pub fn end(&self) -> Happening {
        self.steps[self.decisive()]
    }

    /// The nodes from its source to its end.
    pub fn way(&self) -> Vec<usize> {
        self.hops().into_iter().map(|(node, _)| node).collect()
    }

    /// The same, each with the index of the technology that the packet left it on.
    pub fn hops(&self) -> Vec<(usize, Option<usize>)> {
        let mut way = vec![(self.end().node, None)];
        for happening in self.steps[..=self.decisive()].iter().rev() {
            match happening.step {
                _ if way.last().map(|hop| hop.0) != Some(happening.node) => {}
                Step::Arrived { from, rat } => way.push((from, Some(rat))),
                Step::Sent => break,
                _ => {}
            }
        }
        way.reverse();
        way
    }

    /// The first node on its way that it came back to. A ping's answer may take the way that the ping came.
    pub fn revisited(&self) -> Option<usize> {
        let way = self.way();
        let target = self.steps.iter().find(|happening| matches!(happening.step, Step::Answered));
        let turn = target.and_then(|target| way.iter().position(|&node| node == target.node)).unwrap_or(0);
        let repeated = |way: &[usize]| {
            (0..way.len()).find(|&index| way[..index].contains(&way[index])).map(|index| way[index])
        };
        repeated(&way[..turn]).or(repeated(&way[turn..]))
    }
}
