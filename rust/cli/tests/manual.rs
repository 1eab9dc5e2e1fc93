//! The manual's links, commands and examples.

use crate::needs::inet;
use crate::opp::OPP_RUN;
use crate::rig::{Desk, checkout, succeed};
use dymokit_study::scenario::{self, Source};
use std::path::Path;
use std::process::Command;
use std::{env, fs};
use walkdir::WalkDir;

trials! {
    (): every_link_leads_somewhere, every_command_is_one_that_dymokit_takes, the_examples_of_scenarios_are_valid,
        the_citation_has_this_version, every_study_has_a_page_and_its_flows_stop_before_its_runs;
    (ns3): the_readme_s_set_up_command_prints_six_verdicts;
    (inet python3 DYMO AODV VISUALIZATIONCANVAS): the_tutorial_prints_what_it_says;
}

/// The manual's pages, each by its path in the checkout.
pub fn pages() -> impl Iterator<Item = String> {
    let tops =
        ["README.md", "CHANGELOG.md", "CONTRIBUTING.md", "docs", "cpp", "rust"].map(|start| (start, 4));
    let files = tops
        .into_iter()
        .chain([("simulations", 2)])
        .flat_map(|(start, depth)| WalkDir::new(checkout(start)).max_depth(depth));
    let paths =
        files.map(|entry| entry.unwrap().path().strip_prefix(checkout("")).unwrap().display().to_string());
    paths.filter(|path| path.ends_with(".md"))
}

fn read(page: &str) -> String {
    fs::read_to_string(checkout(page)).unwrap()
}

/// Each block of code: the text before it, its language, and its lines.
fn blocks(text: &str) -> Vec<[&str; 3]> {
    let parts: Vec<_> = text.split("```").collect();
    let pairs = parts.chunks_exact(2).filter_map(|pair| Some((pair[0], pair[1].split_once('\n')?)));
    pairs.map(|(before, (language, code))| [before, language, code]).collect()
}

/// As GitHub makes it from a heading.
fn anchor(heading: &str) -> String {
    let words = heading.trim_start_matches('#').trim().to_lowercase();
    words.chars().filter(|c| c.is_alphanumeric() || " -_".contains(*c)).collect::<String>().replace(' ', "-")
}

fn every_link_leads_somewhere() {
    let canonical = |page: &str| checkout(page).canonicalize().unwrap();
    let (mut broken, mut reached) = (Vec::new(), vec![canonical("README.md")]);
    for page in pages() {
        let prose: String = read(&page).split("```").step_by(2).collect();
        for link in prose.split("](").skip(1).filter_map(|rest| rest.split(')').next()) {
            let (file, place) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { checkout(&page) } else { checkout(&page).with_file_name(file) };
            let has_place = || {
                let text = fs::read_to_string(&target).unwrap();
                text.lines().any(|line| line.starts_with('#') && anchor(line) == place)
            };
            if !(link.starts_with("https://") || target.exists() && (place.is_empty() || has_place())) {
                broken.push(format!("{page}: {link}"));
            }
            reached.extend(target.canonicalize());
        }
    }
    broken.extend(
        pages()
            .filter(|page| !reached.contains(&canonical(page)))
            .map(|page| format!("nothing links to {page}")),
    );
    assert!(broken.is_empty(), "{broken:#?}");
}

fn every_command_is_one_that_dymokit_takes() {
    let mut count = 0;
    for page in pages() {
        let text = read(&page);
        for line in blocks(&text).iter().filter(|block| block[1] == "sh").flat_map(|block| block[2].lines()) {
            let line = line.split(" #").next().unwrap().replace("cargo run --release -- ", "dymokit ");
            let words: Vec<_> = line.split_whitespace().collect();
            if words.first() != Some(&"dymokit") {
                continue;
            }
            dymokit::check_arguments(&words).unwrap_or_else(|error| panic!("{page}: {line}\n{error}"));
            // A bundled study must have the size and the cases that are named.
            let study = fs::read_to_string(checkout(&format!(
                "simulations/{}/study.toml",
                words.get(2).unwrap_or(&"")
            )));
            for pair in
                words.windows(2).filter(|pair| words[1] == "run" && ["--size", "--case"].contains(&pair[0]))
            {
                let wanted = if pair[0] == "--size" {
                    format!("size.{}", pair[1])
                } else {
                    format!("\"{}\"", pair[1])
                };
                assert!(study.as_ref().is_ok_and(|study| study.contains(&wanted)), "{page}: {line}");
            }
            count += 1;
        }
    }
    assert!(count > 30);
}

