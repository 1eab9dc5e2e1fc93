//! What is known of the nodes in range.

use crate::{Hop, Time};
use std::collections::BTreeMap;
use std::time::Duration;

const CAPACITY: usize = 4096;

#[derive(Clone, Copy, Debug, Default)]
pub struct Neighbour {
    /// When its last control packet came. `None` after its link has failed.
    pub heard: Option<Time>,
    /// From its Hellos: how long a silence means that it is gone.
    pub hello_timeout: Option<Duration>,
    pub ack_due: Option<Time>,
    pub blacklisted_until: Time,
    /// When it last acknowledged a reply or a probe.
    pub acknowledged: Option<Time>,
    pub probe: Option<Probe>,
}

/// A check, under way, that a next hop is still there.
#[derive(Clone, Copy, Debug)]
pub struct Probe {
    pub due: Time,
    /// How many probes have gone unanswered.
    pub sent: u8,
}

#[derive(Clone, Debug, Default)]
pub struct Neighbours(BTreeMap<Hop, Neighbour>);

impl Neighbours {
    /// The entry for `hop`. In a full table it takes the place of the one heard longest ago.
    pub fn entry(&mut self, hop: Hop) -> &mut Neighbour {
        if self.0.len() >= CAPACITY
            && !self.0.contains_key(&hop)
            && let Some((&oldest, _)) = self.0.iter().min_by_key(|(_, neighbour)| neighbour.heard)
        {
            self.0.remove(&oldest);
        }
        self.0.entry(hop).or_default()
    }

    pub fn get(&self, hop: Hop) -> Option<&Neighbour> {
        self.0.get(&hop)
    }

    pub fn hops(&self) -> impl Iterator<Item = Hop> {
        self.0.keys().copied()
    }

    pub fn is_blacklisted(&self, hop: Hop, now: Time) -> bool {
        self.get(hop).is_some_and(|neighbour| now < neighbour.blacklisted_until)
    }

    /// Whether it was heard `within` and is not known to be one-way.
    pub fn is_fresh(&self, hop: Hop, now: Time, within: Duration) -> bool {
        !self.is_blacklisted(hop, now)
            && self.get(hop).and_then(|n| n.heard).is_some_and(|heard| now < heard + within)
    }
}
