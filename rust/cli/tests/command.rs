//! Running, resuming, failing and exporting.

use crate::rig::{Background, Desk, RADIO, succeed, text, wait_for, without_costs};
use serde_json::{Value, json};
use std::fs;
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};

trials! {
    (both): the_same_seed_gives_the_same_runs_csv, a_run_over_its_budget_is_recorded_and_the_rest_go_on, names_stay_text,
        the_range_filter_changes_nothing_but_the_cost, the_range_filter_leaves_carrier_sense_as_it_is,
        delays_are_compared_over_the_packets_that_both_deliver, a_packet_that_waits_past_the_deadline_is_not_timely;
    (ns3): a_killed_study_leaves_no_process_and_resumes, a_changed_scenario_or_trace_is_run_again, a_report_is_made_again_from_results_json,
        a_log_axis_shows_a_zero_as_0, an_earlier_report_s_chart_is_named_and_kept, a_chart_shows_what_it_leaves_out,
        long_numbers_keep_clear_of_the_axis_s_title, packets_held_at_the_end_are_pointed_out, a_chart_that_leaves_out_runs_is_pointed_out,
        verdicts_are_said_to_be_of_their_size;
    (): results_of_format_1_still_open, export_spares_an_edited_ini, an_unsupported_simulator_is_named_with_the_supported_ones;
    (ns3 root): a_full_disk_loses_no_finished_run;
    (inet DYMO): a_crash_is_recorded_and_the_rest_go_on;
}

const CHAIN: &str = include_str!("chain.toml");

/// With a `long` case that would take hours.
fn with_a_long_case(budget: &str) -> Desk {
    Desk::with(format!(
        r#"name = "long"
        protocols = ["dymo"]
        {RADIO}
        mobility = {{ model = "grid", nodes = 9, columns = 3, spacing = "170m" }}
        flow = {{ from = "0", to = "8", size = "512B", interval = "2ms" }}
        case = [{{ name = "short", duration = "0.1s" }}, {{ name = "long", duration = "200h", budget = "{budget}" }}, {{ name = "last", duration = "0.2s" }}]"#
    ))
}

fn the_same_seed_gives_the_same_runs_csv(sim: &str) {
    let scenario = format!(
        r#"name = "roam"
        duration = "6s"
        seeds = 2
        protocols = ["dymo+support+multipath", "aodv+mpr"]
        {RADIO}
        mobility = {{ model = "random-waypoint", nodes = 15, field = [700, 700], speed = "30m/s" }}
        flow = {{ count = 3, size = "512B", interval = "100ms" }}"#
    );
    let [first, second] =
        ["--jobs 1", "--jobs 3"].map(|jobs| without_costs(Desk::with(&scenario).run(sim, jobs)));
    assert_eq!(first, second);
    assert_ne!(first[0].0["events"], first[1].0["events"]);
}

fn statuses(desk: &Desk, sim: &str) -> Vec<String> {
    let output = desk.command(&format!("run . --out out --sim {sim}")).output().unwrap();
    assert_eq!(output.status.code(), Some(1), "{}", text(&output));
    assert!(desk.read("out/report.html").contains("runs did not finish"));
    desk.rows("out/runs.csv")
        .iter()
        .map(|row| format!("{} {}", row.0["status"], !row.0["sent"].is_empty()))
        .collect()
}

fn a_run_over_its_budget_is_recorded_and_the_rest_go_on(sim: &str) {
    assert_eq!(statuses(&with_a_long_case("1s"), sim), ["done true", "over-budget false", "done true"]);
}

/// Our checks cannot know what a baseline will refuse.
fn a_crash_is_recorded_and_the_rest_go_on() {
    let desk = Desk::with(CHAIN.replace("seeds = 3", "variant.odd = { protocol = \"inet-dymo\", maxJitter = 0, useMulticastRREP = true, minHopLimit = 255, maxHopLimit = 1 }").replace("\"dymo\", \"aodv\"", "\"odd\", \"aodv\""));
    assert_eq!(statuses(&desk, "inet"), ["crashed false", "done true"]);
}

