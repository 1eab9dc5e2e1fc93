//! The metrics, from stories of packets whose numbers are worked out by hand.

use dymokit_core::Time;
use dymokit_lab::meter::Step::*;
use dymokit_lab::meter::{COLUMNS, Cause, Data, Fact, Meter, Plan, Step, Transport, UNKNOWN_NODE};
use std::time::Duration;

fn from(node: usize) -> Step {
    Arrived { from: node, rat: 0 }
}

/// Each row: milliseconds, the packet's number, the node, the step. The run ends at 100 s.
fn measure<const N: usize>(tcp: bool, story: &[(u64, u32, usize, Step)], names: [&str; N]) -> [f64; N] {
    let mut meter = Meter::new(Time(0), Duration::from_millis(100), Duration::ZERO);
    meter.add_protocol("dymo");
    meter.add_flow(
        if tcp { Transport::Tcp } else { Transport::Udp },
        Some(Plan { size: 100, span: Duration::from_secs(1) }),
    );
    for &(ms, number, node, step) in story {
        meter.record(
            Time(ms * 1_000_000),
            Fact::Data { node, packet: Data { flow: 0, number, length: 150 }, step },
        );
    }
    names.map(|name| {
        COLUMNS
            .iter()
            .find(|column| column.name == name)
            .unwrap()
            .value(&meter, Time(100_000_000_000))
            .unwrap()
    })
}

fn dropped(cause: Cause) -> Step {
    Step::Dropped { cause, peer: None }
}

#[test]
fn a_packet_is_timely_if_its_first_copy_comes_by_the_deadline() {
    let sent = [0, 1, 2, 3].map(|number| (10, number, 0, Sent));
    let came = [(20, 0), (110, 1), (111, 2), (900, 0)].map(|(ms, number)| (ms, number, 1, Delivered));
    assert_eq!(measure(false, &[sent, came].concat(), ["pdr", "pdr_timely"]), [0.75, 0.5]);
}

#[test]
fn a_datagram_is_lost_with_any_of_its_fragments() {
    let first = [(0, 0, 0, Sent), (0, 0, 0, Left), (1, 0, 1, from(0)), (1, 0, 1, Left), (2, 0, 2, from(1))];
    let third = [(4, 0, 1, from(0)), (4, 0, 1, Left), (5, 0, 2, from(1))];
    let story = [&first[..], &[(3, 0, 0, dropped(Cause::Link))], &third].concat();
    assert_eq!(measure(false, &story, ["drop_link", "drop_unexplained", "in_flight"]), [1.0, 0.0, 0.0]);
}

#[test]
fn a_packet_counts_once_and_a_lost_acknowledgement_loses_nothing() {
    let story = [
        (0, 0, 0, Sent),
        (0, 0, 0, Left),
        (1, 0, 1, from(0)),
        (1, 0, 1, Left),
        (2, 0, 0, dropped(Cause::Link)),
        (4, 0, 2, from(1)),
        (4, 0, 2, Delivered),
        (5, 0, 2, Delivered),
    ];
    let names = [
        "sent",
        "delivered",
        "duplicates",
        "drop_link",
        "hops_mean",
        "delay_mean_ms",
        "forwarded_per_sent",
        "goodput_kbps",
    ];
    assert_eq!(measure(false, &story, names), [1.0, 1.0, 1.0, 0.0, 2.0, 4.0, 1.0, 0.8]);
}

#[test]
fn recovery_runs_from_the_failed_transmission_to_the_next_delivery() {
    let story = [
        (10, 0, 0, Sent),
        (10, 0, 0, Left),
        (30, 0, 0, dropped(Cause::Link)),
        (110, 1, 0, Sent),
        (110, 1, 0, Held),
        (150, 1, 0, Left),
        (160, 1, 2, from(0)),
        (160, 1, 2, Delivered),
    ];
    assert_eq!(
        measure(false, &story, ["recoveries", "recovery_ms", "drop_link", "pdr"]),
        [1.0, 150.0, 1.0, 0.5]
    );
}

/// A packet that goes straight from node 0 to node 2.
fn delivered(ms: u64, number: u32) -> [(u64, u32, usize, Step); 4] {
    [(ms, number, 0, Sent), (ms, number, 0, Left), (ms, number, 2, from(0)), (ms, number, 2, Delivered)]
}

#[test]
fn packets_that_a_mac_gives_up_after_the_recovery_are_no_further_outages() {
    let queued = [0, 1, 2].map(|number| [(10, number, 0, Sent), (10, number, 0, Left)]);
    let story = [
        queued.as_flattened(),
        &[(30, 0, 0, dropped(Cause::Link))],
        &delivered(100, 3),
        &[(150, 1, 0, dropped(Cause::Link))],
        &delivered(200, 4),
        &[(250, 2, 0, dropped(Cause::Link))],
        &delivered(300, 5),
        // Another break.
        &[(400, 6, 0, Sent), (400, 6, 0, Left), (420, 6, 0, dropped(Cause::Link))],
        &delivered(510, 7),
    ];
    assert_eq!(
        measure(false, &story.concat(), ["recoveries", "recovery_ms", "drop_link"]),
        [2.0, 100.0, 4.0]
    );
}

#[test]
fn a_packet_that_passes_on_another_path_ends_the_wait_before_the_mac_gives_up() {
    let story = [
        &[(10, 0, 0, Sent), (10, 0, 0, Left)][..],
        &delivered(20, 1),
        &delivered(30, 2),
        &[(50, 0, 0, dropped(Cause::Link))],
        &delivered(900, 3),
    ];
    assert_eq!(measure(false, &story.concat(), ["recoveries", "recovery_ms"]), [1.0, 10.0]);
}

