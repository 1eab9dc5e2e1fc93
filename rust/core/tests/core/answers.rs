//! The replies that one router makes and passes on, field by field.

use crate::lone::{Lone, address, to};
use dymokit_core::message::*;
use std::time::Duration;

#[test]
fn a_relay_answers_only_from_a_route_newer_than_the_one_lost() {
    // AODV has counted the number up already.
    for (protocol, answered) in [("dymo", [true, false, false]), ("aodv", [true, true, false])] {
        let answers = [4, 5, 6].map(|asked| {
            let mut lone = Lone::between(protocol);
            lone.hear(
                4,
                Body::Request(Request { target_seq: Some(lone.seq(asked)), ..lone.request(8, 1, 9) }),
            );
            lone.take_replies().iter().any(|sent| sent.0 == to(4))
        });
        assert_eq!(answers, answered, "{protocol}");
    }
}

#[test]
fn a_relay_s_answer_has_what_is_left_of_its_route_s_life_or_itself_as_the_path() {
    let answer = |protocol| {
        let mut lone = Lone::between(protocol);
        lone.go_to(2.0);
        lone.hear(4, Body::Request(lone.request(8, 1, 9)));
        (lone.take_replies().remove(0).1, lone.advert(1, 1, 0))
    };
    assert_eq!(answer("aodv").0.lifetime, Some(Duration::from_secs(4)));
    let (reply, itself) = answer("dymo");
    assert_eq!(reply.path, [itself]);
}

#[test]
fn the_target_counts_its_number_up_once_a_request_unless_a_later_copy_asks_for_more() {
    let mut lone = Lone::new("dymo");
    for (from, metric, asked) in [(2, 3, None), (3, 2, None), (4, 1, Some(lone.seq(8)))] {
        let origin = lone.advert(7, 5, metric);
        lone.hear(from, Body::Request(Request { origin, target_seq: asked, ..lone.request(7, 5, 1) }));
    }
    assert_eq!(Vec::from_iter(lone.take_replies().iter().map(|sent| sent.1.target.seq.value())), [2, 2, 9]);
}

#[test]
fn a_reply_goes_on_with_our_route_our_name_and_one_hop_less() {
    let mut lone = Lone::between("dymo");
    lone.hear(3, Body::Reply(Reply { ack_required: true, ..lone.reply(7, 6, 1) }));
    let expected =
        Reply { lifetime: None, hop_limit: 8, path: vec![lone.advert(1, 1, 0)], ..lone.reply(7, 6, 2) };
    assert_eq!(lone.take_sent(), [(to(3), Body::Ack), (to(2), Body::Reply(expected))]);
}

#[test]
fn a_reply_ends_where_its_hops_do_and_at_a_node_that_declines() {
    for (protocol, hop_limit, passed_on) in [("dymo", 2, 1), ("dymo", 1, 0), ("dymo relay=false", 9, 0)] {
        let mut lone = Lone::between(protocol);
        lone.hear(3, Body::Reply(Reply { hop_limit, ..lone.reply(7, 6, 1) }));
        assert_eq!(lone.take_replies().len(), passed_on, "{protocol}, {hop_limit}");
    }
}

#[test]
fn a_reply_that_taught_nothing_goes_on_unless_it_would_only_look_disjoint() {
    // The label of the route that we have, then the reply's label and number.
    let cases = [
        (None, Some(21), 5, 1),
        (Some(20), None, 5, 1),
        (Some(20), Some(21), 4, 1),
        (Some(20), Some(21), 5, 0),
    ];
    for case @ (ours, theirs, seq, passed_on) in cases {
        let mut lone = Lone::new("dymo+multipath");
        lone.hear(2, Body::Request(lone.request(7, 5, 9)));
        lone.hear(3, Body::Reply(Reply { label: ours.map(address), ..lone.reply(7, 5, 1) }));
        lone.take_sent();
        lone.hear(4, Body::Reply(Reply { label: theirs.map(address), ..lone.reply(7, seq, 4) }));
        assert_eq!(lone.take_replies().len(), passed_on, "{case:?}");
    }
}

#[test]
fn a_reply_goes_back_the_way_of_its_label_and_takes_that_link_for_itself() {
    for ways in [&[(2, 20), (2, 21), (4, 22)][..], &[(2, 20), (2, 21)]] {
        let mut lone = Lone::new("dymo+multipath multipathRoutes=3");
        for &(from, label) in ways {
            lone.hear(from, Body::Request(Request { label: Some(address(label)), ..lone.request(7, 5, 9) }));
        }
        let mut answer = |label, seq| {
            lone.hear(3, Body::Reply(Reply { label: Some(address(label)), ..lone.reply(7, seq, 1) }));
            (lone.take_replies().remove(0).0, lone.next_hops(7))
        };
        let left = Vec::from_iter(ways[1..].iter().map(|way| way.0));
        let (last, label) = ways[ways.len() - 1];
        assert_eq!([answer(21, 5), answer(label, 6)], [(to(2), left.clone()), (to(last), left)]);
    }
}

#[test]
fn passing_an_aodv_reply_on_keeps_the_way_back_alive() {
    let mut lone = Lone::between("aodv");
    lone.go_to(5.0);
    lone.hear(3, Body::Reply(lone.reply(7, 6, 1)));
    lone.go_to(7.9);
    assert_eq!(lone.next_hops(7), [2]);
}

#[test]
fn passing_a_reply_on_does_not_shorten_the_life_of_the_way_back() {
    let mut lone = Lone::new("aodv");
    let (target, lifetime) = (lone.advert(7, 4, 1), Some(Duration::from_secs(20)));
    lone.hear(2, Body::Reply(Reply { target, lifetime, ..lone.reply(1, 4, 1) }));
    lone.hear(2, Body::Request(lone.request(7, 5, 9)));
    lone.hear(3, Body::Reply(lone.reply(7, 5, 1)));
    lone.go_to(19.9);
    assert_eq!(lone.next_hops(7), [2]);
}
