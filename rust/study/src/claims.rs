//! A verdict on each claim, from a 95% interval over paired seeds.

use crate::labels::{Selector, changed};
use crate::metrics::{metric_label, metric_name_in_words};
use crate::questions::{Bound, Claim, Comparison};
use crate::results::Series;
use crate::sample::{Sample, not_run};
use crate::stats::{self, Estimate};
use crate::study::MAX_SEEDS;
use indexmap::IndexSet;

/// From worst to best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    /// The whole interval is outside the claim's bounds.
    DoesNotHold,
    /// The interval crosses a bound, or there is no interval.
    Inconclusive,
    /// The whole interval is within the claim's bounds.
    Holds,
}

impl Verdict {
    /// The words that a report prints.
    pub fn name(self) -> &'static str {
        match self {
            Self::DoesNotHold => "does not hold",
            Self::Inconclusive => "inconclusive",
            Self::Holds => "holds",
        }
    }
}

/// What the runs say about one claim.
#[derive(Clone, Debug, PartialEq)]
pub struct Finding {
    /// Whether the claim holds.
    pub verdict: Verdict,
    /// The value that was tested, if the runs gave one.
    pub estimate: Option<Estimate>,
    /// Why there is no verdict, or which point was the worst. It may be empty.
    pub note: String,
}

impl Finding {
    fn add_note(&mut self, note: &str) {
        if !self.note.is_empty() {
            self.note += "; ";
        }
        self.note += note;
    }
}

/// What is compared with what, as a sentence such as "The ratio to dymo in RREQs is at most 0.5".
pub fn test_of(claim: &Claim) -> String {
    let in_words = |selector: &Selector| {
        let part = |(key, values): (&String, &Vec<String>)| match key.as_str() {
            "protocol" => values.join(" or "),
            _ => format!("{key} {}", values.join(" or ")),
        };
        Vec::from_iter(selector.iter().map(part)).join(" with ")
    };
    let bounds = match (claim.low, claim.high) {
        (Some(low), Some(high)) if !low.strict && !high.strict => {
            format!("between {} and {}", low.value, high.value)
        }
        (low, high) => {
            let side = |words: [&str; 2], bound: Option<Bound>| {
                bound.map(|it| format!("{} {}", words[usize::from(it.strict)], it.value))
            };
            Vec::from_iter(
                [side(["at least", "above"], low), side(["at most", "below"], high)].into_iter().flatten(),
            )
            .join(" and ")
        }
    };
    if let Some(route) = &claim.route {
        return format!("The share of runs whose route is {route} is {bounds}");
    }
    let is_ratio = claim.against.is_some() && claim.compare == Comparison::Ratio;
    let what = if is_ratio { metric_name_in_words(&claim.metric) } else { metric_label(&claim.metric) };
    let what =
        claim.minus.as_ref().map_or(what.into(), |minus| format!("{what} less that of {}", in_words(minus)));
    let shared = if claim.shared { ", over the packets that both deliver" } else { "" };
    match claim.against.as_ref().map(in_words) {
        None => format!("The figure for {what} is {bounds}"),
        Some(other) if is_ratio => format!("The ratio to {other} in {what} is {bounds}{shared}"),
        Some(other) => format!("The difference from {other} in {what} is {bounds}{shared}"),
    }
}

