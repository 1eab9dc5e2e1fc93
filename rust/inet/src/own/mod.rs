//! A user's own ini as a study: each of its points under each protocol. The project's files stay as they are.

mod inputs;
mod listing;
mod project;

use crate::ini::lines::quoted;
use crate::launch::{self, AS_IS};
use crate::sca::unquoted;
use crate::simulator::Inet;
use dymokit_runner::{Observer, Result};
use dymokit_study::error::{BadInput, FileError};
use dymokit_study::files::{UniqueNames, shell_word};
use dymokit_study::labels::{Labels, same};
use dymokit_study::metrics::is_column;
use dymokit_study::questions::Questions;
use dymokit_study::routing::{Baseline, Routing};
use dymokit_study::scenario::{parse_time, protocol_name};
use dymokit_study::study::{Arm, Choices, DEFAULT_BUDGET, MAX_RUNS, MAX_SEEDS, Study};
use dymokit_study::world::{Launch, Setup, World};
use indexmap::{IndexMap, IndexSet};
use listing::Listed;
use project::{Project, listed_folders};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;
use std::time::Duration;

const USUAL_PROTOCOLS: [&str; 4] = ["dymo", "dymo+robust", "inet-dymo", "inet-aodv"];
/// For an ini that does not repeat its runs.
const USUAL_SEEDS: u32 = 5;
/// For an ini whose runs never end.
const USUAL_DURATION: Duration = Duration::from_secs(100);
/// Enough for about 10,000 nodes. A stream that is not drawn from costs next to nothing.
const STREAMS: u32 = 100_000;

/// Overrides the ini's own list. OMNeT++ refuses a value that is wholly empty.
const NO_LIBRARIES: &str = "--load-libs= ";

/// The study that runs `ini` with these choices. Its cases are the ini's configurations.
pub fn study(ini: &Path, choices: &Choices, inet: &Inet, observer: Observer) -> Result<Study> {
    let ini =
        ini.canonicalize().map_err(|error| BadInput(format!("cannot read {}: {error}", ini.display())))?;
    let folder = ini.parent().unwrap_or(&ini);
    let project = Project::around(folder, inet)?;
    let plugin = inet.build_plugin(observer)?;
    let reader = Reader { ini: &ini, folder, choices, inet, project, plugin };
    let configs: IndexSet<_> = if choices.cases.is_empty() {
        ["General"].into()
    } else {
        choices.cases.iter().map(String::as_str).collect()
    };
    let (mut arms, mut notes) = (Vec::new(), IndexSet::new());
    for config in &configs {
        arms.extend(reader.arms(config, &mut notes)?);
    }
    let name = Vec::from_iter(configs).join("-");
    let title = format!("{name} of {}", ini.file_name().unwrap_or_default().display());
    Ok(Study { questions: Questions::of_own_network(name, title), arms, notes: notes.into_iter().collect() })
}

struct Reader<'a> {
    ini: &'a Path,
    folder: &'a Path,
    choices: &'a Choices,
    inet: &'a Inet,
    project: Project,
    plugin: PathBuf,
}

/// What a command printed, or else OMNeT++'s error.
fn ask(command: &mut Command) -> Result<std::result::Result<String, String>> {
    let output = command.output().map_err(FileError::of("run", command.get_program().as_ref()))?;
    let [printed, said] =
        [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes).into_owned());
    if output.status.success() {
        return Ok(Ok(printed));
    }
    let error = said.split_once("<!> ").or(printed.split_once("<!> ")).map_or(said.as_str(), |parts| parts.1);
    let error = error.split("\n\n").next().unwrap_or_default().trim().trim_start_matches("Error: ");
    Ok(Err(if error.is_empty() { output.status.to_string() } else { error.into() }))
}

/// Whether the command line overrides a line with this key, or it has no bearing on the run.
fn is_set_aside(key: &str, protocols: &[String]) -> bool {
    let picks_routing =
        ["routing.typename", "routingApp.typename", "routing.protocol", "dymo.protocol", "aodv.protocol"];
    let is_option = ["seed-", "output-", "cmdenv-", "qtenv-"].iter().any(|start| key.starts_with(start));
    is_option
        || ["description", "result-dir", "constraint"].contains(&key)
        || key.ends_with("-label")
        || (picks_routing.iter().any(|end| key.ends_with(end)) && !protocols.iter().any(|name| name == AS_IS))
}

