//! What is known of the nodes in range: one record for each.

use super::overheard::Latest;
use super::quality::Quality;
use crate::{Address, Hop, InterfaceId, LinkAddress, Time};
use std::collections::BTreeMap;
use std::time::Duration;

const CAPACITY: usize = 4096;

#[derive(Clone, Copy, Debug, Default)]
pub struct Neighbour {
    /// Where its control packets come from. Every next hop has sent one, so this needs no help from ARP.
    pub link_address: LinkAddress,
    /// When its last control packet came. `None` after its link has failed.
    pub heard: Option<Time>,
    /// From its Hellos: how long a silence means that it is gone.
    pub hello_timeout: Option<Duration>,
    pub ack_due: Option<Time>,
    pub blacklisted_until: Time,
    /// When it last acknowledged a reply or a probe.
    pub acknowledged: Option<Time>,
    pub probe: Option<Probe>,
    pub quality: Quality,
    /// What the link cost beyond one hop, when the neighbour's latest message came.
    pub surcharge: u16,
    pub overheard: Option<Latest>,
}

impl Neighbour {
    /// When any frame of its last came. `None` after its link has failed, until its next control packet.
    pub fn sign_of_life(&self) -> Option<Time> {
        self.heard.map(|heard| heard.max(self.quality.heard.unwrap_or(heard)))
    }
}

/// A check, under way, that a next hop is still there.
#[derive(Clone, Copy, Debug)]
pub struct Probe {
    pub due: Time,
    /// How many probes have gone unanswered.
    pub sent: u8,
}

#[derive(Clone, Debug, Default)]
pub struct Neighbours {
    records: BTreeMap<Hop, Neighbour>,
    by_link_address: BTreeMap<(InterfaceId, LinkAddress), Address>,
}

impl Neighbours {
    /// The record of `hop`. In a full table it takes the place of the one heard longest ago.
    pub fn entry(&mut self, hop: Hop) -> &mut Neighbour {
        if self.records.len() >= CAPACITY
            && !self.records.contains_key(&hop)
            && let Some((&oldest, _)) = self.records.iter().min_by_key(|(_, neighbour)| neighbour.heard)
        {
            self.records.remove(&oldest);
            self.by_link_address
                .retain(|&(interface, _), &mut neighbour| Hop { interface, neighbour } != oldest);
        }
        self.records.entry(hop).or_default()
    }

    pub fn get(&self, hop: Hop) -> Option<&Neighbour> {
        self.records.get(&hop)
    }

    pub fn iter(&self) -> impl Iterator<Item = (Hop, &Neighbour)> {
        self.records.iter().map(|(&hop, neighbour)| (hop, neighbour))
    }

    pub fn identify(&mut self, hop: Hop, link_address: LinkAddress) {
        if ![LinkAddress::NONE, LinkAddress::GROUP].contains(&link_address)
            && self.by_link_address.insert((hop.interface, link_address), hop.neighbour)
                != Some(hop.neighbour)
        {
            self.entry(hop).link_address = link_address;
        }
    }

    /// The neighbour with this MAC address, if a control packet has told it.
    pub fn find(&self, interface: InterfaceId, link_address: LinkAddress) -> Option<Hop> {
        self.by_link_address.get(&(interface, link_address)).map(|&neighbour| Hop { interface, neighbour })
    }

    /// For a node that stops. Its MAC may still report frames, so the addresses stay.
    pub fn forget_all_but_addresses(&mut self) {
        for neighbour in self.records.values_mut() {
            *neighbour = Neighbour { link_address: neighbour.link_address, ..Neighbour::default() };
        }
    }

    pub fn is_blacklisted(&self, hop: Hop, now: Time) -> bool {
        self.get(hop).is_some_and(|neighbour| now < neighbour.blacklisted_until)
    }

    /// Whether it was heard `within` and is not known to be one-way.
    pub fn is_fresh(&self, hop: Hop, now: Time, within: Duration) -> bool {
        !self.is_blacklisted(hop, now)
            && self.get(hop).and_then(|n| n.heard).is_some_and(|heard| now < heard + within)
    }
}
