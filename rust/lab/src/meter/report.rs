//! From a meter's counts to the columns of `runs.csv`.

use super::flow::Flow;
use super::{Cause, Meter, OTHER_PROTOCOL, Transport, is_unseen};
use dymokit_core::Time;
use dymokit_core::message::Kind;
use std::time::Duration;

/// A packet that nobody holds, and that has not been seen for this long, is not in flight.
const VANISHED: Duration = Duration::from_secs(30);

/// What has become of a packet that was sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fate {
    /// It reached its sink.
    Delivered,
    /// It was dropped.
    Lost(Cause),
    /// It was still held or under way when the run ended.
    InFlight,
    /// It was last seen long before the end, and no drop was reported.
    Vanished,
}

/// A metric, and so a column of `runs.csv`.
pub struct Column {
    /// The column's heading.
    pub name: &'static str,
    /// For a chart's axis.
    pub label: &'static str,
    value: fn(&Meter, Time) -> Option<f64>,
}

const fn column(name: &'static str, label: &'static str, value: fn(&Meter, Time) -> Option<f64>) -> Column {
    Column { name, label, value }
}

/// Every metric that a meter gives, in the order of `runs.csv`.
pub const COLUMNS: &[Column] = &[
    column("sent", "sent (packets)", |m, _| count(m.sent())),
    column("delivered", "delivered (packets)", |m, _| count(m.delivered())),
    column("duplicates", "duplicates (packets)", |m, _| count(m.total(|flow| flow.duplicates))),
    column("pdr", "delivery ratio (0 to 1)", |m, _| ratio(m.delivered(), m.sent())),
    column("undelivered", "not delivered (packets)", |m, _| count(m.sent() - m.delivered())),
    column(Cause::NoRoute.column(), "dropped with no route (packets)", |m, _| m.lost(Cause::NoRoute)),
    column(Cause::DiscoveryFailed.column(), "dropped after a failed discovery (packets)", |m, _| {
        m.lost(Cause::DiscoveryFailed)
    }),
    column(Cause::BufferFull.column(), "dropped from a full buffer (packets)", |m, _| {
        m.lost(Cause::BufferFull)
    }),
    column(Cause::NodeDown.column(), "lost with a node (packets)", |m, _| m.lost(Cause::NodeDown)),
    column(Cause::Link.column(), "lost on a link (packets)", |m, _| m.lost(Cause::Link)),
    column(Cause::Queue.column(), "dropped from a MAC queue (packets)", |m, _| m.lost(Cause::Queue)),
    column(Cause::Arp.column(), "dropped by ARP (packets)", |m, _| m.lost(Cause::Arp)),
    column(Cause::Ttl.column(), "out of hops (packets)", |m, _| m.lost(Cause::Ttl)),
    column(Cause::Other.column(), "dropped otherwise (packets)", |m, _| m.lost(Cause::Other)),
    column("drop_unexplained", "vanished (packets)", |m, end| m.count_of(Fate::Vanished, end)),
    column("in_flight", "in flight at the end (packets)", |m, end| m.count_of(Fate::InFlight, end)),
    column("delay_mean_ms", "mean delay (ms)", |m, _| mean_ms(&m.delays(m.one_way()))),
    column("delay_p95_ms", "95th percentile of delay (ms)", |m, _| percentile_95_ms(&m.delays(m.one_way()))),
    column("hops_mean", "mean route length (hops)", |m, _| m.hops()),
    column("goodput_kbps", "goodput (kb/s)", |m, end| m.goodput(end)),
    column("forwarded_per_sent", "data relayed per packet sent (transmissions)", |m, _| {
        ratio(m.total(|flow| flow.forwarded), m.sent())
    }),
    column("rreq_tx", "RREQs (transmissions)", |m, _| m.control(Kind::Request)),
    column("rrep_tx", "RREPs (transmissions)", |m, _| m.control(Kind::Reply)),
    column("rerr_tx", "RERRs (transmissions)", |m, _| m.control(Kind::Error)),
    column("hello_tx", "Hellos (transmissions)", |m, _| m.control(Kind::Hello)),
    column("control_tx", "control packets (transmissions)", |m, _| count(m.all_control()?)),
    column("control_bytes", "control traffic (bytes)", |m, _| {
        m.all_control().and(count(m.nodes.values().map(|node| node.control_bytes).sum()))
    }),
    column("discoveries", "discoveries (count)", |m, _| count(m.discoveries)),
    column("discovery_ms", "mean discovery time (ms)", |m, _| mean_ms(&m.discovery_times)),
    column("recoveries", "recoveries (count)", |m, _| count(m.recovery_times().len() as u64)),
    column("recovery_ms", "mean recovery time (ms)", |m, _| mean_ms(&m.recovery_times())),
    column("mac_frames", "MAC data frames (transmissions)", |m, _| count(m.frames()?)),
    column("mac_collisions", "collisions (failed receptions)", |m, _| count(m.collisions)),
    column("loops", "came back to a node (packets)", |m, _| count(m.total(|flow| flow.loops))),
    column("jitter_ms", "mean jitter (ms)", |m, _| m.jitter()),
    column("routing_load", "control packets per delivered packet", |m, _| {
        ratio(m.all_control()?, m.flows.iter().map(Flow::delivered).sum())
    }),
    column("frames_per_delivered", "MAC data frames per delivered packet", |m, _| {
        ratio(m.frames()?, m.flows.iter().map(Flow::delivered).sum())
    }),
    column("energy_j", "energy of all radios (J)", |m, _| {
        m.nodes.values().filter_map(|node| node.energy).reduce(|a, b| a + b)
    }),
    column("lifetime_s", "time until the first battery is empty (s)", |m, _| {
        m.first_empty_battery.map(|time| (time - Time(0)).as_secs_f64())
    }),
    column(Cause::Extension.column(), "dropped by an extension (packets)", |m, _| m.lost(Cause::Extension)),
    column("rtt_mean_ms", "mean round trip of pings (ms)", |m, _| mean_ms(&m.delays(Transport::Ping))),
    column("tcp_delay_mean_ms", "mean delay of TCP's packets (ms)", |m, _| {
        mean_ms(&m.delays(Transport::Tcp))
    }),
    column("pdr_timely", "timely delivery ratio (0 to 1)", |m, _| ratio(m.timely()?, m.sent())),
    column("fairness", "Jain's fairness of the flows' goodput (0 to 1)", |m, end| m.fairness(end)),
];

