//! Some arms as one configuration, whose iteration variables go through them.

use super::choice::{Place, expression};
use super::lines::{Lines, ignores, lines, quoted, seconds};
use super::variables::{Variable, Variables};
use dymokit_study::study::Arm;
use indexmap::{IndexMap, IndexSet};
use std::path::Path;

pub struct Section {
    pub name: String,
    pub description: String,
    pub arms: Vec<Arm>,
}

impl Section {
    /// Those of the study's variables that any of its arms has.
    pub fn variables<'a>(&self, all: &'a Variables) -> Vec<&'a Variable> {
        all.all
            .iter()
            .filter(|variable| self.arms.iter().any(|arm| arm.labels.get(&variable.key).is_some()))
            .collect()
    }

    fn values(&self, variable: &Variable) -> IndexSet<String> {
        self.arms.iter().map(|arm| variable.value(arm)).collect()
    }

    fn seeds(&self) -> [u32; 2] {
        let ends = || self.arms.iter().flat_map(|arm| [*arm.seeds.start(), *arm.seeds.end()]);
        [ends().min(), ends().max()].map(Option::unwrap_or_default)
    }

    fn has_variants(&self) -> bool {
        self.arms.iter().any(|arm| arm.labels.protocol != arm.setup.routing.protocol)
    }

    /// The lines that say which runs there are.
    pub fn runs(&self, all: &Variables) -> Lines {
        let variables = self.variables(all);
        let list = |variable: &&Variable| {
            format!("${{{}={}}}", variable.name, Vec::from_iter(self.values(variable)).join(", "))
        };
        let mut lines = Lines::new();
        for variable in variables.iter().filter(|variable| !variable.is_swept()) {
            let key =
                if variable.key == "protocol" && self.has_variants() { "variant" } else { &variable.key };
            lines.insert(format!("*.{key}"), list(variable));
        }
        let swept = Vec::from_iter(variables.iter().filter(|variable| variable.is_swept()).map(list));
        lines.extend((!swept.is_empty()).then(|| ("*.swept".into(), format!("[{}]", swept.join(", ")))));
        lines.insert("seed-set".into(), format!("${{seed={}..{}}}", self.seeds()[0], self.seeds()[1]));
        let rows = self.arms.iter().map(|arm| (arm, self.conditions(arm, &variables))).collect();
        let constraint = expression(rows, &variables, Place::Constraint);
        lines.extend((constraint != "true").then(|| ("constraint".into(), constraint)));
        lines
    }

    /// What the other variables must be in a run of this arm's case. As far as can be, they let values pass that the user adds.
    fn conditions(&self, arm: &Arm, variables: &[&Variable]) -> String {
        let mut conditions = Vec::new();
        for variable in variables.iter().filter(|variable| variable.key != "case") {
            let of_case = self.arms.iter().filter(|other| other.labels.case == arm.labels.case);
            let (own, all): (IndexSet<_>, _) =
                (of_case.map(|other| variable.value(other)).collect(), self.values(variable));
            // With one value, nothing shows where a swept number belongs in the other lines.
            if own.len() == 1 && variable.is_swept() {
                conditions.push(format!("${{{}}} == {}", variable.name, own[0]));
            } else {
                conditions
                    .extend(all.difference(&own).map(|value| format!("${{{}}} != {value}", variable.name)));
            }
        }
        let [first, last] = self.seeds();
        conditions
            .extend((*arm.seeds.start() > first).then(|| format!("${{seed}} >= {}", arm.seeds.start())));
        conditions.extend((*arm.seeds.end() < last).then(|| format!("${{seed}} <= {}", arm.seeds.end())));
        if conditions.is_empty() { "true".into() } else { conditions.join(" && ") }
    }

    /// The lines that set its runs up, for an ini in `folder`.
    pub fn setup(&self, all: &Variables, folder: &Path) -> Lines {
        let variables = self.variables(all);
        let mut own = Vec::from_iter(self.arms.iter().map(|arm| lines(&arm.setup, folder)));
        for (arm, own) in self.arms.iter().zip(&mut own) {
            own.shift_insert(1, "cpu-time-limit".into(), seconds(arm.budget));
            if own["*.protocol"] == quoted(&arm.labels.protocol) {
                own["*.protocol"] = "${protocol}".into();
            }
        }
        let (mut merged, mut apart) = (Lines::new(), vec![IndexMap::new(); own.len()]);
        for key in own.iter().flat_map(Lines::keys).collect::<IndexSet<_>>() {
            let heeding = self.arms.iter().zip(&own).filter(|(arm, _)| !ignores(&arm.setup, key));
            let rows: Option<Vec<_>> = heeding.map(|(arm, own)| Some((arm, own.get(key)?.clone()))).collect();
            // OMNeT++ takes no condition in a `typename`, and an ini has no way to leave a line out of some runs.
            match rows.filter(|rows| !key.ends_with("typename") || rows.iter().all(|row| row.1 == rows[0].1))
            {
                Some(rows) if !rows.is_empty() => {
                    _ = merged.insert(key.clone(), expression(rows, &variables, Place::Value))
                }
                _ => apart.iter_mut().zip(&own).for_each(|(apart, own)| apart.extend(own.get_key_value(key))),
            }
        }
        let table = |apart: &IndexMap<&String, &String>| {
            let entries =
                apart.iter().map(|(key, value)| format!("\"{}\": {value}", key.trim_start_matches("*.")));
            super::lines::list('{', entries, '}')
        };
        let tables = self.arms.iter().zip(&apart).map(|(arm, apart)| (arm, table(apart)));
        merged.insert("*.lines".into(), expression(tables.collect(), &variables, Place::Value));
        if !self.has_variants() {
            merged.shift_remove("*.protocol");
        }
        merged
    }
}
