//! Link costs: a route is as long as the transmissions that it is expected to take.
//!
//! Requests are broadcast at a low rate, and so cross links that data cannot: Lundgren's gray zones. Here
//! such a link costs many hops, but stays usable where there is no other. A request that comes over a costly
//! link also waits for a while, so that the first copy to be relayed or answered is nearly always the cheapest.

use super::{Admit, Asks, Context, Extension, Registration};
use crate::message::{Body, Message};
use crate::parameter::{Parameter, Unit};
use crate::{Config, ConfigError, Hop, Link, Metric, Protocol};
use std::time::Duration;

const HIGHEST: Parameter =
    Parameter::number("linkcostMax", Unit::Count, 12.0, [1.0, 100.0], "Cost of the worst link, in hops");
const DELAY: Parameter = Parameter::number(
    "linkcostDelay",
    Unit::Seconds,
    0.01,
    [0.0, 10.0],
    "How long a request waits for each hop that its link costs beyond one",
);

pub const REGISTRATION: Registration =
    Registration { name: "linkcost", protocols: &Protocol::ALL, parameters: &[HIGHEST, DELAY], build };

#[derive(Clone, Debug)]
struct LinkCost {
    highest: f64,
    delay: Duration,
}

fn build(config: &Config) -> Result<Box<dyn Extension>, ConfigError> {
    Ok(Box::new(LinkCost { highest: config.number(&HIGHEST), delay: config.duration(&DELAY) }))
}

impl Extension for LinkCost {
    fn asks(&self, asks: &mut Asks) {
        (asks.link_quality, asks.neighbour_costs) = (true, true);
    }

    fn neighbour_cost(&self, _: Hop, link: &Link) -> Option<Metric> {
        Some(Metric(link.transmissions.min(self.highest).round() as u16))
    }

    fn admit(&mut self, context: &mut Context, from: Hop, message: &mut Message) -> Admit {
        let cost = context.neighbour_cost(from);
        if cost == Metric::HOP {
            return Admit::Now;
        }
        match &mut message.body {
            Body::Request(request) => {
                // A newer sequence number wins at any cost, and would pull sound routes onto this link.
                request.path.clear();
                if context.has_seen(from.interface, request) {
                    Admit::Now
                } else {
                    Admit::After(self.delay * u32::from(cost.0 - 1))
                }
            }
            // Other extensions offer routes in these, and take them whatever they cost.
            Body::Notice => Admit::Never,
            _ => Admit::Now,
        }
    }
}
