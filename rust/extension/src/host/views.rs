//! The core's values as an extension is shown them, and its numbers as the core takes them.

use crate::sys::*;
use dymokit_core::extension::Tags;
use dymokit_core::message::{Advert, Body, Message};
use dymokit_core::{Hop, InterfaceId, Path};
use std::time::Duration;

pub fn hop_view(hop: Hop) -> DymokitHop {
    DymokitHop::of(crate::Hop { interface: hop.interface.0, neighbour: hop.neighbour })
}

pub fn hop_in(view: DymokitHop) -> Result<Hop, String> {
    let hop = view.get().ok_or("the neighbour's address is missing")?;
    Ok(Hop { interface: InterfaceId(hop.interface), neighbour: hop.neighbour })
}

pub fn path_views(paths: &[Path]) -> Vec<DymokitPathView> {
    paths
        .iter()
        .map(|path| DymokitPathView { hop: hop_view(path.hop), metric: path.metric.0.into() })
        .collect()
}

/// It points into `message`.
pub fn message_view(message: &Message, tags: Tags) -> DymokitMessageView {
    let [note, hop_note] = [tags.end_to_end, tags.one_hop].map(|tag| DymokitBytes::of(message.note(tag)));
    let plain = |kind| DymokitMessageView { kind, note, hop_note, ..Default::default() };
    let advertising = |kind, advert: Advert| DymokitMessageView {
        sequence_number: advert.seq.value(),
        metric: advert.metric.0.into(),
        ..plain(kind)
    };
    let named_by = |advert: Advert| DymokitAddress::of(advert.prefix.addr());
    match &message.body {
        Body::Request(request) => DymokitMessageView {
            origin: named_by(request.origin),
            target: DymokitAddress::of(request.target),
            id: request.id,
            hop_count: request.hop_count.into(),
            hop_limit: request.hop_limit.into(),
            ..advertising(DYMOKIT_MESSAGE_RREQ, request.origin)
        },
        Body::Reply(reply) => DymokitMessageView {
            origin: DymokitAddress::of(reply.origin),
            target: named_by(reply.target),
            hop_limit: reply.hop_limit.into(),
            ..advertising(DYMOKIT_MESSAGE_RREP, reply.target)
        },
        Body::Error(error) => DymokitMessageView {
            target: DymokitAddress::of(error.unreachable.first().map(|lost| lost.prefix.addr())),
            hop_limit: error.hop_limit.into(),
            ..plain(DYMOKIT_MESSAGE_RERR)
        },
        Body::Hello(hello) => DymokitMessageView {
            origin: named_by(hello.sender),
            ..advertising(DYMOKIT_MESSAGE_HELLO, hello.sender)
        },
        Body::Ack | Body::Notice => plain(DYMOKIT_MESSAGE_OTHER),
    }
}

/// `value`, if it is in the range. `what` names it in the refusal.
pub fn within(what: &str, value: f64, [least, most]: [f64; 2]) -> Result<f64, String> {
    if (least..=most).contains(&value) {
        Ok(value)
    } else {
        Err(format!("{what} must be from {least} to {most}, not {value}"))
    }
}

pub fn seconds(what: &str, value: f64, range: [f64; 2]) -> Result<Duration, String> {
    within(&format!("the seconds of {what}"), value, range).map(Duration::from_secs_f64)
}
