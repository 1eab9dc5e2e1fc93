//! Where a run's nodes were, and which were on. It is worked out as the simulators do.

use crate::recording::Recording;
use crate::world::{Act, Flow, World};
use dymokit_core::Position;
use dymokit_lab::address::node_with;
use dymokit_lab::movement::trace::Window;
use dymokit_lab::movement::{Movement, MovementError, Track};
use dymokit_lab::radio::Radio;
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::net::IpAddr;
use std::sync::{Arc, Mutex, PoisonError};

/// The nodes of one run over time. Times are in seconds.
pub struct Scene<'a> {
    /// The network.
    pub world: &'a World,
    /// The flows, with the ends that the seed has drawn.
    pub flows: Vec<Flow>,
    /// For a network that no scenario describes.
    recording: Option<&'a Recording>,
    tracks: Vec<Track>,
    /// Each node's events, with their times in seconds.
    events: Vec<Vec<(f64, Act)>>,
}

/// A file's movement is the same under every seed, and slow to read, so the latest is kept.
fn movement(text: &str, world: &World, seed: u32) -> Result<Arc<Movement>, MovementError> {
    static LATEST: Mutex<Option<(String, Arc<Movement>)>> = Mutex::new(None);
    let make = || Movement::from_text(text, seed.into(), world.duration.as_secs_f64()).map(Arc::new);
    if text.parse::<Window>().is_err() {
        return make();
    }
    let key = format!("{text} {} {:?}", world.trace_hash, world.duration);
    let mut latest = LATEST.lock().unwrap_or_else(PoisonError::into_inner);
    match &*latest {
        Some((known, movement)) if *known == key => Ok(movement.clone()),
        _ => Ok(latest.insert((key, make()?)).1.clone()),
    }
}

