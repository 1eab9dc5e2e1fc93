//! Results from runs that the user made in OMNeT++: of a study's ini, or of a network of their own.

use crate::origin::{Found, sets_up};
use crate::sca::{self, Run};
use dymokit_study::error::BadInput;
use dymokit_study::files::files_in;
use dymokit_study::labels::Labels;
use dymokit_study::metrics::is_column;
use dymokit_study::questions::Questions;
use dymokit_study::results::{FORMAT, Measured, Record, Results, Series, Status};
use dymokit_study::routing::Baseline;
use dymokit_study::scenario::parse_time;
use dymokit_study::study::Arm;
use indexmap::{IndexMap, IndexSet};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// The columns that are sums of the module's statistics over all nodes.
const SUMS: [(&str, &str); 11] = [
    ("control_tx", "controlSent:count"),
    ("rreq_tx", "rreqSent:count"),
    ("rrep_tx", "rrepSent:count"),
    ("rerr_tx", "rerrSent:count"),
    ("hello_tx", "helloSent:count"),
    ("discoveries", "discoveryStarted:count"),
    ("drop_no_route", "droppedNoRoute:count"),
    ("drop_discovery_failed", "droppedDiscoveryFailed:count"),
    ("drop_buffer_full", "droppedBufferFull:count"),
    ("drop_node_down", "droppedNodeDown:count"),
    ("drop_extension", "droppedExtension:count"),
];

const OWN_NETWORK: &str = "These runs had no study's meter. Delivery is the applications' packets received, or pings \
    answered, over those sent, so it means little with broadcasts, and is left out with TCP. Control traffic is \
    dymokit's own count. OMNeT++ does not record whether a run was stopped early.";

const NO_SCENARIO: &str = "No valid scenario with these runs' configurations is in their folder or above it, so \
    there are no claims.";

/// The results in the .sca files of `dir`, or of its folder `results`. `None` if neither has any. `bundled`
/// gives the folders of the bundled studies, among which the runs' scenario is looked for too.
pub fn import(dir: &Path, bundled: impl Fn() -> Vec<PathBuf>) -> Result<Option<Results>, BadInput> {
    let mut listings =
        [dir.to_owned(), dir.join("results")].into_iter().map(|folder| files_in(&folder, "sca"));
    let Some(files) = listings.find(|files| !files.is_empty()) else { return Ok(None) };

    let (mut gathered, mut notes, mut ours) = (Vec::new(), IndexSet::new(), false);
    let (mut found, mut sought) = (None, IndexSet::new());
    for file in &files {
        let runs = sca::read(file)?;
        if runs.is_empty() {
            notes.insert(format!("{} has no run.", file.display()));
        }
        for run in runs {
            ours |= is_study(&run) || protocol_of(&run).is_ok();
            notes.extend((!is_study(&run)).then(|| OWN_NETWORK.to_owned()));
            if found.is_none() && is_study(&run) && sought.insert(run.attribute("configname").to_owned()) {
                found = Found::search(dir, &run, &bundled);
            }
            let arm = if is_study(&run) { found.as_ref().and_then(|found| found.arm(&run)) } else { None };
            notes.extend(arm.filter(|arm| !sets_up(arm, &run)).map(|arm| {
                format!("The runs of {} were set up otherwise than the scenario now says.", arm.labels.name())
            }));
            gathered.push(Imported::new(&run, arm));
        }
    }
    notes.extend((found.is_none() && !sought.is_empty()).then(|| NO_SCENARIO.to_owned()));
    if !ours {
        return Err(BadInput(format!(
            "no run in {} used dymokit's module, or else its statistics were not recorded",
            dir.display()
        )));
    }
    gathered.sort_by_key(|run| {
        (
            found.as_ref().and_then(|found| found.configs.get(&run.config).copied()),
            run.config.clone(),
            run.number,
            run.time.clone(),
        )
    });
    let (count, series) = (gathered.len(), into_series(gathered));
    if series.iter().map(|series| series.runs.len()).sum::<usize>() < count {
        notes.insert("Where a run was made more than once, the latest counts.".into());
    }
    let title = format!("OMNeT++ runs in {}", dir.display());
    let (questions, origin) = found.map(|found| (found.study.questions, found.origin)).unzip();
    Ok(Some(Results {
        format: FORMAT,
        version: env!("CARGO_PKG_VERSION").into(),
        simulator: "inet".into(),
        simulator_version: "OMNeT++, from its result files".into(),
        command: String::new(),
        questions: questions.unwrap_or(Questions { name: "omnetpp".into(), title, ..Questions::default() }),
        notes: notes.into_iter().collect(),
        series,
        origin,
    }))
}

