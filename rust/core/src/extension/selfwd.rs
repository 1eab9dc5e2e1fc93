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

use super::{Arrival, Context, Extension, Registration, Relay, Sending, Wants};
use crate::message::{Body, Message, Tag};
use crate::parameter::{Parameter, Unit};
use crate::wire::Reader;
use crate::{Config, ConfigError, InterfaceId, Position, Protocol};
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
    name: "selfwd",
    protocols: &Protocol::ALL,
    parameters: &[MAX_DELAY, RANGE, TIE_BREAK, FLOOD, ERROR],
    build,
};

const DST_POS: Tag = Tag::new(0);
/// It goes one hop, so a relay without the extension leaves none, and those after it flood once.
const TX_POS: Tag = Tag::new(32);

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

fn build(config: &Config) -> Result<Box<dyn Extension>, ConfigError> {
    Ok(Box::new(SelectiveForwarding {
        max_delay: config.duration(&MAX_DELAY),
        range: config.number(&RANGE),
        warns_of_range: !config.is_set(&RANGE),
        tie_break: config.duration(&TIE_BREAK),
        flood_after_failure: config.flag(&FLOOD),
        error: config.number(&ERROR),
    }))
}

impl SelectiveForwarding {
    fn range_of(&mut self, context: &mut Context, interface: InterfaceId) -> f64 {
        if let Some(range) = context.interface(interface).and_then(|interface| interface.range)
            && range > 0.0
        {
            return range;
        }
        if std::mem::take(&mut self.warns_of_range) {
            context.warn(format!(
                "`selfwd` cannot tell this radio's range, and assumes {} m. With a wrong range it picks worse \
                 relays, and sends more requests. Set `selfwdRange` to the distance that broadcasts reach",
                self.range
            ));
        }
        self.range
    }
}

impl Extension for SelectiveForwarding {
    fn wants(&self) -> Wants {
        Wants { position: true, ..Wants::default() }
    }

    fn sending(&mut self, context: &mut Context, sending: Sending, message: &mut Message) {
        let Body::Request(request) = &message.body else { return };
        if let Some(attempt) = sending.attempt
            && !(self.flood_after_failure && attempt.after_failure)
            && let Some(exact) = context.position_of(request.target)
        {
            let (sin, cos) = (context.random() * TAU).sin_cos();
            let believed = Position { x: exact.x + self.error * cos, y: exact.y + self.error * sin, ..exact };
            message.set_note(DST_POS, write(believed));
        }
        if message.note(DST_POS).is_some()
            && let Some(own) = context.position()
        {
            message.set_note(TX_POS, write(own));
        }
    }

    fn relay(&mut self, context: &mut Context, arrival: &Arrival) -> Relay {
        let position = |tag| arrival.message.note(tag).and_then(read);
        let (Some(destination), Some(transmitter), Some(own)) =
            (position(DST_POS), position(TX_POS), context.position())
        else {
            return Relay::Yes;
        };
        // A copy with more hops than our first is the best node's relay. One with as many comes from
        // a node hidden from our first transmitter, and says nothing of who is best after it.
        if arrival.request.hop_count > arrival.first_hop_count {
            return Relay::Never;
        }
        let progress = transmitter.distance(destination) - own.distance(destination);
        if progress <= 0.0 || progress.is_nan() {
            return Relay::NotThisCopy;
        }
        let range = self.range_of(context, arrival.from.interface);
        let forward_delay = self.max_delay.mul_f64(1.0 - (progress / range).clamp(0.0, 1.0));
        Relay::After(forward_delay + self.tie_break.mul_f64(context.random()))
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
