//! Each packet's delay in one run. A protocol that loses the hard packets has a low delay for that reason, so two
//! protocols are compared fairly only over the packets that both deliver.

use dymokit_core::Time;
use dymokit_lab::meter::journal::{self, Entry, Event, MAX_ENTRIES};
use dymokit_lab::meter::{Step, mean_ms, percentile_95_ms};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::time::Duration;

/// The metrics that can be taken over some of a run's packets.
pub const METRICS: [&str; 2] = ["delay_mean_ms", "delay_p95_ms"];

/// For each flow, the delay in nanoseconds of each delivered packet, by the packet's number.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Delays(BTreeMap<usize, BTreeMap<u64, u64>>);

impl Delays {
    /// Reads them from the bytes of a run's journal. It is an error if the journal was full before the run ended.
    pub fn read(bytes: &[u8]) -> Result<Self, String> {
        Self::from_journal(&journal::decode(bytes)?)
    }

    fn from_journal(journal: &[Entry]) -> Result<Self, String> {
        if journal.len() == MAX_ENTRIES {
            return Err(format!("`shared = true` takes runs of fewer than {MAX_ENTRIES} steps"));
        }
        let (mut delays, mut sent) = (Self::default(), BTreeMap::<_, Time>::new());
        for &Entry { time, event, .. } in journal {
            match event {
                Event::Data { flow, number, step: Step::Sent, .. } => {
                    sent.entry((flow, number)).or_insert(time);
                }
                Event::Data { flow, number, step: Step::Delivered, .. } => {
                    if let Some(start) = sent.get(&(flow, number)) {
                        delays.0.entry(flow).or_default().entry(number).or_insert(time.0 - start.0);
                    }
                }
                _ => {}
            }
        }
        Ok(delays)
    }

    /// One of [`METRICS`], over those of this run's packets that the other run delivered too.
    pub fn shared_with(&self, other: &Self, metric: &str) -> Option<f64> {
        let mut shared = Vec::new();
        for (flow, packets) in &self.0 {
            let Some(theirs) = other.0.get(flow) else { continue };
            let both = packets.iter().filter(|(number, _)| theirs.contains_key(number));
            shared.extend(both.map(|(_, &nanoseconds)| Duration::from_nanos(nanoseconds)));
        }
        if metric == "delay_p95_ms" { percentile_95_ms(&shared) } else { mean_ms(&shared) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_packets_that_both_deliver_count_and_each_by_its_first_copy() {
        use Step::{Delivered, Sent};
        let entry = |&(ms, number, step): &(u64, u64, Step)| Entry {
            time: Time(ms * 1_000_000),
            node: 0,
            event: Event::Data { flow: 0, number, step },
        };
        let read = |steps: &[_]| Delays::from_journal(&Vec::from_iter(steps.iter().map(entry))).unwrap();
        let patient =
            read(&[(0, 0, Sent), (2, 0, Delivered), (3, 1, Sent), (5, 0, Delivered), (903, 1, Delivered)]);
        let hasty = read(&[(0, 0, Sent), (3, 1, Sent), (4, 0, Delivered)]);
        assert_eq!(patient.shared_with(&patient, "delay_p95_ms"), Some(900.0));
        assert_eq!(patient.shared_with(&hasty, "delay_p95_ms"), Some(2.0));
        assert_eq!(hasty.shared_with(&patient, "delay_mean_ms"), Some(4.0));
        assert_eq!(patient.shared_with(&Delays::default(), "delay_mean_ms"), None);
    }
}
