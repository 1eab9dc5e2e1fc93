//! The latest unicasts and copies of requests, for when the MAC reports that a control packet has failed.

use crate::message::Message;
use crate::{Address, Hop, Metric, Time};
use std::collections::VecDeque;
use std::time::Duration;

const UNICASTS: usize = 16;
const COPIES: usize = 32;
/// A MAC has given up, or ARP has, within this time.
const LIFE: Duration = Duration::from_secs(5);

/// A message that was sent to one neighbour.
#[derive(Clone, Debug)]
pub struct Unicast {
    pub time: Time,
    pub to: Hop,
    pub message: Message,
    /// It is a reply that failed, and waits for another way back.
    pub stranded: bool,
}

/// A copy of a request, and so a way back to its origin.
#[derive(Clone, Copy, Debug)]
pub struct RequestCopy {
    pub time: Time,
    pub from: Hop,
    pub origin: Address,
    pub target: Address,
    /// The sender's cost to the origin.
    pub metric: Metric,
}

#[derive(Clone, Debug, Default)]
pub struct Recent {
    pub unicasts: VecDeque<Unicast>,
    pub copies: VecDeque<RequestCopy>,
}

impl Recent {
    pub fn sent(&mut self, time: Time, to: Hop, message: Message) {
        if self.unicasts.len() == UNICASTS {
            self.unicasts.pop_front();
        }
        self.unicasts.push_back(Unicast { time, to, message, stranded: false });
    }

    pub fn heard(&mut self, copy: RequestCopy) {
        if self.copies.len() == COPIES {
            self.copies.pop_front();
        }
        self.copies.push_back(copy);
    }

    pub fn forget_old(&mut self, now: Time) {
        self.unicasts.retain(|unicast| now < unicast.time + LIFE);
        self.copies.retain(|copy| now < copy.time + LIFE);
    }
}
