use crate::for_both;
use dymokit_core::message::{Body, Kind};
use dymokit_core::*;
use dymokit_ideal::{Fate, Network, seconds};

fn hop_limits(net: &Network, node: usize) -> Vec<u8> {
    let own = net.sent.iter().filter(|sent| sent.node == node);
    own.filter_map(|sent| {
        if let Body::Request(request) = &sent.message.body { Some(request.hop_limit) } else { None }
    })
    .collect()
}

#[test]
fn fault_22_a_chain_of_four_costs_three_requests_and_three_replies() {
    for ipv6 in [false, true] {
        for_both("", |mut net, protocol| {
            net.ipv6 = ipv6;
            let mut net = net.chain(protocol, 4);
            assert_eq!(net.probe(0, 3), Some(vec![0, 1, 2, 3]));
            assert_eq!(net.senders(Kind::Request), [0, 1, 2]);
            assert_eq!(net.senders(Kind::Reply), [3, 2, 1]);
            assert_eq!(net.sent.len(), 6);
        });
    }
}

#[test]
fn a_grid_costs_one_request_a_node() {
    for seed in 0..50 {
        let mut net = Network::new(seed).grid("dymo", 5, 170.0, 250.0);
        assert!(net.probe(0, 24).is_some(), "seed {seed}");
        assert!(net.count(Kind::Request) <= 24, "seed {seed}");
    }
}

#[test]
fn fault_1_in_a_clique_each_node_relays_once_an_attempt() {
    for_both("", |net, protocol| {
        let mut net = net.grid(protocol, 5, 10.0, 250.0);
        net.send(0, 99);
        net.run(60.0);
        for node in 0..25 {
            assert_eq!(hop_limits(&net, node).len(), 3);
        }
    });
}

#[test]
fn fault_2_two_origins_with_the_same_number_are_both_relayed() {
    for_both("", |net, protocol| {
        let mut net = net.graph(protocol, &[(0, 2), (1, 2), (2, 3), (3, 4)]);
        net.send(0, 4);
        net.send(1, 4);
        net.run(1.0);
        assert_eq!(net.delivered(), 2);
    });
}

#[test]
fn requests_of_one_origin_that_overtake_each_other_are_all_relayed() {
    for_both("sendIntermediateRREP=false", |net, protocol| {
        let mut net = net.graph(protocol, &[(0, 1), (1, 2), (2, 3), (2, 4), (2, 5), (2, 6), (2, 7)]);
        (3..8).for_each(|target| net.send(0, target));
        net.run(1.0);
        assert_eq!(net.delivered(), 5);
    });
}

#[test]
fn fault_3_a_relay_answers_unless_only_the_destination_may() {
    for (setting, replier) in [("destinationOnlyFlag=false", 1), ("destinationOnlyFlag=true", 3)] {
        for_both(setting, |net, protocol| {
            let mut net = net.chain(protocol, 4);
            net.cut(0, 1);
            net.probe(1, 3);
            net.link(0, 1);
            net.sent.clear();
            assert_eq!(net.probe(0, 3), Some(vec![0, 1, 2, 3]));
            assert_eq!(net.senders(Kind::Reply)[0], replier);
        });
    }
}

#[test]
fn a_relay_that_answers_gives_the_target_a_route_back() {
    for_both("askGratuitousRREP=true", |net, protocol| {
        let mut net = net.chain(protocol, 4);
        net.cut(0, 1);
        net.probe(1, 3);
        net.link(0, 1);
        net.probe(0, 3);
        assert_eq!(net.next_hops(3, 0), [2]);
    });
}

#[test]
fn an_idle_route_answers_no_request() {
    let mut net = Network::new(1).chain("dymo", 4);
    net.cut(0, 1);
    net.probe(1, 3);
    net.link(0, 1);
    net.run(10.0);
    net.sent.clear();
    net.probe(0, 3);
    assert_eq!(net.senders(Kind::Reply), [3, 2, 1]);
}

#[test]
fn fault_4_a_failed_discovery_drops_once_and_a_later_one_succeeds() {
    for_both("", |net, protocol| {
        let mut net = net.chain(protocol, 4);
        net.cut(2, 3);
        net.stream(0, 3, 3, 0.1);
        net.run(40.0);
        assert!(net.packets.iter().all(|packet| packet.fate == Fate::Dropped(DropReason::DiscoveryFailed)));
        net.link(2, 3);
        assert!(net.probe(0, 3).is_some());
    });
}

#[test]
fn dymo_widens_backs_off_and_holds_down() {
    let mut net = Network::new(1).chain("dymo maxJitter=0", 2);
    net.send(0, 9);
    net.run(15.0);
    net.send(0, 9);
    net.run(9.5);
    let times: Vec<_> = net.sent.iter().filter(|sent| sent.node == 0).map(|sent| sent.time).collect();
    assert_eq!(times, [0.0, 2.0, 6.0, 24.0].map(seconds));
    assert_eq!(hop_limits(&net, 0), [5, 12, 20, 5]);
    assert_eq!(net.packets[1].fate, Fate::Held);
}

#[test]
fn a_far_target_is_found_by_a_wider_attempt_and_sought_there_next_time() {
    let mut net = Network::new(1).chain("dymo maxRouteAge=10", 9);
    net.stream(0, 8, 2, 20.0);
    assert_eq!(net.delivered(), 2);
    assert_eq!(hop_limits(&net, 0), [5, 12, 10]);
}

