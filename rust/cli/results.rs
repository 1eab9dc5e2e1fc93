//! `results.json`: all that a report is made from. A later version must read every earlier one.

use crate::scenario::{Choices, Setup, Source, Study};
use crate::{BadInput, files};
use anyhow::Result;
use dymokit_lab::meter::COLUMNS;
use indexmap::{IndexMap, IndexSet};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::Path;

pub const FORMAT: u32 = 1;
const FILE: &str = "results.json";

/// What a run cost, with a label for a chart's axis.
const COSTS: [(&str, &str); 3] =
    [("events", "simulator events (count)"), ("cpu_s", "CPU time (s)"), ("peak_rss_mb", "peak memory (MB)")];

fn metrics() -> impl Iterator<Item = (&'static str, &'static str)> {
    COLUMNS.iter().map(|column| (column.name, column.label)).chain(COSTS)
}

pub fn metric_names() -> impl Iterator<Item = &'static str> {
    metrics().map(|(name, _)| name)
}

pub fn metric_label(name: &str) -> &str {
    metrics().find(|metric| metric.0 == name).map_or(name, |metric| metric.1)
}

pub fn is_column(name: &str) -> bool {
    metric_names()
        .chain(["format", "simulator", "case", "protocol", "seed", "status", "route"])
        .any(|column| column.eq_ignore_ascii_case(name))
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Results {
    pub format: u32,
    pub version: String,
    pub simulator: String,
    pub simulator_version: String,
    /// Empty for runs that the user made in OMNeT++.
    pub command: String,
    pub questions: Questions,
    /// What the reader should know, such as baselines that were left out.
    pub notes: Vec<String>,
    pub series: Vec<Series>,
    /// A file may lack it, as one of a user's own network does.
    pub origin: Option<Origin>,
}

/// The scenario as it was when it ran, from which any run can be made again.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Origin {
    /// Movement files are named from its folder.
    pub path: String,
    pub text: String,
    pub choices: Choices,
}

impl Origin {
    pub fn new(Source { path, text }: Source, choices: Choices) -> Self {
        Self { path: std::path::absolute(&path).unwrap_or(path).to_string_lossy().into(), text, choices }
    }

    pub fn study(&self) -> Result<Study, BadInput> {
        Study::new(&Source { path: self.path.clone().into(), text: self.text.clone() }, &self.choices)
    }
}

/// What a study says about itself, and asks of its results.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Questions {
    pub name: String,
    pub title: String,
    pub about: String,
    /// The metrics of the printed table.
    pub table: Vec<String>,
    pub claims: Vec<Claim>,
    pub charts: Vec<Chart>,
}

