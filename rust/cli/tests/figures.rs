//! The manual's tables and charts must be those of the recorded runs, `simulations/NAME/recorded/SIM-runs.csv`.
//! Those are of the study's size `recorded`, if it has one. Those of another size are in `recorded/SIZE`.
//!
//! A page asks for a table with one of these lines, and the table ends at `<!-- end -->`:
//! - `<!-- claims STUDY -->`: each claim's verdict in the simulators that were recorded.
//! - `<!-- papers -->`: how many claims of each paper hold.
//! - `<!-- by-case STUDY SIM METRIC -->`: a row for each case, and a column for each protocol.
//! - `<!-- by-protocol STUDY SIM CASE METRIC,METRIC [PROTOCOL,PROTOCOL] -->`: a row for each protocol.
//! - `<!-- experiment STUDY SIZE SIM METRIC,METRIC -->`: a row for each point and protocol of that size.

use crate::manual::pages;
use crate::rig::{Desk, Row, checkout, recorded, rows_of, succeed};
use dymokit_lab::meter::{Details, Table};
use dymokit_report::text::rounded;
use dymokit_study::labels::Labels;
use dymokit_study::metrics::{metric_label, metric_names, statistic_names};
use dymokit_study::results::{FORMAT, Measured, Record, Results, Series};
use dymokit_study::scenario::{self, Source};
use dymokit_study::stats;
use dymokit_study::study::Choices;
use std::fs;
use std::path::PathBuf;
use walkdir::WalkDir;

trials! {
    (python3): the_manual_s_tables_are_those_of_the_recorded_runs, the_recorded_verdicts_and_charts_follow_from_the_recorded_runs;
}

fn record_file(study: &str, sim: &str, name: &str) -> PathBuf {
    checkout(&format!("simulations/{study}/recorded/{sim}-{name}"))
}

/// The recorded runs, with the study's claims and charts as they are today.
fn results(study: &str, sim: &str) -> Results {
    results_of(study, "recorded", sim)
}

fn results_of(study: &str, size: &str, sim: &str) -> Results {
    let source = Source::read(&checkout(&format!("simulations/{study}"))).unwrap();
    for folder in scenario::extensions(&source).unwrap() {
        succeed(Desk::new().command("build").arg(&folder));
        dymokit_loader::load(&folder).unwrap();
    }
    let file = match size {
        "recorded" => record_file(study, sim, "runs.csv"),
        _ => checkout(&format!("simulations/{study}/recorded/{size}/{sim}-runs.csv")),
    };
    let size = source.text.contains(&format!("[size.{size}]")).then(|| size.into());
    let choices = Choices { size, ..Choices::default() };
    let (mut study_now, rows) = (scenario::read(&source, &choices).unwrap(), rows_of(&file));
    let names: Vec<_> = metric_names().map(String::from).chain(statistic_names()).collect();
    study_now.keep_runnable(sim);
    let is_of = |labels: &Labels, row: &Row| {
        let mut keys = ["case", "protocol"].into_iter().chain(labels.sweep.keys().map(String::as_str));
        keys.all(|key| labels.get(key) == row.0.get(key))
    };
    let [episodes, nodes, timeline] = ["episodes", "nodes", "timeline"].map(|name| {
        let file = record_file(study, sim, &format!("{name}.csv"));
        if file.exists() { rows_of(&file) } else { Vec::new() }
    });
    let figures = |row: &Row| Record {
        status: serde_json::from_value(row.0["status"].clone().into()).unwrap(),
        measured: Measured {
            metrics: names
                .iter()
                .filter_map(|name| Some((name.clone(), row.0.get(name)?.parse().ok()?)))
                .collect(),
            route: row.0["route"].clone(),
            ..Measured::default()
        },
        is_set_aside: row.0.get("set_aside").is_some_and(|cell| cell == "true"),
        ..Record::default()
    };
    let record = |row: &&Row| {
        let is_its = |part: &&Row| ["case", "protocol", "seed"].iter().all(|&key| part.0[key] == row.0[key]);
        let mut record =
            Record { episodes: episodes.iter().filter(is_its).map(figures).collect(), ..figures(row) };
        let (nodes, timeline) =
            (part("group", nodes.iter().filter(is_its)), part("time_s", timeline.iter().filter(is_its)));
        record.measured.details = Some(Details { nodes, timeline, ..Details::default() });
        record
    };
    let series = study_now.arms.into_iter().map(|arm| {
        let own: Vec<_> = rows.iter().filter(|row| is_of(&arm.labels, row)).collect();
        let seeds: Vec<_> = own.iter().map(|row| row.number("seed") as u32).collect();
        assert_eq!(
            seeds,
            Vec::from_iter(arm.seeds),
            "the seeds of {} in {study} on {sim}",
            arm.labels.name()
        );
        Series { labels: arm.labels, setup: String::new(), runs: own.iter().map(record).collect(), seeds }
    });
    let [version, simulator_version, command] = Default::default();
    let (simulator, questions, series) = (sim.into(), study_now.questions, series.collect());
    Results {
        format: FORMAT,
        version,
        simulator,
        simulator_version,
        command,
        questions,
        notes: Vec::new(),
        series,
        origin: None,
    }
}

