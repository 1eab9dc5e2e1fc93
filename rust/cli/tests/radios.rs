//! Radios with path loss and fading, and `robust` on them, in each simulator.

use crate::opp::Run;
use crate::rig::{Desk, Row, succeed};
use dymokit_study::scenario::{self, Source};
use dymokit_study::study::Choices;

trials! {
    (both): delivery_over_distance_follows_the_link_budget, broadcasts_reach_further_than_data, senders_within_the_sense_range_take_turns,
        only_on_inet_does_a_distant_sender_keep_a_node_from_answering_an_rts,
        rts_and_frame_loss_work_on_a_disk, an_rts_goes_at_the_rate_of_broadcasts, sensitivity_and_power_set_the_reach,
        explain_gives_the_chance_of_a_link_that_failed,
        robust_crosses_a_fading_chain_with_no_loss_and_no_duplicate,
        robust_keeps_its_routes_under_load, robust_finds_thirteen_hops_in_half_a_second,
        shortcut_lengthens_no_route_to_one_sink, aodv_crosses_ten_costly_hops;
    (both AODV): aodv_robust_and_the_simulator_s_aodv_route_through_each_other;
    (inet): robust_knows_what_inet_s_own_error_model_needs_at_2_mbps;
    (): power_and_range_follow_from_each_other, a_mistake_in_a_radio_has_its_line_and_a_remedy;
}

const A24: &str = r#"standard = "802.11a", bitrate = "24Mbps", range = "250m""#;

/// Nodes in a row, of which the first sends to the last.
fn chain(nodes: u32, spacing: &str, radio: &str, interval: &str, rest: &str) -> String {
    format!(
        r#"name = "chain"
        radio.a = {{ {radio} }}
        mobility = {{ model = "grid", nodes = {nodes}, columns = {nodes}, spacing = "{spacing}" }}
        flow = {{ from = 0, to = {}, size = 512, interval = "{interval}", start = "1s", stop = "6s" }}
        duration = "9s"
        {rest}"#,
        nodes - 1
    )
}

fn read(text: &str) -> Result<dymokit_study::study::Study, String> {
    let source = Source { path: "study.toml".into(), text: text.into() };
    scenario::read(&source, &Choices::default()).map_err(|error| error.0)
}

