//! Which scenario a run in a result file came from.

use crate::ini::{PAPER, Plan};
use crate::sca::Run;
use dymokit_study::files::files_in;
use dymokit_study::labels::Labels;
use dymokit_study::results::Origin;
use dymokit_study::scenario::Source;
use dymokit_study::study::{Arm, Choices};
use std::path::{Path, PathBuf};

pub struct Found {
    source: Source,
    pub plan: Plan,
}

impl Found {
    /// The scenario that sets `run` up, in `dir`, above it or bundled. Failing that, one of the user's
    /// own that has its case.
    pub fn search(dir: &Path, run: &Run, bundled: impl Fn() -> Vec<PathBuf>) -> Option<Self> {
        let mut own: Vec<_> = [dir.to_owned(), dir.join("..")]
            .iter()
            .flat_map(|folder| files_in(folder, "toml"))
            .filter_map(Self::read)
            .filter(|found| found.labels(run).is_some())
            .collect();
        let exact = |found: &Self| found.sets_up(run);
        match own.iter().position(exact) {
            Some(index) => Some(own.swap_remove(index)),
            None => bundled().into_iter().filter_map(Self::read).find(exact).or(own.into_iter().next()),
        }
    }

    fn read(path: PathBuf) -> Option<Self> {
        let source = Source::read(&path).ok()?;
        Some(Self { plan: Plan::of(&source).ok()?, source })
    }

    pub fn arms(&self) -> impl Iterator<Item = &Arm> {
        self.plan.sections.iter().flat_map(|section| &section.arms)
    }

    /// They may have a value or a protocol that the user has added to the ini. An ini that has a configuration for each
    /// arm names the arm in its description.
    pub fn labels(&self, run: &Run) -> Option<Labels> {
        let described =
            || self.arms().find(|arm| Some(arm.labels.name().as_str()) == run.setting("description"));
        self.plan.variables.labels(&run.variables).or_else(|| Some(described()?.labels.clone()))
    }

    /// Whether the run had the lines that the scenario gives now. Those with a file's path are not compared.
    pub fn sets_up(&self, run: &Run) -> bool {
        let Some(section) =
            self.plan.sections.iter().find(|section| section.name == run.attribute("configname"))
        else {
            return false;
        };
        let bare = |value: &str| value.replace(|c: char| c.is_whitespace() || "\"\\".contains(c), "");
        self.plan.setup(section, Path::new("")).into_iter().all(|(key, value)| {
            let filled = run
                .variables
                .iter()
                .fold(value, |text, (name, value)| text.replace(&format!("${{{name}}}"), value));
            filled.contains("trace ")
                || filled.contains("extensions")
                || key.ends_with(".extensions")
                || key == "cpu-time-limit"
                || run.setting(&key).is_some_and(|applied| bare(applied) == bare(&filled))
        })
    }

    /// For runs of these configurations.
    pub fn origin<'a>(self, mut configs: impl Iterator<Item = &'a str>) -> Origin {
        let choices = if configs.all(|name| name == PAPER) { self.plan.paper } else { Choices::default() };
        Origin::new(self.source, choices)
    }
}
