//! `runs.csv` and the files beside it, and the data of each chart and table. `docs/results.md` describes the columns.

use crate::chart::Plot;
use crate::error::Result;
use crate::table::{Findings, Table};
use dymokit_lab::meter::{self, Details};
use dymokit_study::claims::test_of;
use dymokit_study::labels::Labels;
use dymokit_study::results::{FORMAT, Record, Results};
use dymokit_study::stats::Estimate;
use indexmap::IndexSet;

/// A spreadsheet would take these first characters for a formula.
fn text(text: &str) -> String {
    if text.starts_with(['=', '+', '-', '@']) && text.parse::<f64>().is_err() {
        format!("'{text}")
    } else {
        text.to_owned()
    }
}

fn number(value: Option<f64>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

fn with_interval(estimate: Option<Estimate>) -> [String; 3] {
    let interval = estimate.and_then(|estimate| estimate.interval);
    [estimate.map(|estimate| estimate.value), interval.map(|ends| ends[0]), interval.map(|ends| ends[1])]
        .map(number)
}

fn file<'a>(
    headings: impl IntoIterator<Item = &'a str>,
    rows: impl IntoIterator<Item = Vec<String>>,
) -> Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(headings.into_iter().map(text))?;
    rows.into_iter().try_for_each(|row| writer.write_record(row))?;
    Ok(writer.into_inner().map_err(|failure| csv::Error::from(failure.into_error()))?)
}

/// The columns that say which run a row is of.
fn run_headings(results: &Results) -> impl Iterator<Item = &str> {
    ["simulator", "case", "protocol", "seed"].into_iter().chain(results.swept_keys())
}

fn run_cells(results: &Results, keys: &IndexSet<&str>, labels: &Labels, seed: u32) -> Vec<String> {
    let mut row =
        vec![results.simulator.clone(), text(&labels.case), text(&labels.protocol), seed.to_string()];
    row.extend(keys.iter().map(|key| labels.get(key).map_or(String::new(), |value| text(value))));
    row
}

/// Each record comes with the cells of the `further` columns.
fn records<'a>(
    results: &'a Results,
    further: &[&str],
    all: impl Iterator<Item = (&'a Labels, u32, Vec<String>, &'a Record)>,
) -> Result<Vec<u8>> {
    let (keys, metrics, all) = (results.swept_keys(), results.metric_names(), Vec::from_iter(all));
    let has_files = all.iter().any(|(.., record)| !record.files.is_empty());
    let rows = all.into_iter().map(|(labels, seed, further, record)| {
        let mut row = [run_cells(results, &keys, labels, seed), further].concat();
        row.push(record.status.name().into());
        row.extend(metrics.iter().map(|&name| number(record.measured.metrics.get(name).copied())));
        row.extend([text(&record.measured.route), FORMAT.to_string()]);
        row.extend(has_files.then(|| record.files.clone()));
        row
    });
    let headings =
        run_headings(results).chain(further.iter().copied()).chain(["status"]).chain(metrics.iter().copied());
    file(headings.chain(["route", "format"]).chain(has_files.then_some("files")), rows)
}

pub fn runs(results: &Results) -> Result<Vec<u8>> {
    records(results, &[], results.runs().map(|(labels, seed, record)| (labels, seed, Vec::new(), record)))
}

fn has_episodes(results: &Results) -> bool {
    results.runs().any(|(.., record)| !record.episodes.is_empty())
}

pub fn episodes(results: &Results) -> Option<Result<Vec<u8>>> {
    let all = results.runs().flat_map(|(labels, seed, record)| {
        (1..)
            .zip(&record.episodes)
            .map(move |(n, it)| (labels, seed, vec![format!("{n}"), it.is_set_aside.to_string()], it))
    });
    has_episodes(results).then(|| records(results, &["episode", "set_aside"], all))
}

/// One of the tables of each run's details. `None` if no run has a row of it.
pub fn details(results: &Results, pick: fn(&Details) -> &meter::Table) -> Option<Result<Vec<u8>>> {
    let tables = Vec::from_iter(results.runs().flat_map(|(labels, seed, record)| {
        let judged = record.judged();
        judged.filter_map(move |(episode, run)| {
            Some((labels, seed, episode, pick(run.measured.details.as_ref()?)))
        })
    }));
    let (keys, has_episodes) = (results.swept_keys(), has_episodes(results));
    let text_count = tables.iter().find_map(|(.., table)| table.rows.first())?.0.len();
    let columns: IndexSet<_> =
        tables.iter().flat_map(|(.., table)| &table.columns).map(String::as_str).collect();
    let rows = tables.iter().flat_map(|&(labels, seed, episode, table)| {
        let (keys, columns) = (&keys, &columns);
        table.numbers().map(move |(texts, numbers)| {
            let mut row = run_cells(results, keys, labels, seed);
            row.extend(has_episodes.then(|| episode.map(|number| number.to_string()).unwrap_or_default()));
            row.extend(texts.iter().map(|cell| text(cell)));
            row.extend(columns.iter().skip(text_count).map(|&name| number(numbers.get(name).copied())));
            row
        })
    });
    // A swept key may have the name of one of the table's own columns.
    let is_taken = |key: &str| columns.contains(key) || (has_episodes && key == "episode");
    let own = Vec::from_iter(
        run_headings(results).map(|key| if is_taken(key) { format!("{key}_") } else { key.into() }),
    );
    let headings = own.iter().map(String::as_str).chain(has_episodes.then_some("episode"));
    Some(file(headings.chain(columns.iter().copied()), rows))
}

pub fn table(table: &Table) -> Result<Vec<u8>> {
    let figures = Vec::from_iter(
        table.metrics.iter().flat_map(|name| ["", "_low", "_high"].map(|end| format!("{name}{end}"))),
    );
    let rows = table.rows.iter().map(|row| {
        let start = row
            .labels
            .iter()
            .map(|label| text(label))
            .chain([row.seeds, row.finished].map(|count| count.to_string()));
        start.chain(row.cells.iter().flat_map(|&cell| with_interval(cell))).collect()
    });
    let keys = table.keys.iter().map(String::as_str).chain(["seeds", "finished"]);
    file(keys.chain(figures.iter().map(String::as_str)), rows)
}

pub fn claims(results: &Results, findings: &Findings) -> Result<Vec<u8>> {
    let rows = findings.iter().map(|(claim, finding)| {
        let [ours, low, high] = with_interval(finding.estimate);
        vec![
            results.simulator.clone(),
            text(&claim.text),
            text(&claim.paper),
            ours,
            low,
            high,
            finding.verdict.name().into(),
            test_of(claim),
            finding.note.clone(),
            FORMAT.to_string(),
        ]
    });
    file(["simulator", "claim", "paper", "ours", "low", "high", "verdict", "test", "note", "format"], rows)
}

pub fn plot(plot: &Plot) -> Result<Vec<u8>> {
    let rows = plot.marks.iter().map(|mark| {
        let [mean, low, high] = with_interval(mark.estimate);
        vec![
            text(&plot.places[mark.place]),
            text(&plot.protocols[mark.protocol]),
            mean,
            low,
            high,
            number(mark.paper),
            mark.failed_runs.to_string(),
        ]
    });
    file(
        [
            plot.chart.x.as_deref().unwrap_or("point"),
            "protocol",
            &plot.chart.metric,
            "low",
            "high",
            "paper",
            "failed_runs",
        ],
        rows,
    )
}