impl<'a> Scene<'a> {
    /// Works out the movement under one seed. A movement file is read here.
    pub fn new(world: &'a World, seed: u32) -> Result<Self, MovementError> {
        let (mut movements, mut tracks) = (BTreeMap::new(), Vec::new());
        for node in &world.nodes {
            let movement = match movements.entry(&node.movement) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => new.insert(movement(&node.movement, world, seed)?),
            };
            tracks.push(movement.track(node.member, node.at.map(|[x, y]| Position { x, y, z: 0.0 }))?);
        }
        Ok(Self::with(world, world.flows_under(seed), tracks, None))
    }

    /// That of a run whose meter has written it down.
    pub fn recorded(recording: &'a Recording) -> Self {
        let world = &recording.world;
        let track = |node| recording.tracks.get(&node).cloned().unwrap_or(Position::default().into());
        Self::with(world, world.flows.clone(), (0..world.nodes.len()).map(track).collect(), Some(recording))
    }

    fn with(
        world: &'a World,
        flows: Vec<Flow>,
        tracks: Vec<Track>,
        recording: Option<&'a Recording>,
    ) -> Self {
        let mut events = vec![Vec::new(); tracks.len()];
        world.events.iter().for_each(|event| events[event.node].push((event.at.as_secs_f64(), event.act)));
        Self { world, flows, recording, tracks, events }
    }

    /// Whether it is a recording, which tells neither the radios' budgets nor a crash from a shutdown.
    pub fn is_recorded(&self) -> bool {
        self.recording.is_some()
    }

    /// The node that has this address.
    pub fn owner(&self, address: IpAddr) -> Option<usize> {
        match (self.recording, address) {
            (Some(recording), _) => recording.owners.get(&address).copied(),
            (None, IpAddr::V4(address)) => node_with(address).map(usize::from),
            (None, _) => None,
        }
    }

    /// The name of each kind of radio, by the index that nodes and journals have for it.
    pub fn technologies(&self) -> Vec<String> {
        let radios = &self.world.radios;
        let name = |radio: &Radio| match radios
            .iter()
            .filter(|other| other.standard.name == radio.standard.name)
            .count()
        {
            1 => radio.standard.name.into(),
            _ => format!("{} ({})", radio.standard.name, radio.name),
        };
        self.recording
            .map_or_else(|| radios.iter().map(name).collect(), |recording| recording.technologies.clone())
    }

    /// A node's name in the scenario.
    pub fn name(&self, node: usize) -> &str {
        self.world.nodes.get(node).map_or("?", |node| &node.name)
    }

    /// The latest first.
    fn events_until(&self, node: usize, time: f64) -> impl Iterator<Item = (f64, Act)> {
        self.events[node].iter().rev().copied().filter(move |event| event.0 <= time)
    }

    /// A node's speed in metres a second.
    pub fn speed(&self, node: usize, time: f64) -> f64 {
        let is_placed = self.events_until(node, time).any(|event| matches!(event.1, Act::Move(_)));
        if is_placed { 0.0 } else { self.tracks[node].at(time).1.distance(Position::default()) }
    }

    /// The nodes' mean speed over the time that they are on, in metres a second. `None` if none is ever on.
    pub fn mean_speed(&self) -> Option<f64> {
        let (mut metres, mut seconds) = (0.0, 0.0);
        for node in 0..self.tracks.len() {
            for leg in self.changes(node, 0.0, self.world.duration.as_secs_f64()).windows(2) {
                let (middle, span) = (leg[0].midpoint(leg[1]), leg[1] - leg[0]);
                if self.off_since(node, middle).is_none() {
                    metres += self.speed(node, middle) * span;
                    seconds += span;
                }
            }
        }
        (seconds > 0.0).then(|| metres / seconds)
    }

    /// Whether a node is on at any time from `start` to `end`.
    pub fn is_ever_on(&self, node: usize, start: f64, end: f64) -> bool {
        let starts = |&(time, act): &(f64, Act)| act == Act::Start && (start..end).contains(&time);
        self.off_since(node, start).is_none() || self.events[node].iter().any(starts)
    }

    /// Where a node is.
    pub fn position(&self, node: usize, time: f64) -> Position {
        let placed = self.events_until(node, time).find_map(|event| match event.1 {
            Act::Move([x, y]) => Some(Position { x, y, z: 0.0 }),
            _ => None,
        });
        placed.unwrap_or_else(|| self.tracks[node].at(time).0)
    }

    /// If it is off: when it went off, and how. One that was never on has no such event.
    pub fn off_since(&self, node: usize, time: f64) -> Option<Option<(f64, Act)>> {
        match self.events_until(node, time).find(|event| !matches!(event.1, Act::Move(_))) {
            Some((_, Act::Start)) => None,
            Some(stop) => Some(Some(stop)),
            None => self.world.nodes[node].off.then_some(None),
        }
    }

    /// Of the radios that both have, the one with the longest range.
    pub fn radio(&self, a: usize, b: usize) -> Option<&Radio> {
        let shared =
            self.world.nodes[a].radios.iter().filter(|radio| self.world.nodes[b].radios.contains(radio));
        shared.filter_map(|&radio| self.world.radios.get(radio)).max_by(|a, b| a.range.total_cmp(&b.range))
    }

    /// The range of that radio, to a tenth of a metre. It is 0 if that is not known.
    pub fn range(&self, a: usize, b: usize) -> f64 {
        let recorded = self.recording.and_then(|recording| recording.ranges.get(&a).copied());
        recorded
            .or(self.radio(a, b).map(|radio| radio.range))
            .map_or(0.0, |range| (range * 10.0).round() / 10.0)
    }

    /// From `start` to `end`, the times at which a node turns, jumps, or is switched on or off.
    pub fn changes(&self, node: usize, start: f64, end: f64) -> Vec<f64> {
        let waypoints = self.tracks[node].waypoints();
        let jumps = waypoints.windows(2).filter(|pair| pair[0].time == pair[1].time).map(|pair| pair[0].time);
        let sudden =
            jumps.chain(self.events[node].iter().map(|event| event.0)).flat_map(|time| [time - 1e-5, time]);
        let all = waypoints.iter().map(|waypoint| waypoint.time).chain(sudden);
        let mut times: Vec<_> = all.filter(|time| (start..end).contains(time)).chain([start, end]).collect();
        times.sort_by(f64::total_cmp);
        times.dedup();
        times
    }
}
