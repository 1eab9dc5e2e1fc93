//! What happened in a run, step by step, as lines of text: for `dymokit explain` and the replay.

use super::{Cause, Step};
use dymokit_core::Time;
use dymokit_core::message::Kind;
use std::fmt;
use std::str::FromStr;

/// A journal ends here, at some 300 MB of memory.
pub const MAX_ENTRIES: usize = 5_000_000;

const CAUSES: [(Cause, &str); 9] = [
    (Cause::NoRoute, "no_route"),
    (Cause::DiscoveryFailed, "discovery_failed"),
    (Cause::BufferFull, "buffer_full"),
    (Cause::NodeDown, "node_down"),
    (Cause::Link, "link"),
    (Cause::Queue, "queue"),
    (Cause::Arp, "arp"),
    (Cause::Ttl, "ttl"),
    (Cause::Other, "other"),
];
const KINDS: [(Kind, &str); 4] =
    [(Kind::Request, "rreq"), (Kind::Reply, "rrep"), (Kind::Error, "rerr"), (Kind::Hello, "hello")];

/// One line of a journal.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    /// When it happened.
    pub time: Time,
    /// The index of the node at which it happened.
    pub node: usize,
    /// What happened.
    pub event: Event,
}

/// What an [`Entry`] tells of.
#[derive(Clone, Copy, Debug)]
pub enum Event {
    /// `peer` is the neighbour that a link did not reach.
    Data {
        /// The index of the packet's flow.
        flow: usize,
        /// The packet's number in that flow, from 0.
        number: u64,
        /// What happened to the packet.
        step: Step,
        /// The index of that neighbour.
        peer: Option<usize>,
    },
    /// The node sent a control packet. The kind is `None` for a message that has no column.
    Control(Option<Kind>),
    /// The node crashed or shut down.
    Down,
}

impl Cause {
    /// As in its column, after `drop_`.
    pub fn name(self) -> &'static str {
        CAUSES.iter().find(|pair| pair.0 == self).map_or("other", |pair| pair.1)
    }
}

impl fmt::Display for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {} ", self.time.0, self.node)?;
        let (flow, number, step, peer) = match self.event {
            Event::Data { flow, number, step, peer } => (flow, number, step, peer),
            Event::Down => return f.write_str("down"),
            Event::Control(kind) => {
                return f.write_str(
                    KINDS.iter().find(|pair| Some(pair.0) == kind).map_or("other", |pair| pair.1),
                );
            }
        };
        write!(f, "{flow} {number} ")?;
        match step {
            Step::Sent => f.write_str("sent"),
            Step::Held => f.write_str("held"),
            Step::Left => f.write_str("left"),
            Step::Arrived { from, rat } => write!(f, "arrived {from} {rat}"),
            Step::Answered => f.write_str("answered"),
            Step::Delivered => f.write_str("delivered"),
            Step::Dropped(cause) => write!(f, "dropped {}", cause.name()),
        }?;
        peer.map_or(Ok(()), |peer| write!(f, " {peer}"))
    }
}

impl FromStr for Entry {
    type Err = String;

    fn from_str(line: &str) -> Result<Self, String> {
        parse(&line.split_whitespace().collect::<Vec<_>>()).ok_or_else(|| format!("`{line:.80}` is no entry"))
    }
}

fn parse(words: &[&str]) -> Option<Entry> {
    let [time, node, rest @ ..] = words else { return None };
    let event = match rest {
        ["down"] => Event::Down,
        [kind] => Event::Control(KINDS.iter().find(|pair| pair.1 == *kind).map(|pair| pair.0)),
        [flow, number, step @ ..] => {
            let (step, peer) = match step {
                ["sent"] => (Step::Sent, None),
                ["held"] => (Step::Held, None),
                ["left"] => (Step::Left, None),
                ["answered"] => (Step::Answered, None),
                ["delivered"] => (Step::Delivered, None),
                ["arrived", from, rat] => {
                    (Step::Arrived { from: from.parse().ok()?, rat: rat.parse().ok()? }, None)
                }
                ["dropped", cause, peer @ ..] => (
                    Step::Dropped(CAUSES.iter().find(|pair| pair.1 == *cause)?.0),
                    peer.first().map(|peer| peer.parse()).transpose().ok()?,
                ),
                _ => return None,
            };
            Event::Data { flow: flow.parse().ok()?, number: number.parse().ok()?, step, peer }
        }
        [] => return None,
    };
    Some(Entry { time: Time(time.parse().ok()?), node: node.parse().ok()?, event })
}
