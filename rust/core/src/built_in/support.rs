//! Route recovery by support nodes (Chung et al.): a neighbour steps into a broken link.
//!
//! In the paper's letters, data flows from F to G, and B hears both.
//! 1. B had a request from F and overhears G's reply to F: it now supports that link.
//! 2. B hears F's frames to G go unacknowledged. After a back-off it sends Support to G.
//! 3. G answers the first supporter alone, with its routes: Support Reply.
//! 4. B sends Support to F, with its own routes through G.
//! 5. F holds its data once its MAC has given up, takes those routes and sends Support Reply.
//!
//! The paper sends to F and G at once. G comes first here, so that F is offered only routes that
//! exist, and each [`Offer`] is ranked between the two so that the longer route cannot loop.

use crate::extension::*;
use crate::message::{self, Body, Tag};
use crate::parameter::{Parameter, Unit};
use crate::wire::{Reader, put_address};
use crate::{Address, InterfaceId, Load, Metric, Protocol, Time};
use std::collections::{BTreeMap, VecDeque};
use std::time::Duration;

const RETRIES: Parameter = Parameter::number(
    "supportRetries",
    Unit::Count,
    3.0,
    [1.0, 100.0],
    "Retransmissions without an acknowledgement that a supporter must overhear; twice as many with `retry`",
);
const BACKOFF: Parameter = Parameter::number(
    "supportBackoff",
    Unit::Seconds,
    0.005,
    [0.0, 1.0],
    "Longest random wait before stepping in; it elects one of several supporters",
);
const HOLD: Parameter = Parameter::number(
    "supportHoldTime",
    Unit::Seconds,
    0.05,
    [0.001, 10.0],
    "How long the node before a broken link holds data for a supporter, before it sends a RERR",
);
const ANY_LINK: Parameter = Parameter::flag(
    "supportAnyLink",
    true,
    "Support any overheard link, not only those whose discovery was overheard; false as published",
);

pub const REGISTRATION: Registration = Registration {
    protocols: &[Protocol::Dymo],
    parameters: &[RETRIES, BACKOFF, HOLD, ANY_LINK],
    tags: Tags::NONE.one_hop(SUPPORT.number()),
    ..Registration::new("support", &build)
};

const SUPPORT: Tag = Tag::new(35);
/// The most links watched, requests remembered and offers kept.
const CAPACITY: usize = 64;
/// The most destinations repaired at once on one link.
const DESTINATIONS: usize = 8;
/// How long F keeps an offer while its MAC goes on trying.
const OFFER_LIFE: Duration = Duration::from_millis(500);

/// From F to G, as heard on one of our interfaces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Span {
    interface: InterfaceId,
    f: Address,
    g: Address,
}

#[derive(Clone, Debug)]
struct Watch {
    link: Span,
    /// Names its timer.
    token: u64,
    retries: u8,
    /// Of the data overheard on it, the latest last.
    destinations: VecDeque<Address>,
    step: Step,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Step {
    Listening,
    BackingOff,
    /// We or another supporter have stepped in; nothing more is started until then.
    Busy(Time),
}

#[derive(Clone, Debug)]
struct Support {
    retries: u8,
    backoff: Duration,
    hold: Duration,
    any_link: bool,
    /// As B: who sent us a request, and of which origin.
    requests: VecDeque<(Hop, Address)>,
    watches: VecDeque<Watch>,
    next_token: u64,
    /// As G: until when each F has its supporter.
    answered: BTreeMap<Hop, Time>,
    /// As F: until when each failed G is waited for, and the offers that came before the MAC gave up.
    failed: BTreeMap<Hop, Time>,
    early: VecDeque<(Time, Hop, Signal)>,
}

fn build(setup: &mut Setup) -> Built {
    setup.want(Needs::OVERHEARING);
    setup.hold_for(setup.values.duration(&HOLD));
    Ok(Box::new(Support {
        // `retry` gives a link two rounds. Stepping in early in the first would only add to a congestion.
        retries: setup.values.number(&RETRIES) as u8 * if setup.is_beside("retry") { 2 } else { 1 },
        backoff: setup.values.duration(&BACKOFF),
        hold: setup.values.duration(&HOLD),
        any_link: setup.values.flag(&ANY_LINK),
        requests: VecDeque::new(),
        watches: VecDeque::new(),
        next_token: 0,
        answered: BTreeMap::new(),
        failed: BTreeMap::new(),
        early: VecDeque::new(),
    }))
}

/// Appends `item`; beyond `most`, the oldest goes.
fn remember<T>(queue: &mut VecDeque<T>, item: T, most: usize) {
    if queue.len() >= most {
        queue.pop_front();
    }
    queue.push_back(item);
}

impl Support {
    fn watch(&mut self, link: Span) -> Option<&mut Watch> {
        self.watches.iter_mut().find(|watch| watch.link == link)
    }

    fn assign(&mut self, link: Span) {
        if self.watch(link).is_none() {
            self.next_token += 1;
            let watch = Watch {
                link,
                token: self.next_token,
                retries: 0,
                destinations: VecDeque::new(),
                step: Step::Listening,
            };
            remember(&mut self.watches, watch, CAPACITY);
        }
    }

