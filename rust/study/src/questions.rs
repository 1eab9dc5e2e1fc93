//! What a study asks of its results: its claims and charts.

use crate::labels::{Labels, Selector, changed};
use crate::metrics::{range_of, share_label};
use serde::{Deserialize, Serialize};

/// What a study says about itself, and asks of its results.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Questions {
    /// The short name, which also names the folder of results.
    pub name: String,
    /// The heading of the report.
    pub title: String,
    /// The paragraph below the heading.
    pub about: String,
    /// The metrics of the printed table.
    pub table: Vec<String>,
    /// What the study sets out to test.
    pub claims: Vec<Claim>,
    /// The charts that the scenario asks for.
    pub charts: Vec<Chart>,
    /// The swept key that is the offered load, in a study of capacity.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub capacity: Option<String>,
}

/// A statement about a metric that the runs confirm or refute.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Claim {
    /// The statement in words.
    pub text: String,
    /// What the paper reports. It may be empty.
    pub paper: String,
    /// The name of the metric.
    pub metric: String,
    /// In place of a metric: 1 for a run whose first flow took this route, else 0.
    pub route: Option<String>,
    /// The runs that the claim is about.
    pub of: Selector,
    /// How the runs to compare with differ from `of`.
    pub against: Option<Selector>,
    /// How the runs to subtract first, on both sides, differ.
    pub minus: Option<Selector>,
    /// It must hold at every value of these keys. Other open keys are averaged over.
    pub each: Vec<String>,
    /// How `of` is compared with `against`.
    pub compare: Comparison,
    /// The delays are compared over the packets that both `of` and `against` deliver.
    #[serde(default)]
    pub shared: bool,
    /// The least value at which the claim holds.
    pub low: Option<Bound>,
    /// The greatest value at which the claim holds.
    pub high: Option<Bound>,
}

/// How two sets of runs become one number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Comparison {
    /// The first mean divided by the second.
    #[default]
    Ratio,
    /// The first mean less the second.
    Difference,
}

/// One end of the range in which a claim holds.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Bound {
    /// Where the range ends.
    pub value: f64,
    /// The value itself is outside the range.
    pub strict: bool,
}

/// One metric, drawn for each protocol.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Chart {
    /// The heading.
    pub title: String,
    /// The name of the metric along the y axis.
    pub metric: String,
    /// The key along the x axis. Without one, every point has its own place.
    pub x: Option<String>,
    /// The runs that the chart shows.
    pub of: Selector,
    /// The paper's numbers, which are drawn beside ours.
    pub paper: Vec<Reference>,
    /// The y axis is logarithmic.
    pub log: bool,
    /// In place of the key's name.
    pub x_label: Option<String>,
    /// `x` is one of [`crate::metrics::AXES`], and no key of the study.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_view: bool,
}

/// A number from the paper.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Reference {
    /// Its place along the x axis.
    pub x: String,
    /// The protocol that it was measured for.
    pub protocol: String,
    /// The number, in the metric's unit.
    pub value: f64,
}

impl Claim {
    /// The values that the quantity under test can have at all.
    pub(crate) fn possible(&self) -> [f64; 2] {
        let metric = if self.route.is_some() { [0.0, 1.0] } else { range_of(&self.metric) };
        match (&self.minus, &self.against, self.compare) {
            (None, None, _) => metric,
            (None, Some(_), Comparison::Ratio) => [0.0, f64::INFINITY],
            _ => [f64::NEG_INFINITY, f64::INFINITY],
        }
    }

    /// A warning for a claim whose verdict does not depend on the runs.
    pub fn why_idle(&self) -> Option<String> {
        let subtracts_shares = share_label(&self.metric).is_some()
            && self.against.is_some()
            && matches!(self.compare, Comparison::Difference)
            && self.minus.is_none();
        let [least, most] = if subtracts_shares { [-1.0, 1.0] } else { self.possible() };
        let is_impossible = |bound: &Bound| bound.value < least || bound.value > most;
        let why = if let Some(bound) = [self.low, self.high].into_iter().flatten().find(is_impossible) {
            format!("its bound {} is no possible value. A share such as `pdr` is from 0 to 1", bound.value)
        } else if self.against.as_ref().is_some_and(|against| changed(&self.of, against) == self.of) {
            "`against` picks the same runs as `of`".into()
        } else {
            return None;
        };
        Some(format!("Warning: the claim \"{}\" tests nothing, as {why}.", self.text))
    }
}

impl Chart {
    /// Whether its points are in an order, and so joined by lines.
    pub fn is_sweep(&self) -> bool {
        self.x
            .as_ref()
            .is_some_and(|key| key != "case" && key != "protocol" && !(self.is_view && key == "group"))
    }

    /// The text below the x axis.
    pub fn x_title(&self) -> &str {
        let view = crate::metrics::AXES.iter().find(|axis| self.is_view && self.x.as_deref() == Some(axis.0));
        self.x_label.as_deref().or(view.map(|axis| axis.1)).or(self.x.as_deref()).unwrap_or("")
    }

    /// Where a series stands along the x axis, if it is in this chart.
    pub fn place(&self, labels: &Labels) -> Option<String> {
        if !labels.matches(&self.of) {
            return None;
        }
        self.x.as_ref().map_or(Some(labels.point()), |key| labels.get(key).cloned())
    }
}

const USUAL_CHARTS: [(&str, &str); 3] =
    [("Delivery", "pdr"), ("Delay", "delay_mean_ms"), ("Control traffic", "control_tx")];

fn plain_chart((title, metric): (&str, &str)) -> Chart {
    Chart { title: title.into(), metric: metric.into(), ..Chart::default() }
}

impl Questions {
    /// For a network that no scenario describes, and that may have pings and TCP.
    pub fn of_own_network(name: String, title: String) -> Self {
        let charts =
            USUAL_CHARTS.into_iter().chain([("Round trip", "rtt_mean_ms"), ("Goodput", "goodput_kbps")]);
        Self { name, title, charts: charts.map(plain_chart).collect(), ..Self::default() }
    }

    /// Whether a claim needs each packet's delay in the runs with these labels.
    pub fn needs_delays(&self, labels: &Labels) -> bool {
        self.claims.iter().filter(|claim| claim.shared).any(|claim| {
            labels.matches(&claim.of)
                || claim.against.as_ref().is_some_and(|against| labels.matches(&changed(&claim.of, against)))
        })
    }

    /// The scenario's charts or, if it has none, delivery, delay and control traffic.
    pub fn charts_or_default(&self) -> Vec<Chart> {
        if !self.charts.is_empty() {
            return self.charts.clone();
        }
        USUAL_CHARTS.map(plain_chart).into()
    }
}
