//! AODV's messages (RFC 3561, section 5). Over IPv6 they follow draft-perkins-manet-aodv6-01.

use super::{Reader, WireError, join_notes, put_address, split_notes};
use crate::address::is_host;
use crate::message::{Advert, Body, Hello, Message, Reply, Request, RouteError, Unreachable};
use crate::{Address, Metric, Prefix, SeqNum};
use std::time::Duration;

const RREQ: u8 = 1;
const RREP: u8 = 2;
const RERR: u8 = 3;
const RREP_ACK: u8 = 4;
/// Added to a type over IPv6.
const IPV6_TYPES: u8 = 15;

const GRATUITOUS: u16 = 0x2000;
const DESTINATION_ONLY: u16 = 0x1000;
const UNKNOWN_SEQ: u16 = 0x0800;
const ACK_REQUIRED: u16 = 0x4000;
const NO_DELETE: u16 = 0x8000;

/// In a RREP-ACK's reserved byte: it acknowledges nothing, and only carries notes. Another AODV takes it for a stray
/// acknowledgement, which does no harm, where an unknown type might stop it.
const NOTICE: u8 = 0x80;

/// Extension types below 128 may be skipped by a node that does not know them (section 9).
const FIRST_NOTE: u8 = 64;
/// The extension that holds the label of a RREQ or RREP.
const LAST_HOP: u8 = 63;

/// A message with every bit kept, so that it is written back as it was read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Packet {
    /// Whether it has the IPv6 layout.
    pub ipv6: bool,
    /// The message itself.
    pub fields: Fields,
    /// The type and value of each extension that follows it (section 9).
    pub extensions: Vec<(u8, Vec<u8>)>,
}

/// The fields of each type of message.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fields {
    /// A route request (section 5.1).
    Rreq {
        /// The 16 bits after the type.
        flags: u16,
        /// The Hop Count.
        hops: u8,
        /// The RREQ ID.
        id: u32,
        /// The Destination IP Address and Sequence Number.
        target: (Address, u32),
        /// The Originator IP Address and Sequence Number.
        origin: (Address, u32),
    },
    /// A route reply (section 5.2), or a Hello (section 6.9).
    Rrep {
        /// The 16 bits after the type, which end in the Prefix Size.
        flags: u16,
        /// The Hop Count.
        hops: u8,
        /// The Destination IP Address and Sequence Number.
        target: (Address, u32),
        /// The Originator IP Address.
        origin: Address,
        /// The Lifetime, in milliseconds.
        lifetime_ms: u32,
    },
    /// A route error (section 5.3).
    Rerr {
        /// The 16 bits after the type.
        flags: u16,
        /// Each Unreachable Destination IP Address, with its Sequence Number.
        unreachable: Vec<(Address, u32)>,
    },
    /// A route reply's acknowledgement (section 5.4).
    RrepAck {
        /// The byte after the type.
        reserved: u8,
    },
}

impl Packet {
    /// Reads a UDP payload.
    pub fn parse(bytes: &[u8], ipv6: bool) -> Result<Self, WireError> {
        let r = &mut Reader::new(bytes);
        // Over IPv6 the sequence numbers come before the addresses.
        let pair = |r: &mut Reader| match ipv6 {
            true => r.u32().and_then(|seq| Ok((r.address(true)?, seq))),
            false => Ok((r.address(false)?, r.u32()?)),
        };
        let fields = match r.u8()?.wrapping_sub(if ipv6 { IPV6_TYPES } else { 0 }) {
            RREQ => {
                let (flags, hops, id) = (r.u16()?, r.u8()?, r.u32()?);
                let (target, origin) = if ipv6 {
                    let seqs = (r.u32()?, r.u32()?);
                    ((r.address(true)?, seqs.0), (r.address(true)?, seqs.1))
                } else {
                    (pair(r)?, pair(r)?)
                };
                Fields::Rreq { flags, hops, id, target, origin }
            }
            RREP => Fields::Rrep {
                flags: r.u16()?,
                hops: r.u8()?,
                target: pair(r)?,
                origin: r.address(ipv6)?,
                lifetime_ms: r.u32()?,
            },
            RERR => match (r.u16()?, r.u8()?) {
                (_, 0) => return Err(r.error("a RERR names no destination")),
                (flags, count) => Fields::Rerr {
                    flags,
                    unreachable: (0..count).map(|_| pair(r)).collect::<Result<_, _>>()?,
                },
            },
            RREP_ACK => Fields::RrepAck { reserved: r.u8()? },
            _ => return Err(WireError::new("the message type is unknown", 0)),
        };
        let mut extensions = Vec::new();
        while !r.is_empty() {
            let (kind, size) = (r.u8()?, r.u8()?);
            extensions.push((kind, r.take(size.into())?.to_vec()));
        }
        Ok(Self { ipv6, fields, extensions })
    }

