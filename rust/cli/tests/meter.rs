//! `dymokit-meter = true` on users' own networks, `dymokit report` on their runs, and INET's Dymo in them.

use crate::needs::inet;
use crate::opp::{OPP_RUN, Run, inet_options};
use crate::rig::{Background, Row, checkout, wait_for};
use crate::site::{launch, report, site, site_with_dymokit};
use std::fs;
use std::process::{Command, Stdio};

trials! {
    (inet): a_crashed_and_a_cut_off_run_are_named, a_run_that_is_interrupted_or_killed_is_not_done, a_ping_s_delay_is_a_round_trip,
        our_protocol_is_named_without_its_parameters, the_warm_up_fragments_closed_ports_and_broadcasts_count_as_in_the_applications,
        scalars_that_are_turned_off_are_pointed_out;
    (inet TCP_INET): tcp_is_not_averaged_into_udp;
    (inet DYMO AODV): inet_s_protocols_have_names_hops_and_control_packets, a_run_without_dymokit_is_not_vouched_for;
    (inet DYMO): inet_s_dymo_outlives_a_failed_discovery_and_floods_as_it_does, inet_s_dymo_outlives_an_icmp_error,
        inet_s_dymo_decides_as_it_does_without_dymokit;
    (inet IPv6 TCP_INET ETHERNET ACKINGMAC): each_example_s_delivery_is_that_of_its_applications;
}

/// The rows of a configuration, with the meter and without.
fn both(config: &str) -> [Vec<Row>; 2] {
    let desk = site_with_dymokit();
    [true, false].map(|meter| {
        launch(&desk, &format!("{config} --dymokit-meter={meter}"));
        report(&desk).1
    })
}

fn metered(config: &str) -> Vec<Row> {
    let desk = site_with_dymokit();
    launch(&desk, &format!("{config} --dymokit-meter=true"));
    report(&desk).1
}

fn column<'a>(rows: &'a [Row], name: &str) -> Vec<&'a str> {
    rows.iter().map(|row| row.0[name].as_str()).collect()
}

fn tcp_is_not_averaged_into_udp() {
    let [with, without] = both("ReportTcp");
    for row in [&with[0], &without[0]] {
        assert_eq!(row.numbers(["sent", "delivered"]), [100.0; 2]);
        assert!((row.number("delay_mean_ms") - 0.74).abs() < 0.1, "{row:?}");
    }
    assert!((with[0].number("delay_mean_ms") - without[0].number("delay_mean_ms")).abs() < 1e-5);
    // 51.2 kB of UDP and 300 kB of TCP, over the whole run.
    assert!((with[0].number("goodput_kbps") - 351.2 * 8.0 / 20.0).abs() < 0.01, "{with:?}");
    assert!(with[0].number("tcp_delay_mean_ms") > 1.0);
}

fn a_crashed_and_a_cut_off_run_are_named() {
    let desk = site_with_dymokit();
    for meter in [true, false] {
        launch(&desk, &format!("ReportCrash --dymokit-meter={meter}"));
        let (said, rows) = report(&desk);
        assert!(said.contains("2 of 3") && said.contains("ReportCrash dymo, seed 1: crashed"), "{said}");
        assert_eq!(column(&rows, "status"), ["done", "crashed", "done"]);
        launch(&desk, &format!("ReportCutOff --cpu-time-limit=0.2s --dymokit-meter={meter}"));
        assert_eq!(column(&report(&desk).1, "status"), ["over-budget"]);
    }
}

