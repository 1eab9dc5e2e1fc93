//! Repair before the break, after Goff et al.: a node whose link has grown bad looks for a better route, and
//! uses the old one meanwhile.

use super::{Asks, Context, Extension, Registration};
use crate::parameter::{Parameter, Unit};
use crate::{Config, ConfigError, Hop, Protocol, Time};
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
    Registration { name: "preempt", protocols: &Protocol::ALL, parameters: &[LIMIT], build };

/// The pause after a search. It doubles while the link stays in use, as there is then no better one.
const FIRST_PAUSE: Duration = Duration::from_secs(1);
const LONGEST_PAUSE: Duration = Duration::from_secs(16);

#[derive(Clone, Debug)]
struct Preempt {
    limit: f64,
    /// When each link's latest search began, and the pause after it.
    searched: BTreeMap<Hop, (Time, Duration)>,
}

fn build(config: &Config) -> Result<Box<dyn Extension>, ConfigError> {
    Ok(Box::new(Preempt { limit: config.number(&LIMIT), searched: BTreeMap::new() }))
}

impl Extension for Preempt {
    fn asks(&self, asks: &mut Asks) {
        asks.link_quality = true;
    }

    fn acknowledged(&mut self, context: &mut Context, hop: Hop) {
        let now = context.now();
        if context.link(hop).is_none_or(|link| link.transmissions < self.limit) {
            return;
        }
        self.searched.retain(|_, (time, pause)| now < *time + *pause * 4);
        let pause = match self.searched.get(&hop) {
            Some(&(time, pause)) if now < time + pause => return,
            Some(&(_, pause)) => (pause * 2).min(LONGEST_PAUSE),
            None => FIRST_PAUSE,
        };
        let routes = context.routes_in_use(hop);
        if !routes.is_empty() {
            self.searched.insert(hop, (now, pause));
        }
        routes.into_iter().for_each(|key| context.rediscover(key));
    }

    fn stopped(&mut self) {
        self.searched.clear();
    }
}
