//! One expression for a value that differs between the runs of a section.
//!
//! It must stay right, or stop the run, when the user changes a variable's values. So a swept number stands in the
//! value where it can. Elsewhere each number has a branch, and any other number ends in an error.

use super::variables::Variable;
use dymokit_study::study::Arm;
use indexmap::{IndexMap, IndexSet};

/// An arm, and the text of its value.
pub type Row<'a> = (&'a Arm, String);

/// Where the expression will stand.
#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    Value,
    /// It is evaluated before the plugin's functions are known.
    Constraint,
}

/// An expression that fits on its key's line is at most this long.
const SHORT: usize = 80;

pub fn expression(mut rows: Vec<Row>, variables: &[&Variable], place: Place) -> String {
    for variable in variables.iter().filter(|variable| variable.unit.is_some() && place == Place::Value) {
        put_in(&mut rows, variable, variables);
    }
    choose(&Vec::from_iter(&rows), variables, place)
}

fn groups<'a, 'b, K: std::hash::Hash + Eq>(
    rows: impl IntoIterator<Item = &'a Row<'b>>,
    key: impl Fn(&Row) -> K,
) -> IndexMap<K, Vec<&'a Row<'b>>>
where
    'b: 'a,
{
    let mut groups = IndexMap::<_, Vec<_>>::new();
    rows.into_iter().for_each(|row| groups.entry(key(row)).or_default().push(row));
    groups
}

/// Puts `${name}` where the values of arms that differ only in this variable differ, if each has its own number there.
fn put_in(rows: &mut [Row], variable: &Variable, all: &[&Variable]) {
    let others = |arm: &Arm| {
        Vec::from_iter(all.iter().filter(|other| other.name != variable.name).map(|other| other.value(arm)))
    };
    let is_digit = |byte: &u8| byte.is_ascii_digit() || *byte == b'.';
    let template = |group: Vec<&Row>| {
        let parts = group
            .iter()
            .map(|row| Vec::from_iter(row.1.as_bytes().chunk_by(|a, b| is_digit(a) == is_digit(b))));
        let parts = Vec::from_iter(parts);
        let part = |index: usize| {
            let is_each = |test: &dyn Fn(&Arm, &[u8]) -> bool| {
                group
                    .iter()
                    .zip(&parts)
                    .all(|(row, own)| own.len() == parts[0].len() && test(row.0, own[index]))
            };
            if is_each(&|_, own| own == parts[0][index]) {
                Some(String::from_utf8_lossy(parts[0][index]).into_owned())
            } else {
                is_each(&|arm, own| own == variable.value(arm).as_bytes())
                    .then(|| format!("${{{}}}", variable.name))
            }
        };
        (0..parts[0].len()).map(part).collect::<Option<String>>()
    };
    let templates: IndexMap<_, _> = groups(&*rows, |row| others(row.0))
        .into_iter()
        .filter_map(|(key, group)| Some((key, template(group)?)))
        .collect();
    for (arm, text) in rows {
        templates.get(&others(arm)).inspect(|&template| text.clone_from(template));
    }
}

fn choose(rows: &[&Row], variables: &[&Variable], place: Place) -> String {
    let is_one = |rows: &[&Row]| rows.iter().all(|row| row.1 == rows[0].1);
    if is_one(rows) {
        return rows[0].1.clone();
    }
    let mut splits = variables
        .iter()
        .map(|variable| (variable, groups(rows.iter().copied(), |row| variable.value(row.0))));
    let splits = Vec::from_iter(splits.by_ref().filter(|(_, split)| split.len() > 1));
    // Best is a variable that decides the value alone, and of those the case or the protocol.
    let decides = |split: &IndexMap<_, Vec<&Row>>| split.values().all(|rows| is_one(rows));
    let best = splits
        .iter()
        .min_by_key(|(variable, split)| if decides(split) { u8::from(variable.is_swept()) } else { 2 });
    let Some((variable, split)) = best else { return rows[0].1.clone() };

    let mut branches = IndexMap::<_, IndexSet<_>>::new();
    for (value, rows) in split {
        branches.entry(choose(rows, variables, place)).or_default().insert(value);
    }
    let name = format!("${{{}}}", variable.name);
    if branches.len() == 1 {
        return branches.into_keys().collect();
    }
    // The last branch takes any protocol that the user adds, so it must not be a variant's.
    let is_plain = |value: &&String| {
        split[*value].iter().any(|row| row.0.labels.protocol == row.0.setup.routing.protocol)
    };
    branches.sort_by_cached_key(|_, values| (values.iter().any(is_plain), values.len()));
    if variable.is_swept() && place == Place::Value {
        branches.insert(format!("notListed(\"{}\", {name})", variable.name), IndexSet::new());
    }
    let last = branches.len() - 1;
    let parts = branches.iter().enumerate().map(|(index, (text, values))| {
        let text = if text.contains(" ? ") { format!("({})", indented(text)) } else { indented(text) };
        let tests = Vec::from_iter(values.iter().map(|value| format!("{name} == {value}")));
        if index == last { text } else { format!("{} ? {text}", tests.join(" || ")) }
    });
    joined(parts.collect(), " :")
}

fn indented(text: &str) -> String {
    text.replace('\n', "\n    ")
}

fn joined(parts: Vec<String>, separator: &str) -> String {
    let line = parts.join(&format!("{separator} "));
    if line.len() <= SHORT && !line.contains('\n') {
        line
    } else {
        format!("\n    {}", parts.join(&format!("{separator}\n    ")))
    }
}
