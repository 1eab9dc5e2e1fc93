//! The quality of each link, estimated from the signal of the neighbour's frames and from the fate of ours.
//!
//! The mean signal is tracked by a Kalman filter. How much single frames differ from that mean, which is
//! fading, is learnt for each interface from frames that follow each other closely.

use crate::signal::{LEAST_SNR_DB, snr_for_rate};
use crate::{Hop, Interface, InterfaceId, Link, Mac, Metric, Signal, Time};
use std::collections::BTreeMap;

const CAPACITY: usize = 1024;
/// By how many dB a mean signal is taken to drift in a second, as the nodes move.
const DRIFT_DB: f64 = 1.0;
/// Two frames within this many seconds differ by fading alone.
const SAME_PLACE: f64 = 0.5;
/// The variance of fading in dB², until it has been measured.
const FIRST_FADING: f64 = 9.0;
/// Most of a radio's area is far from it, so of two mean signals the one that is 1 dB weaker is this much
/// likelier. An uncertain estimate is lowered to match.
const WEAKER_IS_LIKELIER: f64 = 0.15;
/// A route is used for seconds after it is chosen. These allow for the movement meanwhile.
const RESERVE_DB: f64 = 1.0;
const LEAST_SPREAD_DB: f64 = 2.0;
/// Above this chance of success by the signal, a failed attempt was a collision, and not the link's fault.
const SOUND: f64 = 0.9;
/// The signal counts as much as this many attempts.
const WEIGHT_OF_SIGNAL: f64 = 6.0;
/// In this many seconds the counts of attempts fall by a factor of e.
const ATTEMPT_MEMORY: f64 = 3.0;
/// The same for a break. Each further break is remembered for twice as long as the one before.
const BREAK_MEMORY: f64 = 2.0;
const MOST_BREAKS: u8 = 5;
/// The transmissions that a fresh break adds.
const BREAK_PENALTY: f64 = 16.0;

/// What is known of one of our own radios.
#[derive(Clone, Debug)]
struct Radio {
    bit_rate: Option<f64>,
    sensitivity_dbm: Option<f64>,
    least_snr_db: f64,
    noise_dbm: f64,
    /// The variance of a frame's signal around the mean, in dB², and the pairs of frames behind that figure.
    fading: f64,
    pairs: u8,
}

impl Default for Radio {
    fn default() -> Self {
        let (least_snr_db, noise_dbm, fading) = (LEAST_SNR_DB, f64::INFINITY, FIRST_FADING);
        Self { bit_rate: None, sensitivity_dbm: None, least_snr_db, noise_dbm, fading, pairs: 1 }
    }
}

impl Radio {
    /// The weakest signal, in dBm, at which a data frame arrives.
    fn threshold(&self, interface: &Interface) -> f64 {
        let for_rate = self.bit_rate.and_then(|rate| snr_for_rate(&interface.rat.0, rate));
        let snr = for_rate.unwrap_or(f64::MIN).max(self.least_snr_db);
        (self.noise_dbm + snr).max(self.sensitivity_dbm.unwrap_or(f64::MIN))
    }
}

#[derive(Clone, Copy, Debug)]
struct MeanSignal {
    dbm: f64,
    variance: f64,
    latest_dbm: f64,
    time: Time,
}

