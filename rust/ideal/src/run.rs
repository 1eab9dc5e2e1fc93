//! Moving frames and time.

use crate::{DATA_SNR, Fate, Journey, Network, Transmission, find_cycle, mac, seconds};
use dymokit_core::wire::{Envelope, decode};
use dymokit_core::*;
use rand::RngExt;
use std::time::Duration;

const FRAME_TIME: Duration = Duration::from_millis(1);
const DATA_SIZE: u32 = 100;
const TRIES: u8 = 7;
const MAX_HOPS: usize = 64;
const NOISE_DBM: f64 = -94.0;

#[derive(Clone, Debug)]
pub enum Load {
    Control { ttl: u8, bytes: Vec<u8> },
    Data(usize),
}

#[derive(Clone, Debug)]
pub struct Due {
    node: usize,
    interface: InterfaceId,
    to: Recipient,
    load: Load,
    tried: u8,
}

impl Network {
    /// Calls a router, and carries out what it answers.
    pub fn tell<T>(&mut self, node: usize, call: impl FnOnce(&mut Router, Time) -> T) -> T {
        let crate::Node { router, position, state, .. } = &mut self.nodes[node];
        router.set_state(NodeState { position: Some(*position), verbose: self.check_cycles, ..*state });
        let result = call(&mut self.nodes[node].router, self.now);
        let mut changed = Vec::new();
        while let Some(action) = self.nodes[node].router.poll() {
            match action {
                Action::Send { interface, to, ttl, bytes, .. } => {
                    self.transmit(node, interface, to, ttl, bytes)
                }
                Action::Release { packet, hop } => self.unhold(packet).forward(node, packet.0 as usize, hop),
                Action::Drop { packet, reason } => {
                    self.unhold(packet).packets[packet.0 as usize].fate = Fate::Dropped(reason)
                }
                Action::Locate(address) => {
                    if let Some(position) = self.owner(address).map(|(owner, _)| self.nodes[owner].position) {
                        self.nodes[node].router.locate(address, position);
                    }
                }
                Action::Event(Event::Judged { prefix, judgement, .. }) if judgement.is_taken() => {
                    changed.push(prefix)
                }
                Action::Event(Event::Judged { .. }) => {}
                Action::Event(event) => self.events.push((self.now, node, event)),
                _ => {}
            }
        }
        self.steps += 1;
        // Only a route that was taken can close a cycle.
        for prefix in changed.into_iter().filter(|_| self.check_cycles) {
            let routers: Vec<_> = self.nodes.iter().map(|node| &node.router).collect();
            let cycle = find_cycle(&routers, prefix, |address| self.owner(address).map(|(node, _)| node));
            assert_eq!(cycle, None, "a cycle towards {prefix} at {} (seed {})", self.now, self.seed);
        }
        result
    }

    fn unhold(&mut self, packet: PacketId) -> &mut Self {
        assert_eq!(self.packets[packet.0 as usize].fate, Fate::Held, "packet {} was not held", packet.0);
        self
    }

    fn transmit(&mut self, node: usize, interface: InterfaceId, to: Recipient, ttl: u8, bytes: Vec<u8>) {
        let envelope = Envelope { ipv6: self.ipv6, ttl };
        let message =
            decode(self.nodes[node].router.protocol(), envelope, &bytes).expect("our own packet").remove(0);
        let lost = self.lose.contains(&message.kind()) || self.rng.random_bool(self.mischief);
        self.sent.push(Transmission { time: self.now, node, interface, to, message, bytes: bytes.clone() });
        let due = Due { node, interface, to, load: Load::Control { ttl, bytes }, tried: 0 };
        if self.rng.random_bool(self.mischief) {
            let delay = Duration::from_secs(1).mul_f64(self.rng.random());
            self.schedule(delay, due.clone());
        }
        if !lost {
            self.schedule(FRAME_TIME, due);
        }
    }

    fn schedule(&mut self, delay: Duration, due: Due) {
        self.scheduled += 1;
        self.queue.insert((self.now + delay, self.scheduled), due);
    }

    fn forward(&mut self, node: usize, packet: usize, hop: Hop) {
        self.packets[packet].fate = Fate::Underway;
        let to = Recipient::Neighbour(hop.neighbour);
        self.schedule(
            FRAME_TIME,
            Due { node, interface: hop.interface, to, load: Load::Data(packet), tried: 0 },
        );
    }

