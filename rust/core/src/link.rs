//! Interfaces, radio technologies and the links to neighbours.

use crate::Prefix;
use std::fmt;
use std::time::Duration;

pub use dymokit_extension::{Hop, Link};

/// The host's own number for an interface.
pub type InterfaceId = u32;

/// A MAC address, as a number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LinkAddress(pub u64);

impl LinkAddress {
    /// For a frame that names no transmitter.
    pub const NONE: Self = Self(0);
    /// Any broadcast or multicast address.
    pub const GROUP: Self = Self(u64::MAX);
}

/// A radio access technology (RAT), by name, such as `802.11p`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Rat(pub String);

impl fmt::Display for Rat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// The interfaces of one node among which messages and data are relayed. Each has its own routes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Realm(pub u8);

/// An interface that the protocol runs on.
#[derive(Clone, Debug, PartialEq)]
pub struct Interface {
    /// The host's number for it.
    pub id: InterfaceId,
    /// Its address, with the length of its subnet.
    pub address: Prefix,
    /// Its radio technology.
    pub rat: Rat,
    /// How far it reaches, in metres, where the host knows.
    pub range: Option<f64>,
    /// Its own MAC address.
    pub link_address: LinkAddress,
    /// What its MAC can do.
    pub mac: Mac,
}

/// What the MAC of an interface tells a router.
#[derive(Clone, Debug, PartialEq)]
pub struct Mac {
    /// What the user calls it, such as `CsmaCaMac`. It appears in warnings.
    pub name: String,
    /// Whether the host reports a frame that did not get through.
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
