use crate::for_both;
use dymokit_core::message::Kind;
use dymokit_core::*;
use dymokit_ideal::mac;
use dymokit_ideal::{Fate, Network};
use std::time::Duration;

/// 0-1-2-3, and a longer way 1-4-5-3 that is not there at first.
fn with_detour(net: Network, protocol: &str) -> Network {
    let mut net = net.graph(protocol, &[(0, 1), (1, 2), (2, 3), (4, 5)]);
    assert_eq!(net.probe(0, 3), Some(vec![0, 1, 2, 3]));
    net.link(1, 4);
    net.link(5, 3);
    net.sent.clear();
    net
}

#[test]
fn a_break_is_reported_upstream_and_routed_around() {
    for_both("", |net, protocol| {
        let mut net = with_detour(net, protocol);
        net.cut(2, 3);
        assert_eq!(net.probe(0, 3), None);
        assert_eq!(net.senders(Kind::Error), [2, 1]);
        assert_eq!(net.route(0, 3).unwrap().state(net.now), State::Broken);
        assert_eq!(net.probe(0, 3), Some(vec![0, 1, 4, 5, 3]));
    });
}

#[test]
fn undeliverable_data_brings_a_route_error() {
    for_both("", |net, protocol| {
        let mut net = with_detour(net, protocol);
        net.crash(2);
        net.start(2);
        net.probe(0, 3);
        assert_eq!(net.packets[1].fate, Fate::Dropped(DropReason::NoRoute));
        assert_eq!(net.next_hops(0, 3), []);
    });
}

#[test]
fn an_error_from_another_than_the_next_hop_changes_nothing() {
    for_both("", |net, protocol| {
        let mut net = net.graph(protocol, &[(0, 1), (1, 2), (3, 4), (4, 2)]);
        net.probe(0, 2);
        net.probe(3, 2);
        net.link(0, 4);
        net.crash(4);
        net.start(4);
        net.probe(3, 2);
        assert_eq!(net.senders(Kind::Error), [4]);
        assert_eq!(net.next_hops(0, 2), [1]);
    });
}

#[test]
fn a_late_error_spares_a_newer_dymo_route() {
    let mut net = with_detour(Network::new(1), "dymo");
    net.cut(2, 3);
    net.probe(0, 3);
    let old =
        net.sent.iter().find(|sent| sent.node == 1 && sent.message.kind() == Kind::Error).unwrap().clone();
    net.probe(0, 3);
    let from = Hop { interface: 0, neighbour: net.address(1) };
    net.tell(0, |router, now| router.receive(now, from, 255, &old.bytes));
    assert_eq!(net.next_hops(0, 3), [1]);
}

#[test]
fn a_salvaged_packet_waits_at_its_source_for_the_next_route() {
    for_both("salvage=true", |net, protocol| {
        let mut net = net.graph(protocol, &[(0, 1), (2, 1)]);
        net.probe(0, 1);
        net.cut(0, 1);
        net.link(0, 2);
        assert_eq!(net.probe(0, 1), Some(vec![0, 2, 1]));
    });
}

#[test]
fn a_dymo_route_is_active_then_idle_then_expired_then_forgotten() {
    let mut net = Network::new(1).chain("dymo", 3);
    net.probe(0, 2);
    let mut state_after = |span| {
        net.run(span);
        net.tell(0, Router::timeout);
        net.route(0, 2).map(|route| route.state(net.now))
    };
    assert_eq!(
        [3.9, 0.2, 199.8, 0.2, 94.8, 0.2].map(&mut state_after),
        [
            Some(State::Active),
            Some(State::Idle),
            Some(State::Idle),
            Some(State::Expired),
            Some(State::Expired),
            None
        ]
    );
    assert_eq!(net.nodes[0].router.deadline(), None);
}

#[test]
fn use_keeps_a_route_alive_up_to_its_maximum_age() {
    for (setting, discoveries) in [("maxRouteAge=0", 1), ("maxRouteAge=60", 5)] {
        for_both(setting, |net, protocol| {
            let mut net = net.chain(protocol, 3);
            net.stream(0, 2, 290, 1.0);
            assert_eq!(net.count(Kind::Request), 2 * discoveries);
            assert_eq!(net.delivered(), 290);
        });
    }
}

#[test]
fn fault_7_nobody_answers_from_a_route_through_the_asker() {
    for_both("", |net, protocol| {
        let mut net = net.graph(protocol, &[(0, 1), (1, 2), (2, 3), (4, 0)]);
        net.probe(0, 3);
        net.link(2, 4);
        net.cut(2, 3);
        net.lose = vec![Kind::Error];
        net.probe(0, 3);
        net.sent.clear();
        net.stream(2, 3, 1, 30.0);
        assert_eq!(net.count(Kind::Reply), 0);
    });
}

#[test]
fn fault_8_a_node_refuses_its_own_advert_come_back() {
    for_both("", |net, protocol| {
        let mut net = net.chain(protocol, 3);
        net.probe(0, 99);
        let relayed = net.sent.iter().find(|sent| sent.node == 2).unwrap().clone();
        let hop = |net: &Network, node| Hop { interface: 0, neighbour: net.address(node) };
        let (origin, far) = (hop(&net, 0), hop(&net, 2));
        net.tell(1, |router, now| mac::fail(router, now, origin, &[]));
        net.tell(1, |router, now| router.receive(now, far, 255, &relayed.bytes));
        assert_eq!(net.next_hops(1, 0), []);
    });
}