/// What follows a statistic's name in its two columns.
pub const STATISTIC_ENDINGS: [&str; 2] = ["_sum", "_mean"];

pub(super) fn count(count: u64) -> Option<f64> {
    Some(count as f64)
}

pub(super) fn ratio(part: u64, whole: u64) -> Option<f64> {
    (whole > 0).then(|| part as f64 / whole as f64)
}

/// The mean of some spans of time, in milliseconds.
pub fn mean_ms(spans: &[Duration]) -> Option<f64> {
    (!spans.is_empty()).then(|| spans.iter().sum::<Duration>().as_secs_f64() * 1e3 / spans.len() as f64)
}

/// The 95th percentile of some spans of time by nearest rank, in milliseconds.
pub fn percentile_95_ms(spans: &[Duration]) -> Option<f64> {
    let rank = (spans.len() * 95).div_ceil(100).checked_sub(1)?;
    Some(spans.to_vec().select_nth_unstable(rank).1.as_secs_f64() * 1e3)
}

impl Column {
    /// The value for a run that ended at `end`, if it has one.
    pub fn value(&self, meter: &Meter, end: Time) -> Option<f64> {
        if meter.sees(self.name) { (self.value)(meter, end) } else { None }
    }
}

impl Meter {
    /// Whether the probes see this metric under all of the run's protocols.
    pub(super) fn sees(&self, metric: &str) -> bool {
        // A network without routing reports as little as the oracle.
        let none = self.protocols.is_empty().then_some("oracle");
        !self.protocols.iter().map(String::as_str).chain(none).any(|protocol| is_unseen(metric, protocol))
    }

    /// The technologies that most of the first flow's packets crossed, such as `802.11a then 802.11p`.
    pub fn way(&self) -> String {
        let commonest = self.ways.iter().max_by_key(|&(_, count)| count).map_or(&[][..], |(way, _)| way);
        commonest.iter().filter_map(|rat| self.rats.get(rat)).cloned().collect::<Vec<_>>().join(" then ")
    }

    /// TCP sends a packet until it arrives, and so would hide the losses and delays of other traffic. Its packets count
    /// only in a run that has no others.
    pub(super) fn counts_tcp(&self) -> bool {
        self.flows.iter().all(|flow| flow.transport == Transport::Tcp || flow.sent == 0)
    }

    pub(super) fn counted(&self) -> impl Iterator<Item = &Flow> {
        let tcp = self.counts_tcp();
        self.flows.iter().filter(move |flow| tcp || flow.transport != Transport::Tcp)
    }

    /// The flow and the number of each counted packet that has not been delivered.
    pub(super) fn undelivered(&self) -> impl Iterator<Item = &(usize, u64)> {
        let tcp = self.counts_tcp();
        self.underway.keys().filter(move |key| tcp || self.flows[key.0].transport != Transport::Tcp)
    }

    fn total(&self, of: impl Fn(&Flow) -> u64) -> u64 {
        self.counted().map(of).sum()
    }

