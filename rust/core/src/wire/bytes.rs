//! Reading and writing big-endian fields.

use crate::Address;

/// Why a control packet could not be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{what} (byte {offset})")]
pub struct WireError {
    /// The problem, in words.
    pub what: &'static str,
    /// Where it was found, in bytes from the start of the UDP payload.
    pub offset: usize,
}

impl WireError {
    pub(crate) fn new(what: &'static str, offset: usize) -> Self {
        Self { what, offset }
    }
}

/// A cursor over a packet that knows where it is.
#[derive(Clone, Debug)]
pub struct Reader<'a> {
    rest: &'a [u8],
    offset: usize,
}

impl<'a> Reader<'a> {
    /// A reader at the start of `bytes`.
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { rest: bytes, offset: 0 }
    }

    /// Whether all has been read.
    pub fn is_empty(&self) -> bool {
        self.rest.is_empty()
    }

    /// An error at the reader's place.
    pub fn error(&self, what: &'static str) -> WireError {
        WireError::new(what, self.offset)
    }

    /// The next `count` bytes.
    pub fn take(&mut self, count: usize) -> Result<&'a [u8], WireError> {
        let (taken, rest) = self.rest.split_at_checked(count).ok_or(self.error("a field is cut short"))?;
        self.rest = rest;
        self.offset += count;
        Ok(taken)
    }

    /// The next `count` bytes, as a reader that cannot run past them.
    pub fn section(&mut self, count: usize) -> Result<Self, WireError> {
        let offset = self.offset;
        Ok(Self { rest: self.take(count)?, offset })
    }

    /// The next `N` bytes.
    pub fn array<const N: usize>(&mut self) -> Result<[u8; N], WireError> {
        let mut array = [0; N];
        array.copy_from_slice(self.take(N)?);
        Ok(array)
    }

    /// The next byte.
    pub fn u8(&mut self) -> Result<u8, WireError> {
        self.array().map(u8::from_be_bytes)
    }

    /// The next two bytes, as a big-endian number.
    pub fn u16(&mut self) -> Result<u16, WireError> {
        self.array().map(u16::from_be_bytes)
    }

    /// The next four bytes, as a big-endian number.
    pub fn u32(&mut self) -> Result<u32, WireError> {
        self.array().map(u32::from_be_bytes)
    }

    /// The next 16 bytes as an IPv6 address, or the next 4 as an IPv4 address.
    pub fn address(&mut self, ipv6: bool) -> Result<Address, WireError> {
        if ipv6 { self.array::<16>().map(Address::from) } else { self.array::<4>().map(Address::from) }
    }
}

/// Appends the 4 or 16 bytes of an address.
pub fn put_address(out: &mut Vec<u8>, address: Address) {
    match address {
        Address::V4(v4) => out.extend(v4.octets()),
        Address::V6(v6) => out.extend(v6.octets()),
    }
}
