//! `dymokit run` on a user's own ini.

use crate::needs::inet;
use crate::opp::OPP_RUN;
use crate::rig::{Desk, Row, checkout, succeed, text};
use crate::site::{site, site_with_dymokit};
use dymokit_study::files::files_in;
use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::SystemTime;

trials! {
    (inet DYMO AODV): each_protocol_has_the_same_movement_and_traffic_at_each_point, a_project_with_its_own_code_is_found_and_left_alone,
        what_the_user_chose_for_aodv_holds_for_ours_and_static_routes_for_neither, a_flood_is_cut_off_and_shown;
    (inet DYMO AODV DSDV VISUALIZATIONCANVAS Gpsr): inet_s_showcase_and_examples_run_as_they_are;
    (inet): finished_runs_are_kept_until_a_file_changes, a_run_is_explained_and_replayed, what_cannot_be_run_is_said_at_once;
}

/// The command, with a cache of its own.
fn command(desk: &Desk, words: &str) -> Command {
    let mut command = desk.command(words);
    command.env("XDG_CACHE_HOME", desk.path("cache"));
    command
}

fn run(desk: &Desk, words: &str) -> (String, Vec<Row>) {
    (succeed(&mut command(desk, &format!("run --out out {words}"))), desk.rows("out/runs.csv"))
}

/// The sum over the modules of one of the user's own scalars, in the file that is kept of a row's run.
fn own_scalar(desk: &Desk, row: &Row, name: &str) -> f64 {
    let start = format!("{}_{}-seed{}-", row.0["case"], row.0["protocol"].replace('+', "_"), row.0["seed"]);
    let files = files_in(&desk.path("out/scalars"), "sca");
    let file =
        files.iter().find(|file| file.file_name().unwrap().to_str().unwrap().starts_with(&start)).unwrap();
    let text = fs::read_to_string(file).unwrap();
    text.lines()
        .filter_map(|line| {
            line.strip_prefix("scalar ")?.split_once(&format!(" {name} "))?.1.parse::<f64>().ok()
        })
        .sum()
}

/// Each file and folder below this one, with the time of its last change.
fn listing(folder: &Path) -> Vec<(PathBuf, SystemTime)> {
    let entries = walkdir::WalkDir::new(folder).sort_by_file_name().into_iter().flatten();
    entries.map(|entry| (entry.path().to_owned(), entry.metadata().unwrap().modified().unwrap())).collect()
}

fn each_protocol_has_the_same_movement_and_traffic_at_each_point() {
    // It loads dymokit itself, as the README says.
    let desk = site_with_dymokit();
    let (_, rows) = run(&desk, "omnetpp.ini --config Wander --seeds 2 --duration 8s");
    assert_eq!(rows.len(), 2 * 4 * 2);
    assert!(!rows[0].0.contains_key("module") && !rows[0].0.contains_key("seed_"));
    let sent = |seed: &str| {
        BTreeSet::from_iter(rows.iter().filter(|row| row.0["seed"] == seed).map(|row| &row.0["sent"]))
    };
    assert!(sent("1").len() == 1 && sent("2").len() == 1 && sent("1") != sent("2"), "{rows:?}");
    assert_eq!(BTreeSet::from_iter(rows.iter().map(|row| row.0["hosts"].as_str())), ["5", "8"].into());

    let places = |protocol: &str, seed| {
        succeed(&mut command(
            &desk,
            &format!(
                "replay out --where hosts=8 --protocol {protocol} --seed {seed} --out {protocol}{seed}.html"
            ),
        ));
        let page = desk.read(&format!("{protocol}{seed}.html"));
        let data = page
            .split("id=\"data\"")
            .nth(1)
            .unwrap()
            .split_once('>')
            .unwrap()
            .1
            .split("</script>")
            .next()
            .unwrap();
        let data: serde_json::Value = serde_json::from_str(data).unwrap();
        let last =
            |node: &serde_json::Value| node["track"].as_array().unwrap().last().unwrap()[1].as_f64().unwrap();
        Vec::from_iter(data["nodes"].as_array().unwrap().iter().map(last))
    };
    // A place is written down at most ten times a second, and the fastest node makes 6 m in that time.
    let are_same = |a: &[f64], b: &[f64]| a.len() == 8 && a.iter().zip(b).all(|(a, b)| (a - b).abs() < 12.0);
    let ours = places("dymo", 1);
    assert!(are_same(&ours, &places("inet-aodv", 1)) && !are_same(&ours, &places("dymo", 2)));
}

