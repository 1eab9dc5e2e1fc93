//! The INET module in the bundled ini files, run by plain `opp_run`.

use crate::needs::inet;
use crate::opp::{NEXT_RUN, OPP_RUN, Run};
use crate::rig::{checkout, recorded, text};
use std::fs;
use std::process::Command;

trials! {
    (inet): fault_19_broadcast_and_multicast_start_no_discovery, fault_13_routes_come_back_after_every_kind_of_stop,
        fault_14_vehicles_come_and_go, the_log_says_why_a_route_was_taken_or_refused,
        a_wrong_parameter_stops_the_run_with_its_remedy, plain_opp_run_shows_s4_s_route;
    (inet IPv6): pings_cross_three_hops_of_ipv4_and_ipv6;
    (inet TCP_INET): faults_6_18_and_20_data_of_every_kind_arrives;
    (inet ETHERNET): faults_15_to_17_a_gateway_serves_both_ways;
    (inet ACKINGMAC): fault_23_hellos_find_a_break;
    (inet POWER): a_node_low_on_energy_declines_to_relay;
    (inet IPv6 TCP_INET ETHERNET ACKINGMAC POWER VISUALIZATIONCANVAS): each_example_and_study_has_its_fingerprint;
    (inet valgrind): crashes_and_deletions_are_clean_under_valgrind;
}

/// Under DYMO, and under AODV.
fn example(config: &str) -> [Run; 2] {
    Run::each(&checkout("simulations/examples"), &format!("-c {config}"))
}

fn pings_cross_three_hops_of_ipv4_and_ipv6() {
    for run in ["Ping", "Ipv6"].into_iter().flat_map(example) {
        assert_eq!(run.answers("host[0].app[0]"), 10.0);
        assert_eq!(
            [run.get("host[0].routing discoveryStarted:count"), run.get("host[1].routing rrepSent:count")],
            [1.0, 1.0]
        );
    }
}

fn faults_6_18_and_20_data_of_every_kind_arrives() {
    for (config, bytes) in [("Burst", 800.0), ("Fragments", 40_000.0), ("Tcp", 100_000.0)] {
        example(config).iter().for_each(|run| {
            assert_eq!(run.get("host[3].app[0] packetReceived:sum(packetBytes)"), bytes, "{config}")
        });
    }
    example("ClosedPort")
        .iter()
        .for_each(|run| assert_eq!(run.get("host[3].udp droppedPkWrongPort:count"), 8.0));
}

fn fault_19_broadcast_and_multicast_start_no_discovery() {
    for run in example("Broadcast") {
        assert_eq!(
            [0, 1, 2].map(|app| run.get(&format!("host[1].app[{app}] packetReceived:count"))),
            [1.0; 3]
        );
        assert_eq!(run.sum("controlSent:count"), 0.0);
    }
}

fn faults_15_to_17_a_gateway_serves_both_ways() {
    for run in example("Gateway") {
        assert_eq!(
            ["host[0].app[0]", "host[0].app[1]", "server.app[0]"].map(|app| run.answers(app)),
            [3.0; 3]
        );
    }
}

/// Of 65 pings, the first goes with its source, and each of four breaks may cost one.
fn fault_13_routes_come_back_after_every_kind_of_stop() {
    for run in example("Lifecycle") {
        assert!(run.answers("host[0].app[0]") >= 58.0, "{}", run.answers("host[0].app[0]"));
        assert_eq!(run.get("host[0].routing droppedNodeDown:count"), 1.0);
    }
}

fn fault_14_vehicles_come_and_go() {
    for run in example("Vehicles") {
        for car in 1..=15 {
            assert!(run.answers(&format!("car{car}.app[0]")) >= 9.0, "car {car}");
            assert!(run.get(&format!("car{car}.routing packetHeld:count")) >= 10.0, "car {car}");
        }
    }
}

fn fault_23_hellos_find_a_break() {
    for run in example("Hellos") {
        assert!(
            (12.0..15.0).contains(&run.answers("host[0].app[0]"))
                && run.get("host[0].routing usedLinkBroken:count") == 1.0
        );
    }
}

fn a_node_low_on_energy_declines_to_relay() {
    for run in example("LowEnergy") {
        assert_eq!(
            [
                run.answers("host[0].app[0]"),
                run.get("host[1].routing controlSent:count"),
                run.get("host[4].routing rrepSent:count")
            ],
            [10.0, 0.0, 1.0]
        );
    }
}

fn the_log_says_why_a_route_was_taken_or_refused() {
    let log = Run::new(
        &checkout("simulations/examples"),
        "-c Ping -r 0 --sim-time-limit=3.5s --cmdenv-express-mode=false",
    )
    .printed;
    for words in [
        "taken: the destination is new",
        "refused: it might lead back through this node",
        "RREQ 10.0.0.1 seeks 10.0.0.4",
    ] {
        assert!(log.contains(words), "{words}");
    }
}

