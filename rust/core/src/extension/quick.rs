//! Quick discoveries: waits that fit the ring, and a search that goes on through a partition.
//!
//! The first request covers a ring around the target's last known distance, and the later ones the whole
//! network. Each wait starts from the time that a request and its reply need, and doubles up to a limit. There
//! is no hold-down, so a target that comes back is found within that limit.

use super::{Asks, Attempt, Extension, Registration, Search};
use crate::parameter::{Parameter, Unit};
use crate::{Config, ConfigError, Mac, Protocol};
use std::time::Duration;

const HOP_TIME: Parameter = Parameter::number(
    "quickHopTime",
    Unit::Seconds,
    0.03,
    [0.001, 1000.0],
    "Time that a request and its reply are allowed for each hop",
);
const LONGEST_WAIT: Parameter = Parameter::number(
    "quickMaxWait",
    Unit::Seconds,
    2.0,
    [0.001, 1e6],
    "The waits for a reply stop doubling here",
);
const ATTEMPTS: Parameter = Parameter::number(
    "quickAttempts",
    Unit::Count,
    16.0,
    [2.0, 255.0],
    "Requests sent before a discovery fails, and its packets are dropped",
);

pub const REGISTRATION: Registration = Registration {
    name: "quick",
    protocols: &Protocol::ALL,
    parameters: &[HOP_TIME, LONGEST_WAIT, ATTEMPTS],
    build,
};

/// The ring for a target that has never been seen, and the hops added to the last known distance.
const FIRST_RING: u8 = 5;
const BEYOND_KNOWN: u8 = 2;
/// The hops that the first request across the whole network waits for. Most routes are shorter.
const USUAL_DIAMETER: u32 = 12;

#[derive(Clone, Debug)]
struct Quick {
    hop_time: Duration,
    longest_wait: Duration,
    attempts: u8,
}

fn build(config: &Config) -> Result<Box<dyn Extension>, ConfigError> {
    Ok(Box::new(Quick {
        hop_time: config.duration(&HOP_TIME),
        longest_wait: config.duration(&LONGEST_WAIT),
        attempts: config.number(&ATTEMPTS) as u8,
    }))
}

impl Extension for Quick {
    fn asks(&self, asks: &mut Asks) {
        asks.own_search = true;
    }

    fn check_mac(&self, mac: &Mac) -> Option<String> {
        let needed = mac.wake_up_time.saturating_mul(2);
        (self.hop_time < needed).then(|| {
            format!(
                "{} takes {:?} for a hop, so `quick` repeats requests before their reply can come. Raise `{}` to \
                 {needed:?} or more",
                mac.name, mac.wake_up_time, HOP_TIME.name
            )
        })
    }

    fn attempt(&self, Search { number, known, max_hops, .. }: Search) -> Option<Attempt> {
        let (hop_limit, wait) = if number == 0 {
            let ring =
                known.map_or(FIRST_RING, |metric| metric.hops().saturating_add(BEYOND_KNOWN)).min(max_hops);
            (ring, self.hop_time * ring.into())
        } else {
            let first = self.hop_time * USUAL_DIAMETER;
            (max_hops, first.saturating_mul(1 << (number - 1).min(20)).min(self.longest_wait.max(first)))
        };
        let last = number.saturating_add(1) == self.attempts;
        (number < self.attempts).then_some(Attempt { hop_limit, wait, after_failure: number > 1, last })
    }
}