#[test]
fn no_route_is_longer_than_the_maximum_hop_count() {
    for (target, delivered) in [(6, 1), (7, 0)] {
        let mut net = Network::new(1).chain("dymo maxHopCount=6", 8);
        net.stream(0, target, 1, 20.0);
        assert_eq!(net.delivered(), delivered);
        let is_told = net.events.iter().any(|(.., event)| event.to_string().contains("Raise `maxHopCount`"));
        assert_eq!(is_told, delivered == 0);
    }
}

#[test]
fn fault_5_aodv_searches_in_rings_then_the_whole_network() {
    let mut net = Network::new(1).chain("aodv maxJitter=0", 10);
    net.send(0, 99);
    net.run(60.0);
    assert_eq!(hop_limits(&net, 0), [1, 3, 5, 7, 35, 35, 35]);
    // 80 ms for each hop of a ring and two more; then 2.8 s, doubled twice.
    let gave_up =
        net.events.iter().find(|(_, _, event)| matches!(event, Event::DiscoveryFailed { .. })).unwrap();
    assert_eq!(gave_up.0, seconds(0.24 + 0.4 + 0.56 + 0.72 + 2.8 + 5.6 + 11.2));
}

#[test]
fn accumulation_teaches_the_ends_every_node_between() {
    for (setting, known) in [("appendInformation=true", 4), ("appendInformation=false", 1)] {
        let mut net = Network::new(1).chain(&format!("dymo {setting}"), 5);
        net.probe(0, 4);
        assert_eq!(net.nodes[0].router.routes().count(), known);
        assert_eq!(net.nodes[4].router.routes().count(), known);
    }
    let mut net = Network::new(1).chain("dymo", 5);
    net.probe(0, 4);
    assert_eq!([1, 2, 3, 4].map(|to| net.route(0, to).unwrap().metric().0), [1, 2, 3, 4]);
}

#[test]
fn the_buffer_keeps_the_newest_and_releases_them_in_order() {
    for limit in ["bufferSizePackets=3", "bufferSizeBytes=350"] {
        for_both(limit, |net, protocol| {
            let mut net = net.chain(protocol, 3);
            (0..5).for_each(|_| net.send(0, 2));
            net.run(1.0);
            assert!(
                net.packets[..2].iter().all(|packet| packet.fate == Fate::Dropped(DropReason::BufferFull))
            );
            assert_eq!(net.delivered(), 3);
        });
    }
}

#[test]
fn without_a_buffer_the_first_packet_still_starts_the_discovery() {
    for_both("bufferSizePackets=0", |net, protocol| {
        let mut net = net.chain(protocol, 3);
        assert_eq!(net.probe(0, 2), None);
        assert_eq!(net.probe(0, 2), Some(vec![0, 1, 2]));
    });
}

#[test]
fn requests_beyond_the_rate_limit_wait() {
    for_both("", |net, protocol| {
        let mut net = net.chain(protocol, 1);
        (50..65).for_each(|target| net.send(0, target));
        net.run(0.9);
        assert_eq!(net.count(Kind::Request), 10);
        net.run(0.2);
        assert_eq!(net.count(Kind::Request), 15);
    });
}

#[test]
fn a_node_that_declines_still_learns_and_is_reachable() {
    for_both("minRelayEnergy=0.3", |net, protocol| {
        let mut net = net.graph(protocol, &[(0, 1), (1, 4), (0, 2), (2, 3), (3, 4)]);
        net.nodes[1].state.energy = 0.29;
        assert_eq!(net.probe(0, 4), Some(vec![0, 2, 3, 4]));
        assert_eq!(net.next_hops(1, 0), [0]);
        assert!(net.sent.iter().all(|sent| sent.node != 1));
        assert!(net.probe(3, 1).is_some());
    });
    for_both("relay=false", |net, protocol| assert_eq!(net.chain(protocol, 3).probe(0, 2), None));
}

#[test]
fn a_flooded_reply_is_relayed_once_by_each_node() {
    let mut net = Network::new(1).grid("dymo useMulticastRREP=true", 3, 200.0, 250.0);
    assert!(net.probe(0, 8).is_some());
    assert!(net.sent.iter().all(|sent| sent.to == Recipient::All));
    assert!(
        (1..8).all(|node| net.senders(Kind::Reply).iter().filter(|&&sender| sender == node).count() == 1)
    );
}

#[test]
fn fault_21_the_same_seed_gives_the_same_bytes_at_the_same_times() {
    let trace = |seed| {
        let mut net = Network::new(seed).grid("dymo", 4, 170.0, 250.0);
        net.probe(0, 15);
        net.sent.into_iter().map(|sent| (sent.time, sent.node, sent.bytes)).collect::<Vec<_>>()
    };
    assert_eq!(trace(7), trace(7));
    assert_ne!(trace(7), trace(8));
}

#[test]
fn fault_25_a_flow_outlives_the_wrap_of_its_sequence_numbers() {
    for protocol in ["dymo initialSequenceNumber=65533", "aodv initialSequenceNumber=4294967293"] {
        let mut net = Network::new(1).chain(&format!("{protocol} maxRouteAge=2 salvage=true"), 4);
        net.stream(0, 3, 30, 0.7);
        assert_eq!(net.delivered(), 30);
        assert!(net.route(0, 3).unwrap().seq().value() < 100);
    }
}
