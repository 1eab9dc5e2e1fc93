//! What a router allocates, and the limits to that. It is apart from the timings, which the counting would slow.

// The calls follow dymokit.h, with pointers to live locals.
#![allow(clippy::undocumented_unsafe_blocks)]

mod host;

use dymokit_ffi::sys::*;
use host::{packet, router_with};
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};
use std::alloc::System;
use std::mem::zeroed;

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

fn main() {
    for (routes, most_bytes) in [(0, 3200), (100, 36_000), (10_000, 4_000_000)] {
        let heap = Region::new(ALLOCATOR);
        let router = router_with(routes);
        let bytes = heap.change().bytes_allocated - heap.change().bytes_deallocated;
        let mut last = unsafe { zeroed() };
        unsafe { dymokit_router_poll(router, &mut last, std::ptr::null_mut(), 0) };
        let timer = if last.time == u64::MAX { "no timer" } else { "a timer" };
        println!("a router with {routes} routes holds {bytes} bytes, and sets {timer}");
        assert!(bytes <= most_bytes, "{bytes} bytes for {routes} routes");
        assert!(routes > 0 || last.time == u64::MAX, "an idle router sets a timer");
    }

    let (router, mut verdict) = (router_with(100), unsafe { zeroed() });
    let heap = Region::new(ALLOCATOR);
    (0..1000).for_each(|n| _ = unsafe { dymokit_router_route(router, 0, &packet(n % 100), &mut verdict) });
    let allocations = heap.change().allocations + heap.change().reallocations;
    assert_eq!(verdict.type_, DYMOKIT_VERDICT_FORWARD);
    println!("1000 look-ups make {allocations} allocations");
    assert_eq!(allocations, 0, "forwarding a packet allocates");
}
