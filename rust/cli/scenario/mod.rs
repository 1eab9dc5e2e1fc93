//! Scenario files, from text to a list of set-ups. `docs/scenarios.md` describes the format.

mod arms;
mod cases;
mod nodes;
mod quantity;
mod questions;
mod routing;
mod source;
mod traffic;
mod tree;
mod world;

pub use quantity::parse_time;
pub use routing::{Routing, protocol_name};
pub use source::{Source, write_template};
pub use tree::same;
pub use world::{Act, Node, Radio, Setup, World};

use crate::BadInput;
use crate::files::UniqueNames;
use crate::results::{Labels, Questions};
use indexmap::IndexSet;
use std::time::Duration;
use tree::Item;

pub const MAX_SEEDS: usize = 10_000;

/// What the command line changes.
#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
pub struct Choices {
    pub size: Option<String>,
    pub protocols: Vec<String>,
    pub cases: Vec<String>,
    pub seeds: Option<u32>,
}

#[derive(Debug)]
pub struct Study {
    pub questions: Questions,
    pub arms: Vec<Arm>,
}

/// One protocol at one point, to be run once for each seed.
#[derive(Clone, Debug)]
pub struct Arm {
    pub labels: Labels,
    pub setup: Setup,
    pub seeds: u32,
    /// Of CPU time, for each run.
    pub budget: Duration,
}

impl Study {
    pub fn new(source: &Source, choices: &Choices) -> Result<Self, BadInput> {
        let explain = |fault| source.explain(fault);
        let root = Item::parse(&source.text).map_err(explain)?;
        let cases = cases::read_cases(&root, choices).map_err(explain)?;
        cases::check_choices(&cases, choices)?;
        let arms = arms::read_arms(&cases, choices, source.folder()).map_err(explain)?;
        Ok(Self { questions: questions::read_questions(&root, &cases).map_err(explain)?, arms })
    }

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
