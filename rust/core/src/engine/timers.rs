//! Named timers behind one deadline.

use super::Outgoing;
use super::requests::RequestKey;
use crate::message::Message;
use crate::{Address, Hop, RouteKey, Time};
use std::collections::VecDeque;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Timer {
    Route(RouteKey),
    Discovery(Address),
    /// The relay of a request's copy, by its label.
    Relay(Box<(RequestKey, Option<Address>)>),
    Send(Box<Outgoing>),
    /// A message that an extension has held back.
    Admit(Box<(Hop, Message)>),
    Hello,
    /// A neighbour's Hellos may have stopped.
    Silence(Hop),
    Ack(Hop),
    Probe(Hop),
    Extension {
        index: u8,
        token: u64,
    },
}

/// Timers due at the same time fire in the order in which they were set.
///
/// A sorted queue takes half the memory of a tree. Jitter falls near its front and a new route's
/// expiry at its back, so an insertion moves little.
#[derive(Clone, Debug, Default)]
pub struct Timers(VecDeque<(Time, Timer)>);

impl Timers {
    pub fn set(&mut self, due: Time, timer: Timer) {
        self.0.insert(self.0.partition_point(|set| set.0 <= due), (due, timer));
    }

    pub fn cancel(&mut self, due: Time, timer: &Timer) {
        let first = self.0.partition_point(|set| set.0 < due);
        if let Some(place) =
            self.0.range(first..).take_while(|set| set.0 == due).position(|set| set.1 == *timer)
        {
            self.0.remove(first + place);
        }
    }

    #[inline]
    pub fn next(&self) -> Option<Time> {
        self.0.front().map(|set| set.0)
    }

    pub fn pop_due(&mut self, now: Time) -> Option<(Time, Timer)> {
        self.0.pop_front_if(|set| set.0 <= now)
    }
}
