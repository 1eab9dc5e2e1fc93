//! The names and labels of the metrics: the meter's, and what a run cost.

use dymokit_lab::meter::{COLUMNS, STATISTIC_ENDINGS};

/// The nodes' mean speed. It follows from the scenario and the seed, so no simulator measures it.
pub const MEAN_SPEED: &str = "speed_mean_mps";

/// What a run cost, with a label for a chart's axis.
const COSTS: [(&str, &str); 3] =
    [("events", "simulator events (count)"), ("cpu_s", "CPU time (s)"), ("peak_rss_mb", "peak memory (MB)")];

fn metrics() -> impl Iterator<Item = (&'static str, &'static str)> {
    COLUMNS
        .iter()
        .map(|column| (column.name, column.label))
        .chain([(MEAN_SPEED, "mean speed (m/s)")])
        .chain(COSTS)
}

/// The names of all metrics, in the order of the columns of runs.csv.
pub fn metric_names() -> impl Iterator<Item = &'static str> {
    metrics().map(|(name, _)| name)
}

/// The columns that the statistics of the loaded extensions make.
pub fn statistic_names() -> Vec<String> {
    let statistics = dymokit_loader::loaded().into_iter().flat_map(|loaded| loaded.statistics);
    statistics.flat_map(|name| STATISTIC_ENDINGS.map(|ending| format!("{name}{ending}"))).collect()
}

/// Whether a recorded value is a column of an extension's statistic.
pub fn is_statistic(name: &str) -> bool {
    STATISTIC_ENDINGS.iter().any(|ending| name.ends_with(ending)) && !is_column(name)
}

/// The load that a protocol carries. It is a metric of a whole sweep, and of no run.
pub const CAPACITY: &str = "capacity_kbps";

/// What a chart's `x` can be beside the study's own keys, each with its axis's label.
pub const AXES: [(&str, &str); 4] = [
    ("time", "time of sending (s)"),
    ("percentile", "share of the delivered packets (%)"),
    ("group", "group (the mean over its nodes)"),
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

/// A metric's label for a chart's axis. An unknown name is its own label.
pub fn metric_label(name: &str) -> &str {
    let of_views = [
        (CAPACITY, "load carried (kb/s for each flow)"),
        ("delay_ms", "delay (ms)"),
        ("relayed", "relayed (packets)"),
        ("dropped", "dropped (packets)"),
    ];
    metrics().chain(of_views).find(|metric| metric.0 == name).map_or(name, |metric| metric.1)
}

/// A metric in words, with the unit in which tables and charts show it.
pub fn heading(name: &str) -> &str {
    share_label(name).unwrap_or(metric_label(name))
}

/// The same without the unit.
pub fn metric_name_in_words(name: &str) -> &str {
    heading(name).split(" (").next().unwrap_or(name)
}

/// For a metric that is shown in percent, the label of a chart's axis.
pub fn share_label(name: &str) -> Option<&'static str> {
    match name {
        "pdr" => Some("delivery (%)"),
        "pdr_timely" => Some("timely delivery (%)"),
        _ => None,
    }
}

/// The least and the greatest value that a metric can have in a study.
pub fn range_of(name: &str) -> [f64; 2] {
    [
        if is_statistic(name) {
            f64::NEG_INFINITY
        } else if name == "hops_mean" {
            1.0
        } else {
            0.0
        },
        if share_label(name).is_some() || name == "fairness" { 1.0 } else { f64::INFINITY },
    ]
}

/// Whether runs.csv has a column of this name in every study.
pub fn is_column(name: &str) -> bool {
    metric_names()
        .chain(["format", "simulator", "case", "protocol", "seed", "status", "route"])
        .any(|column| column.eq_ignore_ascii_case(name))
}
