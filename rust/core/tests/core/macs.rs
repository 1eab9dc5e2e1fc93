//! MACs that tell less than 802.11 does: no breaks, no retry flag, or no frames of others.

use dymokit_core::message::{Body, Kind};
use dymokit_core::*;
use dymokit_ideal::Network;
use dymokit_ideal::mac;
use std::time::Duration;

fn silent_mac() -> Mac {
    let mut mac = Mac::new("PlainMac");
    mac.reports_breaks = false;
    mac.break_setting = Some("useAck = true".into());
    mac
}

/// 0 reaches 3 through 1. Node 2 is the detour, once it is linked. Only `described` know their MAC.
fn diamond(net: Network, protocol: &str, described: &[usize]) -> Network {
    let mut net = net.graph(protocol, &[(0, 1), (1, 3), (2, 3)]);
    net.mac_feedback = false;
    for &node in described {
        net.change_interfaces(node, |all| all[0].mac = silent_mac());
    }
    net
}

fn probes(net: &Network) -> usize {
    net.sent
        .iter()
        .filter(|sent| matches!(&sent.message.body, Body::Reply(reply) if reply.ack_required))
        .count()
}

#[test]
fn probes_find_a_break_within_three_seconds_whatever_the_neighbour_s_mac() {
    crate::for_both("", |net, protocol| {
        let mut net = diamond(net, protocol, &[0]);
        net.stream(0, 3, 50, 0.1);
        assert_eq!(net.delivered(), 50);
        net.link(0, 2);
        net.cut(0, 1);
        net.stream(0, 3, 50, 0.1);
        assert_eq!(net.last_way(), Some(&[0, 2, 3][..]));
        assert!(net.delivered() >= 100 - 28, "{}", net.delivered());
    });
}

#[test]
fn probes_find_a_link_that_has_become_one_way() {
    crate::for_both("", |net, protocol| {
        let mut net = diamond(net, protocol, &[0, 1, 2, 3]);
        net.stream(0, 3, 20, 0.1);
        net.link(0, 2);
        net.cut(0, 1);
        net.link_one_way(1, 0);
        net.stream(0, 3, 50, 0.1);
        assert_eq!(net.last_way(), Some(&[0, 2, 3][..]));
    });
}

#[test]
fn a_sound_link_is_probed_about_once_a_second_and_an_idle_one_never() {
    crate::for_both("", |net, protocol| {
        let mut net = diamond(net, protocol, &[0, 1, 2, 3]);
        net.stream(0, 3, 100, 0.1);
        net.run(2.0);
        assert!((2 * 8..=2 * 11).contains(&probes(&net)), "{}", probes(&net));
        assert_eq!((net.delivered(), net.count(Kind::Error)), (100, 0));
        net.sent.clear();
        net.run(60.0);
        assert_eq!(net.sent.len(), 0);
    });
}

#[test]
fn hellos_or_an_interval_of_zero_turn_probes_and_their_warning_off() {
    for setting in ["useHelloMessages=true", "probeInterval=0"] {
        crate::for_both(setting, |net, protocol| {
            let mut net = diamond(net, protocol, &[0, 1, 2, 3]);
            net.stream(0, 3, 30, 0.1);
            assert_eq!((net.delivered(), probes(&net)), (30, 0));
            assert!(!net.events.iter().any(|(_, _, event)| matches!(event, Event::Warning(_))));
        });
    }
}

fn warnings(protocol: &str, mac: &Mac) -> String {
    let mut net = Network::new(1).chain(protocol, 1);
    net.change_interfaces(0, |all| all[0].mac = mac.clone());
    net.events
        .iter()
        .filter_map(|(.., event)| if let Event::Warning(text) = event { Some(&**text) } else { None })
        .collect()
}

#[test]
fn what_cannot_work_on_a_mac_is_named_with_its_remedy() {
    let with = |change: fn(&mut Mac)| {
        let mut mac = Mac::new("PlainMac");
        change(&mut mac);
        mac
    };
    let sleeping = || with(|mac| mac.wake_up_time = Duration::from_secs(1));
    for (protocol, mac, words) in [
        (
            "dymo",
            silent_mac(),
            "every 1s, and a break may go unseen for 2.5s. To do without probes, set its `useAck = true`",
        ),
        ("aodv salvage=true", silent_mac(), "`salvage` does nothing"),
        ("dymo+support", silent_mac(), "`support` cannot step in, as PlainMac reports no broken links"),
        ("dymo+support", with(|mac| mac.retries = Some(2)), "Set `supportRetries = 2`"),
        ("dymo+support", with(|mac| mac.retries = Some(0)), "never sends a frame again"),
        ("dymo+support", sleeping(), "Raise `supportHoldTime` to 6s"),
        ("dymo+shortcut", with(|mac| mac.overhears = false), "`shortcut` does nothing on PlainMac"),
        ("dymo+shortcut", sleeping(), "needs hops of under 25ms"),
        ("dymo", sleeping(), "Raise `routeRREQWaitTime` to 10s"),
        ("aodv", sleeping(), "Raise `nodeTraversalTime` to 1s"),
    ] {
        assert!(warnings(protocol, &mac).contains(words), "{protocol}: {}", warnings(protocol, &mac));
    }
    assert_eq!(warnings("dymo+support+shortcut salvage=true", &with(|mac| mac.retries = Some(3))), "");
}

