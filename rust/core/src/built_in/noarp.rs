//! No ARP between routers: a frame goes to the MAC address that the neighbour's control packets came from.
//!
//! Every next hop has sent a control packet, so its MAC address is known. An ARP request is a broadcast that
//! nobody acknowledges, and one that is lost holds up or drops the packets for that hop for a second or more.

use crate::extension::*;

pub const REGISTRATION: Registration = Registration::new("noarp", &|setup| {
    setup.want(Needs::KNOWN_ADDRESSES);
    Ok(Box::new(NoArp))
});

#[derive(Clone, Debug)]
struct NoArp;

impl Extension<Node<'_>> for NoArp {}
