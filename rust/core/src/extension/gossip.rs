//! Gossip: beyond the first hop, a node relays a request only with some probability.

use super::{Arrival, Context, Extension, Registration, Relay, Sending};
use crate::message::{Message, Tag};
use crate::parameter::{Parameter, Unit};
use crate::{Config, ConfigError, Protocol};

const PROBABILITY: Parameter = Parameter::number(
    "gossipProbability",
    Unit::Fraction,
    0.7,
    [0.0, 1.0],
    "Chance that a node beyond the first hop relays a request",
);

pub const REGISTRATION: Registration =
    Registration { name: "gossip", protocols: &Protocol::ALL, parameters: &[PROBABILITY], build };

/// Marks the requests that may be thinned out. It travels with them from end to end.
const GOSSIP: Tag = Tag::new(16);

#[derive(Clone, Debug)]
struct Gossip {
    probability: f64,
}

fn build(config: &Config) -> Result<Box<dyn Extension>, ConfigError> {
    Ok(Box::new(Gossip { probability: config.number(&PROBABILITY) }))
}

impl Extension for Gossip {
    /// Gossip can die out, so an attempt after a failed one floods.
    fn sending(&mut self, _: &mut Context, sending: Sending, message: &mut Message) {
        if sending.attempt.is_some_and(|attempt| !attempt.after_failure) {
            message.set_note(GOSSIP, vec![1]);
        }
    }

    /// One toss a request: the first copy decides.
    fn relay(&mut self, context: &mut Context, arrival: &Arrival) -> Relay {
        let toss = arrival.first && arrival.request.hop_count > 0 && arrival.message.note(GOSSIP).is_some();
        if toss && context.random() >= self.probability { Relay::Never } else { Relay::Yes }
    }
}
