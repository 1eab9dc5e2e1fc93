//! The latest frame overheard from each neighbour, which fills in what a [`PartialFrame`] lacks.

use crate::{Address, Frame, Hop, InterfaceId, PartialFrame};
use std::collections::BTreeMap;

const CAPACITY: usize = 256;

#[derive(Clone, Copy, Debug)]
struct Latest {
    to: Address,
    destination: Address,
    number: Option<u64>,
    /// It has called `to` since, and no data or acknowledgement has followed.
    calling: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Overheard(BTreeMap<Hop, Latest>);

impl Overheard {
    pub fn note(&mut self, interface: InterfaceId, frame: Frame) {
        match frame {
            Frame::Data { from, to, destination, .. } => {
                let from = Hop { interface, neighbour: from };
                self.replace(from, Latest { to, destination, number: None, calling: false });
            }
            Frame::Control { from: sender, .. } | Frame::Ack { to: sender } => {
                if let Some(latest) = self.0.get_mut(&Hop { interface, neighbour: sender }) {
                    latest.calling = false;
                }
            }
        }
    }

    /// The data frame that `partial` stands for, if any.
    pub fn complete(&mut self, interface: InterfaceId, partial: PartialFrame) -> Option<Frame<'static>> {
        match partial {
            PartialFrame::Call { from, to } => {
                let latest = self.0.get_mut(&Hop { interface, neighbour: from })?;
                if latest.to != to || !std::mem::replace(&mut latest.calling, true) {
                    return None;
                }
                Some(Frame::Data { from, to, destination: latest.destination, retry: true })
            }
            PartialFrame::Data { from, to, destination, number } => {
                let latest = Latest { to, destination, number: Some(number), calling: false };
                let before = self.replace(Hop { interface, neighbour: from }, latest);
                let retry = before.is_some_and(|before| before.to == to && before.number == Some(number));
                Some(Frame::Data { from, to, destination, retry })
            }
        }
    }

    fn replace(&mut self, from: Hop, latest: Latest) -> Option<Latest> {
        // A neighbour that still sends is back with its next frame.
        if self.0.len() >= CAPACITY && !self.0.contains_key(&from) {
            self.0.clear();
        }
        self.0.insert(from, latest)
    }
}
