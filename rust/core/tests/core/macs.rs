//! MACs that tell less than 802.11 does: no breaks, no retry flag, or no frames of others.

use dymokit_core::message::{Body, Kind};
use dymokit_core::*;
use dymokit_ideal::Network;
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
        net.tell(node, |router, _| router.describe_mac(InterfaceId(0), &silent_mac()));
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
    let mut router = Router::new(&dymokit_ideal::config(protocol), 1).unwrap();
    router.describe_mac(InterfaceId(0), mac);
    let warning = |action| if let Action::Event(Event::Warning(text)) = action { Some(text) } else { None };
    std::iter::from_fn(|| router.poll()).filter_map(warning).collect()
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

/// Whether node 2, which overhears these frames from node 0 to node 1, offers its support.
fn steps_in(frames: impl Fn(Address, Address) -> Vec<Result<PartialFrame, Frame<'static>>>) -> bool {
    let mut net = Network::new(1).graph("dymo+support", &[(0, 1), (0, 2), (1, 2)]);
    for frame in frames(net.address(0), net.address(1)) {
        net.tell(2, |router, now| match frame {
            Ok(partial) => router.overhear_partial(now, InterfaceId(0), partial, None),
            Err(whole) => router.overhear(now, InterfaceId(0), whole),
        });
    }
    net.run(0.1);
    net.senders(Kind::Notice).contains(&2)
}

#[test]
fn unanswered_calls_count_as_retries_and_answered_ones_do_not() {
    let data = |from, to| Err(Frame::Data { from, to, destination: to, retry: false });
    let call = |from, to| Ok(PartialFrame::Call { from, to });
    assert!(steps_in(|f, g| [vec![data(f, g)], vec![call(f, g); 4]].concat()));
    assert!(!steps_in(|f, g| [vec![data(f, g)], vec![call(f, g); 3]].concat()));
    assert!(!steps_in(|f, g| [data(f, g), call(f, g)].repeat(9)));
    assert!(!steps_in(|f, g| [vec![data(f, g)], [call(f, g), Err(Frame::Ack { to: f })].repeat(9)].concat()));
}

#[test]
fn a_frame_with_the_number_of_the_one_before_is_a_retry() {
    let numbered = |numbers: [u64; 4]| {
        steps_in(|from, to| {
            numbers.map(|number| Ok(PartialFrame::Data { from, to, destination: to, number })).into()
        })
    };
    assert!(numbered([7, 7, 7, 7]));
    assert!(!numbered([7, 7, 7, 8]));
}
