//! Results from runs that the user made in OMNeT++: of a study's ini, or of a network of their own.

use crate::origin::Found;
use crate::sca::{self, Run};
use crate::unmetered;
use dymokit_lab::meter::is_unseen;
use dymokit_study::error::BadInput;
use dymokit_study::files::files_in;
use dymokit_study::labels::Labels;
use dymokit_study::metrics::is_column;
use dymokit_study::questions::Questions;
use dymokit_study::results::{FORMAT, Measured, Record, Results, Series, Status};
use dymokit_study::scenario::{parse_time, protocol_name};
use indexmap::{IndexMap, IndexSet};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

const NO_SCENARIO: &str = "No valid scenario with these runs' configurations is in their folder or above it, so \
    there are no claims.";

/// The results in the .sca files of `dir`, or of its folder `results`. `None` if neither has any. `bundled`
/// gives the folders of the bundled studies, among which the runs' scenario is looked for too.
pub fn import(dir: &Path, bundled: impl Fn() -> Vec<PathBuf>) -> Result<Option<Results>, BadInput> {
    let Some(folder) =
        [dir.to_owned(), dir.join("results")].into_iter().find(|folder| !files_in(folder, "sca").is_empty())
    else {
        return Ok(None);
    };
    // A run that stops with an error may leave only its vectors.
    let mut files = files_in(&folder, "sca");
    let scalars: IndexSet<_> = files.iter().map(|file| file.with_extension("")).collect();
    files.extend(
        files_in(&folder, "vec").into_iter().filter(|file| !scalars.contains(&file.with_extension(""))),
    );

    let (mut gathered, mut notes, mut ours) = (Vec::new(), IndexSet::new(), false);
    let (mut found, mut sought, mut ids) = (None, IndexSet::new(), IndexSet::new());
    for file in &files {
        let runs = sca::read(file)?;
        notes.extend(runs.is_empty().then(|| format!("{} has no run.", file.display())));
        for run in runs.iter().filter(|run| ids.insert(run.id.clone()) || !run.scalars.is_empty()) {
            let is_study = run.attribute("network") == "dymokit.study.Study";
            if found.is_none() && is_study && sought.insert(run.attribute("configname").to_owned()) {
                found = Found::search(dir, run, &bundled);
            }
            let is_named = run.config.iter().any(|line| line.1.contains("Dymokit"));
            ours |= is_study || is_named || !run.notes.is_empty() || !unmetered::routers(run).is_empty();
            gathered.push(Imported::new(run, found.as_ref().filter(|_| is_study), &mut notes));
        }
    }
    notes.extend((found.is_none() && !sought.is_empty()).then(|| NO_SCENARIO.to_owned()));
    if !ours {
        return Err(BadInput(format!(
            "no run in {} had dymokit loaded, or else its scalars were not recorded",
            dir.display()
        )));
    }
    drop_variables_that_pick_the_protocol(&mut gathered);
    let order = |run: &Imported| {
        found.as_ref().map(|found| found.arms().take_while(|arm| arm.labels != run.labels).count())
    };
    gathered.sort_by_cached_key(|run| (order(run), run.config.clone(), run.number, run.time.clone()));
    let title = format!("OMNeT++ runs in {}", dir.display());
    let questions = found
        .as_ref()
        .map_or(Questions::of_own_network("omnetpp".into(), title), |found| found.plan.questions.clone());
    let origin = found.map(|found| found.origin(gathered.iter().map(|run| run.config.as_str())));
    let (count, series) = (gathered.len(), into_series(gathered));
    if series.iter().map(|series| series.runs.len()).sum::<usize>() < count {
        notes.insert("Where a run was made more than once, the latest counts.".into());
    }
    Ok(Some(Results {
        format: FORMAT,
        version: env!("CARGO_PKG_VERSION").into(),
        simulator: "inet".into(),
        simulator_version: "OMNeT++, from its result files".into(),
        command: String::new(),
        questions,
        notes: notes.into_iter().collect(),
        series,
        origin,
    }))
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
    /// Adds to `notes` what the reader should know of it.
    fn new(run: &Run, found: Option<&Found>, notes: &mut IndexSet<String>) -> Self {
        let noted = run.notes.keys().filter_map(|note| note.strip_prefix("protocol "));
        let protocols = Some(noted.collect::<IndexSet<_>>())
            .filter(|all| !all.is_empty())
            .unwrap_or_else(|| unmetered::protocols(run));
        let seed = run.attribute("seedset").parse().unwrap_or(0);
        let of_scenario = found.and_then(|found| Some((found, found.labels(run)?)));
        let labels =
            of_scenario.as_ref().map_or_else(|| labels(run, &protocols), |(_, labels)| labels.clone());
        let mut measured = run.meter().or_else(|| {
            let has_results = !run.scalars.is_empty() && run.attribute("network") != "dymokit.study.Study";
            notes.extend(has_results.then(|| unmetered::NOTE.to_owned()));
            let is_ours = |name: &&str| {
                name.contains('+') || protocol_name(name).is_ok_and(|name| !name.starts_with("inet-"))
            };
            has_results.then(|| unmetered::measure(run, protocols.iter().all(is_ours)))
        });
        measured.iter_mut().for_each(|measured| {
            measured.metrics.retain(|metric, _| !protocols.iter().any(|name| is_unseen(metric, name)))
        });
        if let Some((found, _)) = of_scenario {
            let arm = found.arms().find(|arm| arm.labels == labels);
            match arm.filter(|_| found.sets_up(run)) {
                Some(arm) => measured = measured.map(|measured| measured.completed(&arm.setup, seed)),
                None => {
                    _ = notes.insert(format!(
                        "The runs of {} were set up otherwise than the scenario now says.",
                        labels.name()
                    ))
                }
            }
        }
        let lines = run
            .config
            .iter()
            .filter(|line| line.0 != "seed-set")
            .map(|(key, value)| format!("{key} = {value:.200}"));
        Self {
            config: run.attribute("configname").into(),
            number: run.attribute("runnumber").parse().unwrap_or(0),
            time: run.attribute("datetime").into(),
            labels,
            setup: lines.collect::<Vec<_>>().join("; "),
            seed,
            record: judge(run, measured),
        }
    }
}