fn a_project_with_its_own_code_is_found_and_left_alone() {
    let (project, desk) = (tempfile::tempdir().unwrap(), Desk::new());
    succeed(Command::new("cp").arg("-rT").arg(checkout("rust/cli/tests/stranger")).arg(project.path()));
    let (root, ini) = (inet().root.display(), project.path().join("simulations/omnetpp.ini"));
    let make = |script: &str| {
        let path = format!("{}:{}", OPP_RUN.parent().unwrap().display(), std::env::var("PATH").unwrap());
        succeed(
            Command::new("sh")
                .args(["-ec", script])
                .current_dir(project.path().join("src"))
                .env("PATH", path),
        );
    };
    // As a program, and as a library.
    for kind in ["", "--make-so"] {
        make(&format!(
            "opp_makemake -f --deep -u Cmdenv {kind} -o farm -P.. -KINET_PROJ={root} -DINET_IMPORT -I{root}/src -L{root}/src -lINET"
        ));
        assert!(
            desk.refusal(&format!("run {}", ini.display())).contains("is not built: run `make MODE=release`")
        );
        make("make MODE=release");
        let before = listing(project.path());
        fs::remove_dir_all(desk.path("out")).ok();
        let (said, rows) = run(&desk, &format!("{} --seeds 1", ini.display()));
        assert_eq!((listing(project.path()), rows.len()), (before, 4), "{said}");
        for row in &rows {
            assert_eq!(
                row.numbers(["sent", "delivered"]),
                ["reportsSent", "reportsReceived"].map(|name| own_scalar(&desk, row, name))
            );
            assert!(
                row.number("sent") == rows[0].number("sent") && row.number("delivered") > 30.0,
                "{row:?}"
            );
        }
    }
    // Its NED type turns the Hellos on.
    assert!(
        run(&desk, &format!("{} --seeds 1 --protocol aodv", ini.display())).1[0].number("hello_tx") > 20.0
    );
}

fn inet_s_showcase_and_examples_run_as_they_are() {
    let examples = [
        ("showcases/routing/manet", "Aodv"),
        ("examples/manetrouting/dymo", "IPv4"),
        ("examples/manetrouting/gpsr", "Manual"),
        ("examples/manetrouting/dsdv", "IPv4"),
    ];
    for (folder, config) in examples.map(|(folder, config)| (inet().root.join(folder), config)) {
        let (desk, before) = (Desk::new(), listing(&folder));
        let (_, rows) = run(
            &desk,
            &format!("{} --config {config} --seeds 1 --duration 10s", folder.join("omnetpp.ini").display()),
        );
        assert_eq!(listing(&folder), before);
        assert_eq!(
            Vec::from_iter(rows.iter().map(|row| &row.0["protocol"])),
            ["dymo", "dymo+robust", "inet-dymo", "inet-aodv"]
        );
        for row in &rows {
            assert_eq!(
                row.numbers(["sent", "delivered"]),
                ["pingTxSeq:count", "pingRxSeq:count"].map(|name| own_scalar(&desk, row, name))
            );
            assert!(row.number("rreq_tx") > 0.0, "{row:?}");
        }
        assert!(rows[1].number("delivered") > 0.0, "{rows:?}");
    }
}

