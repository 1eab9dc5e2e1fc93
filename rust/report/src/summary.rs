//! What a study leaves behind: the printed table, the CSV files, the charts and the page.

use crate::error::Result;
use crate::remarks::{failures, remarks, route_tables};
use crate::text::aligned;
use crate::{chart, csv, page, table};
use dymokit_study::claims;
use dymokit_study::files::{UniqueNames, files_in, write_atomically};
use dymokit_study::results::Results;
use std::path::Path;

/// Writes runs.csv, claims.csv, the charts and report.html into `dir`. Gives the summary for a terminal.
pub fn write(results: &Results, dir: &Path) -> Result<String> {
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
            csv: String::from_utf8_lossy(&data).into_owned(),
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
