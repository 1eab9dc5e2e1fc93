//! MultiRAT DYMO (Suthaputchakun et al.): requests go out on every radio access technology, and a
//! route records the one that its next hop is on.
//!
//! The engine keeps a realm of routes for each technology, and every route knows its interface. So
//! the paper's change is to make all technologies one realm.
//!
//! The rest is our addition. A link costs its air time, as in 802.11s. Where two radios reach the next hop, each packet
//! takes the one that will have sent it first. That changes no route, so the load that it moves cannot make routes flap.

use crate::extension::*;
use crate::parameter::Parameter;
use crate::wire::{Reader, put_address};
use crate::{Address, Interface, InterfaceId, Load, Metric, Needs, Time};
use std::collections::BTreeMap;
use std::time::Duration;

const MAX_COST: u16 = 7;
const AIR_TIME: &str = "airtime";

const COSTS: Parameter = Parameter::text(
    "multiratCosts",
    AIR_TIME,
    "Or link costs from 1 to 7, like 802.11p=2 802.11b=4, where others cost 1; empty counts hops, as published",
);

pub const REGISTRATION: Registration = Registration {
    parameters: &[COSTS],
    tags: Tags::NONE.one_hop(38),
    ..Registration::new("multirat", &build)
};

/// The air time of a link that costs 1: that of 802.11a at 54 Mb/s.
const UNIT: f64 = 330e-6;
/// A busy channel still gives a node this share of its time.
const FAIR_SHARE: f64 = 0.25;
/// A node on a route says which radios are its own. The pauses between those notices double from the first to the longest.
const FIRST_PAUSE: Duration = Duration::from_millis(50);
const LONGEST_PAUSE: Duration = Duration::from_secs(2);
/// A second radio is used only if a frame is expected to take under so many times as many transmissions there.
const SOUND: f64 = 1.5;
/// A packet changes to another radio only if that is so many times as quick.
const LOYALTY: f64 = 4.0;
const CAPACITY: usize = 256;

/// The seconds that a frame of 1000 bytes takes, with its back-off and acknowledgement, and the wait for others' frames.
fn air_time(interface: &Interface, load: &Load) -> f64 {
    // Under rate control, the technology's highest rate stands for the link's.
    let (overhead, highest_rate) = match interface.rat.0.as_str() {
        "802.11b" => (750e-6, 11e6),
        "802.11p" => (300e-6, 27e6),
        _ => (180e-6, 54e6),
    };
    (overhead + 8000.0 / interface.mac.bit_rate.unwrap_or(highest_rate)) / (1.0 - load.busy).max(FAIR_SHARE)
}

#[derive(Clone, Debug, Default)]
struct MultiRat {
    /// The node that each of the neighbours' radios belongs to.
    owners: BTreeMap<Hop, Address>,
    next_notice: Time,
    pause: Duration,
    /// The radio on which the latest packet came.
    arrival: Option<InterfaceId>,
    /// Until when each radio would be sending the packets that it has been given, each in its air time.
    booked: BTreeMap<InterfaceId, Time>,
}

#[derive(Clone, Debug)]
struct FixedCosts;

impl Extension<Node<'_>> for FixedCosts {}

fn build(setup: &mut Setup) -> Built {
    setup.want(Needs::ONE_REALM);
    let text = setup.values.text(&COSTS);
    if text.trim() == AIR_TIME {
        setup.want(Needs::COSTS | Needs::LOAD | Needs::LINK_QUALITY | Needs::ARRIVALS);
        setup.steer_packets();
        setup.price_interfaces(|interface, load| Metric((air_time(interface, load) / UNIT).round() as u16));
        return Ok(Box::new(MultiRat::default()));
    }
    let cost = |entry: &str| {
        let (rat, cost) = entry.split_once('=')?;
        Some((rat.to_owned(), Metric(cost.parse().ok().filter(|cost| (1..=MAX_COST).contains(cost))?)))
    };
    let refuse = |entry| {
        COSTS.refuse(format!("holds `{entry}`, which is not like 802.11p=2 with a cost from 1 to {MAX_COST}"))
    };
    let costs = text.split_whitespace().map(|entry| cost(entry).ok_or_else(|| refuse(entry)));
    let costs: Vec<_> = costs.collect::<Result<_, _>>()?;
    setup.price_interfaces(move |interface, _| {
        let named = costs.iter().find(|(rat, _)| rat.eq_ignore_ascii_case(&interface.rat.0));
        named.map_or(Metric::HOP, |&(_, cost)| cost)
    });
    Ok(Box::new(FixedCosts))
}

