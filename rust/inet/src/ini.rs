//! A study as an omnetpp.ini: a configuration for each arm, with what they share said once.

use crate::lines::{Lines, lines, quoted};
use crate::names::Configs;
use dymokit_study::labels::Labels;
use dymokit_study::study::Study;
use dymokit_study::world::Setup;
use indexmap::IndexMap;
use std::path::Path;

const GENERAL: &str = "\
cmdenv-status-frequency = 60s
output-scalar-precision = 17
# Routers draw their seeds from a stream of their own, so that the radios do not change them.
num-rngs = 2
*.node[*].routing*.rng-0 = 1
# From INET 4.6 on, two frames that start in the same instant would stop the run.
*.medium[*].sameTransmissionStartTimeCheck = \"ignore\"
# The meter records the study's metrics. INET's own statistics are off, as they cost time.
*.node[*].routing.**.statistic-recording = true
**.statistic-recording = false
**.param-recording = false
";

/// A study's antennas send equally in all directions, so the way that a node faces matters only on a screen.
const UNSEEN: &str = "*.node[*].mobility.faceForward = false\n";

struct Section {
    name: String,
    /// The sections that it extends.
    bases: Vec<String>,
    lines: Lines,
}

/// Takes out the lines that all of these sections have.
fn take_common(sections: &mut [&mut Section]) -> Lines {
    let mut common = sections.first().map(|first| first.lines.clone()).unwrap_or_default();
    common.retain(|key, value| sections.iter().all(|section| section.lines.get(key) == Some(value)));
    sections.iter_mut().for_each(|section| section.lines.retain(|key, _| !common.contains_key(key)));
    common
}

fn text_of(lines: &Lines) -> String {
    lines.iter().map(|(key, value)| format!("{key} = {value}\n")).collect()
}

/// One run's own ini, so that a run that waits in a queue is not changed by a later command.
pub fn of_run(setup: &Setup, seed: u32, paths: &Path) -> String {
    format!(
        "include {}\n\n[General]\n{GENERAL}{UNSEEN}network = dymokit.study.Study\nseed-set = {seed}\n{}",
        paths.display(),
        text_of(&lines(setup, Path::new("")))
    )
}

/// The ini that will lie in `folder`. `paths` is the build's paths.ini, as seen from there.
pub fn ini(study: &Study, folder: &Path, paths: &Path) -> String {
    let Configs { names, aliases, mut taken } = Configs::of(study);
    let mut arms = Vec::new();
    for (arm, name) in study.arms.iter().zip(&names) {
        let mut lines = lines(&arm.setup, folder);
        lines.shift_insert(
            0,
            "seed-set".into(),
            format!("${{seed={}..{}}}", arm.seeds.start(), arm.seeds.end()),
        );
        arms.push(Section { name: name.clone(), bases: Vec::new(), lines });
    }
    let general = take_common(&mut arms.iter_mut().collect::<Vec<_>>());

    let groupings: [fn(&Labels) -> String; 3] =
        [|labels| labels.case.clone(), Labels::point, |labels| labels.protocol.clone()];
    let mut bases = Vec::new();
    for group_of in groupings {
        let mut groups = IndexMap::<_, Vec<_>>::new();
        study
            .arms
            .iter()
            .zip(&mut arms)
            .for_each(|(arm, section)| groups.entry(group_of(&arm.labels)).or_default().push(section));
        for (label, mut members) in groups.into_iter().filter(|(_, members)| members.len() > 1) {
            let lines = take_common(&mut members);
            if !lines.is_empty() {
                let name = taken.make(&format!("base-{label}"));
                members.iter_mut().for_each(|member| member.bases.push(name.clone()));
                bases.push(format!("\n[Config {name}]\nabstract = true\n{}", text_of(&lines)));
            }
        }
    }

    // The IDE and Qtenv leave an abstract section out of their lists, but `-c` still runs it.
    let aliases = aliases
        .iter()
        .map(|(alias, arm)| format!("\n[Config {alias}]\nabstract = true\nextends = {}\n", names[*arm]));
    let runnable = study.arms.iter().zip(&arms).map(|(arm, Section { name, bases, lines })| {
        let extends =
            if bases.is_empty() { String::new() } else { format!("extends = {}\n", bases.join(", ")) };
        format!(
            "\n[Config {name}]\ndescription = {}\nnetwork = dymokit.study.Study\n{extends}{}",
            quoted(&arm.labels.name()),
            text_of(lines)
        )
    });
    format!(
        "include {}\n\n[General]\n{GENERAL}\n{}{}{}{}",
        paths.display(),
        text_of(&general),
        runnable.collect::<String>(),
        bases.concat(),
        aliases.collect::<String>()
    )
}
