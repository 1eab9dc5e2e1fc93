//! Scenario files, from text to a study. `docs/scenarios.md` describes the format.
//!
//! A new table is a struct that derives `Deserialize`, read with `Item::read`, as in `radios.rs`.

mod arms;
mod cases;
mod deserialize;
mod energy;
mod events;
mod nodes;
mod quantity;
mod questions;
mod radios;
mod routing;
mod source;
mod traces;
mod traffic;
mod tree;

pub use quantity::parse_time;
pub use routing::protocol_name;
pub use source::{Source, template};

use crate::error::BadInput;
use crate::questions::Claim;
use crate::study::{Choices, Study};

/// The study of a scenario, as the command line narrows it. Its movement files are read too.
pub fn read(source: &Source, choices: &Choices) -> Result<Study, BadInput> {
    let explain = |fault| source.explain(fault);
    let root = tree::Item::parse(&source.text).map_err(explain)?;
    let cases = cases::read_cases(&root, choices).map_err(explain)?;
    cases::check_choices(&cases, choices)?;
    let (arms, mut notes) = arms::read_arms(&cases, choices, source.folder()).map_err(explain)?;
    notes.extend(quantity::sizes_like_bits(&root).into_iter().map(|fault| source.warn(&fault)));
    let questions = questions::read_questions(&root, &cases).map_err(explain)?;
    notes.extend(questions.claims.iter().filter_map(Claim::why_idle));
    Ok(Study { questions, arms, notes })
}
