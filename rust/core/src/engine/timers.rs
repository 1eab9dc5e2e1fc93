//! Named timers behind one deadline.

use super::requests::RequestKey;
use crate::message::Message;
use crate::{Address, Hop, Realm, RouteKey, Time};
use std::collections::BTreeMap;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Timer {
    Route(RouteKey),
    Discovery(Address),
    /// The relay of a request's copy, by its label.
    Relay(Box<(RequestKey, Option<Address>)>),
    Flood(Realm, Box<Message>),
    Hello,
    /// A neighbour's Hellos may have stopped.
    Silence(Hop),
    Ack(Hop),
    Extension {
        index: u8,
        token: u64,
    },
}

/// Timers due at the same time fire in the order in which they were set.
#[derive(Clone, Debug, Default)]
pub struct Timers {
    queue: BTreeMap<(Time, u32), Timer>,
    next: Option<Time>,
}

impl Timers {
    pub fn set(&mut self, due: Time, timer: Timer) {
        let place = self.queue.range((due, 0)..=(due, u32::MAX)).next_back().map_or(0, |(key, _)| key.1 + 1);
        self.queue.insert((due, place), timer);
        self.next = Some(self.next.map_or(due, |next| next.min(due)));
    }

    pub fn cancel(&mut self, due: Time, timer: &Timer) {
        if let Some((&key, _)) = self.queue.range((due, 0)..=(due, u32::MAX)).find(|(_, set)| *set == timer) {
            self.remove(key);
        }
    }

    pub fn next(&self) -> Option<Time> {
        self.next
    }

    pub fn pop_due(&mut self, now: Time) -> Option<(Time, Timer)> {
        self.next.filter(|&next| next <= now)?;
        let key = *self.queue.keys().next()?;
        self.remove(key).map(|timer| (key.0, timer))
    }

    fn remove(&mut self, key: (Time, u32)) -> Option<Timer> {
        let timer = self.queue.remove(&key);
        self.next = self.queue.keys().next().map(|key| key.0);
        timer
    }
}
