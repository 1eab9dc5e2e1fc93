//! Calm under load: a full channel is not taken for a broken link, and no queue is left standing.
//!
//! On a busy channel frames fail by collision. Retries, repairs and floods then add to the load that made them fail. With
//! this extension the other parts of `robust` see how busy the channel is, and hold back. Its own part is the queue: once a
//! backlog has lasted, as in CoDel, it drops the packets that would only make all later ones late.

use crate::extension::*;
use crate::parameter::{Parameter, Unit};
use crate::{InterfaceId, Load, Time};
use std::collections::{BTreeMap, VecDeque};
use std::time::Duration;

const WAIT: Parameter = Parameter::number(
    "calmMaxWait",
    Unit::Seconds,
    0.03,
    [0.001, 1e6],
    "Under a lasting overload, new packets are dropped while the MAC's oldest has waited this long",
);

pub const REGISTRATION: Registration =
    Registration { parameters: &[WAIT], ..Registration::new("calm", &build) };

/// An overload begins with this many waiting frames. On a slow MAC, a few may wait long at any load.
const BACKLOG: usize = 8;
/// A burst, such as the packets that waited for a route, drains within this time.
const LASTING: Duration = Duration::from_secs(1);
/// An overload ends this long after its last drop. An empty queue does not end it, as the drops themselves empty it.
const RELIEF: Duration = Duration::from_secs(2);
/// In an overload this many frames may always wait, so that the MAC is never idle.
const KEPT: usize = 2;

#[derive(Clone, Debug)]
struct Calm {
    longest_wait: Duration,
    queues: BTreeMap<InterfaceId, Queue>,
}

#[derive(Clone, Debug, Default)]
struct Queue {
    /// When each waiting packet was routed, the newest first.
    routed: VecDeque<Time>,
    /// When a packet last found none of those before it.
    last_empty: Time,
    overloaded_until: Time,
}

fn build(setup: &mut Setup) -> Built {
    setup.heed_load();
    setup.steer_packets();
    Ok(Box::new(Calm { longest_wait: setup.values.duration(&WAIT), queues: BTreeMap::new() }))
}

impl Extension<Node<'_>> for Calm {
    fn forward(&mut self, node: &mut Node, _: &Packet, paths: &[Path]) -> Forward {
        let Some(&Path { hop: Hop { interface, .. }, .. }) = paths.first() else { return Forward::Usual };
        let (now, queued) = (node.now(), node.load(interface).queued as usize);
        let queue = self.queues.entry(interface).or_default();
        queue.routed.truncate(queued);
        if queue.routed.is_empty() {
            queue.last_empty = now;
        }
        let is_late = queue.routed.back().is_some_and(|&oldest| now - oldest > self.longest_wait);
        let is_standing = queued >= BACKLOG && now - queue.last_empty > LASTING;
        // On a channel with room, a queue stands only behind a bad link, and will soon drain.
        let is_overloaded = now < queue.overloaded_until && node.contention(interface) > Load::FULL;
        if is_late && (is_standing || (is_overloaded && queued >= KEPT)) {
            queue.overloaded_until = now + RELIEF;
            node.shed();
        } else {
            queue.routed.push_front(now);
        }
        Forward::Usual
    }
}
