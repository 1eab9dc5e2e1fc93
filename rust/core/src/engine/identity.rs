//! Which addresses a router speaks for.

use super::Engine;
use crate::message::Advert;
use crate::{Address, Metric, Prefix};

impl Engine {
    /// The address that stands for the node: that of its first interface.
    pub fn address(&self) -> Option<Address> {
        self.interfaces.first().map(|own| own.interface.address.addr())
    }

    pub fn is_ipv6(&self) -> bool {
        self.address().is_some_and(|address| address.is_ipv6())
    }

    #[inline]
    pub fn is_own(&self, address: Address) -> bool {
        self.interfaces.iter().any(|own| own.interface.address.addr() == address)
            || self.other_addresses.contains(&address)
    }

    pub fn is_on_link(&self, address: Address) -> bool {
        self.interfaces.iter().any(|own| own.interface.address.contains(&address))
    }

    pub fn is_subnet_broadcast(&self, address: Address) -> bool {
        let broadcast =
            |net: Prefix| address.is_ipv4() && net.prefix_len() < 31 && net.broadcast() == address;
        self.interfaces.iter().any(|own| broadcast(own.interface.address))
    }

    /// Whether [`Self::serves`] it, without working out a prefix where there are no clients.
    #[inline]
    pub fn speaks_for(&self, address: &Address) -> bool {
        self.is_own(*address) || (!self.settings.clients.is_empty() && self.serves(*address).is_some())
    }

    /// The prefix under which we advertise `address`, if it is ours or a client's.
    ///
    /// A client network that takes in our own radios, such as 0.0.0.0/0, stands for what lies outside
    /// their subnets. It goes out host by host, or it would draw the ad hoc network's own traffic.
    /// So do all of AODV's clients, as its requests and errors carry no prefix length.
    pub fn serves(&self, address: Address) -> Option<Prefix> {
        if self.is_own(address) {
            return Some(address.into());
        }
        let client = self
            .settings
            .clients
            .iter()
            .filter(|net| net.contains(&address))
            .max_by_key(|net| net.prefix_len())?;
        if self.interfaces.iter().any(|own| client.contains(&own.interface.address.addr())) {
            (!self.is_on_link(address)).then(|| address.into())
        } else {
            Some(if self.dialect.advertises_networks() { *client } else { address.into() })
        }
    }

    pub fn advertise_own(&self, address: Address) -> Option<Advert> {
        self.serves(address).map(|prefix| Advert { prefix, seq: self.seq, metric: Metric::ZERO })
    }
}
