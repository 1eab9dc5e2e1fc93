//! When one router repairs a route or sends a route error, and to whom.

use crate::lone::{Lone, TICK, address, to};
use dymokit_core::State::*;
use dymokit_core::message::*;

/// Having relayed a packet at 1 s, it loses its next hop at `time`.
fn broken_at(protocol: &str, time: f64) -> Lone {
    let mut lone = Lone::between(protocol);
    lone.go_to(1.0);
    lone.data(true);
    lone.go_to(time);
    lone.lose(3);
    lone
}

#[test]
fn dymo_reports_a_route_only_while_it_counts_as_carrying_others_data() {
    assert_eq!([6.0 - TICK, 6.0].map(|time| broken_at("dymo", time).take_errors().len()), [1, 0]);
}

#[test]
fn only_a_route_in_use_is_repaired() {
    for (protocol, end) in [("dymo+support", 6.0), ("aodv useLocalRepair=true", 4.0)] {
        assert_eq!(
            [end - TICK, end].map(|time| broken_at(protocol, time).state(9)),
            [Some(Repairing), Some(Broken)]
        );
    }
}

#[test]
fn the_error_follows_when_the_wait_for_a_supporter_ends() {
    let mut lone = broken_at("dymo+support", 2.0);
    assert_eq!(lone.take_errors(), []);
    assert_eq!(lone.states_around(2.05), [Some(Repairing), Some(Broken)]);
    assert_eq!(lone.take_errors().len(), 1);
}

#[test]
fn a_local_repair_is_reported_only_if_the_route_has_grown() {
    for (metric, errors) in [(0, 0), (1, 0), (2, 1)] {
        let mut lone = broken_at("aodv useLocalRepair=true", 2.0);
        lone.learn(4, 6, metric);
        assert_eq!((lone.next_hops(9), lone.take_errors().len()), (vec![4], errors));
    }
}

#[test]
fn an_error_goes_on_with_one_hop_less_until_none_is_left() {
    for (hop_limit, passed_on) in [(5, &[4][..]), (1, &[])] {
        let mut lone = Lone::between("dymo");
        lone.data(true);
        let unreachable = vec![Unreachable { prefix: address(9).into(), seq: Some(lone.seq(5)) }];
        lone.hear(3, Body::Error(RouteError { unreachable, hop_limit, no_delete: false }));
        assert_eq!(lone.state(9), Some(Broken));
        assert_eq!(Vec::from_iter(lone.take_errors().iter().map(|sent| sent.1.hop_limit)), passed_on);
    }
}

#[test]
fn a_precursor_that_asks_twice_is_still_the_only_one() {
    let mut lone = Lone::between("aodv");
    lone.hear(2, Body::Request(lone.request(7, 6, 9)));
    lone.lose(3);
    assert_eq!(Vec::from_iter(lone.take_errors().iter().map(|sent| sent.0)), [to(2)]);
}

#[test]
fn losing_a_spare_breaks_nothing() {
    let mut lone = Lone::new("dymo+multipath+support");
    for from in [2, 3] {
        lone.hear(from, Body::Reply(Reply { label: Some(address(from)), ..lone.reply(1, 5, 1) }));
    }
    lone.data(true);
    lone.lose(3);
    assert_eq!((lone.next_hops(9), lone.take_errors()), (vec![2], vec![]));
}

#[test]
fn routes_lost_together_share_one_error() {
    let mut lone = Lone::between("aodv");
    lone.hear(3, Body::Reply(Reply { target: lone.advert(8, 5, 1), ..lone.reply(7, 5, 1) }));
    lone.lose(3);
    let [(_, error)] = &lone.take_errors()[..] else { panic!("not exactly one error") };
    let names = |node| error.unreachable.iter().any(|lost| lost.prefix == address(node).into());
    assert!(names(8) && names(9));
}