/// Judges a claim by these series. With `each`, the finding is that of the worst point.
pub fn judge(claim: &Claim, series: &[Series]) -> Finding {
    let chosen = series.iter().filter(|series| series.labels.matches(&claim.of));
    let points: IndexSet<Vec<_>> =
        chosen.filter_map(|series| claim.each.iter().map(|key| series.labels.get(key)).collect()).collect();
    let findings: Vec<_> = points
        .iter()
        .map(|values| {
            let point: Selector = claim
                .each
                .iter()
                .zip(values)
                .map(|(key, &value)| (key.clone(), vec![value.clone()]))
                .collect();
            (judge_point(claim, &changed(&claim.of, &point), series), values)
        })
        .collect();
    let margin = |finding: &Finding| {
        let value = finding.estimate.map_or(f64::NAN, |estimate| estimate.value);
        claim
            .low
            .map_or(f64::MAX, |low| value - low.value)
            .min(claim.high.map_or(f64::MAX, |high| high.value - value))
    };
    let worst = findings
        .iter()
        .min_by(|a, b| a.0.verdict.cmp(&b.0.verdict).then(margin(&a.0).total_cmp(&margin(&b.0))));
    let Some((mut finding, values)) = worst.cloned() else { return undecided(None, "not run") };
    if findings.len() > 1 {
        let holding = findings.iter().filter(|(finding, _)| finding.verdict == Verdict::Holds).count();
        let place: Vec<_> =
            claim.each.iter().zip(values).map(|(key, value)| format!("{key}={value}")).collect();
        let summary =
            format!("holds at {holding} of {} points, worst at {}", findings.len(), place.join(" "));
        finding.note = if finding.note.is_empty() { summary } else { format!("{summary}: {}", finding.note) };
    }
    // One point that fails refutes the claim, but it cannot hold while a point is missing.
    let missing = not_run(&claim.of, series);
    if !claim.each.is_empty() && !missing.is_empty() {
        finding.verdict = finding.verdict.min(Verdict::Inconclusive);
        finding.add_note(&format!("not run: {}", missing.join(", ")));
    }
    finding
}

fn undecided(estimate: Option<Estimate>, why: &str) -> Finding {
    Finding { verdict: Verdict::Inconclusive, estimate, note: why.into() }
}

fn judge_point(claim: &Claim, of: &Selector, series: &[Series]) -> Finding {
    let sample = Sample::take(claim, of, series);
    let estimate = estimate(claim, &sample);
    if let Some(note) = counterexamples(claim, &sample) {
        return Finding { verdict: Verdict::DoesNotHold, estimate, note };
    }
    if sample.is_absent {
        return undecided(None, "not run");
    }
    if !sample.missing.is_empty() {
        return undecided(estimate, &format!("not run: {}", sample.missing.join(", ")));
    }
    if sample.seeds == 0 {
        let why = "the runs that it compares or averages have no seed in common: give all of them the same first seed";
        return undecided(None, why);
    }
    // Those that finished may be the easy ones.
    if sample.has_failures {
        return undecided(estimate, "some runs did not finish");
    }
    let Some(estimate) = estimate else { return undecided(None, "no value to compare") };
    let mut finding = verdict(claim, &sample, estimate);
    if sample.ours.len() < sample.seeds {
        finding.add_note(&format!("only {} of {} seeds have a value", sample.ours.len(), sample.seeds));
    } else if sample.runs_without_value > 0 {
        finding
            .add_note(&format!("{} of the runs that are averaged have no value", sample.runs_without_value));
    }
    if sample.has_spare_seeds {
        finding.add_note(&format!("only the {} seeds that all its runs have in common count", sample.seeds));
    }
    finding
}

fn estimate(claim: &Claim, sample: &Sample) -> Option<Estimate> {
    let estimate = match (&sample.theirs, claim.compare) {
        (None, _) => stats::estimate(&sample.ours),
        (Some(theirs), Comparison::Ratio) => stats::ratio(&sample.ours, theirs),
        (Some(theirs), Comparison::Difference) => {
            stats::estimate(&sample.ours.iter().zip(theirs).map(|(a, b)| a - b).collect::<Vec<_>>())
        }
    };
    estimate.map(|estimate| estimate.within(claim.possible()))
}

fn is_above(claim: &Claim, value: f64) -> bool {
    claim.low.is_none_or(|bound| value > bound.value || (!bound.strict && value == bound.value))
}

fn is_below(claim: &Claim, value: f64) -> bool {
    claim.high.is_none_or(|bound| value < bound.value || (!bound.strict && value == bound.value))
}