    /// Of more than 255 destinations or bytes of an extension, the first 255 are written.
    pub fn emit(&self) -> Vec<u8> {
        let out = &mut Vec::with_capacity(48);
        let count = |n: usize| u8::try_from(n).unwrap_or(u8::MAX);
        let base = if self.ipv6 { IPV6_TYPES } else { 0 };
        let header = |kind: u8, flags: u16, last: u8| {
            [base + kind, flags.to_be_bytes()[0], flags.to_be_bytes()[1], last]
        };
        let pairs = |out: &mut Vec<u8>, pairs: &[(Address, u32)]| {
            if self.ipv6 {
                out.extend(pairs.iter().flat_map(|(_, seq)| seq.to_be_bytes()));
            }
            for &(address, seq) in pairs {
                put_address(out, address);
                if !self.ipv6 {
                    out.extend(seq.to_be_bytes());
                }
            }
        };
        match &self.fields {
            &Fields::Rreq { flags, hops, id, target, origin } => {
                out.extend(header(RREQ, flags, hops));
                out.extend(id.to_be_bytes());
                pairs(out, &[target, origin]);
            }
            &Fields::Rrep { flags, hops, target, origin, lifetime_ms } => {
                out.extend(header(RREP, flags, hops));
                pairs(out, &[target]);
                put_address(out, origin);
                out.extend(lifetime_ms.to_be_bytes());
            }
            Fields::Rerr { flags, unreachable } => {
                out.extend(header(RERR, *flags, count(unreachable.len())));
                unreachable.iter().take(255).for_each(|&pair| pairs(out, &[pair]));
            }
            &Fields::RrepAck { reserved } => out.extend([base + RREP_ACK, reserved]),
        }
        for (kind, value) in &self.extensions {
            out.extend([*kind, count(value.len())]);
            out.extend(value.iter().take(255));
        }
        std::mem::take(out)
    }

    pub(super) fn into_message(self, ttl: u8) -> Result<Message, WireError> {
        if self.extensions.iter().any(|&(kind, _)| kind >= 128) {
            return Err(WireError::new("an unknown extension may not be skipped", 0));
        }
        let advert =
            |prefix, seq, hops: u8| Advert { prefix, seq: SeqNum::Long(seq), metric: Metric(hops.into()) };
        let label = self.extensions.iter().find(|extension| extension.0 == LAST_HOP);
        let label = label.map(|(_, value)| Reader::new(value).address(self.ipv6)).transpose()?;
        let body = match self.fields {
            Fields::Rreq { flags, hops, id, target, origin } => Body::Request(Request {
                id,
                origin: advert(origin.0.into(), origin.1, hops),
                target: target.0,
                target_seq: (flags & UNKNOWN_SEQ == 0).then_some(SeqNum::Long(target.1)),
                hop_limit: ttl,
                hop_count: hops,
                destination_only: flags & DESTINATION_ONLY != 0,
                gratuitous: flags & GRATUITOUS != 0,
                path: Vec::new(),
                label,
            }),
            Fields::Rrep { flags, hops, target, origin, lifetime_ms } => {
                let bits = flags.to_be_bytes()[1] & if self.ipv6 { 0x7f } else { 0x1f };
                let subnet = if bits == 0 { None } else { Prefix::new(target.0, bits).ok() };
                let sender = advert(subnet.map_or(target.0.into(), |net| net.trunc()), target.1, hops);
                let lifetime = Duration::from_millis(lifetime_ms.into());
                // Section 6.9 leaves a Hello's originator open: ns-3 repeats the sender, INET leaves it 0.
                if origin == target.0 || origin.is_unspecified() {
                    Body::Hello(Hello { sender, lifetime })
                } else {
                    Body::Reply(Reply {
                        origin,
                        target: sender,
                        lifetime: Some(lifetime),
                        hop_limit: u8::MAX - hops,
                        ack_required: flags & ACK_REQUIRED != 0,
                        path: Vec::new(),
                        label,
                    })
                }
            }
            Fields::Rerr { flags, unreachable } => {
                let lost = |(address, seq): (Address, u32)| Unreachable {
                    prefix: address.into(),
                    seq: (seq != 0).then_some(SeqNum::Long(seq)),
                };
                Body::Error(RouteError {
                    unreachable: unreachable.into_iter().map(lost).collect(),
                    hop_limit: u8::MAX,
                    no_delete: flags & NO_DELETE != 0,
                })
            }
            Fields::RrepAck { reserved: NOTICE } if !self.extensions.is_empty() => Body::Notice,
            Fields::RrepAck { .. } => Body::Ack,
        };
        let parts = self.extensions.iter().map(|(kind, value)| (*kind, &value[..]));
        Ok(Message { body, notes: join_notes(parts, FIRST_NOTE) })
    }

