//! The headers' plain values, to and from the core's.

use crate::boundary::{Outcome, bad_argument};
use crate::sys::*;
use dymokit_core::message::Kind;
use dymokit_core::{Address, DropReason, Hop, Position};

impl DymokitAddress {
    /// Whether there is one. It is apart from [`Self::get`], so that an address is built in its place
    /// and not copied out of a result, which would double the cost of a next-hop look-up.
    #[inline]
    pub(crate) fn is_given(&self) -> Outcome<bool> {
        match self.length {
            0 | 4 | 16 => Ok(self.length > 0),
            _ => Err(bad_argument("an address must have 4 or 16 bytes")),
        }
    }

    #[inline]
    pub(crate) fn require(&self) -> Outcome<&Self> {
        self.is_given()?.then_some(self).ok_or_else(|| bad_argument("an address is missing"))
    }

    #[inline]
    pub(crate) fn get(&self) -> Address {
        let [a, b, c, d, ..] = self.bytes;
        if self.length == 4 { [a, b, c, d].into() } else { self.bytes.into() }
    }

    #[inline]
    pub(crate) fn optional(&self) -> Outcome<Option<Address>> {
        Ok(self.is_given()?.then(|| self.get()))
    }

    pub(crate) fn required(&self) -> Outcome<Address> {
        self.require().map(Self::get)
    }
}

impl From<Address> for DymokitAddress {
    #[inline]
    fn from(address: Address) -> Self {
        match address {
            Address::V4(v4) => Self { length: 4, bytes: (u128::from(v4.to_bits()) << 96).to_be_bytes() },
            Address::V6(v6) => Self { length: 16, bytes: v6.octets() },
        }
    }
}

impl DymokitHop {
    pub(crate) fn required(&self) -> Outcome<Hop> {
        Ok(Hop { interface: self.interface_id, neighbour: self.neighbour.required()? })
    }
}

impl From<Hop> for DymokitHop {
    #[inline]
    fn from(hop: Hop) -> Self {
        Self { interface_id: hop.interface, neighbour: hop.neighbour.into() }
    }
}

impl DymokitPosition {
    pub(crate) fn finite(self) -> Outcome<Position> {
        let Self { x, y, z } = self;
        (x + y + z)
            .is_finite()
            .then_some(Position { x, y, z })
            .ok_or_else(|| bad_argument("a position is not finite"))
    }
}

impl From<Position> for DymokitPosition {
    fn from(Position { x, y, z }: Position) -> Self {
        Self { x, y, z }
    }
}

pub fn drop_reason(reason: DropReason) -> u32 {
    match reason {
        DropReason::NoRoute => DYMOKIT_DROP_NO_ROUTE,
        DropReason::DiscoveryFailed => DYMOKIT_DROP_DISCOVERY_FAILED,
        DropReason::BufferFull => DYMOKIT_DROP_BUFFER_FULL,
        DropReason::NodeDown => DYMOKIT_DROP_NODE_DOWN,
        DropReason::Duplicate => DYMOKIT_DROP_DUPLICATE,
        DropReason::Extension => DYMOKIT_DROP_EXTENSION,
    }
}

const MESSAGES: [(u32, Kind); 4] = [
    (DYMOKIT_MESSAGE_RREQ, Kind::Request),
    (DYMOKIT_MESSAGE_RREP, Kind::Reply),
    (DYMOKIT_MESSAGE_RERR, Kind::Error),
    (DYMOKIT_MESSAGE_HELLO, Kind::Hello),
];

pub fn message_type(kind: Kind) -> u32 {
    MESSAGES.iter().find(|pair| pair.1 == kind).map_or(DYMOKIT_MESSAGE_OTHER, |pair| pair.0)
}

pub fn message_kind(number: u32) -> Kind {
    MESSAGES.iter().find(|pair| pair.0 == number).map_or(Kind::Other, |pair| pair.1)
}

/// A text for C that lives as long as the library. Each is made once.
pub fn lasting(text: &str) -> *const libc::c_char {
    use std::collections::BTreeMap;
    use std::ffi::CString;
    use std::sync::{Mutex, PoisonError};
    static MADE: Mutex<BTreeMap<String, CString>> = Mutex::new(BTreeMap::new());
    let mut made = MADE.lock().unwrap_or_else(PoisonError::into_inner);
    made.entry(text.into()).or_insert_with(|| CString::new(text).unwrap_or_default()).as_ptr()
}
