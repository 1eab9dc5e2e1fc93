//! The series behind a chart over time, over the percentiles of delay, over the groups of nodes, or over episodes. Each
//! place of the axis becomes a series of its own, so means and intervals are worked out as for a swept key.

use crate::capacity;
use crate::metrics::CAPACITY;
use crate::questions::Chart;
use crate::results::{Measured, Record, Results, Series};
use indexmap::{IndexMap, IndexSet};
use std::borrow::Cow;
use std::collections::BTreeMap;

/// Unasked, a timeline or a learning curve is drawn for so many points.
const MOST_POINTS_DRAWN: usize = 6;

impl Results {
    /// The series that have this metric. Capacity has its own, each of which stands for all loads.
    pub fn series_with(&self, metric: &str) -> Cow<'_, [Series]> {
        match &self.questions.capacity {
            Some(load) if metric == CAPACITY => capacity::series(load, &self.series).into(),
            _ => self.series[..].into(),
        }
    }

    /// The series that a chart is drawn from.
    pub fn series_in(&self, chart: &Chart) -> Cow<'_, [Series]> {
        match chart.x.as_ref().filter(|_| chart.is_view) {
            Some(axis) => series(axis, &self.series).into(),
            None => self.series_with(&chart.metric),
        }
    }

    /// The study's charts or, if it has none, the usual ones. A study with episodes gets its learning curve.
    pub fn charts(&self) -> Vec<Chart> {
        let mut charts = self.questions.charts_or_default();
        if let Some(load) = self.questions.capacity.as_ref().filter(|_| self.questions.charts.is_empty()) {
            let cases = IndexSet::<_>::from_iter(self.series.iter().map(|series| &series.labels.case));
            charts.extend(cases.into_iter().map(|case| Chart {
                title: format!("Timely delivery {case}").trim().into(),
                metric: "pdr_timely".into(),
                x: Some(load.clone()),
                of: [("case".into(), vec![case.clone()])].into(),
                ..Chart::default()
            }));
        }
        let has = |test: fn(&Record) -> bool| self.runs().any(|(.., record)| test(record));
        let has_timeline = |run: &Record| {
            run.judged()
                .any(|(_, run)| run.measured.details.as_ref().is_some_and(|it| !it.timeline.rows.is_empty()))
        };
        let views = [
            ("Learning", "episode", has(|run| !run.episodes.is_empty())),
            ("Delivery over time", "time", has(has_timeline)),
        ];
        for (title, axis, _) in views.into_iter().filter(|view| view.2) {
            let points: IndexMap<_, _> =
                self.series.iter().map(|series| (series.labels.point(), &series.labels)).collect();
            let is_drawn = charts
                .iter()
                .any(|chart| chart.is_view && chart.metric == "pdr" && chart.x.as_deref() == Some(axis));
            charts.extend(points.into_iter().filter(|_| !is_drawn).take(MOST_POINTS_DRAWN).map(
                |(point, labels)| {
                    Chart {
                        title: format!("{title} {point}").trim().into(),
                        metric: "pdr".into(),
                        x: Some(axis.into()),
                        of: labels
                            .sweep
                            .clone()
                            .into_iter()
                            .chain([("case".into(), labels.case.clone())])
                            .map(|(key, value)| (key, vec![value]))
                            .collect(),
                        is_view: true,
                        ..Chart::default()
                    }
                },
            ));
        }
        charts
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
fn series(axis: &str, all: &[Series]) -> Vec<Series> {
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
