//! A scenario's ini and .anf: the runs that they make by hand, and what they show.

use crate::needs::inet;
use crate::opp::OPP_RUN;
use crate::rig::{Desk, checkout, succeed, without_costs};
use dymokit_study::scenario::{self, Source};
use dymokit_study::study::Choices;
use std::fs;
use std::process::Command;

trials! {
    (): the_two_evaluations_have_short_inis;
    (inet): each_bundled_ini_has_its_scenario_s_runs, an_edited_range_speed_or_length_has_its_effect;
    (inet DYMO AODV POWER): a_study_s_ini_run_by_hand_gives_the_command_s_rows;
    (inet charttool): the_charts_have_the_report_s_intervals_and_mark_what_is_missing;
}

fn opp_run(folder: &std::path::Path, options: &[&str]) -> String {
    succeed(Command::new(&*OPP_RUN).current_dir(folder).args(["-u", "Cmdenv", "-s"]).args(options))
}

fn the_two_evaluations_have_short_inis() {
    for study in ["multirat", "selfwd"] {
        let ini = fs::read_to_string(checkout(&format!("simulations/{study}/omnetpp.ini"))).unwrap();
        assert!(ini.lines().count() <= 150 && ini.contains("[Config Demo]"), "{study}");
        assert!(
            ini.split("[Config ")
                .nth(1)
                .is_some_and(|paper| paper.starts_with("Paper]") && paper.contains("\"inet-dymo\""))
        );
    }
}

fn each_bundled_ini_has_its_scenario_s_runs() {
    for study in ["multirat", "selfwd", "support", "aodvm", "multipath", "radios", "parts", "scale"] {
        let folder = checkout(&format!("simulations/{study}"));
        let source = Source::read(&folder).unwrap();
        let size = source.text.contains("[size.paper]").then(|| "paper".into());
        let mut paper = scenario::read(&source, &Choices { size, ..Choices::default() }).unwrap();
        paper.keep_runnable("inet");
        let runs: usize = paper.arms.iter().map(|arm| arm.seeds.clone().count()).sum();
        let count =
            |config| opp_run(&folder, &["-c", config, "-q", "numruns"]).trim().parse::<usize>().unwrap();
        assert_eq!([count("Paper"), count("Demo")], [runs, 1], "{study}");
    }
}

/// Its runs differ in each way that an ini must tell apart.
const MOTLEY: &str = r#"name = "motley"
duration = "4s"
seeds = 1
protocols = ["dymo", "hasty", "inet-aodv", "inet-dymo", "oracle"]
parameters = { maxJitter = "8ms", ttlStart = 3 }
variant.hasty = { protocol = "dymo+robust", destinationOnlyFlag = false, maxJitter = "$jitter" }
define.jitter = "1ms"
radio.a = { standard = "802.11b", bitrate = "2Mbps", range = "250m", propagation = "two-ray", rts_threshold = "0B" }
mobility = { model = "grid", nodes = 4, columns = 4, spacing = "120m" }
flow = { from = 0, to = 3, size = 100, interval = "250ms", start = "1s", stop = "3.5s" }

[[case]]
name = "plain"
seeds = 2

[[case]]
name = "it's ${odd}"
protocols = ["dymo", "hasty"]
arp = "real"
duration = "5s"
sweep = { jitter = ["2ms", "0.1s"], repetition = ["90m", "200m"] }
mobility.spacing = "$repetition"
energy = { transmit = "1W", receive = "0.5W", idle = "0.1W" }
node = { name = "odd one", at = [100, 50], protocol = "+blackhole" }
event = { at = "2s", node = "1", do = "crash" }

[[chart]]
title = "Delay in $ of 'ms'"
metric = "delay_mean_ms"
"#;

fn a_study_s_ini_run_by_hand_gives_the_command_s_rows() {
    let desk = Desk::with(MOTLEY);
    let expected = without_costs(desk.run("inet", ""));
    succeed(&mut desk.command("export ."));
    // As *Run As* does, which names no configuration.
    opp_run(&desk.path(""), &[]);
    opp_run(&desk.path(""), &["-c", "Demo"]);
    let said = succeed(&mut desk.command("report ."));
    assert!(!said.contains("set up otherwise"), "{said}");
    assert_eq!(without_costs(desk.rows("dymokit-report/runs.csv")), expected);
}

