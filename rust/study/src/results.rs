//! `results.json`: all that a report is made from. A later version must read every earlier one.

use crate::delays::Delays;
use crate::error::BadInput;
use crate::files::is_ini;
use crate::labels::Labels;
use crate::metrics::{MEAN_SPEED, is_statistic, metric_names, range_of};
use crate::questions::Questions;
use crate::scenario::{self, Source};
use crate::scene::Scene;
use crate::stats::{self, Estimate};
use crate::study::{Choices, Study};
use crate::world::Setup;
use dymokit_lab::meter::Details;
use indexmap::IndexSet;
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// The version of the format of the result files.
pub const FORMAT: u32 = 1;
/// The name of the file that holds [`Results`].
pub const FILE: &str = "results.json";

/// Everything that a study measured, and how it was run.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Results {
    /// The [`FORMAT`] that the file was written in.
    pub format: u32,
    /// The version of dymokit that wrote the file.
    pub version: String,
    /// `inet` or `ns3`.
    pub simulator: String,
    /// The simulator's name and version, in words.
    pub simulator_version: String,
    /// Empty for runs that the user made in OMNeT++.
    pub command: String,
    /// The study's claims and charts.
    pub questions: Questions,
    /// What the reader should know, such as baselines that were left out.
    pub notes: Vec<String>,
    /// The runs of each protocol at each point.
    pub series: Vec<Series>,
    /// The scenario or the ini. Runs that the user made of a network of their own have none.
    pub origin: Option<Origin>,
}

/// The scenario as it was when it ran, from which any run can be made again.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Origin {
    /// The file's name. If it names other files, this is its path from the results' folder. So results that
    /// are shared say no more about their author's folders than they must.
    pub path: String,
    /// The whole scenario file.
    pub text: String,
    /// What the command line changed.
    pub choices: Choices,
}

impl Origin {
    /// Records a scenario and what the command line changed in it. [`seen_from`](Self::seen_from) must follow.
    pub fn new(Source { path, text }: Source, choices: Choices) -> Self {
        Self { path: path.canonicalize().unwrap_or(path).to_string_lossy().into(), text, choices }
    }

    /// Whether it is a user's own ini, and no scenario. Its runs are then made again from the files at its path.
    pub fn is_ini(&self) -> bool {
        is_ini(Path::new(&self.path))
    }

    /// The same, for results that are kept in the folder `dir`.
    pub fn seen_from(self, dir: &Path) -> Self {
        let path = Path::new(&self.path);
        let names_files = self.is_ini() || scenario::names_files(&self.text);
        let way =
            dir.canonicalize().ok().filter(|_| names_files).and_then(|dir| pathdiff::diff_paths(path, dir));
        let path = way.unwrap_or_else(|| path.file_name().unwrap_or_default().into());
        Self { path: path.to_string_lossy().into(), ..self }
    }

    /// Reads the recorded scenario again, for results in the folder `dir`.
    pub fn study(&self, dir: &Path) -> Result<Study, BadInput> {
        self.try_places(dir, |source| scenario::read(source, &self.choices))
    }

    /// The folders of the extensions that the recorded scenario loads, for results in the folder `dir`.
    pub fn extensions(&self, dir: &Path) -> Result<Vec<PathBuf>, BadInput> {
        self.try_places(dir, scenario::extensions)
    }

    fn try_places<T>(
        &self,
        dir: &Path,
        read: impl Fn(&Source) -> Result<T, BadInput>,
    ) -> Result<T, BadInput> {
        let read = |path| read(&Source { path, text: self.text.clone() });
        let path = Path::new(&self.path);
        // The results may have been moved aside since, or copied to where the user now is.
        let mut others =
            [dir.join("../..").join(path), path.file_name().unwrap_or_default().into()].into_iter();
        read(dir.join(path)).or_else(|first| others.find_map(|path| read(path).ok()).ok_or(first))
    }
}

/// The runs of one protocol at one point.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Series {
    /// The point and the protocol.
    pub labels: Labels,
    /// The nodes, the duration, and the protocol with its parameters, in words.
    pub setup: String,
    /// One record for each seed.
    pub runs: Vec<Record>,
    /// The seed of each run. Empty where they count from 1.
    #[serde(default)]
    pub seeds: Vec<u32>,
}

/// How one run ended, and what it measured.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Record {
    /// Whether the run finished.
    pub status: Status,
    /// Why it did not finish.
    pub problem: String,
    /// What dymokit warned of during the run.
    pub warnings: Vec<String>,
    /// The run's figures. They are empty unless it finished.
    pub measured: Measured,
    /// The folder of the files that its extensions wrote, from the results' folder. It is empty if they wrote none.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub files: String,
    /// A seed's episodes, in a study that has some. `measured` then has the means of those that are set aside.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub episodes: Vec<Record>,
    /// It is an episode that is judged, and does not train.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_set_aside: bool,
}

