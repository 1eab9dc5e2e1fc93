//! A second chance for a link: one frame that the MAC gives up on is not yet a break.
//!
//! Fading and hidden senders make the MAC give up on links that are still there. After Valera, Tan and
//! Seah, the frame is sent again, and the link is kept for as long as the neighbour is heard.

use super::{Asks, Context, Extension, Registration, Suspect};
use crate::parameter::{Parameter, Unit};
use crate::{Config, ConfigError, Hop, Protocol};

const ROUNDS: Parameter = Parameter::number(
    "retryRounds",
    Unit::Count,
    6.0,
    [1.0, 100.0],
    "Failed frames in a row that are sent again, to a neighbour that is still heard",
);

pub const REGISTRATION: Registration =
    Registration { name: "retry", protocols: &Protocol::ALL, parameters: &[ROUNDS], build };

/// On a link that is expected to take more transmissions than this, another round would fail too.
const HOPELESS: f64 = 8.0;

#[derive(Clone, Debug)]
struct Retry {
    rounds: u32,
}

fn build(config: &Config) -> Result<Box<dyn Extension>, ConfigError> {
    Ok(Box::new(Retry { rounds: config.number(&ROUNDS) as u32 }))
}

impl Extension for Retry {
    fn asks(&self, asks: &mut Asks) {
        asks.link_quality = true;
    }

    fn suspect(&mut self, context: &mut Context, hop: Hop) -> Suspect {
        let Some(link) = context.link(hop).filter(|link| link.transmissions < HOPELESS) else {
            return Suspect::Break;
        };
        let is_there = link.heard.is_some_and(|heard| heard > link.failing_since);
        if link.failures <= if is_there { self.rounds } else { 1 } { Suspect::Retry } else { Suspect::Break }
    }
}
