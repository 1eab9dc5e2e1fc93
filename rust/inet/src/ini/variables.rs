//! A study's cases, swept keys and protocols as the iteration variables of its ini, and back.

use super::lines::quoted;
use dymokit_study::files::plain_name;
use dymokit_study::labels::Labels;
use dymokit_study::scenario::parse_time;
use dymokit_study::study::Arm;
use indexmap::{IndexMap, IndexSet};
use serde::Serialize;

/// OMNeT++'s own variables, and ours.
const TAKEN: &str = "configname runnumber network experiment measurement replication processid datetime datetimef resultdir \
                     repetition seedset iterationvars iterationvarsf iterationvarsd inifile runid seed case protocol";

#[derive(Serialize)]
pub struct Variable {
    /// As in `${name}`.
    pub name: String,
    /// `case`, `protocol`, or the swept key.
    pub key: String,
    /// What the labels have after their numbers, such as `m/s`. `None` if the values are texts.
    pub unit: Option<String>,
    /// Each value as the ini has it, without quotes, and its label in the scenario.
    pub labels: IndexMap<String, String>,
}

impl Variable {
    fn new(name: String, key: &str, arms: &[&Arm]) -> Self {
        let labels: IndexSet<_> = arms.iter().filter_map(|arm| arm.labels.get(key)).cloned().collect();
        let split = |label: &String| match parse_time(label) {
            Ok(time) if label.parse::<f64>().is_err() => Some((time.as_nanos() as f64 / 1e9, "s".to_owned())),
            _ => {
                let unit = label.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
                Some((label[..label.len() - unit.len()].parse().ok()?, unit.to_owned()))
            }
        };
        let numbers: Option<Vec<(f64, String)>> = labels.iter().map(split).collect();
        let numbers = numbers.filter(|all| !is_text(key) && all.iter().all(|number| number.1 == all[0].1));
        let by_number: IndexMap<_, _> =
            numbers.iter().flatten().map(|number| number.0.to_string()).zip(labels.iter().cloned()).collect();
        match numbers {
            Some(mut numbers) if by_number.len() == labels.len() => {
                Self { name, key: key.into(), unit: numbers.pop().map(|number| number.1), labels: by_number }
            }
            _ => Self {
                name,
                key: key.into(),
                unit: None,
                labels: labels.into_iter().map(|label| (label.clone(), label)).collect(),
            },
        }
    }

    pub fn is_swept(&self) -> bool {
        !is_text(&self.key)
    }

    /// Its value in an arm's runs, as the ini spells it. A case that does not sweep it has 0, or an empty text.
    pub fn value(&self, arm: &Arm) -> String {
        let known = self.labels.iter().find(|(_, label)| arm.labels.get(&self.key) == Some(label));
        let value = known.map(|(value, _)| value.as_str());
        if self.unit.is_some() { value.unwrap_or("0").into() } else { quoted(value.unwrap_or_default()) }
    }

    /// The label of a value, which the user may have put into the ini.
    fn label(&self, value: &str) -> String {
        let known = self.labels.iter().find(|(own, _)| quoted(own) == format!("\"{value}\""));
        known.map_or(format!("{value}{}", self.unit.as_deref().unwrap_or_default()), |(_, label)| {
            label.clone()
        })
    }
}

fn is_text(key: &str) -> bool {
    key == "case" || key == "protocol"
}

/// Those of a whole study, so that each section of its ini spells them alike.
#[derive(Serialize)]
pub struct Variables {
    /// The case if there are any, the swept keys, and the protocol.
    pub all: Vec<Variable>,
    /// The keys that each case sweeps.
    pub swept: IndexMap<String, Vec<String>>,
}

impl Variables {
    pub fn of(arms: &[&Arm]) -> Self {
        let swept: IndexMap<_, _> = arms
            .iter()
            .map(|arm| (arm.labels.case.clone(), Vec::from_iter(arm.labels.sweep.keys().cloned())))
            .collect();
        let mut taken: IndexSet<_> = TAKEN.split_whitespace().map(String::from).collect();
        let mut all = Vec::new();
        all.extend(
            swept.keys().any(|case| !case.is_empty()).then(|| Variable::new("case".into(), "case", arms)),
        );
        for key in swept.values().flatten().collect::<IndexSet<_>>() {
            // A variable's name has only letters and digits, so `top_speed` is `topSpeed`.
            let capital = |(index, word): (usize, &str)| {
                let (first, rest) = word.split_at(usize::from(index > 0).min(word.len()));
                first.to_uppercase() + rest
            };
            let mut name: String = plain_name(key).split(['_', '-']).enumerate().map(capital).collect();
            while !name.starts_with(|c: char| c.is_ascii_alphabetic()) || !taken.insert(name.clone()) {
                name.insert(0, 'x');
            }
            all.push(Variable::new(name, key, arms));
        }
        all.push(Variable::new("protocol".into(), "protocol", arms));
        Self { all, swept }
    }

    /// The labels of a run with these values. `None` if it is of no case of this study.
    pub fn labels(&self, values: &IndexMap<String, String>) -> Option<Labels> {
        let label = |key: &str| {
            let variable = self.all.iter().find(|variable| variable.key == key)?;
            Some(variable.label(values.get(&variable.name)?))
        };
        let case = label("case").unwrap_or_default();
        let sweep = self
            .swept
            .get(&case)?
            .iter()
            .map(|key| Some((key.clone(), label(key)?)))
            .collect::<Option<_>>()?;
        Some(Labels { case, sweep, protocol: label("protocol")? })
    }
}
