//! The summary and the claims as rows of text, with headings first.

use crate::text::{Rows, percent, rounded};
use dymokit_study::claims::{Finding, test_of};
use dymokit_study::metrics::share_label;
use dymokit_study::questions::Claim;
use dymokit_study::results::{Results, Series};
use dymokit_study::stats;

pub type Findings<'a> = [(&'a Claim, Finding)];

fn has(results: &Results, metric: &str) -> bool {
    results.runs().any(|(.., record)| record.metric(metric).is_some())
}

/// The columns of a study that names none. Pings have a round trip in place of a delay, and TCP's delivery says little.
fn usual(results: &Results) -> Vec<&'static str> {
    let has = |metric| has(results, metric);
    let (pings, tcp) = (has("rtt_mean_ms"), has("tcp_delay_mean_ms"));
    let delays =
        [("delay_mean_ms", !pings || has("delay_mean_ms")), ("rtt_mean_ms", pings), ("goodput_kbps", tcp)];
    let delays = delays.into_iter().filter(|column| column.1).map(|column| column.0);
    ["pdr"].into_iter().chain(delays).chain(["hops_mean", "rreq_tx", "control_tx"]).collect()
}

/// Means over seeds. `margins` adds the 95% interval to each, as the charts have it.
pub fn summary(results: &Results, margins: bool) -> Rows {
    let chosen = &results.questions.table;
    let mut metrics: Vec<_> =
        if chosen.is_empty() { usual(results) } else { chosen.iter().map(String::as_str).collect() };
    // Delivery alone would make a packet that was held for 20 s look like a success.
    if let Some(place) = metrics.iter().position(|&metric| metric == "pdr")
        && !metrics.contains(&"pdr_timely")
        && has(results, "pdr_timely")
    {
        metrics.insert(place + 1, "pdr_timely");
    }
    let mut keys =
        Vec::from_iter(results.series.iter().any(|series| !series.labels.case.is_empty()).then_some("case"));
    keys.extend(results.swept_keys().into_iter().chain(["protocol"]));
    let crosses = results.runs().any(|(.., record)| record.measured.route.contains(" then "));

    let cell = |series: &Series, metric: &str| {
        let values: Vec<_> = series.runs.iter().filter_map(|record| record.metric(metric)).collect();
        let show = |value: f64| if share_label(metric).is_some() { percent(value) } else { rounded(value) };
        stats::estimate(&values).map_or("-".into(), |estimate| {
            match estimate.interval.filter(|[low, high]| margins && high > low) {
                Some([low, high]) => format!("{} ({} to {})", show(estimate.value), show(low), show(high)),
                None => show(estimate.value),
            }
        })
    };
    let row = |series: &Series| {
        let (done, all) = (series.runs.len() - series.failed_runs(), series.runs.len());
        let mut row: Vec<_> =
            keys.iter().map(|key| series.labels.get(key).cloned().unwrap_or_default()).collect();
        row.push(if done == all { all.to_string() } else { format!("{done} of {all}") });
        row.extend(metrics.iter().map(|metric| cell(series, metric)));
        let route = series
            .runs
            .first()
            .map(|record| &record.measured.route)
            .filter(|&route| series.runs.iter().all(|record| record.measured.route == *route));
        row.extend(crosses.then(|| route.cloned().unwrap_or("varies".into())));
        row
    };
    let headings = keys
        .iter()
        .chain(&["seeds"])
        .chain(&metrics)
        .chain(crosses.then_some(&"route"))
        .map(|heading| heading.to_string());
    std::iter::once(headings.collect()).chain(results.series.iter().map(row)).collect()
}

pub fn claims(findings: &Findings) -> Rows {
    let rows = findings.iter().map(|(claim, finding)| {
        let ours = finding.estimate.map(|estimate| {
            let interval =
                estimate.interval.map(|[low, high]| format!(" ({} to {})", rounded(low), rounded(high)));
            rounded(estimate.value) + &interval.unwrap_or_default()
        });
        vec![
            finding.verdict.name().into(),
            claim.text.clone(),
            claim.paper.clone(),
            ours.unwrap_or("-".into()),
            test_of(claim),
            finding.note.clone(),
        ]
    });
    std::iter::once(
        ["verdict", "claim", "paper", "ours (95% interval)", "test", "note"].map(String::from).into(),
    )
    .chain(rows)
    .collect()
}
