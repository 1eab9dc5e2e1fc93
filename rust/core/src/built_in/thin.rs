//! Thinner floods, by Ni et al.'s counter scheme: a node that has heard several neighbours relay a request
//! would reach few others, and keeps quiet.

use crate::extension::*;
use crate::parameter::{Parameter, Unit};
use crate::{Address, Metric};
use std::collections::{BTreeMap, VecDeque};

const COPIES: Parameter = Parameter::number(
    "thinCopies",
    Unit::Count,
    3.0,
    [2.0, 100.0],
    "Copies of a request, over links that cost one hop, after which a node does not relay it",
);

pub const REGISTRATION: Registration = Registration {
    parameters: &[COPIES],
    tags: Tags::NONE.end_to_end(17),
    ..Registration::new("thin", &build)
};

/// The most requests that are counted at once.
const CAPACITY: usize = 32;

/// A request's origin and target, and its number.
type Key = ([Option<Address>; 2], u32);

#[derive(Clone, Debug)]
struct Thin {
    enough: usize,
    /// Who has sent each request, and at what metric. A node may send one twice.
    senders: VecDeque<(Key, BTreeMap<Hop, u32>)>,
}

fn build(setup: &mut Setup) -> Built {
    Ok(Box::new(Thin { enough: setup.values.number(&COPIES) as usize, senders: VecDeque::new() }))
}

impl Extension<Node<'_>> for Thin {
    /// Marks the requests that may be thinned out. A thin flood can miss a node, so one after a failure is left whole.
    fn sending(&mut self, node: &mut Node, message: &Message) {
        if message.own && !message.after_failure {
            node.set_note(vec![1]);
        }
    }

    fn relay(&mut self, node: &mut Node, from: Hop, message: &Message) -> Answer {
        // Those who have relayed it may lack this node's other radios.
        if message.note.is_none() || node.has_several_radios() || node.neighbour_cost(from) > Metric::HOP {
            return Answer::Yes;
        }
        let key = ([message.origin, message.target], message.id);
        let Some((_, senders)) = self.senders.iter_mut().find(|(counted, _)| *counted == key) else {
            self.senders.truncate(CAPACITY - 1);
            self.senders.push_front((key, [(from, message.metric)].into()));
            return Answer::Yes;
        };
        senders.insert(from, message.metric);
        // A node that is further from the origin cannot stand in for this one on the shortest route, and counts a third.
        let own = senders.values().min().map_or(0, |least| least + 1);
        let thirds: usize = senders.values().map(|&metric| if metric <= own { 3 } else { 1 }).sum();
        if thirds >= 3 * self.enough { Answer::Never } else { Answer::Yes }
    }

    fn stopped(&mut self) {
        self.senders.clear();
    }
}
