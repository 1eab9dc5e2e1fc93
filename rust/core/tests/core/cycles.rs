//! Every check for loops rests on `find_cycle`. Here forged replies make a loop for it to find.

use dymokit_core::message::{Advert, Body, Reply};
use dymokit_core::*;
use dymokit_ideal::mac;
use dymokit_ideal::{Network, find_cycle};

/// The node that all the routes lead to. It has no link, and so says nothing.
const TARGET: usize = 5;

/// Gives each (node, next hop) its route, from a reply that the next hop never sent.
fn forge(next_hops: &[(usize, usize)], check_cycles: bool) -> Network {
    let mut net = Network::new(1).graph("dymo", &[(4, TARGET)]);
    net.cut(4, TARGET);
    net.check_cycles = check_cycles;
    for &(node, next) in next_hops {
        let reply = Reply {
            origin: net.address(node),
            target: Advert { prefix: net.address(TARGET).into(), seq: SeqNum::Short(1), metric: Metric(1) },
            lifetime: None,
            hop_limit: 9,
            ack_required: false,
            path: Vec::new(),
            label: None,
        };
        let (bytes, ttl) = wire::encode(Protocol::Dymo, false, &Body::Reply(reply).into()).unwrap();
        let from = Hop { interface: 0, neighbour: net.address(next) };
        net.tell(node, |router, now| router.receive(now, from, ttl, &bytes));
        assert_eq!(net.next_hops(node, TARGET), [next]);
    }
    net
}

fn cycle(net: &Network) -> Option<Vec<usize>> {
    let routers: Vec<_> = net.nodes.iter().map(|node| &node.router).collect();
    find_cycle(&routers, net.address(TARGET).into(), |address| Some(net.owner(address)?.0))
}

#[test]
fn a_cycle_is_found_and_a_tree_is_none() {
    assert_eq!(cycle(&forge(&[(0, 1), (1, 0)], false)), Some(vec![0, 1]));
    assert_eq!(cycle(&forge(&[(0, 1), (1, 2), (2, 0), (3, 4)], false)), Some(vec![0, 1, 2]));
    assert_eq!(cycle(&forge(&[(0, 1), (1, 2), (3, 2), (2, 4)], false)), None);
}

#[test]
fn a_broken_route_ends_a_cycle() {
    let mut net = forge(&[(0, 1), (1, 2), (2, 0)], false);
    let hop = Hop { interface: 0, neighbour: net.address(2) };
    net.tell(1, |router, now| mac::fail(router, now, hop, &[]));
    assert_eq!(cycle(&net), None);
}

#[test]
#[should_panic(expected = "cycle")]
fn the_ideal_network_stops_at_a_cycle() {
    forge(&[(0, 1), (1, 0)], true);
}
