//! What AODV has and DYMO has not.

use dymokit_core::message::{Body, Kind};
use dymokit_core::*;
use dymokit_ideal::{Fate, Network};

#[test]
fn an_error_goes_to_the_one_precursor_or_else_to_all() {
    for (sources, to_all) in [(&[0][..], false), (&[0, 4][..], true)] {
        let mut net = Network::new(1).graph("aodv ttlStart=35", &[(0, 1), (4, 1), (1, 2), (2, 3)]);
        sources.iter().for_each(|&source| assert!(net.probe(source, 3).is_some()));
        net.cut(1, 2);
        net.probe(0, 3);
        let error = net.sent.iter().find(|sent| sent.message.kind() == Kind::Error).unwrap();
        assert_eq!(error.to == Recipient::All, to_all);
        assert!(sources.iter().all(|&source| net.next_hops(source, 3).is_empty()));
    }
}

#[test]
fn a_lost_route_is_counted_up_once_and_sought_near_its_old_distance() {
    let mut net = Network::new(1).chain("aodv", 4);
    net.probe(0, 3);
    let seq = net.route(0, 3).unwrap().seq();
    net.cut(2, 3);
    net.probe(0, 3);
    assert!((0..3).all(|node| net.route(node, 3).unwrap().seq() == seq.next()));
    net.sent.clear();
    net.link(2, 3);
    assert!(net.probe(0, 3).is_some());
    let Body::Request(request) = &net.sent[0].message.body else { panic!("not a request") };
    assert_eq!((request.target_seq, request.hop_limit), (Some(seq.next()), 5));
}

#[test]
fn data_keeps_the_way_back_alive() {
    let mut net = Network::new(1).chain("aodv", 4);
    net.stream(0, 3, 20, 1.0);
    net.sent.clear();
    assert!(net.probe(3, 0).is_some());
    assert!(net.sent.is_empty());
    net.run(2.1);
    assert_eq!(net.route(0, 3).unwrap().state(net.now), State::Expired);
}

#[test]
fn a_neighbour_just_heard_needs_no_discovery() {
    let mut net = Network::new(1).chain("aodv", 4);
    net.probe(0, 3);
    net.sent.clear();
    assert_eq!(net.probe(2, 1), Some(vec![2, 1]));
    assert!(net.sent.is_empty());
}

#[test]
fn local_repair_saves_the_packet_and_tells_of_the_longer_route() {
    let mut net =
        Network::new(1).graph("aodv useLocalRepair=true salvage=true", &[(0, 1), (1, 2), (2, 3), (4, 3)]);
    net.probe(0, 3);
    net.link(2, 4);
    net.cut(2, 3);
    net.sent.clear();
    assert_eq!(net.probe(0, 3), Some(vec![0, 1, 2, 4, 3]));
    assert_eq!(net.senders(Kind::Request)[0], 2);
    assert_eq!(net.senders(Kind::Error), [2, 1]);
    assert_eq!(net.next_hops(0, 3), [1]);
}

#[test]
fn a_failed_local_repair_ends_in_a_route_error() {
    let mut net = Network::new(1).chain("aodv useLocalRepair=true", 4);
    net.probe(0, 3);
    net.cut(2, 3);
    net.stream(0, 3, 2, 0.1);
    assert_eq!(net.packets[2].fate, Fate::Held);
    net.run(0.5);
    assert_eq!(net.packets[2].fate, Fate::Dropped(DropReason::NoRoute));
    assert_eq!(net.next_hops(0, 3), []);
}

#[test]
fn the_timers_that_follow_from_others_can_be_set() {
    let mut net =
        Network::new(1).chain("aodv ttlStart=35 maxJitter=0 netTraversalTime=0.5 myRouteTimeout=11.2", 2);
    net.cut(0, 1);
    net.probe(0, 1);
    let times = Vec::from_iter(net.sent.iter().map(|sent| (sent.time - net.sent[0].time).as_secs_f64()));
    assert_eq!(times[..2], [0.0, 0.5]);
    net.link(0, 1);
    assert!(net.probe(0, 1).is_some());
    let lifetime = |sent: &dymokit_ideal::Transmission| match &sent.message.body {
        Body::Reply(reply) => reply.lifetime,
        _ => None,
    };
    assert_eq!(net.sent.iter().find_map(lifetime).unwrap().as_millis(), 11_200);
}
