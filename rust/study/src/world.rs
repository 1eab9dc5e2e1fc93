//! One point of a study, with nothing left open but the protocol and the seed.

use crate::routing::{Baseline, Routing, Settings};
use dymokit_lab::radio::Radio;
use dymokit_lab::traffic::random_ends;
use serde::{Deserialize, Serialize};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

/// The nodes, radios, traffic and events of one point of a study.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct World {
    /// The simulated time.
    pub duration: Duration,
    /// The longest delay of a packet that counts as timely.
    pub deadline: Duration,
    /// The interval of the timeline, or zero for none.
    pub sample: Duration,
    /// Nodes find MAC addresses with ARP. Otherwise they know all of them from the start.
    pub real_arp: bool,
    /// The simulator skips receivers that are out of range, which saves time.
    pub range_filter: bool,
    /// The results keep each node's route table at the end of the run.
    pub print_routes: bool,
    /// The kinds of radio.
    pub radios: Vec<Radio>,
    /// The nodes. Flows and events name a node by its index here.
    pub nodes: Vec<Node>,
    /// The traffic.
    pub flows: Vec<Flow>,
    /// In order of time.
    pub events: Vec<Event>,
    /// What each radio draws, if the run has a model of energy.
    pub energy: Option<Energy>,
    /// The SHA-256 of the movement file, if there is one.
    pub trace_hash: String,
}

/// The watts that a radio draws in each of its states.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Energy {
    /// While it sends.
    pub transmit: f64,
    /// While it receives a frame, whoever that is for.
    pub receive: f64,
    /// At all other times while it is on.
    pub idle: f64,
}

/// One node of the network.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Node {
    /// Its name in the scenario.
    pub name: String,
    /// Indices of the world's radios, rising.
    pub radios: Vec<usize>,
    /// A [`Model`](dymokit_lab::movement::Model) as text, and which of its nodes this is.
    pub movement: String,
    /// The node's index among those that the model moves.
    pub member: usize,
    /// Where it starts, in metres, in place of where the model would put it.
    pub at: Option<[f64; 2]>,
    /// It starts switched off.
    pub off: bool,
    /// The joules in its battery. Without one it never runs out.
    pub battery: Option<f64>,
    /// Its own protocol, in place of the run's. A name like `+blackhole` is added to the run's.
    pub protocol: Option<String>,
    /// The name of its `[[group]]`, or empty.
    pub group: String,
    /// Its own parameters, which override the run's.
    pub settings: Settings,
}

/// Traffic from one node to another.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Flow {
    /// The index of the sender.
    pub from: usize,
    /// The index of the receiver.
    pub to: usize,
    /// The payload of each packet, in bytes.
    pub size: u32,
    /// The flow uses TCP. Otherwise it uses UDP.
    pub tcp: bool,
    /// Zero for a bulk transfer.
    pub interval: Duration,
    /// A [`Pattern`](dymokit_lab::traffic::Pattern) as text. It is empty for a constant interval.
    pub pattern: String,
    /// Which of its ends each seed draws anew.
    pub drawn: Drawn,
    /// When the first packet is sent.
    pub start: Duration,
    /// When sending ends.
    pub stop: Duration,
}

/// Which ends of a flow are drawn at random.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Drawn {
    /// Both are as given.
    #[default]
    Neither,
    /// The receiver alone.
    Sink,
    /// The sender and the receiver.
    Both,
}

/// Something that happens to a node at a set time.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Event {
    /// When it happens.
    pub at: Duration,
    /// The index of the node.
    pub node: usize,
    /// What happens.
    pub act: Act,
}

/// What an event does to a node.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Act {
    /// The node stops at once and tells nobody.
    Crash,
    /// The node stops in good order.
    Shutdown,
    /// The node starts.
    Start,
    /// The node jumps to this position, in metres.
    Move([f64; 2]),
}

/// A world under one protocol. With a seed, it is a run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Setup {
    /// The network. All protocols at one point share it.
    pub world: Arc<World>,
    /// The protocol of every node that has none of its own.
    pub routing: Routing,
    /// The folders or files of the extensions from outside that any node has.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub extensions: Vec<PathBuf>,
    /// For a network of the user's own. The world then has only its duration and `print_routes`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub launch: Option<Launch>,
}

