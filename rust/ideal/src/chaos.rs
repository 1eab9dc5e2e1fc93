//! Seeded random runs in which nodes move, links fail or change their cost, messages go astray and nodes restart.
//! The network panics at the first cycle, or if a router lets go a packet that it does not hold.

use crate::{DATA_SNR, Fate, Network};
use dymokit_core::Event;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

/// Taken in turn, so that the features that are off by default get their share.
const SETTINGS: [&str; 6] = [
    "",
    "salvage=true useLocalRepair=true multipathRoutes=3 multipathPolicy=round-robin askGratuitousRREP=true shortcutProbability=1",
    "useHelloMessages=true useRrepAck=true multipathPolicy=per-flow initialSequenceNumber=65530",
    "activeInterval=2 maxIdleTime=2 maxSequenceNumberLifetime=8 maxRouteAge=5 rreqHolddownTime=0 shortcutProbability=1 shortcutInterval=0.001",
    "useMulticastRREP=true appendInformation=false supportAnyLink=false bufferSizePackets=2",
    "keepSequenceNumber=false activeInterval=2 maxIdleTime=2 maxSequenceNumberLifetime=8",
];
/// Of one network. Between these bounds, a search has a network for each of the settings.
const LEAST_EVENTS: u64 = 2000;
const MOST_EVENTS: u64 = 20_000;

/// What a search has been through.
#[derive(Default)]
pub struct Tally {
    networks: u64,
    events: u64,
    packets: usize,
    /// How many data packets arrived.
    pub delivered: usize,
    /// The sum and the count of each statistic that an extension has recorded.
    pub statistics: BTreeMap<&'static str, (f64, u64)>,
    /// What the routers have warned of.
    pub warnings: BTreeSet<String>,
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { networks, events, packets, delivered, .. } = self;
        write!(
            f,
            "no cycle in {events} events (networks: {networks}); {delivered} of {packets} packets arrived, and the rest are accounted for"
        )
    }
}

/// Runs one network after another, until the routers have been called `events` times.
pub fn run(protocol: &str, events: u64) -> Tally {
    let mut tally = Tally::default();
    while tally.events < events {
        let network = shake(
            protocol,
            tally.networks,
            (events / SETTINGS.len() as u64).clamp(LEAST_EVENTS, MOST_EVENTS),
        );
        let open = network
            .packets
            .iter()
            .find(|packet| matches!(packet.fate, Fate::Held | Fate::Underway | Fate::Strayed));
        assert!(open.is_none(), "{protocol}, seed {}: {open:?}", tally.networks);
        tally.networks += 1;
        tally.events += network.steps;
        tally.packets += network.packets.len();
        tally.delivered += network.delivered();
        for (name, sum, count) in network.nodes.iter().flat_map(|node| node.router.statistics()) {
            let total = tally.statistics.entry(name).or_default();
            *total = (total.0 + sum, total.1 + count);
        }
        for (.., event) in network.events {
            if let Event::Warning(text) = event {
                // That one is about the network, whose nodes have two technologies on purpose.
                tally.warnings.extend((!text.contains("+multirat")).then_some(text));
            }
        }
    }
    tally
}

fn shake(protocol: &str, seed: u64, events: u64) -> Network {
    let mut rng = Pcg32::seed_from_u64(seed);
    // Mostly small, where the same nodes meet again and again.
    let nodes = 10 + (41.0 * rng.random::<f64>().powi(3)) as usize;
    let mut network = Network::new(seed);
    network.ipv6 = seed % 5 == 4;
    for node in Network::new(seed).scatter("dymo", nodes).nodes {
        let radios: &[_] = if rng.random_bool(0.3) { &["802.11a", "802.11p"] } else { &["802.11a"] };
        network.add(
            &format!("{protocol} {}", SETTINGS[seed as usize % SETTINGS.len()]),
            radios,
            (node.position.x, node.position.y),
        );
    }
    network.link_within(250.0);
    network.mischief = rng.random_range(0.0..0.15);
    let has_signals = network.nodes[0].router.needs().has(dymokit_core::Needs::LINK_QUALITY);
    let has_load = network.nodes[0].router.needs().has(dymokit_core::Needs::LOAD);
    while network.steps < events {
        let (a, b, links) = (rng.random_range(0..nodes), rng.random_range(0..nodes), network.links());
        match rng.random_range(0..40) {
            0..4 if !links.is_empty() => {
                let (a, b) = links[rng.random_range(0..links.len())];
                network.cut(a, b);
            }
            4..7 if a != b => network.link(a, b),
            7 if a != b => network.link_one_way(a, b),
            8 => {
                network.nodes[a].position = network.nodes[b].position;
                network.nodes[a].position.x += rng.random_range(-200.0..200.0);
                network.link_within(250.0);
            }
            9 => network.crash(a),
            10..16 => network.start(a),
            16..19 if has_signals && !links.is_empty() => {
                let (a, b) = links[rng.random_range(0..links.len())];
                network.set_snr(a, b, rng.random_range(DATA_SNR - 2.0..DATA_SNR + 8.0));
            }
            19..24 if has_load => {
                let (queued, busy) =
                    (rng.random_range(0..20), (network.now - dymokit_core::Time::ZERO).mul_f64(rng.random()));
                network.tell(a, |router, now| router.set_load(now, 0, queued, busy));
            }
            _ => network.send(a, b % 4),
        }
        // Now and then long enough for routes to expire and be forgotten.
        let longest = if rng.random_bool(0.02) { 20.0 } else { 0.1 };
        network.run(rng.random_range(0.0..longest));
    }
    // Every discovery ends by itself. Hellos would go on for ever, so they are not waited for.
    for _ in 0..2000 {
        if network.packets.iter().any(|packet| matches!(packet.fate, Fate::Held | Fate::Underway)) {
            network.run(1.0);
        }
    }
    (0..nodes).for_each(|node| network.tell(node, |router, now| router.finish(now)));
    network
}
