//! The requests seen lately, so that each is relayed once.

use crate::message::{Message, Request};
use crate::{Address, Prefix, Realm, Time};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;
use std::time::Duration;

const CAPACITY: usize = 8192;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RequestKey {
    pub realm: Realm,
    origin: Prefix,
    target: Address,
    id: u32,
}

impl RequestKey {
    pub fn new(realm: Realm, request: &Request) -> Self {
        Self { realm, origin: request.origin.prefix, target: request.target, id: request.id }
    }
}

/// A copy that waits for its turn.
#[derive(Clone, Debug)]
pub struct Pending {
    pub label: Option<Address>,
    pub due: Time,
    pub message: Message,
}

#[derive(Clone, Debug, Default)]
pub struct Seen {
    /// The hop count of the first copy.
    pub first_hop_count: u8,
    /// A copy was relayed, or waits to be.
    pub relayed: bool,
    /// We answered it, or an extension ruled it out.
    pub closed: bool,
    pub pending: Vec<Pending>,
}

#[derive(Clone, Debug, Default)]
pub struct Requests {
    seen: FxHashMap<RequestKey, Seen>,
    by_age: VecDeque<(Time, RequestKey)>,
}

impl Requests {
    /// Notes a copy, and says whether it is the first.
    pub fn note(&mut self, key: RequestKey, hop_count: u8, now: Time, memory: Duration) -> bool {
        while let Some(&(until, oldest)) = self.by_age.front() {
            if now < until && self.by_age.len() < CAPACITY {
                break;
            }
            self.by_age.pop_front();
            self.seen.remove(&oldest);
        }
        let first = !self.seen.contains_key(&key);
        if first {
            self.seen.insert(key, Seen { first_hop_count: hop_count, ..Seen::default() });
            self.by_age.push_back((now + memory, key));
        }
        first
    }

    pub fn get(&self, key: RequestKey) -> Option<&Seen> {
        self.seen.get(&key)
    }

    pub fn get_mut(&mut self, key: RequestKey) -> Option<&mut Seen> {
        self.seen.get_mut(&key)
    }
}
