//! `robust`, each of its parts alone, and `preempt`.

use dymokit_core::message::Kind;
use dymokit_core::*;
use dymokit_ideal::mac;
use dymokit_ideal::{DATA_SNR, Fate, Network};

/// Runs `test` for both protocols with an extension added, on several seeds.
fn with(extension: &str, test: impl Fn(Network, &str)) {
    for protocol in ["dymo", "aodv"] {
        for seed in 1..=5 {
            println!("{protocol}+{extension}, seed {seed}");
            test(Network::new(seed), &format!("{protocol}+{extension}"));
        }
    }
}

fn discoveries(net: &Network) -> usize {
    net.events.iter().filter(|(.., event)| matches!(event, Event::DiscoveryStarted { .. })).count()
}

fn hop(net: &Network, node: usize) -> Hop {
    Hop { interface: 0, neighbour: net.address(node) }
}

/// Six nodes 135 m apart. Data reaches the next one, and broadcasts the one after it.
fn gray_chain(net: Network, protocol: &str) -> Network {
    let mut net = net.at(protocol, (0..6).map(|node| (f64::from(node) * 135.0, 0.0)), 315.0);
    for (a, b) in net.links() {
        net.set_snr(a, b, DATA_SNR + if a.abs_diff(b) == 1 { 12.0 } else { -1.0 });
    }
    net
}

#[test]
fn the_name_stands_for_the_parts_that_the_protocol_has() {
    let names = |text: &str| {
        text.parse::<Config>().map(|config| [format!("{config}"), format!("{config:#}")]).unwrap()
    };
    let parts = "linkcost+retry+repair+quick+noarp+dedup+thin+destonly+calm";
    assert_eq!(names("AODV+retry+Robust"), ["aodv+robust".to_owned(), format!("aodv+{parts}")]);
    let with_mpr = ["dymo+robust+mpr".to_owned(), format!("dymo+support+mpr+shortcut+{parts}")];
    assert_eq!(names("dymo+mpr+robust"), with_mpr);
    assert!("dymo+robbust".parse::<Config>().unwrap_err().to_string().ends_with("did you mean `robust`?"));
}

#[test]
fn links_that_only_broadcasts_cross_are_left_alone() {
    for extension in ["linkcost", "robust"] {
        with(extension, |net, protocol| {
            let mut net = gray_chain(net, &format!("{protocol} minHopLimit=20 ttlStart=35"));
            net.stream(0, 5, 100, 0.25);
            assert_eq!((net.delivered(), net.last_way()), (100, Some(&[0, 1, 2, 3, 4, 5][..])));
            assert_eq!(discoveries(&net), 1);
        });
    }
}

#[test]
fn without_signals_a_link_that_has_failed_is_remembered() {
    with("robust", |net, protocol| {
        let mut net = net.graph(protocol, &[(0, 1), (1, 2), (2, 3), (3, 4), (4, 5)]);
        (0..4).for_each(|node| net.link_one_way(node, node + 2));
        net.stream(0, 5, 200, 0.25);
        assert!(
            net.delivered() == 200 && discoveries(&net) <= 3,
            "{} {}",
            net.delivered(),
            discoveries(&net)
        );
    });
}

#[test]
fn a_weak_link_is_costly_but_not_forbidden() {
    with("robust", |net, protocol| {
        let mut net = net.chain(protocol, 6);
        (0..5).for_each(|node| net.set_snr(node, node + 1, DATA_SNR));
        net.stream(0, 5, 20, 0.25);
        assert_eq!(net.delivered(), 20);
        assert!(net.route(0, 5).unwrap().metric() > Metric(5));
    });
}

#[test]
fn one_failed_frame_breaks_no_link_and_two_in_silence_do() {
    with("retry", |net, protocol| {
        let mut net = net.chain(protocol, 3);
        assert!(net.probe(0, 2).is_some());
        let next = hop(&net, 1);
        let fail = |net: &mut Network| {
            net.run(0.01);
            (net.tell(0, |router, now| mac::fail(router, now, next, &[])), net.next_hops(0, 2).len())
        };
        assert_eq!(fail(&mut net), (true, 1));
        // While the neighbour is heard, it is only busy.
        net.run(0.01);
        net.tell(0, |router, now| mac::hear(router, now, next, None));
        assert_eq!([fail(&mut net), fail(&mut net)], [(true, 1); 2]);
        assert!(net.probe(0, 2).is_some());
        assert_eq!([fail(&mut net), fail(&mut net)], [(true, 1), (false, 0)]);
    });
}

#[test]
fn a_reply_that_fails_once_is_sent_again() {
    with("robust", |net, protocol| {
        let mut net = net.chain(protocol, 3);
        net.send(0, 2);
        while net.count(Kind::Reply) == 0 {
            net.run(0.0005);
        }
        // For the seven tries of one frame.
        net.cut(1, 2);
        net.run(0.0075);
        net.link(1, 2);
        net.run(0.05);
        assert_eq!((net.delivered(), net.senders(Kind::Reply)), (1, vec![2, 2, 1]));
    });
}

