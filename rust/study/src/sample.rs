//! The values that a claim is judged by, one for each seed, and what is lacking from them.

use crate::labels::{Selector, changed};
use crate::questions::Claim;
use crate::results::{Record, Series, Status, by_seed, common_seeds};
use crate::stats;
use indexmap::IndexSet;
use std::collections::BTreeMap;

type BySeed = BTreeMap<u32, f64>;

#[derive(Default)]
pub struct Sample {
    /// The values of `of`, for the seeds that have one on both sides.
    pub ours: Vec<f64>,
    /// The values of `against` for the same seeds, if the claim compares.
    pub theirs: Option<Vec<f64>>,
    /// For each seed, the value of every run of `of`, whether or not the other series have that seed.
    pub each_run: BTreeMap<u32, Vec<f64>>,
    /// The first seed above all that the study ran.
    pub fresh_seed: u32,
    /// How many seeds all of its series ran.
    pub seeds: usize,
    /// Some of its series ran further seeds, which do not count.
    pub has_spare_seeds: bool,
    pub runs_without_value: usize,
    /// One side has no runs at all.
    pub is_absent: bool,
    /// What the claim is about but was not run, in words.
    pub missing: Vec<String>,
    pub has_failures: bool,
}

impl Sample {
    /// The sample of a claim, with `of` in place of the claim's own.
    pub fn take(claim: &Claim, of: &Selector, series: &[Series]) -> Self {
        let against = claim.against.as_ref().map(|against| changed(of, against));
        let mut selectors: Vec<_> = std::iter::once(of.clone()).chain(against.clone()).collect();
        if let Some(minus) = &claim.minus {
            selectors.extend(selectors.clone().iter().map(|side| changed(side, minus)));
        }
        let groups: Vec<_> = selectors.iter().map(|selector| chosen(selector, series)).collect();
        let common = common_seeds(groups.iter().flatten().copied());
        let records = || groups.iter().flatten().flat_map(|series| &series.runs);
        let mut missing: IndexSet<_> =
            selectors.iter().flat_map(|selector| not_run(selector, series)).collect();
        if claim.against.as_ref().is_some_and(|against| against.keys().all(|key| key == "protocol")) {
            missing.extend(unmatched(&groups[0], &groups[1]).chain(unmatched(&groups[1], &groups[0])));
        }

        let (ours, theirs) = match &against {
            None => (side(claim, of, series).into_values().collect(), None),
            Some(against) => {
                let (a, b) = match claim.shared {
                    true => (shared(claim, &groups[0], &groups[1]), shared(claim, &groups[1], &groups[0])),
                    false => (side(claim, of, series), side(claim, against, series)),
                };
                let pairs = paired(&a, &b).filter(|(seed, _)| common.contains(seed));
                let (a, b): (Vec<_>, Vec<_>) = pairs.map(|(_, pair)| pair).unzip();
                (a, Some(b))
            }
        };
        let mut each_run = BTreeMap::<_, Vec<_>>::new();
        for (seed, record) in groups[0].iter().flat_map(|series| series.seeded()) {
            value(claim, record).inspect(|&value| each_run.entry(seed).or_default().push(value));
        }
        let last_seed = series.iter().flat_map(Series::seeded).map(|(seed, _)| seed).max();
        Self {
            ours,
            theirs,
            each_run,
            fresh_seed: last_seed.unwrap_or(0).saturating_add(1),
            seeds: common.len(),
            has_spare_seeds: groups.iter().flatten().any(|series| series.runs.len() > common.len()),
            runs_without_value: records().filter(|record| value(claim, record).is_none()).count(),
            is_absent: groups.iter().any(Vec::is_empty),
            missing: missing.into_iter().collect(),
            has_failures: records().any(|record| record.status != Status::Done),
        }
    }
}

/// The values that a selector lists and that no series has, such as `speed=20m/s`. A list of protocols may name
/// each simulator's baseline, of which only one can have run.
pub fn not_run(selector: &Selector, series: &[Series]) -> Vec<String> {
    let (chosen, mut missing) = (chosen(selector, series), Vec::new());
    for (key, values) in selector {
        for value in values {
            let is_baseline = key == "protocol" && (value.starts_with("inet-") || value.starts_with("ns3-"));
            if !is_baseline && !chosen.iter().any(|series| series.labels.get(key) == Some(value)) {
                missing.push(format!("{key}={value}"));
            }
        }
    }
    missing
}

/// The points that `others` ran at and `group` did not, in words.
fn unmatched<'a>(group: &'a [&Series], others: &'a [&Series]) -> impl Iterator<Item = String> + 'a {
    let points = others.iter().map(|series| series.labels.point());
    let lacking = points.filter(|point| group.iter().all(|series| series.labels.point() != *point));
    lacking.filter_map(|point| Some(format!("{} at {point}", group.first()?.labels.protocol)))
}

fn chosen<'a>(selector: &Selector, series: &'a [Series]) -> Vec<&'a Series> {
    series.iter().filter(|series| series.labels.matches(selector)).collect()
}

fn value(claim: &Claim, record: &Record) -> Option<f64> {
    match &claim.route {
        Some(route) => (record.status == Status::Done).then(|| f64::from(record.measured.route == *route)),
        None => record.metric(&claim.metric),
    }
}

/// One side of a claim, less its `minus`.
fn side(claim: &Claim, selector: &Selector, series: &[Series]) -> BySeed {
    let means = |selector: &Selector| by_seed(chosen(selector, series), |record| value(claim, record));
    let Some(minus) = &claim.minus else { return means(selector) };
    paired(&means(selector), &means(&changed(selector, minus))).map(|(seed, (a, b))| (seed, a - b)).collect()
}

/// The delays of `group`, over the packets that a run of `others` at the same point and seed delivered too.
fn shared(claim: &Claim, group: &[&Series], others: &[&Series]) -> BySeed {
    let mut all = BTreeMap::<u32, Vec<f64>>::new();
    for series in group {
        for other in others.iter().filter(|other| other.labels.point() == series.labels.point()) {
            let theirs: BTreeMap<_, _> = other.seeded().collect();
            for (seed, record) in series.seeded() {
                let other = theirs.get(&seed).and_then(|record| record.measured.delays.as_ref());
                let both = record.measured.delays.as_ref().zip(other);
                all.entry(seed).or_default().extend(both.and_then(|(a, b)| a.shared_with(b, &claim.metric)));
            }
        }
    }
    all.into_iter().filter_map(|(seed, values)| Some((seed, stats::mean(&values)?))).collect()
}

/// The seeds that both have.
fn paired(a: &BySeed, b: &BySeed) -> impl Iterator<Item = (u32, (f64, f64))> {
    a.iter().filter_map(|(&seed, &a)| Some((seed, (a, *b.get(&seed)?))))
}
