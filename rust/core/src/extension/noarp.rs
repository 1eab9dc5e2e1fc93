//! No ARP between routers: a frame goes to the MAC address that the neighbour's control packets came from.
//!
//! Every next hop has sent a control packet, so its MAC address is known. An ARP request is a broadcast that
//! nobody acknowledges, and one that is lost holds up or drops the packets for that hop for a second or more.

use super::{Asks, Extension, Registration};
use crate::Protocol;

pub const REGISTRATION: Registration = Registration {
    name: "noarp",
    protocols: &Protocol::ALL,
    parameters: &[],
    build: |_| Ok(Box::new(NoArp)),
};

#[derive(Clone, Debug)]
struct NoArp;

impl Extension for NoArp {
    fn asks(&self, asks: &mut Asks) {
        asks.known_addresses = true;
    }
}