fn a_killed_study_leaves_no_process_and_resumes() {
    for signal in ["-INT", "-KILL"] {
        let desk = with_a_long_case("1h");
        let mut command = desk.command("run . --out out --sim ns3 --jobs 2");
        // SAFETY: signal() is safe between fork and exec. A shell's background jobs ignore Ctrl-C.
        unsafe { command.pre_exec(|| Ok(_ = libc::signal(libc::SIGINT, libc::SIG_DFL))) };
        let log = fs::create_dir(desk.path("tmp")).and(fs::File::create(desk.path("log"))).unwrap();
        command.env("TMPDIR", desk.path("tmp")).stdout(Stdio::null()).stderr(log);
        let mut study = Background(command.spawn().unwrap());
        let is_worker = |process: &fs::DirEntry| {
            fs::read_link(process.path().join("cwd")).is_ok_and(|cwd| cwd.starts_with(desk.path("out")))
        };
        let any_worker =
            || fs::read_dir("/proc").into_iter().flatten().flatten().any(|process| is_worker(&process));
        wait_for("the short runs finish", || desk.finished_runs() == 2 && any_worker());
        succeed(Command::new("sh").args(["-c", &format!("kill {signal} {}", study.0.id())]));
        study.0.wait().unwrap();
        wait_for("the long run ends with the study", || !any_worker());
        assert_eq!(desk.finished_runs(), 2);
        if signal == "-INT" {
            assert!(desk.read("log").contains("the same command takes up the rest"));
            assert_eq!(fs::read_dir(desk.path("tmp")).unwrap().count(), 0);
        }
        assert!(
            succeed(&mut desk.command("run . --out out --sim ns3 --case short --case last"))
                .contains("0 to run, 2 finished before")
        );
    }
}

/// On a real file system, which has room for four runs' files and then grows.
fn a_full_disk_loses_no_finished_run() {
    let desk = Desk::with(CHAIN);
    let script = r#"mkdir out && mount -t tmpfs -o size=16k none out || exit
        "$0" run . --out out --sim ns3 --jobs 1; echo "status $? with $(ls -A out/runs | wc -l) files"
        mount -o remount,size=4m out && "$0" run . --out out --sim ns3 && cp out/runs.csv ."#;
    let mut unshare = Command::new("unshare");
    let said = succeed(
        unshare
            .args(["--mount", "sh", "-c", script, env!("CARGO_BIN_EXE_dymokit")])
            .current_dir(desk.path("")),
    );
    for part in [
        "status 1 with 4 files",
        "No space left on device",
        "the same command takes it up again",
        "2 to run, 4 finished before",
    ] {
        assert!(said.contains(part), "{said}");
    }
    assert_eq!(without_costs(desk.rows("runs.csv")), without_costs(desk.run("ns3", "")));
}

/// The second request, at 3.1 s, finds the sink. By then eight of the twenty packets have been held for 250 ms or more.
fn a_packet_that_waits_past_the_deadline_is_not_timely(sim: &str) {
    let timely = |deadline: &str| {
        let desk = Desk::with(format!(
            "name = 'x'\nduration = '7s'\nprotocols = ['dymo']\n{deadline}\n{RADIO}\n\
             node = [{{ name = 'a', at = [0, 0] }}, {{ name = 'b', at = [900, 0] }}]\n\
             event = {{ at = '2.9s', node = 'b', do = 'move', to = [100, 0] }}\n\
             flow = {{ from = 'a', to = 'b', size = 64, interval = '250ms', start = '1.1s', stop = '6s' }}"
        ));
        assert!(
            succeed(&mut desk.command(&format!("run . --out out --sim {sim}"))).contains("pdr   pdr_timely")
        );
        desk.rows("out/runs.csv")[0].numbers(["pdr", "pdr_timely"])
    };
    assert_eq!([timely(""), timely("deadline = '3s'")], [[1.0, 0.6], [1.0, 1.0]]);
}

fn the_range_filter_changes_nothing_but_the_cost(sim: &str) {
    compare_with_and_without_filter(sim, RADIO);
}

/// Frames from 300 to 370 m are sensed only where they overlap, which INET's medium must still add up.
fn the_range_filter_leaves_carrier_sense_as_it_is(sim: &str) {
    let radio = "radio.b = { standard = '802.11b', bitrate = '2Mbps', range = '250m', propagation = 'two-ray', \
        sensitivity = '-64.4dBm', sense_range = '300m', interference_range = '370m' }";
    compare_with_and_without_filter(sim, radio);
}

fn compare_with_and_without_filter(sim: &str, radio: &str) {
    let scenario = format!(
        r#"name = "filter"
        duration = "3s"
        protocols = ["dymo+support+shortcut", "aodv"]
        range_filter = "$filter"
        sweep.filter = [true, false]
        {radio}
        mobility = {{ model = "random-waypoint", nodes = 25, field = [900, 700], speed = "40m/s" }}
        flow = {{ count = 4, size = "512B", interval = "100ms" }}"#
    );
    let mut rows = without_costs(Desk::with(scenario).run(sim, ""));
    assert!(
        rows[0].number("events") * 1.2 < rows[2].number("events") && rows[0].number("recoveries") > 0.0,
        "{rows:?}"
    );
    rows.iter_mut().for_each(|row| row.0.retain(|column, _| column != "events" && column != "filter"));
    assert_eq!(rows[..2], rows[2..]);
}