#[test]
fn the_node_before_a_break_keeps_the_data_and_finds_a_way() {
    with("repair", |net, protocol| {
        let mut net = net.graph(protocol, &[(0, 1), (1, 2), (2, 3), (4, 5), (5, 3)]);
        net.stream(0, 3, 20, 0.1);
        net.link(1, 4);
        net.cut(1, 2);
        net.sent.clear();
        net.stream(0, 3, 30, 0.1);
        assert_eq!((net.delivered(), net.last_way()), (50, Some(&[0, 1, 4, 5, 3][..])));
        assert_eq!(net.senders(Kind::Request)[0], 1);
    });
}

#[test]
fn a_repair_that_fails_tells_the_node_before_and_holds_nothing() {
    with("robust", |net, protocol| {
        let mut net = net.chain(protocol, 4);
        net.stream(0, 3, 10, 0.1);
        net.crash(3);
        net.stream(0, 3, 5, 0.1);
        net.run(100.0);
        assert!(net.packets[10..].iter().all(|packet| packet.fate == Fate::Dropped(DropReason::NoRoute)));
        assert!(
            net.next_hops(1, 3).is_empty()
                && net.nodes[2].router.routes().all(|(_, it)| it.state(net.now) != State::Repairing)
        );
    });
}

#[test]
fn a_first_route_of_thirteen_hops_takes_under_half_a_second() {
    with("quick", |net, protocol| {
        let mut net = net.chain(protocol, 14);
        net.stream(0, 13, 1, 0.5);
        assert_eq!(net.delivered(), 1);
    });
}

#[test]
fn data_outlasts_a_partition_and_follows_within_two_seconds_of_its_end() {
    with("robust", |net, protocol| {
        let mut net = net.chain(protocol, 4);
        net.stream(0, 3, 4, 0.25);
        net.cut(1, 2);
        net.stream(0, 3, 60, 0.25);
        net.link(1, 2);
        net.run(2.2);
        assert_eq!(net.delivered(), 64);
    });
}

#[test]
fn the_destination_discards_a_copy_and_a_relay_does_not() {
    with("dedup", |net, protocol| {
        let mut net = net.chain(protocol, 3);
        let arrives = |net: &mut Network, node, identity| {
            let packet =
                Packet { source: Some(net.address(0)), ..Packet::local(PacketId(0), net.address(2)) };
            net.tell(node, |router, now| router.arrived(now, &packet, LinkAddress::NONE, identity))
        };
        let identities = [7, 8, 7, 0, 0];
        assert_eq!(identities.map(|id| arrives(&mut net, 2, id)), [false, false, true, false, false]);
        assert_eq!(identities.map(|id| arrives(&mut net, 1, id)), [false; 5]);
        // The source may have used the number again by now.
        net.run(10.0);
        assert!(!arrives(&mut net, 2, 7));
    });
}

#[test]
fn in_a_crowd_few_relay_a_first_request() {
    with("thin minHopLimit=20 ttlStart=35", |net, protocol| {
        let mut net = net.grid(protocol, 6, 50.0, 250.0);
        assert!(net.probe(0, 35).is_some());
        assert!(net.count(Kind::Request) < 18, "{}", net.count(Kind::Request));
    });
}

#[test]
fn a_link_that_grows_weak_is_left_before_it_breaks() {
    with("linkcost+preempt", |net, protocol| {
        let mut net = net.graph(protocol, &[(0, 1), (1, 3), (2, 3)]);
        net.stream(0, 3, 20, 0.1);
        net.link(0, 2);
        net.set_snr(0, 1, DATA_SNR);
        net.stream(0, 3, 1, 0.1);
        let next = hop(&net, 1);
        (0..20).for_each(|_| net.tell(0, |router, now| mac::acknowledge(router, now, next, 6, None)));
        net.stream(0, 3, 19, 0.1);
        assert_eq!((net.delivered(), net.last_way()), (40, Some(&[0, 2, 3][..])));
        assert!(!net.events.iter().any(|(.., event)| matches!(event, Event::LinkBroken { .. })));
    });
}

#[test]
fn it_routes_through_plain_nodes_and_they_through_it() {
    for (protocol, plain) in [("dymo+robust", "dymo"), ("aodv+robust", "aodv")] {
        let mut net = Network::new(1);
        for node in 0..5 {
            net.add(
                if node % 2 == 0 { protocol } else { plain },
                &["802.11g"],
                (f64::from(node) * 200.0, 0.0),
            );
        }
        net.link_within(250.0);
        (0..4).for_each(|node| net.set_snr(node, node + 1, DATA_SNR + 3.0));
        for (from, to) in [(0, 4), (3, 0), (1, 4)] {
            net.stream(from, to, 1, 2.0);
        }
        assert_eq!(net.delivered(), 3, "{protocol}");
    }
}

#[test]
fn a_plain_relay_with_a_route_leaves_the_answer_to_the_target() {
    for (extension, target_answers) in [("", false), ("+destonly", true)] {
        let net = Network::new(1).at(&format!("aodv{extension}"), [(0.0, 0.0)], 150.0);
        let mut net = net.at("aodv", [100.0, 200.0, 300.0].map(|x| (x, 0.0)), 150.0);
        net.stream(1, 3, 20, 0.1);
        let replies = |net: &Network| net.senders(Kind::Reply).iter().filter(|&&node| node == 3).count();
        let before = replies(&net);
        net.stream(0, 3, 1, 1.0);
        assert_eq!((net.delivered(), replies(&net) > before), (21, target_answers));
    }
}
