//! The latest data frame overheard from a neighbour, which fills in what its next frames do not show.

use crate::Address;

#[derive(Clone, Copy, Debug)]
pub struct Latest {
    pub to: Address,
    pub destination: Address,
    pub number: Option<u64>,
    /// It has called `to` since, and no data or acknowledgement has followed.
    pub calling: bool,
}

impl Latest {
    /// The neighbour calls `to` without showing a datagram. Two calls in a row mean that the first went unanswered, so
    /// the second stands for a retry of the latest frame.
    pub fn is_called_again(&mut self, to: Address) -> bool {
        self.to == to && std::mem::replace(&mut self.calling, true)
    }
}