/// A mean at the very end of what is possible, such as a delivery of 100%, is a claim about every run. Any one run
/// refutes it, whatever became of the others.
fn counterexamples(claim: &Claim, sample: &Sample) -> Option<String> {
    let [least, most] = claim.possible();
    let is_about_all = claim.against.is_none()
        && (claim.low.is_some_and(|low| low.value >= most)
            || claim.high.is_some_and(|high| high.value <= least));
    let fails = |&value: &f64| !is_above(claim, value) || !is_below(claim, value);
    let failing = sample.each_run.values().filter(|values| values.iter().any(fails)).count();
    (is_about_all && failing > 0).then(|| format!("it fails in {failing} of {} seeds", sample.each_run.len()))
}

fn why_no_interval(sample: &Sample) -> String {
    if sample.ours.len() == 1 {
        return "too few seeds for an interval".into();
    }
    // A ratio has an interval once that of its divisor leaves out 0.
    let divisor = sample.theirs.as_deref().and_then(stats::estimate);
    let needed = divisor.and_then(|divisor| divisor.seeds_to_exclude(0.0, sample.ours.len(), MAX_SEEDS));
    let remedy = needed.map(|seeds| {
        format!(": about {seeds} fresh seeds, from seed {} on, would give one", sample.fresh_seed)
    });
    format!(
        "the baseline varies too much between seeds to give the ratio an interval{}",
        remedy.unwrap_or_default()
    )
}

fn verdict(claim: &Claim, sample: &Sample, estimate: Estimate) -> Finding {
    let found = |verdict, note| Finding { verdict, estimate: Some(estimate), note };
    let Some([low, high]) = estimate.interval else {
        return undecided(Some(estimate), &why_no_interval(sample));
    };
    if is_above(claim, low) && is_below(claim, high) {
        return found(Verdict::Holds, String::new());
    }
    if !is_above(claim, high) || !is_below(claim, low) {
        return found(Verdict::DoesNotHold, String::new());
    }
    let bounds = [claim.low, claim.high].into_iter().flatten();
    let needed = bounds.map(|bound| estimate.seeds_to_exclude(bound.value, sample.ours.len(), MAX_SEEDS));
    let note = match needed.collect::<Option<Vec<_>>>().and_then(|needed| needed.into_iter().max()) {
        Some(seeds) => {
            format!("about {seeds} fresh seeds, from seed {} on, would settle it", sample.fresh_seed)
        }
        None => "it is too near its bound for more seeds to settle it".into(),
    };
    found(Verdict::Inconclusive, note)
}

#[cfg(test)]
mod tests {
    use super::Verdict::*;
    use super::*;
    use crate::labels::Labels;
    use crate::results::{Measured, Record, Status, by_seed};

    fn series(protocol: &str, speed: &str, values: &[f64]) -> Series {
        let record = |&value: &f64| Record {
            measured: Measured {
                metrics: [("m".into(), value), ("pdr".into(), value)].into(),
                ..Measured::default()
            },
            ..Record::default()
        };
        let labels = Labels {
            protocol: protocol.into(),
            sweep: [("speed".into(), speed.into())].into(),
            ..Labels::default()
        };
        Series { labels, setup: String::new(), runs: values.iter().map(record).collect(), seeds: Vec::new() }
    }

    fn only(key: &str, value: &str) -> Selector {
        [(key.into(), vec![value.into()])].into()
    }

    fn new_is_less() -> Claim {
        let high = Some(Bound { value: 0.0, strict: true });
        Claim {
            metric: "m".into(),
            of: only("protocol", "new"),
            against: Some(only("protocol", "old")),
            compare: Comparison::Difference,
            high,
            ..Claim::default()
        }
    }

    #[test]
    fn the_verdict_follows_the_interval_of_the_paired_differences() {
        let verdict = |new: &[f64]| {
            judge(&new_is_less(), &[series("new", "1", new), series("old", "1", &[10.0, 50.0, 90.0])]).verdict
        };
        assert_eq!(verdict(&[9.0, 48.9, 89.1]), Holds);
        assert_eq!(verdict(&[11.0, 51.1, 90.9]), DoesNotHold);
        assert_eq!(verdict(&[10.0, 50.0, 90.0]), DoesNotHold);
        assert_eq!(verdict(&[9.0, 51.0, 89.0]), Inconclusive);
        assert_eq!(verdict(&[1.0]), Inconclusive);
    }

