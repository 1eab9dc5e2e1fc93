//! The router's messages, packets and paths, as hooks are shown them.

use super::{Message, Packet, Path};
use crate::message::{self, Advert, Body};
use smallvec::SmallVec;

/// Without its notes, which differ for each extension.
pub fn message(message: &message::Message) -> Message<'static> {
    let plain = Message {
        kind: message.kind(),
        origin: None,
        target: None,
        id: 0,
        sequence_number: 0,
        metric: 0,
        hop_count: 0,
        hop_limit: 0,
        own: false,
        after_failure: false,
        first: false,
        note: None,
        hop_note: None,
    };
    let advertising = |advert: Advert| Message {
        sequence_number: advert.seq.value(),
        metric: advert.metric.0.into(),
        ..plain
    };
    match &message.body {
        Body::Request(request) => Message {
            origin: Some(request.origin.prefix.addr()),
            target: Some(request.target),
            id: request.id,
            hop_count: request.hop_count.into(),
            hop_limit: request.hop_limit.into(),
            ..advertising(request.origin)
        },
        Body::Reply(reply) => Message {
            origin: Some(reply.origin),
            target: Some(reply.target.prefix.addr()),
            hop_limit: reply.hop_limit.into(),
            ..advertising(reply.target)
        },
        Body::Error(error) => Message {
            target: error.unreachable.first().map(|lost| lost.prefix.addr()),
            hop_limit: error.hop_limit.into(),
            ..plain
        },
        Body::Hello(hello) => {
            Message { origin: Some(hello.sender.prefix.addr()), ..advertising(hello.sender) }
        }
        Body::Ack | Body::Notice => plain,
    }
}

pub fn packet(&crate::Packet { source, destination, size, flow, .. }: &crate::Packet) -> Packet {
    Packet { source, destination, size, flow, own: false, identity: 0 }
}

pub fn path(&crate::Path { hop, metric, label, .. }: &crate::Path) -> Path {
    Path { hop, metric: metric.0.into(), label }
}

pub fn paths(paths: &[crate::Path]) -> SmallVec<[Path; 2]> {
    paths.iter().map(path).collect()
}
