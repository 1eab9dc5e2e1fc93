//! Local repair on both protocols: the node before a break keeps the data, and looks for the destination itself.
//!
//! The engine does the work, as it does for AODV's `useLocalRepair`. This extension lifts the limits of that
//! parameter: a route of any length is repaired, with all the attempts of a discovery, and the packets in the
//! MAC's queue are saved too.

use crate::extension::*;

pub const REGISTRATION: Registration = Registration::new("repair", &|setup| {
    setup.want(Needs::REPAIR);
    Ok(Box::new(Repair))
});

#[derive(Clone, Debug)]
struct Repair;

impl Extension<Node<'_>> for Repair {}
