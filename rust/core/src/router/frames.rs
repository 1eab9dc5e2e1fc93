//! What the link layer shows: who has which MAC address, and the frames that are heard, overheard, sent or answered.

use super::Router;
use crate::engine::overheard::Latest;
use crate::extension::{Frame, FrameKind, Subject};
use crate::{
    Address, Datagram, FrameEvent, FrameType, Hop, LinkAddress, MacFrame, Metric, Needs, Reaction, Signal,
    Time,
};

impl Router {
    /// A control packet from `hop` has come from this MAC address. The router passes over the frames of other nodes.
    pub fn identify(&mut self, hop: Hop, link_address: LinkAddress) {
        self.engine.neighbours.identify(hop, link_address);
    }

    /// Something has happened to a frame. [`needs`](Self::needs) says which events count, beside failures.
    pub fn frame(&mut self, now: Time, frame: &MacFrame) -> Reaction {
        let Some(radio) = self.engine.radios.get_mut(&frame.interface) else { return Reaction::Nothing };
        match frame.event {
            FrameEvent::Heard => self.heard(now, frame),
            FrameEvent::Overheard => self.overheard(now, frame),
            FrameEvent::Sent if radio.sent(frame) => return Reaction::GiveUp,
            FrameEvent::Sent => {}
            FrameEvent::Unanswered => {
                let is_hopeless = radio.unanswered(frame.to) && frame.of_block_ack;
                if is_hopeless && self.engine.neighbours.find(frame.interface, frame.to).is_some() {
                    return Reaction::GiveUp;
                }
            }
            FrameEvent::Acknowledged => {
                let attempts = radio.settle(frame.to);
                if let Some(hop) = self.engine.neighbours.find(frame.interface, frame.to) {
                    self.measure(now, hop, frame.signal, Some(attempts));
                }
            }
            FrameEvent::Failed => {
                radio.settle(frame.to);
                return self.frame_failed(now, frame);
            }
        }
        Reaction::Nothing
    }

    fn is_ours(&self, datagram: &Datagram) -> bool {
        datagram.destination.is_some_and(|address| address.is_ipv6() == self.engine.is_ipv6())
    }

    fn is_control(&self, datagram: &Datagram) -> bool {
        self.is_ours(datagram) && datagram.is_udp_to(self.protocol().port())
    }

    fn identify_at(&mut self, frame: &MacFrame, address: Option<Address>, link_address: LinkAddress) {
        if let Some(neighbour) = address {
            self.identify(Hop { interface: frame.interface, neighbour }, link_address);
        }
    }

    fn own_link_address(&self, frame: &MacFrame) -> Option<LinkAddress> {
        self.engine.interface(frame.interface).map(|own| own.interface.link_address)
    }

    fn heard(&mut self, now: Time, frame: &MacFrame) {
        let is_answer = frame.kind == FrameType::Ack && self.own_link_address(frame) == Some(frame.to);
        let (radio, mut sender, mut attempts) =
            (self.engine.radios.get_mut(&frame.interface), frame.from, None);
        if let Some(radio) = radio.filter(|_| is_answer) {
            if frame.of_block_ack {
                radio.settle(frame.from);
            }
            if let Some(awaited) = radio.awaited() {
                sender = awaited;
                attempts = self.engine.neighbours.find(frame.interface, awaited).map(|_| radio.answered());
            }
        }
        // The host would tell us who this is only after the frame's packet has been answered.
        let hop = self.engine.neighbours.find(frame.interface, sender).or_else(|| {
            let control = frame.datagrams.first().filter(|datagram| self.is_control(datagram))?;
            self.identify_at(frame, control.source, sender);
            self.engine.neighbours.find(frame.interface, sender)
        });
        if let Some(hop) = hop {
            self.measure(now, hop, frame.signal, attempts);
        }
    }

    /// A frame has come from `hop`. With `attempts`, it acknowledges one of ours that was sent so often.
    fn measure(&mut self, now: Time, hop: Hop, signal: Option<Signal>, attempts: Option<u32>) {
        if !self.needs().has(Needs::LINK_QUALITY) || !self.runs_on(now, hop.interface) {
            return;
        }
        let engine = &mut self.engine;
        let Some(radio) = engine.radios.get_mut(&hop.interface) else { return };
        let quality = &mut engine.neighbours.entry(hop).quality;
        quality.hear(engine.now, signal, &mut radio.noise);
        if let Some(attempts) = attempts {
            quality.acknowledged(engine.now, attempts);
            self.each_extension(Subject::Nothing, |hooks, node| hooks.acknowledged(node, hop));
            self.finish_step();
        }
    }

