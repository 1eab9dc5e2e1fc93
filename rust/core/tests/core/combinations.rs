//! Every subset of the extensions. The network panics as soon as next hops form a cycle.

use dymokit_core::message::Kind;
use dymokit_ideal::{Network, combinations};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;

#[test]
fn all_48_deliver_on_random_connected_graphs() {
    assert_eq!(combinations().len(), 48);
    for protocol in combinations() {
        for seed in 0..4 {
            let mut net = Network::new(seed).scatter(&protocol, 16);
            net.run(4.0);
            (0..4).for_each(|source| net.stream(source, 15 - source, 2, 0.3));
            net.run(20.0);
            assert_eq!(net.delivered(), 8, "{protocol}, seed {seed}");
        }
    }
}

#[test]
fn nodes_with_and_without_an_extension_work_together() {
    for base in ["dymo", "aodv"] {
        let kinds: Vec<_> = combinations().into_iter().filter(|name| name.starts_with(base)).collect();
        for seed in 0..30 {
            let mut rng = Pcg32::seed_from_u64(seed);
            let mut net = Network::new(seed);
            for node in &Network::new(seed).scatter(base, 16).nodes {
                net.add(
                    &kinds[rng.random_range(0..kinds.len())],
                    &["802.11g"],
                    (node.position.x, node.position.y),
                );
            }
            net.link_within(250.0);
            net.run(4.0);
            // A plain origin cannot ask for a flood, so it depends on the relays alone.
            (0..4).for_each(|source| net.stream(source, 15 - source, 1, 0.3));
            net.run(20.0);
            assert_eq!(net.delivered(), 4, "{base}, seed {seed}");
        }
    }
}

#[test]
fn gossip_thins_a_flood_by_its_probability_and_floods_after_a_failure() {
    let requests = |probability| {
        let mut net = Network::new(1).grid(
            &format!("dymo+gossip minHopLimit=20 gossipProbability={probability}"),
            8,
            170.0,
            250.0,
        );
        net.probe(0, 99);
        let first = net.count(Kind::Request);
        net.run(2.0);
        (first, net.count(Kind::Request) - first)
    };
    assert_eq!(requests(1.0), (64, 64));
    assert_eq!(requests(0.0), (4, 64));
    assert!((30..56).contains(&requests(0.7).0));
}
