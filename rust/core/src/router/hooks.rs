//! Calling the extensions, and joining their answers.

use super::Router;
use crate::engine::requests::RequestKey;
use crate::extension::{self, Answer, Forward, Hooks, Node, Slot, Subject, views};
use crate::message::{Body, Message};
use crate::{DropReason, Hop, InterfaceId, Packet, Realm};

/// What becomes of a data packet. Of several extensions' answers, the later variant wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Steering {
    Usual,
    /// In place of the first hop it goes to the second, which is another radio of the same neighbour.
    OtherRadio(Hop, Hop),
    /// It takes the route's path through this neighbour.
    Via(Hop),
    /// It goes to this neighbour whatever the route says, and so may loop.
    Astray(Hop),
    Drop(DropReason),
}

pub(super) fn stricter(a: Answer, b: Answer) -> Answer {
    if b > a { b } else { a }
}

impl Router {
    pub(super) fn each_extension(
        &mut self,
        subject: Subject,
        mut hook: impl FnMut(&mut dyn Hooks, &mut Node),
    ) {
        for Slot { hooks, standing, .. } in &mut self.extensions {
            hook(hooks.as_mut(), &mut Node::new(&mut self.engine, standing, subject));
        }
    }

    /// Shows each extension `view` with its own notes, and carries out what it orders for the message.
    pub(super) fn show_message(
        &mut self,
        interface: InterfaceId,
        message: &mut Message,
        view: extension::Message<'static>,
        mut hook: impl FnMut(&mut dyn Hooks, &mut Node, &extension::Message),
    ) {
        for Slot { hooks, standing, .. } in &mut self.extensions {
            let view = standing.with_notes(view, message);
            let mut node = Node::new(&mut self.engine, standing, Subject::Message(interface, message));
            hook(hooks.as_mut(), &mut node, &view);
            if let Some(orders) = node.orders {
                orders.apply_to(message, &self.engine);
            }
        }
    }

    /// The view of a message that has come.
    pub(super) fn arrival(&self, from: Hop, message: &Message) -> extension::Message<'static> {
        let (engine, own) = (&self.engine, self.engine.interface(from.interface));
        let first = matches!((&message.body, own), (Body::Request(request), Some(own))
            if engine.requests.first_hop_count(RequestKey::new(own.realm, request)).is_none() && !engine.is_own(request.origin.prefix.addr()));
        extension::Message { first, ..views::message(message) }
    }

    /// Whether and when the extensions want this copy of a request relayed.
    pub(super) fn ask_about_relaying(&mut self, from: Hop, message: &Message, first: bool) -> Answer {
        let mut ruling = Answer::Yes;
        for Slot { hooks, standing, .. } in &mut self.extensions {
            let view = standing.with_notes(extension::Message { first, ..views::message(message) }, message);
            let node = &mut Node::new(&mut self.engine, standing, Subject::Message(from.interface, message));
            ruling = stricter(ruling, hooks.relay(node, from, &view));
        }
        ruling
    }

    /// An extension's own message has come, with bytes or with an offer.
    pub(super) fn handle_notice(&mut self, from: Hop, notice: &Message) {
        for Slot { hooks, standing, .. } in &mut self.extensions {
            let bytes = standing.tags.one_hop.and_then(|tag| notice.note(tag));
            let node = &mut Node::new(&mut self.engine, standing, Subject::Nothing);
            if let Some(bytes) = bytes {
                hooks.told(node, from, bytes);
            }
            if let Some(offer) = node.offer_in(notice) {
                let take =
                    hooks.offered(node, from, offer.advert.prefix.addr(), offer.advert.metric.0.into());
                node.take_offer(from, offer, take);
            }
        }
    }

    /// What the extensions want done with a packet that is this protocol's to route. `realm` is `None` for our own.
    pub(super) fn steer(&mut self, packet: &Packet, realm: Option<Realm>) -> Steering {
        if !self.engine.is_steered() {
            return Steering::Usual;
        }
        let paths =
            views::paths(self.engine.route_for(packet, realm).map_or(&[], |(_, route)| route.paths()));
        let (view, mut ruling) =
            (extension::Packet { own: realm.is_none(), ..views::packet(packet) }, Steering::Usual);
        self.each_extension(Subject::Nothing, |hooks, node| {
            let answer = match hooks.forward(node, &view, &paths) {
                Forward::Usual => Steering::Usual,
                Forward::Discard => Steering::Drop(DropReason::Extension),
                Forward::Via(index) => {
                    paths.get(index).map_or(Steering::Usual, |path| Steering::Via(path.hop))
                }
            };
            let ordered = node.orders.as_ref().and_then(|orders| {
                let other_radio = orders.other_radio.map(|(hop, twin)| Steering::OtherRadio(hop, twin));
                let shed = orders.shed.then_some(Steering::Drop(DropReason::BufferFull));
                shed.or(orders.astray.map(Steering::Astray)).or(other_radio)
            });
            ruling = ruling.max(answer).max(ordered.unwrap_or(Steering::Usual));
        });
        match ruling {
            Steering::Astray(hop) if self.engine.interface(hop.interface).is_none() => Steering::Usual,
            ruling => ruling,
        }
    }
}