/// How a run ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    /// It reached the end of the simulated time.
    #[default]
    Done,
    /// The simulator stopped with an error, or was killed.
    Crashed,
    /// It was stopped because it took more CPU time than its budget.
    OverBudget,
    /// The user made it without dymokit and with a limit on its time, and its file does not say whether it finished.
    Unknown,
}

/// The figures of one finished run.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Measured {
    /// The value of each metric, by its name. A metric that has no value is absent.
    pub metrics: BTreeMap<String, f64>,
    /// The technologies that the first flow crossed.
    pub route: String,
    /// At the end of the run, with `print_routes`.
    pub nodes: Vec<NodeState>,
    /// Each packet's delay, if a claim with `shared = true` is about this run.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub delays: Option<Delays>,
    /// Its results by flow, by node and by time. Those of an earlier release have none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub details: Option<Details>,
}

/// A node at the end of a run.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct NodeState {
    /// The node's name in the scenario.
    pub name: String,
    /// Its position, in metres.
    pub at: [f64; 2],
    /// Its route table, as text.
    pub routes: String,
}

impl Status {
    /// The word in the `status` column of runs.csv.
    pub fn name(self) -> &'static str {
        match self {
            Self::Done => "done",
            Self::Crashed => "crashed",
            Self::OverBudget => "over-budget",
            Self::Unknown => "unknown",
        }
    }
}

impl Measured {
    /// Each metric's mean over those of these figures that have it.
    pub fn mean_of(figures: &[BTreeMap<String, f64>]) -> Self {
        let mut all = BTreeMap::<&String, Vec<f64>>::new();
        figures.iter().flatten().for_each(|(name, value)| all.entry(name).or_default().push(*value));
        let metrics =
            all.into_iter().filter_map(|(name, values)| Some((name.clone(), stats::mean(&values)?)));
        Self { metrics: metrics.collect(), ..Self::default() }
    }

    /// Gives the nodes their names.
    pub fn seen_of(mut self, setup: &Setup) -> Self {
        self.nodes
            .iter_mut()
            .zip(&setup.world.nodes)
            .for_each(|(state, node)| state.name.clone_from(&node.name));
        self
    }

    /// Adds what follows from the set-up and the seed: the nodes' names, groups and mean speed, and the lifetime of batteries that have
    /// outlasted the run. Without a value, the longest lives would be left out of every mean.
    pub fn completed(mut self, setup: &Setup, seed: u32) -> Self {
        if setup.world.nodes.iter().any(|node| node.battery.is_some()) {
            self.metrics.entry("lifetime_s".into()).or_insert(setup.world.duration.as_secs_f64());
        }
        let rows = self.details.iter_mut().flat_map(|details| &mut details.nodes.rows);
        for ((texts, _), node) in rows.zip(&setup.world.nodes) {
            *texts = vec![node.name.clone(), node.group.clone()];
        }
        let flows = self.details.iter_mut().flat_map(|details| &mut details.flows.rows);
        for ((texts, _), flow) in flows.zip(setup.world.flows_under(seed)) {
            let names = [flow.from, flow.to].map(|node| setup.world.nodes[node].name.clone());
            texts.iter_mut().skip(1).zip(names).for_each(|(text, name)| *text = name);
        }
        let speed = Scene::new(&setup.world, seed).ok().and_then(|scene| scene.mean_speed());
        self.metrics.extend(speed.map(|speed| (MEAN_SPEED.into(), speed)));
        self
    }
}

impl Series {
    /// How many of the runs did not finish.
    pub fn failed_runs(&self) -> usize {
        self.runs.iter().filter(|record| record.status != Status::Done).count()
    }

    /// Each run with its seed.
    pub fn seeded(&self) -> impl Iterator<Item = (u32, &Record)> {
        (0..)
            .zip(&self.runs)
            .map(|(index, record)| (self.seeds.get(index as usize).copied().unwrap_or(index + 1), record))
    }
}

impl Record {
    /// The runs that its figures are of: itself, or the episodes that are set aside, with their numbers.
    pub fn judged(&self) -> impl Iterator<Item = (Option<usize>, &Record)> {
        let episodes = (1..).map(Some).zip(&self.episodes).filter(|(_, episode)| episode.is_set_aside);
        episodes.chain(self.episodes.is_empty().then_some((None, self)))
    }

    /// A metric's value. `None` if the run did not finish, or does not have it.
    pub fn metric(&self, name: &str) -> Option<f64> {
        if self.status == Status::Done { self.measured.metrics.get(name).copied() } else { None }
    }
}

