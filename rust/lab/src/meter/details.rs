//! A run's results by flow, by node and by time: the rows of `flows.csv`, `nodes.csv` and `timeline.csv`.

use super::flow::Flow;
use super::report::{STATISTIC_ENDINGS, count, mean_ms, percentile_95_ms, ratio};
use super::{Meter, Transport};
use dymokit_core::Time;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::time::Duration;

/// The most intervals of a timeline.
pub const MAX_SAMPLES: usize = 100_000;

/// Rows that begin with texts and go on with numbers.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Table {
    /// The headings of the texts, and then of the numbers.
    pub columns: Vec<String>,
    /// A number is `None` where it has no value.
    pub rows: Vec<(Vec<String>, Vec<Option<f64>>)>,
}

/// What one run shows beyond its row of `runs.csv`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Details {
    /// Its texts are the flow's number, its two ends and its transport.
    pub flows: Table,
    /// Its texts are the node's name and its group.
    pub nodes: Table,
    /// Its text is the second at which the interval begins.
    pub timeline: Table,
    /// Its text is a percentile, and its number the delay there.
    pub delays: Table,
}

/// A count of TCP's packets, and one of all others, as TCP's may not count in the end.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Split<T>([T; 2]);

impl<T> Split<T> {
    pub fn of(&mut self, transport: Transport) -> &mut T {
        &mut self.0[usize::from(transport == Transport::Tcp)]
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct NodeCounts {
    pub name: Option<String>,
    pub relayed: Split<u64>,
    pub control: u64,
    pub control_bytes: u64,
    pub energy: Option<f64>,
    pub statistics: BTreeMap<String, (f64, u64)>,
}

/// The packets that were sent in one interval, whenever they arrived.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Sent {
    pub all: u64,
    pub delivered: u64,
    pub timely: u64,
    /// The sum and the count of the delays that are one-way.
    pub delays: (Duration, u64),
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Interval {
    pub sent: Split<Sent>,
    pub control: u64,
}

impl Table {
    fn new<'a>(columns: impl IntoIterator<Item = &'a str>) -> Self {
        Self { columns: columns.into_iter().map(String::from).collect(), rows: Vec::new() }
    }

    /// Each row's numbers by their headings.
    pub fn numbers(&self) -> impl Iterator<Item = (&[String], BTreeMap<String, f64>)> {
        self.rows.iter().map(|(texts, numbers)| {
            let named = self.columns.iter().skip(texts.len()).zip(numbers);
            (&texts[..], named.filter_map(|(name, value)| Some((name.clone(), (*value)?))).collect())
        })
    }
}

impl Meter {
    /// For a run that ended at `end`.
    pub fn details(&self, end: Time) -> Details {
        let (flows, nodes) = (self.flow_table(end), self.node_table());
        Details { flows, nodes, timeline: self.timeline(end), delays: self.percentiles() }
    }

    /// The interval of the timeline that this time lies in, if the run has a timeline.
    pub(super) fn interval(&mut self, time: Time) -> Option<&mut Interval> {
        let index = (time - Time::ZERO).as_nanos().checked_div(self.sample.as_nanos())?;
        Some(self.intervals.entry(index as u64).or_default())
    }

    fn node_name(&self, node: usize) -> String {
        self.nodes.get(&node).and_then(|counts| counts.name.clone()).unwrap_or(node.to_string())
    }

    fn flow_table(&self, end: Time) -> Table {
        let mut table = Table::new(
            "flow from to transport sent delivered duplicates pdr pdr_timely delay_mean_ms delay_p95_ms hops_mean goodput_kbps"
                .split(' '),
        );
        for (index, flow) in self.flows.iter().enumerate() {
            let [from, to] = flow.ends.map(|end| end.map_or(String::new(), |node| self.node_name(node)));
            let ways = if flow.transport == Transport::Ping { 2 } else { 1 };
            let numbers = vec![
                count(flow.sent),
                count(flow.delivered()),
                count(flow.duplicates),
                ratio(flow.delivered(), flow.sent),
                self.deadline.and_then(|deadline| ratio(flow.timely(deadline), flow.sent)),
                mean_ms(&flow.delays),
                percentile_95_ms(&flow.delays),
                ratio(flow.hops, ways * flow.delivered()).filter(|_| self.sees("hops_mean")),
                self.goodput_of(flow, end),
            ];
            table.rows.push((
                vec![index.to_string(), from, to, format!("{:?}", flow.transport).to_lowercase()],
                numbers,
            ));
        }
        table
    }