fn a_run_that_is_interrupted_or_killed_is_not_done() {
    for (signal, status) in [(libc::SIGTERM, "over-budget"), (libc::SIGKILL, "crashed")] {
        let desk = site_with_dymokit();
        let options = format!(
            "-u Cmdenv {} -c ReportCutOff --cpu-time-limit=1h --cmdenv-autoflush=true",
            inet_options(".")
        );
        let mut command = Command::new(&*OPP_RUN);
        command.current_dir(desk.path("")).args(options.split(' ')).stderr(Stdio::null());
        let mut run =
            Background(command.stdout(fs::File::create(desk.path("log")).unwrap()).spawn().unwrap());
        wait_for("it runs", || desk.read("log").contains("** Event #"));
        // SAFETY: the process is this test's child, and has not been waited for.
        unsafe { libc::kill(run.0.id().cast_signed(), signal) };
        run.0.wait().unwrap();
        let rows = report(&desk).1;
        assert_eq!([column(&rows, "protocol"), column(&rows, "status")], [["dymo"], [status]]);
    }
}

fn inet_s_protocols_have_names_hops_and_control_packets() {
    for (config, names) in [("ReportAodv", ["aodv", "inet-aodv"]), ("ReportDymo", ["dymo", "inet-dymo"])] {
        let [with, without] = both(config);
        assert_eq!([column(&with, "protocol"), column(&without, "protocol")], [names; 2]);
        assert!(["ours", "theirs", "module"].iter().all(|variable| !with[0].0.contains_key(*variable)));
        for row in &with {
            assert_eq!(row.numbers(["pdr", "hops_mean", "duplicates"]), [1.0, 2.0, 0.0]);
            assert!(
                row.number("rreq_tx") >= 2.0
                    && row.number("control_tx") >= 4.0
                    && row.number("mac_frames") >= 204.0,
                "{row:?}"
            );
        }
        assert_eq!(column(&without, "control_tx"), [column(&with, "control_tx")[0], ""]);
        assert_eq!([column(&with, "in_flight"), column(&without, "hops_mean")], [["0", ""], ["", ""]]);
    }
}

fn our_protocol_is_named_without_its_parameters() {
    let [with, without] = both("ReportNoParameters");
    assert_eq!([column(&with, "protocol"), column(&without, "protocol")], [["aodv"]; 2]);
    // Nothing says what the applications were.
    assert_eq!([column(&with, "pdr"), column(&without, "pdr")], [["1"], [""]]);
}

fn a_ping_s_delay_is_a_round_trip() {
    let [with, without] = both("ReportPing");
    assert!((with[0].number("rtt_mean_ms") - 0.86).abs() < 0.1, "{with:?}");
    assert!((with[0].number("rtt_mean_ms") - without[0].number("rtt_mean_ms")).abs() < 1e-5);
    assert_eq!(with[0].numbers(["sent", "pdr", "hops_mean", "loops"]), [100.0, 1.0, 2.0, 0.0]);
    assert_eq!(column(&with, "delay_mean_ms"), [""]);
}

fn the_warm_up_fragments_closed_ports_and_broadcasts_count_as_in_the_applications() {
    both("Warm")
        .iter()
        .for_each(|rows| assert_eq!(rows[0].numbers(["sent", "delivered", "control_tx"]), [50.0, 50.0, 0.0]));
    let [with, without] = both("Odd --**.arp.typename=GlobalArp");
    assert_eq!([&with, &without].map(|rows| rows[0].numbers(["sent", "delivered"])), [[110.0, 100.0]; 2]);
    assert_eq!(with[0].numbers(["drop_other", "hops_mean"]), [10.0, 2.0]);
    with[0].assert_every_packet_is_accounted_for();
    both("Broadcast").iter().for_each(|rows| assert_eq!(column(rows, "pdr"), [""]));
}

fn scalars_that_are_turned_off_are_pointed_out() {
    let (off, remedy) =
        ("dymokit-meter = true\n**.scalar-recording = false\n", "*.dymokit**.scalar-recording = true");
    assert!(launch(&site(&(crate::opp::readme_lines() + off)), "Plain").contains(remedy));
    let desk = site(&format!("{}{remedy}\n{off}", crate::opp::readme_lines()));
    launch(&desk, "Plain");
    assert_eq!(column(&report(&desk).1, "pdr"), ["1"]);
}

