//! DYMO's messages in RFC 5444.

use super::rfc5444::{self, AddressBlock, Bytes, Tlv};
use super::{Reader, WireError, join_notes, split_notes};
use crate::message::{Advert, Body, Hello, Message, Reply, Request, RouteError, Unreachable};
use crate::{Address, Metric, Prefix, SeqNum};
use std::time::Duration;

const RREQ: u8 = 224;
const RREP: u8 = 225;
const RERR: u8 = 226;
const RREP_ACK: u8 = 227;
const HELLO: u8 = 228;
const NOTICE: u8 = 229;

// Message TLVs.
const DESTINATION_ONLY: u8 = 128;
const ACK_REQUIRED: u8 = 129;
const LIFETIME: u8 = 130;
const LAST_HOP: u8 = 131;
const FIRST_NOTE: u8 = 160;

// Address TLVs.
const SEQ_NUM: u8 = 128;
const METRIC: u8 = 129;

/// One address of a message, with what its TLVs say.
#[derive(Clone, Copy)]
struct Entry {
    prefix: Prefix,
    seq: Option<SeqNum>,
    metric: Option<Metric>,
}

impl Entry {
    fn host(address: Address, seq: Option<SeqNum>) -> Self {
        Self { prefix: address.into(), seq, metric: None }
    }

    fn advert(&self) -> Result<Advert, &'static str> {
        let seq = self.seq.ok_or("an advertised address has no sequence number")?;
        Ok(Advert {
            prefix: self.prefix,
            seq,
            metric: self.metric.ok_or("an advertised address has no metric")?,
        })
    }
}

impl From<&Advert> for Entry {
    fn from(advert: &Advert) -> Self {
        Self { prefix: advert.prefix, seq: Some(advert.seq), metric: Some(advert.metric) }
    }
}

fn octets(address: Address) -> Bytes {
    match address {
        Address::V4(v4) => v4.octets()[..].into(),
        Address::V6(v6) => v6.octets().into(),
    }
}

pub(super) fn encode(message: &Message, ipv6: bool) -> Option<Vec<u8>> {
    let mut out = rfc5444::Message { address_length: if ipv6 { 16 } else { 4 }, ..Default::default() };
    let flag = |set: bool, kind| set.then(|| Tlv::new(kind, &[]));
    let last_hop = |label: Option<Address>| label.map(|address| Tlv::new(LAST_HOP, &octets(address)));
    let mut entries = Vec::new();
    (out.kind, out.hop_limit) = match &message.body {
        Body::Request(m) => {
            out.hop_count = Some(m.hop_count);
            out.tlvs.extend(flag(m.destination_only, DESTINATION_ONLY).into_iter().chain(last_hop(m.label)));
            entries.extend([Entry::from(&m.origin), Entry::host(m.target, m.target_seq)]);
            entries.extend(m.path.iter().map(Entry::from));
            (RREQ, Some(m.hop_limit))
        }
        Body::Reply(m) => {
            out.tlvs.extend(flag(m.ack_required, ACK_REQUIRED).into_iter().chain(last_hop(m.label)));
            entries.extend([Entry::host(m.origin, None), Entry::from(&m.target)]);
            entries.extend(m.path.iter().map(Entry::from));
            (RREP, Some(m.hop_limit))
        }
        Body::Error(m) => {
            entries.extend(m.unreachable.iter().map(|lost| Entry {
                prefix: lost.prefix,
                seq: lost.seq,
                metric: None,
            }));
            (RERR, Some(m.hop_limit))
        }
        Body::Hello(m) => {
            out.tlvs.push(Tlv::new(LIFETIME, &u32::try_from(m.lifetime.as_millis()).ok()?.to_be_bytes()));
            entries.push(Entry::from(&m.sender));
            (HELLO, Some(1))
        }
        Body::Ack => (RREP_ACK, Some(1)),
        Body::Notice => (NOTICE, Some(1)),
    };
    out.tlvs.extend(split_notes(&message.notes, FIRST_NOTE).map(|(kind, value)| Tlv::new(kind, &value)));
    out.blocks = entries.chunks(255).map(block).collect::<Option<_>>()?;
    rfc5444::Packet { messages: vec![out], ..Default::default() }.emit()
}

fn block(entries: &[Entry]) -> Option<AddressBlock> {
    let mut block = AddressBlock {
        addresses: entries.iter().map(|e| (octets(e.prefix.addr()), e.prefix.prefix_len())).collect(),
        tlvs: Vec::new(),
    };
    let mut add =
        |kind, value| block.tlvs.push(Tlv { kind, multivalue: entries.len() > 1, value, ..Tlv::default() });
    let seqs = entries.iter().map(|e| u16::try_from(e.seq.map_or(0, SeqNum::value)).ok());
    add(SEQ_NUM, seqs.collect::<Option<Vec<_>>>()?.into_iter().flat_map(u16::to_be_bytes).collect());
    if let Some(highest) = entries.iter().filter_map(|e| e.metric).max() {
        let skip = usize::from(highest.0 <= 255);
        let metrics = entries.iter().map(|e| e.metric.unwrap_or(Metric::ZERO).0.to_be_bytes());
        add(METRIC, metrics.flat_map(|bytes| bytes.into_iter().skip(skip)).collect());
    }
    Some(block)
}