    fn overheard_data(&mut self, node: &mut Node, link: Span, destination: Address, retry: bool) {
        if self.any_link && retry {
            self.assign(link);
        }
        let (needed, backoff) = (self.retries, self.backoff);
        let Some(watch) = self.watch(link) else { return };
        if !watch.destinations.contains(&destination) {
            remember(&mut watch.destinations, destination, DESTINATIONS);
        }
        watch.retries = if retry { watch.retries.saturating_add(1) } else { 0 };
        if matches!(watch.step, Step::Busy(until) if until <= node.now()) {
            watch.step = Step::Listening;
        }
        let is_failing = watch.retries >= needed && node.contention(link.interface) <= Load::CONTENDED;
        if watch.step == Step::Listening && is_failing && node.is_willing_to_relay() {
            watch.step = Step::BackingOff;
            let delay = backoff.mul_f64(node.random());
            node.set_timer(delay, watch.token);
        }
    }

    fn overheard_control(
        &mut self,
        node: &Node,
        interface: InterfaceId,
        from: Address,
        to: Address,
        message: &message::Message,
    ) {
        if let Body::Reply(reply) = &message.body
            && self.requests.contains(&(Hop { interface, neighbour: to }, reply.origin))
        {
            self.assign(Span { interface, f: to, g: from });
            self.assign(Span { interface, f: from, g: to });
        }
        // G has answered another supporter.
        let until = node.now() + self.hold;
        if let Some(Signal { f, g, stage: Stage::ReplyFromG(_) }) =
            message.note(SUPPORT).and_then(|note| Signal::read(note, node.is_ipv6()))
            && let Some(watch) = self.watch(Span { interface, f, g })
        {
            watch.step = Step::Busy(until);
        }
    }

    /// Step 3, as G.
    fn answer(&mut self, node: &mut Node, b: Hop, signal: &Signal, wanted: &[Address]) {
        let f = Hop { neighbour: signal.f, ..b };
        self.answered.retain(|_, until| node.now() < *until);
        if self.answered.contains_key(&f) || self.answered.len() >= CAPACITY {
            return;
        }
        let offers: Vec<_> =
            wanted.iter().filter_map(|&destination| node.make_offer(b, destination)).collect();
        if !offers.is_empty() {
            self.answered.insert(f, node.now() + self.hold);
        }
        // With no offer too: a supporter that G routes through has a route of its own.
        node.tell(b, signal.with(Stage::ReplyFromG(offers)).bytes());
    }

    /// Step 4, as B.
    fn step_in(&mut self, node: &mut Node, g: Hop, signal: &Signal, from_g: &[Offer]) {
        let f = Hop { neighbour: signal.f, ..g };
        let Some(watch) = self.watch(Span { interface: g.interface, f: signal.f, g: signal.g }) else {
            return;
        };
        for &offer in from_g {
            node.take_offer(g, offer, Take::IfBetter);
        }
        let offers: Vec<_> =
            watch.destinations.iter().filter_map(|&destination| node.make_offer(f, destination)).collect();
        if !offers.is_empty() {
            node.tell(f, signal.with(Stage::SupportToF(offers)).bytes());
        }
    }

    /// Step 5, as F.
    fn take_over(node: &mut Node, b: Hop, signal: &Signal) {
        let Stage::SupportToF(offers) = &signal.stage else { return };
        if offers.iter().filter(|&&offer| node.take_offer(b, offer, Take::IfBetter)).count() > 0 {
            node.tell(b, signal.with(Stage::ReplyFromF).bytes());
        }
    }
}

impl Extension<Node<'_>> for Support {
    fn check_mac(&mut self, mac: &Mac) -> Option<String> {
        // Support and its reply are three hops, each of which may wait out another node's preamble.
        let handshake = mac.wake_up_time.saturating_mul(6);
        let retries = mac.retries.unwrap_or(u32::MAX);
        let (cause, remedy) = if !mac.reports_breaks {
            let remedy = mac.break_setting.as_ref().map(|setting| format!("Set its `{setting}`"));
            ("reports no broken links".into(), remedy.unwrap_or("Take `support` out of `protocol`".into()))
        } else if retries == 0 {
            ("never sends a frame again".into(), "`salvage = true` saves the packet without `support`".into())
        } else if retries < self.retries.into() {
            (format!("gives up at retry {retries}"), format!("Set `{} = {retries}`", RETRIES.name))
        } else if self.hold < handshake {
            let cause = format!("takes {:?} for a hop", mac.wake_up_time);
            (cause, format!("Raise `{}` to {handshake:?} or more", HOLD.name))
        } else {
            return None;
        };
        Some(format!("`support` cannot step in, as {} {cause}. {remedy}", mac.name))
    }

