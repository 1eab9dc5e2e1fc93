//! MultiRAT DYMO (Suthaputchakun et al.): requests go out on every radio access technology, and a
//! route records the one that its next hop is on.
//!
//! The engine keeps a realm of routes for each technology, and every route knows its interface. So
//! the paper's change is to make all technologies one realm. The link costs are our addition.

use crate::Metric;
use crate::extension::*;
use crate::parameter::Parameter;

/// AODV carries the metric in one byte: 35 hops at this cost still fit.
const MAX_COST: u16 = 7;

const COSTS: Parameter = Parameter::text(
    "multiratCosts",
    "802.11p=2 802.11b=4",
    "Link cost by technology, from 1 to 7; those not named cost 1; empty counts hops, as published",
);

pub const REGISTRATION: Registration =
    Registration { parameters: &[COSTS], ..Registration::new("multirat", &build) };

#[derive(Clone, Debug)]
struct MultiRat;

fn build(setup: &mut Setup) -> Built {
    let cost = |entry: &str| {
        let (rat, cost) = entry.split_once('=')?;
        Some((rat.to_owned(), Metric(cost.parse().ok().filter(|cost| (1..=MAX_COST).contains(cost))?)))
    };
    let refuse = |entry| {
        COSTS.refuse(format!("holds `{entry}`, which is not like 802.11p=2 with a cost from 1 to {MAX_COST}"))
    };
    let text = setup.values.text(&COSTS);
    let costs = text.split_whitespace().map(|entry| cost(entry).ok_or_else(|| refuse(entry)));
    let costs: Vec<_> = costs.collect::<Result<_, _>>()?;
    setup.want(Needs::ONE_REALM);
    setup.price_interfaces(move |interface| {
        costs
            .iter()
            .find(|(rat, _)| rat.eq_ignore_ascii_case(&interface.rat.0))
            .map_or(Metric::HOP, |&(_, cost)| cost)
    });
    Ok(Box::new(MultiRat))
}

impl Extension<Node<'_>> for MultiRat {}
