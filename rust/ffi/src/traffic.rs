//! When flows send, and between which nodes.

use crate::boundary::{Handle, bad_argument, bad_config, guard, read, text, write};
use crate::{DymokitSchedule, sys::*};
use dymokit_core::Time;
use dymokit_lab::traffic::{Schedule, random_ends};
use libc::c_char;
use std::time::Duration;

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_schedule_new(
    pattern: *const c_char,
    interval: DymokitTime,
    seed: u64,
    flow: u32,
    out: *mut *mut DymokitSchedule,
) -> DymokitStatus {
    guard(|| unsafe {
        Handle::create(out, || {
            let pattern = text(pattern)?.parse().map_err(bad_config)?;
            Ok(Schedule::new(pattern, Duration::from_nanos(interval), seed, flow))
        })
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_schedule_free(schedule: *mut DymokitSchedule) {
    unsafe { Handle::free(schedule) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_schedule_next(
    schedule: *mut DymokitSchedule,
    time: *mut DymokitTime,
) -> DymokitStatus {
    unsafe {
        Handle::change(schedule, |schedule| {
            let next = schedule.next().and_then(|next| next.as_nanos().try_into().ok());
            write(time, next.unwrap_or(Time::NEVER.0))
        })
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_random_ends(
    seed: u64,
    flow: u32,
    nodes: u32,
    keep_source: bool,
    from: *mut u32,
    to: *mut u32,
) -> DymokitStatus {
    guard(|| unsafe {
        let source = if keep_source { Some(*read(from)? as usize) } else { None };
        let ends = random_ends(seed, flow, nodes as usize, source)
            .ok_or_else(|| bad_argument("a flow needs two nodes"))?;
        write(from, ends[0] as u32).and(write(to, ends[1] as u32))
    })
}

as_declared!(dymokit_schedule_new, dymokit_schedule_free, dymokit_schedule_next, dymokit_random_ends);