/// The runs of one protocol at one point.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Series {
    pub labels: Labels,
    /// The nodes, the duration, and the protocol with its parameters, in words.
    pub setup: String,
    pub runs: Vec<Record>,
    /// Of each run. Empty where they count from 1.
    #[serde(default)]
    pub seeds: Vec<u32>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Labels {
    pub case: String,
    pub sweep: IndexMap<String, String>,
    pub protocol: String,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Record {
    pub status: Status,
    /// Why it did not finish.
    pub problem: String,
    pub warnings: Vec<String>,
    pub measured: Measured,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Status {
    #[default]
    Done,
    Crashed,
    OverBudget,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Measured {
    pub metrics: BTreeMap<String, f64>,
    /// The technologies that the first flow crossed.
    pub route: String,
    /// At the end of the run, with `print_routes`.
    pub nodes: Vec<NodeState>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct NodeState {
    pub name: String,
    pub at: [f64; 2],
    pub routes: String,
}

/// For each key, the values that it may have.
pub type Selector = IndexMap<String, Vec<String>>;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Claim {
    pub text: String,
    pub paper: String,
    pub metric: String,
    /// In place of a metric: 1 for a run whose first flow took this route, else 0.
    pub route: Option<String>,
    pub of: Selector,
    /// How the runs to compare with differ from `of`.
    pub against: Option<Selector>,
    /// How the runs to subtract first, on both sides, differ.
    pub minus: Option<Selector>,
    /// It must hold at every value of these keys. Other open keys are averaged over.
    pub each: Vec<String>,
    pub compare: Comparison,
    pub low: Option<Bound>,
    pub high: Option<Bound>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Comparison {
    #[default]
    Ratio,
    Difference,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Bound {
    pub value: f64,
    pub strict: bool,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Chart {
    pub title: String,
    pub metric: String,
    /// The key along the x axis. Without one, every point has its own place.
    pub x: Option<String>,
    pub of: Selector,
    pub paper: Vec<Reference>,
    pub log: bool,
    /// In place of the key's name.
    pub x_label: Option<String>,
}

/// A number from the paper.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Reference {
    pub x: String,
    pub protocol: String,
    pub value: f64,
}

impl Status {
    pub fn name(self) -> &'static str {
        match self {
            Self::Done => "done",
            Self::Crashed => "crashed",
            Self::OverBudget => "over-budget",
        }
    }
}

impl Labels {
    pub fn get(&self, key: &str) -> Option<&String> {
        match key {
            "case" => Some(&self.case),
            "protocol" => Some(&self.protocol),
            _ => self.sweep.get(key),
        }
    }

    pub fn matches(&self, selector: &Selector) -> bool {
        selector.iter().all(|(key, values)| self.get(key).is_some_and(|value| values.contains(value)))
    }

    /// The case and the swept values.
    pub fn point(&self) -> String {
        let sweep = self.sweep.iter().map(|(key, value)| format!("{key}={value}"));
        std::iter::once(self.case.clone()).chain(sweep).collect::<Vec<_>>().join(" ").trim().to_owned()
    }

    pub fn name(&self) -> String {
        format!("{} {}", self.point(), self.protocol).trim().to_owned()
    }
}

impl Chart {
    /// Whether its points are in an order, and so joined by lines.
    pub fn is_sweep(&self) -> bool {
        self.x.as_ref().is_some_and(|key| key != "case" && key != "protocol")
    }

    pub fn x_title(&self) -> &str {
        self.x_label.as_ref().or(self.x.as_ref()).map_or("", String::as_str)
    }

    /// Where a series stands along the x axis, if it is in this chart.
    pub fn place(&self, labels: &Labels) -> Option<String> {
        let place = self.x.as_ref().map_or(Some(labels.point()), |key| labels.get(key).cloned());
        place.filter(|_| labels.matches(&self.of))
    }
}

impl Questions {
    pub fn charts_or_default(&self) -> Vec<Chart> {
        let plain = |(title, metric): (&str, &str)| Chart {
            title: title.into(),
            metric: metric.into(),
            ..Chart::default()
        };
        match self.charts.is_empty() {
            true => [("Delivery", "pdr"), ("Delay", "delay_mean_ms"), ("Control traffic", "control_tx")]
                .map(plain)
                .into(),
            false => self.charts.clone(),
        }
    }
}

impl Measured {
    /// A metric that a baseline does not expose is empty, never 0.
    pub fn seen_of(mut self, setup: &Setup) -> Self {
        for name in setup.baselines().flat_map(|baseline| baseline.hidden.split_whitespace()) {
            self.metrics.remove(name);
        }
        self.nodes
            .iter_mut()
            .zip(&setup.world.nodes)
            .for_each(|(state, node)| state.name.clone_from(&node.name));
        self
    }
}

impl Series {
    pub fn failed_runs(&self) -> usize {
        self.runs.iter().filter(|record| record.status != Status::Done).count()
    }

    pub fn seeded(&self) -> impl Iterator<Item = (u32, &Record)> {
        (0..)
            .zip(&self.runs)
            .map(|(index, record)| (self.seeds.get(index as usize).copied().unwrap_or(index + 1), record))
    }
}

impl Record {
    /// Of a finished run.
    pub fn metric(&self, name: &str) -> Option<f64> {
        self.measured.metrics.get(name).copied().filter(|_| self.status == Status::Done)
    }
}

/// For each seed, the mean of a value over these series.
pub fn by_seed<'a>(
    series: impl IntoIterator<Item = &'a Series>,
    value: impl Fn(&Record) -> Option<f64>,
) -> BTreeMap<u32, f64> {
    let mut all = BTreeMap::<u32, Vec<f64>>::new();
    for (seed, record) in series.into_iter().flat_map(Series::seeded) {
        all.entry(seed).or_default().extend(value(record));
    }
    all.into_iter().filter_map(|(seed, values)| Some((seed, crate::stats::mean(&values)?))).collect()
}

impl Results {
    /// Whether `dir` has results that cannot be made again from .sca files.
    pub fn holds_a_study(dir: &Path) -> bool {
        dir.join(FILE).exists() && !Self::load(dir).is_ok_and(|results| results.command.is_empty())
    }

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

    pub fn save(&self, dir: &Path) -> Result<()> {
        files::write_atomically(&dir.join(FILE), serde_json::to_vec(self)?)
    }

    pub fn swept_keys(&self) -> IndexSet<&str> {
        self.series.iter().flat_map(|series| series.labels.sweep.keys()).map(String::as_str).collect()
    }

    /// Every run, with its seed.
    pub fn runs(&self) -> impl Iterator<Item = (&Labels, u32, &Record)> {
        self.series
            .iter()
            .flat_map(|series| series.seeded().map(|(seed, record)| (&series.labels, seed, record)))
    }

    pub fn failures(&self) -> impl Iterator<Item = (&Labels, u32, &Record)> {
        self.runs().filter(|(.., record)| record.status != Status::Done)
    }
}
