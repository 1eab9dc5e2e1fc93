//! Multipath DYMO (Nácher, Calafate and Manzoni): up to N link-disjoint routes, used in turn. On AODV the same
//! rules are AOMDV's (Marina and Das), from which that paper takes them.
//!
//! A path is known by its next hop and its last hop, the origin's neighbour. The last hop is the
//! request's label, so the engine sends each reply back the way that its request came. The engine's
//! rank is the paper's advertised hop count.

use crate::extension::*;
use crate::parameter::{Parameter, Unit};
use crate::wire::put_address;

const ROUTES: Parameter = Parameter::number(
    "multipathRoutes",
    Unit::Count,
    2.0,
    [1.0, 16.0],
    "Most routes kept to a destination: the paper's N",
);
const POLICY: Parameter = Parameter::choice(
    "multipathPolicy",
    &["failover", "round-robin", "per-flow"],
    "Spare routes only on a break; each packet in turn, as published; or one route for each flow",
);
const WAIT: Parameter = Parameter::number(
    "multipathReplyWait",
    Unit::Seconds,
    0.01,
    [0.0, 1.0],
    "Under AODV, how long the target holds a request, so that its reply and the data do not drown the other copies",
);

pub const REGISTRATION: Registration =
    Registration { parameters: &[ROUTES, POLICY, WAIT], ..Registration::new("multipath", &build) };

#[derive(Clone, Debug)]
struct Multipath {
    routes: usize,
    wait: f64,
}

fn build(setup: &mut Setup) -> Built {
    match setup.values.text(&POLICY).as_str() {
        // The lowest timeout: the path that has waited longest.
        "round-robin" => {
            setup.choose_paths(|paths, _| (0..paths.len()).min_by_key(|&index| paths[index].turn))
        }
        // The highest weight, so that a flow moves only when its own path goes.
        "per-flow" => setup.choose_paths(|paths, packet| {
            (0..paths.len()).max_by_key(|&index| weight(packet, paths[index].hop))
        }),
        _ => {}
    }
    Ok(Box::new(Multipath {
        routes: setup.values.number(&ROUTES) as usize,
        wait: setup.values.number(&WAIT),
    }))
}

impl Extension<Node<'_>> for Multipath {
    /// Only the destination sees all the ways that a request took.
    fn sending(&mut self, node: &mut Node, message: &Message) {
        if message.own && self.routes > 1 {
            node.ask_only_the_target();
        }
    }

    /// AODV's first ring has left a burst of data waiting, which would collide with the copies from hidden relays.
    fn admit(&mut self, node: &mut Node, _: Hop, message: &Message) -> Answer {
        let is_sought =
            message.kind == Kind::Request && message.target.is_some_and(|target| node.is_own(target));
        if is_sought && node.searches_in_rings() && self.routes > 1 {
            Answer::After(self.wait)
        } else {
            Answer::Yes
        }
    }

    /// The origin's neighbour names the last hop.
    fn received(&mut self, node: &mut Node, _: Hop, message: &Message) {
        if message.kind == Kind::Request && message.hop_count == 0 && self.routes > 1 {
            node.label_request();
        }
    }

    /// A relay keeps every last hop, even through one neighbour: the replies will pick. The two ends
    /// keep a path only if its next hop is new too.
    fn keep_beside(&mut self, paths: &[Path], path: Path, ends_here: bool) -> bool {
        let disjoint = |old: &Path| old.label != path.label && !(ends_here && old.hop == path.hop);
        path.label.is_some() && paths.len() < self.routes && paths.iter().all(disjoint)
    }
}

/// FNV-1a: the same on every machine, as a library's hash need not be.
fn weight(packet: &crate::Packet, hop: Hop) -> u32 {
    let mut bytes = packet.flow.to_be_bytes().to_vec();
    [hop.neighbour, packet.destination].into_iter().for_each(|address| put_address(&mut bytes, address));
    bytes.iter().fold(0x811c_9dc5, |hash, &byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
}
