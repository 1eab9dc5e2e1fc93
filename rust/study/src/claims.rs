//! A verdict on each claim, from a 95% interval over paired seeds.

use crate::labels::Selector;
use crate::questions::{Bound, Claim, Comparison};
use crate::results::{Record, Series, Status, by_seed};
use crate::stats::{self, Estimate};
use indexmap::IndexSet;
use std::collections::BTreeMap;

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

/// What is compared with what, such as `rreq_tx ratio < 1`.
pub fn test_of(claim: &Claim) -> String {
    let what = match (&claim.route, &claim.against, claim.compare) {
        (Some(_), ..) => "share of runs".to_owned(),
        (_, None, _) => claim.metric.clone(),
        (_, _, Comparison::Ratio) => format!("{} ratio", claim.metric),
        (_, _, Comparison::Difference) => format!("{} difference", claim.metric),
    };
    let side = |sign, bound: Option<Bound>| {
        bound.map(|bound| format!("{sign}{} {}", if bound.strict { "" } else { "=" }, bound.value))
    };
    format!(
        "{what} {}",
        [side('>', claim.low), side('<', claim.high)].into_iter().flatten().collect::<Vec<_>>().join(" and ")
    )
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
    finding
}

fn undecided(estimate: Option<Estimate>, why: &str) -> Finding {
    Finding { verdict: Verdict::Inconclusive, estimate, note: why.into() }
}

fn changed(selector: &Selector, changes: &Selector) -> Selector {
    selector.clone().into_iter().chain(changes.clone()).collect()
}

/// The seeds that both have.
fn paired(a: &BTreeMap<u32, f64>, b: &BTreeMap<u32, f64>) -> impl Iterator<Item = (u32, (f64, f64))> {
    a.iter().filter_map(|(&seed, &a)| Some((seed, (a, *b.get(&seed)?))))
}

fn judge_point(claim: &Claim, of: &Selector, series: &[Series]) -> Finding {
    let (mut absent, mut failed) = (false, false);
    let value = |record: &Record| match &claim.route {
        Some(route) => (record.status == Status::Done).then(|| f64::from(record.measured.route == *route)),
        None => record.metric(&claim.metric),
    };
    let mut sample = |selector: &Selector| {
        let chosen: Vec<_> = series.iter().filter(|series| series.labels.matches(selector)).collect();
        absent |= chosen.is_empty();
        failed |= chosen.iter().any(|series| series.failed_runs() > 0);
        by_seed(chosen, value)
    };
    let mut side = |selector: &Selector| match &claim.minus {
        Some(minus) => paired(&sample(selector), &sample(&changed(selector, minus)))
            .map(|(seed, (a, b))| (seed, a - b))
            .collect(),
        None => sample(selector),
    };
    let ours = side(of);
    let estimate = match claim.against.as_ref().map(|against| side(&changed(of, against))) {
        None => stats::estimate(&ours.values().copied().collect::<Vec<_>>()),
        Some(theirs) => {
            let (a, b): (Vec<_>, Vec<_>) = paired(&ours, &theirs).map(|(_, pair)| pair).unzip();
            match claim.compare {
                Comparison::Ratio => stats::ratio(&a, &b),
                Comparison::Difference => {
                    stats::estimate(&a.iter().zip(b).map(|(a, b)| a - b).collect::<Vec<_>>())
                }
            }
        }
    };
    let [low, high] = match estimate {
        _ if absent => return undecided(None, "not run"),
        // Those that finished may be the easy ones.
        _ if failed => return undecided(estimate, "some runs did not finish"),
        None => return undecided(None, "no value to compare"),
        Some(Estimate { interval: None, .. }) if ours.len() > 1 && claim.compare == Comparison::Ratio => {
            return undecided(estimate, "the divisor varies too much between seeds for an interval");
        }
        Some(Estimate { interval: None, .. }) => return undecided(estimate, "too few seeds for an interval"),
        Some(Estimate { interval: Some(interval), .. }) => interval,
    };
    let above = |value: f64| {
        claim.low.is_none_or(|bound| value > bound.value || (!bound.strict && value == bound.value))
    };
    let below = |value: f64| {
        claim.high.is_none_or(|bound| value < bound.value || (!bound.strict && value == bound.value))
    };
    let verdict = if above(low) && below(high) {
        Verdict::Holds
    } else if !above(high) || !below(low) {
        Verdict::DoesNotHold
    } else {
        Verdict::Inconclusive
    };
    Finding { verdict, estimate, note: String::new() }
}

#[cfg(test)]
mod tests {
    use super::Verdict::*;
    use super::*;
    use crate::labels::Labels;
    use crate::results::Measured;

    fn series(protocol: &str, speed: &str, values: &[f64]) -> Series {
        let record = |&value: &f64| Record {
            measured: Measured { metrics: [("m".into(), value)].into(), ..Measured::default() },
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
