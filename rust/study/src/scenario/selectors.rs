//! Reading `of` and its kin, which choose runs by their case, protocol and swept values.

use super::cases::{Case, read_protocols, sweep_label};
use super::routing::protocol_name;
use super::source::Parsed;
use super::tree::{Entry, Item};
use crate::labels::{Selector, same};
use dymokit_core::suggest::hint;
use indexmap::{IndexMap, IndexSet};

/// Every value of `case`, `protocol` and each swept key, at any size.
pub type Vocabulary = IndexMap<String, IndexSet<String>>;

pub fn vocabulary(cases: &[Case]) -> Parsed<Vocabulary> {
    let mut words = Vocabulary::new();
    for case in cases {
        words.entry("case".into()).or_default().insert(case.name.clone());
        for tree in case.sizes().iter().map(|size| &size.item).chain([&case.tree]) {
            words
                .entry("protocol".into())
                .or_default()
                .extend(read_protocols(tree, case.tree.table("variant")?)?);
            for entry in tree.table("sweep")? {
                words
                    .entry(entry.key.clone())
                    .or_default()
                    .extend(entry.item.list().iter().map(sweep_label).collect::<Parsed<Vec<_>>>()?);
            }
        }
    }
    Ok(words)
}

pub fn read_key(item: &Item, words: &Vocabulary) -> Parsed<String> {
    item.choice("key", words.keys().map(String::as_str)).map(|index| words.keys()[index].clone())
}

pub fn read_value(item: &Item, key: &str, words: &Vocabulary) -> Parsed<String> {
    let canonical =
        protocol_name(&item.label()?).ok().filter(|name| key == "protocol" && words[key].contains(name));
    canonical.map_or_else(
        || item.choice(key, words[key].iter().map(String::as_str)).map(|index| words[key][index].clone()),
        Ok,
    )
}

pub fn read_selector(item: &Item, words: &Vocabulary) -> Parsed<Selector> {
    let read = |entry: &Entry| {
        let unknown = || {
            entry.fault(format!(
                "unknown key `{}`: {}",
                entry.key,
                hint(&entry.key, words.keys().map(String::as_str))
            ))
        };
        let key = words.keys().find(|key| same(key, &entry.key)).ok_or_else(unknown)?;
        Ok((
            key.clone(),
            entry.item.list().iter().map(|value| read_value(value, key, words)).collect::<Parsed<_>>()?,
        ))
    };
    item.entries()?.iter().map(read).collect()
}
