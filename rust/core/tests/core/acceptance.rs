//! Which routes one router takes, and exactly how long it keeps them.

use crate::lone::{Lone, address};
use dymokit_core::State::*;
use dymokit_core::extension::Offer;
use dymokit_core::message::*;
use dymokit_core::*;

#[test]
fn the_host_is_told_of_each_change_of_a_route_and_of_nothing_else() {
    let mut lone = Lone::new("dymo");
    [(2, 5, 3), (2, 5, 3), (2, 6, 3), (3, 6, 1)]
        .into_iter()
        .for_each(|(from, seq, metric)| lone.learn(from, seq, metric));
    lone.lose(3);
    assert_eq!(lone.changes, [(9, Some((2, 4))), (9, Some((3, 2))), (9, None)]);
}

#[test]
fn routes_that_expire_together_go_in_the_order_in_which_they_came() {
    let mut lone = Lone::new("dymo");
    lone.hear(2, Body::Reply(Reply { path: vec![lone.advert(8, 1, 0)], ..lone.reply(1, 5, 1) }));
    lone.learn(2, 5, 1);
    lone.go_to(205.0);
    assert_eq!(lone.changes[2..], [(9, None), (8, None)]);
}

#[test]
fn a_route_may_cost_more_than_the_most_hops() {
    let mut lone = Lone::new("dymo");
    lone.learn(2, 5, 200);
    assert_eq!(lone.state(9), Some(Active));
}

#[test]
fn each_state_ends_on_the_tick() {
    let mut lone = Lone::new("dymo");
    lone.go_to(1.0);
    lone.learn(2, 5, 1);
    assert_eq!(lone.states_around(6.0), [Some(Active), Some(Idle)]);
    assert_eq!(lone.states_around(206.0), [Some(Idle), Some(Expired)]);
    assert_eq!(lone.states_around(301.0), [Some(Expired), None]);
}

#[test]
fn an_entry_is_remembered_anew_whenever_a_neighbour_may_depend_on_it() {
    let mut lone = Lone::between("dymo");
    lone.go_to(100.0);
    // An older reply goes on with our own route in it.
    lone.hear(4, Body::Reply(lone.reply(7, 4, 1)));
    assert_eq!(lone.states_around(400.0), [Some(Expired), None]);

    let mut lone = Lone::between("dymo");
    lone.go_to(250.0);
    lone.data(true);
    assert_eq!(lone.states_around(550.0), [Some(Expired), None]);
}

#[test]
fn a_broken_route_is_not_repaired_by_a_longer_one_of_the_same_age() {
    let mut lone = Lone::new("dymo");
    lone.learn(2, 5, 1);
    lone.lose(2);
    lone.learn(3, 5, 2);
    assert_eq!(lone.state(9), Some(Broken));
    lone.learn(3, 5, 1);
    assert_eq!(lone.next_hops(9), [3]);
}

#[test]
fn a_shortcut_is_taken_at_any_metric_unless_it_could_loop() {
    for (rank, next_hop) in [(Rank(0x1_8000), 4), (Metric(2).into(), 3)] {
        let mut lone = Lone::between("dymo+shortcut");
        let mut note = vec![2, 10, 0, 0, 9];
        Offer { advert: lone.advert(9, 5, 6), rank }.write(&mut note);
        lone.hear(4, Message { body: Body::Notice, notes: vec![Note { tag: Tag::new(36), value: note }] });
        assert_eq!(lone.next_hops(9), [next_hop]);
    }
}

#[test]
fn an_overtaken_request_goes_on_under_its_own_number() {
    let mut lone = Lone::new("dymo");
    [6, 5].into_iter().for_each(|seq| lone.hear(2, Body::Request(lone.request(7, seq, 9))));
    let Body::Request(relayed) = &lone.take_sent()[1].1 else { panic!("not a request") };
    assert_eq!(relayed.origin, lone.advert(7, 5, 2));
}

fn learn_way(lone: &mut Lone, from: u8) {
    lone.hear(from, Body::Reply(Reply { label: Some(address(from)), ..lone.reply(1, 5, 1) }));
}

/// Two ways to node 9, of which the first was used at 100 s.
fn with_a_spare() -> Lone {
    let mut lone = Lone::new("dymo+multipath");
    [2, 3].into_iter().for_each(|from| learn_way(&mut lone, from));
    lone.go_to(100.0);
    lone.data(false);
    lone
}

#[test]
fn a_spare_that_takes_over_keeps_its_own_expiry() {
    let mut lone = with_a_spare();
    lone.lose(2);
    assert_eq!(lone.states_around(205.0), [Some(Idle), Some(Expired)]);
}

#[test]
fn a_spare_that_is_advertised_again_lives_on() {
    let mut lone = with_a_spare();
    learn_way(&mut lone, 3);
    lone.go_to(300.0);
    assert_eq!(lone.next_hops(9), [2, 3]);
}
