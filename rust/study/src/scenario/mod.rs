//! Scenario files, from text to a study. `docs/scenarios.md` describes the format.
//!
//! A new table has its keys in `keys.rs`, and a struct that derives `Deserialize`, as in `radios.rs`.

mod arms;
mod cases;
mod deserialize;
mod energy;
mod events;
mod extensions;
mod groups;
pub mod keys;
mod nodes;
mod quantity;
mod questions;
mod radios;
mod routing;
mod seeds;
mod selectors;
mod source;
mod traces;
mod traffic;
mod tree;

pub use quantity::{parse_bit_rate, parse_time};
pub use routing::protocol_name;
pub use source::{Source, template};

use crate::error::BadInput;
use crate::questions::Claim;
use crate::study::{Arm, Choices, Study};
use std::path::PathBuf;

/// The study of a scenario, as the command line narrows it. Its movement files are read too.
/// Its [`extensions`] must have been loaded.
pub fn read(source: &Source, choices: &Choices) -> Result<Study, BadInput> {
    let explain = |fault| source.explain(fault);
    let root = tree::Item::parse(&source.text).map_err(explain)?;
    extensions::require_loaded(&root, source.folder()).map_err(explain)?;
    let cases = cases::read_cases(&root, choices).map_err(explain)?;
    cases::check_choices(&cases, choices)?;
    let words = selectors::vocabulary(&cases).map_err(explain)?;
    let (arms, mut notes) = arms::read_arms(&cases, choices, &words, source.folder()).map_err(explain)?;
    notes.extend(quantity::sizes_like_bits(&root).into_iter().map(|fault| source.warn(&fault)));
    let questions = questions::read_questions(&root, &words).map_err(explain)?;
    for (item, chart) in root.all("chart").iter().zip(&questions.charts).filter(|(_, chart)| chart.is_view) {
        let lacks = |has: fn(&Arm) -> bool| !arms.iter().any(has) && choices.cases.is_empty();
        let key = match chart.x.as_deref() {
            Some("time") if lacks(|arm| !arm.setup.world.sample.is_zero()) => "sample",
            Some("episode") if lacks(|arm| arm.episodes.is_some()) => "episodes",
            _ => continue,
        };
        return Err(explain(item.fault_at("x", format!("this chart needs the scenario's key `{key}`"))));
    }
    if let Some(item) = root.all("claim").iter().find(|item| item.get("shared").is_some())
        && arms.iter().any(|arm| arm.episodes.is_some())
    {
        return Err(explain(item.fault_at("shared", "this does not work with `episodes`")));
    }
    let has_tcp = |arm: &Arm| arm.setup.world.flows.iter().any(|flow| flow.tcp);
    if let Some(load) = &questions.capacity
        && arms.iter().any(|arm| arm.labels.sweep.contains_key(load) && has_tcp(arm))
    {
        let problem =
            "TCP holds back what it cannot carry, so its packets are never late. Compare its `goodput_kbps`";
        return Err(explain(root.fault_at("capacity", problem)));
    }
    notes.extend(questions.claims.iter().filter_map(Claim::why_idle));
    Ok(Study { questions, arms, notes })
}

/// The folders of the extensions from outside that a scenario needs. No code is run.
pub fn extensions(source: &Source) -> Result<Vec<PathBuf>, BadInput> {
    let paths =
        tree::Item::parse(&source.text).and_then(|root| extensions::read_paths(&root, source.folder()));
    paths.map_err(|fault| source.explain(fault))
}

/// A scenario's title, or else its name. Nothing else of it is read.
pub fn title(source: &Source) -> Result<String, BadInput> {
    let title =
        tree::Item::parse(&source.text).and_then(|root| root.need("title").or(root.need("name"))?.label());
    title.map_err(|fault| source.explain(fault))
}

/// Whether a scenario names other files, which are found from its own folder.
pub fn names_files(text: &str) -> bool {
    tree::Item::parse(text).is_ok_and(|root| root.has_key_within(&["trace", "file", "extension"]))
}
