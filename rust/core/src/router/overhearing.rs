//! Frames between two other nodes.

use super::Router;
use crate::{Address, Frame, Hop, InterfaceId, Metric, PartialFrame, Time};

impl Router {
    /// A frame between two other nodes was overheard.
    pub fn overhear(&mut self, now: Time, interface: InterfaceId, frame: Frame) {
        self.overhear_from(now, interface, frame, None);
    }

    /// Like [`overhear`](Self::overhear), with the source address of a data packet. That tells apart the
    /// flows to one destination.
    pub fn overhear_from(
        &mut self,
        now: Time,
        interface: InterfaceId,
        frame: Frame,
        source: Option<Address>,
    ) {
        self.timeout(now);
        self.engine.overheard.note(interface, frame);
        self.show_extensions(interface, frame, source);
    }

    /// The same for a frame that shows no destination or no retry flag.
    pub fn overhear_partial(
        &mut self,
        now: Time,
        interface: InterfaceId,
        partial: PartialFrame,
        source: Option<Address>,
    ) {
        self.timeout(now);
        if let Some(frame) = self.engine.overheard.complete(interface, partial) {
            self.show_extensions(interface, frame, source);
        }
    }

    fn show_extensions(&mut self, interface: InterfaceId, frame: Frame, source: Option<Address>) {
        // Extensions overhear in order to step in, which is no help over a costly link.
        let is_costly = matches!(frame, Frame::Data { from: neighbour, .. }
            if self.neighbour_cost(Hop { interface, neighbour }) > Metric::HOP);
        if self.engine.running && self.engine.interface(interface).is_some() && !is_costly {
            self.engine.overheard_source = source;
            self.each_extension(|extension, context| extension.overheard(context, interface, frame));
            self.engine.overheard_source = None;
            self.finish_step();
        }
    }
}