    fn sent(&self) -> u64 {
        self.total(|flow| flow.sent)
    }

    fn delivered(&self) -> u64 {
        self.total(Flow::delivered)
    }

    fn timely(&self) -> Option<u64> {
        let deadline = self.deadline?;
        Some(self.total(|flow| flow.timely(deadline)))
    }

    /// The transport whose delays are the run's.
    pub(super) fn one_way(&self) -> Transport {
        if self.counts_tcp() { Transport::Tcp } else { Transport::Udp }
    }

    fn flows_of(&self, transport: Transport) -> impl Iterator<Item = &Flow> {
        self.flows.iter().filter(move |flow| flow.transport == transport)
    }

    pub(super) fn delays(&self, transport: Transport) -> Vec<Duration> {
        self.flows_of(transport).flat_map(|flow| flow.delays.iter().copied()).collect()
    }

    fn jitter(&self) -> Option<f64> {
        let pairs = self.flows_of(self.one_way()).flat_map(|flow| flow.delays.windows(2));
        mean_ms(&Vec::from_iter(pairs.map(|pair| pair[0].abs_diff(pair[1]))))
    }

    /// A ping's route is the mean of its two ways.
    fn hops(&self) -> Option<f64> {
        let twice = |flow: &Flow| if flow.transport == Transport::Ping { flow.hops } else { 2 * flow.hops };
        ratio(self.total(twice), 2 * self.delivered())
    }

    /// `None` if packets have travelled over a MAC whose frames the probes do not know.
    fn frames(&self) -> Option<u64> {
        Some(self.frames).filter(|&frames| frames > 0 || self.flows.iter().all(|flow| flow.hops == 0))
    }

    /// `None` if the probes have recognised no message of a protocol that they do not know.
    pub(super) fn all_control(&self) -> Option<u64> {
        Some(self.control.values().sum()).filter(|&sum| sum > 0 || !self.protocols.contains(OTHER_PROTOCOL))
    }

    fn lost(&self, cause: Cause) -> Option<f64> {
        count(self.undelivered().filter(|key| self.underway[key].loss() == Some(cause)).count() as u64)
    }

    /// The columns of the extensions' statistics. One without values has a sum, but no mean.
    pub fn statistics(&self) -> impl Iterator<Item = (String, f64)> {
        self.statistics.iter().flat_map(|(name, &(sum, count))| {
            let values = [Some(sum), (count > 0).then(|| sum / count as f64)];
            STATISTIC_ENDINGS
                .iter()
                .zip(values)
                .filter_map(move |(ending, value)| Some((format!("{name}{ending}"), value?)))
        })
    }

    /// Of a packet that was sent, in a run that ended at `end`.
    pub fn fate(&self, flow: usize, number: u64, end: Time) -> Fate {
        self.underway.get(&(flow, number)).map_or(Fate::Delivered, |journey| match journey.loss() {
            Some(cause) => Fate::Lost(cause),
            None if journey.held || end - journey.seen < VANISHED => Fate::InFlight,
            None => Fate::Vanished,
        })
    }

    fn count_of(&self, fate: Fate, end: Time) -> Option<f64> {
        count(
            self.undelivered().filter(|&&(flow, number)| self.fate(flow, number, end) == fate).count() as u64
        )
    }

    fn recovery_times(&self) -> Vec<Duration> {
        self.outages.iter().filter_map(|outage| Some(outage.recovery?.0 - outage.since)).collect()
    }

    fn control(&self, kind: Kind) -> Option<f64> {
        count(self.control.get(&kind).copied().unwrap_or(0))
    }

    /// A flow without a plan is taken over the whole run. When its packets were sent would depend on the protocol, under TCP.
    pub(super) fn goodput_of(&self, flow: &Flow, end: Time) -> Option<f64> {
        match flow.plan.map_or(end - self.start, |plan| plan.span) {
            Duration::ZERO => flow.plan.and(Some(0.0)),
            span => Some(flow.delivered_bytes as f64 * 8e-3 / span.as_secs_f64()),
        }
    }

    /// It is 1 if all flows get the same, and 1/N if one of N gets all.
    fn fairness(&self, end: Time) -> Option<f64> {
        let rates = Vec::from_iter(self.flows.iter().filter_map(|flow| self.goodput_of(flow, end)));
        let (sum, squares) =
            rates.iter().fold((0.0, 0.0), |(sum, squares), rate| (sum + rate, squares + rate * rate));
        (sum > 0.0).then(|| f64::min(sum * sum / squares / rates.len() as f64, 1.0))
    }

    fn goodput(&self, end: Time) -> Option<f64> {
        self.flows.iter().try_fold(0.0, |sum, flow| Some(sum + self.goodput_of(flow, end)?))
    }
}
