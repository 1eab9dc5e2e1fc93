//! AODVM: only multipoint relays (MPRs) relay a request.
//!
//! Hellos carry the sender's neighbours and the relays that it has elected. A node relays a request
//! only if the neighbour that it came from elected it (RFC 3626, section 3.4). The hybrid, the
//! paper's future work, floods where neighbours are few and after a failed attempt.

use super::{Arrival, Context, Extension, Registration, Relay, Sending, Wants};
use crate::message::{Body, Message, Tag};
use crate::parameter::{Parameter, Unit};
use crate::wire::{Reader, put_address};
use crate::{Address, Config, ConfigError, Hop, Protocol, Realm, Time};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

const FLOOD_BELOW: Parameter = Parameter::number(
    "mprFloodBelow",
    Unit::Count,
    4.0,
    [0.0, 1000.0],
    "A node with fewer neighbours asks all of them to relay; 0 as published",
);
const FLOOD: Parameter = Parameter::flag(
    "mprFloodAfterFailure",
    true,
    "Flood the attempts after a failed one; false as published",
);

pub const REGISTRATION: Registration =
    Registration { name: "mpr", protocols: &Protocol::ALL, parameters: &[FLOOD_BELOW, FLOOD], build };

/// In a request, from end to end: its origin wants a flood.
const EVERYONE: Tag = Tag::new(1);
/// In a request, for one hop: only this transmitter's relays may pass it on.
const RELAYS_ONLY: Tag = Tag::new(33);
/// In a Hello: whether the sender is willing to relay, then a status and an address for each neighbour.
const NEIGHBOURS: Tag = Tag::new(34);

/// So that a Hello fits 1,280 bytes: 240 neighbours over IPv4, 70 over IPv6.
const MAX_LIST_BYTES: usize = 1200;
const MAX_NEIGHBOURS: usize = 1024;

const HEARD: u8 = 0;
const SYMMETRIC: u8 = 1;
const ELECTED: u8 = 2;

#[derive(Clone, Debug)]
struct Neighbour {
    realm: Realm,
    /// The address that stands for it in Hellos, whichever interface it uses.
    node: Address,
    until: Time,
    willing: bool,
    /// Our status in its Hello, if we are in it.
    our_status: Option<u8>,
    /// Its own symmetric neighbours.
    reaches: BTreeSet<Address>,
}

#[derive(Clone, Debug)]
struct MultipointRelays {
    flood_below: usize,
    flood_after_failure: bool,
    neighbours: BTreeMap<Hop, Neighbour>,
}

fn build(config: &Config) -> Result<Box<dyn Extension>, ConfigError> {
    Ok(Box::new(MultipointRelays {
        flood_below: config.number(&FLOOD_BELOW) as usize,
        flood_after_failure: config.flag(&FLOOD),
        neighbours: BTreeMap::new(),
    }))
}

/// The paper's section 3.2. `n1` gives each candidate's neighbours; `n2` is what must be covered.
fn elect(n1: &BTreeMap<Address, &BTreeSet<Address>>, mut n2: BTreeSet<Address>) -> BTreeSet<Address> {
    let only_neighbour = |far: &Address| {
        let mut covering = n1.iter().filter(|(_, reaches)| reaches.contains(far));
        let (&only, _) = covering.next()?;
        if covering.next().is_none() { Some(only) } else { None }
    };
    let mut relays: BTreeSet<_> = n2.iter().filter_map(only_neighbour).collect();
    loop {
        n2.retain(|far| !relays.iter().any(|relay| n1[relay].contains(far)));
        let coverage = n1.iter().map(|(&near, reaches)| (reaches.intersection(&n2).count(), Reverse(near)));
        match coverage.max() {
            Some((1.., Reverse(best))) => relays.insert(best),
            _ => return relays,
        };
    }
}

impl MultipointRelays {
    fn symmetric(&self, realm: Realm) -> impl Iterator<Item = &Neighbour> {
        self.neighbours.values().filter(move |n| n.realm == realm && n.our_status.is_some())
    }