/// The address that stands for the node, on whichever radio.
fn own_name(node: &Node) -> Vec<u8> {
    let mut bytes = Vec::new();
    node.address().inspect(|&own| put_address(&mut bytes, own));
    bytes
}

impl MultiRat {
    /// The seconds until a frame that is queued now will have crossed the link.
    fn time_to_cross(&self, node: &Node, hop: Hop) -> Option<f64> {
        let load = node.load(hop.interface);
        let one = air_time(node.interface(hop.interface)?, &load) * node.link(hop)?.transmissions;
        let booked = self.booked.get(&hop.interface).map_or(0.0, |&until| (until - node.now()).as_secs_f64());
        Some(one + booked.min(2.0 * one).max(one * f64::from(load.queued)))
    }
}

impl Extension<Node<'_>> for MultiRat {
    fn sending(&mut self, node: &mut Node, message: &Message) {
        if message.kind == Kind::Reply && node.has_several_radios() {
            node.set_hop_note(own_name(node));
            (self.next_notice, self.pause) = (node.now(), FIRST_PAUSE);
        }
    }

    fn received(&mut self, node: &mut Node, from: Hop, message: &Message) {
        message.hop_note.inspect(|name| self.told(node, from, name));
    }

    fn arrived(&mut self, node: &mut Node, from: Option<Hop>, _: &Packet) -> bool {
        self.arrival = from.map(|from| from.interface);
        if node.now() >= self.next_notice && node.has_several_radios() {
            self.next_notice = node.now() + self.pause;
            self.pause = (self.pause * 2).clamp(FIRST_PAUSE, LONGEST_PAUSE);
            node.announce(None, &own_name(node));
        }
        false
    }

    fn told(&mut self, node: &mut Node, from: Hop, bytes: &[u8]) {
        if self.owners.len() >= CAPACITY {
            self.owners.retain(|&hop, _| node.is_neighbour(hop));
        }
        self.owners.extend(Reader::new(bytes).address(node.is_ipv6()).ok().map(|owner| (from, owner)));
    }

    fn forward(&mut self, node: &mut Node, packet: &Packet, paths: &[Path]) -> Forward {
        let [Path { hop, .. }] = *paths else { return Forward::Usual };
        let Some(owner) = self.owners.get(&hop) else { return Forward::Usual };
        let transmissions = |hop| node.link(hop).map_or(f64::INFINITY, |link| link.transmissions);
        let is_sound = |twin| node.is_neighbour(twin) && transmissions(twin) < SOUND * transmissions(hop);
        let twins = self.owners.iter().filter(|&(&twin, of)| of == owner && (twin == hop || is_sound(twin)));
        let choices = twins.filter_map(|(&twin, _)| {
            // Packets that keep to one channel follow each other along the route, and so seldom collide.
            let stays = !packet.own && self.arrival == Some(twin.interface);
            let time = self.time_to_cross(node, twin)?;
            Some((if stays { time / LOYALTY } else { time }, time, twin))
        });
        if let Some((_, time, twin)) = choices.min_by(|a, b| a.0.total_cmp(&b.0)) {
            self.booked.insert(twin.interface, node.now() + Duration::from_secs_f64(time));
            node.change_radio(hop, twin);
        }
        Forward::Usual
    }

    fn stopped(&mut self) {
        *self = Self::default();
    }
}
