//! Reading `[[case]]`, and checking what the command line picks of a study.

use super::source::{Fault, Parsed};
use super::tree::{self, Entry, Item};
use super::{keys, routing};
use crate::error::BadInput;
use crate::labels::same;
use crate::metrics::is_column;
use crate::study::Choices;
use dymokit_core::suggest::hint;
use indexmap::IndexSet;

const FORMAT: usize = 1;
const MAX_CASES: usize = 1000;
/// Nodes, summed over all set-ups.
pub const MAX_NODE_SETUPS: usize = 1_000_000;

/// The whole file, as one `[[case]]` changes it.
pub struct Case {
    pub name: String,
    pub tree: Item,
}

impl Case {
    pub fn sizes(&self) -> &[Entry] {
        self.tree.table("size").unwrap_or_default()
    }

    /// The names of the variables that it refers to.
    pub fn variables(tree: &mut Item) -> IndexSet<String> {
        let mut used = IndexSet::new();
        tree.each_variable(&mut |_, name| {
            used.insert(name.to_owned());
            Ok(())
        })
        .ok();
        used
    }
}

pub fn read_cases(root: &Item, choices: &Choices) -> Parsed<Vec<Case>> {
    if let Some(format) = root.get("format").filter(|format| format.count(1..=FORMAT).is_err()) {
        return Err(format.fault(format!(
            "this dymokit reads scenarios of format {FORMAT}; a later format needs a newer dymokit"
        )));
    }
    let changes = |more| keys::names(&[keys::WORLD, keys::RUNS, more]);
    let mut base = root.with_keys(&changes(keys::STUDY))?.clone();
    base.retain(|entry| !["case", "claim", "chart"].iter().any(|key| same(key, &entry.key)));
    // Before the file is copied for each case.
    if let Some(excess) = root.all("case").get(MAX_CASES) {
        return Err(excess.fault(format!("there are over {MAX_CASES} cases, which is the limit")));
    }
    let sharing =
        root.all("case").iter().filter(|case| choices.cases.is_empty() && case.get("node").is_none());
    if sharing.count() * root.all("node").len() > MAX_NODE_SETUPS {
        return Err(too_many_nodes(root.need("case")?));
    }
    let mut cases: Vec<Case> = Vec::new();
    for item in root.all("case") {
        let (name, mut tree) = (item.with_keys(&changes(keys::CASE))?.need("name")?.label()?, base.clone());
        if cases.iter().any(|case| same(&case.name, &name)) {
            return Err(item.need("name")?.fault("each case needs a name of its own"));
        }
        tree.merge(item);
        cases.push(Case { name, tree });
    }
    if cases.is_empty() {
        cases.push(Case { name: String::new(), tree: base });
    }
    let used = Case::variables(&mut root.clone());
    for case in &cases {
        let sizes = case.tree.table("size")?.iter().map(|size| size.item.with_keys(&changes(keys::SIZE)));
        for tree in sizes.chain([Ok(&case.tree)]) {
            for entry in tree?.table("sweep")? {
                if is_column(&entry.key) || !tree::is_identifier(&entry.key) {
                    return Err(entry.fault(
                        "a swept key needs a name of letters, digits and _ that no column of runs.csv has",
                    ));
                }
                if !used.contains(&entry.key) || entry.item.list().is_empty() {
                    return Err(entry.fault(format!(
                        "a swept key needs values, and a place where \"${}\" stands for them",
                        entry.key
                    )));
                }
            }
        }
    }
    Ok(cases)
}

pub fn too_many_nodes(blame: &Item) -> Fault {
    blame.fault(format!("nodes times points times protocols is over {MAX_NODE_SETUPS}, which is the limit"))
}

pub fn check_choices(cases: &[Case], choices: &Choices) -> Result<(), BadInput> {
    let check =
        |what: &str, typed: &String, known: Vec<&str>| match known.iter().any(|name| same(name, typed)) {
            true => Ok(()),
            false => Err(BadInput(format!("the study has no {what} `{typed}`: {}", hint(typed, known)))),
        };
    let sizes: IndexSet<_> = cases.iter().flat_map(Case::sizes).map(|size| size.key.as_str()).collect();
    // Without a size of that name, --quick is the first seed alone.
    choices
        .size
        .iter()
        .filter(|size| *size != "quick")
        .try_for_each(|size| check("size", size, sizes.iter().copied().collect()))?;
    choices.cases.iter().try_for_each(|name| {
        check(
            "case",
            name,
            cases.iter().map(|case| case.name.as_str()).filter(|name| !name.is_empty()).collect(),
        )
    })?;
    let variants: Vec<_> =
        cases.iter().flat_map(|case| case.tree.table("variant").unwrap_or_default()).cloned().collect();
    choices.protocols.iter().try_for_each(|typed| {
        protocol_label(typed, &variants)
            .map(drop)
            .map_err(|problem| BadInput(format!("--protocol: {problem}")))
    })
}

/// A variant's name, or else a protocol's.
pub fn protocol_label(typed: &str, variants: &[Entry]) -> Result<String, String> {
    let variant = variants.iter().find(|variant| same(&variant.key, typed));
    variant.map_or_else(|| routing::protocol_name_beside(typed, variants), |variant| Ok(variant.key.clone()))
}

pub fn read_protocols(tree: &Item, variants: &[Entry]) -> Parsed<IndexSet<String>> {
    tree.all("protocols")
        .iter()
        .map(|item| protocol_label(&item.label()?, variants).map_err(|problem| item.fault(problem)))
        .collect()
}

pub fn sweep_label(item: &Item) -> Parsed<String> {
    Ok(item.list().iter().map(Item::label).collect::<Parsed<Vec<_>>>()?.join(" "))
}
