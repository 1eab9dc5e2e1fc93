//! What a host knows about the MAC of an interface, and what it can read of the frames there.

use crate::Address;
use std::time::Duration;

/// What the MAC of an interface tells a router. An interface that is not
/// [described](crate::Router::describe_mac) is taken to tell everything, as 802.11 does.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mac {
    /// What the user calls it, such as `CsmaCaMac`. It appears in warnings.
    pub name: String,
    /// Whether the host calls [`link_failed`](crate::Router::link_failed) for a frame that did not get through.
    pub reports_breaks: bool,
    /// The setting that would make it report breaks, such as `useAck = true`.
    pub break_setting: Option<String>,
    /// Whether the host can read frames between other nodes.
    pub overhears: bool,
    /// How often it sends an unacknowledged frame again, if that is known.
    pub retries: Option<u32>,
    /// How long a frame waits for a sleeping receiver. Zero unless the MAC is duty-cycled.
    pub wake_up_time: Duration,
    /// The rate of its data frames in bits a second, if that is fixed.
    pub bit_rate: Option<f64>,
    /// The weakest signal that its radio receives, if that is known.
    pub sensitivity_dbm: Option<f64>,
    /// The lowest signal-to-noise ratio at which its radio receives, if that is known.
    pub least_snr_db: Option<f64>,
}

impl Mac {
    /// A MAC that reports breaks, can be overheard, and does not sleep.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            reports_breaks: true,
            break_setting: None,
            overhears: true,
            retries: None,
            wake_up_time: Duration::ZERO,
            bit_rate: None,
            sensitivity_dbm: None,
            least_snr_db: None,
        }
    }
}

/// A frame between two other nodes that does not show all that a [`Frame`](crate::Frame) does.
/// The router works out the rest from what it overheard before.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum PartialFrame {
    /// `from` calls `to` without showing a datagram: an RTS, a Block Ack request, or a later fragment
    /// that is sent again. Two in a row mean that the first went unanswered.
    Call {
        /// The transmitter.
        from: Address,
        /// The receiver.
        to: Address,
    },
    /// Data on a MAC that has no retry flag.
    Data {
        /// The transmitter.
        from: Address,
        /// The receiver.
        to: Address,
        /// Where the datagram is going.
        destination: Address,
        /// Any number that stays the same when the frame is sent again, and differs for the next frame.
        number: u64,
    },
}
