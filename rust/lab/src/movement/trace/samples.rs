//! Tracks from positions that were sampled over time, as in SUMO's output or a CSV file. Only the samples that a
//! run needs are kept.

use super::units::Evidence;
use super::{Budget, Contents, Kind, MAX_NODES, Reading, Vehicle, too_many_nodes};
use crate::movement::Track;
use dymokit_core::Position;
use indexmap::IndexMap;

/// Where one node was seen.
pub(super) struct Sample {
    pub kind: Kind,
    pub name: String,
    pub x: f64,
    pub y: f64,
    pub z: Option<f64>,
    /// In metres a second, if the file has it.
    pub speed: Option<f64>,
}

struct Node {
    track: Track,
    presence: Vec<(f64, bool)>,
    /// The time of its latest sample, kept or not, and whether it had one before that.
    latest: f64,
    has_several: bool,
    /// Its x and y in that sample.
    place: [f64; 2],
    is_in_run: bool,
}

pub(super) struct Samples<'a> {
    reading: &'a Reading<'a>,
    nodes: IndexMap<(Kind, String), Node>,
    in_run: usize,
    /// The time step that is being read. A file of plain rows has none.
    now: Option<f64>,
    /// The indices of the nodes in the step before, and of those so far in this one.
    before: Vec<usize>,
    listed: Vec<usize>,
    span: Option<[f64; 2]>,
    has_heights: bool,
    lacks_heights: bool,
    budget: Budget,
    pub evidence: Evidence,
    /// The highest speed in the whole file, in its own units.
    pub fastest: f64,
}

impl<'a> Samples<'a> {
    pub fn new(reading: &'a Reading) -> Self {
        Self {
            reading,
            nodes: IndexMap::new(),
            in_run: 0,
            now: None,
            before: Vec::new(),
            listed: Vec::new(),
            span: None,
            has_heights: false,
            lacks_heights: false,
            budget: Budget::default(),
            evidence: Evidence::default(),
            fastest: 0.0,
        }
    }

    /// Begins a time step. A node is on in the steps that list it.
    pub fn step(&mut self, time: f64) -> Result<(), String> {
        match self.now {
            Some(before) if time < before => return Err(format!("time goes back from {before} to {time}")),
            Some(before) if time == before => {}
            _ => self.end_step(),
        }
        self.now = Some(time);
        Ok(())
    }

    /// Whether the step that has been read is past the run, and the caller wants nothing of the rest.
    pub fn has_enough(&self) -> bool {
        self.reading.stops_early && self.now.is_some_and(|now| now >= self.reading.end())
    }

    pub fn add_to_step(&mut self, sample: Sample) -> Result<(), String> {
        let now = self.now.ok_or("a vehicle stands outside any <timestep>")?;
        let index = self.add(now, sample)?;
        self.listed.extend(index);
        Ok(())
    }

