//! From a meter's counts to the columns of `runs.csv`.

use super::{Cause, Meter};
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
    column("sent", "sent (packets)", |m, _| count(m.sent)),
    column("delivered", "delivered (packets)", |m, _| count(m.delivered())),
    column("duplicates", "duplicates (packets)", |m, _| count(m.duplicates)),
    column("pdr", "delivery ratio (0 to 1)", |m, _| ratio(m.delivered(), m.sent)),
    column("undelivered", "not delivered (packets)", |m, _| count(m.sent - m.delivered())),
    column("drop_no_route", "dropped with no route (packets)", |m, _| m.lost(Cause::NoRoute)),
    column("drop_discovery_failed", "dropped after a failed discovery (packets)", |m, _| {
        m.if_ours(m.lost(Cause::DiscoveryFailed))
    }),
    column("drop_buffer_full", "dropped from a full buffer (packets)", |m, _| {
        m.if_ours(m.lost(Cause::BufferFull))
    }),
    column("drop_node_down", "lost with a node (packets)", |m, _| m.lost(Cause::NodeDown)),
    column("drop_link", "lost on a link (packets)", |m, _| m.lost(Cause::Link)),
    column("drop_queue", "dropped from a MAC queue (packets)", |m, _| m.lost(Cause::Queue)),
    column("drop_arp", "dropped by ARP (packets)", |m, _| m.lost(Cause::Arp)),
    column("drop_ttl", "out of hops (packets)", |m, _| m.lost(Cause::Ttl)),
    column("drop_other", "dropped otherwise (packets)", |m, _| m.lost(Cause::Other)),
    column("drop_unexplained", "vanished (packets)", |m, end| count(m.alive.len() as u64 - m.in_flight(end))),
    column("in_flight", "in flight at the end (packets)", |m, end| count(m.in_flight(end))),
    column("delay_mean_ms", "mean delay (ms)", |m, _| mean_ms(&m.delays)),
    column("delay_p95_ms", "95th percentile of delay (ms)", |m, _| percentile_95_ms(&m.delays)),
    column("hops_mean", "mean route length (hops)", |m, _| ratio(m.hops, m.delivered())),
    column("goodput_kbps", "goodput (kb/s)", |m, _| Some(m.goodput())),
    column("forwarded_per_sent", "data relayed per packet sent (transmissions)", |m, _| {
        ratio(m.forwarded, m.sent)
    }),
    column("rreq_tx", "RREQs (transmissions)", |m, _| m.control(Kind::Request)),
    column("rrep_tx", "RREPs (transmissions)", |m, _| m.control(Kind::Reply)),
    column("rerr_tx", "RERRs (transmissions)", |m, _| m.control(Kind::Error)),
    column("hello_tx", "Hellos (transmissions)", |m, _| m.control(Kind::Hello)),
    column("control_tx", "control packets (transmissions)", |m, _| count(m.control.values().sum())),
    column("control_bytes", "control traffic (bytes)", |m, _| count(m.control_bytes)),
    column("discoveries", "discoveries (count)", |m, _| m.if_ours(count(m.discoveries))),
    column("discovery_ms", "mean discovery time (ms)", |m, _| mean_ms(&m.discovery_times)),
    column("recoveries", "recoveries (count)", |m, _| count(m.recovery_times().len() as u64)),
    column("recovery_ms", "mean recovery time (ms)", |m, _| mean_ms(&m.recovery_times())),
    column("mac_frames", "MAC data frames (transmissions)", |m, _| count(m.frames)),
    column("mac_collisions", "collisions (failed receptions)", |m, _| count(m.collisions)),
    column("loops", "came back to a node (packets)", |m, _| count(m.loops)),
    // C programs ask for a column by its index, so new ones go last.
    column("jitter_ms", "mean jitter (ms)", |m, _| mean_ms(&m.delay_changes)),
    column("routing_load", "control packets per delivered packet", |m, _| {
        ratio(m.control.values().sum(), m.delivered())
    }),
    column("frames_per_delivered", "MAC data frames per delivered packet", |m, _| {
        ratio(m.frames, m.delivered())
    }),
    column("energy_j", "energy of all radios (J)", |m, _| m.energy),
    column("lifetime_s", "time until the first battery is empty (s)", |m, _| {
        m.first_empty_battery.map(|time| (time - Time(0)).as_secs_f64())
    }),
    column("drop_extension", "dropped by an extension (packets)", |m, _| m.dropped(Cause::Other, true)),
];

/// What follows a statistic's name in its two columns.
pub const STATISTIC_ENDINGS: [&str; 2] = ["_sum", "_mean"];

fn count(count: u64) -> Option<f64> {
    Some(count as f64)
}

fn ratio(part: u64, whole: u64) -> Option<f64> {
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
        (self.value)(meter, end)
    }
}

impl Meter {
    /// The technologies that most of the first flow's packets crossed, such as `802.11a then 802.11p`.
    pub fn way(&self) -> String {
        let commonest = self.ways.iter().max_by_key(|&(_, count)| count).map_or(&[][..], |(way, _)| way);
        commonest.iter().filter_map(|&rat| self.rats.get(rat)).cloned().collect::<Vec<_>>().join(" then ")
    }

    /// For what only dymokit's routers report.
    fn if_ours(&self, value: Option<f64>) -> Option<f64> {
        if self.ours { value } else { None }
    }

    fn delivered(&self) -> u64 {
        self.delays.len() as u64
    }

    fn lost(&self, cause: Cause) -> Option<f64> {
        self.dropped(cause, false)
    }

    fn dropped(&self, cause: Cause, by_extension: bool) -> Option<f64> {
        let lost = self.underway.values().filter(|journey| journey.lost == Some(cause));
        count(lost.filter(|journey| (cause == Cause::Other && journey.discarded) == by_extension).count()
            as u64)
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
        self.underway.get(&(flow, number)).map_or(Fate::Delivered, |journey| match journey.lost {
            Some(cause) => Fate::Lost(cause),
            None if journey.held || end - journey.seen < VANISHED => Fate::InFlight,
            None => Fate::Vanished,
        })
    }

    fn in_flight(&self, end: Time) -> u64 {
        self.alive.iter().filter(|&&(flow, number)| self.fate(flow, number, end) == Fate::InFlight).count()
            as u64
    }

    fn recovery_times(&self) -> Vec<Duration> {
        self.outages.iter().filter_map(|outage| Some(outage.recovery?.0 - outage.since)).collect()
    }

    fn control(&self, kind: Kind) -> Option<f64> {
        count(self.control.get(&Some(kind)).copied().unwrap_or(0))
    }

    fn goodput(&self) -> f64 {
        let running = self.flows.iter().filter(|flow| !flow.span.is_zero());
        running
            .map(|flow| (flow.delivered * u64::from(flow.size)) as f64 * 8e-3 / flow.span.as_secs_f64())
            .fold(0.0, |a, b| a + b)
    }
}
