//! What the core makes of a wrapper's facts: a failed frame, an unresolved address, forwarding switched off.

use crate::for_both;
use dymokit_core::message::Kind;
use dymokit_core::*;
use dymokit_ideal::Network;
use dymokit_ideal::mac;

const DATA_PORT: u16 = 5000;

/// Tells the end of a chain something about the neighbour that it has sent a reply. Gives the answer, and whether the hop was blacklisted.
fn tell<T>(net: Network, protocol: &str, fact: impl FnOnce(&mut Router, Time, Hop) -> T) -> (T, bool) {
    let mut net = net.chain(protocol, 3);
    assert!(net.probe(0, 2).is_some());
    let hop = Hop { interface: 0, neighbour: net.address(1) };
    let answer = net.tell(2, |router, now| fact(router, now, hop));
    assert_eq!(net.next_hops(2, 0), [], "the route outlives its link");
    (answer, net.events.iter().any(|(.., event)| *event == Event::Blacklisted { hop }))
}

#[test]
fn only_a_failed_frame_of_nothing_but_control_packets_blacklists_and_only_data_is_sent_again() {
    for (protocol, control_port) in [("dymo", 269), ("aodv", 654)] {
        for (ports, again, blacklisted) in [
            (&[DATA_PORT][..], true, false),
            (&[0], true, false),
            (&[control_port], false, true),
            (&[control_port, DATA_PORT], true, false),
            (&[], true, false),
        ] {
            for salvage in [true, false] {
                let protocol = format!("{protocol} salvage={salvage}");
                let outcome =
                    tell(Network::new(1), &protocol, |router, now, hop| mac::fail(router, now, hop, ports));
                assert_eq!(outcome, (again && salvage, blacklisted), "{protocol}: {ports:?}");
            }
        }
    }
}

#[test]
fn an_address_that_cannot_be_resolved_is_blacklisted() {
    for_both("", |net, protocol| assert!(tell(net, protocol, Router::address_unresolved).1));
}

#[test]
fn a_node_without_forwarding_relays_nothing_says_so_once_and_is_still_found() {
    for_both("", |net, protocol| {
        let mut net = net.chain(protocol, 3);
        net.nodes[1].state.forwarding = false;
        assert_eq!(net.probe(0, 2), None);
        assert!(!net.senders(Kind::Request).contains(&1));
        assert_eq!(net.probe(0, 1), Some(vec![0, 1]));
        assert_eq!(net.events.iter().filter(|(.., event)| matches!(event, Event::Warning(_))).count(), 1);
        net.nodes[1].state.forwarding = true;
        net.run(60.0);
        assert_eq!(net.probe(0, 2), Some(vec![0, 1, 2]));
    });
}
