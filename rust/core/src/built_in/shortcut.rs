//! Shortcuts: a route in use is shortened by those who overhear its data. This one is our own.
//!
//! Routes grow as nodes move, and by a hop with each of `support`'s repairs. B overhears F pass a
//! packet on to a third node.
//! - If B is further along the same route, or is the destination, it offers F its own route.
//! - If B then hears the packet at K, three or more hops after F, it asks K for its route and offers
//!   that to F.
//!
//! What B overhears may mislead it. That costs hops at worst, as F takes no offer that could loop.

use crate::extension::*;
use crate::parameter::{Parameter, Unit};
use crate::wire::{Reader, put_address};
use crate::{Address, InterfaceId, Metric, Protocol, Time};
use std::collections::BTreeMap;
use std::time::Duration;

const PROBABILITY: Parameter = Parameter::number(
    "shortcutProbability",
    Unit::Fraction,
    0.1,
    [0.0, 1.0],
    "Chance, for each packet, that a node beside a route acts on a shortcut; it elects one of several",
);
const INTERVAL: Parameter = Parameter::number(
    "shortcutInterval",
    Unit::Seconds,
    1.0,
    [0.001, 1e6],
    "Shortest time between a node's offers for one flow",
);

pub const REGISTRATION: Registration = Registration {
    protocols: &[Protocol::Dymo],
    parameters: &[PROBABILITY, INTERVAL],
    tags: Tags::NONE.one_hop(36),
    ..Registration::new("shortcut", &build)
};

/// While a route changes, the last packets on the old way would pass for F's, and draw F onto a longer one.
const PROOFS: u8 = 3;
/// The most flows watched, and the most transmitters noted for one packet.
const CAPACITY: usize = 64;
/// Frames of one flow that follow each other within this time are taken for one packet's.
const ONE_PACKET: Duration = Duration::from_millis(25);
/// When there is no room, a flow makes way once it has not been heard of for this long.
const STALE: Duration = Duration::from_secs(1);

/// An interface, a destination and, where the host tells it, a source.
type Flow = (InterfaceId, Address, Option<Address>);

/// The latest packet of one flow that was overheard.
#[derive(Clone, Debug, Default)]
struct Trail {
    heard: Time,
    /// The first is F.
    transmitters: Vec<Address>,
    /// Whom the latest of them sent it to, and at least how many hops after F that node is.
    receiver: Option<(Address, usize)>,
    /// The latest turn of our own route when F was heard. It moves on if we forward the packet too.
    turn: Option<u64>,
    /// A packet of this flow has come to us since F was heard.
    came_here: bool,
    /// For how many of F's frames in a row this node has then forwarded a packet.
    proofs: u8,
    quiet_until: Time,
}

#[derive(Clone, Debug)]
struct Shortcut {
    probability: f64,
    interval: Duration,
    trails: BTreeMap<Flow, Trail>,
    /// A node acknowledges a packet just before it passes it on, so this is who it had it from.
    acknowledged: Option<Address>,
    /// The trail of the latest data frame, until its acknowledgement.
    latest: Option<Flow>,
}

fn build(setup: &mut Setup) -> Built {
    setup.want(Needs::OVERHEARING | Needs::ARRIVALS);
    Ok(Box::new(Shortcut {
        probability: setup.values.number(&PROBABILITY),
        interval: setup.values.duration(&INTERVAL),
        trails: BTreeMap::new(),
        acknowledged: None,
        latest: None,
    }))
}

impl Shortcut {
    fn overheard_data(&mut self, node: &mut Node, from: Hop, to: Address, key @ (_, destination, _): Flow) {
        let now = node.now();
        if self.trails.len() >= CAPACITY && !self.trails.contains_key(&key) {
            self.trails.retain(|_, trail| now < trail.heard + STALE || now < trail.quiet_until);
            if self.trails.len() >= CAPACITY {
                return;
            }
        }
        let trail = self.trails.entry(key).or_default();
        let same_packet = now < trail.heard + ONE_PACKET
            && trail.transmitters.len() < CAPACITY
            && !trail.transmitters.contains(&from.neighbour);
        (trail.heard, self.latest) = (now, Some(key));

        let earlier = if same_packet { trail.receiver } else { None };
        let Some((receiver, reached)) = earlier else {
            let route = node.route(from.interface, destination);
            let turn = route.and_then(|route| route.paths().iter().map(|path| path.turn).max());
            let forwarded = trail.transmitters.first() == Some(&from.neighbour)
                && (trail.came_here || key.2.is_none())
                && trail.turn.zip(turn).is_some_and(|(before, now)| now > before)
                && route.is_some_and(|route| {
                    !route.leads_through(from) && !route.leads_through(Hop { neighbour: to, ..from })
                });
            (trail.turn, trail.receiver, trail.came_here) = (turn, Some((to, 1)), false);
            trail.transmitters.clear();
            trail.transmitters.push(from.neighbour);
            trail.proofs = if forwarded { trail.proofs.saturating_add(1) } else { 0 };
            if (trail.proofs >= PROOFS || node.is_own(destination))
                && trail.take_turn(node, destination, self.interval)
            {
                offer(node, from, destination, Step::Take);
            }
            return;
        };
        let hops = if receiver == from.neighbour {
            reached
        } else if self.acknowledged == Some(receiver) {
            reached + 1
        } else {
            reached + 2
        };
        trail.transmitters.push(from.neighbour);
        trail.receiver = Some((to, hops + 1));
        self.consider(node, from, key, hops);
    }