    fn node_table(&self) -> Table {
        let mut table = Table::new(
            "node group sent delivered relayed dropped control_tx control_bytes energy_j".split(' '),
        );
        let endings = |name| STATISTIC_ENDINGS.map(|ending| format!("{name}{ending}"));
        table.columns.extend(self.statistics.keys().flat_map(endings));
        let mut packets = BTreeMap::<usize, [u64; 3]>::new();
        for flow in self.counted() {
            // A ping is delivered where it began.
            let sink = flow.ends[usize::from(flow.transport != Transport::Ping)];
            for (column, node, number) in [(0, flow.ends[0], flow.sent), (1, sink, Flow::delivered(flow))] {
                node.inspect(|&node| packets.entry(node).or_default()[column] += number);
            }
        }
        for journey in self.undelivered().map(|key| &self.underway[key]) {
            let is_seen = journey.loss().is_some_and(|cause| self.sees(cause.column()));
            packets.entry(journey.dropped_at).or_default()[2] += u64::from(is_seen);
        }
        let (tcp, control) = (self.counts_tcp(), self.all_control().filter(|_| self.sees("control_tx")));
        for (&node, counts) in &self.nodes {
            let [sent, delivered, dropped] = packets.get(&node).copied().unwrap_or_default().map(count);
            let relayed =
                count(counts.relayed.0[usize::from(tcp)]).filter(|_| self.sees("forwarded_per_sent"));
            let [control_tx, bytes] =
                [counts.control, counts.control_bytes].map(|number| control.and(count(number)));
            let mut numbers = vec![sent, delivered, relayed, dropped, control_tx, bytes, counts.energy];
            for own in self.statistics.keys().map(|name| counts.statistics.get(name)) {
                numbers.extend([
                    own.map(|own| own.0),
                    own.filter(|own| own.1 > 0).map(|own| own.0 / own.1 as f64),
                ]);
            }
            table.rows.push((vec![self.node_name(node), String::new()], numbers));
        }
        table
    }

    fn timeline(&self, end: Time) -> Table {
        let mut table =
            Table::new("time_s sent delivered pdr pdr_timely delay_mean_ms control_tx".split(' '));
        let Some(first) = (self.start - Time::ZERO).as_nanos().checked_div(self.sample.as_nanos()) else {
            return table;
        };
        let latest = self.intervals.keys().next_back().map_or(0, |index| index + 1);
        let past = ((end - Time::ZERO).as_nanos().div_ceil(self.sample.as_nanos()) as u64).max(latest);
        let (tcp, control) = (self.counts_tcp(), self.all_control().filter(|_| self.sees("control_tx")));
        for index in first as u64..past {
            let interval = self.intervals.get(&index).copied().unwrap_or_default();
            let Sent { all, delivered, timely, delays } = interval.sent.0[usize::from(tcp)];
            let numbers = vec![
                count(all),
                count(delivered),
                ratio(delivered, all),
                ratio(timely, all),
                (delays.1 > 0).then(|| delays.0.as_secs_f64() * 1e3 / delays.1 as f64),
                control.and(count(interval.control)),
            ];
            table.rows.push((
                vec![((u128::from(index) * self.sample.as_nanos()) as f64 / 1e9).to_string()],
                numbers,
            ));
        }
        table
    }

    fn percentiles(&self) -> Table {
        let (mut table, mut delays) = (Table::new(["percentile", "delay_ms"]), self.delays(self.one_way()));
        delays.sort_unstable();
        for percent in (5..=100).step_by(5).filter(|_| !delays.is_empty()) {
            let delay = delays[(delays.len() * percent).div_ceil(100) - 1];
            table.rows.push((vec![percent.to_string()], vec![mean_ms(&[delay])]));
        }
        table
    }
}
