//! The names of a study's configurations in its omnetpp.ini.

use dymokit_study::files::{UniqueNames, plain_name};
use dymokit_study::labels::Labels;
use dymokit_study::study::Study;
use indexmap::IndexMap;

pub struct Configs {
    /// One for each arm, such as `speed-top_speed_25mps-dymo_selfwd`.
    pub names: Vec<String>,
    /// The names that dymokit 0.1.0 gave, where they differ, each with its arm's index.
    pub aliases: Vec<(String, usize)>,
    /// All of the above.
    pub taken: UniqueNames,
}

impl Configs {
    pub fn of(study: &Study) -> Self {
        let (released, mut taken) = (study.plain_names(), UniqueNames::default());
        for name in &released {
            taken.make(name);
        }
        let (mut names, mut aliases) = (Vec::new(), Vec::new());
        for (index, (arm, released)) in study.arms.iter().zip(released).enumerate() {
            let name = readable(&arm.labels);
            if name == released {
                names.push(name);
            } else {
                names.push(taken.make(&name));
                aliases.push((released, index));
            }
        }
        Self { names, aliases, taken }
    }

    /// Each arm's index, by its name and by its alias.
    pub fn arms_by_name(self) -> IndexMap<String, usize> {
        self.names.into_iter().zip(0..).chain(self.aliases).collect()
    }
}

/// The case, each swept value and the protocol, between hyphens. A name may hold few signs, and must
/// begin with a letter.
fn readable(labels: &Labels) -> String {
    let spelt =
        |value: &str| value.replace("/s", "ps").replace("/h", "ph").replace('%', "pct").replace('.', "p");
    let mut case = labels.case.clone();
    if case.starts_with(|c: char| c.is_ascii_digit()) {
        case.insert_str(0, "case ");
    }
    let sweep = labels.sweep.iter().map(|(key, value)| format!("{key} {}", spelt(value)));
    let parts = [case].into_iter().chain(sweep).chain([labels.protocol.clone()]);
    let parts: Vec<_> = parts.map(|part| plain_name(&part)).filter(|part| !part.is_empty()).collect();
    parts.join("-")
}
