//! Files that are made from others must be up to date.

use crate::rig::{Desk, checkout, recorded, succeed};
use dymokit_core::Registry;
use dymokit_core::parameter::{Kind, Parameter, Unit};
use dymokit_loader::folder::Language;
use dymokit_study::metrics::metric_names;
use dymokit_study::scenario::keys;
use std::fs;

trials! {
    (): the_ned_file_has_the_core_s_parameters, each_study_s_ini_and_charts_are_its_export,
        the_extension_guide_shows_the_template_as_it_is, the_manual_has_the_table_of_macs, the_command_lists_every_parameter_key_and_column;
}

/// Puts `lines` between the lines that hold BEGIN and END.
fn between_marks(path: &str, lines: &str) {
    let text = fs::read_to_string(checkout(path)).unwrap();
    let start = text.find("BEGIN").and_then(|at| Some(at + text[at..].find('\n')? + 1)).unwrap();
    let end = text[..text.rfind("END").unwrap()].rfind('\n').unwrap() + 1;
    recorded(path, &[&text[..start], lines, &text[end..]].concat());
}

fn default_of(parameter: &Parameter) -> String {
    match parameter.kind {
        Kind::Number { unit, default, .. } => format!("{default}{}", unit.symbol()),
        Kind::Flag(flag) => flag.to_string(),
        Kind::Text(_) | Kind::Choice(_) => format!("\"{}\"", parameter.default_value()),
    }
}

fn the_ned_file_has_the_core_s_parameters() {
    let line = |parameter: &Parameter| {
        let (kind, property) = match parameter.kind {
            Kind::Flag(_) => ("bool", String::new()),
            Kind::Number { unit, .. } => {
                let property = if matches!(unit, Unit::Count | Unit::Fraction) {
                    String::new()
                } else {
                    format!(" @unit({})", unit.symbol())
                };
                (if unit.is_whole() { "int" } else { "double" }, property)
            }
            Kind::Text(_) => ("string", String::new()),
            Kind::Choice(words) => ("string", format!(" @enum(\"{}\")", words.join("\",\""))),
        };
        format!(
            "        {kind} {}{property} = default({}); // {}\n",
            parameter.name,
            default_of(parameter),
            parameter.help
        )
    };
    let registry = Registry::built_in();
    let groups = registry.groups().map(|(name, parameters)| {
        format!("\n        // For {name}\n{}", parameters.iter().map(line).collect::<String>())
    });
    between_marks("ned/Dymokit.ned", &groups.collect::<String>());
}

fn each_study_s_ini_and_charts_are_its_export() {
    let studies = fs::read_dir(checkout("simulations"))
        .unwrap()
        .flatten()
        .filter(|entry| entry.path().join("study.toml").exists())
        // The ini of an extension's study would not run before that is built.
        .filter(|entry| Language::of(&entry.path()).is_err());
    let names: Vec<_> = studies.map(|entry| entry.file_name().into_string().unwrap()).collect();
    assert!(names.len() >= 6);
    for name in names {
        // A copy of the checkout's layout, so that the relative paths come out the same.
        let (desk, folder) = (Desk::new(), format!("simulations/{name}"));
        fs::create_dir_all(desk.path(&folder)).and(fs::create_dir_all(desk.path("cpp/inet"))).unwrap();
        desk.write("cpp/inet/makefrag", "");
        for entry in fs::read_dir(checkout(&folder)).unwrap().flatten().filter(|entry| entry.path().is_file())
        {
            fs::copy(entry.path(), desk.path(&folder).join(entry.file_name())).unwrap();
        }
        succeed(desk.command(&format!("export {folder} --force")).env("DYMOKIT_HOME", desk.path("")));
        for file in [format!("{folder}/omnetpp.ini"), format!("{folder}/{name}.anf")] {
            recorded(&file, &desk.read(&file));
        }
    }
}

fn the_extension_guide_shows_the_template_as_it_is() {
    let source = fs::read_to_string(checkout("rust/cli/templates/extension.py")).unwrap();
    between_marks(
        "docs/extensions.md",
        &format!("```python\n{}```\n", &source[source.find("from dymokit").unwrap()..]),
    );
}

fn the_manual_has_the_table_of_macs() {
    between_marks("cpp/README.md", &format!("\n{}\n", crate::macs::manual_table()));
}

fn the_command_lists_every_parameter_key_and_column() {
    let registry = Registry::built_in();
    let parameters =
        Vec::from_iter(registry.groups().flat_map(|(_, all)| all).map(|parameter| parameter.name));
    let keys = Vec::from_iter(keys::ALL.iter().flat_map(|table| table.keys).map(|key| key[0]));
    for (topic, names) in [("parameters", parameters), ("keys", keys), ("columns", metric_names().collect())]
    {
        let said = succeed(&mut Desk::new().command(&format!("reference {topic}")));
        names.iter().for_each(|name| assert!(said.contains(&format!("\n{name} ")), "{name}"));
    }
}
