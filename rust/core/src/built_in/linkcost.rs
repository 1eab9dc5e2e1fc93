//! Link costs: a route is as long as the transmissions that it is expected to take.
//!
//! Requests are broadcast at a low rate, and so cross links that data cannot: Lundgren's gray zones. Here
//! such a link costs many hops, but stays usable where there is no other. A request that comes over a costly
//! link also waits for a while, so that the first copy to be relayed or answered is nearly always the cheapest.

use crate::Metric;
use crate::extension::*;
use crate::parameter::{Parameter, Unit};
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
    Registration { parameters: &[HIGHEST, DELAY], ..Registration::new("linkcost", &build) };

#[derive(Clone, Debug)]
struct LinkCost {
    delay: Duration,
}

fn build(setup: &mut Setup) -> Built {
    let highest = setup.values.number(&HIGHEST);
    setup.price_links(move |link| Metric(link.transmissions.min(highest).round() as u16));
    Ok(Box::new(LinkCost { delay: setup.values.duration(&DELAY) }))
}

impl Extension<Node<'_>> for LinkCost {
    fn admit(&mut self, node: &mut Node, from: Hop, message: &Message) -> Answer {
        let cost = node.neighbour_cost(from);
        if cost == Metric::HOP || message.kind != Kind::Request {
            return Answer::Yes;
        }
        // A newer sequence number wins at any cost, and would pull sound routes onto this link.
        node.forget_path();
        if node.first_hop_count().is_some() {
            return Answer::Yes;
        }
        Answer::After((self.delay * u32::from(cost.0 - 1)).as_secs_f64())
    }
}
