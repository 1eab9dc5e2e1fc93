//! Control messages as bytes: RFC 5444 for DYMO, RFC 3561 for AODV. `rust/core/src/wire/README.md` has the layouts.

pub mod aodv;
mod bytes;
mod dymo;
pub mod rfc5444;

pub use bytes::{Reader, WireError, put_address};

use crate::Protocol;
use crate::message::{Message, Note, Tag};

/// The IP time to live of every DYMO packet. A lower one has crossed a router (RFC 5082).
const DYMO_TTL: u8 = 255;

/// How a control packet travelled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Envelope {
    /// Whether it came over IPv6, and not IPv4.
    pub ipv6: bool,
    /// The IP time to live, or IPv6's hop limit.
    pub ttl: u8,
}

/// Reads a UDP payload. Messages of other protocols in an RFC 5444 packet are passed over.
pub fn decode(protocol: Protocol, envelope: Envelope, bytes: &[u8]) -> Result<Vec<Message>, WireError> {
    match protocol {
        Protocol::Dymo if envelope.ttl != DYMO_TTL => Err(WireError::new("the time to live is not 255", 0)),
        Protocol::Dymo => dymo::decode(bytes, envelope.ipv6),
        Protocol::Aodv => Ok(vec![aodv::Packet::parse(bytes, envelope.ipv6)?.into_message(envelope.ttl)?]),
    }
}

/// Gives the UDP payload and the IP time to live, or `None` if a field does not fit the format.
pub fn encode(protocol: Protocol, ipv6: bool, message: &Message) -> Option<(Vec<u8>, u8)> {
    match protocol {
        Protocol::Dymo => Some((dymo::encode(message, ipv6)?, DYMO_TTL)),
        Protocol::Aodv => aodv::Packet::from_message(message, ipv6).map(|(packet, ttl)| (packet.emit(), ttl)),
    }
}

/// The notes as (type, value), with types from `base` and no value over 255 bytes.
fn split_notes(notes: &[Note], base: u8) -> impl Iterator<Item = (u8, Vec<u8>)> {
    notes.iter().flat_map(move |note| {
        let empty = note.value.is_empty().then_some(&[][..]);
        note.value.chunks(255).chain(empty).map(move |part| (base + note.tag.number(), part.to_vec()))
    })
}

/// The inverse of [`split_notes`]. Types outside the range are not notes.
fn join_notes<'a>(parts: impl Iterator<Item = (u8, &'a [u8])>, base: u8) -> Vec<Note> {
    let mut notes: Vec<Note> = Vec::new();
    for (kind, part) in parts {
        let Some(tag) = kind.checked_sub(base).filter(|&n| n < Tag::COUNT).map(Tag::new) else { continue };
        match notes.iter_mut().find(|note| note.tag == tag) {
            Some(note) => note.value.extend_from_slice(part),
            None => notes.push(Note { tag, value: part.to_vec() }),
        }
    }
    notes
}