/// A run's rows of nodes.csv or timeline.csv, under the column that a chart has on its axis.
fn part<'a>(axis: &str, rows: impl Iterator<Item = &'a Row>) -> Table {
    let mut table = Table::default();
    for row in rows {
        table.columns = std::iter::once(axis.into()).chain(row.0.keys().cloned()).collect();
        table.rows.push((vec![row.0[axis].clone()], row.0.values().map(|cell| cell.parse().ok()).collect()));
    }
    table
}

fn mean(series: &Series, metric: &str) -> String {
    let values: Vec<_> = series.runs.iter().filter_map(|record| record.metric(metric)).collect();
    match stats::mean(&values) {
        Some(share) if metric.starts_with("pdr") && share < 1.0 => {
            format!("{:.1}%", (share * 100.0).min(99.9))
        }
        Some(share) if metric.starts_with("pdr") => format!("{}%", share * 100.0),
        Some(value) => rounded(value),
        None => "-".into(),
    }
}

fn table(headings: impl IntoIterator<Item = String>, rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let headings = Vec::from_iter(headings);
    let line = |cells: Vec<String>| format!("| {} |\n", cells.join(" | "));
    let rule = format!("|{}\n", "---|".repeat(headings.len()));
    line(headings) + &rule + &rows.into_iter().map(line).collect::<String>()
}

/// The recorded claims, under the name of each simulator that has some.
fn recorded_claims(study: &str) -> Vec<(&'static str, Vec<Row>)> {
    let files =
        [("INET", "inet"), ("ns-3", "ns3")].map(|(name, sim)| (name, record_file(study, sim, "claims.csv")));
    files.into_iter().filter(|(_, file)| file.exists()).map(|(name, file)| (name, rows_of(&file))).collect()
}

fn papers() -> String {
    let rows = ["multirat", "selfwd", "support", "aodvm", "multipath"].into_iter().flat_map(|study| {
        recorded_claims(study).into_iter().map(move |(simulator, claims)| {
            let count =
                |verdict| claims.iter().filter(|claim| claim.0["verdict"] == verdict).count().to_string();
            let start = [format!("[`{study}-paper`]({study}/README.md)"), simulator.into()];
            start.into_iter().chain(["holds", "does not hold", "inconclusive"].map(count)).collect()
        })
    });
    table(
        ["protocol and study", "simulator", "claims that hold", "do not hold", "inconclusive"]
            .map(String::from),
        rows,
    )
}

fn claims(study: &str) -> String {
    let all = recorded_claims(study);
    let finding = |row: &Row| {
        let [ours, low, high] = ["ours", "low", "high"].map(|key| row.0[key].parse().ok().map(rounded));
        let interval =
            low.zip(high).filter(|(low, high)| low != high).map(|(low, high)| format!(" ({low} to {high})"));
        let note = if row.0["note"].is_empty() { String::new() } else { format!("; {}", row.0["note"]) };
        format!(
            "**{}**, {}{}{note}",
            row.0["verdict"],
            ours.unwrap_or("no value".into()),
            interval.unwrap_or_default()
        )
    };
    let rows = all[0].1.iter().enumerate().map(|(index, first)| {
        let findings = all.iter().map(|(_, claims)| finding(&claims[index]));
        [first.0["claim"].clone(), first.0["test"].clone()].into_iter().chain(findings).collect()
    });
    table(["claim", "test"].into_iter().chain(all.iter().map(|(name, _)| *name)).map(String::from), rows)
}

fn by_case(results: &Results, metric: &str) -> String {
    let all = results.series_with(metric);
    let points: Vec<_> = all.chunk_by(|a, b| a.labels.point() == b.labels.point()).collect();
    let widest = points.iter().max_by_key(|point| point.len()).unwrap();
    let protocols = indexmap::IndexSet::<_>::from_iter(
        widest.iter().chain(all.iter()).map(|series| &series.labels.protocol),
    );
    let protocols = || protocols.iter().copied();
    let row = |point: &&[Series]| {
        let cell = |protocol: &String| {
            point.iter().find(|series| series.labels.protocol == *protocol).map(|series| mean(series, metric))
        };
        let cells = protocols().map(|protocol| cell(protocol).unwrap_or("-".into()));
        let name = Some(point[0].labels.point()).filter(|name| !name.is_empty());
        std::iter::once(name.unwrap_or("the only one".into())).chain(cells).collect()
    };
    table(
        std::iter::once("case".into()).chain(protocols().map(|name| format!("`{name}`"))),
        points.iter().map(row),
    )
}