fn a_wrong_parameter_stops_the_run_with_its_remedy() {
    for (line, remedy) in
        [("protocol=\"dymo+suport\"", "did you mean `support`?"), ("minHopLimit=30", "above `maxHopLimit`")]
    {
        let mut command = Command::new(&*OPP_RUN);
        let output = command
            .current_dir(checkout("simulations/examples"))
            .args(["-u", "Cmdenv", "-c", "Ping", "-r", "0", &format!("--**.routing.{line}")])
            .output()
            .unwrap();
        assert!(output.status.code() == Some(1) && text(&output).contains(remedy), "{}", text(&output));
    }
}

fn plain_opp_run_shows_s4_s_route() {
    let printed = Run::new(&checkout("simulations/multirat"), "-c Paper -r 60").printed;
    assert!(printed.contains("first flow: 802.11a then 802.11p\nsent 50\ndelivered 50\n"), "{printed}");
}

fn each_example_and_study_has_its_fingerprint() {
    let configs = |folder: &str| {
        let ini = fs::read_to_string(checkout(&format!("simulations/{folder}/omnetpp.ini"))).unwrap();
        let sections = ini.split("[Config ").skip(1).filter(|section| !section.contains("abstract = true"));
        sections.map(|section| section.split(']').next().unwrap().to_owned()).collect::<Vec<_>>()
    };
    let examples = configs("examples").into_iter().map(|config| ("examples", format!("-c {config}")));
    let studies = [
        ("multirat", "fleet", r#"$both==100&&$protocol=="multirat-paper""#, 9),
        ("selfwd", "misplaced", r#"$error==200&&$protocol=="selfwd-paper""#, 9),
        ("aodvm", "Paper", r#"$topSpeed==45&&$protocol=="aodvm-paper""#, 6),
        ("support", "Paper", r#"$destinations==5&&$speed==20&&$protocol=="support-paper""#, 9),
        ("multipath", "Paper", r#"$routes==4&&$speed==20&&$protocol=="multipath-paper""#, 101),
        ("sumo", "Paper", r#"$protocol=="dymo""#, 30),
        ("radios", "Paper", r#"$case=="sparse"&&$protocol=="dymo+robust""#, 6),
        ("radios", "Paper", r#"$case=="sparse"&&$protocol=="aodv+robust""#, 6),
    ];
    let studies = studies.map(|(folder, config, runs, seconds)| {
        let seed = if folder == "radios" { 11 } else { 1 };
        (folder, format!("-c {config} -r {runs}&&$seed=={seed} --sim-time-limit={seconds}s"))
    });
    let fingerprints = examples.chain(studies).map(|(folder, options)| {
        let mut command = Command::new(&*OPP_RUN);
        command.current_dir(checkout("simulations").join(folder)).args(options.split(' '));
        command
            .args([
                "-u",
                "Cmdenv",
                "--fingerprint=0000-0000/tplx",
                "--cmdenv-stop-batch-on-error=false",
                "--**.vector-recording=false",
                // The recorded fingerprints are those without it.
                "--dymokit-meter=true",
            ])
            .arg(format!("--result-dir={}", env!("CARGO_TARGET_TMPDIR")));
        let printed = text(&command.output().unwrap());
        let found = Vec::from_iter(printed.split("calculated: ").skip(1).map(|rest| &rest[..14]));
        let ended = printed.matches("Simulation time limit reached").count();
        assert!(ended > 0 && [found.len(), printed.matches(NEXT_RUN).count()] == [ended; 2], "{printed}");
        format!("{folder} {options}: {}\n", found.join(" "))
    });
    // On any INET they must all run, but each version has events of its own.
    let fingerprints = fingerprints.collect::<String>();
    if inet().version == [4, 5, 4] {
        recorded("rust/cli/tests/recorded/inet-fingerprints.txt", &fingerprints);
    }
}

fn crashes_and_deletions_are_clean_under_valgrind() {
    // Only the cars that are deleted send, and the last two, which hold packets at the end.
    let vehicles =
        "-c Vehicles -r 1 --sim-time-limit=14s --*.car{5..12}.numApps=0 --**.statistic-recording=false";
    for options in ["-c Lifecycle -r 0", vehicles] {
        let mut valgrind = Command::new("valgrind");
        valgrind
            .args(["--quiet", "--error-exitcode=9", "--leak-check=full", "--errors-for-leak-kinds=definite"])
            .arg(format!("--suppressions={}", checkout("rust/cli/tests/memcheck.supp").display()))
            .arg(&*OPP_RUN);
        let [run] = Run::with(valgrind, &checkout("simulations/examples"), options);
        assert!(!run.printed.contains("undisposed"));
    }
}
