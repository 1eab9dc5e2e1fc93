//! The protocols and baselines in small scenarios, on each simulator.

use crate::rig::{Desk, RADIO, Row, checkout, nodes, succeed};
use std::process::Command;

trials! {
    (both): the_multirat_paper_is_reproduced, a_grid_of_25_costs_one_request_a_node, fault_22_a_chain_costs_three_requests_and_three_replies,
        a_crashed_relay_s_losses_are_all_explained,
        a_supporter_mends_a_link_with_no_request_and_no_error, a_diamond_loses_a_relay_with_no_new_request,
        all_48_combinations_and_gossip_deliver,
        vehicles_enter_and_leave_as_their_file_says, fault_6_real_arp_loses_nothing_unexplained,
        what_a_full_queue_turns_away_is_counted;
    (both TCP_INET): tcp_is_counted_in_packets_of_the_flow_s_size, a_connection_that_never_opens_is_pointed_out;
    (both AODV): our_aodv_and_the_simulator_s_route_through_each_other;
    (both AODV DYMO): baselines_are_measured_alike;
    (inet Gpsr): inet_s_gpsr_is_measured_alike;
    (both tshark): tshark_finds_nothing_malformed;
    (inet ns3): both_simulators_put_each_node_in_the_same_place;
}

const CHAIN: [(&str, i32, i32); 4] = [("A", 0, 0), ("B", 200, 0), ("C", 400, 0), ("D", 600, 0)];

/// Ten packets a second from 1 s to 11 s.
fn scenario(protocols: &str, from_to: [&str; 2], rest: &str) -> Desk {
    let [from, to] = from_to;
    Desk::with(format!(
        r#"name = "test"
        duration = "12s"
        protocols = {protocols}
        {RADIO}
        flow = {{ from = "{from}", to = "{to}", size = "512B", interval = "100ms", start = "1s", stop = "11s" }}
        {rest}"#
    ))
}

fn event(at: &str, node: &str, act: &str) -> String {
    let act = if act.starts_with('[') { format!("\"move\"\nto = {act}") } else { format!("\"{act}\"") };
    format!("[[event]]\nat = \"{at}\"\nnode = \"{node}\"\ndo = {act}\n")
}

fn the_multirat_paper_is_reproduced(sim: &str) {
    let desk = Desk::new();
    let mut command =
        desk.command(&format!("run --sim {sim} --out out --case S1 --case S2 --case S3 --case S4"));
    let printed = succeed(command.arg(checkout("simulations/multirat")));
    let claims = desk.rows("out/claims.csv");
    assert!(claims.len() == 6 && claims.iter().all(|claim| claim.0["verdict"] == "holds"), "{printed}");
    let relay =
        printed.split("\n\n").find(|part| part.starts_with("S4 multirat-paper: routes of H1")).unwrap();
    assert!(relay.contains("802.11a") && relay.contains("802.11p"), "{relay}");
    assert!(printed.contains("`dymo+multirat` routes across both"), "{printed}");
}

fn a_grid_of_25_costs_one_request_a_node(sim: &str) {
    let grid = r#"seeds = 3
        mobility = { model = "grid", nodes = 25, columns = 5, spacing = "170m" }"#;
    for row in scenario(r#"["dymo"]"#, ["0", "24"], grid).run(sim, "") {
        assert_eq!(row.numbers(["discoveries", "pdr"]), [1.0, 1.0]);
        assert!((20.0..=30.0).contains(&row.number("rreq_tx")), "{row:?}");
    }
}

