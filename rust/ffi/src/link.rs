//! What a host tells its router of the link layer: its MACs, failed frames and overheard ones.

use crate::boundary::{Outcome, bad_argument, read, read_sized, slice, text, write};
use crate::router::{time, with};
use crate::{DymokitRouter, sys::*};
use dymokit_core::{Address, Frame, InterfaceId, Loss, Mac, PartialFrame, Router};
use std::time::Duration;

/// An hour. It keeps the probes' timers far from the end of time.
const LONGEST_WAKE_UP: DymokitTime = 3_600_000_000_000;

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_router_describe_mac(
    router: *mut DymokitRouter,
    id: u32,
    mac: *const DymokitMac,
) -> DymokitStatus {
    unsafe {
        with(router, |router| {
            let given = read_sized(mac, "DymokitMac")?;
            if given.wake_up_time > LONGEST_WAKE_UP {
                return Err(bad_argument("a MAC's wake-up time is over an hour"));
            }
            let mut mac = Mac::new(text(given.name)?);
            if !given.break_setting.is_null() {
                mac.break_setting = Some(text(given.break_setting)?.to_owned());
            }
            mac.wake_up_time = Duration::from_nanos(given.wake_up_time);
            mac.retries = given.retries.try_into().ok();
            mac.reports_breaks = given.reports_breaks;
            mac.overhears = given.overhears;
            mac.bit_rate = Some(given.bit_rate).filter(|&rate| rate > 0.0);
            [mac.sensitivity_dbm, mac.least_snr_db] =
                [given.sensitivity_dbm, given.least_snr_db].map(|db| Some(db).filter(|db| db.is_finite()));
            router.describe_mac(InterfaceId(id), &mac);
            Ok(())
        })
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_router_link_failed(
    router: *mut DymokitRouter,
    now: DymokitTime,
    hop: *const DymokitHop,
    data: bool,
    route_again: *mut bool,
) -> DymokitStatus {
    let loss = if data { Loss::Data } else { Loss::Control };
    unsafe {
        with(router, |router| {
            write(route_again, router.link_failed(time(now)?, read(hop)?.required()?, loss))
        })
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_router_frame_failed(
    router: *mut DymokitRouter,
    now: DymokitTime,
    hop: *const DymokitHop,
    datagrams: *mut DymokitFailedDatagram,
    count: usize,
) -> DymokitStatus {
    unsafe {
        with(router, |router| {
            let ports: Vec<_> = slice(datagrams, count)?.iter().map(|datagram| datagram.udp_port).collect();
            let again = router.frame_failed(time(now)?, read(hop)?.required()?, &ports);
            for (index, route_again) in again.into_iter().enumerate() {
                (*datagrams.add(index)).route_again = route_again;
            }
            Ok(())
        })
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_router_address_unresolved(
    router: *mut DymokitRouter,
    now: DymokitTime,
    hop: *const DymokitHop,
) -> DymokitStatus {
    unsafe {
        with(router, |router| {
            router.address_unresolved(time(now)?, read(hop)?.required()?);
            Ok(())
        })
    }
}

unsafe fn overhear(
    router: &mut Router,
    now: DymokitTime,
    heard: &DymokitFrame,
    source: Option<Address>,
    number: Option<u64>,
) -> Outcome {
    let (now, interface) = (time(now)?, InterfaceId(heard.interface_id));
    let (from, destination) = (|| heard.from.required(), || heard.destination.required());
    if heard.type_ == DYMOKIT_FRAME_DATA && !heard.to.is_given()? {
        let from = dymokit_core::Hop { interface, neighbour: from()? };
        router.overhear_to_stranger(now, from, destination()?, heard.retry, source);
        return Ok(());
    }
    let to = heard.to.required()?;
    match (heard.type_, number) {
        (DYMOKIT_FRAME_CONTROL, _) => {
            let bytes = unsafe { slice(heard.bytes, heard.length) }?;
            router.overhear(now, interface, Frame::Control { from: from()?, to, bytes });
        }
        (DYMOKIT_FRAME_DATA, None) => {
            let frame = Frame::Data { from: from()?, to, destination: destination()?, retry: heard.retry };
            router.overhear_from(now, interface, frame, source);
        }
        (DYMOKIT_FRAME_DATA, Some(number)) => {
            let frame = PartialFrame::Data { from: from()?, to, destination: destination()?, number };
            router.overhear_partial(now, interface, frame, source);
        }
        (DYMOKIT_FRAME_ACK, _) => router.overhear(now, interface, Frame::Ack { to }),
        (DYMOKIT_FRAME_CALL, _) => {
            router.overhear_partial(now, interface, PartialFrame::Call { from: from()?, to }, None)
        }
        _ => return Err(bad_argument("unknown frame type")),
    }
    Ok(())
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_router_overhear(
    router: *mut DymokitRouter,
    now: DymokitTime,
    frame: *const DymokitFrame,
) -> DymokitStatus {
    unsafe { with(router, |router| overhear(router, now, read(frame)?, None, None)) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_router_overhear_in_detail(
    router: *mut DymokitRouter,
    now: DymokitTime,
    frame: *const DymokitFrame,
    source: *const DymokitAddress,
    number: *const u64,
) -> DymokitStatus {
    unsafe {
        with(router, |router| {
            let source = read(source)?;
            overhear(
                router,
                now,
                read(frame)?,
                source.is_given()?.then(|| source.get()),
                number.as_ref().copied(),
            )
        })
    }
}

as_declared!(
    dymokit_router_describe_mac,
    dymokit_router_link_failed,
    dymokit_router_frame_failed,
    dymokit_router_address_unresolved,
    dymokit_router_overhear,
    dymokit_router_overhear_in_detail
);