fn an_edited_range_speed_or_length_has_its_effect() {
    let desk = Desk::new();
    let edited = |study: &str, edits: &[(&str, &str)], filter: &str| {
        succeed(&mut desk.command(&format!("export {study} --out . --force")));
        fs::remove_dir_all(desk.path("results")).ok();
        let ini = edits.iter().fold(desk.read("omnetpp.ini"), |ini, (old, new)| ini.replace(old, new));
        desk.write("omnetpp.ini", ini);
        fs::copy(checkout(&format!("simulations/{study}/study.toml")), desk.path("study.toml")).unwrap();
        opp_run(&desk.path(""), &["-r", filter]);
        assert!(succeed(&mut desk.command("report .")).contains("set up otherwise"));
        desk.rows("dymokit-report/runs.csv").remove(0)
    };
    // The vehicles are 200 m apart.
    for (range, expected) in [("range: 190m", ["0", ""]), ("range: 410m", ["1", "1"])] {
        let row = edited("multirat", &[("range: 250m", range)], "0");
        assert_eq!(["pdr", "hops_mean"].map(|key| row.0[key].as_str()), expected);
    }
    let short = ("1260s", "30s");
    // The diagonal is 198 m long.
    assert_eq!(
        edited(
            "selfwd",
            &[("range: 71m", "range: 100m"), short],
            r#"$case=="9" && $protocol=="selfwd-paper" && $seed==1"#
        )
        .number("hops_mean"),
        2.0
    );
    let fast = edited(
        "selfwd",
        &[("speed=0, 1, 2", "speed=0, 30"), short],
        r#"$case=="9-moving" && $protocol=="dymo" && $seed==1"#,
    );
    assert!(fast.0["speed"] == "30m/s" && fast.number("recoveries") > 3.0, "{fast:?}");
}

/// Prints each mean with its interval, and each note, of the first chart in an .anf.
const PROBE: &str = r#"
import matplotlib.pyplot as plt, os, sys
from omnetpp.scave.analysis import Analysis, Workspace
plt.switch_backend("agg")
analysis = Analysis.from_anf_file(sys.argv[1])
analysis.run_chart(analysis.collect_charts()[0], os.getcwd(), Workspace(os.getcwd(), []))
for bar in plt.gca().containers:
    if hasattr(bar, "has_yerr"):
        print("mark", bar[0].get_ydata()[0], *bar[2][0].get_segments()[0][:, 1])
print([text.get_text() for text in plt.gca().texts])
"#;

fn the_charts_have_the_report_s_intervals_and_mark_what_is_missing() {
    let desk = Desk::with(
        MOTLEY
            .replace("seeds = 2", "seeds = 5")
            .replace("\"hasty\", \"inet-aodv\", \"inet-dymo\", \"oracle\"", "\"aodv\", \"dymo+mpr\""),
    );
    succeed(&mut desk.command("export ."));
    desk.write(".project", "<projectDescription><name>motley</name></projectDescription>");
    let probe = || {
        let mut python = Command::new("python3");
        python.current_dir(desk.path("")).env("PYTHONPATH", inet().omnetpp.join("python")).args([
            "-c",
            PROBE,
            "motley.anf",
        ]);
        python.env(
            "PATH",
            format!("{}:{}", inet().omnetpp.join("bin").display(), std::env::var("PATH").unwrap()),
        );
        crate::rig::text(&python.output().unwrap())
    };
    assert!(probe().contains("No results yet: run Paper"), "{}", probe());
    opp_run(&desk.path(""), &["-r", r#"$case=="plain""#]);
    opp_run(
        &desk.path(""),
        &[
            "-r",
            r#"$case=="plain" && $protocol=="aodv" && $seed==2"#,
            "--real-time-limit=1us",
            "--cmdenv-express-mode=false",
        ],
    );
    succeed(&mut desk.command("report ."));
    let (said, rows) = (probe(), desk.rows("dymokit-report/charts/Delay_in_of_ms.csv"));
    let marks = said.lines().filter_map(|line| line.strip_prefix("mark "));
    let drawn =
        Vec::from_iter(marks.flat_map(|line| line.split(' ')).map(|number| number.parse::<f64>().unwrap()));
    let reported = Vec::from_iter(rows.iter().flat_map(|row| row.numbers(["delay_mean_ms", "low", "high"])));
    assert!(
        drawn.len() == 9 && drawn.iter().zip(&reported).all(|(a, b)| (a - b).abs() < 1e-6),
        "{said}{reported:?}"
    );
    assert!(said.contains("aodv: 1 of 5 unfinished"), "{said}");
}
