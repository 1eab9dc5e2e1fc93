//! Data packets that wait for a route.

use crate::{Packet, Realm, Time};
use std::collections::VecDeque;

#[derive(Clone, Copy, Debug)]
pub struct Held {
    pub packet: Packet,
    /// Where it must go on, if it is another node's.
    pub realm: Option<Realm>,
    pub since: Time,
}

#[derive(Clone, Debug)]
pub struct Buffer {
    held: VecDeque<Held>,
    bytes: u64,
    max_packets: usize,
    max_bytes: u64,
}

impl Buffer {
    pub fn new(max_packets: usize, max_bytes: u64) -> Self {
        Self { held: VecDeque::new(), bytes: 0, max_packets, max_bytes }
    }

    /// Whether it would fit with nothing else held.
    pub fn can_hold(&self, packet: &Packet) -> bool {
        self.max_packets > 0 && u64::from(packet.size) <= self.max_bytes
    }

    pub fn push(&mut self, held: Held) {
        self.bytes += u64::from(held.packet.size);
        self.held.push_back(held);
    }

    /// The oldest packet, while the buffer is over its size.
    pub fn pop_excess(&mut self) -> Option<Held> {
        let over = self.held.len() > self.max_packets || self.bytes > self.max_bytes;
        self.held.pop_front_if(|_| over).inspect(|held| self.bytes -= u64::from(held.packet.size))
    }

    pub fn any(&self, wanted: impl Fn(&Held) -> bool) -> bool {
        self.held.iter().any(wanted)
    }

    /// Removes the wanted packets, oldest first.
    pub fn take(&mut self, wanted: impl Fn(&Held) -> bool) -> Vec<Held> {
        let taken: Vec<_> = self.held.iter().copied().filter(&wanted).collect();
        self.held.retain(|held| !wanted(held));
        self.bytes -= taken.iter().map(|held| u64::from(held.packet.size)).sum::<u64>();
        taken
    }
}