pub(super) fn decode(bytes: &[u8], ipv6: bool) -> Result<Vec<Message>, WireError> {
    let packet = rfc5444::Packet::parse(bytes)?;
    let ours = packet.messages.iter().filter(|message| (RREQ..=NOTICE).contains(&message.kind));
    read_all(packet.messages.len(), ours.map(|m| message(m, ipv6))).map_err(|what| WireError::new(what, 0))
}

/// `collect`, but with the room known beforehand: through a `Result` it would grow the vector in steps.
fn read_all<T, E>(most: usize, mut items: impl Iterator<Item = Result<T, E>>) -> Result<Vec<T>, E> {
    let mut all = Vec::with_capacity(most);
    items.try_for_each(|item| item.map(|item| all.push(item)))?;
    Ok(all)
}

fn message(message: &rfc5444::Message, ipv6: bool) -> Result<Message, &'static str> {
    if message.address_length != if ipv6 { 16 } else { 4 } {
        return Err("the addresses are of another family");
    }
    let tlvs = || message.tlvs.iter().filter(|tlv| tlv.extension == 0).map(|tlv| (tlv.kind, &tlv.value[..]));
    let tlv = |kind| tlvs().find(|tlv| tlv.0 == kind).map(|tlv| Reader::new(tlv.1));
    let label = tlv(LAST_HOP).map(|mut value| value.address(ipv6)).transpose().map_err(|error| error.what)?;
    let hop_limit = message.hop_limit.filter(|&limit| limit > 0).ok_or("the hop limit is missing or 0")?;
    let entries = entries(message, ipv6)?;
    let adverts = |relays: &[Entry]| read_all(relays.len(), relays.iter().map(Entry::advert));

    let body = match (message.kind, &entries[..]) {
        (RREQ, [origin, target, relays @ ..]) => Body::Request(Request {
            id: origin.advert()?.seq.value(),
            origin: origin.advert()?,
            target: target.prefix.addr(),
            target_seq: target.seq,
            hop_limit,
            hop_count: message.hop_count.ok_or("a request has no hop count")?,
            destination_only: tlv(DESTINATION_ONLY).is_some(),
            gratuitous: true,
            path: adverts(relays)?,
            label,
        }),
        (RREP, [origin, target, relays @ ..]) => Body::Reply(Reply {
            origin: origin.prefix.addr(),
            target: target.advert()?,
            lifetime: None,
            hop_limit,
            ack_required: tlv(ACK_REQUIRED).is_some(),
            path: adverts(relays)?,
            label,
        }),
        (RERR, [_, ..]) => Body::Error(RouteError {
            unreachable: entries.iter().map(|e| Unreachable { prefix: e.prefix, seq: e.seq }).collect(),
            hop_limit,
            no_delete: false,
        }),
        (HELLO, [sender]) => {
            let millis =
                tlv(LIFETIME).and_then(|mut value| value.u32().ok()).ok_or("a Hello has no lifetime")?;
            Body::Hello(Hello { sender: sender.advert()?, lifetime: Duration::from_millis(millis.into()) })
        }
        (RREP_ACK, _) => Body::Ack,
        (NOTICE, _) => Body::Notice,
        _ => return Err("a message lacks an address that it needs"),
    };
    Ok(Message { body, notes: join_notes(tlvs(), FIRST_NOTE) })
}

fn entries(message: &rfc5444::Message, ipv6: bool) -> Result<Vec<Entry>, &'static str> {
    let mut entries = Vec::with_capacity(message.blocks.iter().map(|block| block.addresses.len()).sum());
    for block in &message.blocks {
        for (index, (bytes, bits)) in block.addresses.iter().enumerate() {
            let number = |kind| match block.value(kind, index) {
                None => Ok(None),
                Some(&[low]) => Ok(Some(u16::from(low))),
                Some(&[high, low]) => Ok(Some(u16::from_be_bytes([high, low]))),
                Some(_) => Err("a sequence number or metric is not 1 or 2 bytes long"),
            };
            let address = Reader::new(bytes).address(ipv6).map_err(|error| error.what)?;
            entries.push(Entry {
                prefix: Prefix::new(address, *bits)
                    .map_err(|_| "a prefix is longer than its address")?
                    .trunc(),
                seq: number(SEQ_NUM)?.filter(|&seq| seq != 0).map(SeqNum::Short),
                metric: number(METRIC)?.map(Metric),
            });
        }
    }
    Ok(entries)
}
