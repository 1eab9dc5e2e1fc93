//! The rules of the OMNeT++ IDE's own readers, which are stricter than `opp_run` and `opp_charttool`.

use crate::rig::{Desk, checkout, succeed};
use quick_xml::events::Event;
use std::fs;

trials! {
    (): each_analysis_file_begins_with_its_root_and_has_no_comment_inside, each_configuration_is_one_to_run,
        the_project_names_no_inet, an_analysis_file_of_0_1_0_is_replaced_and_an_edited_one_is_spared;
}

/// Each bundled study's file with this extension.
fn bundled(extension: &str) -> Vec<String> {
    let studies = fs::read_dir(checkout("simulations")).unwrap().flatten().map(|entry| entry.path());
    let files = studies
        .filter(|folder| folder.join("study.toml").exists())
        .flat_map(|folder| folder.read_dir().unwrap());
    let files = files
        .flatten()
        .map(|entry| entry.path())
        .filter(|file| file.extension().is_some_and(|end| end == extension));
    let texts: Vec<_> = files.map(|file| fs::read_to_string(file).unwrap()).collect();
    assert!(texts.len() >= 9);
    texts
}

fn each_analysis_file_begins_with_its_root_and_has_no_comment_inside() {
    for text in bundled("anf") {
        let (mut reader, mut nodes) = (quick_xml::Reader::from_str(&text), Vec::new());
        loop {
            match reader.read_event().unwrap() {
                Event::Eof => break,
                Event::Comment(_) => nodes.push("comment"),
                Event::Start(_) | Event::End(_) => nodes.push("element"),
                _ => {}
            }
        }
        assert!(text.starts_with("<analysis version=\"2\">"));
        assert_eq!(nodes.iter().position(|&node| node == "comment"), Some(nodes.len() - 1));
    }
}

fn each_configuration_is_one_to_run() {
    for section in bundled("ini").iter().flat_map(|ini| ini.split("\n[Config ").skip(1)) {
        let (name, lines) = section.split_once("]\n").unwrap();
        assert!(name.starts_with(char::is_alphabetic), "{name}");
        assert!(name.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c)), "{name}");
        assert!(lines.starts_with("description = ") && !lines.contains("abstract"), "{name}");
    }
}

/// A reference to a project that the workspace lacks raises a dialog at every launch.
fn the_project_names_no_inet() {
    assert!(!fs::read_to_string(checkout(".project")).unwrap().contains("<project>"));
}

fn an_analysis_file_of_0_1_0_is_replaced_and_an_edited_one_is_spared() {
    let desk = Desk::new();
    succeed(&mut desk.command("export arp --out ."));
    let text = desk.read("arp.anf");
    let (body, stamp) = text.split_at(text.rfind("<!--").unwrap());
    desk.write("arp.anf", format!("{stamp}{body}"));
    succeed(&mut desk.command("export arp --out ."));
    assert_eq!(desk.read("arp.anf"), text);
    for edited in [text.replace("symlog", "log"), format!("{text}<!-- mine -->\n"), body.to_owned()] {
        desk.write("arp.anf", edited);
        assert!(desk.refusal("export arp --out .").contains("arp.anf has edits"));
    }
}
