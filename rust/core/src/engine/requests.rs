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
    /// The hop count of the first copy that was handled.
    pub first_hop_count: Option<u8>,
    /// The highest hop limit of the copies that were relayed, or put off for their cost.
    pub furthest: u8,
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
    /// The record of a request, which is made at its first copy.
    pub fn note(&mut self, key: RequestKey, now: Time, memory: Duration) -> &mut Seen {
        while let Some(&(until, oldest)) = self.by_age.front() {
            if now < until && self.by_age.len() < CAPACITY {
                break;
            }
            self.by_age.pop_front();
            self.seen.remove(&oldest);
        }
        self.seen.entry(key).or_insert_with(|| {
            self.by_age.push_back((now + memory, key));
            Seen::default()
        })
    }

    /// How many fewer hops than `request` a costlier copy took. The flood goes as far as that copy would have, or a
    /// preference for short links could put a node out of reach.
    pub fn hops_spared(&self, key: RequestKey, request: &Request) -> u8 {
        self.seen.get(&key).map_or(0, |seen| seen.furthest.saturating_sub(request.hop_limit))
    }

    pub fn first_hop_count(&self, key: RequestKey) -> Option<u8> {
        self.seen.get(&key)?.first_hop_count
    }

    pub fn get_mut(&mut self, key: RequestKey) -> Option<&mut Seen> {
        self.seen.get_mut(&key)
    }
}