fn is_study(run: &Run) -> bool {
    run.attribute("network") == "dymokit.study.Study"
}

struct Imported {
    config: String,
    number: u32,
    time: String,
    labels: Labels,
    setup: String,
    seed: u32,
    record: Record,
}

impl Imported {
    fn new(run: &Run, arm: Option<&Arm>) -> Self {
        let lines = run
            .config
            .iter()
            .filter(|line| line.0 != "seed-set")
            .map(|(key, value)| format!("{key} = {value:.200}"));
        let measured =
            run.meter().or_else(|| (!run.scalars.is_empty() && !is_study(run)).then(|| measure(run)));
        let seed = run.attribute("seedset").parse().unwrap_or(0);
        let measured = measured.map(|measured| match arm {
            Some(arm) if sets_up(arm, run) => measured.seen_of(&arm.setup).completed(&arm.setup, seed),
            Some(arm) => measured.seen_of(&arm.setup),
            None => measured,
        });
        Self {
            config: run.attribute("configname").into(),
            number: run.attribute("runnumber").parse().unwrap_or(0),
            time: run.attribute("datetime").into(),
            labels: arm.map_or_else(|| labels(run), |arm| arm.labels.clone()),
            setup: lines.collect::<Vec<_>>().join("; "),
            seed,
            record: judge(run, measured),
        }
    }
}

fn into_series(runs: Vec<Imported>) -> Vec<Series> {
    let mut groups = IndexMap::<_, (Labels, String, BTreeMap<_, _>)>::new();
    for Imported { labels, setup, seed, record, .. } in runs {
        groups.entry(labels.name()).or_insert((labels, setup, BTreeMap::new())).2.insert(seed, record);
    }
    let series = |(labels, setup, runs): (_, _, BTreeMap<_, _>)| {
        let (seeds, runs) = runs.into_iter().unzip();
        Series { labels, setup, runs, seeds }
    };
    groups.into_values().map(series).collect()
}

fn judge(run: &Run, measured: Option<Measured>) -> Record {
    let failed = |status, problem| Record { status, problem, ..Record::default() };
    let Some(measured) = measured else {
        return failed(Status::Crashed, "its file lacks its results: it failed, or is still running".into());
    };
    let limit =
        run.config.iter().find(|line| line.0 == "sim-time-limit").and_then(|line| parse_time(&line.1).ok());
    match measured.metrics.get("simulated_s").zip(limit) {
        Some((&end, limit)) if end < limit.as_secs_f64() - 1e-9 => {
            failed(Status::OverBudget, format!("it was stopped at {end:.3}s of {limit:?}"))
        }
        _ => Record { measured, ..Record::default() },
    }
}

/// The paths of our modules.
fn routers(run: &Run) -> IndexSet<&String> {
    let marks = run.scalars.iter().filter(|scalar| scalar.name == "discoveryStarted:count");
    marks.map(|scalar| &scalar.module).collect()
}

/// What our modules ran, or else the name of the routing module that was there.
fn protocol_of(run: &Run) -> Result<String, String> {
    let routers = routers(run);
    let recorded =
        run.parameters.iter().filter(|[module, name, _]| name == "protocol" && routers.contains(module));
    let mut names: IndexSet<_> = recorded.map(|[.., value]| value.as_str()).collect();
    let setting = |endings: &[&str]| {
        run.config
            .iter()
            .find(|(key, _)| endings.iter().any(|end| key.ends_with(end)))
            .map(|line| line.1.as_str())
    };
    let module = setting(&["routing.typename", "routingApp.typename"]);
    if routers.is_empty() && module != Some("Dymokit") {
        return Err(module.unwrap_or("other").into());
    }
    if names.is_empty() {
        names.insert(setting(&["routing.protocol", "dymo.protocol", "**.protocol"]).unwrap_or("dymo"));
    }
    Ok(Vec::from_iter(names).join(" and "))
}

