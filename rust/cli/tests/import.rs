//! `dymokit report` on the result files of a user's own OMNeT++ runs.

use crate::opp::OPP_RUN;
use crate::rig::{Desk, checkout, succeed, without_costs};
use std::fs;
use std::process::Command;

trials! {
    (inet): a_study_s_runs_find_their_scenario, a_network_of_the_user_s_own_is_summed_up,
        an_exported_bundled_study_keeps_its_claims, an_unnamed_sweep_has_a_row_for_each_value_and_a_cut_file_is_no_result;
    (): a_result_file_as_people_save_it_reads_alike_and_a_bad_line_is_named;
}

fn opp_run(desk: &Desk, options: &str) {
    succeed(
        Command::new(&*OPP_RUN).current_dir(desk.path("")).args(["-u", "Cmdenv"]).args(options.split(' ')),
    );
}

fn a_study_s_runs_find_their_scenario() {
    let desk = Desk::with_template();
    let expected = without_costs(desk.run("inet", "--protocol dymo --protocol dymo+support"));
    succeed(&mut desk.command("export ."));
    opp_run(&desk, r#"-r $protocol=="dymo"&&$seed>1||$protocol=="dymo+support""#);
    // As when Qtenv's Conclude is pressed early.
    opp_run(&desk, r#"-r $protocol=="aodv"&&$seed==1 --real-time-limit=1us"#);
    succeed(&mut desk.command("report results"));
    let rows = without_costs(desk.rows("results/dymokit-report/runs.csv"));
    let (stopped, rows): (Vec<_>, Vec<_>) = rows.into_iter().partition(|row| row.0["protocol"] == "aodv");
    assert_eq!(rows, expected[1..]);
    assert_eq!((stopped[0].0["status"].as_str(), stopped[0].0["sent"].as_str()), ("over-budget", ""));
    // Over the two seeds that both have.
    let claim = desk.rows("results/dymokit-report/claims.csv").remove(0);
    assert_eq!((claim.0["verdict"].as_str(), claim.number("ours")), ("holds", -1.0));
    assert!(succeed(&mut desk.command("explain results/dymokit-report")).contains("B crashed at 10.050 s"));

    let (changed, text) = ("set up otherwise", desk.read("study.toml"));
    fs::rename(desk.path("study.toml"), desk.path("mine.toml")).unwrap();
    let said = succeed(&mut desk.command("report results"));
    assert!(said.contains("holds") && !said.contains(changed), "{said}");
    desk.write("mine.toml", text.replace("250m", "240m"));
    assert!(succeed(&mut desk.command("report results")).contains(changed));
    fs::remove_file(desk.path("mine.toml")).unwrap();
    assert!(succeed(&mut desk.command("report results")).contains("so there are no claims"));
    assert!(desk.refusal("report results --out out").contains("has a study's results"));
}

fn an_exported_bundled_study_keeps_its_claims() {
    let desk = Desk::new();
    succeed(&mut desk.command("export multirat --out ."));
    opp_run(&desk, "-c Paper -r 0");
    opp_run(&desk, "-c fleet -r 0 --**.radioModeFilter=true");
    let said = succeed(&mut desk.command("report ."));
    assert!(said.contains("S3 delivers nothing") && !said.contains("set up otherwise"), "{said}");
    let rows = desk.rows("dymokit-report/runs.csv");
    assert_eq!(["case", "both", "status"].map(|key| rows[1].0[key].as_str()), ["fleet", "0%", "done"]);
}

fn a_network_of_the_user_s_own_is_summed_up() {
    let desk = Desk::new();
    desk.write("Mine.ned", include_str!("project/Mine.ned"));
    let ours = format!(
        "include {}\n{}repeat = 2\n*.host[*].routing.typename = \"Dymokit\"\n*.host[*].routing.protocol = ${{p=\"dymo\", \"aodv\"}}\n\
         *.host[*].routing.maxJitter = ${{jitter=5, 10}}ms\n*.host[*].routing.ttlStart = 9\n",
        checkout("paths.ini").display(),
        include_str!("project/omnetpp.ini")
    );
    desk.write("omnetpp.ini", ours);
    opp_run(&desk, "-n .");
    succeed(&mut desk.command("report . --out report"));
    let rows = desk.rows("report/runs.csv");
    let labels: Vec<_> =
        rows.iter().step_by(2).map(|row| format!("{} {}", row.0["protocol"], row.0["jitter"])).collect();
    assert_eq!(labels, ["dymo 5", "dymo 10", "aodv 5", "aodv 10"]);
    for row in rows {
        assert_eq!(
            row.numbers(["sent", "delivered", "rreq_tx", "control_tx", "discoveries"]),
            [5.0, 5.0, 3.0, 6.0, 1.0]
        );
        assert!(row.number("discovery_ms") > 1.0 && row.0["hops_mean"].is_empty());
    }
}

fn an_unnamed_sweep_has_a_row_for_each_value_and_a_cut_file_is_no_result() {
    let desk = Desk::new();
    desk.write("Mine.ned", include_str!("project/Mine.ned"));
    let ours = "*.host[*].routing.typename = \"Dymokit\"\n*.host[*].routing.relay = ${false, true}\n";
    desk.write(
        "omnetpp.ini",
        format!("include {}\n{}{ours}", checkout("paths.ini").display(), include_str!("project/omnetpp.ini")),
    );
    opp_run(&desk, "-n .");
    let report = || {
        succeed(&mut desk.command("report ."));
        let rows = desk.rows("dymokit-report/runs.csv");
        rows.iter()
            .map(|row| ["sweep0", "status", "pdr"].map(|key| row.0[key].as_str()).join(" "))
            .collect::<Vec<_>>()
    };
    assert_eq!(report(), ["false done 0", "true done 1"]);
    let whole = desk.read("results/General-true-#0.sca");
    desk.write("results/General-true-#0.sca", &whole[..=whole.rfind("\nscalar ").unwrap()]);
    assert_eq!(report(), ["false done 0", "true crashed "]);
}

const SCALARS: &str = r#"version 3
run a
attr configname "=Mine"
attr seedset 7
config *.host[*].routing.protocol "\"aodv+mpr\""

scalar N.host[0].app[0] pingTxSeq:count 10
scalar N.host[0].app[0] pingRxSeq:count 8
statistic N.host[0].app[0] rtt:histogram
field count 8
field sum 0.016
attr seedset 99
scalar N.host[1].udp packetReceived:count 50
par N.host[0].app[0] typename "\"inet.applications.pingapp.PingApp\""
scalar N.host[0].routing discoveryStarted:count 2
scalar N.host[1].routing discoveryStarted:count 1

run b
attr configname "=Mine"
attr seedset 8
config *.host[*].routing.typename Dymokit
config *.host[*].routing.protocol "\"aodv+mpr\""
"#;

fn a_result_file_as_people_save_it_reads_alike_and_a_bad_line_is_named() {
    let utf16 = format!("\u{feff}{SCALARS}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let saved: [Vec<u8>; 5] = [
        SCALARS.into(),
        format!("\u{feff}{SCALARS}").into(),
        SCALARS.replace('\n', " \r\n\r\n").into(),
        SCALARS.replace('\n', "\r").into(),
        utf16,
    ];
    let desk = Desk::new();
    for bytes in saved {
        desk.write("Mine.SCA", bytes);
        succeed(&mut desk.command("report ."));
        let rows = desk.rows("dymokit-report/runs.csv");
        assert_eq!(rows[0].numbers(["seed", "pdr", "rtt_mean_ms", "discoveries"]), [7.0, 0.8, 2.0, 3.0]);
        assert_eq!(
            ["case", "protocol", "status"].map(|key| rows[1].0[key].as_str()),
            ["'=Mine", "aodv+mpr", "crashed"]
        );
    }
    for (text, status) in [(SCALARS, "done"), (&SCALARS[..SCALARS.find(":count 1\n\n").unwrap()], "crashed")]
    {
        desk.write("Mine.SCA", text.replace("seedset 7\n", "seedset 7\nconfig *.routing.typename Dymokit\n"));
        succeed(&mut desk.command("report . --out ."));
        assert_eq!(desk.rows("runs.csv")[0].0["status"], status);
    }
    fs::remove_file(desk.path("results.json")).unwrap();
    let bad = [
        (SCALARS.replace("0.016", "0,016"), "Mine.SCA:11: `0,016` is not a number"),
        (SCALARS.replace(":count 50", ""), "Mine.SCA:13:"),
        ("SQLite format 3\0".into(), "opp_scavetool export"),
        (SCALARS.replace("discoveryStarted", "x").replace("Dymokit", "Dymo"), "had dymokit loaded"),
    ];
    for (text, problem) in bad {
        desk.write("Mine.SCA", text);
        assert!(desk.refusal("report .").contains(problem), "{problem}");
    }
    fs::remove_file(desk.path("Mine.SCA")).unwrap();
    assert!(desk.refusal("report .").contains("results.json"));
}
