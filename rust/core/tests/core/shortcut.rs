use dymokit_core::message::Kind;
use dymokit_ideal::Network;

/// A route along a row of nodes from 0 to `last`, with node `last + 1` out of everyone's range.
fn row(protocol: &str, last: usize) -> Network {
    let mut net = Network::new(1).chain(protocol, last as u32 + 1);
    net.add(protocol, &["802.11g"], (0.0, 9000.0));
    net.probe(0, last);
    net.sent.clear();
    net
}

#[test]
fn a_node_further_along_the_route_offers_itself() {
    for (near, way) in [(2, &[0, 2, 3, 4][..]), (3, &[0, 3, 4]), (4, &[0, 4])] {
        let mut net = row("dymo+shortcut", 4);
        net.link(0, near);
        net.stream(0, 4, 30, 0.1);
        assert_eq!((net.last_way(), net.senders(Kind::Other), net.delivered()), (Some(way), vec![near], 31));
    }
}

#[test]
fn a_destination_offers_itself_even_if_it_relays_for_nobody() {
    let mut net = Network::new(1).chain("dymo+shortcut", 2);
    net.add("dymo+shortcut relay=false", &["802.11g"], (0.0, 9000.0));
    net.link(1, 2);
    assert_eq!(net.probe(0, 2), Some(vec![0, 1, 2]));
    net.link(0, 2);
    net.stream(0, 2, 5, 0.1);
    assert_eq!(net.last_way(), Some(&[0, 2][..]));
}

#[test]
fn a_node_beside_the_route_replaces_two() {
    for (heard, way) in [([0, 2, 3], &[0, 5, 3, 4][..]), ([1, 3, 4], &[0, 1, 5, 4])] {
        let mut net = row("dymo+shortcut shortcutProbability=1", 4);
        heard.into_iter().for_each(|node| net.link(5, node));
        net.stream(0, 4, 30, 0.1);
        assert_eq!((net.last_way(), net.senders(Kind::Other)), (Some(way), vec![5, heard[2], 5]));
        assert_eq!((net.delivered(), net.count(Kind::Request)), (31, 0));
    }
}

#[test]
fn a_route_that_nobody_can_shorten_costs_no_message() {
    for heard in [&[0, 1, 2][..], &[0, 2], &[2, 3, 4]] {
        let mut net = row("dymo+shortcut shortcutProbability=1", 4);
        heard.iter().for_each(|&node| net.link(5, node));
        net.stream(0, 4, 30, 0.1);
        assert!(net.sent.is_empty(), "{heard:?}");
    }
}

#[test]
fn a_route_that_support_has_lengthened_shrinks_again() {
    for (protocol, way) in [("dymo+support", &[0, 1, 4, 2, 3][..]), ("dymo+support+shortcut", &[0, 1, 2, 3])]
    {
        let mut net = row(protocol, 3);
        [1, 2].into_iter().for_each(|node| net.link(4, node));
        net.cut(1, 2);
        assert_eq!(net.probe(0, 3), Some(vec![0, 1, 4, 2, 3]));
        net.link(1, 2);
        net.stream(0, 3, 5, 0.1);
        assert_eq!(net.last_way(), Some(way));
    }
}