/// The seeds that all of these series ran.
pub fn common_seeds<'a>(series: impl IntoIterator<Item = &'a Series>) -> BTreeSet<u32> {
    let seeds =
        series.into_iter().map(|series| series.seeded().map(|(seed, _)| seed).collect::<BTreeSet<_>>());
    seeds.reduce(|a, b| &a & &b).unwrap_or_default()
}

/// The runs that a mean over these series rests on, each with its seed. A series with more seeds must not weigh more, so only
/// the seeds in common count. If there are none, as many runs of each as the shortest has stand in for that one's seeds.
pub fn evenly_weighted<'a>(series: &[&'a Series]) -> Vec<(u32, &'a Record)> {
    let common = common_seeds(series.iter().copied());
    let all = series.iter().filter(|series| !series.runs.is_empty());
    match all.clone().min_by_key(|series| series.runs.len()) {
        Some(shortest) if common.is_empty() => {
            all.flat_map(|series| shortest.seeded().map(|(seed, _)| seed).zip(&series.runs)).collect()
        }
        _ => all.flat_map(|series| series.seeded()).filter(|(seed, _)| common.contains(seed)).collect(),
    }
}

/// For each seed, the mean of a value over the [`evenly_weighted`] runs of these series.
pub fn by_seed<'a>(
    series: impl IntoIterator<Item = &'a Series>,
    value: impl Fn(&Record) -> Option<f64>,
) -> BTreeMap<u32, f64> {
    let mut all = BTreeMap::<u32, Vec<f64>>::new();
    for (seed, record) in evenly_weighted(&Vec::from_iter(series)) {
        all.entry(seed).or_default().extend(value(record));
    }
    all.into_iter().filter_map(|(seed, values)| Some((seed, stats::mean(&values)?))).collect()
}

/// A metric's mean over these series, with its interval. Every table, chart and file shows this one.
pub fn estimate_of<'a>(series: impl IntoIterator<Item = &'a Series>, metric: &str) -> Option<Estimate> {
    let values = Vec::from_iter(by_seed(series, |record| record.metric(metric)).into_values());
    stats::estimate(&values).map(|estimate| estimate.within(range_of(metric)))
}

impl Results {
    /// Whether `dir` has results that cannot be made again from .sca files.
    pub fn holds_a_study(dir: &Path) -> bool {
        dir.join(FILE).exists() && !Self::load(dir).is_ok_and(|results| results.command.is_empty())
    }

    /// Reads the results in a folder.
    pub fn load(dir: &Path) -> Result<Self, BadInput> {
        #[derive(Deserialize)]
        struct Header {
            format: u32,
        }
        let path = dir.join(FILE);
        let bad = |problem: String| BadInput(format!("cannot read {}: {problem}", path.display()));
        let bytes = std::fs::read(&path)
            .map_err(|error| bad(format!("{error}; name a folder that `dymokit run` wrote")))?;
        let (text, ..) = encoding_rs::UTF_8.decode(&bytes);
        match serde_json::from_str(&text).map_err(|error| bad(error.to_string()))? {
            Header { format: FORMAT } => serde_json::from_str(&text).map_err(|error| bad(error.to_string())),
            Header { format } => {
                Err(bad(format!("it has format {format}, and this dymokit reads format {FORMAT}")))
            }
        }
    }

    /// The contents of `results.json`.
    pub fn to_json(&self) -> Vec<u8> {
        serde_json::to_vec(self).expect("results have only texts and numbers as keys")
    }

    /// The keys that any series sweeps, in the scenario's order.
    pub fn swept_keys(&self) -> IndexSet<&str> {
        self.series.iter().flat_map(|series| series.labels.sweep.keys()).map(String::as_str).collect()
    }

    /// The metrics that every study has, and then the statistics that its extensions have recorded.
    pub fn metric_names(&self) -> Vec<&str> {
        let all = self.runs().flat_map(|(.., record)| record.episodes.iter().chain([record]));
        let recorded = all.flat_map(|record| record.measured.metrics.keys());
        let statistics: BTreeSet<_> =
            recorded.map(String::as_str).filter(|name| is_statistic(name)).collect();
        metric_names().map(|name| name as &str).chain(statistics).collect()
    }

    /// Every run, with its seed.
    pub fn runs(&self) -> impl Iterator<Item = (&Labels, u32, &Record)> {
        self.series
            .iter()
            .flat_map(|series| series.seeded().map(|(seed, record)| (&series.labels, seed, record)))
    }

    /// The runs that did not finish, with their seeds.
    pub fn failures(&self) -> impl Iterator<Item = (&Labels, u32, &Record)> {
        self.runs().filter(|(.., record)| record.status != Status::Done)
    }
}
