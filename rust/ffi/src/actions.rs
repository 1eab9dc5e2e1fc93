//! What a router asks of its host.

use crate::boundary::{Failure, Handle, write, write_bytes};
use crate::convert::{drop_reason, message_type};
use crate::{DymokitRouter, sys::*};
use dymokit_core::{Action, Event, Recipient, RouteKey, Router, Time};

pub struct Polled {
    pub(crate) router: Router,
    /// An action that did not fit the caller's buffer.
    waiting: Option<(DymokitAction, Vec<u8>)>,
}

impl Polled {
    pub(crate) fn new(router: Router) -> Self {
        Self { router, waiting: None }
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

/// An action and its buffer, if the header has a number for it.
fn flatten(router: &Router, action: Action) -> Option<(DymokitAction, Vec<u8>)> {
    let flat = match action {
        Action::Send { interface, to, ttl, kind, bytes } => {
            let neighbour = match to {
                Recipient::Neighbour(address) => address.into(),
                Recipient::All => DymokitAddress::default(),
            };
            let hop = DymokitHop { interface_id: interface.0, neighbour };
            return Some((
                DymokitAction { hop, ttl, detail: message_type(kind), ..blank(DYMOKIT_ACTION_SEND) },
                bytes,
            ));
        }
        Action::Event(event) => return Some((flatten_event(&event)?, event.to_string().into_bytes())),
        Action::Release { packet, hop } => {
            DymokitAction { packet: packet.0, hop: hop.into(), ..blank(DYMOKIT_ACTION_RELEASE) }
        }
        Action::Drop { packet, reason } => DymokitAction {
            packet: packet.0,
            detail: drop_reason(router, Some(packet), reason),
            ..blank(DYMOKIT_ACTION_DROP)
        },
        Action::RouteSet { key, hop, metric } => {
            DymokitAction { hop: hop.into(), metric: metric.0.into(), ..about(DYMOKIT_ACTION_ROUTE_SET, key) }
        }
        Action::RouteGone { key } => about(DYMOKIT_ACTION_ROUTE_GONE, key),
        Action::Recall(hop) => DymokitAction { hop: hop.into(), ..blank(DYMOKIT_ACTION_RECALL) },
        Action::Locate(address) => DymokitAction { address: address.into(), ..blank(DYMOKIT_ACTION_LOCATE) },
        _ => return None,
    };
    Some((flat, Vec::new()))
}

fn flatten_event(event: &Event) -> Option<DymokitAction> {
    let of = |detail| DymokitAction { detail, ..blank(DYMOKIT_ACTION_EVENT) };
    Some(match *event {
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
        _ => return None,
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_router_poll(
    router: *mut DymokitRouter,
    out: *mut DymokitAction,
    buffer: *mut u8,
    capacity: usize,
) -> DymokitStatus {
    unsafe {
        Handle::change(router, |Polled { router, waiting }| {
            while waiting.is_none()
                && let Some(action) = router.poll()
            {
                *waiting = flatten(router, action);
            }
            let Some((action, bytes)) = waiting else {
                let time = router.deadline().unwrap_or(Time::NEVER).0;
                return write(out, DymokitAction { time, ..blank(DYMOKIT_ACTION_NONE) });
            };
            write(out, DymokitAction { length: bytes.len(), ..*action })?;
            if bytes.len() > capacity {
                return Err(Failure(DYMOKIT_ERROR_SPACE, format!("the action needs {} bytes", bytes.len())));
            }
            write_bytes(buffer, bytes).map(|()| *waiting = None)
        })
    }
}

as_declared!(dymokit_router_poll);
