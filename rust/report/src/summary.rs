//! What a study leaves behind: the printed table, the CSV files, the charts and the page.

use crate::error::Result;
use crate::remarks::{failures, remarks, route_tables};
use crate::table::Table;
use crate::text::aligned;
use crate::{chart, csv, page, pdf, table};
use dymokit_study::claims;
use dymokit_study::files::{UniqueNames, files_in};
use dymokit_study::keep::{move_aside, write_together};
use dymokit_study::questions::Chart;
use dymokit_study::results::{self, Results};
use std::path::{Path, PathBuf};

/// Writes runs.csv, claims.csv, the charts and report.html into `dir`. Gives the summary for a terminal. Files that
/// would change are moved aside.
pub fn write(results: &Results, dir: &Path) -> Result<String> {
    write_with(Vec::new(), results, dir)
}

/// The same, with results.json too.
pub fn save(results: &Results, dir: &Path) -> Result<String> {
    write_with(vec![(results::FILE.into(), results.to_json())], results, dir)
}

/// Writes each chart as a PDF, beside its SVG. Gives a line for a terminal.
pub fn write_pdfs(results: &Results, dir: &Path) -> Result<String> {
    let mut files = Vec::new();
    for (name, plot) in plots(&results.charts(), results) {
        files.push((name.with_extension("pdf"), pdf::from_svg(&plot.draw()?)?));
    }
    let moved = write_together(dir, &files)?
        .map(|aside| format!("Moved the PDF files that were there into {}\n", aside.display()));
    Ok(format!(
        "{}Wrote each chart as a PDF into {}\n",
        moved.unwrap_or_default(),
        dir.join("charts").display()
    ))
}

/// The charts that have values, each with its file's name, without an ending.
fn plots<'a>(charts: &'a [Chart], results: &Results) -> Vec<(PathBuf, chart::Plot<'a>)> {
    let (all, mut names) =
        (charts.iter().filter_map(|chart| chart::Plot::new(chart, results)), UniqueNames::default());
    all.map(|plot| (Path::new("charts").join(names.make(&plot.chart.title)), plot)).collect()
}

fn write_with(mut files: Vec<(PathBuf, Vec<u8>)>, results: &Results, dir: &Path) -> Result<String> {
    let findings: Vec<_> = results
        .questions
        .claims
        .iter()
        .map(|claim| (claim, claims::judge(claim, &results.series_with(&claim.metric))))
        .collect();
    files.push(("runs.csv".into(), csv::runs(results)?));
    files.push(("claims.csv".into(), csv::claims(results, &findings)?));
    let further = [
        ("flows.csv", csv::details(results, |details| &details.flows)),
        ("nodes.csv", csv::details(results, |details| &details.nodes)),
        ("timeline.csv", csv::details(results, |details| &details.timeline)),
        ("episodes.csv", csv::episodes(results)),
    ];
    // One from earlier results would pass for these results'.
    let stale = further.iter().filter(|(name, file)| file.is_none() && dir.join(name).exists());
    let stale = move_aside(dir, stale.map(|(name, _)| Path::new(name)))?;
    for (name, file) in further {
        files.extend(file.transpose()?.map(|bytes| (name.into(), bytes)));
    }
    let (mut sheets, mut parts) = (Vec::new(), Vec::new());
    for (name, table) in
        [("table", Some(Table::of_means(results))), ("capacity", Table::of_capacity(results))]
    {
        let Some(table) = table else { continue };
        let (data, latex) = (csv::table(&table)?, table.latex());
        files.extend([
            (format!("{name}.csv").into(), data.clone()),
            (format!("{name}.tex").into(), latex.clone().into()),
        ]);
        sheets.push(page::Sheet {
            name,
            rows: table.in_full(),
            csv: String::from_utf8_lossy(&data).into_owned(),
            latex,
        });
        parts.push(aligned(&table.in_brief()));
    }
    let mut pictures = Vec::new();
    for (name, plot) in plots(&results.charts(), results) {
        let svg = plot.draw()?;
        files.push((name.with_extension("svg"), svg.clone().into()));
        let data = csv::plot(&plot)?;
        files.push((name.with_extension("csv"), data.clone()));
        pictures.push(page::Picture {
            name: name.file_name().unwrap_or_default().display().to_string(),
            svg,
            csv: String::from_utf8_lossy(&data).into_owned(),
        });
    }
    files.push(("report.html".into(), page::page(results, &findings, &pictures, &sheets)?.into()));
    let aside = write_together(dir, &files)?;

    parts.extend(route_tables(results));
    parts.extend((!findings.is_empty()).then(|| aligned(&table::claims(&findings))));
    parts.extend(
        [failures(results), remarks(results)]
            .iter()
            .filter(|lines| !lines.is_empty())
            .map(|lines| lines.join("\n") + "\n"),
    );
    parts.extend(leftovers(&dir.join("charts"), &pictures));
    parts.extend(
        stale
            .iter()
            .chain(&aside)
            .map(|aside| format!("Moved the files that were there into {}\n", aside.display())),
    );
    parts.push(format!("Wrote runs.csv, claims.csv and report.html into {}\n", dir.display()));
    Ok(parts.join("\n"))
}

/// An earlier report's charts would pass for this one's. They may be the user's only copy, so they stay.
fn leftovers(charts: &Path, pictures: &[page::Picture]) -> Option<String> {
    let names: Vec<_> = files_in(charts, "svg")
        .iter()
        .filter_map(|file| Some(file.file_stem()?.to_str()?.to_owned()))
        .filter(|name| pictures.iter().all(|picture| picture.name != *name))
        .collect();
    (!names.is_empty())
        .then(|| format!("Not of these results, but still in {}: {}.\n", charts.display(), names.join(", ")))
}
