//! The runs of a finished study that the user wants a close look at.

use crate::text::ranges;
use dymokit_core::suggest::hint;
use dymokit_study::error::BadInput;
use dymokit_study::labels::{Selector, same};
use dymokit_study::results::{Record, Results, Series};
use dymokit_study::scenario::protocol_name;
use dymokit_study::study::{Arm, Study};
use dymokit_study::world::World;
use indexmap::IndexSet;
use std::sync::Arc;

/// What the user has said of the runs. What is left open is the study's first.
pub struct Wanted<'a> {
    /// The name of a case.
    pub case: Option<&'a String>,
    /// Swept keys, each with a value.
    pub values: &'a [(String, String)],
    /// The seed.
    pub seed: Option<u32>,
}

/// One point of a finished study, under one seed.
pub struct Point {
    /// The study's name, the point and the seed, in words.
    pub title: String,
    /// The name of the simulator that made the runs.
    pub simulator: String,
    /// The seed.
    pub seed: u32,
    /// Each protocol, with what the study recorded of its run.
    pub runs: Vec<(Arm, Record)>,
}

impl Point {
    /// Finds it among the results of this study.
    pub fn find(
        results: &Results,
        Study { questions, arms, .. }: Study,
        wanted: &Wanted,
    ) -> Result<Self, BadInput> {
        let selector = select(results, wanted)?;
        let chosen: Vec<_> =
            results.series.iter().filter(|series| series.labels.matches(&selector)).collect();
        let first = chosen.first().ok_or(BadInput("the study has no run with all of these values".into()))?;
        let seed = wanted.seed.or(first.seeded().next().map(|run| run.0)).unwrap_or(1);
        let run = |series: &&Series| {
            let arm = arms.iter().find(|arm| arm.labels == series.labels)?;
            Some((arm.clone(), series.seeded().find(|run| run.0 == seed)?.1.clone()))
        };
        let here = chosen.iter().filter(|series| series.labels.point() == first.labels.point());
        let runs: Vec<_> = here.filter_map(run).collect();
        if runs.is_empty() {
            let seeds = ranges(first.seeded().map(|run| run.0.into()));
            return Err(BadInput(format!("the study has no run with seed {seed}: it has {seeds}")));
        }
        let parts = [questions.name, first.labels.point(), format!("seed {seed}")];
        let parts: IndexSet<_> = parts.into_iter().filter(|part| !part.is_empty()).collect();
        let title = Vec::from_iter(parts).join(", ");
        Ok(Self { title, simulator: results.simulator.clone(), seed, runs })
    }

    /// The nodes, radios and traffic, which all its runs share.
    pub fn world(&self) -> Arc<World> {
        self.runs[0].0.setup.world.clone()
    }

    /// The name of the protocol with this index in `runs`.
    pub fn protocol(&self, index: usize) -> &str {
        &self.runs[index].0.labels.protocol
    }

    /// The index in `runs` of a protocol, as the user typed it.
    pub fn find_protocol(&self, typed: &str) -> Result<usize, BadInput> {
        let names = (0..self.runs.len()).map(|index| self.protocol(index));
        let canonical = protocol_name(typed).unwrap_or(typed.into());
        find("protocol", typed, names.clone())
            .or_else(|unknown| find("", &canonical, names).map_err(|_| unknown))
    }
}

/// An exact match comes before one in another case.
pub(crate) fn find<'a>(
    what: &str,
    typed: &str,
    names: impl Iterator<Item = &'a str> + Clone,
) -> Result<usize, BadInput> {
    let position =
        names.clone().position(|name| name == typed).or(names.clone().position(|name| same(name, typed)));
    position.ok_or_else(|| BadInput(format!("the results have no {what} `{typed}`: {}", hint(typed, names))))
}

fn select(results: &Results, wanted: &Wanted) -> Result<Selector, BadInput> {
    let mut keys = results.swept_keys();
    keys.insert("case");
    let case = wanted.case.into_iter().map(|name| ("case", name));
    let one = |(key, typed): (&str, &String)| {
        let key = keys[find("swept key", key, keys.iter().copied())?];
        let values = results
            .series
            .iter()
            .filter_map(|series| series.labels.get(key))
            .filter(|value| !value.is_empty());
        let values: IndexSet<_> = values.map(String::as_str).collect();
        Ok((key.to_owned(), vec![values[find(key, typed, values.iter().copied())?].to_owned()]))
    };
    case.chain(wanted.values.iter().map(|(key, value)| (key.as_str(), value))).map(one).collect()
}