impl MeanSignal {
    fn variance_at(&self, now: Time) -> f64 {
        let drift = DRIFT_DB * (now - self.time).as_secs_f64();
        self.variance + drift * DRIFT_DB + drift * drift
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct History {
    signal: Option<MeanSignal>,
    heard: Option<Time>,
    attempts: f64,
    successes: f64,
    counted: Time,
    failures: u32,
    failing_since: Time,
    /// How often the link has broken since it last carried a frame, and when last.
    breaks: u8,
    broken: Time,
    /// What the link cost beyond one hop, when the neighbour's latest message came.
    surcharge: u16,
}

impl History {
    /// What is left at `now` of an attempt that was counted last.
    fn decay(&self, now: Time) -> f64 {
        (-(now - self.counted).as_secs_f64() / ATTEMPT_MEMORY).exp()
    }
}

#[derive(Clone, Debug, Default)]
pub struct Quality {
    radios: BTreeMap<InterfaceId, Radio>,
    links: BTreeMap<Hop, History>,
}

impl Quality {
    pub fn describe(&mut self, interface: InterfaceId, mac: &Mac) {
        let radio = self.radios.entry(interface).or_default();
        (radio.bit_rate, radio.sensitivity_dbm) = (mac.bit_rate, mac.sensitivity_dbm);
        radio.least_snr_db = mac.least_snr_db.unwrap_or(LEAST_SNR_DB);
    }

    pub fn forget_links(&mut self) {
        self.links.clear();
    }

    /// In a full table, a new neighbour takes the place of the one heard longest ago.
    fn history(&mut self, hop: Hop) -> &mut History {
        if self.links.len() >= CAPACITY
            && !self.links.contains_key(&hop)
            && let Some((&oldest, _)) = self.links.iter().min_by_key(|(_, history)| history.heard)
        {
            self.links.remove(&oldest);
        }
        self.links.entry(hop).or_default()
    }

    pub fn heard(&mut self, now: Time, from: Hop, signal: Option<Signal>) {
        let history = self.history(from);
        history.heard = Some(now);
        let (before, Some(Signal { power_dbm: dbm, noise_dbm, .. })) = (history.signal, signal) else {
            return;
        };

        let radio = self.radios.entry(from.interface).or_default();
        // Interference only ever adds to the noise, so the floor follows a lower figure at once.
        radio.noise_dbm =
            if noise_dbm < radio.noise_dbm { noise_dbm } else { 0.999 * radio.noise_dbm + 0.001 * noise_dbm };
        if let Some(before) = before.filter(|before| (now - before.time).as_secs_f64() < SAME_PLACE) {
            radio.pairs = radio.pairs.saturating_add(1);
            radio.fading += ((dbm - before.latest_dbm).powi(2) / 2.0 - radio.fading) / f64::from(radio.pairs);
        }
        let fading = radio.fading.max(0.01);
        let (mean, variance) = before.map_or((dbm, fading), |before| {
            let gain = before.variance_at(now) / (before.variance_at(now) + fading);
            (before.dbm + gain * (dbm - before.dbm), gain * fading)
        });
        self.history(from).signal = Some(MeanSignal { dbm: mean, variance, latest_dbm: dbm, time: now });
    }

    fn count(&mut self, now: Time, to: Hop, attempts: u32, successes: f64) -> &mut History {
        let history = self.history(to);
        let decay = history.decay(now);
        history.attempts = history.attempts * decay + f64::from(attempts.max(1));
        history.successes = history.successes * decay + successes;
        history.counted = now;
        history
    }

    pub fn acknowledged(&mut self, now: Time, to: Hop, attempts: u32) {
        let history = self.count(now, to, attempts, 1.0);
        (history.heard, history.failures, history.breaks) = (Some(now), 0, 0);
    }

    pub fn failed(&mut self, now: Time, to: Hop, attempts: u32) {
        // Some MACs report no acknowledgements. There a pause in the failures ends their row.
        let paused = (now - self.history(to).counted).as_secs_f64() > ATTEMPT_MEMORY;
        let history = self.count(now, to, attempts, 0.0);
        if history.failures == 0 || paused {
            (history.failing_since, history.failures) = (now, 0);
        }
        history.failures = history.failures.saturating_add(1);
    }

    pub fn broken(&mut self, now: Time, to: Hop) {
        let history = self.history(to);
        // The frames that were queued behind the failed one belong to the same break.
        if history.breaks == 0 || (now - history.broken).as_secs_f64() > SAME_PLACE {
            history.breaks = (history.breaks + 1).min(MOST_BREAKS);
        }
        (history.broken, history.failures) = (now, 0);
    }

    pub fn set_cost(&mut self, hop: Hop, cost: Metric) {
        self.history(hop).surcharge = cost.0 - 1;
    }

    pub fn surcharge(&self, hop: Hop) -> Metric {
        Metric(self.links.get(&hop).map_or(0, |history| history.surcharge))
    }

    pub fn last_heard(&self, hop: Hop) -> Option<Time> {
        self.links.get(&hop)?.heard
    }

    pub fn link(&self, now: Time, hop: Hop, interface: &Interface) -> Link {
        let history = self.links.get(&hop).copied().unwrap_or_default();
        let (mut margin_db, mut success) = (None, 1.0);
        if let Some((mean, radio)) = history.signal.zip(self.radios.get(&hop.interface)) {
            let variance = mean.variance_at(now);
            let margin = mean.dbm - WEAKER_IS_LIKELIER * variance - radio.threshold(interface);
            let spread = (radio.fading + variance + LEAST_SPREAD_DB.powi(2)).sqrt();
            // The logistic curve is close to the normal one. The frame must arrive, and its acknowledgement too.
            success = (1.0 + (-1.7 * (margin - RESERVE_DB) / spread).exp()).powi(-2);
            if success < SOUND {
                let decay = history.decay(now);
                success = (success * WEIGHT_OF_SIGNAL + history.successes * decay)
                    / (WEIGHT_OF_SIGNAL + history.attempts * decay);
            }
            margin_db = Some(margin);
        }
        let mut transmissions = 1.0 / success.max(0.001);
        if history.breaks > 0 {
            let memory = BREAK_MEMORY * f64::from(1 << (history.breaks - 1));
            transmissions += BREAK_PENALTY * (-(now - history.broken).as_secs_f64() / memory).exp();
        }
        let History { heard, failures, failing_since, .. } = history;
        Link { margin_db, transmissions, heard, failures, failing_since }
    }
}