/// B is out of range, unless `more` moves it. `patient` holds its packets meanwhile, and the oracle drops them.
fn late_neighbour(more: &str) -> Desk {
    Desk::with(format!(
        r#"name = "late"
        duration = "8s"
        first_seed = 41
        seeds = 2
        protocols = ["patient", "oracle"]
        variant.patient.protocol = "dymo+quick"
        {RADIO}
        node = [{{ name = "A", at = [0, 0] }}, {{ name = "B", at = [900, 0] }}]
        flow = {{ from = "A", to = "B", size = 100, interval = "1s", start = "2.5s" }}
        {more}"#
    ))
}

fn delays_are_compared_over_the_packets_that_both_deliver(sim: &str) {
    let claim = |shared| {
        format!(
            r#"{{ text = "x", metric = "delay_p95_ms", shared = {shared}, of.protocol = "patient", against.protocol = "oracle", compare = "difference", below = 500 }}"#
        )
    };
    let event = r#"event = { at = "3s", node = "B", do = "move", to = [100, 0] }"#;
    let desk = late_neighbour(&format!("{event}\nclaim = [{}, {}]", claim(false), claim(true)));
    let rows = desk.run(sim, "");
    assert_eq!([0, 3].map(|row| rows[row].numbers(["seed", "delivered"])), [[41.0, 6.0], [42.0, 5.0]]);
    let claims = desk.rows("out/claims.csv");
    assert!(claims[0].number("ours") > 500.0 && claims[1].number("ours") < 1.0, "{claims:?}");
}

fn packets_held_at_the_end_are_pointed_out() {
    let said = succeed(&mut late_neighbour("").command("run . --sim ns3"));
    assert!(
        said.contains("patient: 100% of the packets were still held or under way when the run ended."),
        "{said}"
    );
}

fn a_chart_that_leaves_out_runs_is_pointed_out() {
    let desk = late_neighbour(
        r#"sweep.n = [1, 2]
        parameters.allowedHelloLoss = "$n"
        seeds_at = { of.n = 2, first_seed = 101, seeds = 5 }
        chart = [{ title = "Mixed", metric = "pdr", x = "case" }, { title = "Apart", metric = "pdr", x = "n" }]"#,
    );
    let said = succeed(&mut desk.command("run . --sim ns3"));
    assert!(
        said.contains("\"Mixed\" averages points that have different seeds. It leaves out 6 of"),
        "{said}"
    );
    assert!(!said.contains("Apart"), "{said}");
}

fn a_changed_scenario_or_trace_is_run_again() {
    let scenario = format!(
        "name = \"two\"\nduration = \"2s\"\nprotocols = [\"dymo\"]\n{RADIO}\nmobility.trace = \"moves\"\nflow = {{ from = 0, to = 1, size = 100, interval = \"1s\" }}"
    );
    let desk = Desk::with(&scenario);
    let delivered = |moves: &str| {
        desk.write("moves", moves);
        desk.run("ns3", "")[0].number("delivered")
    };
    assert_eq!([delivered("0 0 0\n0 100 0"), delivered("0 0 0\n0 300 0")], [2.0, 0.0]);
    desk.write("study.toml", scenario.replace("250m", "350m"));
    assert_eq!(delivered("0 0 0\n0 300 0"), 2.0);
}

fn names_stay_text(sim: &str) {
    let nasty = r#"=1+1,"<script>${x}#\\]]>'é"#;
    let named = CHAIN
        .replace("\"B\"", &format!("{nasty:?}"))
        .replace("\"chain\"", &format!("{nasty:?}"))
        .replace("seeds = 3", "print_routes = true");
    let desk = Desk::with(format!(
        "{}\n[[case]]\nname = {nasty:?}\n[variant.{nasty:?}]\nprotocol = \"dymo\"",
        named.replace("\"aodv\"", &format!("{nasty:?}"))
    ));
    let rows = desk.run(sim, "");
    assert_eq!(
        (&rows[1].0["case"], &rows[1].0["protocol"], rows[1].number("delivered")),
        (&format!("'{nasty}"), &format!("'{nasty}"), 90.0)
    );
    succeed(&mut desk.command("export ."));
    let page = desk.read("out/report.html");
    assert!(!page.contains("<script>") && page.contains("&lt;script&gt;"));
    assert_eq!(
        desk.read("n1_1_script_x.anf").matches("]]></script>").count(),
        desk.read("n1_1_script_x.anf").matches("<script>").count()
    );
}