/// Each later example is an addition to the first.
fn the_examples_of_scenarios_are_valid() {
    let text = read("docs/scenarios.md");
    let examples =
        Vec::from_iter(blocks(&text).into_iter().filter(|block| block[1] == "toml").map(|block| block[2]));
    assert!(examples.len() > 5);
    dymokit::check_scenario(examples.concat().as_bytes()).unwrap_or_else(|error| panic!("{error}"));
}

fn the_citation_has_this_version() {
    assert!(read("CITATION.cff").contains(concat!("\nversion: ", env!("CARGO_PKG_VERSION"), "\n")));
    assert!(read("docs/install.md").contains(concat!("dymokit-", env!("CARGO_PKG_VERSION"), ".tar.gz")));
}

fn every_study_has_a_page_and_its_flows_stop_before_its_runs() {
    for folder in fs::read_dir(checkout("simulations")).unwrap().map(|entry| entry.unwrap().path()) {
        let Ok(source) = Source::read(&folder.join("study.toml")) else { continue };
        assert!(folder.join("README.md").exists(), "{folder:?}");
        if !scenario::extensions(&source).unwrap().is_empty() {
            continue;
        }
        for arm in scenario::read(&source, &Default::default()).unwrap().arms {
            let world = arm.setup.world;
            assert!(world.flows.iter().all(|flow| flow.stop < world.duration), "{folder:?}");
        }
    }
}

fn the_readme_s_set_up_command_prints_six_verdicts() {
    let readme = read("README.md");
    let words = readme.lines().find_map(|line| line.strip_prefix("cargo run --release -- ")).unwrap();
    let said = succeed(&mut Desk::new().command(&format!("{words} --sim ns3")));
    assert_eq!(said.lines().filter(|line| line.starts_with("holds")).count(), 6, "{said}");
}

fn the_tutorial_prints_what_it_says() {
    let text = read("docs/tutorial.md");
    let steps = blocks(&text)
        .into_iter()
        .filter(|block| block[1] == "sh" && !block[0].contains("not run by the test"));
    let tools = [Path::new(env!("CARGO_BIN_EXE_dymokit")), &OPP_RUN]
        .map(|program| program.parent().unwrap().to_owned());
    let usual = env::var_os("PATH").unwrap();
    let path =
        env::join_paths(tools.into_iter().chain([inet().root.join("bin")]).chain(env::split_paths(&usual)));
    // INET's own script cannot start in a folder with a space in its path.
    let folder = tempfile::tempdir().unwrap();
    let mut bash = Command::new("bash");
    bash.args(["-e", "-c", &steps.map(|block| block[2]).collect::<String>()]).current_dir(folder.path());
    bash.env("PATH", path.unwrap())
        .env("INET_ROOT", &inet().root)
        .env("DYMOKIT_HOME", checkout("").canonicalize().unwrap());
    let squeezed = |text: &str| Vec::from_iter(text.split_whitespace()).join(" ");
    let said = succeed(&mut bash);
    assert!(fs::read(folder.path().join("compare/charts/Delivery.pdf")).unwrap().starts_with(b"%PDF"));
    // The README shows the first of these runs.
    let text = text.clone() + &read("README.md");
    let outputs = blocks(&text).into_iter().filter(|block| block[1] == "text" && inet().version == [4, 5, 4]);
    for line in outputs.flat_map(|block| block[2].lines()) {
        assert!(squeezed(&said).contains(&squeezed(line)), "{line}\n\n{said}");
    }
}
