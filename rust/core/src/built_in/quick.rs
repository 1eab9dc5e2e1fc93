//! Quick discoveries: waits that fit the ring, and a search that goes on through a partition.
//!
//! The first request covers a ring around the target's last known distance, and the later ones the whole
//! network. Each wait starts from the time that a request and its reply need, and doubles up to a limit. There
//! is no hold-down, so a target that comes back is found within that limit.

use crate::extension::*;
use crate::parameter::{Parameter, Unit};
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

pub const REGISTRATION: Registration =
    Registration { parameters: &[HOP_TIME, LONGEST_WAIT, ATTEMPTS], ..Registration::new("quick", &build) };

/// The ring for a target that has never been seen, and the hops added to the last known distance.
const FIRST_RING: u32 = 5;
const BEYOND_KNOWN: u32 = 2;
/// The hops that the first request across the whole network waits for. Most routes are shorter.
const USUAL_DIAMETER: u32 = 12;

#[derive(Clone, Debug)]
struct Quick {
    hop_time: Duration,
    longest_wait: Duration,
}

fn build(setup: &mut Setup) -> Built {
    setup.plan_attempts(1, setup.values.number(&ATTEMPTS) as u8);
    Ok(Box::new(Quick {
        hop_time: setup.values.duration(&HOP_TIME),
        longest_wait: setup.values.duration(&LONGEST_WAIT),
    }))
}

impl Extension<Node<'_>> for Quick {
    fn check_mac(&mut self, mac: &Mac) -> Option<String> {
        let needed = mac.wake_up_time.saturating_mul(2);
        (self.hop_time < needed).then(|| {
            format!(
                "{} takes {:?} for a hop, so `quick` repeats requests before their reply can come. Raise `{}` to \
                 {needed:?} or more",
                mac.name, mac.wake_up_time, HOP_TIME.name
            )
        })
    }

    fn attempt(&mut self, Search { number, known, max_hops }: Search) -> Option<Attempt> {
        let (hop_limit, wait) = if number == 0 {
            let ring = if known == 0 { FIRST_RING } else { known + BEYOND_KNOWN }.min(max_hops);
            (ring, self.hop_time * ring)
        } else {
            let first = self.hop_time * USUAL_DIAMETER;
            (max_hops, first.saturating_mul(1 << (number - 1).min(20)).min(self.longest_wait.max(first)))
        };
        Some(Attempt { hop_limit, wait: wait.as_secs_f64() })
    }
}
