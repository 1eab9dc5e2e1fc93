//! From bytes to a [`Packet`].

use super::flag::*;
use super::{AddressBlock, Bytes, Message, Packet, Tlv};
use crate::wire::{Reader, WireError};

type Result<T> = std::result::Result<T, WireError>;

impl Packet {
    /// Reads a UDP payload.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let mut reader = Reader::new(bytes);
        let flags = reader.u8()?;
        if flags >> 4 != 0 {
            return Err(WireError::new("the version is not 0", 0));
        }
        let seq = (flags & PHASSEQNUM != 0).then(|| reader.u16()).transpose()?;
        let tlvs = if flags & PHASTLV != 0 { tlv_block(&mut reader, 0)? } else { Vec::new() };
        // Here and below, room for what DYMO sends: growing a vector costs more than filling it.
        let mut messages = Vec::with_capacity(1);
        while !reader.is_empty() {
            messages.push(message(&mut reader)?);
        }
        Ok(Self { seq, tlvs, messages })
    }
}

fn message(packet: &mut Reader) -> Result<Message> {
    let (kind, flags, size) = (packet.u8()?, packet.u8()?, packet.u16()?);
    let rest = size.checked_sub(4).ok_or(packet.error("a message is shorter than its header"))?;
    let mut reader = packet.section(rest.into())?;
    let address_length = (flags & 0x0f) + 1;
    let mut message = Message {
        kind,
        address_length,
        originator: (flags & MHASORIG != 0)
            .then(|| reader.take(address_length.into()))
            .transpose()?
            .map(Bytes::from),
        hop_limit: (flags & MHASHOPLIMIT != 0).then(|| reader.u8()).transpose()?,
        hop_count: (flags & MHASHOPCOUNT != 0).then(|| reader.u8()).transpose()?,
        seq: (flags & MHASSEQNUM != 0).then(|| reader.u16()).transpose()?,
        tlvs: tlv_block(&mut reader, 0)?,
        blocks: Vec::with_capacity(1),
    };
    while !reader.is_empty() {
        message.blocks.push(address_block(&mut reader, address_length)?);
    }
    Ok(message)
}

fn address_block(reader: &mut Reader, length: u8) -> Result<AddressBlock> {
    let (count, flags) = (reader.u8()?, reader.u8()?);
    if count == 0 {
        return Err(reader.error("an address block is empty"));
    }
    let mut part = |zeros: bool| -> Result<&[u8]> {
        let size = usize::from(reader.u8()?);
        if zeros { Ok(&[0; 255][..size]) } else { reader.take(size) }
    };
    let head = if flags & AHASHEAD != 0 { part(false)? } else { &[] };
    let tail = match flags & (AHASFULLTAIL | AHASZEROTAIL) {
        0 => &[],
        AHASFULLTAIL => part(false)?,
        AHASZEROTAIL => part(true)?,
        _ => return Err(reader.error("an address block has two tails")),
    };
    let middle = usize::from(length).checked_sub(head.len() + tail.len());
    let middle = middle.ok_or(reader.error("head and tail are longer than the address"))?;

    let (mut addresses, mut address) = (Vec::with_capacity(count.into()), [0; 16]);
    address[..head.len()].copy_from_slice(head);
    address[head.len() + middle..length.into()].copy_from_slice(tail);
    for _ in 0..count {
        address[head.len()..][..middle].copy_from_slice(reader.take(middle)?);
        addresses.push((Bytes::from_buf_and_len(address, length.into()), length * 8));
    }
    let prefixes = match flags & (AHASSINGLEPRELEN | AHASMULTIPRELEN) {
        0 => &[],
        AHASSINGLEPRELEN => reader.take(1)?,
        AHASMULTIPRELEN => reader.take(count.into())?,
        _ => return Err(reader.error("an address block has two kinds of prefix length")),
    };
    if prefixes.iter().any(|&bits| bits > length * 8) {
        return Err(reader.error("a prefix is longer than its address"));
    }
    for (address, &bits) in addresses.iter_mut().zip(prefixes.iter().cycle()) {
        address.1 = bits;
    }
    Ok(AddressBlock { addresses, tlvs: tlv_block(reader, count)? })
}

/// `addresses` is 0 for the TLVs of a packet or a message.
fn tlv_block(outer: &mut Reader, addresses: u8) -> Result<Vec<Tlv>> {
    let size = outer.u16()?;
    let mut reader = outer.section(size.into())?;
    let mut tlvs = Vec::with_capacity(if size == 0 { 0 } else { 2 });
    while !reader.is_empty() {
        tlvs.push(tlv(&mut reader, addresses)?);
    }
    Ok(tlvs)
}

fn tlv(reader: &mut Reader, addresses: u8) -> Result<Tlv> {
    let (kind, flags) = (reader.u8()?, reader.u8()?);
    let extension = if flags & THASTYPEEXT != 0 { reader.u8()? } else { 0 };
    let indices = match flags & (THASSINGLEINDEX | THASMULTIINDEX) {
        0 => None,
        THASSINGLEINDEX => Some(reader.u8().map(|index| (index, index))?),
        THASMULTIINDEX => Some((reader.u8()?, reader.u8()?)),
        _ => return Err(reader.error("a TLV has two kinds of index")),
    };
    let covered = match indices {
        None => addresses,
        Some((first, last)) if first <= last && last < addresses => last - first + 1,
        Some(_) => return Err(reader.error("a TLV's index is outside its address block")),
    };
    let size = match flags & (THASVALUE | THASEXTLEN) {
        0 => 0,
        THASVALUE => reader.u8()?.into(),
        THASEXTLEN => return Err(reader.error("a TLV has a length and no value")),
        _ => reader.u16()?,
    };
    let multivalue = flags & TISMULTIVALUE != 0;
    if multivalue && size.checked_rem(covered.into()) != Some(0) {
        return Err(reader.error("a TLV's value does not divide among its addresses"));
    }
    Ok(Tlv { kind, extension, indices, multivalue, value: Bytes::from_slice(reader.take(size.into())?) })
}
