//! What a report says beside its tables: route tables, failed runs, notes and warnings.

use crate::text::ranges;
use dymokit_study::results::Results;
use indexmap::{IndexMap, IndexSet};

/// The nodes' route tables in each series' first run.
pub fn route_tables(results: &Results) -> Vec<String> {
    let first = results.series.iter().filter_map(|series| Some((&series.labels, series.runs.first()?)));
    let nodes =
        first.flat_map(|(labels, record)| record.measured.nodes.iter().map(move |node| (labels, node)));
    nodes
        .filter(|(_, node)| !node.routes.is_empty())
        .map(|(labels, node)| format!("{}: routes of {}\n{}", labels.name(), node.name, node.routes))
        .collect()
}

/// A line for each series and way to fail, with the first such run's problem.
pub fn failures(results: &Results) -> Vec<String> {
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

/// A line for each series with runs that sent nothing. They have no delivery ratio, and so would raise its mean unseen.
fn silent_runs(results: &Results) -> impl Iterator<Item = String> {
    results.series.iter().filter_map(|series| {
        let silent = series.seeded().filter(|(_, record)| record.metric("sent") == Some(0.0));
        let seeds: Vec<_> = silent.map(|(seed, _)| u64::from(seed)).collect();
        let others = series.runs.len() - series.failed_runs() - seeds.len();
        (!seeds.is_empty()).then(|| {
            format!(
                "{}, seed {}: no packet was sent, as when a TCP connection never opens. Delivery and delay are \
                 the means of the other {others} seeds; `goodput_kbps` counts them all.",
                series.labels.name(),
                ranges(seeds)
            )
        })
    })
}

pub fn remarks(results: &Results) -> Vec<String> {
    let warnings = results
        .runs()
        .flat_map(|(.., record)| &record.warnings)
        .map(|warning| format!("Warning from a node: {warning}."));
    results
        .notes
        .iter()
        .cloned()
        .chain(silent_runs(results))
        .chain(warnings)
        .collect::<IndexSet<_>>()
        .into_iter()
        .collect()
}