#[test]
fn fault_9_and_10_errors_are_rate_limited_and_data_revives_nothing() {
    for_both("", |net, protocol| {
        let mut net = net.chain(protocol, 4);
        net.probe(0, 3);
        net.crash(2);
        net.lose = vec![Kind::Error];
        net.stream(0, 3, 300, 0.01);
        let broken = net.events.iter().filter(|(_, _, event)| matches!(event, Event::LinkBroken { .. }));
        assert_eq!(broken.count(), 1);
        assert_eq!(net.next_hops(1, 3), []);
        let errors: Vec<_> =
            net.sent.iter().filter(|sent| sent.message.kind() == Kind::Error).map(|sent| sent.time).collect();
        assert_eq!(errors.len(), 30);
        assert!(errors.windows(11).all(|window| window[10] - window[0] >= Duration::from_secs(1)));
    });
}

#[test]
fn fault_11_a_busy_relay_is_not_declared_lost() {
    for_both("useHelloMessages=true", |net, protocol| {
        let mut net = net.chain(protocol, 3);
        for target in 100..140 {
            net.stream(0, target, 1, 0.5);
        }
        assert!(!net.events.iter().any(|(_, _, event)| matches!(event, Event::LinkBroken { .. })));
    });
}

/// 3 hears 1 and 2, which do not hear it. The two-way road is 0-4-5-6-3.
fn one_way(net: Network, protocol: &str) -> Network {
    let mut net = net.graph(protocol, &[(0, 1), (0, 2), (0, 4), (4, 5), (5, 6), (6, 3)]);
    net.link_one_way(1, 3);
    net.link_one_way(2, 3);
    net
}

#[test]
fn fault_12_one_way_neighbours_are_blacklisted_until_a_detour_is_found() {
    for (setting, feedback) in [("useRrepAck=false", true), ("useRrepAck=true", false)] {
        for_both(&format!("{setting} maxJitter=0 blacklistTimeout=20"), |net, protocol| {
            let mut net = one_way(net, protocol);
            net.mac_feedback = feedback;
            net.stream(0, 3, 1, 12.0);
            assert_eq!(net.last_way(), Some(&[0, 4, 5, 6, 3][..]));
        });
    }
}

#[test]
fn fault_12_each_blacklisting_ends_on_its_own_time() {
    for_both("", |net, protocol| {
        let mut net = net.graph(protocol, &[(1, 0), (2, 0)]);
        for node in [1, 2] {
            let hop = Hop { interface: 0, neighbour: net.address(node) };
            net.tell(0, |router, now| router.address_unresolved(now, hop));
            net.run(1.0);
        }
        net.run(3.7);
        net.send(1, 0);
        net.send(2, 0);
        net.run(0.5);
        assert!(matches!(net.packets[0].fate, Fate::Delivered(_)));
        assert_eq!(net.packets[1].fate, Fate::Held);
    });
}

#[test]
fn fault_12_a_late_acknowledgement_lifts_the_blacklisting() {
    for_both("useRrepAck=true nextHopWait=0.001", |net, protocol| {
        let mut net = net.graph(protocol, &[(0, 1), (1, 2)]);
        assert!(net.probe(0, 1).is_some());
        assert!(net.events.iter().any(|(_, _, event)| matches!(event, Event::Blacklisted { .. })));
        net.sent.clear();
        net.probe(0, 99);
        assert_eq!(net.senders(Kind::Request), [0, 1, 2]);
    });
}

#[test]
fn fault_13_a_stopped_node_is_silent_and_routes_again_after_its_start() {
    for_both("", |net, protocol| {
        let mut net = net.chain(protocol, 3);
        net.send(1, 2);
        net.crash(1);
        net.send(1, 2);
        net.run(30.0);
        assert!(net.sent.is_empty());
        assert!(net.packets.iter().all(|packet| packet.fate == Fate::Dropped(DropReason::NodeDown)));
        net.start(1);
        assert!(net.probe(0, 2).is_some());
    });
}

#[test]
fn a_node_that_lost_its_number_waits_until_others_have_forgotten_it() {
    let mut net =
        Network::new(1).chain("dymo keepSequenceNumber=false maxIdleTime=5 maxSequenceNumberLifetime=20", 3);
    net.probe(0, 2);
    net.crash(0);
    net.start(0);
    net.sent.clear();
    net.stream(0, 2, 1, 19.9);
    assert!(net.sent.is_empty());
    net.run(1.0);
    assert!(net.last_way().is_some());
}

#[test]
fn fault_23_hellos_find_a_break_that_the_mac_does_not_report() {
    for_both("useHelloMessages=true", |net, protocol| {
        let mut net = with_detour(net, protocol);
        net.mac_feedback = false;
        net.cut(2, 3);
        net.stream(0, 3, 8, 0.5);
        assert_eq!(net.last_way(), Some(&[0, 1, 4, 5, 3][..]));
    });
}

#[test]
fn a_full_table_refuses_new_destinations_and_keeps_the_old() {
    let mut net = Network::new(1).chain("dymo maxRoutes=2", 5);
    net.probe(0, 4);
    assert!(net.nodes.iter().all(|node| node.router.routes().count() <= 2));
    assert_eq!(net.next_hops(4, 0), [3]);
}

#[test]
fn a_node_that_lost_its_table_takes_no_route_while_others_still_use_it() {
    let mut net =
        Network::new(1).chain("dymo keepSequenceNumber=false maxIdleTime=0 maxSequenceNumberLifetime=10", 3);
    net.probe(0, 2);
    net.crash(1);
    net.start(1);
    net.lose = vec![Kind::Error];
    net.stream(0, 2, 30, 1.0);
    // Node 1 is offered a route, three times as late as its silence would have lasted.
    net.cut(1, 2);
    net.link_one_way(2, 0);
    net.probe(2, 99);
    assert_eq!(net.next_hops(1, 2), [0; 0]);

    net.lose.clear();
    net.link(1, 2);
    net.run(40.0);
    assert_eq!(net.probe(1, 2), Some(vec![1, 2]));
}
