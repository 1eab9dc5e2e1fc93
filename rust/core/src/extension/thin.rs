//! Thinner floods, by Ni et al.'s counter scheme: a node that has heard several neighbours relay a request
//! would reach few others, and keeps quiet.

use super::{Arrival, Context, Extension, Registration, Relay, Sending};
use crate::message::{Message, Tag};
use crate::parameter::{Parameter, Unit};
use crate::{Address, Config, ConfigError, Metric, Prefix, Protocol};
use std::collections::VecDeque;

const COPIES: Parameter = Parameter::number(
    "thinCopies",
    Unit::Count,
    3.0,
    [2.0, 100.0],
    "Copies of a request, over links that cost one hop, after which a node does not relay it",
);

pub const REGISTRATION: Registration =
    Registration { name: "thin", protocols: &Protocol::ALL, parameters: &[COPIES], build };

/// Marks the requests that may be thinned out. It travels with them from end to end.
const THIN: Tag = Tag::new(17);
/// The most requests that are counted at once.
const CAPACITY: usize = 32;

#[derive(Clone, Debug)]
struct Thin {
    enough: u8,
    /// By the request's origin, target and number.
    counts: VecDeque<((Prefix, Address, u32), u8)>,
}

fn build(config: &Config) -> Result<Box<dyn Extension>, ConfigError> {
    Ok(Box::new(Thin { enough: config.number(&COPIES) as u8, counts: VecDeque::new() }))
}

impl Extension for Thin {
    /// A thin flood can miss a node, so an attempt after a failed one is left whole.
    fn sending(&mut self, _: &mut Context, sending: Sending, message: &mut Message) {
        if sending.attempt.is_some_and(|attempt| !attempt.after_failure) {
            message.set_note(THIN, vec![1]);
        }
    }

    fn relay(&mut self, context: &mut Context, arrival: &Arrival) -> Relay {
        if arrival.message.note(THIN).is_none() || context.neighbour_cost(arrival.from) > Metric::HOP {
            return Relay::Yes;
        }
        let key = (arrival.request.origin.prefix, arrival.request.target, arrival.request.id);
        let Some((_, count)) = self.counts.iter_mut().find(|(counted, _)| *counted == key) else {
            self.counts.truncate(CAPACITY - 1);
            self.counts.push_front((key, 1));
            return Relay::Yes;
        };
        *count = count.saturating_add(1);
        if *count >= self.enough { Relay::Never } else { Relay::Yes }
    }

    fn stopped(&mut self) {
        self.counts.clear();
    }
}
