//! What was written against a release must keep working. The release's files come from git.

use crate::needs::RELEASE;
use crate::ns3::compile;
use crate::opp::OPP_RUN;
use crate::rig::{Desk, checkout, succeed, without_costs};
use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

trials! {
    (release): every_ned_type_parameter_and_statistic_is_there, its_examples_are_there_and_its_scenarios_are_valid;
    (release inet): its_exported_inis_make_the_runs_of_its_scenarios;
    (release ns3): its_ns_3_example_runs_and_every_attribute_and_trace_source_is_there;
    (): its_flags_are_taken, its_results_open_whole;
}

/// The release's files.
static FOLDER: LazyLock<PathBuf> = LazyLock::new(|| {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(RELEASE);
    let archive = folder.with_extension("tar");
    fs::create_dir_all(&folder).unwrap();
    succeed(
        Command::new("git").current_dir(checkout("")).args(["archive", RELEASE, "--output"]).arg(&archive),
    );
    succeed(Command::new("tar").arg("-xf").arg(archive).current_dir(&folder));
    folder
});

/// The release's files in `folder` whose names end so, from the top of a checkout.
fn files(folder: &str, ending: &str) -> Vec<PathBuf> {
    let all = walkdir::WalkDir::new(FOLDER.join(folder)).into_iter().flatten().map(|entry| entry.into_path());
    let chosen = all.filter(|file| file.to_string_lossy().ends_with(ending));
    let files: Vec<_> = chosen.map(|file| file.strip_prefix(&*FOLDER).unwrap().to_owned()).collect();
    assert!(files.len() >= 9, "{files:?}");
    files
}

#[track_caller]
fn assert_all_kept(what: impl std::fmt::Debug, released: &BTreeSet<String>, today: &BTreeSet<String>) {
    let lost: Vec<_> = released.difference(today).collect();
    assert!(!released.is_empty() && lost.is_empty(), "{what:?} has lost or changed {lost:#?}");
}

/// Each of these files must still have what `promises` finds in the released one.
#[track_caller]
fn compare(files: Vec<PathBuf>, promises: impl Fn(&str) -> BTreeSet<String>) {
    for file in files {
        let read = |root: &Path| promises(&fs::read_to_string(root.join(&file)).unwrap_or_default());
        assert_all_kept(&file, &read(&FOLDER), &read(&checkout("")));
    }
}

fn every_ned_type_parameter_and_statistic_is_there() {
    compare(files("ned", ".ned"), |text| {
        let promise = |line: &str| {
            let line = line.split("//").next()?.trim();
            match line.split([' ', '[']).next()? {
                "simple" | "module" | "network" => {
                    Some(line.split(' ').take(2).collect::<Vec<_>>().join(" "))
                }
                "@signal" | "@statistic" => line.split('(').next().map(String::from),
                // CHANGELOG.md has the new defaults of the first three. The others' are the same in the release's inis.
                _ if ["selfwdMaxDelay", "selfwdTieBreak", "multiratCosts", "numMedia", "member"]
                    .iter()
                    .any(|name| line.split([' ', ';']).nth(1) == Some(name)) =>
                {
                    line.split([' ', ';']).nth(1).map(String::from)
                }
                // DymokitAodv inherits them.
                _ if ["myRouteTimeout", "deletePeriod", "netTraversalTime", "pathDiscoveryTime"]
                    .iter()
                    .any(|name| line.starts_with(&format!("double {name} "))) =>
                {
                    None
                }
                // With its unit and its default.
                "package" | "bool" | "int" | "double" | "string" | "object" | "input" | "output" => {
                    Some(line.into())
                }
                _ => None,
            }
        };
        text.lines().filter_map(promise).collect()
    });
}

fn its_examples_are_there_and_its_scenarios_are_valid() {
    compare(vec!["simulations/examples/omnetpp.ini".into()], |text| {
        text.lines().filter(|line| line.starts_with("[Config ")).map(String::from).collect()
    });
    for scenario in files("simulations", "study.toml") {
        succeed(Desk::new().command("export --out .").arg(FOLDER.join(scenario)));
    }
}