    /// Sends one data packet. No time passes.
    pub fn send(&mut self, from: usize, to: usize) {
        self.send_as(from, self.address(from), self.address(to), 0);
    }

    /// Sends one data packet from `node`, with these addresses and this flow number.
    pub fn send_as(&mut self, node: usize, source: Address, destination: Address, flow: u32) {
        self.packets.push(Journey {
            source,
            destination,
            flow,
            nodes: vec![node],
            resent: 0,
            fate: Fate::Underway,
        });
        self.offer(node, self.packets.len() - 1, None);
    }

    /// Sends one packet and lets a second pass. Gives its way, if it has arrived by then.
    pub fn probe(&mut self, from: usize, to: usize) -> Option<Vec<usize>> {
        self.send(from, to);
        self.run(1.0);
        self.last_way().map(<[usize]>::to_vec)
    }

    /// Sends `count` packets, `interval` seconds apart.
    pub fn stream(&mut self, from: usize, to: usize, count: usize, interval: f64) {
        for _ in 0..count {
            self.send(from, to);
            self.run(interval);
        }
    }

    fn describe(&self, index: usize, arrived_on: Option<InterfaceId>) -> Packet {
        let Journey { source, destination, flow, .. } = self.packets[index];
        Packet {
            source: Some(source),
            arrived_on,
            size: DATA_SIZE,
            flow,
            ..Packet::local(PacketId(index as u64), destination)
        }
    }

    fn offer(&mut self, node: usize, index: usize, arrived_on: Option<InterfaceId>) {
        let packet @ Packet { destination, .. } = self.describe(index, arrived_on);
        self.packets[index].fate = Fate::Held;
        let here = self.owner(destination).is_some_and(|(owner, _)| owner == node)
            || self.nodes[node].clients.contains(&destination);
        match self.tell(node, |router, now| router.route(now, &packet)) {
            Verdict::Forward(hop) if self.packets[index].nodes.len() < MAX_HOPS => {
                self.forward(node, index, hop)
            }
            Verdict::Hold => {}
            Verdict::Drop(reason) => self.packets[index].fate = Fate::Dropped(reason),
            Verdict::Pass if here => self.packets[index].fate = Fate::Delivered(self.now),
            Verdict::Pass | Verdict::Forward(_) => self.packets[index].fate = Fate::Strayed,
        }
    }

    /// Lets this many seconds pass.
    pub fn run(&mut self, span: f64) {
        let end = self.now + (seconds(span) - Time::ZERO);
        loop {
            let timer =
                (0..self.nodes.len()).filter_map(|n| Some((self.nodes[n].router.deadline()?, n))).min();
            let frame = self
                .queue
                .keys()
                .next()
                .map(|key| key.0)
                .filter(|&due| timer.is_none_or(|timer| due <= timer.0));
            match (frame, timer) {
                (Some(due), _) if due <= end => {
                    self.now = due;
                    let (_, due) = self.queue.pop_first().expect("a frame");
                    self.carry(due);
                }
                (None, Some((due, node))) if due <= end => {
                    self.now = due;
                    self.tell(node, Router::timeout);
                }
                _ => break,
            }
        }
        self.now = end;
    }

    /// The running nodes that hear an interface, each with its own interface of that technology.
    fn hearers(&self, node: usize, interface: InterfaceId) -> Vec<(usize, InterfaceId)> {
        let rat = self.nodes[node].radios[interface as usize];
        let near = self
            .links
            .range((node, 0)..(node + 1, 0))
            .map(|link| link.1)
            .filter(|&n| self.nodes[node].up && self.nodes[n].up);
        near.filter_map(|n| Some((n, self.nodes[n].radios.iter().position(|&r| r == rat)? as u32))).collect()
    }