/// How to start one point of a configuration in a user's own ini.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Launch {
    /// The ini's folder, in which the run starts.
    pub folder: PathBuf,
    /// The project's own program, or OMNeT++'s.
    pub program: PathBuf,
    /// They name the ini, the configuration, the libraries and the NED folders.
    pub arguments: Vec<String>,
    /// Which combination of the iteration variables' values it is, counting from 0.
    pub point: usize,
    /// The point and the protocol, fit for a file's name.
    pub name: String,
    /// A hash of the project's files that the run depends on.
    pub hash: String,
}

impl World {
    /// The longest range of the radios that are no disks.
    pub fn range_with_path_loss(&self) -> Option<f64> {
        self.radios.iter().filter(|radio| radio.physics.is_some()).map(|radio| radio.range).reduce(f64::max)
    }

    /// The flows, with the ends that this seed draws.
    pub fn flows_under(&self, seed: u32) -> Vec<Flow> {
        let with_ends = |(index, flow): (u32, &Flow)| {
            let source = (flow.drawn == Drawn::Sink).then_some(flow.from);
            match random_ends(seed.into(), index, self.nodes.len(), source) {
                Some([from, to]) if flow.drawn != Drawn::Neither => Flow { from, to, ..flow.clone() },
                _ => flow.clone(),
            }
        };
        (0..).zip(&self.flows).map(with_ends).collect()
    }
}

impl Setup {
    /// The loaded extensions that any node has, in the order of [`extensions`](Self::extensions).
    pub fn outside_extensions(&self) -> Vec<dymokit_loader::Loaded> {
        let mut loaded = dymokit_loader::loaded();
        loaded.retain(|it| {
            let own = self
                .world
                .nodes
                .iter()
                .filter(|node| node.protocol.is_some())
                .map(|node| self.routing_of(node));
            [self.routing.clone()]
                .into_iter()
                .chain(own)
                .any(|routing| routing.has_extension(it.registration.name))
        });
        loaded
    }

    /// The protocol and parameters of one node.
    pub fn routing_of(&self, node: &Node) -> Routing {
        let mut routing = self.routing.clone();
        match &node.protocol {
            Some(added) if added.starts_with('+') => routing.protocol += added,
            Some(own) => routing.protocol.clone_from(own),
            None => {}
        }
        routing.settings.extend(node.settings.clone());
        routing
    }

    /// Whether the baselines can work in this world. The error is for the user.
    pub fn check_baselines(&self) -> Result<(), String> {
        let nodes = &self.world.nodes;
        for node in nodes.iter().filter(|node| node.radios.len() > 1) {
            let protocol = node.protocol.as_ref().unwrap_or(&self.routing.protocol);
            if ["ns3-dsr", "ns3-hwmp", "inet-dsdv"].contains(&protocol.as_str()) {
                return Err(format!("`{protocol}` works on one radio, and `{}` has several", node.name));
            }
        }
        for name in ["ns3-dsr", "ns3-hwmp"] {
            let is_other = |radio: &Radio| radio.standard.name != "802.11a" || radio.control_first;
            match self.baselines().filter(|baseline| baseline.name == name).count() {
                0 => {}
                count if count < nodes.len() => return Err(format!("`{name}` routes all nodes or none")),
                // It numbers the nodes in one byte.
                257.. if name == "ns3-dsr" => return Err("`ns3-dsr` works with up to 256 nodes".into()),
                _ if name == "ns3-hwmp" && self.world.radios.iter().any(is_other) => {
                    return Err("`ns3-hwmp` works on 802.11a, without `control_first`".into());
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// The baseline of each node that runs one.
    pub fn baselines(&self) -> impl Iterator<Item = &'static Baseline> {
        self.world
            .nodes
            .iter()
            .filter_map(|node| Baseline::named(node.protocol.as_ref().unwrap_or(&self.routing.protocol)))
    }
}
