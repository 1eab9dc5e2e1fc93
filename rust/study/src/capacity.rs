//! The load that a protocol carries: where its timely delivery falls below 90%.

use crate::labels::Labels;
use crate::metrics::CAPACITY;
use crate::results::{Measured, Record, Series, common_seeds};
use crate::scenario::parse_bit_rate;
use indexmap::IndexMap;

const ENOUGH: f64 = 0.9;

/// For each protocol and point but for the swept key `load`, a series with each seed's capacity.
pub fn series(load: &str, all: &[Series]) -> Vec<Series> {
    let mut curves = IndexMap::<String, (Labels, Vec<(f64, &Series)>)>::new();
    for series in all {
        let mut labels = series.labels.clone();
        if let Some(rate) = labels.sweep.shift_remove(load).and_then(|rate| parse_bit_rate(&rate).ok()) {
            curves.entry(labels.name()).or_insert((labels, Vec::new())).1.push((rate / 1e3, series));
        }
    }
    let of_curve = |(labels, mut curve): (Labels, Vec<(f64, &Series)>)| {
        curve.sort_by(|a, b| a.0.total_cmp(&b.0));
        let seeds = Vec::from_iter(common_seeds(curve.iter().map(|point| point.1)));
        let runs = seeds.iter().map(|&seed| {
            let of_seed = |series: &'_ Series| series.seeded().position(|run| run.0 == seed).unwrap_or(0);
            capacity(curve.iter().map(|&(load, series)| (load, &series.runs[of_seed(series)])))
        });
        Series { labels, setup: String::new(), runs: runs.collect(), seeds }
    };
    curves.into_values().map(of_curve).collect()
}

/// Between the last load that is carried and the first that is not, delivery is taken to fall in a straight line. It is
/// 0 if even the lightest load is not carried, and the heaviest load if that is.
fn capacity<'a>(curve: impl Iterator<Item = (f64, &'a Record)>) -> Record {
    let (mut carried, mut before, mut is_crossed) = (0.0, None, false);
    for (load, record) in curve {
        let Some(timely) = record.metric("pdr_timely") else {
            return Record { status: record.status, ..Record::default() };
        };
        if timely < ENOUGH {
            carried +=
                before.map_or(0.0, |before: f64| (load - carried) * (before - ENOUGH) / (before - timely));
            is_crossed = before.is_some();
            break;
        }
        (carried, before) = (load, Some(timely));
    }
    let measured = Measured { metrics: [(CAPACITY.into(), carried)].into(), ..Measured::default() };
    let warnings = Vec::from_iter((!is_crossed).then(|| "it lies outside the swept loads".into()));
    Record { measured, warnings, ..Record::default() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_seed_s_curve_is_cut_where_it_first_falls_below_nine_in_ten() {
        let point = |load: &str, timely: [f64; 4]| {
            let record = |value| Record {
                measured: Measured { metrics: [("pdr_timely".into(), value)].into(), ..Measured::default() },
                ..Record::default()
            };
            let labels = Labels { sweep: [("load".into(), load.into())].into(), ..Labels::default() };
            Series { labels, setup: String::new(), runs: timely.map(record).into(), seeds: Vec::new() }
        };
        let all = [
            point("1Mbps", [0.5, 1.0, 0.0, 1.0]),
            point("200kbps", [1.0, 1.0, 0.8, 1.0]),
            point("400kbps", [1.0, 1.0, 0.0, 0.8]),
        ];
        let found = series("load", &all).remove(0).runs;
        let rounded = found.iter().map(|record| record.metric(CAPACITY).unwrap().round());
        assert_eq!(Vec::from_iter(rounded), [520.0, 1000.0, 0.0, 300.0]);
        assert_eq!(Vec::from_iter(found.iter().map(|record| record.warnings.len())), [0, 1, 1, 0]);
    }
}