    fn overheard(&mut self, now: Time, frame: &MacFrame) {
        if frame.to == LinkAddress::GROUP || self.own_link_address(frame).is_none_or(|own| own == frame.to) {
            return;
        }
        match frame.kind {
            FrameType::Ack => self.overheard_answer(now, frame, None),
            FrameType::Call => self.overheard_call(now, frame),
            FrameType::Data => {
                let mut has_data = false;
                for datagram in frame.datagrams {
                    if self.is_control(datagram) && datagram.whole {
                        self.identify_at(frame, datagram.source, frame.from);
                        self.identify_at(frame, datagram.destination, frame.to);
                        self.overheard_answer(now, frame, Some(datagram.payload));
                    // An aggregate is one transmission, so only the first of its data packets counts.
                    } else if self.is_ours(datagram) && !std::mem::replace(&mut has_data, true) {
                        self.overheard_data(now, frame, datagram);
                    }
                }
                if frame.later_fragment && frame.retry && !has_data {
                    self.overheard_call(now, frame);
                }
            }
            FrameType::Other => {}
        }
    }

    fn ends_of(&self, frame: &MacFrame) -> [Option<Hop>; 2] {
        [frame.from, frame.to].map(|end| self.engine.neighbours.find(frame.interface, end))
    }

    /// An acknowledgement, or a control packet with this payload. After either, the node is no longer calling.
    fn overheard_answer(&mut self, now: Time, frame: &MacFrame, control: Option<&[u8]>) {
        let Some(to) = self.engine.neighbours.find(frame.interface, frame.to) else { return };
        let transmitter = control.and_then(|_| self.engine.neighbours.find(frame.interface, frame.from));
        if let Some(latest) = &mut self.engine.neighbours.entry(transmitter.unwrap_or(to)).overheard {
            latest.calling = false;
        }
        let (kind, receiver) =
            (if control.is_some() { FrameKind::Control } else { FrameKind::Ack }, Some(to.neighbour));
        let shown = Frame { kind, transmitter, receiver, source: None, destination: None, retry: false };
        self.show_frame(now, frame, shown, control.unwrap_or_default());
    }

    fn overheard_call(&mut self, now: Time, frame: &MacFrame) {
        if let [transmitter @ Some(from), Some(Hop { neighbour: to, .. })] = self.ends_of(frame)
            && let Some(latest) = &mut self.engine.neighbours.entry(from).overheard
            && latest.is_called_again(to)
        {
            let (receiver, destination) = (Some(to), Some(latest.destination));
            let shown = Frame {
                kind: FrameKind::Data,
                transmitter,
                receiver,
                source: None,
                destination,
                retry: true,
            };
            self.show_frame(now, frame, shown, &[]);
        }
    }

    fn overheard_data(
        &mut self,
        now: Time,
        frame: &MacFrame,
        &Datagram { source, destination, .. }: &Datagram,
    ) {
        let radio = self.engine.radios.get_mut(&frame.interface).zip(frame.aggregate);
        if radio.is_some_and(|(radio, aggregate)| radio.aggregate.replace(aggregate) == Some(aggregate)) {
            return;
        }
        let [transmitter @ Some(from), to] = self.ends_of(frame) else { return };
        let (receiver, number, mut retry) = (to.map(|to| to.neighbour), frame.number, frame.retry);
        if let Some((to, destination)) = receiver.zip(destination) {
            let latest = Latest { to, destination, number, calling: false };
            let before = self.engine.neighbours.entry(from).overheard.replace(latest);
            retry |=
                number.is_some() && before.is_some_and(|before| before.to == to && before.number == number);
        }
        self.show_frame(
            now,
            frame,
            Frame { kind: FrameKind::Data, transmitter, receiver, source, destination, retry },
            &[],
        );
    }

    fn show_frame(&mut self, now: Time, frame: &MacFrame, shown: Frame, payload: &[u8]) {
        if self.runs_on(now, frame.interface) {
            let from =
                shown.transmitter.filter(|_| shown.kind == FrameKind::Data && shown.receiver.is_some());
            let is_costly = from.is_some_and(|from| self.engine.link_cost(from) > Metric::HOP);
            self.each_extension(Subject::Frame { payload, is_costly }, |hooks, node| {
                hooks.overheard(node, &shown)
            });
            self.finish_step();
        }
    }
}
