use dymokit_core::message::Kind;
use dymokit_ideal::Network;

/// The chain 0-1-2-3. From 4 on, nodes stand beside the link 1-2.
fn beside(seed: u64, protocol: &str, supporters: usize) -> Network {
    let mut net = Network::new(seed).graph(protocol, &[(0, 1), (1, 2), (2, 3)]);
    for supporter in 4..4 + supporters {
        net.add(protocol, &["802.11g"], (0.0, 0.0));
        [1, 2].into_iter().chain(4..supporter).for_each(|other| net.link(supporter, other));
    }
    net.stream(0, 3, 2, 0.5);
    assert_eq!(net.last_way(), Some(&[0, 1, 2, 3][..]));
    net.sent.clear();
    net
}

#[test]
fn a_neighbour_steps_in_with_no_request_no_error_and_no_loss() {
    for seed in 0..20 {
        let mut net = beside(seed, "dymo+support supportAnyLink=false", 1);
        net.cut(1, 2);
        assert_eq!(net.probe(0, 3), Some(vec![0, 1, 4, 2, 3]));
        assert_eq!(net.senders(Kind::Other), [4, 2, 4, 1]);
        assert_eq!(net.sent.len(), 4);
    }
}

#[test]
fn of_several_supporters_one_is_elected() {
    for seed in 0..20 {
        let mut net = beside(seed, "dymo+support", 3);
        net.cut(1, 2);
        assert_eq!(net.probe(0, 3).map(|way| way.len()), Some(5));
        assert_eq!(net.next_hops(1, 3).len(), 1);
        assert_eq!(net.count(Kind::Request) + net.count(Kind::Error), 0);
    }
}

#[test]
fn with_the_supporter_gone_an_ordinary_discovery_follows() {
    let mut net = beside(1, "dymo+support", 2);
    net.crash(4);
    net.cut(5, 2);
    net.link(5, 3);
    net.cut(1, 2);
    assert_eq!(net.probe(0, 3), None);
    assert_eq!(net.senders(Kind::Error), [1]);
    assert_eq!(net.probe(0, 3), Some(vec![0, 1, 5, 3]));
}

#[test]
fn either_half_of_a_mended_link_can_be_mended_again() {
    for seed in 0..10 {
        for second_half in [false, true] {
            let mut net = beside(seed, "dymo+support", 2);
            net.cut(1, 2);
            let first = net.probe(0, 3).unwrap()[2];
            net.cut(first, if second_half { 2 } else { 1 });
            assert!(net.probe(0, 3).is_some());
            assert_eq!(net.count(Kind::Request), 0);
        }
    }
}

#[test]
fn as_published_a_node_that_missed_the_discovery_supports_nothing() {
    for (any_link, mended) in [(false, false), (true, true)] {
        let protocol = format!("dymo+support supportAnyLink={any_link}");
        let mut net = beside(1, &protocol, 0);
        net.add(&protocol, &["802.11g"], (0.0, 0.0));
        net.link(4, 1);
        net.link(4, 2);
        net.cut(1, 2);
        assert_eq!(net.probe(0, 3).is_some(), mended);
    }
}