fn heading(metric: &str) -> String {
    match metric {
        "pdr" => "delivery".into(),
        "pdr_timely" => "timely delivery".into(),
        _ => metric_label(metric).replace(" (transmissions)", "").replace(" (packets)", ""),
    }
}

fn experiment(results: &Results, metrics: &str) -> String {
    let row = |series: &Series| {
        let start = [series.labels.point(), format!("`{}`", series.labels.protocol)];
        start.into_iter().chain(metrics.split(',').map(|metric| mean(series, metric))).collect()
    };
    let headings = ["point", "protocol"].map(String::from).into_iter().chain(metrics.split(',').map(heading));
    table(headings, results.series.iter().map(row))
}

fn by_protocol(results: &Results, case: &str, metrics: &str, only: Option<&str>) -> String {
    let is_shown = |series: &&Series| {
        series.labels.case == case
            && only.is_none_or(|only| only.split(',').any(|name| name == series.labels.protocol))
    };
    let row = |series: &Series| {
        let cells = metrics.split(',').map(|metric| mean(series, metric));
        std::iter::once(format!("`{}`", series.labels.protocol)).chain(cells).collect()
    };
    let headings = std::iter::once("protocol".into()).chain(metrics.split(',').map(heading));
    table(headings, results.series.iter().filter(is_shown).map(row))
}

fn the_manual_s_tables_are_those_of_the_recorded_runs() {
    let mut count = 0;
    for page in pages() {
        let (text, mut written) = (fs::read_to_string(checkout(&page)).unwrap(), String::new());
        let mut lines = text.lines();
        while let Some(line) = lines.next() {
            written += &format!("{line}\n");
            let wanted = match line.split(' ').collect::<Vec<_>>()[..] {
                ["<!--", "claims", study, "-->"] => claims(study),
                ["<!--", "papers", "-->"] => papers(),
                ["<!--", "by-case", study, sim, metric, "-->"] => by_case(&results(study, sim), metric),
                ["<!--", "by-protocol", study, sim, case, metrics, ref only @ .., "-->"] => {
                    by_protocol(&results(study, sim), case, metrics, only.first().copied())
                }
                ["<!--", "experiment", study, size, sim, metrics, "-->"] => {
                    experiment(&results_of(study, size, sim), metrics)
                }
                _ => continue,
            };
            written += &format!("\n{wanted}\n{}\n", lines.find(|line| *line == "<!-- end -->").unwrap());
            count += 1;
        }
        recorded(&page, &written);
    }
    assert!(count > 0);
}

/// A claim with `shared = true` needs each packet's delay, which runs.csv does not have.
fn the_recorded_verdicts_and_charts_follow_from_the_recorded_runs() {
    let files = WalkDir::new(checkout("simulations")).min_depth(3).max_depth(3).into_iter().flatten();
    let mut count = 0;
    for file in files.filter(|file| file.path().parent().unwrap().ends_with("recorded")) {
        let Some(sim) = file.file_name().to_str().unwrap().strip_suffix("-runs.csv") else { continue };
        let study = file.path().ancestors().nth(2).unwrap().file_name().unwrap().to_str().unwrap();
        let (results, desk) = (results(study, sim), Desk::new());
        dymokit_report::write(&results, &desk.path("")).unwrap();

        let (file, mut lines) = (format!("simulations/{study}/recorded/{sim}-claims.csv"), Vec::new());
        let (judged, kept) =
            (desk.read("claims.csv"), fs::read_to_string(checkout(&file)).unwrap_or_default());
        for (index, line) in judged.lines().enumerate() {
            let is_shared = index > 0 && results.questions.claims[index - 1].shared;
            lines.push(if is_shared { kept.lines().nth(index).unwrap() } else { line });
        }
        recorded(&file, &(lines.join("\n") + "\n"));
        let page = fs::read_to_string(checkout(&format!("simulations/{study}/README.md"))).unwrap();
        for link in page.split(&format!("](recorded/{sim}-")).skip(1) {
            let name = link.split(')').next().filter(|name| name.ends_with(".svg"));
            name.inspect(|name| {
                recorded(
                    &format!("simulations/{study}/recorded/{sim}-{name}"),
                    &desk.read(&format!("charts/{name}")),
                )
            });
        }
        count += 1;
    }
    assert!(count > 0);
}
