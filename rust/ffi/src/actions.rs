//! What a router asks of its host.

use crate::boundary::{Failure, Handle, write, write_bytes};
use crate::convert::{drop_reason, message_type};
use crate::{DymokitRouter, sys::*};
use dymokit_core::{Action, Event, Recipient, RouteKey, Router, Time};
use std::collections::VecDeque;

/// A router, with what its host has yet to take.
pub struct Hosted {
    pub(crate) router: Router,
    /// Each with its buffer. They come before the router's own: one that did not fit, and warnings about the set-up.
    waiting: VecDeque<(DymokitAction, Vec<u8>)>,
    /// Why it has had no interface to route on, as an event and its text. `None` once it has had one.
    pub(crate) stranded: Option<(u32, String)>,
}

impl Hosted {
    pub(crate) fn new(router: Router) -> Self {
        Self { router, waiting: VecDeque::new(), stranded: Some(Default::default()) }
    }

    pub(crate) fn report(&mut self, detail: u32, text: String) {
        self.waiting.push_back((DymokitAction { detail, ..blank(DYMOKIT_ACTION_EVENT) }, text.into_bytes()));
    }
}

fn blank(type_: u32) -> DymokitAction {
    DymokitAction { type_, ..DymokitAction::default() }
}

fn about(type_: u32, key: RouteKey) -> DymokitAction {
    DymokitAction {
        address: key.prefix.addr().into(),
        prefix_length: key.prefix.prefix_len(),
        realm: key.realm.0,
        ..blank(type_)
    }
}

/// An action and its buffer.
fn flatten(action: Action) -> (DymokitAction, Vec<u8>) {
    let flat = match action {
        Action::Send { interface, source, to, ttl, kind, bytes } => {
            let neighbour = match to {
                Recipient::Neighbour(address) => address.into(),
                Recipient::All => DymokitAddress::default(),
            };
            let (hop, address) = (DymokitHop { interface_id: interface, neighbour }, source.into());
            return (
                DymokitAction { hop, address, ttl, detail: message_type(kind), ..blank(DYMOKIT_ACTION_SEND) },
                bytes,
            );
        }
        Action::Event(event) => return (flatten_event(&event), event.to_string().into_bytes()),
        Action::Release { packet, hop } => {
            DymokitAction { packet: packet.0, hop: hop.into(), ..blank(DYMOKIT_ACTION_RELEASE) }
        }
        Action::Drop { packet, reason } => {
            DymokitAction { packet: packet.0, detail: drop_reason(reason), ..blank(DYMOKIT_ACTION_DROP) }
        }
        Action::RouteSet { key, hop, metric } => {
            DymokitAction { hop: hop.into(), metric: metric.0.into(), ..about(DYMOKIT_ACTION_ROUTE_SET, key) }
        }
        Action::RouteGone { key } => about(DYMOKIT_ACTION_ROUTE_GONE, key),
        Action::Recall(hop) => DymokitAction { hop: hop.into(), ..blank(DYMOKIT_ACTION_RECALL) },
        Action::Locate(address) => DymokitAction { address: address.into(), ..blank(DYMOKIT_ACTION_LOCATE) },
    };
    (flat, Vec::new())
}

fn flatten_event(event: &Event) -> DymokitAction {
    let of = |detail| DymokitAction { detail, ..blank(DYMOKIT_ACTION_EVENT) };
    match *event {
        Event::DiscoveryStarted { target } => {
            DymokitAction { address: target.into(), ..of(DYMOKIT_EVENT_DISCOVERY_STARTED) }
        }
        Event::DiscoverySucceeded { target, took } => DymokitAction {
            address: target.into(),
            time: (Time::ZERO + took).0,
            ..of(DYMOKIT_EVENT_DISCOVERY_SUCCEEDED)
        },
        Event::DiscoveryFailed { target } => {
            DymokitAction { address: target.into(), ..of(DYMOKIT_EVENT_DISCOVERY_FAILED) }
        }
        Event::LinkBroken { hop } => DymokitAction { hop: hop.into(), ..of(DYMOKIT_EVENT_LINK_BROKEN) },
        Event::Blacklisted { hop } => DymokitAction { hop: hop.into(), ..of(DYMOKIT_EVENT_BLACKLISTED) },
        Event::Malformed { from, .. } => DymokitAction { hop: from.into(), ..of(DYMOKIT_EVENT_MALFORMED) },
        Event::Judged { .. } => of(DYMOKIT_EVENT_JUDGED),
        Event::Warning(_) => of(DYMOKIT_EVENT_WARNING),
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_router_poll(
    router: *mut DymokitRouter,
    out: *mut DymokitAction,
    buffer: *mut u8,
    capacity: usize,
) -> DymokitStatus {
    unsafe {
        Handle::change(router, |Hosted { router, waiting, .. }| {
            let Some((action, bytes)) = waiting.pop_front().or_else(|| router.poll().map(flatten)) else {
                let time = router.deadline().unwrap_or(Time::NEVER).0;
                return write(out, DymokitAction { time, ..blank(DYMOKIT_ACTION_NONE) });
            };
            let written = write(out, DymokitAction { length: bytes.len(), ..action }).and_then(|()| {
                match bytes.len() {
                    length if length > capacity => {
                        Err(Failure(DYMOKIT_ERROR_SPACE, format!("the action needs {length} bytes")))
                    }
                    _ => write_bytes(buffer, &bytes),
                }
            });
            written.inspect_err(|_| waiting.push_front((action, bytes)))
        })
    }
}

as_declared!(dymokit_router_poll);