fn into_series(mut runs: Vec<Imported>) -> Vec<Series> {
    let mut groups: IndexMap<_, _> = runs
        .iter()
        .map(|run| (run.labels.name(), (run.labels.clone(), run.setup.clone(), BTreeMap::new())))
        .collect();
    runs.sort_by(|a, b| a.time.cmp(&b.time));
    for Imported { labels, seed, record, .. } in runs {
        groups[&labels.name()].2.insert(seed, record);
    }
    let series = |(labels, setup, runs): (_, _, BTreeMap<_, _>)| {
        let (seeds, runs) = runs.into_iter().unzip();
        Series { labels, setup, runs, seeds }
    };
    groups.into_values().map(series).collect()
}

fn judge(run: &Run, measured: Option<Measured>) -> Record {
    let failed = |status, problem: &str| Record { status, problem: problem.into(), ..Record::default() };
    let finished = run.notes.get("finished").map(|&finished| finished == 1.0);
    let Some(measured) = measured.filter(|_| finished.is_some() || run.notes.is_empty()) else {
        return failed(Status::Crashed, "its file lacks its results: it failed, or is still running");
    };
    let end = run.notes.get("simulated_s").or(measured.metrics.get("simulated_s")).copied();
    let limit = run.setting("sim-time-limit").and_then(|limit| parse_time(limit).ok());
    let has_other_limit = ["cpu-time-limit", "real-time-limit"].iter().any(|key| run.setting(key).is_some());
    match finished.or(end.zip(limit).map(|(end, limit)| end > limit.as_secs_f64() - 1e-9)) {
        Some(false) => {
            let whole = limit.map(|limit| format!(" of {limit:?}")).unwrap_or_default();
            failed(Status::OverBudget, &format!("it was stopped at {:.3}s{whole}", end.unwrap_or(0.0)))
        }
        None if has_other_limit => failed(
            Status::Unknown,
            "a limit on its time may have stopped it; with dymokit loaded, its file would say",
        ),
        _ => Record { measured, ..Record::default() },
    }
}

fn labels(run: &Run, protocols: &IndexSet<&str>) -> Labels {
    let mut names = Vec::from_iter(protocols.iter().map(|&name| {
        protocol_name(name).ok().filter(|_| !name.contains(char::is_uppercase)).unwrap_or(name.into())
    }));
    names.sort();
    let protocol = if names.is_empty() { "none".into() } else { names.join(" and ") };
    let is_the_seed = |key: &String, value: &String| {
        key.to_lowercase().contains("seed") && value == run.attribute("seedset")
    };
    let swept = run.variables.iter().filter(|(key, value)| !is_the_seed(key, value));
    let column = |key: &String| if is_column(key) { format!("{key}_") } else { key.clone() };
    let sweep = swept.map(|(key, value)| (column(key), value.clone())).collect();
    Labels { case: run.attribute("configname").into(), sweep, protocol }
}

/// In a configuration, a variable whose every value is a routing module's type or the run's protocol says nothing more.
fn drop_variables_that_pick_the_protocol(runs: &mut [Imported]) {
    let mut telling = IndexSet::new();
    for Imported { config, labels, .. } in &*runs {
        let tells = |value: &String| {
            !unmetered::is_routing_type(value)
                && protocol_name(value).as_ref().unwrap_or(value) != &labels.protocol
        };
        telling.extend(
            labels
                .sweep
                .iter()
                .filter(|(_, value)| tells(value))
                .map(|(key, _)| (config.clone(), key.clone())),
        );
    }
    for Imported { config, labels, .. } in runs {
        labels.sweep.retain(|key, _| telling.contains(&(config.clone(), key.clone())));
    }
}
