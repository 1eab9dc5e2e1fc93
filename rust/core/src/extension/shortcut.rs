//! Shortcuts: a route in use is shortened by those who overhear its data. This one is our own.
//!
//! Routes grow as nodes move, and by a hop with each of `support`'s repairs. B overhears F pass a
//! packet on to a third node.
//! - If B is further along the same route, or is the destination, it offers F its own route.
//! - If B then hears the packet at K, three or more hops after F, it asks K for its route and offers
//!   that to F.
//!
//! What B overhears may mislead it. That costs hops at worst, as F takes no offer that could loop.

use super::{Asks, Context, Extension, Offer, Registration, Wants};
use crate::message::{Message, Note, Tag};
use crate::parameter::{Parameter, Unit};
use crate::wire::{Reader, put_address};
use crate::{Address, Config, ConfigError, Frame, Hop, InterfaceId, Mac, Passage, Protocol, Time};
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
    name: "shortcut",
    protocols: &[Protocol::Dymo],
    parameters: &[PROBABILITY, INTERVAL],
    build,
};

const SHORTCUT: Tag = Tag::new(36);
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

fn build(config: &Config) -> Result<Box<dyn Extension>, ConfigError> {
    Ok(Box::new(Shortcut {
        probability: config.number(&PROBABILITY),
        interval: config.duration(&INTERVAL),
        trails: BTreeMap::new(),
        acknowledged: None,
        latest: None,
    }))
}

impl Shortcut {
    fn overheard_data(&mut self, context: &mut Context, from: Hop, to: Address, destination: Address) {
        let (now, key) = (context.now(), (from.interface, destination, context.overheard_source()));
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
            let route = context.route(from.interface, destination);
            let turn = route.and_then(|route| route.paths().iter().map(|path| path.turn).max());
            let forwarded = trail.transmitters.first() == Some(&from.neighbour)
                && (trail.came_here || key.2.is_none())
                && trail.turn.zip(turn).is_some_and(|(before, now)| now > before)
                && route.is_some_and(|route| !route.leads_through(from));
            (trail.turn, trail.receiver, trail.came_here) = (turn, Some((to, 1)), false);
            trail.transmitters.clear();
            trail.transmitters.push(from.neighbour);
            if (forwarded || context.is_own(destination))
                && trail.take_turn(context, destination, self.interval)
            {
                offer(context, from, destination, Step::Take);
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
        self.consider(context, from, key, hops);
    }

    /// The destination passes nothing on, so only its acknowledgement shows that it is in range.
    fn overheard_ack(&mut self, context: &mut Context, to: Address) {
        self.acknowledged = Some(to);
        if let Some(key @ (interface, destination, _)) = self.latest.take()
            && let Some(Trail { transmitters, receiver: Some((receiver, hops)), .. }) = self.trails.get(&key)
            && (transmitters.last(), *receiver) == (Some(&to), destination)
        {
            self.consider(context, Hop { interface, neighbour: destination }, key, *hops);
        }
    }

    /// `k` is in range, and at least `hops` after F. Through this node it would be two.
    fn consider(&mut self, context: &mut Context, k: Hop, flow @ (_, destination, _): Flow, hops: usize) {
        if let Some(trail) = self.trails.get_mut(&flow)
            && hops > 2
            && context.random() < self.probability
            && trail.take_turn(context, destination, self.interval)
        {
            context.tell(k, Signal { destination, step: Step::Ask { f: trail.transmitters[0] } }.note());
        }
    }
}

impl Trail {
    /// Whether this node may act now. If so, it keeps quiet for `interval`.
    fn take_turn(&mut self, context: &Context, destination: Address, interval: Duration) -> bool {
        let willing = context.is_own(destination) || context.is_willing_to_relay();
        let free = context.now() >= self.quiet_until && willing;
        if free {
            self.quiet_until = context.now() + interval;
        }
        free
    }
}

fn offer(context: &mut Context, to: Hop, destination: Address, step: impl FnOnce(Offer) -> Step) {
    if let Some(offer) = context.offer(to, destination) {
        context.tell(to, Signal { destination, step: step(offer) }.note());
    }
}

impl Extension for Shortcut {
    fn wants(&self) -> Wants {
        Wants { overhearing: true, ..Wants::default() }
    }

    fn asks(&self, asks: &mut Asks) {
        asks.passages = true;
    }

    fn arrived(&mut self, _: &mut Context, passage: &Passage) -> bool {
        let flow = passage.previous.map(|hop| (hop.interface, passage.destination, Some(passage.source)));
        if let Some(trail) = flow.and_then(|flow| self.trails.get_mut(&flow)) {
            trail.came_here = true;
        }
        false
    }

    fn check_mac(&self, mac: &Mac) -> Option<String> {
        (mac.wake_up_time >= ONE_PACKET).then(|| {
            format!(
                "`shortcut` finds only the shortcuts between nodes of a route, as {} takes {:?} for a hop. \
                 To follow a packet from beside the route it needs hops of under {ONE_PACKET:?}",
                mac.name, mac.wake_up_time
            )
        })
    }

    fn overheard(&mut self, context: &mut Context, interface: InterfaceId, frame: Frame) {
        match frame {
            Frame::Data { from, to, destination, retry: false } => {
                self.overheard_data(context, Hop { interface, neighbour: from }, to, destination);
                self.acknowledged = None;
            }
            Frame::Ack { to } => self.overheard_ack(context, to),
            _ => {}
        }
    }

    fn received(&mut self, context: &mut Context, from: Hop, message: &mut Message) {
        let Some(Signal { destination, step }) = Signal::read(message, context.is_ipv6()) else { return };
        match step {
            Step::Ask { f } => offer(context, from, destination, |offer| Step::Answer { f, offer }),
            Step::Answer { f, offer: of_k } => {
                if context.switch_to(from, of_k) {
                    offer(context, Hop { neighbour: f, ..from }, destination, Step::Take);
                }
            }
            Step::Take(offer) => _ = context.switch_to(from, offer),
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
    fn note(&self) -> Note {
        let (number, f, offer) = match self.step {
            Step::Ask { f } => (0, Some(f), None),
            Step::Answer { f, offer } => (1, Some(f), Some(offer)),
            Step::Take(offer) => (2, None, Some(offer)),
        };
        let mut value = vec![number];
        [self.destination].into_iter().chain(f).for_each(|address| put_address(&mut value, address));
        offer.inspect(|offer| offer.write(&mut value));
        Note { tag: SHORTCUT, value }
    }

    fn read(message: &Message, ipv6: bool) -> Option<Self> {
        let reader = &mut Reader::new(message.note(SHORTCUT)?);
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
