//! Which scenario a run in a result file came from.

use crate::lines::lines;
use crate::names::Configs;
use crate::radios::RANGE_KEY;
use crate::sca::Run;
use dymokit_study::files::files_in;
use dymokit_study::results::Origin;
use dymokit_study::scenario::{self, Source};
use dymokit_study::study::{Arm, Choices, Study};
use indexmap::IndexMap;
use std::path::{Path, PathBuf};

/// What `RANGE_KEY` is in the ini files, and so in the results, of dymokit 0.1.0.
const RELEASED_RANGE_KEY: &str = "radio.transmitter.communicationRange";

pub struct Found {
    pub origin: Origin,
    pub study: Study,
    /// Each arm's index, by each name of its configuration.
    pub configs: IndexMap<String, usize>,
}

impl Found {
    /// The scenario that sets `run` up, in `dir`, above it or bundled. Failing that, one of the user's
    /// own that has its configuration.
    pub fn search(dir: &Path, run: &Run, bundled: impl Fn() -> Vec<PathBuf>) -> Option<Self> {
        let mut own: Vec<_> = [dir.to_owned(), dir.join("..")]
            .iter()
            .flat_map(|folder| files_in(folder, "toml"))
            .filter_map(Self::read)
            .filter(|found| found.arm(run).is_some())
            .collect();
        let exact = |found: &Self| found.arm(run).is_some_and(|arm| sets_up(arm, run));
        match own.iter().position(exact) {
            Some(index) => Some(own.swap_remove(index)),
            None => bundled().into_iter().filter_map(Self::read).find(exact).or(own.into_iter().next()),
        }
    }

    fn read(path: PathBuf) -> Option<Self> {
        let source = Source::read(&path).ok()?;
        let mut study = scenario::read(&source, &Choices::default()).ok()?;
        study.keep_runnable("inet");
        let configs = Configs::of(&study).arms_by_name();
        Some(Self { origin: Origin::new(source, Choices::default()), study, configs })
    }

    pub fn arm(&self, run: &Run) -> Option<&Arm> {
        self.configs.get(run.attribute("configname")).map(|&index| &self.study.arms[index])
    }
}

/// Whether the run had the arm's ini lines. Those with a variable or a file's path are not compared.
pub fn sets_up(arm: &Arm, run: &Run) -> bool {
    let bare = |value: &str| value.replace(|c: char| c.is_whitespace() || "\"\\".contains(c), "");
    // The most specific line comes first, and so is put in last.
    let applied =
        run.config.iter().rev().map(|(key, value)| (key.replace(RELEASED_RANGE_KEY, RANGE_KEY), value));
    let applied: IndexMap<_, _> = applied.collect();
    lines(&arm.setup, Path::new("")).iter().all(|(key, value)| {
        value.contains("${")
            || value.contains("trace ")
            || key.ends_with(".extensions")
            || applied.get(key).is_some_and(|applied| bare(applied) == bare(value))
    })
}