fn a_run_without_dymokit_is_not_vouched_for() {
    let (ours, theirs) = (site_with_dymokit(), site(""));
    launch(&ours, "Plain");
    for (config, status) in
        [("ReportCutOff --cpu-time-limit=0.1s", "unknown"), ("ReportCrash -r 1", "crashed")]
    {
        launch(&theirs, &format!("{config} --*.host[*].routing.typename=\"Dymo\""));
        for file in fs::read_dir(theirs.path("results")).unwrap().flatten() {
            fs::copy(file.path(), ours.path("results").join(file.file_name())).unwrap();
        }
        let rows = report(&ours).1;
        let row = rows.iter().find(|row| config.starts_with(&row.0["case"])).unwrap();
        assert_eq!(["protocol", "status", "pdr"].map(|key| row.0[key].as_str()), ["inet-dymo", status, ""]);
    }
}

fn inet_s_dymo_outlives_a_failed_discovery_and_floods_as_it_does() {
    let rows = metered("InetDymoCrash");
    assert_eq!([column(&rows, "status"), column(&rows, "pdr")], [["done"; 2], ["0"; 2]]);
    assert!(rows[0].number("rreq_tx") == 72.0 && rows[1].number("rreq_tx") > 5000.0, "{rows:?}");
    assert_eq!(column(&metered("InetDymoFarSink"), "pdr"), ["1", "0"]);
    if inet().version == [4, 5, 4] {
        assert_eq!(column(&metered("InetDymoHopLimit"), "rreq_tx"), ["112", "421", "1121", "2177"]);
        assert_eq!(column(&metered("InetDymoManyAttempts"), "rreq_tx"), ["5031"]);
    }
}

/// In this run, one of its packets runs out of hops at 128 s.
fn inet_s_dymo_outlives_an_icmp_error() {
    let run =
        r#"-c Paper -r $case=="9-moving"&&$speed==1&&$protocol=="inet-dymo"&&$seed==3 --sim-time-limit=130s"#;
    assert_eq!(Run::new(&checkout("simulations/selfwd"), run).get("meter sent"), 517.0);
}

/// The fingerprint covers each event's time and module, and each message's length.
fn inet_s_dymo_decides_as_it_does_without_dymokit() {
    for config in ["InetDymoFlood -r 1", "InetDymoFarSink -r 0", "InetDymoCrash -r 1 --sim-time-limit=6s"] {
        let [mended, own] = [site_with_dymokit(), site("")].map(|desk| {
            let printed = launch(&desk, &format!("{config} --fingerprint=0000-0000/tplx"));
            printed.split("calculated: ").nth(1).unwrap_or_else(|| panic!("{printed}"))[..14].to_owned()
        });
        assert_eq!(mended, own, "{config}");
    }
}

fn each_example_s_delivery_is_that_of_its_applications() {
    let run = |config| {
        Run::new(&checkout("simulations/examples"), &format!("-c {config} -r 0 --dymokit-meter=true"))
    };
    for (config, hops) in [
        ("Ping", Some(3.0)),
        ("Ipv6", Some(3.0)),
        ("Gateway", Some(11.0 / 3.0)),
        ("Vehicles", None),
        ("Lifecycle", None),
        ("Hellos", None),
    ] {
        let run = run(config);
        let [sent, delivered, mean, loops] =
            ["sent", "delivered", "hops_mean", "loops"].map(|name| run.get(&format!("dymokitMeter {name}")));
        assert_eq!(
            [sent, delivered, loops],
            [run.sum("pingTxSeq:count"), run.sum("pingRxSeq:count"), 0.0],
            "{config}"
        );
        assert!(
            delivered > 0.0 && hops.is_none_or(|hops: f64| (hops - mean).abs() < 1e-9),
            "{config}: {mean}"
        );
        assert!(run.get("dymokitMeter mac_frames") >= delivered * 2.0, "{config}");
        assert_eq!(run.get("dymokitMeter control_tx"), run.sum("controlSent:count"), "{config}");
    }
    let tcp = run("Tcp");
    assert_eq!([tcp.get("dymokitMeter pdr"), tcp.get("dymokitMeter hops_mean")], [1.0, 3.0]);
}
