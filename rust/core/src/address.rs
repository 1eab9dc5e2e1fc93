//! Where a node is: in the network, and in space.

/// An IPv4 or IPv6 address.
pub type Address = std::net::IpAddr;
/// A host, or a network of clients behind a router.
pub type Prefix = ipnet::IpNet;

/// Whether a route can lead to this address.
pub(crate) fn is_unicast(address: Address) -> bool {
    let broadcast = matches!(address, Address::V4(v4) if v4.is_broadcast());
    !(broadcast || address.is_multicast() || address.is_unspecified() || address.is_loopback())
}

pub(crate) fn is_host(prefix: Prefix) -> bool {
    prefix.prefix_len() == prefix.max_prefix_len()
}

/// A point, in metres.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Position {
    /// Along the first horizontal axis.
    pub x: f64,
    /// Along the second horizontal axis.
    pub y: f64,
    /// The height.
    pub z: f64,
}

impl Position {
    /// The length of the straight line to `other`, in metres.
    pub fn distance(self, other: Self) -> f64 {
        let (x, y, z) = (self.x - other.x, self.y - other.y, self.z - other.z);
        (x * x + y * y + z * z).sqrt()
    }
}
