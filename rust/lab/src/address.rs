//! The addresses of a study's nodes, which are the same in both simulators.
//!
//! Node N has the address 10.R.0.0 plus N + 1 on the radio technology with the index R. So node 0 is
//! 10.0.0.1 on the first technology, and 10.1.0.1 on the second.

use std::net::Ipv4Addr;

/// The length of each technology's subnet.
pub const PREFIX_LENGTH: u8 = 16;

/// The address of a node on one technology.
pub fn address_of(node: u16, technology: u8) -> Ipv4Addr {
    Ipv4Addr::from_bits(Ipv4Addr::new(10, technology, 0, 1).to_bits() + u32::from(node))
}

/// The node that has this address. `None` for a subnet's own address, and for one outside 10.0.0.0/8.
pub fn node_with(address: Ipv4Addr) -> Option<u16> {
    let [10, _, high, low] = address.octets() else { return None };
    u16::from_be_bytes([high, low]).checked_sub(1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_node_is_found_by_its_address_on_any_technology() {
        assert_eq!(address_of(0, 0), Ipv4Addr::new(10, 0, 0, 1));
        assert_eq!(address_of(255, 2), Ipv4Addr::new(10, 2, 1, 0));
        assert_eq!(node_with(address_of(19_999, 15)), Some(19_999));
        assert_eq!([[10, 1, 0, 0], [224, 0, 0, 109]].map(|bytes| node_with(bytes.into())), [None, None]);
    }
}