    #[test]
    fn a_run_that_failed_or_is_missing_leaves_the_claim_open() {
        let mut all = [series("new", "1", &[1.0; 4]), series("old", "1", &[2.0; 4])];
        assert_eq!(judge(&new_is_less(), &all[..1]).note, "not run");
        all[1].runs[3].status = Status::OverBudget;
        assert_eq!(judge(&new_is_less(), &all).verdict, Inconclusive);
    }

    #[test]
    fn a_ratio_without_an_interval_says_how_many_seeds_would_give_one() {
        let claim = Claim { compare: Comparison::Ratio, ..new_is_less() };
        // The divisor has the mean 10 and the deviation 9, so (t(0.975) + t(0.8)) * 9 / sqrt(n) <= 10 from n = 9.
        let all = [series("new", "1", &[1.0; 3]), series("old", "1", &[1.0, 10.0, 19.0])];
        let note = judge(&claim, &all).note;
        assert!(note.ends_with("about 9 fresh seeds, from seed 4 on, would give one"), "{note}");
    }

    fn at_least(metric: &str, value: f64) -> Claim {
        let low = Some(Bound { value, strict: false });
        Claim { metric: metric.into(), of: only("protocol", "new"), low, ..Claim::default() }
    }

    #[test]
    fn one_seed_refutes_a_claim_about_every_packet() {
        let all = [series("new", "1", &[1.0, 1.0, 0.0, 1.0, 0.99])];
        let finding = judge(&at_least("pdr", 1.0), &all);
        assert_eq!((finding.verdict, finding.note.as_str()), (DoesNotHold, "it fails in 2 of 5 seeds"));
        assert_eq!(finding.estimate.unwrap().interval.unwrap()[1], 1.0);
        assert_eq!(judge(&at_least("m", 1.0), &all).verdict, Inconclusive);
        let none = Claim { low: None, high: Some(Bound { value: 0.0, strict: false }), ..at_least("m", 0.0) };
        assert_eq!(judge(&none, &[series("new", "1", &[0.0, 0.0, 9.0])]).verdict, DoesNotHold);
        assert_eq!(judge(&none, &[series("new", "1", &[0.0; 3])]).verdict, Holds);
    }

    #[test]
    fn a_seed_that_other_points_lack_refutes_a_claim_about_every_packet_too() {
        let mut all = [series("new", "1", &[1.0; 2]), series("new", "2", &[1.0, 1.0, 0.9])];
        for seeds in [vec![1, 2], vec![8, 9]] {
            all[0].seeds = seeds;
            assert_eq!(judge(&at_least("pdr", 1.0), &all).verdict, DoesNotHold);
        }
        all[0].runs[0].status = Status::OverBudget;
        assert_eq!(judge(&at_least("pdr", 1.0), &all).note, "it fails in 1 of 4 seeds");
    }

    #[test]
    fn fresh_seeds_begin_after_the_last_seed_of_any_point() {
        let mut all = [series("new", "1", &[1.0, 3.0, 2.5]), series("old", "1", &[1.0; 2])];
        all[1].seeds = vec![101, 102];
        assert!(judge(&at_least("m", 1.0), &all).note.contains("from seed 103 on"));
    }

    #[test]
    fn points_without_a_common_seed_weigh_the_same_in_a_chart_s_mean() {
        let mut all = [series("new", "1", &[0.0, 2.0]), series("new", "2", &[4.0; 20])];
        all[0].seeds = vec![51, 52];
        assert_eq!(Vec::from_iter(by_seed(&all, |record| record.metric("m")).into_values()), [2.0, 3.0]);
    }

    #[test]
    fn a_claim_that_the_runs_cannot_change_is_pointed_out() {
        assert!(at_least("pdr", 90.0).why_idle().unwrap().contains("its bound 90 is no possible value"));
        let own = Claim { against: Some(only("protocol", "new")), ..new_is_less() };
        assert!(own.why_idle().unwrap().contains("the same runs"));
        assert_eq!([at_least("pdr", 1.0).why_idle(), new_is_less().why_idle()], [None, None]);
    }

