//! What the meter has written down of a network that no scenario describes: its nodes, their movement, and its flows.
//!
//! Each line is one of these. Nodes are numbers, times are in seconds, and places are in metres.
//! - `node NODE RANGE NAME`. The range is 0 unless the radio is a disk.
//! - `start NODE TIME` and `stop NODE TIME`. A node is off until it starts.
//! - `at NODE TIME X Y Z`
//! - `address NODE ADDRESS`
//! - `radio NODE INDEX TECHNOLOGY`
//! - `flow FROM TO`, in the order of the flows.

use crate::error::BadInput;
use crate::world::{Act, Event, Flow, Node, World};
use dymokit_core::Position;
use dymokit_lab::movement::Track;
use std::collections::BTreeMap;
use std::net::IpAddr;
use std::path::Path;
use std::time::Duration;

/// A place is left out if it is this many metres at most from the straight way between its neighbours.
const STRAIGHT: f64 = 0.01;

/// The nodes and flows of one run.
#[derive(Default)]
pub struct Recording {
    /// It has no radios.
    pub world: World,
    pub(crate) tracks: BTreeMap<usize, Track>,
    pub(crate) ranges: BTreeMap<usize, f64>,
    pub(crate) technologies: Vec<String>,
    pub(crate) owners: BTreeMap<IpAddr, usize>,
}

impl Recording {
    /// Reads the file of a run that lasted this long.
    pub fn read(path: &Path, duration: Duration) -> Result<Self, BadInput> {
        let text = std::fs::read_to_string(path)
            .map_err(|error| BadInput(format!("cannot read {}: {error}", path.display())))?;
        let mut recording = Self { world: World { duration, ..World::default() }, ..Self::default() };
        for (number, line) in (1..).zip(text.lines()) {
            let damaged = || {
                BadInput(format!(
                    "{}:{number}: `{line:.80}` is no entry; delete the file's folder",
                    path.display()
                ))
            };
            recording.add(line, text.len()).ok_or_else(damaged)?;
        }
        Ok(recording)
    }

    /// A file has fewer nodes than `most`.
    fn add(&mut self, line: &str, most: usize) -> Option<()> {
        let words = Vec::from_iter(line.split(' '));
        let node: usize = words.get(1)?.parse().ok().filter(|&node| node < most)?;
        if node >= self.world.nodes.len() {
            self.world.nodes.resize(node + 1, Node { off: true, ..Node::default() });
        }
        let number = |index: usize| words.get(index)?.parse::<f64>().ok();
        match words[0] {
            "node" => {
                self.ranges.insert(node, number(2)?);
                self.world.nodes[node].name = words[3..].join(" ");
            }
            act @ ("start" | "stop") => {
                let act = if act == "start" { Act::Start } else { Act::Crash };
                self.world.events.push(Event {
                    at: Duration::try_from_secs_f64(number(2)?).ok()?,
                    node,
                    act,
                });
            }
            "at" => {
                let (time, place) = (number(2)?, Position { x: number(3)?, y: number(4)?, z: number(5)? });
                self.tracks.entry(node).or_insert(place.into()).extend_to(time, place, STRAIGHT);
            }
            "radio" => {
                let index: usize = words.get(2)?.parse().ok().filter(|&index| index < most)?;
                self.technologies.resize(self.technologies.len().max(index + 1), String::new());
                self.technologies[index] = words[3..].join(" ");
                self.world.nodes[node].radios.push(index);
            }
            "address" => _ = self.owners.insert(words.get(2)?.parse().ok()?, node),
            "flow" => {
                self.world.flows.push(Flow { from: node, to: words.get(2)?.parse().ok()?, ..Flow::default() })
            }
            _ => return None,
        }
        Some(())
    }
}
