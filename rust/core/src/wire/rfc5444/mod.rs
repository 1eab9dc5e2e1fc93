//! The generalized MANET packet format (RFC 5444), for any protocol's messages.

mod emit;
mod parse;

use smallvec::SmallVec;

/// A TLV's value, or an address of 1 to 16 bytes.
pub type Bytes = SmallVec<[u8; 16]>;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Packet {
    pub seq: Option<u16>,
    pub tlvs: Vec<Tlv>,
    pub messages: Vec<Message>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Message {
    pub kind: u8,
    pub address_length: u8,
    pub originator: Option<Bytes>,
    pub hop_limit: Option<u8>,
    pub hop_count: Option<u8>,
    pub seq: Option<u16>,
    pub tlvs: Vec<Tlv>,
    pub blocks: Vec<AddressBlock>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct AddressBlock {
    /// Each with its prefix length in bits.
    pub addresses: Vec<(Bytes, u8)>,
    pub tlvs: Vec<Tlv>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tlv {
    pub kind: u8,
    pub extension: u8,
    /// The first and last address that it speaks of. `None` for all of them.
    pub indices: Option<(u8, u8)>,
    /// Whether the value is divided among those addresses.
    pub multivalue: bool,
    pub value: Bytes,
}

impl Tlv {
    pub fn new(kind: u8, value: &[u8]) -> Self {
        Self { kind, value: value.into(), ..Self::default() }
    }
}

impl AddressBlock {
    /// The value that a TLV of this type gives to the address at `index`.
    #[inline]
    pub fn value(&self, kind: u8, index: usize) -> Option<&[u8]> {
        self.tlvs.iter().filter(|tlv| tlv.kind == kind && tlv.extension == 0).find_map(|tlv| {
            let all = 0..self.addresses.len();
            let range = tlv.indices.map_or(all, |(first, last)| first.into()..usize::from(last) + 1);
            range.contains(&index).then(|| {
                let each = tlv.value.len() / range.len();
                if tlv.multivalue {
                    &tlv.value[(index - range.start) * each..][..each]
                } else {
                    &tlv.value[..]
                }
            })
        })
    }
}

/// Flag bits, by their names in sections 5.1 to 5.4.1.
mod flag {
    pub const PHASSEQNUM: u8 = 0x08;
    pub const PHASTLV: u8 = 0x04;

    pub const MHASORIG: u8 = 0x80;
    pub const MHASHOPLIMIT: u8 = 0x40;
    pub const MHASHOPCOUNT: u8 = 0x20;
    pub const MHASSEQNUM: u8 = 0x10;

    pub const AHASHEAD: u8 = 0x80;
    pub const AHASFULLTAIL: u8 = 0x40;
    pub const AHASZEROTAIL: u8 = 0x20;
    pub const AHASSINGLEPRELEN: u8 = 0x10;
    pub const AHASMULTIPRELEN: u8 = 0x08;

    pub const THASTYPEEXT: u8 = 0x80;
    pub const THASSINGLEINDEX: u8 = 0x40;
    pub const THASMULTIINDEX: u8 = 0x20;
    pub const THASVALUE: u8 = 0x10;
    pub const THASEXTLEN: u8 = 0x08;
    pub const TISMULTIVALUE: u8 = 0x04;
}
