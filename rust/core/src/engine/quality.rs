//! The quality of each link, estimated from the signal of the neighbour's frames and from the fate of ours.
//!
//! The mean signal is tracked by a Kalman filter. How much single frames differ from that mean, which is
//! fading, is learnt for each interface from frames that follow each other closely.

use crate::signal::{LEAST_SNR_DB, snr_for_rate};
use crate::{Interface, Link, Signal, Time};

/// By how many dB a mean signal is taken to drift in a second, as the nodes move.
const DRIFT_DB: f64 = 1.0;
/// Two frames within this many seconds differ by fading alone.
const SAME_PLACE: f64 = 0.5;
/// Two frames that differ by less than this have not faded.
const ALIKE_DB: f64 = 0.01;
/// A signal that changes by this many dB in a second gets all the caution below, and a steady one none.
const RESTLESS_DB: f64 = 0.3;
/// Over about this many dB, a rate's frames go from half arriving to most.
const EDGE_DB: f64 = 0.3;
/// The variance of fading in dB², until it has been measured.
const FIRST_FADING: f64 = 9.0;
/// Most of a radio's area is far from it, so of two mean signals the one that is 1 dB weaker is this much
/// likelier. An uncertain estimate is lowered to match.
const WEAKER_IS_LIKELIER: f64 = 0.15;
/// A route is used for seconds after it is chosen. These allow for the movement meanwhile.
const RESERVE_DB: f64 = 1.0;
const LEAST_SPREAD_DB: f64 = 2.0;
/// On a channel that is always busy, senders too far away to be sensed take about this much of a link's margin.
const INTERFERENCE_DB: f64 = 3.0;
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
const BREAK_PENALTY: f64 = 8.0;

/// The noise and the fading at one of our own radios.
#[derive(Clone, Debug)]
pub struct Noise {
    dbm: f64,
    /// The variance of a frame's signal around the mean, in dB², and the pairs of frames behind that figure.
    fading: f64,
    pairs: u8,
    /// The mean unrest of the neighbours' signals. It stands for that of a neighbour that has been heard only once.
    unrest: Option<f64>,
}

impl Default for Noise {
    fn default() -> Self {
        Self { dbm: f64::INFINITY, fading: FIRST_FADING, pairs: 1, unrest: None }
    }
}

impl Noise {
    /// The weakest signal, in dBm, at which a data frame arrives.
    fn threshold(&self, Interface { rat, mac, .. }: &Interface) -> f64 {
        let for_rate = mac.bit_rate.and_then(|rate| snr_for_rate(&rat.0, rate));
        let snr = for_rate.unwrap_or(f64::MIN).max(mac.least_snr_db.unwrap_or(LEAST_SNR_DB));
        (self.dbm + snr).max(mac.sensitivity_dbm.unwrap_or(f64::MIN))
    }
}

#[derive(Clone, Copy, Debug)]
struct MeanSignal {
    dbm: f64,
    variance: f64,
    latest_dbm: f64,
    time: Time,
    /// From 0 for a signal that stays as it is, to 1 for one that fades or moves.
    unrest: f64,
}

impl MeanSignal {
    fn variance_at(&self, now: Time) -> f64 {
        let seconds = (now - self.time).as_secs_f64();
        self.variance + (DRIFT_DB * self.unrest).powi(2) * (seconds + seconds * seconds)
    }
}

/// What has been measured of the link to one neighbour.
#[derive(Clone, Copy, Debug, Default)]
pub struct Quality {
    signal: Option<MeanSignal>,
    /// When its latest frame or acknowledgement came.
    pub heard: Option<Time>,
    attempts: f64,
    successes: f64,
    counted: Time,
    failures: u32,
    failing_since: Time,
    /// How often the link has broken since it last carried a frame, and when last.
    breaks: u8,
    broken: Time,
}

impl Quality {
    /// What is left at `now` of an attempt that was counted last.
    fn decay(&self, now: Time) -> f64 {
        (-(now - self.counted).as_secs_f64() / ATTEMPT_MEMORY).exp()
    }

