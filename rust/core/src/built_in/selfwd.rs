//! DYMOselfwd (Zola, Barcelo-Arroyo and Martin-Escalona): of those that hear a request, only the
//! best node relays it.
//!
//! A request carries `DST_pos` and `TX_pos`. A receiver nearer to the destination than the
//! transmitter is a candidate, and waits its dynamic forward delay: the less, the nearer it is.
//! It gives up when it hears the request relayed.
//!
//! The paper gives no delay function. Our defaults are the shortest delays that meet two needs:
//! - Equally placed relays that cannot hear each other must seldom collide. A request is on the air for 0.2 ms at
//!   6 Mb/s, so two that start within a random 4 ms overlap once in ten times.
//! - Progress must pick the relay, and not chance. With ten times that delay, a lead of a tenth of the range always wins.

use crate::extension::*;
use crate::parameter::{Parameter, Unit};
use crate::wire::Reader;
use crate::{InterfaceId, Position};
use std::f64::consts::TAU;
use std::time::Duration;

const MAX_DELAY: Parameter = Parameter::number(
    "selfwdMaxDelay",
    Unit::Seconds,
    0.04,
    [0.0, 1.0],
    "Forward delay of a candidate that makes no progress; it falls to 0 at a full range",
);
const RANGE: Parameter = Parameter::number(
    "selfwdRange",
    Unit::Metres,
    250.0,
    [0.001, 1e7],
    "Radio range for the forward delay, where the host cannot tell it",
);
const TIE_BREAK: Parameter = Parameter::number(
    "selfwdTieBreak",
    Unit::Seconds,
    0.004,
    [0.0, 1.0],
    "Longest random addition to the forward delay, to part equally placed nodes",
);
const FLOOD: Parameter = Parameter::flag(
    "selfwdFloodAfterFailure",
    true,
    "Flood the attempts after a failed one, the last included, to get round a void; false as published",
);
const ERROR: Parameter = Parameter::number(
    "selfwdPositionError",
    Unit::Metres,
    0.0,
    [0.0, 1e7],
    "Distance, in a random direction, by which the destination's position is wrong",
);

pub const REGISTRATION: Registration = Registration {
    parameters: &[MAX_DELAY, RANGE, TIE_BREAK, FLOOD, ERROR],
    tags: TAGS,
    ..Registration::new("selfwd", &build)
};

/// `DST_pos` goes from end to end. `TX_pos` goes one hop, so a relay without the extension leaves none, and those after
/// it flood once.
const TAGS: Tags = Tags::NONE.end_to_end(0).one_hop(32);

#[derive(Clone, Debug)]
struct SelectiveForwarding {
    max_delay: Duration,
    range: f64,
    /// `range` is only the default, and the user has not yet been told so.
    warns_of_range: bool,
    tie_break: Duration,
    flood_after_failure: bool,
    error: f64,
}

fn build(setup: &mut Setup) -> Built {
    setup.want(Needs::POSITION);
    Ok(Box::new(SelectiveForwarding {
        max_delay: setup.values.duration(&MAX_DELAY),
        range: setup.values.number(&RANGE),
        warns_of_range: !setup.values.is_set(&RANGE),
        tie_break: setup.values.duration(&TIE_BREAK),
        flood_after_failure: setup.values.flag(&FLOOD),
        error: setup.values.number(&ERROR),
    }))
}

impl SelectiveForwarding {
    fn range_of(&mut self, node: &mut Node, interface: InterfaceId) -> f64 {
        if let Some(range) = node.interface(interface).and_then(|interface| interface.range)
            && range > 0.0
        {
            return range;
        }
        if std::mem::take(&mut self.warns_of_range) {
            node.warn(format!(
                "`selfwd` cannot tell this radio's range, and assumes {} m. With a wrong range it picks worse \
                 relays, and sends more requests. Set `selfwdRange` to the distance that broadcasts reach",
                self.range
            ));
        }
        self.range
    }
}

impl Extension<Node<'_>> for SelectiveForwarding {
    fn sending(&mut self, node: &mut Node, message: &Message) {
        let selects = message.own && !(self.flood_after_failure && message.after_failure);
        let exact = message.target.filter(|_| selects).and_then(|target| node.position_of(target));
        if let Some(exact) = exact {
            let (sin, cos) = (node.random() * TAU).sin_cos();
            node.set_note(write(Position {
                x: exact.x + self.error * cos,
                y: exact.y + self.error * sin,
                ..exact
            }));
        }
        if message.kind == Kind::Request
            && (exact.is_some() || message.note.is_some())
            && let Some(own) = node.state().position
        {
            node.set_hop_note(write(own));
        }
    }

    fn relay(&mut self, node: &mut Node, from: Hop, message: &Message) -> Answer {
        let (Some(destination), Some(transmitter), Some(own)) =
            (message.note.and_then(read), message.hop_note.and_then(read), node.state().position)
        else {
            return Answer::Yes;
        };
        // A copy with more hops than our first is the best node's relay. One with as many comes from
        // a node hidden from our first transmitter, and says nothing of who is best after it.
        if node.first_hop_count().is_some_and(|first| message.hop_count > first.into()) {
            return Answer::Never;
        }
        let progress = transmitter.distance(destination) - own.distance(destination);
        if progress <= 0.0 || progress.is_nan() {
            return Answer::NotThisCopy;
        }
        let range = self.range_of(node, from.interface);
        let forward_delay = self.max_delay.mul_f64(1.0 - (progress / range).clamp(0.0, 1.0));
        Answer::After((forward_delay + self.tie_break.mul_f64(node.random())).as_secs_f64())
    }
}

fn write(position: Position) -> Vec<u8> {
    [position.x, position.y, position.z].iter().flat_map(|&metres| (metres as f32).to_be_bytes()).collect()
}

fn read(bytes: &[u8]) -> Option<Position> {
    let mut reader = Reader::new(bytes);
    let mut next =
        || reader.u32().ok().map(|bits| f64::from(f32::from_bits(bits))).filter(|metres| metres.is_finite());
    Some(Position { x: next()?, y: next()?, z: next()? })
}
