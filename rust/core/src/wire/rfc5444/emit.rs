//! From a [`Packet`] to bytes.

use super::flag::*;
use super::{AddressBlock, Message, Packet, Tlv};

impl Packet {
    /// The packet's bytes, or `None` if a count or a length does not fit its field.
    pub fn emit(&self) -> Option<Vec<u8>> {
        let mut out = Vec::with_capacity(96);
        out.push(bit(self.seq.is_some(), PHASSEQNUM) | bit(!self.tlvs.is_empty(), PHASTLV));
        out.extend(self.seq.iter().flat_map(|seq| seq.to_be_bytes()));
        if !self.tlvs.is_empty() {
            tlv_block(&mut out, &self.tlvs)?;
        }
        self.messages.iter().try_for_each(|m| message(&mut out, m))?;
        Some(out)
    }
}

fn bit(set: bool, flag: u8) -> u8 {
    if set { flag } else { 0 }
}

/// Fills in the length field at `field` with the bytes written since `start`.
fn close(out: &mut [u8], field: usize, start: usize) -> Option<()> {
    let size = u16::try_from(out.len() - start).ok()?;
    out[field..field + 2].copy_from_slice(&size.to_be_bytes());
    Some(())
}

fn message(out: &mut Vec<u8>, message: &Message) -> Option<()> {
    let start = out.len();
    let flags = bit(message.originator.is_some(), MHASORIG)
        | bit(message.hop_limit.is_some(), MHASHOPLIMIT)
        | bit(message.hop_count.is_some(), MHASHOPCOUNT)
        | bit(message.seq.is_some(), MHASSEQNUM);
    let length = message.address_length.checked_sub(1).filter(|&n| n < 16)?;
    out.extend([message.kind, flags | length, 0, 0]);
    out.extend(message.originator.iter().flatten());
    out.extend(message.hop_limit);
    out.extend(message.hop_count);
    out.extend(message.seq.iter().flat_map(|seq| seq.to_be_bytes()));
    tlv_block(out, &message.tlvs)?;
    message.blocks.iter().try_for_each(|block| address_block(out, block, message.address_length))?;
    close(out, start + 2, start)
}

fn address_block(out: &mut Vec<u8>, block: &AddressBlock, length: u8) -> Option<()> {
    let addresses = &block.addresses;
    let (first, _) = addresses.first()?;
    let shared = |other: &[u8]| first.iter().zip(other).take_while(|(a, b)| a == b).count();
    let head = addresses.iter().map(|(address, _)| shared(address)).min()?.min(first.len() - 1);
    // A head costs its length byte and one copy of itself.
    let head = if head * (addresses.len() - 1) > 1 { head } else { 0 };
    let prefixes = addresses.iter().any(|&(_, bits)| bits != length * 8);

    out.push(u8::try_from(addresses.len()).ok()?);
    out.push(bit(head > 0, AHASHEAD) | bit(prefixes, AHASMULTIPRELEN));
    if head > 0 {
        out.push(u8::try_from(head).ok()?);
        out.extend(&first[..head]);
    }
    out.extend(addresses.iter().flat_map(|(address, _)| &address[head..]));
    if prefixes {
        out.extend(addresses.iter().map(|(_, bits)| bits));
    }
    tlv_block(out, &block.tlvs)
}

fn tlv_block(out: &mut Vec<u8>, tlvs: &[Tlv]) -> Option<()> {
    let field = out.len();
    out.extend([0, 0]);
    for tlv in tlvs {
        let size = u16::try_from(tlv.value.len()).ok()?;
        let single = tlv.indices.is_some_and(|(first, last)| first == last);
        let flags = bit(tlv.extension != 0, THASTYPEEXT)
            | bit(single, THASSINGLEINDEX)
            | bit(tlv.indices.is_some() && !single, THASMULTIINDEX)
            | bit(size > 0, THASVALUE)
            | bit(size > 255, THASEXTLEN)
            | bit(tlv.multivalue, TISMULTIVALUE);
        out.extend([tlv.kind, flags]);
        out.extend(Some(tlv.extension).filter(|&extension| extension != 0));
        if let Some((first, last)) = tlv.indices {
            out.push(first);
            out.extend((!single).then_some(last));
        }
        match u8::try_from(size) {
            Ok(0) => {}
            Ok(size) => out.push(size),
            Err(_) => out.extend(size.to_be_bytes()),
        }
        out.extend(&tlv.value);
    }
    close(out, field, field + 2)
}
