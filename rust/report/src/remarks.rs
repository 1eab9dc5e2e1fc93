//! What a report says beside its tables: route tables, failed runs, notes and warnings.

use crate::chart::Plot;
use crate::text::{percent, ranges};
use dymokit_study::results::{Record, Results};
use indexmap::{IndexMap, IndexSet};

/// The share of the packets sent that is worth a remark, if it is in flight at the end.
const MANY_IN_FLIGHT: f64 = 0.02;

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
                "{}, seed {}: no packet was sent, as when a source is off, a TCP connection never opens or the warm-up lasts to the end. Delivery and delay are \
                 the means of the other {others} seeds; `goodput_kbps` counts them all.",
                series.labels.name(),
                ranges(seeds)
            )
        })
    })
}

/// A line for the series in which many packets were neither delivered nor lost when the run ended.
fn cut_off(results: &Results) -> Option<String> {
    let shares = results.series.iter().filter_map(|series| {
        let total = |metric| series.runs.iter().filter_map(|record| record.metric(metric)).sum::<f64>();
        let (held, sent) = (total("in_flight"), total("sent"));
        (held > MANY_IN_FLIGHT * sent).then(|| (held / sent, series.labels.name()))
    });
    let shares: Vec<_> = shares.collect();
    let (share, name) = shares.iter().max_by(|a, b| a.0.total_cmp(&b.0))?;
    let others = if shares.len() > 1 {
        format!(", as were over 2% in {} more of the table's rows", shares.len() - 1)
    } else {
        String::new()
    };
    Some(format!(
        "{name}: {} of the packets were still held or under way when the run ended{others}. They count as not \
         delivered. If they have a path, stop the flows earlier to give them time.",
        percent(*share)
    ))
}

/// A line for each chart whose means leave out runs that finished.
fn uneven_charts(results: &Results) -> impl Iterator<Item = String> {
    results.questions.charts.iter().filter_map(|chart| {
        let spare: usize = Plot::new(chart, results)?.marks.iter().map(|mark| mark.spare_runs).sum();
        (spare > 0).then(|| {
            format!(
                "The chart \"{}\" averages points that have different seeds. It leaves out {spare} of their runs, so that each point weighs the same.",
                chart.title
            )
        })
    })
}

/// A line if the table's delivery and delay leave out some of the traffic.
fn tcp_beside_others(results: &Results) -> Option<String> {
    let is_beside = |record: &Record| {
        record.metric("tcp_delay_mean_ms").is_some_and(|tcp| Some(tcp) != record.metric("delay_mean_ms"))
    };
    results.runs().any(|(.., record)| is_beside(record)).then(|| {
        "Beside other traffic, TCP's packets count only in `goodput_kbps` and `tcp_delay_mean_ms`.".into()
    })
}

fn episodes(results: &Results) -> Option<String> {
    let record =
        results.runs().map(|run| run.2).find(|record| record.episodes.iter().any(|it| it.is_set_aside))?;
    let (all, judged) = (record.episodes.len(), record.judged().count());
    Some(format!(
        "Of each seed's {all} episodes, the first {} train. The figures are the means of the last {judged}.",
        all - judged
    ))
}

fn capacity(results: &Results) -> Option<String> {
    let (load, all) =
        (results.questions.capacity.as_ref()?, results.series_with(dymokit_study::metrics::CAPACITY));
    let outside = all.iter().filter(|series| series.runs.iter().any(|run| !run.warnings.is_empty()));
    let outside = Vec::from_iter(outside.map(|series| series.labels.name())).join(", ");
    let bounds = format!(
        " Some seeds of {outside} lie outside the sweep, and count as 0 or as its heaviest load. Widen the sweep to measure those."
    );
    Some(format!(
        "A seed's capacity is the `{load}` of each flow at which timely delivery first falls below 90%. It is read from a straight \
         line between two swept loads, and its interval does not allow for that.{}",
        if outside.is_empty() { "" } else { &bounds }
    ))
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
        .chain(episodes(results))
        .chain(capacity(results))
        .chain(silent_runs(results))
        .chain(cut_off(results))
        .chain(tcp_beside_others(results))
        .chain(uneven_charts(results))
        .chain(warnings)
        .collect::<IndexSet<_>>()
        .into_iter()
        .collect()
}