fn fault_22_a_chain_costs_three_requests_and_three_replies(sim: &str) {
    for row in
        scenario(r#"["dymo", "aodv"]"#, ["A", "D"], &format!("parameters.ttlStart = 35\n{}", nodes(&CHAIN)))
            .run(sim, "")
    {
        assert_eq!(
            row.numbers(["rreq_tx", "rrep_tx", "control_tx", "hops_mean", "delivered", "forwarded_per_sent"]),
            [3.0, 3.0, 6.0, 3.0, 100.0, 2.0]
        );
        // IP and UDP headers, and RFC 3561's 24 and 20 bytes.
        assert!(
            row.0["protocol"] == "dymo" || row.number("control_bytes") == 3.0 * 52.0 + 3.0 * 48.0,
            "{row:?}"
        );
    }
}

fn a_crashed_relay_s_losses_are_all_explained(sim: &str) {
    for row in Desk::with(include_str!("chain.toml")).run(sim, "") {
        assert_eq!(row.numbers(["sent", "delivered", "drop_link"]), [200.0, 90.0, 1.0]);
        row.assert_every_packet_is_accounted_for();
    }
}

/// Each link of the chain joins one of ours and one of theirs, and so does each link of the detour.
fn our_aodv_and_the_simulator_s_route_through_each_other(sim: &str) {
    let theirs = format!("protocol = \"{sim}-aodv\"\n");
    for (first, hellos) in [(0, true), (1, true), (0, false), (1, false)] {
        let places = [
            (0, "A", 0, 0),
            (1, "B", 200, 0),
            (2, "C", 400, 0),
            (3, "D", 600, 0),
            (4, "E", 800, 0),
            (2, "X", 400, 900),
        ];
        let node =
            |(place, name, x, y)| nodes(&[(name, x, y)]) + if place % 2 == first { &theirs } else { "" };
        let flow = |from, to, start| {
            format!(
                "{{ from = \"{from}\", to = \"{to}\", size = \"512B\", interval = \"200ms\", start = \"{start}\", stop = \"21s\" }}"
            )
        };
        let rows = Desk::with(format!(
            "name = \"mixed\"\nduration = \"25s\"\nseeds = 2\nprotocols = [\"aodv\"]\nparameters.useHelloMessages = {hellos}\n{RADIO}\nflow = [{}, {}]\n{}{}{}",
            flow("A", "E", "1s"),
            flow("E", "A", "1.1s"),
            places.map(node).concat(),
            event("5s", "X", "[400, 100]"),
            event("10.05s", "C", "[400, -900]"),
        ))
        .run(sim, "");
        // 92 are sent before the break, so more than 100 means both ways and a detour.
        assert!(
            rows.iter().all(|row| row.number("delivered") > 170.0 && row.number("hops_mean") == 4.0),
            "{rows:#?}"
        );
    }
}

fn a_supporter_mends_a_link_with_no_request_and_no_error(sim: &str) {
    let run = |rest: &str| {
        scenario(
            r#"["dymo+support"]"#,
            ["A", "D"],
            &format!(
                "parameters.supportAnyLink = false\n{}{}{rest}",
                nodes(&CHAIN),
                nodes(&[("S", 320, 80), ("T", 300, -900)])
            ),
        )
        .run(sim, "")
        .remove(0)
    };
    let broken = event("5.05s", "C", "[470, 0]");
    let (calm, mended) = (run(""), run(&broken));
    assert_eq!(
        mended.numbers(["rreq_tx", "rerr_tx", "delivered", "recoveries"]),
        [calm.number("rreq_tx"), 0.0, 100.0, 1.0]
    );
    assert!(mended.number("hops_mean") > 3.5 && mended.number("recovery_ms") < 50.0, "{mended:?}");

    let alone = run(&(event("4s", "S", "crash") + &event("4s", "T", "[330, -80]") + &broken));
    assert_eq!(alone.numbers(["discoveries", "recoveries"]), [2.0, 1.0]);
    assert!(alone.number("delivered") >= 98.0, "{alone:?}");
}

fn a_diamond_loses_a_relay_with_no_new_request(sim: &str) {
    let diamond = nodes(&[("A", 0, 0), ("B", 200, 100), ("C", 200, -100), ("D", 400, 0)]);
    for relay in ["B", "C"] {
        let rest = format!(
            "parameters.multipathPolicy = \"round-robin\"\n{diamond}{}",
            event("5.05s", relay, "crash")
        );
        let row = scenario(r#"["dymo+multipath"]"#, ["A", "D"], &rest).run(sim, "").remove(0);
        assert_eq!(row.numbers(["rreq_tx", "discoveries", "drop_link", "delivered"]), [3.0, 1.0, 1.0, 99.0]);
    }
}

/// On a grid whose middle node crashes.
fn busy_grid(protocols: &[String]) -> Desk {
    let grid = r#"mobility = { model = "grid", nodes = 9, columns = 3, spacing = "170m" }"#;
    scenario(&format!("{protocols:?}"), ["0", "8"], &format!("{grid}\n{}", event("6.05s", "4", "crash")))
}

fn all_48_combinations_and_gossip_deliver(sim: &str) {
    let rows = busy_grid(&[dymokit_ideal::combinations(), vec!["dymo+gossip".into()]].concat()).run(sim, "");
    assert_eq!(rows.len(), 49);
    for row in rows {
        assert!(row.number("delivered") >= 95.0 && row.number("loops") == 0.0, "{row:?}");
        row.assert_every_packet_is_accounted_for();
    }
}

fn tshark_finds_nothing_malformed(sim: &str) {
    for (protocol, dissector, port) in
        [("dymo+selfwd+support+multipath+mpr", "packetbb", 269), ("aodv+selfwd+mpr", "aodv", 654)]
    {
        let desk = busy_grid(&[protocol.into()]);
        let row = desk.run(sim, "--pcap").remove(0);
        let captures: Vec<_> =
            std::fs::read_dir(desk.path("out/pcap")).unwrap().map(|entry| entry.unwrap().path()).collect();
        assert_eq!(captures.len(), 9);
        succeed(Command::new("mergecap").arg("-w").arg(desk.path("all.pcapng")).args(captures));
        let count = |filter: &str| {
            let shown = Command::new("tshark")
                .arg("-r")
                .arg(desk.path("all.pcapng"))
                .args(["-o", "udp.check_checksum:TRUE", "-Y", filter])
                .output()
                .unwrap();
            assert!(shown.status.success());
            shown.stdout.iter().filter(|&&byte| byte == b'\n').count() as f64
        };
        assert!(count(dissector) > row.number("control_tx"));
        assert_eq!(
            count(&format!(
                "udp.port == {port} && (_ws.malformed || _ws.expert.severity >= warning || !{dissector})"
            )),
            0.0
        );
    }
}

fn tcp_is_counted_in_packets_of_the_flow_s_size(sim: &str) {
    let run = |to: &str, timing: &str| {
        let flow = format!(
            r#"flow = {{ from = "A", to = "{to}", transport = "tcp", size = "1000B", start = "1s" {timing} }}"#
        );
        Desk::with(format!(
            "name = \"tcp\"\nduration = \"1.6s\"\nprotocols = [\"dymo\"]\n{RADIO}\n{flow}\n{}",
            nodes(&CHAIN)
        ))
        .run(sim, "")
        .remove(0)
    };
    assert_eq!(
        run("D", r#", interval = "50ms", stop = "1.5s""#).numbers(["sent", "delivered", "goodput_kbps"]),
        [10.0, 10.0, 160.0]
    );
    let bulk = run("B", "");
    assert!((5000.0..54_000.0).contains(&bulk.number("goodput_kbps")), "{bulk:?}");
    bulk.assert_every_packet_is_accounted_for();
}

fn baselines_are_measured_alike(sim: &str) {
    measure_beside_the_oracle(sim, r#""inet-dymo", "inet-aodv", "ns3-aodv", "ns3-olsr""#, 2);
}

fn inet_s_gpsr_is_measured_alike() {
    measure_beside_the_oracle("inet", r#""inet-gpsr""#, 1);
}

/// `count` of the baselines are the simulator's.
fn measure_beside_the_oracle(sim: &str, baselines: &str, count: usize) {
    let (all, more) = (
        format!(r#"["oracle", {baselines}]"#),
        format!("parameters.helloInterval = \"0.5s\"\n{}", nodes(&CHAIN)),
    );
    let rows = scenario(&all, ["A", "D"], &more).run(sim, "");
    assert_eq!(rows.len(), count + 1);
    assert_eq!(
        rows[0].numbers(["delivered", "control_tx", "mac_frames", "mac_collisions"]),
        [100.0, 0.0, 300.0, 0.0]
    );
    for row in &rows[1..] {
        assert_eq!(row.numbers(["sent", "hops_mean"]), [100.0, 3.0]);
        assert!(
            row.number("control_tx") > 0.0
                && row.0["discoveries"].is_empty()
                && row.0["in_flight"].is_empty(),
            "{row:?}"
        );
        let on_demand = !row.0["protocol"].ends_with("gpsr") && !row.0["protocol"].ends_with("olsr");
        assert!(
            if on_demand { row.number("rreq_tx") >= 3.0 } else { row.0["rreq_tx"].is_empty() },
            "{row:?}"
        );
    }
}

fn vehicles_enter_and_leave_as_their_file_says(sim: &str) {
    let desk = scenario(r#"["oracle", "dymo"]"#, ["west", "east"], r#"mobility.trace = "fcd 1.xml""#);
    let vehicle = |name, x| format!("<vehicle id=\"{name}\" x=\"{x}\" y=\"0\"/>");
    let step = |time: i32| {
        let relay = if (2..8).contains(&time) { vehicle("relay", 200) } else { String::new() };
        format!(
            "<timestep time=\"{time}\">{}{}{relay}</timestep>\n",
            vehicle("west", 0),
            vehicle("east", 400)
        )
    };
    desk.write("fcd 1.xml", format!("<fcd-export>\n{}</fcd-export>", (0..13).map(step).collect::<String>()));
    // The oracle delivers from 2 s to 8 s. DYMO has held what was sent before.
    assert_eq!(desk.run(sim, "").iter().map(|row| row.number("delivered")).collect::<Vec<_>>(), [60.0, 70.0]);
}

fn fault_6_real_arp_loses_nothing_unexplained(sim: &str) {
    let rest = format!(
        "arp = \"real\"\n{}{}",
        nodes(&CHAIN),
        event("5.05s", "C", "shutdown") + &event("6s", "C", "start")
    );
    let rows = scenario(r#"["dymo", "aodv"]"#, ["A", "D"], &rest).run(sim, "");
    rows.iter().for_each(Row::assert_every_packet_is_accounted_for);
    assert!(rows.iter().all(|row| row.number("delivered") + row.number("drop_arp") >= 98.0), "{rows:#?}");
}

/// 150 packets wait for a discovery, and are let go at once.
fn what_a_full_queue_turns_away_is_counted(sim: &str) {
    let flow = r#"flow = { from = "A", to = "B", size = "512B", interval = "1us", start = "1s", stop = "1.00015s" }"#;
    let desk = Desk::with(format!(
        "name = \"burst\"\nduration = \"40s\"\nprotocols = [\"dymo\"]\n{RADIO}\n{flow}\n{}",
        nodes(&CHAIN[..2])
    ));
    let row = desk.run(sim, "").remove(0);
    assert!(row.number("sent") == 150.0 && (49.0..=50.0).contains(&row.number("drop_queue")), "{row:?}");
    row.assert_every_packet_is_accounted_for();
}

fn both_simulators_put_each_node_in_the_same_place() {
    let trace = checkout("simulations/sumo/fcd.xml.gz");
    let models = [
        r#"{ model = "random-waypoint", nodes = 6, field = [900, 500], speed = ["1m/s", "20m/s"], pause = "1s" }"#,
        r#"{ model = "freeway", nodes = 6, length = "300m", speed = ["10m/s", "40m/s"] }"#,
        &format!("{{ trace = {trace:?} }}"),
    ];
    for model in models {
        let desk = Desk::with(format!(
            "name = \"places\"\nduration = \"47.3s\"\nseeds = 2\nprotocols = [\"oracle\"]\nprint_routes = true\n{RADIO}\nmobility = {model}\n{}",
            nodes(&[("post", 7, 8)])
        ));
        let [ns3, inet] = ["ns3", "inet"].map(|sim| {
            desk.run(sim, "");
            let runs = desk.results()["series"][0]["runs"].as_array().unwrap().clone();
            let nodes = runs.iter().flat_map(|run| run["measured"]["nodes"].as_array().unwrap());
            nodes.flat_map(|node| [0, 1].map(|axis| node["at"][axis].as_f64().unwrap())).collect::<Vec<_>>()
        });
        assert!(ns3.len() >= 28 && ns3.len() == inet.len() && ns3.iter().any(|metres| metres.fract() != 0.0));
        assert!(ns3.iter().zip(&inet).all(|(a, b)| (a - b).abs() < 0.001), "{ns3:?}\n{inet:?}");
    }
}

fn a_connection_that_never_opens_is_pointed_out(sim: &str) {
    let desk = scenario("'dymo'", ["A", "D"], &nodes(&[CHAIN[0], CHAIN[3]]));
    desk.write("study.toml", desk.read("study.toml").replace("size =", "transport = 'tcp', size ="));
    let printed = succeed(&mut desk.command(&format!("run study.toml --sim {sim}")));
    assert!(
        printed.contains(
            "dymo, seed 1: no packet was sent, as when a source is off, a TCP connection never opens"
        ),
        "{printed}"
    );
}
