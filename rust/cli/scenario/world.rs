//! One point of a study, with nothing left open but the protocol and the seed.

use super::routing::{Baseline, Routing, Settings};
use serde::{Deserialize, Serialize};
use std::sync::Arc;
use std::time::Duration;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct World {
    pub duration: Duration,
    pub real_arp: bool,
    pub range_filter: bool,
    pub print_routes: bool,
    pub radios: Vec<Radio>,
    pub nodes: Vec<Node>,
    pub flows: Vec<Flow>,
    /// In order of time.
    pub events: Vec<Event>,
    /// The SHA-256 of the movement file, if there is one.
    pub trace_hash: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Radio {
    pub name: String,
    pub standard: String,
    pub bitrate: f64,
    pub range: f64,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Node {
    pub name: String,
    /// Indices of the world's radios, rising.
    pub radios: Vec<usize>,
    /// A [`Model`](dymokit_lab::movement::Model) as text, and which of its nodes this is.
    pub movement: String,
    pub member: usize,
    pub at: Option<[f64; 2]>,
    /// It starts switched off.
    pub off: bool,
    /// In place of the run's.
    pub protocol: Option<String>,
    pub settings: Settings,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Flow {
    pub from: usize,
    pub to: usize,
    pub size: u32,
    pub tcp: bool,
    /// Zero for a bulk transfer.
    pub interval: Duration,
    pub start: Duration,
    pub stop: Duration,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Event {
    pub at: Duration,
    pub node: usize,
    pub act: Act,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Act {
    Crash,
    Shutdown,
    Start,
    Move([f64; 2]),
}

/// A world under one protocol. With a seed, it is a run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Setup {
    pub world: Arc<World>,
    pub routing: Routing,
}

impl Setup {
    pub fn routing_of(&self, node: &Node) -> Routing {
        let mut routing = self.routing.clone();
        routing.protocol = node.protocol.clone().unwrap_or(routing.protocol);
        routing.settings.extend(node.settings.clone());
        routing
    }

    /// Of each node that runs one.
    pub fn baselines(&self) -> impl Iterator<Item = &'static Baseline> {
        self.world
            .nodes
            .iter()
            .filter_map(|node| Baseline::named(node.protocol.as_ref().unwrap_or(&self.routing.protocol)))
    }
}
