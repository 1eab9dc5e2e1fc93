//! No duplicates: a data packet that has come before is discarded.
//!
//! When only the acknowledgements of a frame are lost, its sender takes it for failed and sends the packet again.
//! Only the destination discards copies. A relay cannot tell a copy from a packet that a repair has sent back
//! through it.

use crate::extension::*;
use crate::{Address, Time};
use rustc_hash::FxHashSet;
use std::collections::VecDeque;
use std::time::Duration;

pub const REGISTRATION: Registration = Registration::new("dedup", &|setup| {
    setup.want(Needs::ARRIVALS);
    Ok(Box::new(Dedup::default()))
});

/// Far fewer than IPv4's 65,536 identifications, so that a packet is forgotten before its number comes round.
const CAPACITY: usize = 1024;
/// For a source whose other traffic uses up the numbers, or that restarts.
const MEMORY: Duration = Duration::from_secs(10);

/// The source, the destination and the identity.
type Key = (Option<Address>, Address, u64);

#[derive(Clone, Debug, Default)]
struct Dedup {
    seen: FxHashSet<Key>,
    by_age: VecDeque<(Time, Key)>,
}

impl Extension<Node<'_>> for Dedup {
    fn arrived(&mut self, node: &mut Node, _: Option<Hop>, packet: &Packet) -> bool {
        if packet.identity == 0 || !node.is_own(packet.destination) {
            return false;
        }
        while let Some(&(time, oldest)) = self.by_age.front()
            && (self.by_age.len() >= CAPACITY || time + MEMORY <= node.now())
        {
            self.by_age.pop_front();
            self.seen.remove(&oldest);
        }
        let key = (packet.source, packet.destination, packet.identity);
        let is_new = self.seen.insert(key);
        if is_new {
            self.by_age.push_back((node.now(), key));
        }
        !is_new
    }

    fn stopped(&mut self) {
        *self = Self::default();
    }
}
