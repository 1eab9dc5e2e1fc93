//! Building networks, and changing them.

use crate::mac::link_address;
use crate::{Network, Node};
use dymokit_core::parameter::Value;
use dymokit_core::*;
use rand::RngExt;

/// On a link with a lower signal-to-noise ratio, in dB, only broadcasts arrive.
pub const DATA_SNR: f64 = 12.0;

/// A protocol's name, then any settings: `"dymo+multipath multipathRoutes=3 relay=false"`.
pub fn config(text: &str) -> Config {
    let mut words = text.split_whitespace();
    let name = words.next().expect("a protocol");
    let mut config = dymokit_loader::config(name).expect("a known protocol");
    for (name, value) in words.map(|word| word.split_once('=').expect("name=value")) {
        let value = value
            .parse()
            .map(Value::Flag)
            .or(value.parse().map(Value::Number))
            .unwrap_or(Value::Text(value.into()));
        config.set(name, value).expect("a valid parameter");
    }
    config
}

/// The names of all 32 DYMO and 16 AODV combinations of the papers' extensions.
pub fn combinations() -> Vec<String> {
    let subsets = |protocol: &'static str, names: &'static [&'static str]| {
        (0..1 << names.len()).map(move |bits: u32| {
            let chosen = names.iter().enumerate().filter(|(bit, _)| bits >> bit & 1 == 1);
            chosen.fold(protocol.to_owned(), |all, (_, name)| all + "+" + name)
        })
    };
    let dymo = subsets("dymo", &["multirat", "selfwd", "support", "multipath", "mpr"]);
    dymo.chain(subsets("aodv", &["multirat", "selfwd", "multipath", "mpr"])).collect()
}

impl Network {
    /// Adds a running node with no links yet.
    pub fn add(&mut self, protocol: &str, radios: &[&'static str], (x, y): (f64, f64)) -> usize {
        let index = self.nodes.len();
        let router =
            Router::new(&config(protocol), self.seed << 16 | index as u64).expect("a valid configuration");
        let position = Position { x, y, z: 0.0 };
        let (state, clients) = (NodeState::default(), Vec::new());
        self.nodes.push(Node { router, position, state, up: true, radios: radios.to_vec(), clients });
        let interfaces = Vec::from_iter((0..).zip(radios).map(|(id, rat)| {
            let own = self.address_on(index, id as usize);
            let address = Prefix::new(own, if self.ipv6 { 64 } else { 8 }).expect("a short prefix");
            let mac = Mac { least_snr_db: Some(DATA_SNR), ..Mac::new("the ideal MAC") };
            Interface {
                id,
                address,
                rat: Rat(rat.to_string()),
                range: None,
                link_address: link_address(own),
                mac,
            }
        }));
        self.nodes[index].router.set_interfaces(self.now, &interfaces, &[]);
        self.start(index);
        index
    }

    /// Nodes at these places, linked where they are within `range`.
    pub fn at(mut self, protocol: &str, places: impl IntoIterator<Item = (f64, f64)>, range: f64) -> Self {
        for place in places {
            self.add(protocol, &["802.11g"], place);
        }
        self.link_within(range);
        self
    }

    /// 200 m apart, with a range of 250 m.
    pub fn chain(self, protocol: &str, nodes: u32) -> Self {
        self.at(protocol, (0..nodes).map(|n| (f64::from(n) * 200.0, 0.0)), 250.0)
    }

    /// Numbered by rows.
    pub fn grid(self, protocol: &str, side: u32, spacing: f64, range: f64) -> Self {
        self.at(
            protocol,
            (0..side * side).map(|n| (f64::from(n % side) * spacing, f64::from(n / side) * spacing)),
            range,
        )
    }

    /// Nodes with these two-way links, and all at one place.
    pub fn graph(self, protocol: &str, links: &[(usize, usize)]) -> Self {
        let nodes = links.iter().map(|&(a, b)| a.max(b) + 1).max().unwrap_or(0);
        let mut network = self.at(protocol, vec![(0.0, 0.0); nodes], -1.0);
        links.iter().for_each(|&(a, b)| network.link(a, b));
        network
    }

    /// A connected layout: each node lands within 240 m of an earlier one. The range is 250 m.
    pub fn scatter(mut self, protocol: &str, nodes: usize) -> Self {
        let mut places = vec![(0.0, 0.0)];
        while places.len() < nodes {
            let (x, y): (f64, f64) = places[self.rng.random_range(0..places.len())];
            let (sin, cos) = self.rng.random_range(0.0..std::f64::consts::TAU).sin_cos();
            let distance = self.rng.random_range(120.0..240.0);
            places.push((x + distance * cos, y + distance * sin));
        }
        self.at(protocol, places, 250.0)
    }

    /// Replaces all links with those between nodes at most `range` metres apart.
    pub fn link_within(&mut self, range: f64) {
        let pairs = (0..self.nodes.len()).flat_map(|a| (0..self.nodes.len()).map(move |b| (a, b)));
        let near = |&(a, b): &(usize, usize)| {
            a != b && self.nodes[a].position.distance(self.nodes[b].position) <= range
        };
        self.links = pairs.filter(near).collect();
    }

    /// Lets two nodes hear each other.
    pub fn link(&mut self, a: usize, b: usize) {
        self.links.extend([(a, b), (b, a)]);
    }

    /// Gives the frames between two nodes a signal, this many dB above the noise. Otherwise they have none.
    pub fn set_snr(&mut self, a: usize, b: usize, snr: f64) {
        self.snr.insert((a.min(b), a.max(b)), snr);
    }

    pub(crate) fn snr(&self, a: usize, b: usize) -> Option<f64> {
        self.snr.get(&(a.min(b), a.max(b))).copied()
    }

    /// `to` hears `from`.
    pub fn link_one_way(&mut self, from: usize, to: usize) {
        self.links.insert((from, to));
    }

    /// Takes away the link between two nodes, both ways.
    pub fn cut(&mut self, a: usize, b: usize) {
        self.links.retain(|&link| link != (a, b) && link != (b, a));
    }

    /// Each pair of a node and another that hears it.
    pub fn links(&self) -> Vec<(usize, usize)> {
        self.links.iter().copied().collect()
    }

    /// Edits the list of a node's interfaces, and tells its router.
    pub fn change_interfaces(&mut self, node: usize, edit: impl FnOnce(&mut Vec<Interface>)) {
        let mut interfaces = Vec::from_iter(self.nodes[node].router.interfaces().map(|(own, _)| own.clone()));
        edit(&mut interfaces);
        self.tell(node, |router, now| router.set_interfaces(now, &interfaces, &[]));
    }

    /// Stops a node.
    pub fn crash(&mut self, node: usize) {
        self.nodes[node].up = false;
        self.tell(node, Router::stop);
    }

    /// Starts a node again.
    pub fn start(&mut self, node: usize) {
        self.nodes[node].up = true;
        self.tell(node, Router::start);
    }
}
