//! Data packets that an extension drops or redirects.

use super::Router;
use crate::extension::Forward;
use crate::{Packet, PacketId, Realm};

impl Router {
    /// Whether it was an extension that dropped this packet. Such a drop has the reason
    /// [`NoRoute`](crate::DropReason::NoRoute). Ask as soon as the verdict or the action has come.
    pub fn was_discarded(&self, packet: PacketId) -> bool {
        self.engine.steering.as_ref().is_some_and(|steering| steering.discarded.contains(&packet))
    }

    /// What the extensions want done with a packet that is this protocol's to route.
    pub(super) fn steer(&mut self, packet: &Packet, realm: Option<Realm>) -> Forward {
        if !self.engine.asks.forwarding {
            return Forward::Usual;
        }
        let paths =
            self.engine.route_for(packet, realm).map_or(Vec::new(), |(_, route)| route.paths().to_vec());
        let mut ruling = Forward::Usual;
        self.each_extension(|extension, context| {
            ruling = ruling.max(extension.forward(context, packet, &paths))
        });
        let engine = &mut self.engine;
        if engine.actions.is_empty() {
            engine.steering.iter_mut().for_each(|steering| steering.discarded.clear());
        }
        match ruling {
            Forward::Discard => engine.steering().discarded.extend(packet.id),
            Forward::Astray(hop) if engine.interface(hop.interface).is_none() => return Forward::Usual,
            _ => {}
        }
        ruling
    }
}