fn a_report_is_made_again_from_results_json() {
    let desk = Desk::with(CHAIN);
    desk.run("ns3", "--quick");
    let before = [desk.read("out/runs.csv"), desk.read("out/report.html"), desk.read("out/charts/Delay.csv")];
    fs::remove_file(desk.path("out/runs.csv")).unwrap();
    assert!(succeed(&mut desk.command("report out")).contains("45.00%"));
    assert_eq!(
        before,
        [desk.read("out/runs.csv"), desk.read("out/report.html"), desk.read("out/charts/Delay.csv")]
    );
    assert_eq!((before[0].lines().count(), before[1].matches("<figure><svg").count()), (3, 3));
}

fn verdicts_are_said_to_be_of_their_size() {
    let claim = r#"claim = { text = "Some arrive", metric = "pdr", of.protocol = "dymo", above = 0 }"#;
    let warns = |scenario: String| {
        succeed(&mut Desk::with(scenario).command("run study.toml --sim ns3 --quick --out out"))
            .contains("size `quick`. At another size, the verdicts may differ.")
    };
    assert_eq!((warns(format!("{claim}\n{CHAIN}")), warns(CHAIN.into())), (true, false));
}

fn a_log_axis_shows_a_zero_as_0() {
    let desk = Desk::with(format!(
        r#"name = "log"
        duration = "2s"
        protocols = ["dymo", "oracle"]
        {RADIO}
        node = [{{ name = "A", at = [0, 0] }}, {{ name = "B", at = [100, 0] }}]
        flow = {{ from = "A", to = "B", size = 100, interval = "1s" }}
        chart = {{ title = "Control", metric = "control_tx", log = true }}"#
    ));
    desk.run("ns3", "");
    let svg = desk.read("out/charts/Control.svg");
    assert_eq!(Vec::from_iter(svg.lines().filter(|line| line.parse::<f64>().is_ok())), ["0", "1", "10"]);
}

fn an_earlier_report_s_chart_is_named_and_kept() {
    let scenario = |title| format!("chart = {{ title = \"{title}\", metric = \"pdr\" }}\n{CHAIN}");
    let desk = Desk::with(scenario("Old"));
    let run = || succeed(&mut desk.command("run study.toml --sim ns3 --quick --out out"));
    assert!(!run().contains("Not of these results"));
    desk.write("study.toml", scenario("New"));
    assert!(run().contains("Not of these results, but still in out/charts: Old.\n"));
    assert!(desk.path("out/charts/Old.svg").exists() && desk.path("out/charts/New.svg").exists());
}

/// The report of one mean, whose runs sent these many control packets or crashed. Its chart is `Delivery`.
fn report_of(runs: &[Option<f64>], log: bool) -> Desk {
    let mut results: Value = serde_json::from_str(include_str!("format-1/results.json")).unwrap();
    let mut series = results["series"][0].take();
    let run = |sent: &Option<f64>| {
        let mut run = series["runs"][0].clone();
        run["status"] = json!(if sent.is_some() { "done" } else { "crashed" });
        run["measured"]["metrics"] = sent.map_or(json!({}), |sent| json!({ "control_tx": sent }));
        run
    };
    series["runs"] = runs.iter().map(run).collect();
    results["series"] = json!([series]);
    results["questions"]["charts"][0]["metric"] = json!("control_tx");
    results["questions"]["charts"][0]["log"] = json!(log);
    let desk = Desk::new();
    desk.write("results.json", results.to_string());
    succeed(&mut desk.command("report ."));
    desk
}

fn long_numbers_keep_clear_of_the_axis_s_title() {
    let svg = report_of(&[Some(3e7)], false).read("charts/Delivery.svg");
    let x_of = |text: &str| -> f64 {
        let tag = svg.split(&format!(">\n{text}")).next().unwrap().rsplit("<text x=\"").next().unwrap();
        tag.split('"').next().unwrap().parse().unwrap()
    };
    // The title's line starts at its x and is 15 high. A number ends at its x, and a digit is under 8 wide.
    assert!(x_of("control packets") + 15.0 < x_of("30000000") - 8.0 * 8.0, "{svg}");
}

