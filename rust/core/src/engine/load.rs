//! How loaded one of the node's own radios is.

use crate::Time;
use std::time::Duration;

/// In this many seconds the weight of what the channel did falls by a factor of e.
const MEMORY: f64 = 0.25;
/// Over a shorter time, a single frame would decide the share.
const SHORTEST_SAMPLE: Duration = Duration::from_millis(20);

/// The queue and the channel of one radio.
#[derive(Clone, Copy, Debug, Default)]
pub struct Load {
    /// How many frames wait for the MAC.
    pub queued: u32,
    /// The share of the recent time in which the radio sent, or found the channel in use.
    pub busy: f64,
    /// When that share was last updated, and the radio's busy time then.
    sampled: (Time, Duration),
}

impl Load {
    /// From this share of busy time on, hidden senders make frames fail on sound links.
    pub(crate) const CONTENDED: f64 = 0.2;
    /// From this share on, the channel has no room for needless hops or frames.
    pub(crate) const FULL: f64 = 0.4;

    /// `busy_time` counts from the start of the run.
    pub(crate) fn update(&mut self, now: Time, queued: u32, busy_time: Duration) {
        self.queued = queued;
        let (span, busy) = (now - self.sampled.0, busy_time.saturating_sub(self.sampled.1));
        if span >= SHORTEST_SAMPLE {
            let weight = 1.0 - (-span.as_secs_f64() / MEMORY).exp();
            self.busy += (busy.div_duration_f64(span).min(1.0) - self.busy) * weight;
            self.sampled = (now, busy_time);
        }
    }
}