    /// The destination passes nothing on, so only its acknowledgement shows that it is in range.
    fn overheard_ack(&mut self, node: &mut Node, to: Address) {
        self.acknowledged = Some(to);
        if let Some(key @ (interface, destination, _)) = self.latest.take()
            && let Some(Trail { transmitters, receiver: Some((receiver, hops)), .. }) = self.trails.get(&key)
            && (transmitters.last(), *receiver) == (Some(&to), destination)
        {
            self.consider(node, Hop { interface, neighbour: destination }, key, *hops);
        }
    }

    /// `k` is in range, and at least `hops` after F. Through this node it would be two.
    fn consider(&mut self, node: &mut Node, k: Hop, flow @ (_, destination, _): Flow, hops: usize) {
        if let Some(trail) = self.trails.get_mut(&flow)
            && hops > 2
            && node.random() < self.probability
            && trail.take_turn(node, destination, self.interval)
        {
            node.tell(k, Signal { destination, step: Step::Ask { f: trail.transmitters[0] } }.bytes());
        }
    }
}

impl Trail {
    /// Whether this node may act now. If so, it keeps quiet for `interval`.
    fn take_turn(&mut self, node: &Node, destination: Address, interval: Duration) -> bool {
        let willing = node.is_own(destination) || node.is_willing_to_relay();
        let free = node.now() >= self.quiet_until && willing;
        if free {
            self.quiet_until = node.now() + interval;
        }
        free
    }
}

fn offer(node: &mut Node, to: Hop, destination: Address, step: impl FnOnce(Offer) -> Step) {
    if let Some(offer) = node.make_offer(to, destination) {
        node.tell(to, Signal { destination, step: step(offer) }.bytes());
    }
}

impl Extension<Node<'_>> for Shortcut {
    fn arrived(&mut self, _: &mut Node, from: Option<Hop>, packet: &Packet) -> bool {
        let flow = from.map(|hop| (hop.interface, packet.destination, packet.source));
        if let Some(trail) = flow.and_then(|flow| self.trails.get_mut(&flow)) {
            trail.came_here = true;
        }
        false
    }

    fn check_mac(&mut self, mac: &Mac) -> Option<String> {
        (mac.wake_up_time >= ONE_PACKET).then(|| {
            format!(
                "`shortcut` finds only the shortcuts between nodes of a route, as {} takes {:?} for a hop. \
                 To follow a packet from beside the route it needs hops of under {ONE_PACKET:?}",
                mac.name, mac.wake_up_time
            )
        })
    }

    fn overheard(&mut self, node: &mut Node, frame: &Frame) {
        let Some(to) = frame.receiver.filter(|_| !node.is_overheard_afar()) else { return };
        if frame.kind == FrameKind::Ack {
            self.overheard_ack(node, to);
        } else if let (Some(from), Some(destination), false) =
            (frame.transmitter, frame.destination, frame.retry)
        {
            self.overheard_data(node, from, to, (from.interface, destination, frame.source));
            self.acknowledged = None;
        }
    }

    fn told(&mut self, node: &mut Node, from: Hop, bytes: &[u8]) {
        // An offered route is taken whatever it costs.
        if node.neighbour_cost(from) > Metric::HOP {
            return;
        }
        let Some(Signal { destination, step }) = Signal::read(bytes, node.is_ipv6()) else { return };
        match step {
            Step::Ask { f } => offer(node, from, destination, |offer| Step::Answer { f, offer }),
            Step::Answer { f, offer: of_k } => {
                if node.take_offer(from, of_k, Take::Always) {
                    offer(node, Hop { neighbour: f, ..from }, destination, Step::Take);
                }
            }
            Step::Take(offer) => {
                // Fewer hops on another radio may take more air time.
                let mut paths =
                    node.route(from.interface, destination).into_iter().flat_map(|route| route.paths());
                if paths.all(|path| path.hop.interface == from.interface) {
                    node.take_offer(from, offer, Take::Always);
                }
            }
        }
    }

    fn stopped(&mut self) {
        self.trails.clear();
    }
}

struct Signal {
    destination: Address,
    step: Step,
}

enum Step {
    /// From B to K.
    Ask { f: Address },
    /// From K to B.
    Answer { f: Address, offer: Offer },
    /// From B to F.
    Take(Offer),
}

impl Signal {
    fn bytes(&self) -> Vec<u8> {
        let (number, f, offer) = match self.step {
            Step::Ask { f } => (0, Some(f), None),
            Step::Answer { f, offer } => (1, Some(f), Some(offer)),
            Step::Take(offer) => (2, None, Some(offer)),
        };
        let mut value = vec![number];
        [self.destination].into_iter().chain(f).for_each(|address| put_address(&mut value, address));
        offer.inspect(|offer| offer.write(&mut value));
        value
    }

    fn read(bytes: &[u8], ipv6: bool) -> Option<Self> {
        let reader = &mut Reader::new(bytes);
        let (number, destination) = (reader.u8().ok()?, reader.address(ipv6).ok()?);
        let step = match number {
            0 => Step::Ask { f: reader.address(ipv6).ok()? },
            1 => Step::Answer { f: reader.address(ipv6).ok()?, offer: Offer::read(reader, ipv6)? },
            2 => Step::Take(Offer::read(reader, ipv6)?),
            _ => return None,
        };
        Some(Self { destination, step })
    }
}
