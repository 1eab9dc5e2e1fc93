//! AODVM: only multipoint relays (MPRs) relay a request.
//!
//! Hellos carry the sender's neighbours and the relays that it has elected. A node relays a request
//! only if the neighbour that it came from elected it (RFC 3626, section 3.4). The hybrid, the
//! paper's future work, floods where neighbours are few and after a failed attempt.

use crate::extension::*;
use crate::message::{Body, Tag};
use crate::parameter::{Parameter, Unit};
use crate::wire::{Reader, put_address};
use crate::{Address, Realm, Time};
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
    Registration { parameters: &[FLOOD_BELOW, FLOOD], tags: TAGS, ..Registration::new("mpr", &build) };

/// A request's note says that its origin wants a flood, and its hop note that only the transmitter's relays may pass
/// it on. A Hello's says whether the sender is willing to relay, and then has a status and an address for each neighbour.
const TAGS: Tags = Tags { in_hello: Some(Tag::new(34)), ..Tags::NONE.end_to_end(1).one_hop(33) };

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

fn build(setup: &mut Setup) -> Built {
    setup.want(Needs::HELLOS);
    Ok(Box::new(MultipointRelays {
        flood_below: setup.values.number(&FLOOD_BELOW) as usize,
        flood_after_failure: setup.values.flag(&FLOOD),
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

    fn hello_note(&self, node: &Node, realm: Realm) -> Vec<u8> {
        let near: BTreeSet<_> = self.symmetric(realm).map(|n| n.node).collect();
        let n1: BTreeMap<_, _> =
            self.symmetric(realm).filter(|n| n.willing).map(|n| (n.node, &n.reaches)).collect();
        let n2 = n1.values().copied().flatten().filter(|far| !near.contains(far) && !node.is_own(**far));
        let relays = elect(&n1, n2.copied().collect());

        let heard = self.neighbours.values().filter(|n| n.realm == realm).map(|n| n.node);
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
        let each = if node.is_ipv6() { 17 } else { 5 };
        let mut note = vec![node.is_willing_to_relay().into()];
        for (Reverse(status), node) in listed.into_iter().take(MAX_LIST_BYTES / each) {
            note.push(status);
            put_address(&mut note, node);
        }
        note
    }
}

impl Extension<Node<'_>> for MultipointRelays {
    fn sending(&mut self, node: &mut Node, message: &Message) {
        self.neighbours.retain(|_, neighbour| node.now() < neighbour.until);
        let Some(realm) = node.message().and_then(|(interface, _)| node.realm(interface)) else { return };
        match message.kind {
            Kind::Hello => node.set_hop_note(self.hello_note(node, realm)),
            Kind::Request if self.flood_after_failure && message.after_failure => node.set_note(vec![1]),
            Kind::Request if message.note.is_none() && self.symmetric(realm).count() >= self.flood_below => {
                node.set_hop_note(vec![1])
            }
            _ => {}
        }
    }

    fn received(&mut self, node: &mut Node, from: Hop, message: &Message) {
        let (Some(Body::Hello(hello)), Some([willing, list @ ..]), Some(realm)) =
            (node.message().map(|(_, whole)| &whole.body), message.hop_note, node.realm(from.interface))
        else {
            return;
        };
        let mut reader = Reader::new(list);
        let listed: Vec<_> =
            std::iter::from_fn(|| Some((reader.u8().ok()?, reader.address(node.is_ipv6()).ok()?))).collect();
        let neighbour = Neighbour {
            realm,
            node: hello.sender.prefix.addr(),
            until: node.now() + hello.lifetime,
            willing: *willing != 0,
            our_status: listed.iter().find(|(_, address)| node.is_own(*address)).map(|&(status, _)| status),
            reaches: listed.iter().filter(|(status, _)| *status != HEARD).map(|&(_, node)| node).collect(),
        };
        if self.neighbours.len() < MAX_NEIGHBOURS || self.neighbours.contains_key(&from) {
            self.neighbours.insert(from, neighbour);
        }
    }

    fn relay(&mut self, node: &mut Node, from: Hop, message: &Message) -> Answer {
        let elected =
            self.neighbours.get(&from).is_some_and(|n| node.now() < n.until && n.our_status == Some(ELECTED));
        if elected || message.hop_note.is_none() { Answer::Yes } else { Answer::NotThisCopy }
    }

    fn link_failed(&mut self, _: &mut Node, hop: Hop) {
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
