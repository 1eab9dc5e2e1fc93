//! The header's plain values, to and from Rust's. Both sides of the table use them.

use crate::sys::*;
use crate::{Address, Hop, Path};

impl DymokitAddress {
    pub fn of(address: impl Into<Option<Address>>) -> Self {
        match address.into() {
            Some(Address::V4(v4)) => {
                Self { length: 4, bytes: (u128::from(v4.to_bits()) << 96).to_be_bytes() }
            }
            Some(Address::V6(v6)) => Self { length: 16, bytes: v6.octets() },
            None => Self::default(),
        }
    }

    pub fn get(&self) -> Option<Address> {
        let [a, b, c, d, ..] = self.bytes;
        match self.length {
            4 => Some([a, b, c, d].into()),
            16 => Some(self.bytes.into()),
            _ => None,
        }
    }
}

impl DymokitHop {
    pub fn of(hop: impl Into<Option<Hop>>) -> Self {
        let view =
            |hop: Hop| Self { interface_id: hop.interface, neighbour: DymokitAddress::of(hop.neighbour) };
        hop.into().map(view).unwrap_or_default()
    }

    pub fn get(&self) -> Option<Hop> {
        Some(Hop { interface: self.interface_id, neighbour: self.neighbour.get()? })
    }
}

impl DymokitPathView {
    pub fn of(path: &Path) -> Self {
        Self { hop: DymokitHop::of(path.hop), metric: path.metric }
    }
}

impl DymokitBytes {
    pub fn of<'a>(bytes: impl Into<Option<&'a [u8]>>) -> Self {
        bytes.into().map_or(Self::default(), |bytes| Self { data: bytes.as_ptr(), length: bytes.len() })
    }

    /// # Safety
    /// `data` must be null, or valid for `length` bytes and for `'a`.
    pub unsafe fn get<'a>(self) -> Option<&'a [u8]> {
        // SAFETY: the caller's promise.
        (!self.data.is_null()).then(|| unsafe { std::slice::from_raw_parts(self.data, self.length) })
    }

    /// # Safety
    /// As for [`get`](Self::get).
    pub unsafe fn text(self) -> String {
        // SAFETY: the caller's promise.
        String::from_utf8_lossy(unsafe { self.get() }.unwrap_or_default()).into_owned()
    }
}

/// # Safety
/// `first` must be valid for `count` paths.
pub unsafe fn paths(first: *const DymokitPathView, count: usize) -> Vec<Path> {
    // SAFETY: the caller's promise.
    let views = (0..count).map(|index| unsafe { *first.add(index) });
    views.filter_map(|view| Some(Path { hop: view.hop.get()?, metric: view.metric, label: None })).collect()
}
