//! The table of means, and that of the claims.

use crate::text::{Rows, percent, rounded};
use dymokit_study::claims::{Finding, test_of};
use dymokit_study::metrics::{heading, share_label};
use dymokit_study::questions::Claim;
use dymokit_study::results::{Results, Series, estimate_of};
use dymokit_study::stats::Estimate;

pub type Findings<'a> = [(&'a Claim, Finding)];

/// Means over seeds, with a row for each series.
pub struct Table {
    /// The case if there is one, the swept keys, and the protocol.
    pub keys: Vec<String>,
    pub metrics: Vec<String>,
    pub rows: Vec<Row>,
    /// Whether some route crosses technologies, so that the routes are worth a column.
    shows_routes: bool,
}

pub struct Row {
    pub labels: Vec<String>,
    pub finished: usize,
    pub seeds: usize,
    pub cells: Vec<Option<Estimate>>,
    route: String,
}

fn has(results: &Results, metric: &str) -> bool {
    results.runs().any(|(.., record)| record.metric(metric).is_some())
}

/// The columns of a study that names none. Pings have a round trip in place of a delay, and TCP's delivery says little.
fn usual(results: &Results) -> Vec<&'static str> {
    let has = |metric| has(results, metric);
    let (pings, tcp) = (has("rtt_mean_ms"), has("tcp_delay_mean_ms"));
    let delays =
        [("delay_mean_ms", !pings || has("delay_mean_ms")), ("rtt_mean_ms", pings), ("goodput_kbps", tcp)];
    let delays = delays.into_iter().filter(|column| column.1).map(|column| column.0);
    ["pdr"].into_iter().chain(delays).chain(["hops_mean", "rreq_tx", "control_tx"]).collect()
}

/// A value of this metric, for people.
pub fn shown(metric: &str, value: f64) -> String {
    if share_label(metric).is_some() { percent(value) } else { rounded(value) }
}

/// A mean, with its interval if that has any width.
pub fn with_interval(estimate: Estimate, show: impl Fn(f64) -> String) -> String {
    match estimate.interval.filter(|[low, high]| high > low) {
        Some([low, high]) => format!("{} ({} to {})", show(estimate.value), show(low), show(high)),
        None => show(estimate.value),
    }
}

impl Table {
    pub fn of_means(results: &Results) -> Self {
        let chosen = &results.questions.table;
        let mut metrics: Vec<_> =
            if chosen.is_empty() { usual(results) } else { chosen.iter().map(String::as_str).collect() };
        // Delivery alone would make a packet that was held for 20 s look like a success.
        if let Some(place) = metrics.iter().position(|&metric| metric == "pdr")
            && !metrics.contains(&"pdr_timely")
            && has(results, "pdr_timely")
        {
            metrics.insert(place + 1, "pdr_timely");
        }
        Self::new(&results.series, &metrics)
    }

    pub fn of_capacity(results: &Results) -> Option<Self> {
        let series = results
            .questions
            .capacity
            .as_ref()
            .map(|_| results.series_with(dymokit_study::metrics::CAPACITY))?;
        (!series.is_empty()).then(|| Self::new(&series, &[dymokit_study::metrics::CAPACITY]))
    }

    fn new(all: &[Series], metrics: &[&str]) -> Self {
        let case = all.iter().any(|series| !series.labels.case.is_empty()).then_some("case");
        let swept = all.iter().flat_map(|series| series.labels.sweep.keys()).map(String::as_str);
        let keys: indexmap::IndexSet<_> = case.into_iter().chain(swept).chain(["protocol"]).collect();
        let row = |series: &Series| {
            let routes = Vec::from_iter(series.runs.iter().map(|record| &record.measured.route));
            let route = routes.first().filter(|&first| routes.iter().all(|route| route == first));
            Row {
                labels: keys.iter().map(|key| series.labels.get(key).cloned().unwrap_or_default()).collect(),
                finished: series.runs.len() - series.failed_runs(),
                seeds: series.runs.len(),
                cells: metrics.iter().map(|metric| estimate_of([series], metric)).collect(),
                route: route.map_or("varies".into(), ToString::to_string),
            }
        };
        Self {
            rows: all.iter().map(row).collect(),
            shows_routes: all
                .iter()
                .flat_map(|series| &series.runs)
                .any(|run| run.measured.route.contains(" then ")),
            keys: keys.into_iter().map(String::from).collect(),
            metrics: metrics.iter().map(ToString::to_string).collect(),
        }
    }

    /// Under the names of the columns of runs.csv, and without intervals, so that it fits a terminal.
    pub fn in_brief(&self) -> Rows {
        self.text(|metric| metric.into(), |metric, estimate| shown(metric, estimate.value))
    }

    pub fn in_full(&self) -> Rows {
        self.text(
            |metric| heading(metric).into(),
            |metric, estimate| with_interval(estimate, |value| shown(metric, value)),
        )
    }

    fn text(&self, heading: impl Fn(&str) -> String, cell: impl Fn(&str, Estimate) -> String) -> Rows {
        let mut headings = self.keys.clone();
        headings.push("seeds".into());
        headings.extend(self.metrics.iter().map(|metric| heading(metric)));
        headings.extend(self.shows_routes.then(|| "route".into()));
        let row = |Row { labels, finished, seeds, cells, route }: &Row| {
            let mut row = labels.clone();
            row.push(if finished == seeds { seeds.to_string() } else { format!("{finished} of {seeds}") });
            row.extend(
                self.metrics
                    .iter()
                    .zip(cells)
                    .map(|(metric, it)| it.map_or("-".into(), |it| cell(metric, it))),
            );
            row.extend(self.shows_routes.then(|| route.clone()));
            row
        };
        std::iter::once(headings).chain(self.rows.iter().map(row)).collect()
    }

    /// A `tabular` that needs no package.
    pub fn latex(&self) -> String {
        let escape = |character| match character {
            '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{character}"),
            '\\' => "\\textbackslash{}".into(),
            '~' => "\\textasciitilde{}".into(),
            '^' => "\\textasciicircum{}".into(),
            '<' | '>' | '|' => format!("${character}$"),
            // At the start of a row, `\\` would take these for its own argument.
            '[' | '*' => format!("{{{character}}}"),
            _ => character.to_string(),
        };
        let rows = self.in_full();
        let line = |row: &Vec<String>| {
            Vec::from_iter(row.iter().map(|cell| cell.chars().map(escape).collect::<String>())).join(" & ")
                + " \\\\\n"
        };
        let columns = "l".repeat(self.keys.len()) + &"r".repeat(rows[0].len() - self.keys.len());
        format!(
            "% Means over seeds, with 95% intervals.\n\\begin{{tabular}}{{{columns}}}\n\\hline\n{}\\hline\n{}\\hline\n\\end{{tabular}}\n",
            line(&rows[0]),
            rows[1..].iter().map(line).collect::<String>()
        )
    }
}

pub fn claims(findings: &Findings) -> Rows {
    let rows = findings.iter().map(|(claim, finding)| {
        vec![
            finding.verdict.name().into(),
            claim.text.clone(),
            claim.paper.clone(),
            finding.estimate.map_or("-".into(), |estimate| with_interval(estimate, rounded)),
            test_of(claim),
            finding.note.clone(),
        ]
    });
    let headings = ["verdict", "claim", "paper", "ours (95% interval)", "test", "note"];
    std::iter::once(headings.map(String::from).into()).chain(rows).collect()
}
