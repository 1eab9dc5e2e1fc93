//! `runs.csv`, `claims.csv` and each chart's data. `docs/metrics.md` describes the columns.

use crate::chart::Plot;
use crate::error::Result;
use crate::table::Findings;
use dymokit_study::claims::test_of;
use dymokit_study::results::{FORMAT, Results};
use dymokit_study::stats::Estimate;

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

pub fn runs(results: &Results) -> Result<Vec<u8>> {
    let (keys, metrics) = (results.swept_keys(), results.metric_names());
    let rows = results.runs().map(|(labels, seed, record)| {
        let mut row =
            vec![results.simulator.clone(), text(&labels.case), text(&labels.protocol), seed.to_string()];
        row.extend(keys.iter().map(|key| labels.get(key).map_or(String::new(), |value| text(value))));
        row.push(record.status.name().into());
        row.extend(metrics.iter().map(|&name| number(record.measured.metrics.get(name).copied())));
        row.extend([text(&record.measured.route), FORMAT.to_string()]);
        row
    });
    let headings =
        ["simulator", "case", "protocol", "seed"].into_iter().chain(keys.iter().copied()).chain(["status"]);
    file(headings.chain(metrics.iter().copied()).chain(["route", "format"]), rows)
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
