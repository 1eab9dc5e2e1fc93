//! The plain protocols on links that are one-way or lose frames, and on interfaces that come and go.

use crate::for_both;
use dymokit_core::message::Kind;
use dymokit_core::*;
use dymokit_ideal::Network;
use dymokit_ideal::mac;

fn blacklistings(net: &Network) -> usize {
    net.events.iter().filter(|(.., event)| matches!(event, Event::Blacklisted { .. })).count()
}

#[test]
fn a_reply_that_meets_three_one_way_links_takes_the_sound_way_at_once() {
    for_both("", |net, protocol| {
        let mut net = net.graph(protocol, &[(0, 1), (0, 2), (0, 3), (0, 4), (4, 5), (5, 6)]);
        (1..=3).for_each(|relay| net.link_one_way(relay, 6));
        net.stream(0, 6, 100, 0.25);
        assert_eq!((net.delivered(), net.last_way()), (100, Some(&[0, 4, 5, 6][..])));
        assert_eq!(net.senders(Kind::Request).iter().filter(|&&node| node == 0).count(), 1);
    });
}

#[test]
fn a_relay_diverts_a_reply_too() {
    for_both("", |net, protocol| {
        let mut net = net.graph(protocol, &[(0, 1), (0, 2), (2, 3), (3, 4)]);
        net.link_one_way(1, 3);
        assert_eq!(net.probe(0, 4), Some(vec![0, 2, 3, 4]));
    });
}

#[test]
fn of_control_packets_only_a_failed_reply_blacklists() {
    for_both("", |net, protocol| {
        let mut net = net.chain(protocol, 3);
        assert!(net.probe(0, 2).is_some());
        // The relay has sent a reply to node 0, and none to node 2.
        for (neighbour, blacklisted) in [(2, 0), (0, 1)] {
            let hop = Hop { interface: 0, neighbour: net.address(neighbour) };
            let port = net.nodes[1].router.protocol().port();
            net.tell(1, |router, now| mac::fail(router, now, hop, &[port]));
            assert_eq!(blacklistings(&net), blacklisted);
        }
    });
}

#[test]
fn a_repair_ends_when_the_only_interface_goes_down() {
    for protocol in ["aodv useLocalRepair=true", "aodv+repair", "dymo+repair"] {
        let mut net = Network::new(1).chain(protocol, 4);
        net.stream(0, 3, 10, 0.1);
        net.cut(1, 2);
        net.stream(0, 3, 1, 0.02);
        assert_eq!(net.route(1, 3).unwrap().state(net.now), State::Repairing, "{protocol}");
        let interface = net.nodes[1].router.interfaces().next().unwrap().0.clone();
        net.change_interfaces(1, Vec::clear);
        net.change_interfaces(1, |all| all.push(interface));
        net.link(1, 2);
        net.run(6.0);
        net.stream(1, 3, 1, 2.0);
        assert_eq!(net.last_way(), Some(&[1, 2, 3][..]), "{protocol}");
    }
}

#[test]
fn under_hellos_a_link_that_carries_data_is_not_lost_with_a_fifth_of_its_frames() {
    for seed in 1..=5 {
        let mut net = Network::new(seed).chain("aodv useHelloMessages=true ttlStart=35", 4);
        assert!(net.probe(0, 3).is_some());
        net.frame_loss = 0.2;
        net.stream(0, 3, 1000, 0.1);
        assert!(net.delivered() >= 1000, "seed {seed}: {} of 1001", net.delivered());
    }
}

#[test]
fn aodv_s_diameter_counts_hops_and_not_their_cost() {
    let mut net = Network::new(1);
    for node in 0..31 {
        net.add("aodv+multirat ttlStart=35", &["802.11b"], (f64::from(node) * 200.0, 0.0));
    }
    net.link_within(250.0);
    assert_eq!(net.probe(0, 30).map(|way| way.len()), Some(31));
}

#[test]
fn flows_to_one_sink_do_not_mislead_shortcut() {
    let hops = |protocol: &str, seed| {
        let mut net = Network::new(seed).grid(protocol, 5, 150.0, 250.0);
        for round in 0..1000 {
            net.stream([0, 2, 4, 10, 14][round % 5], 22, 1, 0.002 + 0.004 * (round % 7) as f64);
        }
        net.packets[500..].iter().map(|packet| packet.nodes.len()).sum::<usize>()
    };
    for seed in 1..=5 {
        assert!(hops("dymo+shortcut shortcutProbability=1", seed) <= hops("dymo", seed), "seed {seed}");
    }
}
