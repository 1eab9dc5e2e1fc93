//! No duplicates: a data packet that has come before is discarded.
//!
//! When only the acknowledgements of a frame are lost, its sender takes it for failed and sends the packet again.
//! Only the destination discards copies. A relay cannot tell a copy from a packet that a repair has sent back
//! through it.

use super::{Asks, Context, Extension, Registration};
use crate::{Address, Passage, Protocol, Time};
use rustc_hash::FxHashSet;
use std::collections::VecDeque;
use std::time::Duration;

pub const REGISTRATION: Registration = Registration {
    name: "dedup",
    protocols: &Protocol::ALL,
    parameters: &[],
    build: |_| Ok(Box::new(Dedup::default())),
};

/// Far fewer than IPv4's 65,536 identifications, so that a packet is forgotten before its number comes round.
const CAPACITY: usize = 1024;
/// For a source whose other traffic uses up the numbers, or that restarts.
const MEMORY: Duration = Duration::from_secs(10);

/// The source, the destination and the identity.
type Key = (Address, Address, u64);

#[derive(Clone, Debug, Default)]
struct Dedup {
    seen: FxHashSet<Key>,
    by_age: VecDeque<(Time, Key)>,
}

impl Extension for Dedup {
    fn asks(&self, asks: &mut Asks) {
        asks.passages = true;
    }

    fn arrived(&mut self, context: &mut Context, passage: &Passage) -> bool {
        let Some(identity) = passage.identity.filter(|_| context.is_own(passage.destination)) else {
            return false;
        };
        while let Some(&(time, oldest)) = self.by_age.front()
            && (self.by_age.len() >= CAPACITY || time + MEMORY <= context.now())
        {
            self.by_age.pop_front();
            self.seen.remove(&oldest);
        }
        let key = (passage.source, passage.destination, identity);
        let is_new = self.seen.insert(key);
        if is_new {
            self.by_age.push_back((context.now(), key));
        }
        !is_new
    }

    fn stopped(&mut self) {
        *self = Self::default();
    }
}