fn what_the_user_chose_for_aodv_holds_for_ours_and_static_routes_for_neither() {
    let desk = site("");
    let (said, rows) = run(&desk, "omnetpp.ini -c Hellos --seeds 1 --protocol aodv --protocol inet-aodv");
    for row in &rows {
        assert!(
            row.number("hello_tx") > 5.0 && row.number("rreq_tx") > 0.0 && row.number("pdr") > 0.9,
            "{row:?}"
        );
    }
    assert!(said.contains("static routes over the radios are left out"), "{said}");
}

fn a_flood_is_cut_off_and_shown() {
    let desk = site("");
    let words = "run omnetpp.ini -c InetDymoCrash --protocol inet-dymo --seeds 1 --duration 9000s --budget 1s --out out -- --**.stopTime=9000s";
    let output = command(&desk, words).output().unwrap();
    assert!(
        output.status.code() == Some(1) && text(&output).contains("inet-dymo, seed 1: over-budget"),
        "{}",
        text(&output)
    );
}

fn finished_runs_are_kept_until_a_file_changes() {
    let desk = site("");
    desk.write(
        "omnetpp.ini",
        desk.read("omnetpp.ini") + "[Config Scripted]\n*.scenarioManager.script = xmldoc(\"script.xml\")\n",
    );
    desk.write("script.xml", "<scenario/>");
    let again = |seeds| run(&desk, &format!(". -c Scripted --protocol as-is --seeds {seeds}")).0;
    assert!(again(1).contains("1 to run, 0 finished") && again(2).contains("1 to run, 1 finished"));
    for file in ["script.xml", "Site.ned", "omnetpp.ini"] {
        desk.write(file, desk.read(file) + "\n");
        assert!(again(1).contains("1 to run, 0 finished"), "{file}");
    }
    assert!(
        !desk.read("out/results.json").contains(desk.path("").to_str().unwrap())
            && !Path::exists(&desk.path("results"))
    );
}

fn a_run_is_explained_and_replayed() {
    let desk = site("");
    run(&desk, "omnetpp.ini -c Break -c ReportPing --protocol dymo --seeds 1");
    let explain = |words: &str| succeed(&mut command(&desk, &format!("explain out {words}")));
    let said = explain("");
    assert!(
        said.contains("the link host[0] > host[1] failed: host[1] went down at 6.050 s")
            && !said.contains("warning"),
        "{said}"
    );
    assert!(explain("--routes host[0] --at 5s").contains("host[2] (10.0.0.3)"));
    let ping = explain("--config ReportPing --packet 3");
    assert!(
        ping.contains("went host[0] > host[1] > host[2] > host[1] > host[0]: delivered")
            && ping.contains("answered"),
        "{ping}"
    );
    assert!(!explain("--config ReportPing").contains("Came back"));
    // Somebody else has not run this ini.
    fs::remove_dir_all(desk.path("cache")).unwrap();
    assert!(text(&command(&desk, "explain out").output().unwrap()).contains("add --load-code"));
    explain("--load-code");
}

fn what_cannot_be_run_is_said_at_once() {
    let desk = site("");
    for (words, problem) in [
        ("-c Plane", "the ini has: Plain, ReportTcp"),
        ("-c NoRouters", "Make the nodes of the type ManetRouter"),
        ("-c Plain -- --network=Other", "Name other NED folders or libraries"),
        ("-c InetDymoHopLimit -- --*.host[*].routing.minHopLimit=3", "is swept there"),
        ("--protocol oracle", "only in a scenario"),
        ("--protocol dymo+robost", "did you mean `robust`?"),
        ("--sim ns3", "an ini runs on INET"),
        ("--first-seed 20000", "seeds go up to 10000"),
    ] {
        let said = desk.refusal(&format!("run omnetpp.ini {words}"));
        assert!(said.contains(problem), "{said}");
    }
    assert!(desk.refusal("run multirat --config Paper").contains("are for an ini"));
}