/// Each simulator is held to the budget's curve, and so to the other's. A first attempt succeeds if the frame and
/// its acknowledgement both arrive, and the acknowledgement is shorter and may be slower. So the share of
/// attempts that succeed lies between the square of a frame's chance and that chance.
fn delivery_over_distance_follows_the_link_budget(sim: &str) {
    let radios = [
        (A24, r#"propagation = "free-space""#, "[220, 245, 255, 285]"),
        (A24, r#"propagation = "log-distance""#, "[230, 247, 253]"),
        (A24, r#"propagation = "log-distance", exponent = 4, shadowing = "4dB""#, "[150, 200, 250]"),
        (A24, r#"propagation = "log-distance", nakagami = 3"#, "[150, 200, 250]"),
        (A24, r#"propagation = "log-distance", nakagami = 0.75, shadowing = "3dB""#, "[80, 150, 220]"),
        (
            r#"standard = "802.11g", bitrate = "54Mbps", range = "250m""#,
            r#"propagation = "two-ray""#,
            "[235, 248, 252]",
        ),
        (
            r#"standard = "802.11p", bitrate = "12Mbps", range = "250m""#,
            r#"propagation = "two-ray", nakagami = 1.5"#,
            "[100, 200]",
        ),
        (
            r#"standard = "802.11b", bitrate = "11Mbps", range = "250m""#,
            r#"propagation = "two-ray", nakagami = 1.5"#,
            "[150, 220]",
        ),
        (
            r#"standard = "802.11b", bitrate = "2Mbps", range = "250m""#,
            r#"propagation = "two-ray""#,
            "[240, 260]",
        ),
        (
            r#"standard = "802.11b", bitrate = "1Mbps", range = "250m""#,
            r#"propagation = "free-space""#,
            "[215, 290]",
        ),
    ];
    let mut faults = Vec::new();
    for (radio, propagation, distances) in radios {
        let rest = format!("protocols = 'oracle'\nsweep.apart = {distances}");
        let text = chain(2, "$apart", &format!("{radio}, {propagation}"), "10ms", &rest);
        let channel = read(&text).unwrap().arms[0].setup.world.radios[0].channel();
        for row in Desk::with(&text).run(sim, "") {
            let chance = channel.delivery(row.number("apart"));
            let [sent, frames, delivered] = row.numbers(["sent", "mac_frames", "delivered"]);
            let per_frame = if frames == 0.0 { 0.0 } else { delivered / frames };
            if !(chance.powi(2) - 0.06..=chance + 0.06).contains(&per_frame) || sent != 500.0 {
                faults.push(format!(
                    "{radio}, {propagation} at {} m: {per_frame:.3}, not {chance:.3}",
                    row.0["apart"]
                ));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// At 350 m a request arrives, and its reply does not, unless broadcasts are as fast as data.
fn broadcasts_reach_further_than_data(sim: &str) {
    let replies = |more: &str| {
        let radio = format!("{A24}, propagation = 'log-distance' {more}");
        let row = Desk::with(chain(2, "350m", &radio, "1s", "protocols = 'dymo'")).run(sim, "").remove(0);
        assert_eq!(row.number("delivered"), 0.0);
        row.number("rrep_tx")
    };
    assert!(replies("") > 0.0 && replies(", broadcast_rate = '24Mbps'") == 0.0);
}

/// Two pairs, 700 m apart, each of which would fill the channel.
fn senders_within_the_sense_range_take_turns(sim: &str) {
    let delivered = |sense_range: &str| {
        let desk = Desk::with(format!(
            r#"name = "sense"
            duration = "1.2s"
            protocols = "oracle"
            radio.a = {{ {A24}, propagation = "log-distance", sense_range = "{sense_range}" }}
            node = [{{ name = "A", at = [0, 0] }}, {{ name = "B", at = [-20, 0] }}, {{ name = "C", at = [700, 0] }}, {{ name = "D", at = [720, 0] }}]
            flow = [{{ from = "A", to = "B", size = 2000, interval = "0.5ms", start = "1s" }}, {{ from = "C", to = "D", size = 2000, interval = "0.5ms", start = "1.0001s" }}]"#
        ));
        desk.run(sim, "")[0].number("delivered")
    };
    let (apart, together) = (delivered("650m"), delivered("750m"));
    assert!(together < 0.7 * apart, "{together} and {apart}");
}

/// B senses C's frames, 13 dB below A's. A and C do not sense each other. `simulations/README.md` describes this.
fn only_on_inet_does_a_distant_sender_keep_a_node_from_answering_an_rts(sim: &str) {
    let desk = Desk::with(
        r#"name = "rts"
        duration = "3s"
        protocols = "oracle"
        sweep = { rts = ["0B", "2000B"], c = [5000, 620] }
        node = [{ name = "A", at = [0, 0] }, { name = "B", at = [200, 0] }, { name = "C", at = ["$c", 0] }, { name = "D", at = ["$c", 100] }]
        flow = [{ from = "A", to = "B", size = 512, interval = "2ms", start = "1s" }, { from = "C", to = "D", size = 512, interval = "2ms", start = "1.0013s" }]
        [radio.b]
        standard = "802.11b"
        bitrate = "2Mbps"
        range = "250m"
        propagation = "two-ray"
        sensitivity = "-64.4dBm"
        sense_range = "550m"
        capture = "10dB"
        rts_threshold = "$rts""#,
    );
    let rows = desk.run(sim, "");
    let [with_rts, without] =
        [0, 2].map(|far| rows[far + 1].number("delivered") / rows[far].number("delivered"));
    assert!(without > 0.97, "{without}");
    assert!(if sim == "inet" { (0.45..0.65).contains(&with_rts) } else { with_rts > 0.97 }, "{with_rts}");
}

fn rts_and_frame_loss_work_on_a_disk(sim: &str) {
    let run = |more: &str| {
        Desk::with(chain(2, "200m", &format!("{A24} {more}"), "10ms", "protocols = 'oracle'"))
            .run(sim, "")
            .remove(0)
    };
    let (plain, with_rts, lossy) = (run(""), run(", rts_threshold = '0B'"), run(", frame_loss = '20%'"));
    // An RTS, a CTS and two gaps take 88 µs.
    let added = with_rts.number("delay_mean_ms") - plain.number("delay_mean_ms");
    assert!((0.07..0.11).contains(&added), "{added}");
    // A frame and its acknowledgement both arrive 64 times in 100.
    assert!((lossy.number("mac_frames") / 500.0 - 1.0 / 0.64).abs() < 0.15, "{lossy:?}");
}

/// A frame at 24 Mb/s does not cross these 200 m.
fn an_rts_goes_at_the_rate_of_broadcasts(sim: &str) {
    let radio = "standard = '802.11a', bitrate = '6Mbps', range = '250m', propagation = 'log-distance', rts_threshold = '0B'";
    assert_eq!(
        Desk::with(chain(2, "200m", radio, "100ms", "protocols = 'dymo'")).run(sim, "")[0].number("pdr"),
        1.0
    );
}

/// Free space takes 80.1 dB in 100 m at 2.4 GHz.
fn sensitivity_and_power_set_the_reach(sim: &str) {
    let radio = "standard = '802.11g', bitrate = '6Mbps', propagation = 'free-space', power = '$power', sensitivity = '$least'";
    let rest = "protocols = 'dymo'\nsweep = { power = ['9dBm', '11dBm'], least = ['-70dBm', '-72dBm'] }";
    let rows = Desk::with(chain(2, "100m", radio, "1s", rest)).run(sim, "");
    assert_eq!(Vec::from_iter(rows.iter().map(|row| row.number("pdr"))), [0.0, 1.0, 1.0, 1.0]);
}

fn robust_crosses_a_fading_chain_with_no_loss_and_no_duplicate(sim: &str) {
    let radio = format!("{A24}, propagation = 'log-distance', nakagami = 1");
    let rest = "arp = 'real'\nseeds = 2\nprotocols = ['dymo+robust', 'aodv+robust']";
    let desk = Desk::with(chain(6, "170m", &radio, "25ms", rest));
    for row in desk.run(sim, "") {
        row.assert_every_packet_is_accounted_for();
        assert_eq!(row.numbers(["pdr", "duplicates", "drop_arp"]), [1.0, 0.0, 0.0], "{row:?}");
    }
    assert!(
        desk.read("out/results.json").contains("aodv+linkcost+retry+repair+quick+noarp+dedup+thin+destonly")
    );
}

/// With the error model of a user's own project, requests cross 200 m and data does not.
fn robust_knows_what_inet_s_own_error_model_needs_at_2_mbps() {
    let radio = "standard = '802.11b', bitrate = '2Mbps', range = '390m', propagation = 'free-space'";
    let desk = Desk::with(chain(5, "100m", radio, "100ms", "protocols = 'dymo+robust'"));
    succeed(&mut desk.command("export ."));
    desk.write(
        "omnetpp.ini",
        desk.read("omnetpp.ini")
            .replace("[General]\n", "[General]\n**.errorModel.typename = \"Ieee80211NistErrorModel\"\n"),
    );
    let run = Run::new(&desk.path(""), "-c Paper -r 0");
    assert_eq!(
        ["delivered", "hops_mean", "drop_link", "recoveries"].map(|name| run.get(&format!("meter {name}"))),
        [50.0, 4.0, 0.0, 0.0]
    );
}

fn explain_gives_the_chance_of_a_link_that_failed(sim: &str) {
    let radio = format!("{A24}, propagation = 'log-distance', nakagami = 1");
    let desk = Desk::with(chain(2, "250m", &radio, "25ms", "protocols = 'oracle'"));
    desk.run(sim, "");
    let said = succeed(&mut desk.command("explain out"));
    assert!(said.contains("they were 250.0 m apart, where 37% of data frames arrive"), "{said}");
}

fn grid(radio: &str, protocols: &str, flows: &str) -> Desk {
    Desk::with(format!(
        r#"name = "grid"
        duration = "8s"
        protocols = {protocols}
        radio.a = {{ {radio}, range = "250m" }}
        mobility = {{ model = "grid", nodes = 25, columns = 5, spacing = "150m" }}
        flow = {flows}"#
    ))
}

/// Nobody moves, so every rediscovery would be a false alarm.
fn robust_keeps_its_routes_under_load(sim: &str) {
    let flows = "{ count = 8, size = 512, interval = '120ms', start = '1s', stop = '7s' }";
    let row = grid("standard = '802.11b', bitrate = '2Mbps'", "'dymo+robust'", flows).run(sim, "").remove(0);
    assert!(row.number("pdr") >= 0.995 && row.number("discoveries") <= 12.0, "{row:?}");
}

fn robust_finds_thirteen_hops_in_half_a_second(sim: &str) {
    let row = Desk::with(chain(14, "200m", A24, "1s", "protocols = 'dymo+robust'")).run(sim, "").remove(0);
    assert!(row.number("pdr") == 1.0 && row.number("discovery_ms") < 500.0, "{row:?}");
}

fn shortcut_lengthens_no_route_to_one_sink(sim: &str) {
    let flows = [(0, 97), (2, 101), (4, 103), (10, 107), (14, 109)].map(|(from, ms)| {
        format!("{{ from = {from}, to = 22, size = 512, interval = '{ms}ms', start = '1.0{from}s' }}")
    });
    let desk = grid(
        "standard = '802.11g', bitrate = '54Mbps'",
        "['dymo', 'dymo+shortcut']",
        &format!("[{}]", flows.join(", ")),
    );
    let hops: Vec<_> = desk.run(sim, "").iter().map(|row| row.number("hops_mean")).collect();
    assert!(hops[1] <= hops[0], "{hops:?}");
}

fn aodv_crosses_ten_costly_hops(sim: &str) {
    let radio = "standard = '802.11b', bitrate = '11Mbps', range = '250m'";
    let row =
        Desk::with(chain(11, "200m", radio, "1s", "protocols = 'aodv+multirat'")).run(sim, "").remove(0);
    assert_eq!(row.numbers(["pdr", "hops_mean"]), [1.0, 10.0]);
}

fn aodv_robust_and_the_simulator_s_aodv_route_through_each_other(sim: &str) {
    let node = |(index, name)| {
        let protocol = if index % 2 == 1 { format!("protocol = '{sim}-aodv'") } else { String::new() };
        format!("[[node]]\nname = '{name}'\nat = [{}, 0]\n{protocol}\n", index * 220)
    };
    let desk = Desk::with(format!(
        r#"name = "mixed"
        duration = "9s"
        protocols = "aodv+robust"
        radio.a = {{ {A24}, propagation = "log-distance", broadcast_rate = "24Mbps" }}
        flow = [{{ from = "A", to = "D", size = 512, interval = "200ms", start = "1s", stop = "8s" }}, {{ from = "D", to = "E", size = 512, interval = "200ms", start = "2.1s", stop = "8s" }}, {{ from = "B", to = "E", size = 512, interval = "200ms", start = "3.05s", stop = "8s" }}]
        {}"#,
        ["A", "B", "C", "D", "E"].into_iter().enumerate().map(node).collect::<String>()
    ));
    let rows: Vec<Row> = desk.run(sim, "");
    assert!(rows[0].number("pdr") >= 0.97, "{:?}", rows[0]);
}

fn power_and_range_follow_from_each_other() {
    let radio = |keys: &str| {
        let radio = format!("standard = '802.11g', bitrate = '12Mbps', propagation = 'free-space', {keys}");
        read(&chain(2, "1m", &radio, "1s", "protocols = 'dymo'")).unwrap().arms[0].setup.world.radios[0]
            .clone()
    };
    // 13 dBm less -85 dBm is 98 dB, and free space takes 40.1 dB in the first metre.
    for power in ["20mW", "0.02 W", "13.01dBm"] {
        let range = radio(&format!("power = '{power}', sensitivity = '-85dBm'")).range;
        assert!((range - 786.0).abs() < 2.0, "{power}: {range}");
    }
    let power = radio("range = '786m', sensitivity = '-85dBm'").physics.unwrap().power;
    assert!((power - 13.0).abs() < 0.05, "{power}");
    assert_eq!(radio("range = '250m'").broadcast_rate, 6e6);
    assert_eq!(
        radio("range = '250m', nakagami = 0, shadowing = '0dB'").physics,
        radio("range = '250m'").physics
    );
}

fn a_mistake_in_a_radio_has_its_line_and_a_remedy() {
    let real = "propagation = 'log-distance'\nrange = '250m'";
    for (keys, wrong, remedy) in [
        ("range = '250m'", "nakagami = 1", "a disk has no `nakagami`: add `propagation"),
        ("range = '250m'", "propagation = 'tworay'", "did you mean `two-ray`?"),
        ("range = '250m'\npropagation = 'two-ray'", "exponent = 3", "only `propagation = \"log-distance\"`"),
        (real, "exponent = 0", "from 1 to 10"),
        (real, "nakagami = 0.1", "0 means none"),
        (real, "sensitivity = '85dBm'", "far below 0dBm"),
        (real, "shadowing = 4", "like \"4dB\", with its unit"),
        (real, "shadowing = '-4dB'", "from 0 to 20dB"),
        (real, "power = '20dBm'", "give `range` or `power`"),
        ("propagation = 'two-ray'", "power = 20", "with its unit. A power may also be in mW or W"),
        ("propagation = 'two-ray'", "power = 0", "with its unit. A power may also be in mW or W"),
        ("propagation = 'two-ray'", "power = '-90dBm'", "no frame would travel a metre"),
        ("propagation = 'log-distance'", "range = '100km'", "the limit is 100dBm"),
        (real, "sensitivity = '-100dBm'", "hides any frame below -90.0dBm"),
        (real, "sense_range = '300m'", "up to 484m"),
        (real, "broadcast_rate = '1Mbps'", "choose one of 6, 9"),
        (real, "frame_loss = 20", "from 0 to 100%"),
        (real, "rts_threshold = '-1B'", "from 0 to 65535B"),
    ] {
        let text = chain(2, "1m", "", "1s", "protocols = 'dymo'").replace("radio.a = {  }", "");
        let text = format!("{text}\n[radio.a]\nstandard = '802.11a'\nbitrate = '24Mbps'\n{keys}\n{wrong}");
        let message = read(&text).unwrap_err();
        let place = format!("study.toml:{}:", text.lines().count());
        assert!(message.contains(&place) && message.contains(remedy), "{wrong}\n{message}");
    }
}
