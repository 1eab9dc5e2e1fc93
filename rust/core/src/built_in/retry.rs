//! A second chance for a link: one frame that the MAC gives up on is not yet a break.
//!
//! Fading and hidden senders make the MAC give up on links that are still there. After Valera, Tan and
//! Seah, the frame is sent again, and the link is kept for as long as the neighbour is heard.

use crate::Load;
use crate::extension::*;
use crate::parameter::{Parameter, Unit};

const ROUNDS: Parameter = Parameter::number(
    "retryRounds",
    Unit::Count,
    6.0,
    [1.0, 100.0],
    "Failed frames in a row that are sent again, to a neighbour that is still heard",
);

pub const REGISTRATION: Registration =
    Registration { parameters: &[ROUNDS], ..Registration::new("retry", &build) };

/// On a link that is expected to take more transmissions than this, another round would fail too.
const HOPELESS: f64 = 8.0;
/// On a busy channel, a neighbour may be silent only because it cannot get a word in.
const CONTENDED_ROUNDS: u32 = 4;
/// On a full channel, with this many frames waiting, another round would cost more packets than it saves.
const BACKLOG: u32 = 2;

#[derive(Clone, Debug)]
struct Retry {
    rounds: u32,
}

fn build(setup: &mut Setup) -> Built {
    setup.want(Needs::LINK_QUALITY);
    Ok(Box::new(Retry { rounds: setup.values.number(&ROUNDS) as u32 }))
}

impl Extension<Node<'_>> for Retry {
    fn suspect(&mut self, node: &mut Node, hop: Hop) -> Suspect {
        let Some(link) = node.link(hop).filter(|link| link.transmissions < HOPELESS) else {
            return Suspect::Break;
        };
        let busy = node.contention(hop.interface);
        let silent_rounds = if busy > Load::CONTENDED { CONTENDED_ROUNDS.min(self.rounds) } else { 1 };
        if link.failures > if link.heard { self.rounds } else { silent_rounds } {
            Suspect::Break
        } else if busy > Load::FULL && node.load(hop.interface).queued >= BACKLOG {
            Suspect::Keep
        } else {
            Suspect::Retry
        }
    }
}