#[test]
fn a_packet_that_was_overtaken_before_its_link_failed_delays_nothing() {
    let story = [
        &[(10, 0, 0, Sent), (10, 0, 0, Held)][..],
        &delivered(20, 1),
        &[(30, 0, 0, Left), (50, 0, 0, dropped(Cause::Link))],
        &delivered(900, 2),
    ];
    assert_eq!(measure(false, &story.concat(), ["recoveries", "drop_link"]), [0.0, 1.0]);
}

#[test]
fn a_packet_is_in_flight_while_it_is_held_or_lately_seen_and_else_unexplained() {
    let story = [
        (0, 0, 0, Sent),
        (0, 0, 0, Held),
        (1, 1, 0, Sent),
        (1, 1, 0, Left),
        (99_999, 2, 0, Sent),
        (99_999, 2, 0, Left),
    ];
    assert_eq!(measure(false, &story, ["in_flight", "drop_unexplained"]), [2.0, 1.0]);
}

#[test]
fn a_packet_that_comes_back_is_a_loop_and_two_copies_that_meet_are_not() {
    let back =
        [(0, 0, 0, Sent), (1, 0, 1, from(0)), (2, 0, 2, from(1)), (3, 0, 1, from(2)), (4, 0, 2, from(1))];
    let meeting =
        [(0, 0, 0, Sent), (1, 0, 1, from(0)), (2, 0, 2, from(0)), (3, 0, 3, from(1)), (4, 0, 3, from(2))];
    assert_eq!([measure(false, &back, ["loops"]), measure(false, &meeting, ["loops"])], [[1.0], [0.0]]);
}

#[test]
fn a_tcp_stream_counts_in_packets_across_a_retransmission_and_a_wrap() {
    let (first, second) = (u32::MAX - 99, 50);
    let story = [
        (0, first, 0, Sent),
        (0, second, 0, Sent),
        (1, first, 0, dropped(Cause::Queue)),
        (2, second, 1, Delivered),
        (9, first, 0, Sent),
        (11, first, 1, Delivered),
    ];
    assert_eq!(
        measure(true, &story, ["sent", "delivered", "drop_queue", "delay_mean_ms"]),
        [3.0, 3.0, 0.0, 5.0]
    );
}

#[test]
fn jitter_is_the_mean_change_in_delay_from_one_delivery_to_the_next() {
    let story = [
        (0, 0, 0, Sent),
        (10, 0, 1, Delivered),
        (100, 1, 0, Sent),
        (200, 2, 0, Sent),
        (240, 2, 1, Delivered),
        (300, 3, 0, Sent),
        (320, 3, 1, Delivered),
    ];
    assert_eq!(measure(false, &story, ["jitter_ms"]), [25.0]);
}

/// Flows that a probe has found. Each row: milliseconds, the flow, the packet's number and length, the node, the step.
fn measure_found(
    flows: &[Transport],
    story: &[(u64, usize, u32, u32, usize, Step)],
) -> impl Fn(&str) -> Option<f64> + use<> {
    let mut meter = Meter::new(Time(0), Duration::ZERO, Duration::ZERO);
    meter.add_protocol("inet-aodv");
    flows.iter().for_each(|&transport| meter.add_flow(transport, None));
    for &(ms, flow, number, length, node, step) in story {
        meter.record(Time(ms * 1_000_000), Fact::Data { node, packet: Data { flow, number, length }, step });
    }
    move |name| {
        COLUMNS.iter().find(|column| column.name == name).unwrap().value(&meter, Time(100_000_000_000))
    }
}

#[test]
fn a_found_stream_counts_as_its_first_segments_and_only_where_it_is_alone() {
    // Two segments are sent again as one, across the wrap of the sequence numbers.
    let start = u32::MAX - 100;
    let stream = [
        (0, 0, start, 300, 0, Sent),
        (10, 0, start.wrapping_add(300), 700, 0, Sent),
        (1000, 0, start, 1000, 0, Sent),
        (1005, 0, start, 1000, 1, from(0)),
        (1005, 0, start, 1000, 1, Delivered),
    ];
    let alone = measure_found(&[Transport::Tcp], &stream);
    assert_eq!(
        ["sent", "delivered", "delay_mean_ms", "goodput_kbps"].map(alone),
        [2.0, 2.0, 1000.0, 0.08].map(Some)
    );
    let lost = [(1000, 1, 0, 50, 0, Sent)];
    let beside = measure_found(&[Transport::Tcp, Transport::Udp], &[&stream[..], &lost].concat());
    assert_eq!(
        ["sent", "pdr", "delay_mean_ms", "tcp_delay_mean_ms", "in_flight"].map(beside),
        [Some(1.0), Some(0.0), None, Some(1000.0), None]
    );
}

#[test]
fn a_ping_is_one_packet_whose_route_is_the_mean_of_both_ways() {
    let there = [
        (0, 0, Sent),
        (0, 0, Left),
        (1, 1, from(UNKNOWN_NODE)),
        (1, 1, Left),
        (2, 2, from(1)),
        (2, 2, Answered),
    ];
    let back = [(2, 2, Left), (5, 0, from(2)), (5, 0, Delivered)];
    let story =
        Vec::from_iter(there.into_iter().chain(back).map(|(ms, node, step)| (ms, 0, 0, 56, node, step)));
    let metric = measure_found(&[Transport::Ping], &story);
    assert_eq!(["pdr", "rtt_mean_ms", "hops_mean", "loops"].map(&metric), [1.0, 5.0, 1.5, 0.0].map(Some));
    // No frame was seen, though it travelled.
    assert_eq!(["delay_mean_ms", "mac_frames"].map(metric), [None; 2]);
}