/// Whether node 2, which overhears these frames from node 0 to node 1 and their answers, offers its support.
fn steps_in(frames: &[(FrameType, Option<u64>)]) -> bool {
    let mut net = Network::new(1).graph("dymo+support", &[(0, 1), (0, 2), (1, 2)]);
    let (f, g) = (net.address(0), net.address(1));
    for &(kind, number) in frames {
        let (ends, datagrams) =
            (if kind == FrameType::Ack { [g, f] } else { [f, g] }, &[mac::udp([f, g], 0, &[])]);
        net.tell(2, |router, now| {
            mac::overhear(router, now, 0, ends, MacFrame { kind, number, datagrams, ..MacFrame::default() })
        });
    }
    net.run(0.1);
    net.senders(Kind::Other).contains(&2)
}

#[test]
fn unanswered_calls_count_as_retries_and_answered_ones_do_not() {
    let [data, call, ack] = [FrameType::Data, FrameType::Call, FrameType::Ack].map(|kind| (kind, None));
    assert!(steps_in(&[data, call, call, call, call]));
    assert!(!steps_in(&[data, call, call, call]));
    assert!(!steps_in(&[data, call].repeat(9)));
    assert!(!steps_in(&[vec![data], [call, ack].repeat(9)].concat()));
}

#[test]
fn a_frame_with_the_number_of_the_one_before_is_a_retry() {
    let numbered = |numbers: [u64; 4]| steps_in(&numbers.map(|number| (FrameType::Data, Some(number))));
    assert!(numbered([7, 7, 7, 7]));
    assert!(!numbered([7, 7, 7, 8]));
}

#[test]
fn under_block_ack_a_receiver_is_given_up_after_a_frame_s_attempts_in_a_row() {
    let mut net = Network::new(1).chain("dymo", 2);
    net.change_interfaces(0, |all| all[0].mac.retries = Some(2));
    let (own, neighbour) = (mac::link_address(net.address(0)), net.address(1));
    let (router, far) = (&mut net.nodes[0].router, mac::link_address(neighbour));
    router.identify(Hop { interface: 0, neighbour }, far);
    let mut gives_up = |(event, kind)| {
        let [from, to] = if event == FrameEvent::Heard { [far, own] } else { [own, far] };
        router
            .frame(Time::ZERO, &MacFrame { event, kind, from, to, of_block_ack: true, ..MacFrame::default() })
            == Reaction::GiveUp
    };
    let [lost, answered, failed] = [FrameEvent::Unanswered, FrameEvent::Acknowledged, FrameEvent::Failed]
        .map(|event| (event, FrameType::Data));
    assert_eq!(
        [lost, lost, answered, lost, lost, lost, failed].map(&mut gives_up),
        [false, false, false, false, false, true, false]
    );
    // A request shows only that those before it went unanswered.
    let (request, answer) = ((FrameEvent::Sent, FrameType::Call), (FrameEvent::Heard, FrameType::Ack));
    assert_eq!(
        [request, answer, request, request, request, request].map(gives_up),
        [false, false, false, false, false, true]
    );
}

#[test]
fn a_datagram_is_read_from_its_bytes_however_short_they_are() {
    let ip = [0x45, 0, 0, 33, 0, 0, 0, 0, 64, 17, 0, 0, 10, 0, 0, 1, 10, 0, 0, 2];
    let bytes = [&ip[..], &[0, 7, 1, 13, 0, 13, 0, 0], &[0, 0, 1, 2, 3], b"FCS"].concat();
    let expected = Datagram {
        ports: [7, 269],
        number: 258,
        ..mac::udp([[10, 0, 0, 1].into(), [10, 0, 0, 2].into()], 0, &[0, 0, 1, 2, 3])
    };
    assert_eq!(Datagram::read(&bytes), expected);
    assert!((0..33).all(|length| !Datagram::read(&bytes[..length]).whole));
    let fragment = [&bytes[..6], &[0x20], &bytes[7..]].concat();
    assert_eq!(Datagram::read(&fragment).ports, [0, 0]);
}
