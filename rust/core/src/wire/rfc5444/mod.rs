//! The generalized MANET packet format (RFC 5444), for any protocol's messages.

mod emit;
mod parse;

use smallvec::SmallVec;

/// A TLV's value, or an address of 1 to 16 bytes.
pub type Bytes = SmallVec<[u8; 16]>;

/// A packet (section 5.1).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Packet {
    /// The packet's sequence number, if it has one.
    pub seq: Option<u16>,
    /// The packet's own TLVs.
    pub tlvs: Vec<Tlv>,
    /// The messages that it carries.
    pub messages: Vec<Message>,
}

/// A message (section 5.2). A header field that is absent is `None`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Message {
    /// The `msg-type`.
    pub kind: u8,
    /// The length of each of its addresses, in bytes.
    pub address_length: u8,
    /// The `msg-orig-addr`.
    pub originator: Option<Bytes>,
    /// The `msg-hop-limit`.
    pub hop_limit: Option<u8>,
    /// The `msg-hop-count`.
    pub hop_count: Option<u8>,
    /// The `msg-seq-num`.
    pub seq: Option<u16>,
    /// The message's own TLVs.
    pub tlvs: Vec<Tlv>,
    /// Its addresses.
    pub blocks: Vec<AddressBlock>,
}

/// An address block with its TLVs (section 5.3).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct AddressBlock {
    /// Each with its prefix length in bits.
    pub addresses: Vec<(Bytes, u8)>,
    /// What is said of those addresses.
    pub tlvs: Vec<Tlv>,
}

/// A type, a length and a value (section 5.4.1).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tlv {
    /// The `tlv-type`.
    pub kind: u8,
    /// The `tlv-type-ext`, or 0 if there is none.
    pub extension: u8,
    /// The first and last address that it speaks of. `None` for all of them.
    pub indices: Option<(u8, u8)>,
    /// Whether the value is divided among those addresses.
    pub multivalue: bool,
    /// Its bytes. They are empty if it has no value.
    pub value: Bytes,
}

impl Tlv {
    /// A TLV with no type extension, which speaks of all addresses alike.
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
