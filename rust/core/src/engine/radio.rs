//! What one of the node's own radios is doing: which frame waits for an answer, and how often it has been sent.

use super::load::Load;
use super::quality::Noise;
use crate::{FrameType, LinkAddress, Mac, MacFrame};
use std::collections::BTreeMap;

#[derive(Clone, Debug)]
pub struct Radio {
    pub mac: Mac,
    pub noise: Noise,
    pub load: Load,
    /// It has sent a request.
    pub is_introduced: bool,
    /// The latest transmission whose data was overheard.
    pub aggregate: Option<u32>,
    /// The latest unicast: its receiver, its number, and how often it has been sent. That is 0 once it is answered.
    awaited: (LinkAddress, Option<u64>, u32),
    /// For each receiver, the transmissions or requests for a Block Ack since it last answered.
    unanswered: BTreeMap<LinkAddress, u32>,
}

impl Radio {
    pub fn new(mac: Mac) -> Self {
        Self {
            mac,
            noise: Noise::default(),
            load: Load::default(),
            is_introduced: false,
            aggregate: None,
            awaited: Default::default(),
            unanswered: BTreeMap::new(),
        }
    }

    /// How often the MAC sends a frame before it gives up.
    fn limit(&self) -> u32 {
        self.mac.retries.map_or(u32::MAX, |retries| retries.saturating_add(1))
    }

    /// Says whether to give the receiver up: it has answered none of the earlier requests for a Block Ack.
    pub fn sent(&mut self, frame: &MacFrame) -> bool {
        let (to, number, attempts) = self.awaited;
        if frame.kind == FrameType::Data && frame.to != LinkAddress::GROUP {
            let again = frame.to == to && (frame.retry || (frame.number.is_some() && frame.number == number));
            self.awaited = (frame.to, frame.number, if again { attempts.saturating_add(1) } else { 1 });
        }
        frame.kind == FrameType::Call && frame.of_block_ack && self.count_unanswered(frame.to) > self.limit()
    }

    /// Says whether the receiver has now had as many attempts as the MAC gives a frame.
    pub fn unanswered(&mut self, to: LinkAddress) -> bool {
        self.count_unanswered(to) >= self.limit()
    }

    fn count_unanswered(&mut self, to: LinkAddress) -> u32 {
        let count = self.unanswered.entry(to).or_default();
        *count = count.saturating_add(1);
        *count
    }

    /// The receiver has answered, or has been given up. Gives the attempts that its latest frame took.
    pub fn settle(&mut self, to: LinkAddress) -> u32 {
        1 + self.unanswered.remove(&to).unwrap_or(0) % self.limit()
    }

    /// The receiver of the frame that was sent and is not yet answered.
    pub fn awaited(&self) -> Option<LinkAddress> {
        (self.awaited.2 > 0).then_some(self.awaited.0)
    }

    /// That frame has been answered. Gives its attempts.
    pub fn answered(&mut self) -> u32 {
        std::mem::take(&mut self.awaited.2)
    }
}
