//! Who won at each point of a study, and by how much.

use crate::table::{shown, with_interval};
use crate::text::rounded;
use dymokit_study::metrics::{metric_name_in_words, share_label};
use dymokit_study::results::{Results, Series, by_seed, estimate_of};
use dymokit_study::stats;
use indexmap::IndexMap;

/// A sentence for each point with several protocols.
pub fn leaders(results: &Results) -> Vec<String> {
    let capacities =
        results.questions.capacity.as_ref().map(|_| results.series_with(dymokit_study::metrics::CAPACITY));
    let load = results.questions.capacity.as_ref();
    let others =
        results.series.iter().filter(|series| load.is_none_or(|load| series.labels.get(load).is_none()));
    let mut points = IndexMap::<_, Vec<_>>::new();
    for series in capacities.iter().flat_map(|all| all.iter()).chain(others) {
        points.entry(series.labels.point()).or_default().push(series);
    }
    let sentence = |(point, all): (&String, &Vec<&Series>)| {
        let sentence = leader(all)?;
        Some(if point.is_empty() { sentence } else { format!("{point}: {sentence}") })
    };
    points.iter().filter_map(sentence).collect()
}

/// TCP delivers nearly all that it sends, however little that is.
fn measure(all: &[&Series]) -> &'static str {
    let any = |test: &dyn Fn(&dymokit_study::results::Record) -> bool| {
        all.iter().flat_map(|series| &series.runs).any(test)
    };
    match () {
        () if any(&|run| run.metric(dymokit_study::metrics::CAPACITY).is_some()) => {
            dymokit_study::metrics::CAPACITY
        }
        () if any(&|run| {
            run.metric("tcp_delay_mean_ms").is_some_and(|tcp| Some(tcp) == run.metric("delay_mean_ms"))
        }) =>
        {
            "goodput_kbps"
        }
        () => "pdr",
    }
}

fn leader(all: &[&Series]) -> Option<String> {
    let metric = measure(all);
    let mut ranked =
        Vec::from_iter(all.iter().filter_map(|&series| Some((series, estimate_of([series], metric)?.value))));
    ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
    let [(first, best), (second, next), ..] = ranked[..] else { return None };
    let (what, unit) =
        (metric_name_in_words(metric), if share_label(metric).is_some() { "" } else { " kb/s" });
    let names = |all: &[(&Series, f64)]| {
        Vec::from_iter(all.iter().map(|it| it.0.labels.protocol.clone())).join(" and ")
    };
    if best == next {
        let tied = ranked.partition_point(|it| it.1 == best);
        return Some(format!(
            "{} have the same {what}, {}{unit}.",
            names(&ranked[..tied]),
            shown(metric, best)
        ));
    }
    let [ours, theirs] = [first, second].map(|series| by_seed([series], |record| record.metric(metric)));
    let lead = stats::estimate(&Vec::from_iter(
        ours.iter().filter_map(|(seed, value)| Some(value - theirs.get(seed)?)),
    ))?;
    let (scale, step) = if unit.is_empty() { (100.0, " points") } else { (1.0, unit) };
    let doubt = match lead.interval {
        _ if all.iter().any(|series| series.failed_runs() > 0) => {
            " Some runs did not finish, and are left out."
        }
        None => " One seed cannot tell whether that is chance.",
        Some([low, _]) if low <= 0.0 => " That may be chance.",
        Some(_) => "",
    };
    let timely =
        [first, second].map(|series| estimate_of([series], "pdr_timely").filter(|_| metric == "pdr"));
    let timely = timely[0].zip(timely[1]).map(|(ours, theirs)| {
        format!(
            " Within the deadline they deliver {} and {}.",
            shown(metric, ours.value),
            shown(metric, theirs.value)
        )
    });
    Some(format!(
        "{} has the highest {what}, {}{unit}. It leads {} by {}{step}.{doubt}{}",
        first.labels.protocol,
        shown(metric, best),
        second.labels.protocol,
        with_interval(lead, |value| rounded(value * scale)),
        timely.unwrap_or_default()
    ))
}
