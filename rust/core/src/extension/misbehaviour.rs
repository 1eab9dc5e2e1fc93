//! Nodes that do not follow the protocol, for studies of how much harm they do and of the cures.

use super::{Arrival, Asks, Context, Extension, Forward, Registration, Relay};
use crate::engine::{Audience, Engine};
use crate::message::{Advert, Body, Message, Reply, Request};
use crate::parameter::{Parameter, Unit};
use crate::{Hop, Metric, Packet, Path, Protocol};

/// What a node can do only by breaking the protocol's rules. Routes may loop once any node uses it.
#[derive(Debug)]
pub struct Misbehaviour<'a>(pub(super) &'a mut Engine);

impl Misbehaviour<'_> {
    /// Answers a request as if this node had a route of this cost. The route's sequence number is `lead` ahead of the
    /// one that was asked for, or of this node's own if none was.
    pub fn forge_reply(&mut self, to: Hop, request: &Request, lead: u16, metric: Metric) {
        let engine = &mut *self.0;
        let seq = (0..lead).fold(request.target_seq.unwrap_or(engine.seq), |seq, _| seq.next());
        let reply = Reply {
            origin: request.origin.prefix.addr(),
            target: Advert { prefix: request.target.into(), seq, metric },
            lifetime: engine.dialect.reply_lifetime(),
            hop_limit: engine.dialect.max_hops,
            ack_required: false,
            path: Vec::new(),
            label: None,
        };
        engine.send(Audience::Neighbour(to), Body::Reply(reply).into());
    }
}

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
    name: "blackhole",
    protocols: &Protocol::ALL,
    parameters: &[LEAD],
    build: |config| {
        Ok(Box::new(Rogue { lead: Some(config.number(&LEAD) as u16), relays: false, drops: 1.0 }))
    },
};

/// Finds routes as any node does, and drops a share of the data.
pub const GRAYHOLE: Registration = Registration {
    name: "grayhole",
    protocols: &Protocol::ALL,
    parameters: &[PROBABILITY],
    build: |config| Ok(Box::new(Rogue { lead: None, relays: true, drops: config.number(&PROBABILITY) })),
};

/// Uses the network, but relays neither requests nor data for others.
pub const SELFISH: Registration = Registration {
    name: "selfish",
    protocols: &Protocol::ALL,
    parameters: &[],
    build: |_| Ok(Box::new(Rogue { lead: None, relays: false, drops: 1.0 })),
};

#[derive(Clone, Debug)]
struct Rogue {
    /// Set if it forges replies.
    lead: Option<u16>,
    /// Whether it relays requests.
    relays: bool,
    /// The chance that it drops another node's packet.
    drops: f64,
}

impl Extension for Rogue {
    fn asks(&self, asks: &mut Asks) {
        asks.forwarding = true;
    }

    fn received(&mut self, context: &mut Context, from: Hop, message: &mut Message) {
        let Body::Request(request) = &mut message.body else { return };
        if context.is_own(request.target) || context.is_own(request.origin.prefix.addr()) {
            return;
        }
        // Or the engine would answer from a route that it has.
        request.destination_only |= !self.relays;
        if let Some(lead) = self.lead.filter(|_| !context.has_seen(from.interface, request)) {
            context.misbehave().forge_reply(from, request, lead, Metric::HOP);
        }
    }

    fn relay(&mut self, _: &mut Context, _: &Arrival) -> Relay {
        if self.relays { Relay::Yes } else { Relay::Never }
    }

    fn forward(&mut self, context: &mut Context, packet: &Packet, _: &[Path]) -> Forward {
        if context.is_relayed(packet) && context.random() < self.drops {
            Forward::Discard
        } else {
            Forward::Usual
        }
    }
}