/// Such an ini has a configuration for each arm, and a line for each parameter that the network now works out.
fn its_exported_inis_make_the_runs_of_its_scenarios() {
    let desk = crate::opp::copy_of(&FOLDER.join("simulations/multirat"), |text| {
        text.replace("../../paths.ini", checkout("paths.ini").to_str().unwrap())
    });
    let expected = without_costs(desk.run("inet", "--case S4 --seeds 1"));
    succeed(Command::new(&*OPP_RUN).current_dir(desk.path("")).args([
        "-u",
        "Cmdenv",
        "-c",
        "S4-multirat-paper",
        "-r",
        "0",
    ]));
    assert!(succeed(&mut desk.command("report .")).contains("S4 delivers everything"));
    let mut rows = without_costs(desk.rows("dymokit-report/runs.csv"));
    // It follows from the scenario, which this ini is not known to match.
    rows[0].0.insert("speed_mean_mps".into(), expected[0].0["speed_mean_mps"].clone());
    assert_eq!(rows, expected);
}

/// `format-1/own` was written by the release from its template, and is never written anew.
fn its_results_open_whole() {
    let (own, desk) = (checkout("rust/cli/tests/format-1/own"), Desk::new());
    succeed(desk.command("report --out .").arg(&own));
    for name in ["runs.csv", "claims.csv"] {
        fs::copy(own.join(name), desk.path("released.csv")).unwrap();
        let cells = |file| {
            let rows = desk.rows(file).into_iter().enumerate();
            // A claim's test is the same, but is now put in words.
            let cells = rows.flat_map(|(index, row)| row.0.into_iter().map(move |cell| (index, cell)));
            cells.filter(|(_, cell)| cell.0 != "test").map(|cell| format!("{cell:?}")).collect()
        };
        assert_all_kept(name, &cells("released.csv"), &cells(name));
    }
    assert!(desk.rows("claims.csv")[0].0["test"].ends_with("in not delivered (packets) is at most 0"));
    // Only a scenario that was read from the results can say this.
    assert!(desk.read("report.html").contains("Support loses no more packets"));
    fs::copy(own.join("results.json"), desk.path("results.json")).unwrap();
    assert!(desk.refusal("explain . --seed 9").contains("no run with seed 9: it has 1 to 3"));
}

fn its_flags_are_taken() {
    let commands = [
        "run F --sim ns3 --protocol P --protocol Q --case C --case D --seeds 2 --quick --jobs 2 --out D --pcap",
        "run F --sim INET --size S --on slurm --sbatch=--time=1 --sbatch -p",
        "run F --on local",
        "report D --out E",
        "explain D --case C --where a=1 --where b=2 --seed 2 --protocol P --flow 1 --packet 2",
        "explain D --routes A --at 10.5s",
        "replay D --case C --where a=1 --seed 2 --protocol P --protocol Q --from 1s --to 2s --out F",
        "export F --out D --force",
        "new F",
        "list",
        "doctor",
        "completions bash",
    ];
    // The flags before it are read first, and one that is unknown is an error.
    for words in commands {
        assert!(succeed(&mut Desk::new().command(&format!("{words} --help"))).contains("Usage:"), "{words}");
    }
}

const LIST_TYPES: &str = r#"
static int listed = atexit([] {
    for (std::string name : {"ns3::DymokitRouting", "ns3::DymokitRouting6"}) {
        auto type = ns3::TypeId::LookupByName(name);
        for (size_t i = 0; i < type.GetAttributeN(); i++) {
            auto attribute = type.GetAttribute(i);
            std::cout << name << ' ' << attribute.name << ' ' << attribute.checker->GetValueTypeName() << '\n';
        }
        for (size_t i = 0; i < type.GetTraceSourceN(); i++)
            std::cout << name << ' ' << type.GetTraceSource(i).name << ' ' << type.GetTraceSource(i).callback << '\n';
    }
});"#;

fn its_ns_3_example_runs_and_every_attribute_and_trace_source_is_there() {
    let source = FOLDER.join("cpp/ns3/examples/dymokit-example.cc");
    let printed =
        succeed(&mut Command::new(compile("ns3-released", source.to_str().unwrap(), LIST_TYPES, &[])));
    assert!(printed.contains("19 of 20") || printed.contains("20 of 20"), "{printed}");
    let released = include_str!("ns3-types.txt").lines();
    let both = released.flat_map(|line| ["", "6"].map(|six| format!("ns3::DymokitRouting{six} {line}")));
    assert_all_kept("the ns-3 module", &both.collect(), &printed.lines().map(String::from).collect());
}