    fn hello_note(&self, context: &Context, sending: Sending) -> Vec<u8> {
        let near: BTreeSet<_> = self.symmetric(sending.realm).map(|n| n.node).collect();
        let n1: BTreeMap<_, _> =
            self.symmetric(sending.realm).filter(|n| n.willing).map(|n| (n.node, &n.reaches)).collect();
        let n2 = n1.values().copied().flatten().filter(|far| !near.contains(far) && !context.is_own(**far));
        let relays = elect(&n1, n2.copied().collect());

        let heard = self.neighbours.values().filter(|n| n.realm == sending.realm).map(|n| n.node);
        let status = |node| {
            if relays.contains(&node) {
                ELECTED
            } else if near.contains(&node) {
                SYMMETRIC
            } else {
                HEARD
            }
        };
        // The elected come first, in case the list must be cut.
        let listed: BTreeSet<_> = heard.map(|node| (Reverse(status(node)), node)).collect();
        let each = if context.is_ipv6() { 17 } else { 5 };
        let mut note = vec![context.is_willing_to_relay().into()];
        for (Reverse(status), node) in listed.into_iter().take(MAX_LIST_BYTES / each) {
            note.push(status);
            put_address(&mut note, node);
        }
        note
    }
}

impl Extension for MultipointRelays {
    fn wants(&self) -> Wants {
        Wants { hellos: true, ..Wants::default() }
    }

    fn sending(&mut self, context: &mut Context, sending: Sending, message: &mut Message) {
        self.neighbours.retain(|_, neighbour| context.now() < neighbour.until);
        match message.body {
            Body::Hello(_) => message.set_note(NEIGHBOURS, self.hello_note(context, sending)),
            Body::Request(_) => {
                if self.flood_after_failure && sending.attempt.is_some_and(|attempt| attempt.after_failure) {
                    message.set_note(EVERYONE, vec![1]);
                }
                if message.note(EVERYONE).is_none()
                    && self.symmetric(sending.realm).count() >= self.flood_below
                {
                    message.set_note(RELAYS_ONLY, vec![1]);
                }
            }
            _ => {}
        }
    }

    fn received(&mut self, context: &mut Context, from: Hop, message: &mut Message) {
        let (Body::Hello(hello), Some([willing, list @ ..]), Some(realm)) =
            (&message.body, message.note(NEIGHBOURS), context.realm(from.interface))
        else {
            return;
        };
        let mut reader = Reader::new(list);
        let listed: Vec<_> =
            std::iter::from_fn(|| Some((reader.u8().ok()?, reader.address(context.is_ipv6()).ok()?)))
                .collect();
        let neighbour = Neighbour {
            realm,
            node: hello.sender.prefix.addr(),
            until: context.now() + hello.lifetime,
            willing: *willing != 0,
            our_status: listed.iter().find(|(_, node)| context.is_own(*node)).map(|&(status, _)| status),
            reaches: listed.iter().filter(|(status, _)| *status != HEARD).map(|&(_, node)| node).collect(),
        };
        if self.neighbours.len() < MAX_NEIGHBOURS || self.neighbours.contains_key(&from) {
            self.neighbours.insert(from, neighbour);
        }
    }

    fn relay(&mut self, context: &mut Context, arrival: &Arrival) -> Relay {
        let elected = self
            .neighbours
            .get(&arrival.from)
            .is_some_and(|n| context.now() < n.until && n.our_status == Some(ELECTED));
        if elected || arrival.message.note(RELAYS_ONLY).is_none() { Relay::Yes } else { Relay::NotThisCopy }
    }

    fn link_failed(&mut self, _: &mut Context, hop: Hop) {
        self.neighbours.remove(&hop);
    }

    fn stopped(&mut self) {
        self.neighbours.clear();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::collection::{btree_map, btree_set};
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    fn node(range: std::ops::Range<u8>) -> impl Strategy<Value = Address> {
        range.prop_map(|n| Address::from([10, 0, 0, n]))
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn the_relays_cover_every_two_hop_neighbour(n1 in btree_map(node(1..20), btree_set(node(20..60), 0..12), 0..15)) {
            let n2: BTreeSet<_> = n1.values().flatten().copied().collect();
            let relays = elect(&n1.iter().map(|(&near, reaches)| (near, reaches)).collect(), n2.clone());
            prop_assert_eq!(&relays.iter().flat_map(|relay| &n1[relay]).copied().collect::<BTreeSet<_>>(), &n2);
            prop_assert!(relays.len() <= n2.len());
        }
    }

    #[test]
    fn an_only_neighbour_is_elected_before_the_one_that_covers_most() {
        let set = |nodes: &[u8]| nodes.iter().map(|&n| Address::from([10, 0, 0, n])).collect::<BTreeSet<_>>();
        let reaches = [set(&[11, 12, 13]), set(&[12, 13, 14, 15]), set(&[14, 15, 16])];
        let n1 = set(&[1, 2, 3]).into_iter().zip(&reaches).collect();
        assert_eq!(elect(&n1, set(&[11, 12, 13, 14, 15, 16])), set(&[1, 3]));
    }
}
