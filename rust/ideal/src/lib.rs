//! An in-memory network of ideal links, for tests, benchmarks and the search for loops. No study result comes from it.
//!
//! Nodes are numbered from 0. A frame takes a millisecond and never collides. A unicast to a node out
//! of reach is tried seven times, overheard each time, and then reported as a failed link.

pub mod chaos;
mod check;
pub mod mac;
mod run;
mod topology;

pub use check::find_cycle;
pub use topology::{DATA_SNR, combinations, config};

use dymokit_core::message::{Kind, Message};
use dymokit_core::*;
use rand::SeedableRng;
use rand_pcg::Pcg32;
use std::collections::{BTreeMap, BTreeSet};

/// The time this many seconds after the start.
pub fn seconds(seconds: f64) -> Time {
    Time::ZERO + std::time::Duration::from_secs_f64(seconds)
}

/// A node of the network.
pub struct Node {
    /// Its router. Call it through [`Network::tell`], which carries out what follows.
    pub router: Router,
    /// Where it is. It matters only to `selfwd` and to [`Network::link_within`].
    pub position: Position,
    /// What its router is told of it, beside that position.
    pub state: NodeState,
    /// False after [`Network::crash`].
    pub up: bool,
    /// The technology of each interface; its index is the interface's id.
    radios: Vec<&'static str>,
    /// Stand-ins for hosts behind this node.
    pub clients: Vec<Address>,
}

/// A control packet as it left a node.
#[derive(Clone, Debug)]
pub struct Transmission {
    /// When it was sent.
    pub time: Time,
    /// Its sender.
    pub node: usize,
    /// The interface that it left on.
    pub interface: InterfaceId,
    /// Whom it was for.
    pub to: Recipient,
    /// Its message.
    pub message: Message,
    /// Its UDP payload.
    pub bytes: Vec<u8>,
}

/// What has become of a data packet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    /// It is crossing a link.
    Underway,
    /// A router holds it.
    Held,
    /// It reached its destination at this time.
    Delivered(Time),
    /// A router gave it up.
    Dropped(DropReason),
    /// Its next hop was out of reach.
    LostOnLink,
    /// Handed back to a host that is not its destination, or out of hops.
    Strayed,
}

/// A data packet, and where it has been.
#[derive(Clone, Debug)]
pub struct Journey {
    /// Its source address.
    pub source: Address,
    /// Its destination address.
    pub destination: Address,
    /// The number of its flow.
    pub flow: u32,
    /// The nodes that it has been at, from its source on.
    pub nodes: Vec<usize>,
    /// How often it was routed again after a link failed. As in the simulators, each time costs a hop.
    pub resent: usize,
    /// What has become of it so far.
    pub fate: Fate,
}

/// Routers, the links between them, and a record of all that they did.
pub struct Network {
    /// The nodes, by their numbers.
    pub nodes: Vec<Node>,
    /// The network's time.
    pub now: Time,
    /// Whether the nodes that are added get IPv6 addresses.
    pub ipv6: bool,
    /// Whether failed unicasts are reported.
    pub mac_feedback: bool,
    /// Control packets of these kinds vanish.
    pub lose: Vec<Kind>,
    /// The chance that a control packet is lost, and again that it is doubled or held up for a second.
    pub mischief: f64,
    /// The chance that any one transmission of a frame is lost at a receiver.
    pub frame_loss: f64,
    /// Whether to panic as soon as valid next hops form a cycle.
    pub check_cycles: bool,
    /// Every control packet so far.
    pub sent: Vec<Transmission>,
    /// Every router's events so far, each with its time and node.
    pub events: Vec<(Time, usize, Event)>,
    /// Every data packet so far.
    pub packets: Vec<Journey>,
    /// How often a router has been called.
    pub steps: u64,
    seed: u64,
    /// (from, to): `to` hears `from`, on each technology that both have.
    links: BTreeSet<(usize, usize)>,
    /// The signal-to-noise ratio of the links that have one, by their ends in rising order.
    snr: BTreeMap<(usize, usize), f64>,
    queue: BTreeMap<(Time, u64), run::Due>,
    scheduled: u64,
    rng: Pcg32,
}

impl Network {
    /// A network with no nodes. All of its randomness comes from `seed`.
    pub fn new(seed: u64) -> Self {
        Self {
            nodes: Vec::new(),
            now: Time::ZERO,
            ipv6: false,
            mac_feedback: true,
            lose: Vec::new(),
            mischief: 0.0,
            frame_loss: 0.0,
            check_cycles: true,
            sent: Vec::new(),
            events: Vec::new(),
            packets: Vec::new(),
            steps: 0,
            seed,
            links: BTreeSet::new(),
            snr: BTreeMap::new(),
            queue: BTreeMap::new(),
            scheduled: 0,
            rng: Pcg32::seed_from_u64(seed),
        }
    }

    /// The address of a node's first interface.
    pub fn address(&self, node: usize) -> Address {
        self.address_on(node, 0)
    }

    /// The address of a node's interface with this index.
    pub fn address_on(&self, node: usize, interface: usize) -> Address {
        let (interface, host) = (interface as u8, node as u16 + 1);
        match self.ipv6 {
            true => [0xfd00, 0, 0, 0, 0, 0, interface.into(), host].into(),
            false => [10, interface, host.to_be_bytes()[0], host.to_be_bytes()[1]].into(),
        }
    }

    /// The node and interface that have an address.
    pub fn owner(&self, address: Address) -> Option<(usize, usize)> {
        let (interface, host) = match address {
            Address::V4(v4) => (usize::from(v4.octets()[1]), v4.to_bits() as u16),
            Address::V6(v6) => (usize::from(v6.segments()[6]), v6.segments()[7]),
        };
        let node = usize::from(host).checked_sub(1)?;
        (interface < self.nodes.get(node)?.radios.len() && self.address_on(node, interface) == address)
            .then_some((node, interface))
    }

    /// How many messages of a kind have been sent.
    pub fn count(&self, kind: Kind) -> usize {
        self.senders(kind).len()
    }

    /// Who sent each message of a kind, in order.
    pub fn senders(&self, kind: Kind) -> Vec<usize> {
        self.sent.iter().filter(|sent| sent.message.kind() == kind).map(|sent| sent.node).collect()
    }

    /// How many data packets have arrived.
    pub fn delivered(&self) -> usize {
        self.packets.iter().filter(|packet| matches!(packet.fate, Fate::Delivered(_))).count()
    }

    /// The nodes that the latest packet went through, if it arrived.
    pub fn last_way(&self) -> Option<&[usize]> {
        self.packets
            .last()
            .filter(|packet| matches!(packet.fate, Fate::Delivered(_)))
            .map(|packet| &packet.nodes[..])
    }

    /// A node's table entry for another node, valid or not.
    pub fn route(&self, node: usize, destination: usize) -> Option<&Route> {
        let prefix = Prefix::from(self.address(destination));
        self.nodes[node].router.routes().find(|(key, _)| key.prefix == prefix).map(|(_, route)| route)
    }

    /// The nodes that a node's route to another node leads through next.
    pub fn next_hops(&self, node: usize, destination: usize) -> Vec<usize> {
        let paths = self.route(node, destination).map_or(&[][..], Route::paths);
        paths.iter().filter_map(|path| self.owner(path.hop.neighbour)).map(|(node, _)| node).collect()
    }
}