fn labels(run: &Run) -> Labels {
    let typed = protocol_of(run).unwrap_or_else(|module| module);
    // INET's `Dymo` would hardly be told from our `dymo`.
    let baseline = Baseline::named(&format!("inet-{typed}")).filter(|_| protocol_of(run).is_err());
    let protocol = baseline.map_or(typed.clone(), |baseline| baseline.name.into());
    let swept = run.variables.iter().filter(|&(key, value)| {
        let names_the_protocol = *value == typed || value == "Dymokit";
        let is_the_seed = key.to_lowercase().contains("seed") && value == run.attribute("seedset");
        !names_the_protocol && !is_the_seed
    });
    let column = |key: &String| if is_column(key) { format!("{key}_") } else { key.clone() };
    let sweep = swept.map(|(key, value)| (column(key), value.clone())).collect();
    Labels { case: run.attribute("configname").into(), sweep, protocol }
}

/// From the statistics of our module and of INET's applications.
fn measure(run: &Run) -> Measured {
    let sum = |in_apps: bool, names: &[&str]| {
        let wanted = run
            .scalars
            .iter()
            .filter(|scalar| names.contains(&scalar.name.as_str()) && scalar.value.is_finite());
        wanted
            .filter(|scalar| scalar.module.contains(".app[") == in_apps)
            .map(|scalar| scalar.value)
            .reduce(|a, b| a + b)
    };
    let share = |part: Option<f64>, whole: Option<f64>| Some(part? / whole.filter(|&whole| whole > 0.0)?);
    let mean_ms = |in_apps, statistics: &[&str]| {
        let field = |field| {
            statistics
                .iter()
                .filter_map(|name| sum(in_apps, &[&format!("{name} {field}")]))
                .reduce(|a, b| a + b)
        };
        share(field("sum"), field("count")).map(|seconds| seconds * 1e3)
    };
    let types = run
        .parameters
        .iter()
        .map(|[module, _, value]| (module, value))
        .chain(run.config.iter().map(|(key, value)| (key, value)));
    let tcp = types.into_iter().any(|(place, value)| place.contains("app[") && value.contains("Tcp"));
    // TCP's applications count their writes and reads, which are not packets.
    let packets = |names: &[&str]| if tcp { None } else { sum(true, names) };
    let sent = packets(&["packetSent:count", "pingTxSeq:count"]);
    let delivered = packets(&["packetReceived:count", "pingRxSeq:count"]);
    let metrics = [
        ("sent", sent),
        ("delivered", delivered),
        ("pdr", share(delivered, sent)),
        ("delay_mean_ms", mean_ms(true, &["endToEndDelay:histogram", "rcvdPkLifetime:stats"])),
        ("discovery_ms", mean_ms(false, &["discoveryTime:stats"])),
    ];
    let all = metrics.into_iter().chain(SUMS.map(|(column, name)| (column, sum(false, &[name]))));
    let mut metrics: BTreeMap<_, _> = all.filter_map(|(name, value)| Some((name.into(), value?))).collect();
    for name in statistics(run) {
        let [total, count] = ["sum", "count"].map(|field| sum(false, &[&format!("{name}:{field}")]));
        metrics.extend(total.map(|total| (format!("{name}_sum"), total)));
        metrics.extend(share(total, count).map(|mean| (format!("{name}_mean"), mean)));
    }
    Measured { metrics, ..Measured::default() }
}

/// The extensions' statistics. Of a router's scalars, only theirs have a `_` in their names.
fn statistics(run: &Run) -> IndexSet<&str> {
    let routers = routers(run);
    let own = run.scalars.iter().filter(|scalar| routers.contains(&scalar.module));
    own.filter_map(|scalar| scalar.name.strip_suffix(":sum")).filter(|name| name.contains('_')).collect()
}
