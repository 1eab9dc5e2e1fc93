//! A router with a full table, and what to tell it.

use dymokit_core::message::{Advert, Body, Hello};
use dymokit_core::{Address, Metric, Protocol, SeqNum, wire};
use dymokit_ffi::{DymokitRouter, sys::*};
use std::mem::zeroed;
use std::time::Duration;

fn address(number: u32) -> DymokitAddress {
    let mut bytes = [0; 16];
    bytes[..4].copy_from_slice(&(0x0a00_0002 + number).to_be_bytes());
    DymokitAddress { length: 4, bytes }
}

/// A message that gives a route to `address(number)`.
pub fn hello(number: u32, seq: u16) -> Vec<u8> {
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

pub fn receive(router: *mut DymokitRouter, bytes: &[u8]) {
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

pub fn router_with(routes: u32) -> *mut DymokitRouter {
    let (mut config, mut router) = (std::ptr::null_mut(), std::ptr::null_mut());
    let (name, own) = (c"802.11g".as_ptr(), address(1 << 20));
    let radio = DymokitInterface {
        id: 1,
        name,
        chosen: true,
        up: true,
        addresses: &own,
        address_count: 1,
        prefix_length: 8,
        technology: name,
        mac: DymokitMac { name, reports_breaks: true, ..Default::default() },
        ..Default::default()
    };
    unsafe {
        dymokit_config_new(c"dymo".as_ptr(), c"".as_ptr(), c"".as_ptr(), &mut config);
        dymokit_router_new(config, 1, &mut router);
        dymokit_config_free(config);
        dymokit_router_set_interfaces(router, 0, &radio, 1);
        dymokit_router_start(router, 0);
    }
    (0..routes).for_each(|number| receive(router, &hello(number, 1)));
    router
}

pub fn packet(number: u32) -> DymokitPacket {
    DymokitPacket {
        id: 1,
        source: address(200),
        destination: address(number),
        arrived: true,
        interface_id: 1,
        size: 512,
        flow: 0,
        host_route: -1,
    }
}
