//! A close look at one run of a finished study. Runs repeat exactly, so a study keeps no journals:
//! the run in question is made again with one.

mod explain;
mod history;
mod replay;
mod scene;

pub use explain::explain;
pub use replay::replay;

use crate::BadInput;
use crate::arguments::Pick;
use crate::results::{Record, Results, Selector, Series, Status};
use crate::run::{self, Simulator};
use crate::scenario::{Arm, Study, World, protocol_name, same};
use anyhow::{Result, bail, ensure};
use dymokit_core::suggest::hint;
use history::History;
use indexmap::IndexSet;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

/// One point of a finished study, under one seed.
struct Point {
    title: String,
    simulator: Box<dyn Simulator>,
    /// Where its runs are made again.
    folder: PathBuf,
    seed: u32,
    /// Each protocol, with what the study recorded of it.
    runs: Vec<(Arm, Record)>,
}

impl Point {
    fn find(pick: &Pick) -> Result<Self> {
        let results = Results::load(&pick.dir)?;
        let Some(origin) = &results.origin else {
            bail!(BadInput(format!(
                "the results in {} do not have their scenario: make them with `dymokit run`",
                pick.dir.display()
            )));
        };
        let Study { questions, arms } = origin.study()?;
        let selector = select(&results, pick)?;
        let chosen: Vec<_> =
            results.series.iter().filter(|series| series.labels.matches(&selector)).collect();
        let first = chosen.first().ok_or(BadInput("the study has no run with all of these values".into()))?;
        let seed = pick.seed.or(first.seeded().next().map(|run| run.0)).unwrap_or(1);
        let run = |series: &&Series| {
            let arm = arms.iter().find(|arm| arm.labels == series.labels)?;
            Some((arm.clone(), series.seeded().find(|run| run.0 == seed)?.1.clone()))
        };
        let here = chosen.iter().filter(|series| series.labels.point() == first.labels.point());
        let runs: Vec<_> = here.filter_map(run).collect();
        if runs.is_empty() {
            let seeds = crate::text::ranges(first.seeded().map(|run| run.0.into()));
            bail!(BadInput(format!("the study has no run with seed {seed}: it has {seeds}")));
        }
        let simulator = run::choose(Some(&results.simulator))?;
        let parts = [questions.name, first.labels.point(), format!("seed {seed}"), simulator.version()];
        let title = parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(", ");
        Ok(Self { title, simulator, folder: pick.dir.join("journals"), seed, runs })
    }

    fn world(&self) -> Arc<World> {
        self.runs[0].0.setup.world.clone()
    }

    fn protocol(&self, index: usize) -> &str {
        &self.runs[index].0.labels.protocol
    }

    fn find_protocol(&self, typed: &str) -> Result<usize, BadInput> {
        let names = (0..self.runs.len()).map(|index| self.protocol(index));
        let canonical = protocol_name(typed, &[]).unwrap_or(typed.into());
        find("protocol", typed, names.clone())
            .or_else(|unknown| find("", &canonical, names).map_err(|_| unknown))
    }

    /// Makes a run again as far as `end`, with its route tables.
    fn repeat(&mut self, index: usize, end: Duration) -> Result<(Record, PathBuf)> {
        let mut arm = self.runs[index].0.clone();
        let world = Arc::make_mut(&mut arm.setup.world);
        (world.duration, world.print_routes) = (end, true);
        let (record, journal) = run::with_journal(arm, self.seed, self.simulator.as_mut(), &self.folder)?;
        ensure!(
            record.status == Status::Done,
            "the run did not finish in {}: {}",
            self.folder.display(),
            record.problem
        );
        let was = &self.runs[index].1;
        let differs = |name: &str| was.metric(name).is_some_and(|value| Some(value) != record.metric(name));
        if end == self.world().duration
            && ["sent", "delivered", "control_tx", "mac_frames"].into_iter().any(differs)
        {
            eprintln!(
                "warning: this run now goes otherwise than the study recorded, so dymokit, the simulator or a \
                 file has changed since. What follows is the new run."
            );
        }
        Ok((record, journal))
    }

    fn history(&mut self, index: usize, end: Duration) -> Result<History> {
        History::read(&self.repeat(index, end)?.1, &self.world(), end)
    }
}

/// An exact match comes before one in another case.
fn find<'a>(
    what: &str,
    typed: &str,
    names: impl Iterator<Item = &'a str> + Clone,
) -> Result<usize, BadInput> {
    let position =
        names.clone().position(|name| name == typed).or(names.clone().position(|name| same(name, typed)));
    position.ok_or_else(|| BadInput(format!("the results have no {what} `{typed}`: {}", hint(typed, names))))
}

fn select(results: &Results, pick: &Pick) -> Result<Selector, BadInput> {
    let mut keys = results.swept_keys();
    keys.insert("case");
    let case = pick.case.iter().map(|name| ("case", name));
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
    case.chain(pick.values.iter().map(|(key, value)| (key.as_str(), value))).map(one).collect()
}

fn seconds(time: dymokit_core::Time) -> f64 {
    time.0 as f64 / 1e9
}
