//! What the C ABI costs: a next-hop look-up beside a bare hash map, and a message by the table's size.

// The calls follow dymokit.h, with pointers to live locals.
#![allow(clippy::undocumented_unsafe_blocks)]

mod host;

use criterion::{BenchmarkId, Criterion, criterion_group, criterion_main};
use dymokit_ffi::sys::*;
use host::{hello, packet, receive, router_with};
use std::collections::HashMap;
use std::hint::black_box;
use std::mem::zeroed;

fn next_hop(criterion: &mut Criterion) {
    let (router, mut group) = (router_with(100), criterion.benchmark_group("next hop"));
    let packets: Vec<_> = (0..100).map(packet).collect();
    let (mut packets, mut verdict) = (packets.iter().cycle(), unsafe { zeroed() });
    group.bench_function("C ABI", |b| {
        b.iter(|| unsafe { dymokit_router_route(router, 0, packets.next().unwrap(), &mut verdict) })
    });
    assert_eq!(verdict.type_, DYMOKIT_VERDICT_FORWARD);
    let map: HashMap<u32, u32> = (0..100).map(|number| (number, number)).collect();
    let mut keys = (0..100).cycle();
    group.bench_function("std HashMap", |b| b.iter(|| map.get(black_box(&keys.next().unwrap()))));
    let map: rustc_hash::FxHashMap<_, _> = map.into_iter().collect();
    group.bench_function("FxHashMap", |b| b.iter(|| map.get(black_box(&keys.next().unwrap()))));
}

fn message(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("message");
    for routes in [100, 10_000] {
        // Each route's number goes round in thirds, so that every message is newer than the last.
        let messages: Vec<_> = [21_846, 43_691, 1]
            .into_iter()
            .flat_map(|seq| (0..routes).map(move |number| hello(number, seq)))
            .collect();
        let (router, mut messages) = (router_with(routes), messages.iter().cycle());
        group.bench_function(BenchmarkId::new("routes", routes), |b| {
            b.iter(|| receive(router, messages.next().unwrap()))
        });
    }
}

criterion_group!(benches, next_hop, message);
criterion_main!(benches);