    #[test]
    fn seeds_and_runs_without_a_value_are_counted_in_the_note() {
        let mut all = [series("new", "1", &[5.0; 4]), series("new", "2", &[5.0; 4])];
        all[0].runs[1].measured.metrics.clear();
        assert_eq!(judge(&at_least("m", 1.0), &all[..1]).note, "only 3 of 4 seeds have a value");
        assert_eq!(judge(&at_least("m", 1.0), &all).note, "1 of the runs that are averaged have no value");
    }

    #[test]
    fn a_claim_cannot_hold_while_a_point_that_it_lists_has_not_run() {
        let mut claim = at_least("m", 1.0);
        claim.of.insert("speed".into(), vec!["1".into(), "2".into()]);
        for each in [vec![], vec!["speed".into()]] {
            let finding = judge(&Claim { each, ..claim.clone() }, &[series("new", "1", &[5.0; 2])]);
            assert_eq!((finding.verdict, finding.note.as_str()), (Inconclusive, "not run: speed=2"));
        }
        let each = Claim { each: vec!["speed".into()], ..claim };
        assert_eq!(judge(&each, &[series("new", "1", &[0.5; 2])]).verdict, DoesNotHold);
    }

    #[test]
    fn two_protocols_are_not_averaged_over_different_points() {
        let all =
            [series("new", "1", &[1.0; 2]), series("old", "1", &[0.5; 2]), series("old", "2", &[9.0; 2])];
        let finding = judge(&new_is_less(), &all);
        assert_eq!((finding.verdict, finding.note.as_str()), (Inconclusive, "not run: new at speed=2"));
    }

    #[test]
    fn a_point_with_more_seeds_weighs_no_more_in_an_average() {
        let mut all = [series("new", "1", &[0.0; 2]), series("new", "2", &[4.0; 20])];
        let finding = judge(&at_least("m", 3.0), &all);
        assert_eq!((finding.verdict, finding.estimate.unwrap().value), (DoesNotHold, 2.0));
        assert_eq!(finding.note, "only the 2 seeds that all its runs have in common count");
        all[0].seeds = vec![51, 52];
        let finding = judge(&at_least("m", 3.0), &all);
        assert_eq!((finding.verdict, finding.estimate), (Inconclusive, None));
        assert!(finding.note.contains("have no seed in common"));
    }

    #[test]
    fn a_ratio_of_counts_has_no_negative_end_and_an_open_claim_says_what_would_settle_it() {
        let all = [series("new", "1", &[0.0, 0.0, 30.0, 1.0]), series("old", "1", &[20.0, 21.0, 19.0, 20.0])];
        let high = Some(Bound { value: 1.0, strict: true });
        let finding = judge(&Claim { compare: Comparison::Ratio, high, ..new_is_less() }, &all);
        assert_eq!(finding.estimate.unwrap().interval.unwrap()[0], 0.0);
        assert_eq!(
            (finding.verdict, finding.note.as_str()),
            (Inconclusive, "about 62 fresh seeds, from seed 5 on, would settle it")
        );
    }

    #[test]
    fn open_keys_are_averaged_unless_each_names_them_and_minus_compares_changes() {
        let all = [
            series("new", "1", &[1.0; 2]),
            series("old", "1", &[5.0; 2]),
            series("new", "2", &[3.0; 2]),
            series("old", "2", &[2.0; 2]),
        ];
        assert_eq!(judge(&new_is_less(), &all).verdict, Holds);
        let each = judge(&Claim { each: vec!["speed".into()], ..new_is_less() }, &all);
        assert_eq!(
            (each.verdict, each.note.as_str()),
            (DoesNotHold, "holds at 1 of 2 points, worst at speed=2")
        );
        let change = Claim {
            of: changed(&new_is_less().of, &only("speed", "2")),
            minus: Some(only("speed", "1")),
            ..new_is_less()
        };
        assert_eq!(judge(&change, &all).estimate.unwrap().value, 5.0);
    }
}
