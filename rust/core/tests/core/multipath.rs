use dymokit_core::message::Kind;
use dymokit_ideal::Network;

const DIAMOND: [(usize, usize); 4] = [(0, 1), (0, 2), (1, 3), (2, 3)];

#[test]
fn the_paper_s_example_table_by_table() {
    let [o, a, b, c, e, f, d] = [0, 1, 2, 3, 4, 5, 6];
    let mut net = Network::new(1).graph(
        "dymo+multipath maxJitter=0",
        &[(o, a), (o, b), (a, c), (b, c), (c, e), (c, f), (e, d), (f, d)],
    );
    // (last hop, next hop)
    let table = |net: &Network, node, to| {
        let owner = |address| net.owner(address).unwrap().0;
        let paths = net.route(node, to).unwrap().paths().iter();
        paths.map(|path| (owner(path.label.unwrap()), owner(path.hop.neighbour))).collect::<Vec<_>>()
    };
    net.send(o, d);

    // Figure 2: the request phase.
    net.run(0.0035);
    assert_eq!(table(&net, c, o), [(a, a), (b, b)]);
    assert_eq!(table(&net, e, o), [(a, c), (b, c)]);
    assert_eq!(table(&net, f, o), [(a, c), (b, c)]);

    // Figure 3: the reply phase.
    net.run(1.0);
    assert_eq!(table(&net, d, o), [(a, e), (b, f)]);
    assert_eq!(table(&net, e, o), [(a, c)]);
    assert_eq!(table(&net, f, o), [(b, c)]);
    assert_eq!(table(&net, c, d), [(a, e), (b, f)]);
    assert_eq!(table(&net, o, d), [(a, a), (b, b)]);
}

fn relays(net: &Network) -> Vec<usize> {
    net.packets[1..].iter().map(|packet| packet.nodes[1]).collect()
}

#[test]
fn losing_one_relay_of_a_diamond_needs_no_new_request() {
    for policy in ["failover", "round-robin", "per-flow"] {
        for lost in [1, 2] {
            let mut net =
                Network::new(1).graph(&format!("dymo+multipath multipathPolicy={policy}"), &DIAMOND);
            net.probe(0, 3);
            net.sent.clear();
            net.crash(lost);
            net.stream(0, 3, 6, 0.1);
            assert_eq!(net.last_way(), Some(&[0, 3 - lost, 3][..]));
            assert!(net.delivered() >= 6);
            assert_eq!(net.count(Kind::Request), 0);
        }
    }
}

#[test]
fn each_policy_spreads_packets_its_own_way() {
    let spread = |policy: &str| {
        let mut net = Network::new(1).graph(&format!("dymo+multipath multipathPolicy={policy}"), &DIAMOND);
        net.probe(0, 3);
        (0..32).for_each(|n| net.send_as(0, net.address(0), net.address(3), n % 16));
        net.run(1.0);
        relays(&net)
    };
    assert!(spread("failover").windows(2).all(|pair| pair[0] == pair[1]));
    assert!(spread("round-robin").windows(2).all(|pair| pair[0] != pair[1]));
    let per_flow = spread("per-flow");
    assert_eq!(per_flow[..16], per_flow[16..]);
    assert!(per_flow.contains(&1) && per_flow.contains(&2));
}

#[test]
fn no_more_than_n_routes_are_kept() {
    let fan: Vec<_> = (1..6).flat_map(|relay| [(0, relay), (relay, 6)]).collect();
    for n in 1..=4 {
        let mut net = Network::new(1).graph(&format!("dymo+multipath multipathRoutes={n}"), &fan);
        net.probe(0, 6);
        assert_eq!(net.next_hops(0, 6).len(), n);
    }
}

#[test]
fn the_source_keeps_a_longer_spare() {
    let mut net = Network::new(1).graph("dymo+multipath", &[(0, 1), (1, 4), (0, 2), (2, 3), (3, 4)]);
    net.probe(0, 4);
    assert_eq!(net.next_hops(0, 4), [1, 2]);
}

#[test]
fn a_spare_that_is_not_used_expires_before_its_next_hop_forgets_the_route() {
    let mut net = Network::new(1).graph("dymo+multipath", &[(0, 1), (0, 2), (1, 3), (2, 3)]);
    net.stream(0, 3, 200, 1.0);
    let both = net.next_hops(0, 3);
    net.stream(0, 3, 10, 1.0);
    assert_eq!((both.len(), net.next_hops(0, 3), net.delivered()), (2, vec![both[0]], 210));
}
