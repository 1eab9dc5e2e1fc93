//! Nodes that do not follow the protocol, for studies of how much harm they do and of the cures.

use crate::Metric;
use crate::extension::*;
use crate::parameter::{Parameter, Unit};

const LEAD: Parameter = Parameter::number(
    "blackholeLead",
    Unit::Count,
    100.0,
    [0.0, 30_000.0],
    "By how much a black hole's sequence numbers are ahead of those asked for",
);
const PROBABILITY: Parameter = Parameter::number(
    "grayholeProbability",
    Unit::Fraction,
    0.5,
    [0.0, 1.0],
    "Chance that a gray hole drops a packet that it should relay",
);

/// Claims a fresh, short route to every destination, and drops the data that this brings.
pub const BLACKHOLE: Registration = Registration {
    parameters: &[LEAD],
    ..Registration::new("blackhole", &|setup| {
        Rogue { lead: Some(setup.values.number(&LEAD) as u16), relays: false, drops: 1.0 }.build(setup)
    })
};

/// Finds routes as any node does, and drops a share of the data.
pub const GRAYHOLE: Registration = Registration {
    parameters: &[PROBABILITY],
    ..Registration::new("grayhole", &|setup| {
        Rogue { lead: None, relays: true, drops: setup.values.number(&PROBABILITY) }.build(setup)
    })
};

/// Uses the network, but relays neither requests nor data for others.
pub const SELFISH: Registration =
    Registration::new("selfish", &|setup| Rogue { lead: None, relays: false, drops: 1.0 }.build(setup));

#[derive(Clone, Debug)]
struct Rogue {
    /// Set if it forges replies.
    lead: Option<u16>,
    /// Whether it relays requests.
    relays: bool,
    /// The chance that it drops another node's packet.
    drops: f64,
}

impl Rogue {
    fn build(self, setup: &mut Setup) -> Built {
        setup.want(Needs::FORWARDING);
        Ok(Box::new(self))
    }
}

impl Extension<Node<'_>> for Rogue {
    fn received(&mut self, node: &mut Node, from: Hop, message: &Message) {
        let mut ends = [message.origin, message.target].into_iter().flatten();
        if message.kind != Kind::Request || ends.any(|end| node.is_own(end)) {
            return;
        }
        if !self.relays {
            // Or the engine would answer from a route that it has.
            node.ask_only_the_target();
        }
        if let Some(lead) = self.lead.filter(|_| message.first) {
            node.forge_reply(from, lead, Metric::HOP);
        }
    }

    fn relay(&mut self, _: &mut Node, _: Hop, _: &Message) -> Answer {
        if self.relays { Answer::Yes } else { Answer::Never }
    }

    fn forward(&mut self, node: &mut Node, packet: &Packet, _: &[Path]) -> Forward {
        if !packet.own && node.random() < self.drops { Forward::Discard } else { Forward::Usual }
    }
}
