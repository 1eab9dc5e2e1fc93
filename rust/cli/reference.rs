//! `dymokit reference`: the parameters, the scenario's keys and the columns, from their declarations.

use crate::arguments::Topic;
use dymokit_core::Registry;
use dymokit_core::parameter::{Kind, Parameter};
use dymokit_report::text::aligned;
use dymokit_study::metrics::{metric_label, metric_names};
use dymokit_study::scenario::keys;

fn section(heading: &str, columns: &[&str], rows: impl Iterator<Item = Vec<String>>) -> String {
    let rows = Vec::from_iter(std::iter::once(columns.iter().map(ToString::to_string).collect()).chain(rows));
    format!("# {heading}\n{}\n", aligned(&rows))
}

fn parameter_row(parameter: &Parameter) -> Vec<String> {
    let default = match parameter.kind {
        Kind::Number { unit, default, .. } => format!("{default}{}", unit.symbol()),
        Kind::Flag(flag) => flag.to_string(),
        Kind::Text(_) | Kind::Choice(_) => format!("\"{}\"", parameter.default_value()),
    };
    let meaning = match parameter.kind {
        Kind::Flag(_) | Kind::Text(_) => parameter.help.into(),
        _ => format!("{} ({})", parameter.help, parameter.range()),
    };
    vec![parameter.name.into(), default, meaning]
}

pub fn text(topic: Topic) -> String {
    match topic {
        Topic::Parameters => {
            let registry = Registry::built_in();
            let groups = registry.groups().filter(|(_, parameters)| !parameters.is_empty());
            let columns = ["name", "default", "meaning"];
            groups
                .map(|(name, all)| section(&format!("For {name}"), &columns, all.iter().map(parameter_row)))
                .collect()
        }
        Topic::Keys => {
            let rows = |table: &keys::Table| {
                table.keys.iter().map(|key| key.map(|text| text.replace('`', "")).into())
            };
            keys::ALL
                .iter()
                .map(|table| {
                    section(&table.heading.replace('`', ""), &["key", "default", "meaning"], rows(table))
                })
                .collect()
        }
        Topic::Columns => section(
            "Columns of runs.csv",
            &["column", "meaning"],
            metric_names().map(|name| vec![name.into(), metric_label(name).into()]),
        ),
    }
}