    /// Gives the node's index, unless its kind is not taken.
    pub fn add(
        &mut self,
        time: f64,
        Sample { kind, name, x, y, z, speed }: Sample,
    ) -> Result<Option<usize>, String> {
        let position = Position { x, y, z: z.unwrap_or(0.0) };
        self.evidence.first.get_or_insert([x, y]);
        if self.reading.window.only.is_some_and(|only| only != kind) {
            return Ok(None);
        }
        crate::text::check_name(&name)?;
        self.has_heights |= position.z != 0.0;
        self.lacks_heights |= z.is_none();
        if self.has_heights && self.lacks_heights {
            return Err(
                "some positions have a height and some have none: give all of them one, or none".into()
            );
        }
        let (start, end) = (self.reading.window.start, self.reading.end());
        self.span = Some(self.span.map_or([time; 2], |[first, last]| [first.min(time), last.max(time)]));
        let entry = self.nodes.entry((kind, name));
        let index = entry.index();
        if let indexmap::map::Entry::Occupied(known) = &entry {
            let (name, node) = (&known.key().1, known.get());
            if time < node.latest {
                return Err(format!(
                    "time goes back from {} to {time} for `{name:.40}`: sort the rows by time, and count the seconds on past midnight",
                    node.latest
                ));
            }
            if time == node.latest && node.track.end().time == time && node.track.end().position != position {
                return Err(format!(
                    "`{name:.40}` is in two places at time {time}: each node needs an id of its own"
                ));
            }
        }
        let node = entry.or_insert_with(|| Node {
            track: position.into(),
            presence: Vec::new(),
            latest: time,
            has_several: false,
            place: [x, y],
            is_in_run: false,
        });
        let before = std::mem::replace(&mut node.place, [x, y]);
        if time > node.latest {
            node.has_several = true;
            self.fastest = self.fastest.max((x - before[0]).hypot(y - before[1]) / (time - node.latest));
        }
        let (enters, last) = (node.presence.last().is_none_or(|&(_, is_on)| !is_on), node.track.end());
        // The first sample after the run gives a node that is on its last direction.
        let is_past = node.has_several && time >= end && (enters || node.latest >= end);
        node.latest = time;
        if is_past {
            return Ok(Some(index));
        }

        if time <= start {
            (node.track, node.presence) = (position.into(), vec![(time, true)]);
        } else if enters {
            node.presence.push((time, true));
            node.track.cut(time);
        } else if let Some(speed) = speed {
            self.evidence.moved += (position.x - last.position.x).hypot(position.y - last.position.y);
            self.evidence.driven += speed.abs() * (time - last.time);
        }
        node.track.make_room()?;
        node.track.push(time, position);
        if (start..end).contains(&time) && !std::mem::replace(&mut node.is_in_run, true) {
            self.in_run += 1;
        }
        if self.in_run > MAX_NODES {
            return Err(too_many_nodes());
        }
        self.budget.spend(self.nodes.len(), usize::from(time >= start))?;
        Ok(Some(index))
    }

    /// Whether time passes in the file, and yet no node is seen at two times.
    pub fn has_one_row_each(&self) -> bool {
        self.span.is_some_and(|[first, last]| first < last)
            && self.nodes.values().all(|node| !node.has_several)
    }

    /// Whether the nodes' names count up by one.
    pub fn has_row_numbers_for_names(&self) -> bool {
        let numbers = || self.nodes.keys().map(|(_, name)| name.parse::<u32>().ok().map(u64::from));
        numbers().zip(numbers().skip(1)).all(|(one, next)| one.is_some_and(|one| next == Some(one + 1)))
    }

    /// Those that the step before listed, and this one did not, have left.
    fn end_step(&mut self) {
        self.listed.sort_unstable();
        self.listed.dedup();
        let left = self.before.iter().filter(|index| self.listed.binary_search(index).is_err());
        for &index in left {
            let presence = &mut self.nodes[index].presence;
            if presence.last().is_some_and(|&(_, is_on)| is_on) {
                presence.extend(self.now.map(|now| (now, false)));
            }
        }
        self.before = std::mem::take(&mut self.listed);
    }

    pub fn finish(mut self) -> Contents {
        self.end_step();
        if let (None, Some([_, last])) = (self.now, self.span) {
            // Among plain rows, a node leaves after its last one. A node with one row stands there for good.
            let leaving = self.nodes.values_mut().filter(|node| node.has_several && node.latest < last);
            leaving.for_each(|node| node.presence.push((node.latest, false)));
        }
        // SUMO gives persons and vehicles their ids apart.
        let is_shared = |(kind, name): &(Kind, String)| {
            *kind == Kind::Person && self.nodes.contains_key(&(Kind::Vehicle, name.clone()))
        };
        let shared: Vec<_> = self.nodes.keys().map(is_shared).collect();
        let vehicles = self.nodes.into_iter().zip(shared).map(|(((_, name), node), is_shared)| Vehicle {
            name: if is_shared { format!("person {name}") } else { name },
            track: node.track,
            presence: node.presence,
        });
        Contents {
            vehicles: vehicles.collect(),
            span: self.span,
            evidence: Some(self.evidence),
            columns: None,
        }
    }
}