/// The first of each set of runs that would be the same, by its number among the points. `runs` are of one repetition.
fn distinct<'a>(runs: &[&'a Listed], protocols: &[String]) -> Vec<(usize, &'a Listed)> {
    let mut points = IndexMap::new();
    for (point, run) in runs.iter().enumerate() {
        let lines = Vec::from_iter(run.lines.iter().filter(|line| !is_set_aside(&line.0, protocols)));
        points.entry(lines).or_insert((point, *run));
    }
    points.into_values().collect()
}

impl Reader<'_> {
    fn refuse<T>(&self, config: &str, problem: &str) -> Result<T> {
        Err(BadInput(format!("{}, configuration {config}: {problem}", self.ini.display())).into())
    }

    /// With the project's libraries and NED folders, and `more`.
    fn launch(&self, config: &str, more: &[String]) -> Launch {
        let text = |path: &PathBuf| path.to_string_lossy().into_owned();
        let (of_inet, excluded) = listed_folders(&self.inet.inet);
        let folders =
            self.project.ned_folders.iter().cloned().chain(of_inet).chain([self.inet.home.join("ned")]);
        let mut arguments = vec!["-f".into(), text(&self.ini.into()), "-c".into(), config.into()];
        arguments.extend(
            self.project
                .libraries
                .iter()
                .chain([&self.plugin])
                .flat_map(|library| ["-l".into(), text(library)]),
        );
        arguments.extend(folders.flat_map(|folder| ["-n".into(), text(&folder)]));
        let excluded = Vec::from_iter(self.project.excluded.iter().cloned().chain(excluded)).join(";");
        arguments.extend((!excluded.is_empty()).then(|| ["-x".into(), excluded]).into_iter().flatten());
        arguments.extend(more.iter().chain(&self.choices.options).cloned());
        let program = self.project.program.clone().unwrap_or(self.inet.omnetpp.join("bin/opp_run"));
        Launch {
            folder: self.folder.into(),
            program,
            arguments,
            point: 0,
            name: String::new(),
            hash: String::new(),
        }
    }

    fn list(&self, config: &str, more: &[String]) -> Result<Vec<Listed>> {
        let launch = self.launch(config, more);
        match ask(launch::start(&launch).args(&launch.arguments).args(["-s", "-q", "runconfig"]))? {
            Ok(printed) => Ok(listing::read(&printed)),
            Err(problem) if problem.contains("No such config") => {
                self.refuse(config, &format!("there is none of this name.{}", self.configurations()))
            }
            Err(problem) => self.refuse(config, &problem),
        }
    }

    /// A sentence that names them, if there are any.
    fn configurations(&self) -> String {
        let text = std::fs::read_to_string(self.ini).unwrap_or_default();
        let sections = text.lines().filter_map(|line| {
            Some(line.trim().strip_prefix('[')?.split_once(']')?.0.trim_start_matches("Config ").trim())
        });
        let names = Vec::from_iter(sections.filter(|name| *name != "General"));
        if names.is_empty() {
            String::new()
        } else {
            format!("\nWith --config, the ini has: {}", names.join(", "))
        }
    }

    /// The ini may load another copy of dymokit, as the README has it do. These options take that out.
    fn without_its_dymokit(&self, run: &Listed) -> (Vec<String>, Vec<PathBuf>) {
        let libraries = run.values("load-libs").nth(1).unwrap_or_default();
        let libraries = Vec::from_iter(libraries.split_whitespace().map(unquoted));
        let folders = unquoted(run.values("ned-path").next().unwrap_or_default());
        let mut folders = Vec::from_iter(
            folders.split([';', ':']).filter(|name| !name.is_empty()).map(|name| self.folder.join(name)),
        );
        let (ours, others): (Vec<_>, Vec<_>) =
            libraries.iter().partition(|name| name.ends_with("dymokit") || name.ends_with("dymokit.so"));
        let others = Vec::from_iter(others.into_iter().map(|name| self.folder.join(name)));
        folders.retain(|folder| folder.is_dir() && !folder.join("Dymokit.ned").exists());
        let mut options = Vec::new();
        if !ours.is_empty() {
            options.extend([NO_LIBRARIES, "--ned-path=;"].map(String::from));
            let flagged =
                others.iter().map(|path| ("-l", path)).chain(folders.iter().map(|path| ("-n", path)));
            options.extend(flagged.flat_map(|(flag, path)| [flag.into(), path.to_string_lossy().into()]));
        }
        (options, [others, folders].concat())
    }

    fn protocols(&self, run: &Listed) -> Result<Vec<String>> {
        if self.choices.protocols.is_empty() {
            return Ok(USUAL_PROTOCOLS.map(String::from).into());
        }
        // Only the run itself loads the extensions that an ini names.
        let has_extensions = run.lines.iter().any(|line| line.0.ends_with(".extensions"));
        let name = |typed: &String| match protocol_name(typed) {
            _ if same(typed, AS_IS) => Ok(AS_IS.to_owned()),
            Ok(name) if Baseline::named(&name).is_some_and(|baseline| baseline.simulator != Some("inet")) => {
                Err(BadInput(format!("`{name}` runs only in a scenario, and not in an ini")))
            }
            Err(_) if has_extensions && typed.contains('+') => Ok(typed.clone()),
            named => named.map_err(BadInput),
        };
        let names: IndexSet<_> =
            self.choices.protocols.iter().map(name).collect::<std::result::Result<_, _>>()?;
        Ok(names.into_iter().collect())
    }

    fn time(&self, config: &str, run: &Listed, key: &str, flag: &str) -> Result<Option<Duration>> {
        let Some(text) = run.values(key).next() else { return Ok(None) };
        parse_time(text).map(Some).or_else(|problem| {
            self.refuse(config, &format!("`{key} = {text}`: {problem}. Give {flag} in its place"))
        })
    }

    fn arms(&self, config: &str, notes: &mut IndexSet<String>) -> Result<Vec<Arm>> {
        let first = self.list(config, &[NO_LIBRARIES, "-r", "0"].map(String::from))?.pop();
        let Some(first) = first.filter(|run| run.values("network").next().is_some()) else {
            return self.refuse(config, &format!("it names no network.{}", self.configurations()));
        };
        let (mut options, mut named) = self.without_its_dymokit(&first);
        let words = self.choices.options.iter().flat_map(|option| option.split([';', ':']));
        named.extend(words.map(|name| self.folder.join(name)));
        let protocols = self.protocols(&first)?;
        let repeat =
            first.values("repeat").next().and_then(|text| text.parse().ok()).filter(|&count| count > 1);
        let start = self.choices.first_seed.unwrap_or(1);
        let seeds = start..=start + self.choices.seeds.or(repeat).unwrap_or(USUAL_SEEDS) - 1;
        if *seeds.end() as usize > MAX_SEEDS {
            return self.refuse(config, &format!("an ini's seeds go up to {MAX_SEEDS}"));
        }
        let runs = self.list(config, &[&options[..], &[format!("--repeat={}", seeds.end())]].concat())?;
        let points = distinct(&Vec::from_iter(runs.iter().filter(|run| run.repetition == 0)), &protocols);
        if points.len() * protocols.len() * seeds.clone().count() > MAX_RUNS {
            return self.refuse(config, &format!("the study has over {MAX_RUNS} runs, which is the limit"));
        }
        if runs.len() != runs.iter().filter(|run| run.repetition == 0).count() * *seeds.end() as usize {
            return self.refuse(
                config,
                "its `constraint` leaves out some repetitions, so not every point would have every seed",
            );
        }
        let mut overridden =
            self.choices.options.iter().filter_map(|option| option.strip_prefix("--")?.split_once('='));
        let is_swept =
            |key| points.iter().any(|point| point.1.values(key).last() != points[0].1.values(key).last());
        if let Some((key, _)) = overridden.find(|(key, _)| is_swept(key)) {
            let problem = "is swept there, so the runs would be labelled with values that they did not have";
            return self.refuse(config, &format!("`{key}` {problem}. Set it in a configuration of its own"));
        }
        if first.lines.iter().any(|(key, _)| key.starts_with("seed-") && key != "seed-set") {
            notes.insert("The ini's seeds for single streams are set aside: each seed has its own movement and traffic.".into());
        }
        options.extend(streams(&first));
        let hash = inputs::hash(self.ini, &self.project, &runs, &named)?;

        let (mut arms, mut names) = (Vec::new(), UniqueNames::default());
        for &(point, run) in &points {
            let duration = match self.choices.duration {
                None => self.time(config, run, "sim-time-limit", "--duration")?,
                given => given,
            };
            notes.extend(duration.is_none().then(|| format!("{config} has no `sim-time-limit`, so each run lasts {USUAL_DURATION:?}. --duration sets another time.")));
            let budget = match self.choices.budget {
                None => self.time(config, run, "cpu-time-limit", "--budget")?.unwrap_or(DEFAULT_BUDGET),
                Some(given) => given,
            };
            let world = Arc::new(World { duration: duration.unwrap_or(USUAL_DURATION), ..World::default() });
            let varies = |(key, value): &(&String, &String)| {
                points.iter().any(|other| other.1.variables.get(*key) != Some(value))
            };
            let column = |key: &String| if is_column(key) { format!("{key}_") } else { key.clone() };
            let sweep: IndexMap<_, _> = run
                .variables
                .iter()
                .filter(varies)
                .map(|(key, value)| (column(key), value.clone()))
                .collect();
            for protocol in &protocols {
                let labels = Labels { case: config.into(), sweep: sweep.clone(), protocol: protocol.clone() };
                let launch = Launch {
                    point,
                    name: names.make(&labels.name()),
                    hash: hash.clone(),
                    ..self.launch(config, &options)
                };
                let routing = Routing { protocol: protocol.clone(), settings: Default::default() };
                let setup =
                    Setup { world: world.clone(), routing, extensions: Vec::new(), launch: Some(launch) };
                arms.push(Arm { labels, setup, seeds: seeds.clone(), budget, episodes: None });
            }
        }
        self.try_out(config, &arms[..protocols.len().min(arms.len())])?;
        Ok(arms)
    }

    /// Sets the network up, without running it. If no protocol gets that far, the fault is said once and at once.
    fn try_out(&self, config: &str, arms: &[Arm]) -> Result<()> {
        let scratch = tempfile::tempdir()
            .map_err(FileError::of("make a temporary folder in", &std::env::temp_dir()))?;
        let mut problems = Vec::new();
        for Arm { setup, .. } in arms {
            let Some(launch) = &setup.launch else { continue };
            let mut command = launch::command(setup, launch, 1, scratch.path());
            command.arg(format!(
                "--output-scalar-file={}",
                quoted(&scratch.path().join("run.sca").to_string_lossy())
            ));
            match ask(command.args(["--sim-time-limit=0s", "--**.pcapFile=\"\""]))? {
                Ok(_) => return Ok(()),
                Err(problem) => problems.push(problem),
            }
        }
        let problem = problems.first().map_or("it has no run", String::as_str);
        let found =
            self.project.ned_folders.iter().chain(&self.project.libraries).chain(&self.project.program);
        let found = Vec::from_iter(found.map(|path| shell_word(&path.to_string_lossy())));
        let is_missing =
            ["not found", "resolve", "NED", "No module type"].iter().any(|sign| problem.contains(sign));
        let remedy = format!(
            "\nOf the project, dymokit has found: {}. Name other NED folders or libraries at the command's end, as in `-- -n ../src -l ../src/mine`",
            if found.is_empty() { "nothing".into() } else { found.join(" ") }
        );
        let crash = "
If the nodes have a routing module that cannot be deleted before it is initialized, keep it out: end the command with \
                     `-- '--**.routing.typename=\"Dymokit\"'`";
        let is_crash = problem.starts_with("signal") || problem.starts_with("terminate called");
        self.refuse(
            config,
            &format!(
                "{problem}{}",
                if is_crash {
                    crash
                } else if is_missing {
                    &remedy
                } else {
                    ""
                }
            ),
        )
    }
}

/// Options that give each module its own random numbers. See `cpp/inet/run/Streams.cc`.
fn streams(run: &Listed) -> Vec<String> {
    let count = run.values("num-rngs").next().and_then(|text| text.parse().ok()).unwrap_or(1);
    let mapped = run.lines.iter().filter_map(|line| line.0.rsplit_once("rng-")?.1.parse().ok());
    // A module seldom draws from more than its first few streams without a line that maps them.
    let used: IndexSet<u32> = (0..u32::min(count, 4)).chain(mapped).collect();
    let lines = used.into_iter().map(|stream| format!("--**.rng-{stream}=dymokitStream({stream})"));
    lines.chain(["--rng-class=dymokit::Stream".into(), format!("--num-rngs={STREAMS}")]).collect()
}
