//! A study as an omnetpp.ini for people to read and edit.

mod choice;
pub mod lines;
mod section;
pub mod variables;

pub use section::Section;

use dymokit_study::error::BadInput;
use dymokit_study::files::UniqueNames;
use dymokit_study::questions::Questions;
use dymokit_study::scenario::{self, Source};
use dymokit_study::study::{Arm, Choices};
use dymokit_study::world::Setup;
use lines::{Lines, lines, quoted, seconds};
use std::path::Path;
use std::time::Duration;
use variables::Variables;

/// The configuration with the whole evaluation. It is the scenario's size `paper`, if that has one.
pub const PAPER: &str = "Paper";

const COMMON: &str = "\
# A run's seed decides its movement and its traffic.
*.node[*].mobility.seed = ${seedset}
*.trafficSeed = ${seedset}
# Routers draw from a stream of their own, so that the radios do not change their numbers.
num-rngs = 2
*.node[*].routing*.rng-0 = 1
# From INET 4.6 on, two frames that start in the same instant would stop the run.
*.medium[*].sameTransmissionStartTimeCheck = \"ignore\"
# The meter records the study's metrics. INET's own statistics are off, as they cost time.
*.node[*].routing.**.statistic-recording = true
**.statistic-recording = false
**.param-recording = false
output-scalar-precision = 17
cmdenv-status-frequency = 60s
cmdenv-stop-batch-on-error = false
";

/// Lines that say what the network does by default.
const NEEDLESS: [(&str, &str); 8] = [
    ("*.names", "[]"),
    ("*.places", "[]"),
    ("*.nodeRadios", "[]"),
    ("*.lines", "{}"),
    ("*.rangeFilter", "true"),
    ("*.meter.deadline", "0.1s"),
    ("*.meter.reportNodes", "false"),
    ("*.scenarioManager.script", lines::NO_EVENTS),
];

/// What stands above the first line whose key has these letters.
const COMMENTS: [(&str, &str); 12] = [
    (
        "*.protocol",
        "dymokit's protocols, such as \"dymo+robust\", and INET's: \"inet-dymo\", \"inet-aodv\", \"inet-gpsr\".",
    ),
    ("*.variant", "Protocols, and the names of their variants below."),
    ("constraint", "Which combinations of these values are run."),
    ("cpu-time-limit", "A run that takes longer is stopped, and the charts mark it."),
    ("*.radios", "Each kind of radio is a channel of its own. Its transmit power follows from its range."),
    ("*.places", "Where each node starts, in metres."),
    ("*.nodeRadios", "The radios of each node. Those past the list's end have all."),
    ("*.movement", "Movement, in metres and seconds. A speed may end in km/h."),
    ("*.flows", "Traffic, between nodes that count from 0."),
    ("arp.typename", "GlobalArp knows every MAC address from the start, and Arp asks for them."),
    ("].routing", "The parameters of the protocols that have them."),
    ("*.lines", "Lines that only some of the runs have."),
];

/// How much of the traffic `Demo` shows.
const DEMO_TRAFFIC: Duration = Duration::from_millis(9900);

/// One run's own ini, so that a run that waits in a queue is not changed by a later command.
pub fn of_run(setup: &Setup, seed: u32, paths: &Path) -> String {
    let lines: String =
        lines(setup, Path::new("")).iter().map(|(key, value)| format!("{key} = {value}\n")).collect();
    // A study's antennas send equally in all directions, so the way that a node faces matters only on a screen.
    format!(
        "include {}\n\n[General]\nnetwork = dymokit.study.Study\nseed-set = {seed}\n{lines}{COMMON}\
         *.node[*].mobility.faceForward = false\n",
        paths.display()
    )
}

/// A scenario's runs on INET, as the sections of an ini.
pub struct Plan {
    /// The study's name, claims and charts.
    pub questions: Questions,
    /// `Paper`, and then one for each case that it leaves out.
    pub(crate) sections: Vec<Section>,
    pub(crate) variables: Variables,
    /// What `Paper` was read with.
    pub(crate) paper: Choices,
    /// What the user should know, such as baselines that were left out.
    pub notes: Vec<String>,
}

impl Plan {
    /// The scenario's extensions must have been loaded.
    pub fn of(source: &Source) -> Result<Self, BadInput> {
        let mut study = scenario::read(source, &Choices::default())?;
        let has_episodes = study.arms.iter().any(|arm| arm.episodes.is_some());
        let episodes = has_episodes
            .then(|| "In the ini, each seed is one run. Only `dymokit run` makes episodes.".into());
        let notes = study.keep_runnable("inet").into_iter().chain(episodes).chain(study.notes).collect();
        let sized = Choices { size: Some("paper".into()), ..Choices::default() };
        let (paper, arms) = match scenario::read(source, &sized) {
            Ok(mut paper) => (sized, (paper.keep_runnable("inet"), paper.arms).1),
            Err(_) => (Choices::default(), study.arms.clone()),
        };
        if arms.is_empty() {
            return Err(BadInput("the scenario has no protocol that runs on INET".into()));
        }
        study.arms.retain(|arm| arms.iter().all(|other| other.labels.case != arm.labels.case));
        let mut names = UniqueNames::default();
        let [name, _] = [PAPER, "Demo"].map(|name| names.make(name));
        let mut sections = vec![Section { name, description: "The whole evaluation".into(), arms }];
        for arms in study.arms.chunk_by(|a, b| a.labels.case == b.labels.case) {
            let case = &arms[0].labels.case;
            let name = names.make(case.trim_start_matches(|c: char| !c.is_alphabetic()));
            sections.push(Section {
                name,
                description: format!("Beyond the paper: {case}"),
                arms: arms.into(),
            });
        }
        let variables = Variables::of(&Vec::from_iter(sections.iter().flat_map(|section| &section.arms)));
        Ok(Self { questions: study.questions, sections, variables, paper, notes })
    }