    pub fn hear(&mut self, now: Time, signal: Option<Signal>, noise: &mut Noise) {
        self.heard = Some(now);
        let (before, Some(Signal { power_dbm: dbm, noise_dbm })) = (self.signal, signal) else { return };
        // Interference only ever adds to the noise, so the floor follows a lower figure at once.
        noise.dbm = if noise_dbm < noise.dbm { noise_dbm } else { 0.999 * noise.dbm + 0.001 * noise_dbm };
        let before = before.map(|before| {
            let (step, seconds) = ((dbm - before.latest_dbm).abs(), (now - before.time).as_secs_f64());
            if seconds < SAME_PLACE {
                // Two frames that fade are hardly ever alike, so one such pair outweighs the first guess.
                noise.fading = if noise.pairs == 1 && step < ALIKE_DB { 0.0 } else { noise.fading };
                noise.pairs = noise.pairs.saturating_add(1);
                noise.fading += (step * step / 2.0 - noise.fading) / f64::from(noise.pairs);
            }
            let slope = step / seconds.clamp(1e-6, 1.0);
            let unrest = (slope / RESTLESS_DB).max(noise.fading).min(1.0);
            noise.unrest = Some(noise.unrest.map_or(unrest, |mean| 0.9 * mean + 0.1 * unrest));
            MeanSignal { unrest, ..before }
        });
        let fading = noise.fading.max(0.01);
        let (mean, variance) = before.map_or((dbm, fading), |before| {
            let gain = before.variance_at(now) / (before.variance_at(now) + fading);
            (before.dbm + gain * (dbm - before.dbm), gain * fading)
        });
        let unrest = before.map(|before| before.unrest).or(noise.unrest).unwrap_or(1.0);
        self.signal = Some(MeanSignal { dbm: mean, variance, latest_dbm: dbm, time: now, unrest });
    }

    pub fn latest_dbm(&self) -> Option<f64> {
        self.signal.map(|signal| signal.latest_dbm)
    }

    fn count(&mut self, now: Time, attempts: u32, successes: f64) {
        let decay = self.decay(now);
        self.attempts = self.attempts * decay + f64::from(attempts.max(1));
        self.successes = self.successes * decay + successes;
        self.counted = now;
    }

    pub fn acknowledged(&mut self, now: Time, attempts: u32) {
        self.count(now, attempts, 1.0);
        (self.heard, self.failures, self.breaks) = (Some(now), 0, 0);
    }

    pub fn failed(&mut self, now: Time, attempts: u32) {
        // Some MACs report no acknowledgements. There a pause in the failures ends their row.
        if self.failures == 0 || (now - self.counted).as_secs_f64() > ATTEMPT_MEMORY {
            (self.failing_since, self.failures) = (now, 0);
        }
        self.count(now, attempts, 0.0);
        self.failures = self.failures.saturating_add(1);
    }

    pub fn broken(&mut self, now: Time) {
        // The frames that were queued behind the failed one belong to the same break.
        if self.breaks == 0 || (now - self.broken).as_secs_f64() > SAME_PLACE {
            self.breaks = (self.breaks + 1).min(MOST_BREAKS);
        }
        (self.broken, self.failures) = (now, 0);
    }

    pub fn link(&self, now: Time, noise: &Noise, busy: f64, interface: &Interface) -> Link {
        let (mut margin_db, mut success) = (None, 1.0);
        if let Some(mean) = self.signal {
            let variance = mean.variance_at(now);
            let margin = mean.dbm - WEAKER_IS_LIKELIER * variance - noise.threshold(interface);
            let spread =
                (noise.fading + variance + EDGE_DB.max(LEAST_SPREAD_DB * mean.unrest).powi(2)).sqrt();
            // The logistic curve is close to the normal one. The frame must arrive, and its acknowledgement too.
            success = (1.0
                + (-1.7 * (margin - RESERVE_DB * mean.unrest - INTERFERENCE_DB * busy) / spread).exp())
            .powi(-2);
            if success < SOUND {
                // The busier the channel, the more of the failed attempts were collisions.
                let decay = self.decay(now) * (1.0 - busy);
                success = (success * WEIGHT_OF_SIGNAL + self.successes * decay)
                    / (WEIGHT_OF_SIGNAL + self.attempts * decay);
            }
            margin_db = Some(margin);
        }
        let mut transmissions = 1.0 / success.max(0.001);
        if self.breaks > 0 {
            let memory = BREAK_MEMORY * f64::from(1 << (self.breaks - 1));
            transmissions += BREAK_PENALTY * (-(now - self.broken).as_secs_f64() / memory).exp();
        }
        let heard = self.heard.is_some_and(|heard| heard > self.failing_since);
        Link { transmissions, margin_db, failures: self.failures, heard }
    }
}
