//! Gossip: beyond the first hop, a node relays a request only with some probability.

use crate::extension::*;
use crate::parameter::{Parameter, Unit};

const PROBABILITY: Parameter = Parameter::number(
    "gossipProbability",
    Unit::Fraction,
    0.7,
    [0.0, 1.0],
    "Chance that a node beyond the first hop relays a request",
);

pub const REGISTRATION: Registration = Registration {
    parameters: &[PROBABILITY],
    tags: Tags::NONE.end_to_end(16),
    ..Registration::new("gossip", &build)
};

#[derive(Clone, Debug)]
struct Gossip {
    probability: f64,
}

fn build(setup: &mut Setup) -> Built {
    Ok(Box::new(Gossip { probability: setup.values.number(&PROBABILITY) }))
}

impl Extension<Node<'_>> for Gossip {
    /// Marks the requests that may be thinned out. Gossip can die out, so an attempt after a failed one floods.
    fn sending(&mut self, node: &mut Node, message: &Message) {
        if message.own && !message.after_failure {
            node.set_note(vec![1]);
        }
    }

    /// One toss a request: the first copy decides.
    fn relay(&mut self, node: &mut Node, _: Hop, message: &Message) -> Answer {
        let toss = message.first && message.hop_count > 0 && message.note.is_some();
        if toss && node.random() >= self.probability { Answer::Never } else { Answer::Yes }
    }
}