fn a_chart_shows_what_it_leaves_out() {
    let draw = |runs: &[Option<f64>], log: bool| {
        let desk = report_of(runs, log);
        let svg = desk.read("charts/Delivery.svg");
        let bars = svg.lines().filter(|line| line.starts_with("<polyline") && line.contains("#0072B2"));
        let level = |line: &&str| {
            let heights: Vec<_> = line.split(',').skip(1).map(|rest| rest.split(' ').next()).collect();
            heights.len() == 2 && heights[0] == heights[1]
        };
        let failed = desk.rows("charts/Delivery.csv")[0].0["failed_runs"].clone();
        let (caps, rings) = (bars.filter(level).count(), svg.matches("<circle").count());
        (caps, rings, failed)
    };
    assert_eq!(draw(&[Some(100.0), Some(101.0)], false), (2, 0, "0".into()));
    assert_eq!(draw(&[Some(1.0), Some(100.0)], false), (2, 0, "0".into()), "a count's interval ends at zero");
    assert_eq!(draw(&[Some(1.0), Some(100.0)], true), (1, 0, "0".into()), "zero is below a logarithmic axis");
    assert_eq!(
        draw(&[Some(100.0), Some(101.0), None], false),
        (2, 2, "1".into()),
        "one ring is the legend's"
    );
}

/// The two files are never written anew: they stand for what users have.
fn results_of_format_1_still_open() {
    let desk = Desk::with(include_str!("format-1/study.toml"));
    desk.write("results.json", include_str!("format-1/results.json"));
    succeed(&mut desk.command("report ."));
    let keys = |rows: Vec<crate::rig::Row>| {
        rows.iter()
            .map(|row| ["case", "protocol", "seed", "speed", "sent"].map(|key| row.0[key].clone()))
            .collect::<Vec<_>>()
    };
    assert!(desk.refusal("explain .").contains("make them with `dymokit run`"));
    assert_eq!(keys(desk.rows("runs.csv")), keys(desk.run("ns3", "")));
    assert_eq!(
        desk.rows("claims.csv").iter().map(|claim| claim.0["verdict"].as_str()).collect::<Vec<_>>(),
        ["holds", "does not hold"]
    );
}

fn export_spares_an_edited_ini() {
    let desk = Desk::with(CHAIN);
    (0..2).for_each(|_| drop(succeed(&mut desk.command("export ."))));
    let edited = desk.read("omnetpp.ini") + "**.mine = 1\n";
    desk.write("omnetpp.ini", &edited);
    assert_eq!(desk.command("export .").output().unwrap().status.code(), Some(2));
    assert_eq!(desk.read("omnetpp.ini"), edited);
    succeed(&mut desk.command("export . --force"));
    assert!(!desk.read("omnetpp.ini").contains("mine"));
}

fn an_unsupported_simulator_is_named_with_the_supported_ones() {
    let desk = Desk::with(CHAIN);
    fs::create_dir_all(desk.path("include")).and(fs::create_dir_all(desk.path("src/inet/common"))).unwrap();
    desk.write("include/omnetpp.h", "");
    desk.write("src/inet/common/INETDefs.h", "#define INET_VERSION        0x0402\n");
    for (version, complaint) in [("omnetpp-6.0.3", "is OMNeT++ 6.0.3"), ("omnetpp-6.1.0", "is INET 4.2.0")] {
        desk.write("Version", version);
        for (words, status) in [("run . --sim inet", 2), ("doctor", 0)] {
            let output = desk
                .command(words)
                .env("OMNETPP_ROOT", desk.path(""))
                .env("INET_ROOT", desk.path(""))
                .output()
                .unwrap();
            assert!(
                text(&output).contains(&format!(
                    "{complaint}. dymokit supports OMNeT++ 6.1 or later with INET 4.4 to 4.7"
                )),
                "{}",
                text(&output)
            );
            assert!(output.status.code() == Some(status) || (words == "doctor" && !crate::needs::HAS_NS3));
        }
    }
    // A newer one is taken, with a warning.
    desk.write("src/inet/common/INETDefs.h", "#define INET_VERSION 0x0409\n#define INET_PATCH_LEVEL 0x01\n");
    desk.write("src/libINET.so", "");
    fs::create_dir(desk.path("bin")).and(fs::copy("/bin/true", desk.path("bin/opp_makemake"))).unwrap();
    let said =
        succeed(desk.command("doctor").env("OMNETPP_ROOT", desk.path("")).env("INET_ROOT", desk.path("")));
    assert!(
        said.contains("4.9.1, which is untested") && said.contains("INET 4.9.1 with OMNeT++ 6.1.0"),
        "{said}"
    );
}
