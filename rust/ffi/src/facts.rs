//! What a router may need beyond the basics: the quality of links, arriving packets, and the node's velocity.

use crate::boundary::{read, read_sized, write};
use crate::router::{time, with};
use crate::{DymokitRouter, sys::*};
use dymokit_core::{Passage, Position, Signal};

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_router_needs(router: *mut DymokitRouter, out: *mut u32) -> DymokitStatus {
    unsafe {
        with(router, |router| {
            let needs = router.needs();
            let bits = [
                (needs.link_quality, DYMOKIT_NEED_LINK_QUALITY),
                (needs.passages, DYMOKIT_NEED_PASSAGES),
                (needs.velocity, DYMOKIT_NEED_VELOCITY),
                (needs.known_addresses, DYMOKIT_NEED_KNOWN_ADDRESSES),
                (needs.recalls, DYMOKIT_NEED_RECALLS),
                (needs.fresh_state, DYMOKIT_NEED_FRESH_STATE),
            ];
            write(out, bits.iter().filter(|(needed, _)| *needed).map(|(_, bit)| bit).sum())
        })
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_router_set_velocity(
    router: *mut DymokitRouter,
    velocity: DymokitPosition,
) -> DymokitStatus {
    unsafe {
        with(router, |router| velocity.finite().map(|Position { x, y, z }| router.set_velocity([x, y, z])))
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_router_frame_heard(
    router: *mut DymokitRouter,
    now: DymokitTime,
    from: *const DymokitHop,
    signal_dbm: f64,
    noise_dbm: f64,
) -> DymokitStatus {
    unsafe {
        with(router, |router| {
            router.frame_heard(time(now)?, read(from)?.required()?, Signal::new(signal_dbm, noise_dbm));
            Ok(())
        })
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_router_frame_acknowledged(
    router: *mut DymokitRouter,
    now: DymokitTime,
    to: *const DymokitHop,
    attempts: u32,
) -> DymokitStatus {
    unsafe {
        with(router, |router| {
            router.frame_acknowledged(time(now)?, read(to)?.required()?, attempts);
            Ok(())
        })
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_router_packet_arrived(
    router: *mut DymokitRouter,
    now: DymokitTime,
    passage: *const DymokitPassage,
    duplicate: *mut bool,
) -> DymokitStatus {
    unsafe {
        with(router, |router| {
            let given = read_sized(passage, "DymokitPassage")?;
            let mut passage = Passage::new(given.source.required()?, given.destination.required()?);
            if given.previous.neighbour.is_given()? {
                passage.previous = Some(given.previous.required()?);
            }
            passage.identity = Some(given.identity).filter(|&identity| identity != 0);
            (passage.size, passage.flow) = (given.packet_size, given.flow);
            write(duplicate, router.packet_arrived(time(now)?, &passage))
        })
    }
}

as_declared!(
    dymokit_router_needs,
    dymokit_router_set_velocity,
    dymokit_router_frame_heard,
    dymokit_router_frame_acknowledged,
    dymokit_router_packet_arrived
);
