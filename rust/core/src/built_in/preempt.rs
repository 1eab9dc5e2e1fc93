//! Repair before the break, after Goff et al.: a node whose link has grown bad looks for a better route, and
//! uses the old one meanwhile.

use crate::Time;
use crate::extension::*;
use crate::parameter::{Parameter, Unit};
use std::collections::BTreeMap;
use std::time::Duration;

const LIMIT: Parameter = Parameter::number(
    "preemptTransmissions",
    Unit::Count,
    3.0,
    [2.0, 100.0],
    "Expected transmissions on a link in use at which a better route is sought",
);

pub const REGISTRATION: Registration =
    Registration { parameters: &[LIMIT], ..Registration::new("preempt", &build) };

/// The pause after a search. It doubles while the link stays in use, as there is then no better one.
const FIRST_PAUSE: Duration = Duration::from_secs(1);
const LONGEST_PAUSE: Duration = Duration::from_secs(16);

#[derive(Clone, Debug)]
struct Preempt {
    limit: f64,
    /// When each link's latest search began, and the pause after it.
    searched: BTreeMap<Hop, (Time, Duration)>,
}

fn build(setup: &mut Setup) -> Built {
    setup.want(Needs::LINK_QUALITY);
    Ok(Box::new(Preempt { limit: setup.values.number(&LIMIT), searched: BTreeMap::new() }))
}

impl Extension<Node<'_>> for Preempt {
    fn acknowledged(&mut self, node: &mut Node, hop: Hop) {
        let now = node.now();
        if node.link(hop).is_none_or(|link| link.transmissions < self.limit) {
            return;
        }
        self.searched.retain(|_, (time, pause)| now < *time + *pause * 4);
        let pause = match self.searched.get(&hop) {
            Some(&(time, pause)) if now < time + pause => return,
            Some(&(_, pause)) => (pause * 2).min(LONGEST_PAUSE),
            None => FIRST_PAUSE,
        };
        let routes = node.routes_in_use(hop);
        if !routes.is_empty() {
            self.searched.insert(hop, (now, pause));
        }
        routes.into_iter().for_each(|key| node.rediscover(key.prefix.addr()));
    }

    fn stopped(&mut self) {
        self.searched.clear();
    }
}
