//! Multipath DYMO (Nácher, Calafate and Manzoni): up to N link-disjoint routes, used in turn.
//!
//! A path is known by its next hop and its last hop, the origin's neighbour. The last hop is the
//! request's label, so the engine sends each reply back the way that its request came. The engine's
//! rank is the paper's advertised hop count.

use super::{Context, Extension, Registration, Sending};
use crate::message::{Body, Message};
use crate::parameter::{Parameter, Unit};
use crate::wire::put_address;
use crate::{Config, ConfigError, Hop, Packet, Path, Protocol};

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

pub const REGISTRATION: Registration =
    Registration { name: "multipath", protocols: &[Protocol::Dymo], parameters: &[ROUTES, POLICY], build };

#[derive(Clone, Copy, Debug)]
enum Policy {
    Failover,
    RoundRobin,
    PerFlow,
}

#[derive(Clone, Debug)]
struct Multipath {
    routes: usize,
    policy: Policy,
}

fn build(config: &Config) -> Result<Box<dyn Extension>, ConfigError> {
    let policy = match config.text(&POLICY).as_str() {
        "round-robin" => Policy::RoundRobin,
        "per-flow" => Policy::PerFlow,
        _ => Policy::Failover,
    };
    Ok(Box::new(Multipath { routes: config.number(&ROUTES) as usize, policy }))
}

impl Extension for Multipath {
    /// Only the destination sees all the ways that a request took.
    fn sending(&mut self, _: &mut Context, sending: Sending, message: &mut Message) {
        if let Body::Request(request) = &mut message.body
            && sending.attempt.is_some()
            && self.routes > 1
        {
            request.destination_only = true;
        }
    }

    /// The origin's neighbour names the last hop.
    fn received(&mut self, context: &mut Context, _: Hop, message: &mut Message) {
        if let Body::Request(request) = &mut message.body
            && request.hop_count == 0
            && self.routes > 1
        {
            request.label = context.address();
        }
    }

    /// A relay keeps every last hop, even through one neighbour: the replies will pick. The two ends
    /// keep a path only if its next hop is new too.
    fn keep_beside(&self, paths: &[Path], path: &Path, endpoint: bool) -> bool {
        let disjoint = |old: &Path| old.label != path.label && !(endpoint && old.hop == path.hop);
        path.label.is_some() && paths.len() < self.routes && paths.iter().all(disjoint)
    }

    fn choose(&self, paths: &[Path], packet: &Packet) -> Option<usize> {
        let indices = 0..paths.len();
        match self.policy {
            Policy::Failover => None,
            // The lowest timeout: the path that has waited longest.
            Policy::RoundRobin => indices.min_by_key(|&index| paths[index].turn),
            // The highest weight, so that a flow moves only when its own path goes.
            Policy::PerFlow => indices.max_by_key(|&index| weight(packet, paths[index].hop)),
        }
    }
}

/// FNV-1a: the same on every machine, as a library's hash need not be.
fn weight(packet: &Packet, hop: Hop) -> u32 {
    let mut bytes = packet.flow.to_be_bytes().to_vec();
    [hop.neighbour, packet.destination].into_iter().for_each(|address| put_address(&mut bytes, address));
    bytes.iter().fold(0x811c_9dc5, |hash, &byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193))
}
