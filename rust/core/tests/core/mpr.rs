use dymokit_core::message::Kind;
use dymokit_ideal::Network;

const PUBLISHED: &str = "mprFloodBelow=0 mprFloodAfterFailure=false ttlStart=35 minHopLimit=20";

#[test]
fn on_a_still_connected_graph_a_request_reaches_every_node_with_fewer_relays() {
    for protocol in ["aodv+mpr", "dymo+mpr"] {
        let mut relays = 0;
        for seed in 0..30 {
            let mut net = Network::new(seed).scatter(&format!("{protocol} {PUBLISHED}"), 30);
            net.check_cycles = false;
            net.run(5.0);
            let origin = seed as usize;
            net.probe(origin, 99);
            assert!(
                (0..30).all(|node| node == origin || !net.next_hops(node, origin).is_empty()),
                "seed {seed}"
            );
            relays += net.count(Kind::Request);
        }
        assert!(relays < 30 * 30 * 2 / 3);
    }
}

#[test]
fn in_a_clique_nobody_relays() {
    let mut net = Network::new(1).grid(&format!("aodv+mpr {PUBLISHED}"), 3, 10.0, 250.0);
    net.run(4.0);
    net.probe(0, 99);
    assert_eq!(net.senders(Kind::Request), [0]);
}

#[test]
fn a_node_that_declines_is_not_elected() {
    let protocol = format!("aodv+mpr {PUBLISHED} minRelayEnergy=0.5");
    for tired in [1, 2] {
        let mut net = Network::new(1).graph(&protocol, &[(0, 1), (0, 2), (1, 3), (2, 3), (3, 4)]);
        net.nodes[tired].state.energy = 0.1;
        net.run(5.0);
        assert_eq!(net.probe(0, 4), Some(vec![0, 3 - tired, 3, 4]));
    }
}

#[test]
fn the_hybrid_floods_where_no_relay_is_known_yet() {
    let never = "helloInterval=1000 ttlStart=35";
    for (settings, delivered) in [(PUBLISHED, 0), ("mprFloodAfterFailure=false", 1), ("mprFloodBelow=0", 1)] {
        let mut net = Network::new(1).chain(&format!("aodv+mpr {never} {settings}"), 4);
        net.stream(0, 3, 1, 10.0);
        assert_eq!(net.delivered(), delivered, "{settings}");
    }
}
