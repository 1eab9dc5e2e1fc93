//! What the radios use, and nodes whose battery runs out.

use crate::rig::{Desk, RADIO, Row, nodes, succeed};

trials! {
    (both): an_idle_radio_draws_its_idle_power_while_it_is_on, a_sender_and_a_receiver_draw_what_their_frames_take,
        a_relay_dies_with_its_battery, a_relay_that_is_low_on_energy_declines;
    (ns3): figures_that_would_mislead_are_pointed_out;
    (): wrong_energy_is_refused;
}

const POWERS: &str = r#"energy = { transmit = "3W", receive = "2W", idle = "100mW" }"#;

fn desk(rest: &str) -> Desk {
    Desk::with(format!("name = 'x'\nduration = '10s'\nprotocols = ['dymo']\n{RADIO}\n{rest}"))
}

fn run(sim: &str, rest: &str) -> Row {
    desk(rest).run(sim, "").remove(0)
}

#[track_caller]
fn assert_near(measured: f64, expected: f64, share: f64) {
    assert!((measured / expected - 1.0).abs() <= share, "{measured} is not {expected}");
}

fn an_idle_radio_draws_its_idle_power_while_it_is_on(sim: &str) {
    let events = "event = [{ at = '2s', node = 'B', do = 'crash' }, { at = '5s', node = 'B', do = 'start' }]";
    let row = run(sim, &format!("{POWERS}\n{events}\n{}", nodes(&[("A", 0, 0), ("B", 100, 0)])));
    assert_near(row.number("energy_j"), 0.1 * (10.0 + 7.0), 1e-4);
    assert_eq!(row.0["lifetime_s"], "");
}

/// With its headers, 1000 B make a frame of 1064 B. At 54 Mb/s that is 40 symbols of 4 µs after a preamble of 20 µs.
/// The acknowledgement takes 28 µs at 24 Mb/s. One radio sends each, and the other receives it.
fn a_sender_and_a_receiver_draw_what_their_frames_take(sim: &str) {
    let flow = "flow = { from = 'A', to = 'B', size = '1000B', interval = '2ms', start = '1s', stop = '3s' }";
    let desk = desk(&format!("{POWERS}\n{flow}\n{}", nodes(&[("A", 0, 0), ("B", 100, 0)])));
    let row = desk.run(sim, "--protocol oracle").remove(0);
    let on_the_air = 1000.0 * (180e-6 + 28e-6);
    // ns-3 counts a receiver as idle until it has read the preamble.
    let unnoticed = if sim == "ns3" { 1000.0 * 2.0 * 20e-6 } else { 0.0 };
    let beyond_idle = on_the_air * (3.0 - 0.1) + (on_the_air - unnoticed) * (2.0 - 0.1);
    assert_eq!(row.number("delivered"), 1000.0);
    assert_near(row.number("energy_j") - 2.0, beyond_idle, 0.01);
}

const CHAIN: &str = "node = [{ name = 'A', at = [0, 0] }, { name = 'B', at = [200, 0], battery = '0.5J' }, \
    { name = 'C', at = [400, 0] }]";

fn a_relay_dies_with_its_battery(sim: &str) {
    let flow = "flow = { from = 'A', to = 'C', size = '100B', interval = '1s', start = '0.5s' }";
    let row = run(sim, &format!("{POWERS}\n{CHAIN}\n{flow}"));
    assert_near(row.number("lifetime_s"), 4.97, 0.005);
    assert_near(row.number("energy_j"), 2.5, 0.01);
    assert_eq!(row.numbers(["sent", "delivered"]), [10.0, 5.0]);
}

fn a_relay_that_is_low_on_energy_declines(sim: &str) {
    let delivered = |start: &str| {
        let flow = format!(
            "flow = {{ from = 'A', to = 'C', size = '100B', interval = '1s', start = '{start}', stop = '4s' }}"
        );
        run(sim, &format!("{POWERS}\n{CHAIN}\n{flow}\nparameters.minRelayEnergy = '50%'")).number("delivered")
    };
    assert_eq!([delivered("2s"), delivered("3s")], [2.0, 0.0]);
}

fn figures_that_would_mislead_are_pointed_out() {
    let two = nodes(&[("A", 0, 0), ("B", 100, 0)]);
    let tcp = "flow = { from = 'A', to = 'B', size = 100, interval = '100ms', transport = 'tcp' }";
    let restart =
        "event = [{ at = '2s', node = 'B', do = 'crash' }, { at = '9s', node = 'B', do = 'start' }]";
    let outlasting = desk(&format!("energy.battery = '100J'\n{two}"));
    assert_eq!(outlasting.run("ns3", "")[0].number("lifetime_s"), 10.0);
    assert!(outlasting.read("out/report.html").contains("no battery ran out"));
    for (keys, protocol, words) in [
        ("parameters.minRelayEnergy = 0.5".to_owned(), "dymo", "no node has a battery"),
        (format!("{tcp}\n{restart}"), "dymo", "a TCP flow stalled|an end of a TCP flow restarts"),
        (restart.to_owned(), "ns3-olsr", "keep their routes"),
    ] {
        let said = succeed(
            &mut desk(&format!("{keys}\n{two}")).command(&format!("run . --sim ns3 --protocol {protocol}")),
        );
        assert!(words.split('|').all(|words| said.contains(words)), "{said}");
    }
}

fn wrong_energy_is_refused() {
    let two = nodes(&[("A", 0, 0), ("B", 100, 0)]);
    for (keys, words) in [
        ("energy.idle = '0W'", "above 0"),
        ("energy.battery = 100", "with its unit"),
        ("energy.battery = '2000mAh'", "`mAh` is not one of its units"),
        ("energy.battery = '5000Wh'", "over 90 days"),
        (
            "energy.battery = '5J'\nevent = { at = '2s', node = 'B', do = 'crash' }",
            "`B` is switched on or off",
        ),
    ] {
        let said = desk(&format!("{keys}\n{two}")).refusal("run .");
        assert!(said.contains(words) && said.contains("study.toml:5"), "{said}");
    }
}
