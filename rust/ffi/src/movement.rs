//! Where nodes are.

use crate::boundary::{Handle, bad_config, guard, text, write};
use crate::{DymokitMovement, DymokitTrack, sys::*};
use dymokit_lab::movement::Movement;
use libc::c_char;

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_movement_new(
    model: *const c_char,
    seed: u64,
    seconds: f64,
    out: *mut *mut DymokitMovement,
) -> DymokitStatus {
    guard(|| unsafe {
        Handle::create(out, || Movement::from_text(text(model)?, seed, seconds).map_err(bad_config))
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_movement_free(movement: *mut DymokitMovement) {
    unsafe { Handle::free(movement) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_track_new(
    movement: *const DymokitMovement,
    member: usize,
    start: *const DymokitPosition,
    out: *mut *mut DymokitTrack,
) -> DymokitStatus {
    unsafe {
        Handle::inspect(movement, |movement| {
            Handle::create(out, || {
                movement
                    .track(member, start.as_ref().map(|start| start.finite()).transpose()?)
                    .map_err(bad_config)
            })
        })
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_track_free(track: *mut DymokitTrack) {
    unsafe { Handle::free(track) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_track_at(
    track: *const DymokitTrack,
    seconds: f64,
    position: *mut DymokitPosition,
    velocity: *mut DymokitPosition,
) -> DymokitStatus {
    unsafe {
        Handle::inspect(track, |track| {
            let state = track.at(seconds);
            write(position, state.0.into()).and(write(velocity, state.1.into()))
        })
    }
}

as_declared!(
    dymokit_movement_new,
    dymokit_movement_free,
    dymokit_track_new,
    dymokit_track_free,
    dymokit_track_at
);