    fn carry(&mut self, due: Due) {
        let from = self.address_on(due.node, due.interface as usize);
        let mut hearers = self.hearers(due.node, due.interface);
        hearers.retain(|&(node, _)| self.gets_through(due.node, node, due.to));
        for &(node, interface) in &hearers {
            self.hear(node, Hop { interface, neighbour: from }, due.node, None);
        }
        let Recipient::Neighbour(to) = due.to else {
            return hearers.into_iter().for_each(|(node, interface)| {
                self.arrive(node, Hop { interface, neighbour: from }, &due.load)
            });
        };
        let owner = self.owner(to).map(|(node, _)| node);
        let datagrams = &[match &due.load {
            Load::Control { bytes, .. } => {
                mac::udp([from, to], self.nodes[due.node].router.protocol().port(), bytes)
            }
            &Load::Data(packet) => {
                mac::udp([self.packets[packet].source, self.packets[packet].destination], 0, &[])
            }
        }];
        self.overhear(
            &hearers,
            owner,
            [from, to],
            MacFrame { retry: due.tried > 0, datagrams, ..MacFrame::default() },
        );
        // A unicast needs its acknowledgement, so the link must work both ways.
        let receiver = hearers
            .into_iter()
            .find(|&(node, _)| Some(node) == owner && self.links.contains(&(node, due.node)));
        if let Some((node, interface)) = receiver {
            let ack = MacFrame { kind: FrameType::Ack, ..MacFrame::default() };
            self.overhear(&self.hearers(node, interface), Some(due.node), [to, from], ack);
            let hop = Hop { interface: due.interface, neighbour: to };
            self.hear(due.node, hop, node, self.mac_feedback.then_some(due.tried + 1));
            self.arrive(node, Hop { interface, neighbour: from }, &due.load);
        } else if due.tried + 1 < TRIES {
            self.schedule(FRAME_TIME, Due { tried: due.tried + 1, ..due });
        } else {
            self.give_up(&due, Hop { interface: due.interface, neighbour: to });
        }
    }

    fn gets_through(&mut self, from: usize, to: usize, recipient: Recipient) -> bool {
        let too_weak = recipient != Recipient::All && self.snr(from, to).is_some_and(|snr| snr < DATA_SNR);
        !too_weak && (self.frame_loss == 0.0 || !self.rng.random_bool(self.frame_loss))
    }

    /// Tells a router of a frame from `sender`, if it wants to know. With `attempts` it is an acknowledgement.
    fn hear(&mut self, node: usize, from: Hop, sender: usize, attempts: Option<u8>) {
        if self.nodes[node].router.needs().has(Needs::LINK_QUALITY) {
            let signal = self.snr(node, sender).and_then(|snr| Signal::new(NOISE_DBM + snr, NOISE_DBM));
            self.tell(node, |router, now| match attempts {
                Some(attempts) => mac::acknowledge(router, now, from, attempts, signal),
                None => mac::hear(router, now, from, signal),
            });
        }
    }

    fn overhear(
        &mut self,
        hearers: &[(usize, InterfaceId)],
        addressee: Option<usize>,
        ends: [Address; 2],
        frame: MacFrame,
    ) {
        for &(node, interface) in hearers {
            if Some(node) != addressee && self.nodes[node].router.needs().has(Needs::OVERHEARING) {
                self.tell(node, |router, now| mac::overhear(router, now, interface, ends, frame));
            }
        }
    }

    fn arrive(&mut self, node: usize, from: Hop, load: &Load) {
        match load {
            Load::Control { ttl, bytes } => {
                self.tell(node, |router, now| router.receive(now, from, *ttl, bytes))
            }
            &Load::Data(packet) => {
                self.packets[packet].nodes.push(node);
                if self.nodes[node].router.needs().has(Needs::ARRIVALS) {
                    let (data, sender) =
                        (self.describe(packet, Some(from.interface)), mac::link_address(from.neighbour));
                    self.nodes[node].router.identify(from, sender);
                    // No acknowledgement is ever lost here, so there are no duplicates to identify.
                    if self.tell(node, |router, now| router.arrived(now, &data, sender, 0)) {
                        self.packets[packet].fate = Fate::Dropped(DropReason::Duplicate);
                        return;
                    }
                }
                self.offer(node, packet, Some(from.interface));
            }
        }
    }

    fn give_up(&mut self, due: &Due, hop: Hop) {
        let port =
            if matches!(due.load, Load::Data(_)) { 0 } else { self.nodes[due.node].router.protocol().port() };
        let again =
            self.mac_feedback && self.tell(due.node, |router, now| mac::fail(router, now, hop, &[port]));
        match due.load {
            Load::Data(packet)
                if again && self.packets[packet].nodes.len() + self.packets[packet].resent < MAX_HOPS =>
            {
                self.packets[packet].resent += 1;
                self.offer(due.node, packet, Some(hop.interface));
            }
            Load::Data(packet) => self.packets[packet].fate = Fate::LostOnLink,
            Load::Control { .. } => {}
        }
    }
}
