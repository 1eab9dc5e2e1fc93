//! `robust` on long paths and under load, and how a study measures capacity.

use crate::rig::{Desk, Row, nodes, succeed};

trials! {
    (both): a_long_row_is_crossed_in_long_hops, a_plain_node_passes_on_a_costly_route, a_loaded_row_takes_no_needless_hop,
        an_overload_leaves_the_queues_short, two_radios_carry_what_one_cannot, no_shortcut_leads_onto_a_slow_radio,
        aomdv_finds_a_spare_past_a_hidden_relay, near_capacity_robust_keeps_up_with_the_oracle;
    (ns3): capacity_is_where_timely_delivery_falls_below_nine_tenths,
        the_mesh_delivers_and_its_frames_are_counted, data_does_not_close_the_mesh_s_links;
}

const A6: &str = "standard = '802.11a', bitrate = '6Mbps', range = '250m'";

/// The first node of a row sends to the last.
fn row(protocols: &str, nodes: u32, spacing: u32, flow: &str, more: &str) -> Desk {
    Desk::with(format!(
        "name = 'row'\nduration = '8s'\nprotocols = [{protocols}]\n\
         mobility = {{ model = 'grid', nodes = {nodes}, columns = {nodes}, spacing = '{spacing}m' }}\n\
         flow = {{ from = 0, to = {}, size = 512, start = '1s', stop = '7s', {flow} }}\n{more}",
        nodes - 1
    ))
}

/// Every second node is in range, so 15 hops would do.
fn a_long_row_is_crossed_in_long_hops(sim: &str) {
    let radio = format!("radio.a = {{ {A6}, propagation = 'free-space' }}");
    for row in row("'dymo+robust', 'aodv+robust'", 30, 115, "interval = '250ms'", &radio).run(sim, "") {
        assert!(row.number("pdr") >= 0.97 && row.number("hops_mean") <= 17.0, "{row:?}");
    }
}

fn a_plain_node_passes_on_a_costly_route(sim: &str) {
    let more = format!(
        "radio.a = {{ {A6}, propagation = 'free-space' }}\ngroup = {{ nodes = '10', protocol = 'aodv' }}"
    );
    let row = row("'aodv+robust'", 12, 220, "interval = '250ms'", &more).run(sim, "").remove(0);
    assert!(row.number("pdr") >= 0.97, "{row:?}");
}

fn a_loaded_row_takes_no_needless_hop(sim: &str) {
    let radio = "radio.b = { standard = '802.11b', bitrate = '2Mbps', broadcast_rate = '2Mbps', range = '250m', \
        propagation = 'two-ray', sense_range = '550m' }";
    let row = row("'dymo+robust'", 9, 115, "interval = '12ms'", radio).run(sim, "").remove(0);
    assert!(row.number("pdr") >= 0.97 && row.number("hops_mean") < 4.1, "{row:?}");
}

/// The row carries about three quarters of the flow. Eight waiting frames would make most packets late.
fn an_overload_leaves_the_queues_short(sim: &str) {
    let radio = "radio.b = { standard = '802.11b', bitrate = '1Mbps', range = '250m' }";
    let row = row("'dymo+robust'", 3, 200, "interval = '8ms'", radio).run(sim, "").remove(0);
    assert!(row.number("pdr") > 0.65 && row.number("pdr_timely") > 0.45, "{row:?}");
}

fn near_capacity_robust_keeps_up_with_the_oracle(sim: &str) {
    let desk = Desk::with(format!(
        "name = 'x'\nduration = '10s'\nseeds = 2\nprotocols = ['dymo+robust', 'aodv', 'oracle']\n\
         radio.a = {{ {A6}, propagation = 'log-distance', nakagami = 3 }}\n\
         mobility = {{ model = 'random-waypoint', nodes = 25, field = [800, 500], speed = '5m/s' }}\n\
         flow = {{ count = 8, size = 512, interval = '18ms', start = '1s', stop = '9s' }}"
    ));
    let timely = Vec::from_iter(
        desk.run(sim, "")
            .chunks(2)
            .map(|seeds| seeds.iter().map(|row| row.number("pdr_timely")).sum::<f64>()),
    );
    assert!(timely[0] >= timely[1] && timely[0] >= 0.8 * timely[2], "{timely:?}");
}

