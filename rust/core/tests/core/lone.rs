//! One router, node 1, which hears just what a test makes up. Its times are exact, as it has no jitter.

use dymokit_core::message::*;
use dymokit_core::wire::{self, Envelope};
use dymokit_core::*;
use dymokit_ideal::mac;
use std::time::Duration;

/// The smallest step of time, in seconds.
pub const TICK: f64 = 1e-9;

pub struct Lone {
    router: Router,
    now: Time,
    sent: Vec<(Recipient, Body)>,
    /// Each destination whose route changed, with its new next hop and metric.
    pub changes: Vec<(u8, Option<(u8, u16)>)>,
}

pub fn address(node: u8) -> Address {
    [10, 0, 0, node].into()
}

pub fn to(node: u8) -> Recipient {
    Recipient::Neighbour(address(node))
}

fn node(address: Address) -> u8 {
    (1..=255).find(|&node| self::address(node) == address).unwrap()
}

fn hop(node: u8) -> Hop {
    Hop { interface: 0, neighbour: address(node) }
}

impl Lone {
    pub fn new(protocol: &str) -> Self {
        let mut router = Router::new(&dymokit_ideal::config(&format!("{protocol} maxJitter=0")), 1).unwrap();
        let (address, rat) = (Prefix::new(address(1), 24).unwrap(), Rat("802.11g".into()));
        let (link_address, mac) = (LinkAddress(1), Mac::new("PlainMac"));
        router.set_interfaces(
            Time::ZERO,
            &[Interface { id: 0, address, rat, range: None, link_address, mac }],
            &[],
        );
        router.start(Time::ZERO);
        Self { router, now: Time::ZERO, sent: Vec::new(), changes: Vec::new() }
    }

    pub fn seq(&self, number: u16) -> SeqNum {
        if self.router.protocol() == Protocol::Aodv {
            SeqNum::Long(number.into())
        } else {
            SeqNum::Short(number)
        }
    }

    pub fn advert(&self, node: u8, seq: u16, metric: u16) -> Advert {
        Advert { prefix: address(node).into(), seq: self.seq(seq), metric: Metric(metric) }
    }

    /// From `origin`, two hops away, for `target`.
    pub fn request(&self, origin: u8, seq: u16, target: u8) -> Request {
        Request {
            id: seq.into(),
            origin: self.advert(origin, seq, 1),
            target: address(target),
            target_seq: None,
            hop_limit: 9,
            hop_count: 1,
            destination_only: false,
            gratuitous: false,
            path: Vec::new(),
            label: None,
        }
    }

    /// For `origin`, with a route to node 9. Under AODV that lasts for 6 s.
    pub fn reply(&self, origin: u8, seq: u16, metric: u16) -> Reply {
        let (origin, target, lifetime) =
            (address(origin), self.advert(9, seq, metric), Some(Duration::from_secs(6)));
        Reply { origin, target, lifetime, hop_limit: 9, ack_required: false, path: Vec::new(), label: None }
    }

    pub fn hear(&mut self, from: u8, message: impl Into<Message>) {
        let (bytes, ttl) = wire::encode(self.router.protocol(), false, &message.into()).unwrap();
        self.router.receive(self.now, hop(from), ttl, &bytes);
        self.drain();
    }

    /// A route to node 9, in a reply that ends here.
    pub fn learn(&mut self, from: u8, seq: u16, metric: u16) {
        self.hear(from, Body::Reply(self.reply(1, seq, metric)));
    }

    /// Puts it on the route from node 7 to node 9, between its neighbours 2 and 3.
    pub fn between(protocol: &str) -> Self {
        let mut lone = Self::new(protocol);
        lone.hear(2, Body::Request(lone.request(7, 5, 9)));
        lone.hear(3, Body::Reply(lone.reply(7, 5, 1)));
        lone.take_sent();
        lone
    }

    /// A data packet for node 9: its own, or one that it is to relay.
    pub fn data(&mut self, relayed: bool) -> Verdict {
        let arrived_on = relayed.then_some(0);
        let verdict =
            self.router.route(self.now, &Packet { arrived_on, ..Packet::local(PacketId(1), address(9)) });
        self.drain();
        verdict
    }

    pub fn lose(&mut self, neighbour: u8) {
        mac::fail(&mut self.router, self.now, hop(neighbour), &[]);
        self.drain();
    }

    pub fn go_to(&mut self, seconds: f64) {
        self.now = Time((seconds * 1e9).round() as u64);
        self.drain();
    }

    fn drain(&mut self) {
        self.router.timeout(self.now);
        while let Some(action) = self.router.poll() {
            match action {
                Action::Send { to, ttl, bytes, .. } => {
                    let messages =
                        wire::decode(self.router.protocol(), Envelope { ipv6: false, ttl }, &bytes).unwrap();
                    self.sent.extend(messages.into_iter().map(|message| (to, message.body)));
                }
                Action::RouteSet { key, hop, metric } => {
                    self.changes.push((node(key.prefix.addr()), Some((node(hop.neighbour), metric.0))))
                }
                Action::RouteGone { key } => self.changes.push((node(key.prefix.addr()), None)),
                _ => {}
            }
        }
    }

    pub fn take_sent(&mut self) -> Vec<(Recipient, Body)> {
        std::mem::take(&mut self.sent)
    }

    pub fn take_replies(&mut self) -> Vec<(Recipient, Reply)> {
        let reply = |(to, body)| if let Body::Reply(reply) = body { Some((to, reply)) } else { None };
        self.take_sent().into_iter().filter_map(reply).collect()
    }

    pub fn take_errors(&mut self) -> Vec<(Recipient, RouteError)> {
        let error = |(to, body)| if let Body::Error(error) = body { Some((to, error)) } else { None };
        self.take_sent().into_iter().filter_map(error).collect()
    }

    fn route(&self, destination: u8) -> Option<&Route> {
        self.router
            .routes()
            .find(|(key, _)| key.prefix.addr() == address(destination))
            .map(|(_, route)| route)
    }

    pub fn state(&self, destination: u8) -> Option<State> {
        self.route(destination).map(|route| route.state(self.now))
    }

    pub fn next_hops(&self, destination: u8) -> Vec<u8> {
        self.route(destination)
            .map_or(&[][..], Route::paths)
            .iter()
            .map(|path| node(path.hop.neighbour))
            .collect()
    }

    /// The state of the route to node 9 just before this time, and at it.
    pub fn states_around(&mut self, seconds: f64) -> [Option<State>; 2] {
        [seconds - TICK, seconds].map(|time| {
            self.go_to(time);
            self.state(9)
        })
    }
}
