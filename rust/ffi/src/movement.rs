//! Where nodes are, and the oracle that routes by it.

use crate::boundary::{Handle, Outcome, bad_config, guard, slice, text, write};
use crate::{DymokitMovement, DymokitTrack, sys::*};
use dymokit_lab::movement::Movement;
use dymokit_lab::oracle::{Station, next_hop};
use libc::c_char;

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_movement_new(
    model: *const c_char,
    seed: u64,
    seconds: f64,
    out: *mut *mut DymokitMovement,
) -> DymokitStatus {
    guard(|| unsafe {
        Handle::create(out, || {
            Movement::new(text(model)?.parse().map_err(bad_config)?, seed, seconds).map_err(bad_config)
        })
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

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_oracle(
    stations: *const DymokitStation,
    count: usize,
    ranges: *const f64,
    technologies: usize,
    from: usize,
    to: usize,
    out: *mut DymokitOracleHop,
) -> DymokitStatus {
    guard(|| unsafe {
        let station = |s: &DymokitStation| Ok(Station { position: s.position.finite()?, radios: s.radios });
        let stations = slice(stations, count)?.iter().map(station).collect::<Outcome<Vec<_>>>()?;
        let hop = next_hop(&stations, slice(ranges, technologies)?, from, to);
        write(
            out,
            hop.map(|(node, technology)| DymokitOracleHop { found: true, node, technology })
                .unwrap_or_default(),
        )
    })
}

as_declared!(
    dymokit_movement_new,
    dymokit_movement_free,
    dymokit_track_new,
    dymokit_track_free,
    dymokit_track_at,
    dymokit_oracle
);