fn two_radios_carry_what_one_cannot(sim: &str) {
    let run = |radios: &[&str]| -> Row {
        let radios = Vec::from_iter(radios.iter().map(|name| format!("radio.{name} = {{ {A6} }}\n")));
        let desk = row("'dymo+robust+multirat'", 3, 200, "rate = '3Mbps'", &radios.concat());
        desk.write("study.toml", desk.read("study.toml").replace("'8s'", "'2.5s'").replace("'7s'", "'2s'"));
        desk.run(sim, "").remove(0)
    };
    let (one, two) = (run(&["a"]), run(&["a", "b"]));
    assert!(one.number("pdr_timely") < 0.5 && two.number("pdr_timely") > 0.95, "{one:?}\n{two:?}");
}

/// The slow radio reaches the sink in one hop, but cannot carry the flow.
fn no_shortcut_leads_onto_a_slow_radio(sim: &str) {
    let radios = "radio.a = { standard = '802.11a', bitrate = '12Mbps', range = '150m' }\n\
        radio.b = { standard = '802.11b', bitrate = '2Mbps', range = '350m' }";
    let desk = row("'dymo+robust+multirat'", 4, 110, "rate = '3Mbps'", radios);
    let shorter = desk.read("study.toml").replace("'8s'", "'3.5s'").replace("'7s'", "'3s'");
    desk.write("study.toml", shorter.replace("size = 512", "size = 1000"));
    let row = desk.run(sim, "").remove(0);
    assert!(row.number("pdr") >= 0.99 && row.number("hops_mean") > 2.9, "{row:?}");
}

/// U and L cannot hear each other. A second discovery would show that there was no spare.
fn aomdv_finds_a_spare_past_a_hidden_relay(sim: &str) {
    let desk = Desk::with(format!(
        "name = 'x'\nduration = '3s'\nseeds = 6\nprotocols = ['aodv+multipath']\nradio.a = {{ {A6} }}\n\
         flow = {{ from = 'S', to = 'D', size = 512, interval = '50ms', start = '1s', stop = '2.5s' }}\n\
         event = {{ at = '2.01s', node = 'L', do = 'crash' }}\n{}",
        nodes(&[("S", 0, 0), ("U", 170, 140), ("L", 170, -140), ("D", 340, 0)])
    ));
    let discoveries: f64 = desk.run(sim, "").iter().map(|row| row.number("discoveries")).sum();
    assert!(discoveries <= 7.0, "{discoveries}");
}

fn capacity_is_where_timely_delivery_falls_below_nine_tenths() {
    let more = format!("radio.a = {{ {A6} }}\ncapacity = 'load'\nsweep.load = ['1Mbps', '3Mbps', '5Mbps']");
    let desk = row("'oracle'", 2, 100, "rate = '$load'", &more);
    let timely = Vec::from_iter(desk.run("ns3", "").iter().map(|row| row.number("pdr_timely")));
    assert!(timely[1] == 1.0 && timely[2] < 0.9, "{timely:?}");
    let expected = 3000.0 + 2000.0 * 0.1 / (1.0 - timely[2]);
    assert!((desk.rows("out/capacity.csv")[0].number("capacity_kbps") - expected).abs() < 1.0);
    assert!(desk.path("out/charts/Timely_delivery.svg").exists());
    desk.write("study.toml", desk.read("study.toml").replace(", '5Mbps'", ""));
    assert!(succeed(&mut desk.command("run . --out out --sim ns3")).contains("oracle lie outside the sweep"));
    assert!(
        row("'oracle'", 2, 100, "rate = '$load', transport = 'tcp'", &more)
            .refusal("run .")
            .contains("never late")
    );
}

fn the_mesh_delivers_and_its_frames_are_counted() {
    let radio = format!("radio.a = {{ {A6}, propagation = 'log-distance' }}");
    let desk = row("'ns3-hwmp'", 4, 200, "interval = '100ms'", &radio);
    desk.write("study.toml", desk.read("study.toml").replace("start = '1s'", "start = '4s'"));
    let row = desk.run("ns3", "").remove(0);
    assert_eq!(row.numbers(["pdr", "frames_per_delivered"]), [1.0, 3.0]);
    // It routes below IP, where the meter sees neither its messages nor its hops.
    assert!(row.0["control_tx"].is_empty() && row.0["hops_mean"].is_empty(), "{row:?}");
}

/// Data from a hidden node collides with some beacons.
fn data_does_not_close_the_mesh_s_links() {
    let more = format!("seeds = 3\nradio.a = {{ {A6}, propagation = 'log-distance' }}");
    let desk = row("'ns3-hwmp'", 11, 105, "rate = '400kbps', pattern = 'poisson'", &more);
    desk.write("study.toml", desk.read("study.toml").replace("start = '1s'", "start = '3s'"));
    for row in desk.run("ns3", "") {
        assert!(row.number("pdr") >= 0.97, "{row:?}");
    }
}
