//! What the C ABI costs: a next-hop look-up beside a bare hash map, and a message by the table's size.

// The calls follow dymokit.h, with pointers to live locals.
#![allow(clippy::undocumented_unsafe_blocks)]

use criterion::{BenchmarkId, Criterion, criterion_group, criterion_main};
use dymokit_core::message::{Advert, Body, Hello};
use dymokit_core::{Address, Metric, Protocol, SeqNum, wire};
use dymokit_ffi::{DymokitRouter, sys::*};
use std::collections::HashMap;
use std::hint::black_box;
use std::mem::zeroed;
use std::time::Duration;

fn address(number: u32) -> DymokitAddress {
    let mut bytes = [0; 16];
    bytes[..4].copy_from_slice(&(0x0a00_0002 + number).to_be_bytes());
    DymokitAddress { length: 4, bytes }
}

/// A message that gives a route to `address(number)`.
fn hello(number: u32, seq: u16) -> Vec<u8> {
    let sender = Advert {
        prefix: Address::from((0x0a00_0002 + number).to_be_bytes()).into(),
        seq: SeqNum::Short(seq),
        metric: Metric(0),
    };
    wire::encode(
        Protocol::Dymo,
        false,
        &Body::Hello(Hello { sender, lifetime: Duration::from_secs(100) }).into(),
    )
    .unwrap()
    .0
}

fn receive(router: *mut DymokitRouter, bytes: &[u8]) {
    unsafe {
        dymokit_router_receive(
            router,
            0,
            &DymokitHop { interface_id: 1, neighbour: address(0) },
            255,
            bytes.as_ptr(),
            bytes.len(),
        );
        let (mut action, mut buffer) = (zeroed(), [0; 256]);
        while dymokit_router_poll(router, &mut action, buffer.as_mut_ptr(), buffer.len()) == DYMOKIT_OK
            && action.type_ != DYMOKIT_ACTION_NONE
        {}
    }
}

fn router_with(routes: u32) -> *mut DymokitRouter {
    let (mut config, mut router) = (std::ptr::null_mut(), std::ptr::null_mut());
    let radio = DymokitInterface {
        id: 1,
        address: address(1 << 20),
        prefix_length: 8,
        technology: c"802.11g".as_ptr(),
        range: 0.0,
    };
    unsafe {
        dymokit_config_new(c"dymo".as_ptr(), &mut config);
        dymokit_router_new(config, 1, &mut router);
        dymokit_config_free(config);
        dymokit_router_interface_up(router, 0, &radio);
        dymokit_router_start(router, 0);
    }
    (0..routes).for_each(|number| receive(router, &hello(number, 1)));
    router
}

fn next_hop(criterion: &mut Criterion) {
    let (router, mut group) = (router_with(100), criterion.benchmark_group("next hop"));
    let packet = |number| DymokitPacket {
        id: 1,
        source: address(200),
        destination: address(number),
        arrived: true,
        interface_id: 1,
        size: 512,
        flow: 0,
        host_route: -1,
    };
    let packets: Vec<_> = (0..100).map(packet).collect();
    let (mut packets, mut verdict) = (packets.iter().cycle(), unsafe { zeroed() });
    group.bench_function("C ABI", |b| {
        b.iter(|| unsafe { dymokit_router_route(router, 0, packets.next().unwrap(), &mut verdict) })
    });
    assert_eq!(verdict.type_, DYMOKIT_VERDICT_FORWARD);
    let map: HashMap<u32, u32> = (0..100).map(|number| (number, number)).collect();
    let mut keys = (0..100).cycle();
    group.bench_function("std HashMap", |b| b.iter(|| map.get(black_box(&keys.next().unwrap()))));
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
