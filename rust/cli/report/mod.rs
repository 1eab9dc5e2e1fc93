//! What a study leaves behind: the printed table, the CSV files, the charts and the page.

mod chart;
mod csv;
mod page;
mod table;

use crate::claims::{self, Finding};
use crate::files::{UniqueNames, write_atomically};
use crate::results::{Claim, Results};
use crate::text::aligned;
use anyhow::Result;
use indexmap::{IndexMap, IndexSet};
use std::path::Path;

type Findings<'a> = [(&'a Claim, Finding)];

pub fn write(results: &Results, dir: &Path) -> Result<()> {
    let findings: Vec<_> =
        results.questions.claims.iter().map(|claim| (claim, claims::judge(claim, &results.series))).collect();
    write_atomically(&dir.join("runs.csv"), csv::runs(results)?)?;
    write_atomically(&dir.join("claims.csv"), csv::claims(results, &findings)?)?;
    let (mut pictures, mut names) = (Vec::new(), UniqueNames::default());
    for plot in
        results.questions.charts_or_default().iter().filter_map(|chart| chart::Plot::new(chart, results))
    {
        let (name, svg) = (dir.join("charts").join(names.make(&plot.chart.title)), plot.draw()?);
        write_atomically(&name.with_extension("svg"), &svg)?;
        let data = csv::plot(&plot)?;
        write_atomically(&name.with_extension("csv"), &data)?;
        pictures.push(page::Picture {
            name: name.file_name().unwrap_or_default().display().to_string(),
            svg,
            csv: String::from_utf8(data)?,
        });
    }
    write_atomically(&dir.join("report.html"), page::page(results, &findings, &pictures)?)?;

    let mut parts = vec![aligned(&table::summary(results, false))];
    parts.extend(route_tables(results));
    parts.extend((!findings.is_empty()).then(|| aligned(&table::claims(&findings))));
    parts.extend(
        [failures(results), remarks(results)]
            .iter()
            .filter(|lines| !lines.is_empty())
            .map(|lines| lines.join("\n") + "\n"),
    );
    parts.extend(leftovers(&dir.join("charts"), &pictures));
    parts.push(format!("Wrote runs.csv, claims.csv and report.html into {}\n", dir.display()));
    crate::print(parts.join("\n"));
    Ok(())
}

/// An earlier report's charts would pass for this one's. They may be the user's only copy, so they stay.
fn leftovers(charts: &Path, pictures: &[page::Picture]) -> Option<String> {
    let files = std::fs::read_dir(charts).ok()?.flatten().map(|entry| entry.file_name());
    let mut names: Vec<_> = files
        .filter_map(|file| Some(file.to_str()?.strip_suffix(".svg")?.to_owned()))
        .filter(|name| pictures.iter().all(|picture| picture.name != *name))
        .collect();
    names.sort();
    (!names.is_empty())
        .then(|| format!("Not of these results, but still in {}: {}.\n", charts.display(), names.join(", ")))
}

/// Of each series' first seed.
fn route_tables(results: &Results) -> Vec<String> {
    let first = results.series.iter().filter_map(|series| Some((&series.labels, series.runs.first()?)));
    let nodes =
        first.flat_map(|(labels, record)| record.measured.nodes.iter().map(move |node| (labels, node)));
    nodes
        .filter(|(_, node)| !node.routes.is_empty())
        .map(|(labels, node)| format!("{}: routes of {}\n{}", labels.name(), node.name, node.routes))
        .collect()
}

/// A line for each series and way to fail, with the first such run's problem.
fn failures(results: &Results) -> Vec<String> {
    let mut groups = IndexMap::<_, (Vec<_>, _)>::new();
    for (labels, seed, record) in results.failures() {
        let group = groups.entry((labels.name(), record.status.name()));
        group.or_insert((Vec::new(), &record.problem)).0.push(seed.to_string());
    }
    groups
        .iter()
        .map(|((name, status), (seeds, problem))| {
            format!("{name}, seed {}: {status}: {problem}", seeds.join(", "))
        })
        .collect()
}

fn remarks(results: &Results) -> Vec<String> {
    let warnings = results
        .runs()
        .flat_map(|(.., record)| &record.warnings)
        .map(|warning| format!("Warning from a node: {warning}."));
    results.notes.iter().cloned().chain(warnings).collect::<IndexSet<_>>().into_iter().collect()
}

/// To three significant digits, and whole from 100 up.
pub fn rounded(value: f64) -> String {
    let decimals = if value == 0.0 || value.fract() == 0.0 {
        0.0
    } else {
        (2.0 - value.abs().log10().floor()).clamp(0.0, 6.0)
    };
    format!("{value:.*}", decimals as usize)
}