    /// A section's lines that set its runs up, for an ini in `folder`.
    pub(crate) fn setup(&self, section: &Section, folder: &Path) -> Lines {
        let mut lines = section.setup(&self.variables, folder);
        lines.retain(|key, value| !NEEDLESS.contains(&(key, value)));
        lines
    }

    /// The ini that will lie in `folder`. `paths` is dymokit's paths.ini, as seen from there.
    pub(crate) fn ini(&self, folder: &Path, paths: &Path) -> String {
        let setups = Vec::from_iter(self.sections.iter().map(|section| self.setup(section, folder)));
        let mut shared = setups[0].clone();
        shared.retain(|key, value| {
            !value.contains("${") && setups.iter().all(|setup| setup.get(key) == Some(value))
        });
        let mut comments = Vec::from(COMMENTS);
        let Questions { title, about, name, .. } = &self.questions;
        let usage = format!(
            "Run `{PAPER}` for the whole evaluation, and open {}.anf for its charts. `Demo` is one short run to watch in Qtenv.",
            UniqueNames::default().make(name)
        );
        let head = Vec::from_iter(
            [title, about, &usage].into_iter().filter(|text| !text.is_empty()).map(|text| comment(text)),
        );
        let mut ini = format!(
            "{}include {}\n\n[General]\nnetwork = dymokit.study.Study\n{}\n{COMMON}\
             # What a launch runs if it names no configuration.\ncmdenv-config-name = {PAPER}\nqtenv-default-config = Demo\n",
            head.join("#\n"),
            paths.display(),
            commented(&shared, &mut comments, ""),
        );
        for (section, mut setup) in self.sections.iter().zip(setups) {
            setup.retain(|key, _| !shared.contains_key(key));
            let swept = section.variables(&self.variables).into_iter().filter(|variable| variable.is_swept());
            let units = swept.filter_map(|variable| {
                Some(format!(
                    "{} is in {}. ",
                    variable.name,
                    variable.unit.as_ref().filter(|unit| !unit.is_empty())?
                ))
            });
            let has_gaps = section
                .arms
                .iter()
                .any(|arm| arm.labels.sweep.keys().ne(section.arms[0].labels.sweep.keys()));
            let about = format!(
                "The swept values. {}{}",
                units.collect::<String>(),
                if has_gaps { "A case that does not sweep one has 0 for it." } else { "" }
            );
            let runs = commented(&section.runs(&self.variables), &mut comments, &about);
            let setup = commented(&setup, &mut comments, "");
            ini += &format!(
                "\n[Config {}]\ndescription = {}\n{runs}{setup}",
                section.name,
                quoted(&section.description)
            );
            if section.name == PAPER {
                ini += &self.demo(section);
            }
        }
        ini
    }

    /// The run of the paper's protocol, or else of one of ours, with the most nodes and in the middle of its sweep.
    fn demo(&self, paper: &Section) -> String {
        let rank = |arm: &&Arm| {
            let routing = &arm.setup.routing;
            (
                routing.protocol.ends_with("-paper"),
                routing.baseline().is_none(),
                arm.setup.world.nodes.len().min(20),
            )
        };
        let first = paper.arms.iter().rev().max_by_key(rank).unwrap_or(&paper.arms[0]);
        let is_like =
            |arm: &&Arm| arm.labels.case == first.labels.case && arm.labels.protocol == first.labels.protocol;
        let points = Vec::from_iter(paper.arms.iter().filter(is_like));
        let arm = points[points.len() / 2];
        let tests = paper
            .variables(&self.variables)
            .into_iter()
            .map(|variable| format!("${{{}}} == {} && ", variable.name, variable.value(arm)));
        let world = &arm.setup.world;
        let start = world.flows.iter().map(|flow| flow.start).min().unwrap_or_default();
        format!(
            "\n[Config Demo]\ndescription = \"One short run to watch in Qtenv\"\nextends = {PAPER}\nconstraint = {}${{seed}} == {}\n\
             sim-time-limit = {}\ncpu-time-limit = 1d\n*.meter.draw = true\n# Out of the charts' way.\nresult-dir = results/demo\n",
            tests.collect::<String>(),
            arm.seeds.start(),
            seconds(world.duration.min(start + DEMO_TRAFFIC))
        )
    }
}

/// Each of the `comments` is used once. `swept` is the comment on the swept values.
fn commented(lines: &Lines, comments: &mut Vec<(&str, &str)>, swept: &str) -> String {
    let line = |(key, value): (&String, &String)| {
        let found =
            comments.iter().position(|comment| key.contains(comment.0)).map(|index| comments.remove(index).1);
        let above = found.or((key == "*.swept").then_some(swept)).map(comment).unwrap_or_default();
        format!("{above}{key} ={}{value}\n", if value.starts_with('\n') { "" } else { " " })
    };
    lines.iter().map(line).collect()
}

/// A backslash at a line's end would join the next line to it.
fn comment(text: &str) -> String {
    lines::filled(text.replace('\\', "/").split_whitespace().map(String::from), " ")
        .iter()
        .map(|line| format!("# {line}\n"))
        .collect()
}
