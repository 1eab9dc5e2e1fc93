//! The parts of ns-2's radio that the papers' studies use: capture, and control packets ahead of data.

use crate::rig::{Desk, Row};

trials! {
    (both): a_frame_survives_an_overlap_only_by_its_capture_margin, control_packets_pass_a_full_queue, the_queue_holds_what_the_scenario_says;
}

const RADIO: &str = "standard = '802.11b', bitrate = '2Mbps', range = '250m', propagation = 'two-ray', sensitivity = '-64.4dBm'";

fn run(sim: &str, protocol: &str, radio: &str, rest: &str) -> Row {
    let scenario = format!(
        "name = 'x'\nduration = '3s'\nprotocols = ['{protocol}']\nradio.b = {{ {RADIO}, {radio} }}\n{rest}"
    );
    Desk::with(scenario).run(sim, "").remove(0)
}

/// A and C cannot hear each other, and send all the time. At B, C's frames are 12 dB weaker than A's.
fn a_frame_survives_an_overlap_only_by_its_capture_margin(sim: &str) {
    let rest = "node = [{ name = 'A', at = [0, 0] }, { name = 'B', at = [240, 0] }, \
        { name = 'C', at = [720, 0] }, { name = 'D', at = [730, 0] }]\n\
        flow = [{ from = 'A', to = 'B', size = 1000, interval = '10ms', start = '1s', stop = '2s' }, \
        { from = 'C', to = 'D', size = 1000, interval = '5.5ms', start = '0.9s', stop = '3s' }]";
    let lost_within = |range, margin| {
        let radio = format!("interference_range = '{range}', capture = '{margin}'");
        let row = run(sim, "oracle", &radio, rest);
        row.number("mac_frames") - row.number("delivered") - row.number("in_flight").min(1.0)
    };
    let lost = [lost_within("550m", "10dB"), lost_within("550m", "14dB"), lost_within("450m", "14dB")];
    assert!(lost[0] <= 1.0 && lost[1] > 100.0 && lost[2] <= 1.0, "{lost:?}");
}

/// A's queue is full of data for B when it begins to look for C.
fn control_packets_pass_a_full_queue(sim: &str) {
    let rest = "node = [{ name = 'A', at = [0, 0] }, { name = 'B', at = [100, 0] }, { name = 'C', at = [0, 100] }]\n\
        flow = [{ from = 'A', to = 'B', size = 1000, interval = '4ms', start = '1s', stop = '2s' }, \
        { from = 'A', to = 'C', size = 100, interval = '1s', start = '1.8s', stop = '2s' }]";
    let wait =
        |is_first| run(sim, "dymo", &format!("control_first = {is_first}"), rest).number("discovery_ms");
    assert!(wait(true) < 25.0 && wait(false) > 80.0, "{} and {}", wait(true), wait(false));
}

/// All 100 packets come while the first is still in the air.
fn the_queue_holds_what_the_scenario_says(sim: &str) {
    let rest = "node = [{ name = 'A', at = [0, 0] }, { name = 'B', at = [100, 0] }]\n\
        flow = { from = 'A', to = 'B', size = 1000, interval = '0.01ms', start = '1s', stop = '1.001s' }";
    let row = run(sim, "oracle", "queue = 20", rest);
    assert!(row.number("sent") == 100.0 && (20.0..=21.0).contains(&row.number("delivered")), "{row:?}");
}
