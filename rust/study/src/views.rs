//! The series behind a chart over time, over the percentiles of delay, over the groups of nodes, or over episodes. Each
//! place of the axis becomes a series of its own, so means and intervals are worked out as for a swept key.

use crate::results::{Measured, Record, Series};
use indexmap::IndexMap;
use std::collections::BTreeMap;

/// What a chart's `x` can be beside the study's own keys, each with its axis's label.
pub const AXES: [(&str, &str); 4] = [
    ("time", "time of sending (s)"),
    ("percentile", "share of the delivered packets (%)"),
    ("group", "group of nodes, with the mean of a node"),
    ("episode", "episode"),
];

/// The metrics that this axis has in place of those of `runs.csv`. The nodes have the extensions' statistics too.
pub fn metrics_along(axis: &str) -> Option<&'static [&'static str]> {
    match axis {
        "time" => Some(&["sent", "delivered", "pdr", "pdr_timely", "delay_mean_ms", "control_tx"]),
        "percentile" => Some(&["delay_ms"]),
        "group" => {
            Some(&["sent", "delivered", "relayed", "dropped", "control_tx", "control_bytes", "energy_j"])
        }
        _ => None,
    }
}

/// A run's figures at each place of the axis. A place may come several times.
fn places(axis: &str, record: &Record) -> Vec<(String, BTreeMap<String, f64>)> {
    if axis == "episode" {
        return (1..)
            .zip(&record.episodes)
            .map(|(number, it)| (format!("{number}"), it.measured.metrics.clone()))
            .collect();
    }
    let details = record.judged().filter_map(|(_, run)| run.measured.details.as_ref());
    let rows = details.flat_map(|details| match axis {
        "time" => details.timeline.numbers(),
        "percentile" => details.delays.numbers(),
        _ => details.nodes.numbers(),
    });
    let name = |text: Option<&String>| text.filter(|text| !text.is_empty()).cloned().unwrap_or("none".into());
    rows.map(|(texts, numbers)| (name(texts.last()), numbers)).collect()
}

/// Each series once for each place of the axis.
pub fn series(axis: &str, all: &[Series]) -> Vec<Series> {
    let mut spread = Vec::new();
    for series in all {
        let mut at = IndexMap::<String, Vec<Vec<_>>>::new();
        for (run, record) in series.runs.iter().enumerate() {
            for (place, figures) in places(axis, record) {
                at.entry(place).or_insert_with(|| vec![Vec::new(); series.runs.len()])[run].push(figures);
            }
        }
        spread.extend(at.into_iter().map(|(place, figures)| {
            let mut labels = series.labels.clone();
            labels.sweep.insert(axis.into(), place);
            let runs = series.runs.iter().zip(figures).map(|(record, figures)| Record {
                status: record.status,
                measured: Measured::mean_of(&figures),
                ..Record::default()
            });
            Series { labels, setup: String::new(), runs: runs.collect(), seeds: series.seeds.clone() }
        }));
    }
    spread
}
