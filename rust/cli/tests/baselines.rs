//! The simulators' DSDV and DSR, as the meter sees them.

use crate::rig::{Desk, RADIO, Row};

trials! {
    (both): dsdv_delivers_and_its_updates_are_counted;
    (ns3): dsr_delivers_and_the_routes_in_its_packets_are_counted;
    (): a_baseline_is_refused_where_it_cannot_work;
}

/// Node 0 sends ten packets to node 3, three hops away.
fn line(protocol: &str, more: &str) -> Desk {
    Desk::with(format!(
        "name = 'x'\nduration = '45s'\nprotocols = ['{protocol}']\n{RADIO}\n\
         mobility = {{ model = 'grid', nodes = 4, columns = 4, spacing = '200m' }}\n\
         flow = {{ from = 0, to = 3, size = 64, interval = '1s', start = '32.3s', stop = '42s' }}\n{more}"
    ))
}

fn dsdv_delivers_and_its_updates_are_counted(sim: &str) {
    let row = line(&format!("{sim}-dsdv"), "").run(sim, "").remove(0);
    // INET's routes last just as long as its updates are apart, and so lapse now and then.
    assert!(row.number("delivered") >= 8.0 && row.number("hops_mean") == 3.0, "{row:?}");
    assert!(row.number("control_tx") >= 12.0 && row.0["rreq_tx"].is_empty(), "{row:?}");
}

fn dsr_delivers_and_the_routes_in_its_packets_are_counted() {
    let run = |more| -> Row { line("ns3-dsr", more).run("ns3", "").remove(0) };
    let row = run("");
    assert_eq!(
        row.numbers(["sent", "delivered", "duplicates", "hops_mean", "rrep_tx"]),
        [10.0, 10.0, 0.0, 3.0, 3.0]
    );
    // On each of 30 hops, a data packet has 8 B of DSR's own, 4 B of its option, and four addresses. A control packet has
    // at least an IP header and those first 12 B.
    assert!(row.number("control_bytes") >= 30.0 * 28.0 + row.number("control_tx") * 32.0, "{row:?}");
    assert!(row.number("control_bytes") <= 30.0 * 36.0 + row.number("control_tx") * 56.0, "{row:?}");
}

fn a_baseline_is_refused_where_it_cannot_work() {
    let second = "radio.p = { standard = '802.11p', bitrate = '6Mbps', range = 250 }";
    for (protocol, more, words) in [
        ("inet-dsdv", second, "`inet-dsdv` works on one radio, and `0` has several"),
        ("ns3-dsr", "node = { name = 'x', at = [0, 9], protocol = 'dymo' }", "routes all nodes or none"),
        ("ns3-dsr", "case = { name = 'big', mobility.nodes = 300 }", "up to 256 nodes"),
    ] {
        let said = line(protocol, more).refusal("run .");
        assert!(said.contains(words), "{said}");
    }
}
