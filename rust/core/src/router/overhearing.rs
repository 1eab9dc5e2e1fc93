//! Frames between two other nodes.

use super::Router;
use crate::extension::{Context, Extension};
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

    /// The same for a neighbour's data frame whose receiver's network address the host does not know.
    pub fn overhear_to_stranger(
        &mut self,
        now: Time,
        from: Hop,
        destination: Address,
        retry: bool,
        source: Option<Address>,
    ) {
        self.timeout(now);
        self.show(from.interface, source, |extension, context| {
            extension.overheard_afar(context, from, None, destination, retry)
        });
    }

    fn show_extensions(&mut self, interface: InterfaceId, frame: Frame, source: Option<Address>) {
        if let Frame::Data { from: neighbour, to, destination, retry } = frame
            && let from = (Hop { interface, neighbour })
            && self.neighbour_cost(from) > Metric::HOP
        {
            return self.show(interface, source, |extension, context| {
                extension.overheard_afar(context, from, Some(to), destination, retry)
            });
        }
        self.show(interface, source, |extension, context| extension.overheard(context, interface, frame));
    }

    fn show(
        &mut self,
        interface: InterfaceId,
        source: Option<Address>,
        hook: impl FnMut(&mut dyn Extension, &mut Context),
    ) {
        if self.engine.running && self.engine.interface(interface).is_some() {
            self.engine.overheard_source = source;
            self.each_extension(hook);
            self.engine.overheard_source = None;
            self.finish_step();
        }
    }
}