    /// The packet and its IP time to live.
    pub(super) fn from_message(message: &Message, ipv6: bool) -> Option<(Self, u8)> {
        let bit = |set: bool, flag: u16| if set { flag } else { 0 };
        let rrep = |flags: u16, target: &Advert, origin: Address, lifetime: Duration| {
            Some(Fields::Rrep {
                flags: flags | bit(!is_host(target.prefix), target.prefix.prefix_len().into()),
                hops: target.metric.0.try_into().ok()?,
                target: (target.prefix.addr(), target.seq.value()),
                origin,
                lifetime_ms: lifetime.as_millis().try_into().unwrap_or(u32::MAX),
            })
        };
        let (fields, ttl) = match &message.body {
            Body::Request(m) => {
                let flags = bit(m.gratuitous, GRATUITOUS)
                    | bit(m.destination_only, DESTINATION_ONLY)
                    | bit(m.target_seq.is_none(), UNKNOWN_SEQ);
                let target = (m.target, m.target_seq.map_or(0, SeqNum::value));
                let origin = (m.origin.prefix.addr(), m.origin.seq.value());
                (
                    Fields::Rreq {
                        flags,
                        hops: m.origin.metric.0.try_into().ok()?,
                        id: m.id,
                        target,
                        origin,
                    },
                    m.hop_limit,
                )
            }
            // It would be read as a Hello.
            Body::Reply(m) if m.origin == m.target.prefix.addr() || m.origin.is_unspecified() => return None,
            // ns-3's AODV counts a reply's time to live down along the whole route, so it starts high.
            Body::Reply(m) => {
                (rrep(bit(m.ack_required, ACK_REQUIRED), &m.target, m.origin, m.lifetime?)?, m.hop_limit)
            }
            Body::Hello(m) => (rrep(0, &m.sender, m.sender.prefix.addr(), m.lifetime)?, 1),
            Body::Error(m) => {
                let pair = |lost: &Unreachable| (lost.prefix.addr(), lost.seq.map_or(0, SeqNum::value));
                let unreachable = m.unreachable.iter().map(pair).collect();
                (Fields::Rerr { flags: bit(m.no_delete, NO_DELETE), unreachable }, 1)
            }
            Body::Ack => (Fields::RrepAck { reserved: 0 }, 1),
            Body::Notice if message.notes.is_empty() => return None,
            Body::Notice => (Fields::RrepAck { reserved: NOTICE }, 1),
        };
        let mut extensions = Vec::from_iter(split_notes(&message.notes, FIRST_NOTE));
        if let Body::Request(Request { label: Some(label), .. })
        | Body::Reply(Reply { label: Some(label), .. }) = message.body
        {
            let mut value = Vec::new();
            put_address(&mut value, label);
            extensions.push((LAST_HOP, value));
        }
        Some((Self { ipv6, fields, extensions }, ttl))
    }
}
