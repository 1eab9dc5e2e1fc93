//! A study, ready to run: every protocol at every point.

use crate::files::UniqueNames;
use crate::labels::Labels;
use crate::questions::Questions;
use crate::world::Setup;
use indexmap::IndexSet;
use std::ops::RangeInclusive;
use std::time::Duration;

/// The most seeds that a study may have.
pub const MAX_SEEDS: usize = 10_000;
/// The highest seed that a study may begin with.
pub const MAX_FIRST_SEED: usize = 1_000_000;
/// The most episodes of one seed.
pub const MAX_EPISODES: usize = 2000;
/// The most runs that a study may have.
pub const MAX_RUNS: usize = 100_000;
/// The CPU time that a run may take, unless the user says otherwise.
pub const DEFAULT_BUDGET: Duration = Duration::from_secs(3600);

/// What the command line changes.
#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
pub struct Choices {
    /// The `[size]` to run, such as `quick`.
    pub size: Option<String>,
    /// The protocols to run in place of the scenario's. Empty for no change.
    pub protocols: Vec<String>,
    /// The cases to run, or an ini's configurations. Empty for all, or for `General`.
    pub cases: Vec<String>,
    /// The number of seeds in place of the scenario's.
    pub seeds: Option<u32>,
    /// The first seed in place of the scenario's.
    #[serde(default)]
    pub first_seed: Option<u32>,
    /// The CPU time that a run may take, in place of the scenario's or the ini's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub budget: Option<Duration>,
    /// The simulated time in place of an ini's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub duration: Option<Duration>,
    /// Further arguments for OMNeT++, with an ini.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub options: Vec<String>,
}

/// Every run that a scenario asks for, and the questions to answer from them.
#[derive(Debug)]
pub struct Study {
    /// The claims and charts.
    pub questions: Questions,
    /// Each protocol at each point.
    pub arms: Vec<Arm>,
    /// What the user should know about how the scenario was understood, in sentences.
    pub notes: Vec<String>,
}

/// One protocol at one point, to be run once for each seed.
#[derive(Clone, Debug)]
pub struct Arm {
    /// The point and the protocol, by name.
    pub labels: Labels,
    /// The network and the protocol, in full.
    pub setup: Setup,
    /// The seeds of its runs.
    pub seeds: RangeInclusive<u32>,
    /// The most CPU time that one run may take.
    pub budget: Duration,
    /// `None` if each seed is one run.
    pub episodes: Option<Episodes>,
}

/// The runs that each seed makes in a row, for an extension that learns.
#[derive(Clone, Copy, Debug, serde::Serialize, serde::Deserialize)]
pub struct Episodes {
    /// How many there are in all.
    pub count: u32,
    /// How many of the last ones are judged, and do not train.
    pub set_aside: u32,
}

impl Study {
    /// Takes out the arms with another simulator's baselines, and says so.
    pub fn keep_runnable(&mut self, simulator: &str) -> Option<String> {
        let foreign = |arm: &Arm| {
            arm.setup.baselines().find(|baseline| baseline.simulator.is_some_and(|home| home != simulator))
        };
        let names: IndexSet<_> = self.arms.iter().filter_map(foreign).map(|baseline| baseline.name).collect();
        self.arms.retain(|arm| foreign(arm).is_none());
        (!names.is_empty()).then(|| {
            format!("Left out, as only the other simulator has them: {}.", Vec::from_iter(names).join(", "))
        })
    }

    /// A name for each arm that no other has, fit for a file or an ini section.
    pub fn plain_names(&self) -> Vec<String> {
        let mut names = UniqueNames::default();
        self.arms
            .iter()
            .map(|arm| names.make(&format!("{}-{}", arm.labels.point(), arm.labels.protocol)))
            .collect()
    }
}