    fn overheard(&mut self, node: &mut Node, frame: &Frame) {
        let Some(to) = frame.receiver.filter(|_| !node.is_overheard_afar()) else { return };
        match (frame.transmitter, frame.destination) {
            (Some(Hop { interface, neighbour: f }), Some(destination)) => {
                self.overheard_data(node, Span { interface, f, g: to }, destination, frame.retry)
            }
            (Some(from), None) => {
                for message in node.overheard_messages() {
                    self.overheard_control(node, from.interface, from.neighbour, to, &message);
                }
            }
            (None, _) => {
                self.watches.iter_mut().filter(|watch| watch.link.f == to).for_each(|watch| watch.retries = 0)
            }
        }
    }

    /// Step 2. It is a broadcast: a G that is gone would cost a unicast all its retries.
    fn timeout(&mut self, node: &mut Node, token: u64) {
        let Some(watch) = self.watches.iter_mut().find(|w| w.token == token && w.step == Step::BackingOff)
        else {
            return;
        };
        watch.step = Step::Listening;
        if watch.retries >= self.retries
            && let Some(realm) = node.realm(watch.link.interface)
        {
            watch.step = Step::Busy(node.now() + self.hold);
            let stage = Stage::SupportToG(watch.destinations.iter().copied().collect());
            node.announce(Some(realm), &Signal { f: watch.link.f, g: watch.link.g, stage }.bytes());
        }
    }

    fn received(&mut self, _: &mut Node, from: Hop, message: &Message) {
        if let (Kind::Request, Some(origin)) = (message.kind, message.origin) {
            remember(&mut self.requests, (from, origin), 4 * CAPACITY);
        }
    }

    fn told(&mut self, node: &mut Node, from: Hop, bytes: &[u8]) {
        // An offered route is taken whatever it costs.
        if node.neighbour_cost(from) > Metric::HOP {
            return;
        }
        let Some(signal) = Signal::read(bytes, node.is_ipv6()) else { return };
        match &signal.stage {
            Stage::SupportToG(wanted) if node.is_own(signal.g) => self.answer(node, from, &signal, wanted),
            Stage::ReplyFromG(offers) => self.step_in(node, from, &signal, offers),
            Stage::SupportToF(_) => match self.failed.get(&Hop { neighbour: signal.g, ..from }) {
                Some(&until) if node.now() < until => Self::take_over(node, from, &signal),
                // Retries may be mere congestion, so the route stays until our own MAC gives up.
                _ => remember(&mut self.early, (node.now() + OFFER_LIFE, from, signal), CAPACITY),
            },
            Stage::SupportToG(_) | Stage::ReplyFromF => {}
        }
    }

    fn link_failed(&mut self, node: &mut Node, g: Hop) {
        let now = node.now();
        self.failed.retain(|_, until| now < *until);
        self.failed.insert(g, now + self.hold);
        self.early.retain(|(until, b, signal)| {
            let for_this_link = g == Hop { neighbour: signal.g, ..*b };
            if for_this_link && now < *until {
                Self::take_over(node, *b, signal);
            }
            !for_this_link && *b != g
        });
    }

    fn stopped(&mut self) {
        self.requests.clear();
        self.watches.clear();
        self.answered.clear();
        self.failed.clear();
        self.early.clear();
    }
}

/// Support or Support Reply, about the link from `f` to `g`.
#[derive(Clone, Debug)]
struct Signal {
    f: Address,
    g: Address,
    stage: Stage,
}

#[derive(Clone, Debug)]
enum Stage {
    SupportToG(Vec<Address>),
    ReplyFromG(Vec<Offer>),
    SupportToF(Vec<Offer>),
    ReplyFromF,
}

impl Signal {
    fn with(&self, stage: Stage) -> Self {
        Self { stage, ..*self }
    }

    fn bytes(&self) -> Vec<u8> {
        let (number, wanted, offers): (u8, &[Address], &[Offer]) = match &self.stage {
            Stage::SupportToG(wanted) => (0, wanted, &[]),
            Stage::ReplyFromG(offers) => (1, &[], offers),
            Stage::SupportToF(offers) => (2, &[], offers),
            Stage::ReplyFromF => (3, &[], &[]),
        };
        let mut value = vec![number];
        [self.f, self.g].iter().chain(wanted).for_each(|&address| put_address(&mut value, address));
        offers.iter().for_each(|offer| offer.write(&mut value));
        value
    }

    fn read(bytes: &[u8], ipv6: bool) -> Option<Self> {
        let reader = &mut Reader::new(bytes);
        let (number, f, g) = (reader.u8().ok()?, reader.address(ipv6).ok()?, reader.address(ipv6).ok()?);
        let offers = |reader: &mut Reader| {
            std::iter::from_fn(|| Offer::read(reader, ipv6)).take(DESTINATIONS).collect()
        };
        let stage = match number {
            0 => Stage::SupportToG(
                std::iter::from_fn(|| reader.address(ipv6).ok()).take(DESTINATIONS).collect(),
            ),
            1 => Stage::ReplyFromG(offers(reader)),
            2 => Stage::SupportToF(offers(reader)),
            _ => Stage::ReplyFromF,
        };
        Some(Self { f, g, stage })
    }
}
