//! What a host tells its router.

use crate::actions::Hosted;
use crate::boundary::{Handle, Outcome, bad_argument, bad_config, read, slice, write, write_text};
use crate::convert::drop_reason;
use crate::{DymokitConfig, DymokitRouter, sys::*};
use dymokit_core::{LinkAddress, NodeState, Packet, PacketId, Position, Protocol, Router, Time, Verdict};
use libc::c_char;
use std::time::Duration;

#[inline]
pub unsafe fn with(router: *mut DymokitRouter, body: impl FnOnce(&mut Router) -> Outcome) -> DymokitStatus {
    unsafe { Handle::change(router, |hosted| body(&mut hosted.router)) }
}

/// At `DYMOKIT_NEVER` every periodic timer would be due for ever.
#[inline]
pub fn time(now: DymokitTime) -> Outcome<Time> {
    (now < 1 << 63).then_some(Time(now)).ok_or_else(|| bad_argument("the time is past 292 years"))
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_router_new(
    config: *const DymokitConfig,
    seed: u64,
    out: *mut *mut DymokitRouter,
) -> DymokitStatus {
    unsafe {
        Handle::inspect(config, |choice| {
            Handle::create(out, || {
                let mut hosted = Hosted::new(Router::new(&choice.config, seed).map_err(bad_config)?);
                choice.warnings.iter().for_each(|text| hosted.report(DYMOKIT_EVENT_WARNING, text.clone()));
                Ok(hosted)
            })
        })
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_router_free(router: *mut DymokitRouter) {
    unsafe { Handle::free(router) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_router_traits(
    router: *mut DymokitRouter,
    out: *mut DymokitTraits,
) -> DymokitStatus {
    unsafe {
        with(router, |router| {
            let (port, multicast) = (router.protocol().port(), router.protocol().uses_multicast());
            let protocol = match router.protocol() {
                Protocol::Dymo => DYMOKIT_PROTOCOL_DYMO,
                Protocol::Aodv => DYMOKIT_PROTOCOL_AODV,
            };
            let traits = DymokitTraits { protocol, port, multicast, needs: router.needs().0 };
            write(out, traits)
        })
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_router_start(router: *mut DymokitRouter, now: DymokitTime) -> DymokitStatus {
    unsafe { with(router, |router| time(now).map(|now| router.start(now))) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_router_stop(router: *mut DymokitRouter, now: DymokitTime) -> DymokitStatus {
    unsafe { with(router, |router| time(now).map(|now| router.stop(now))) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_router_finish(
    router: *mut DymokitRouter,
    now: DymokitTime,
) -> DymokitStatus {
    unsafe { with(router, |router| time(now).map(|now| router.finish(now))) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_router_set_load(
    router: *mut DymokitRouter,
    now: DymokitTime,
    interface: u32,
    queued: u32,
    busy_time: DymokitTime,
) -> DymokitStatus {
    let busy_time = Duration::from_nanos(busy_time);
    unsafe { with(router, |router| time(now).map(|now| router.set_load(now, interface, queued, busy_time))) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_router_timeout(
    router: *mut DymokitRouter,
    now: DymokitTime,
) -> DymokitStatus {
    unsafe { with(router, |router| time(now).map(|now| router.timeout(now))) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_router_set_state(
    router: *mut DymokitRouter,
    state: *const DymokitNodeState,
) -> DymokitStatus {
    unsafe {
        with(router, |router| {
            let DymokitNodeState { position, velocity, energy, forwarding, verbose } = *read(state)?;
            let (position, Position { x, y, z }) = (position.finite()?, velocity.finite()?);
            // An ideal storage has infinity left of infinity.
            let energy = if energy.is_nan() { 1.0 } else { energy };
            router.set_state(NodeState {
                position: Some(position),
                velocity: [x, y, z],
                energy,
                forwarding,
                verbose,
            });
            Ok(())
        })
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_router_locate(
    router: *mut DymokitRouter,
    address: *const DymokitAddress,
    position: DymokitPosition,
) -> DymokitStatus {
    unsafe {
        with(router, |router| {
            router.locate(read(address)?.required()?, position.finite()?);
            Ok(())
        })
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_router_receive(
    router: *mut DymokitRouter,
    now: DymokitTime,
    from: *const DymokitHop,
    ttl: u8,
    bytes: *const u8,
    length: usize,
) -> DymokitStatus {
    unsafe {
        with(router, |router| {
            router.receive(time(now)?, read(from)?.required()?, ttl, slice(bytes, length)?);
            Ok(())
        })
    }
}

#[inline(always)]
fn data_packet(packet: &DymokitPacket) -> Outcome<Packet> {
    let (has_source, destination) = (packet.source.is_given()?, packet.destination.require()?);
    Ok(Packet {
        id: (packet.id != 0).then_some(PacketId(packet.id)),
        source: if has_source { Some(packet.source.get()) } else { None },
        destination: destination.get(),
        arrived_on: packet.arrived.then_some(packet.interface_id),
        size: packet.size,
        flow: packet.flow,
        host_route: packet.host_route.try_into().ok(),
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_router_arrived(
    router: *mut DymokitRouter,
    now: DymokitTime,
    packet: *const DymokitPacket,
    from: DymokitLinkAddress,
    identity: u64,
    duplicate: *mut bool,
) -> DymokitStatus {
    unsafe {
        with(router, |router| {
            write(
                duplicate,
                router.arrived(time(now)?, &data_packet(read(packet)?)?, LinkAddress(from), identity),
            )
        })
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_router_route(
    router: *mut DymokitRouter,
    now: DymokitTime,
    packet: *const DymokitPacket,
    out: *mut DymokitVerdict,
) -> DymokitStatus {
    unsafe {
        with(router, |router| {
            // Before the router may take the packet into its buffer.
            write(out, DymokitVerdict::default())?;
            let (now, packet) = (time(now)?, data_packet(read(packet)?)?);
            let (type_, reason, hop) = match router.route(now, &packet) {
                Verdict::Forward(hop) => (DYMOKIT_VERDICT_FORWARD, 0, hop.into()),
                Verdict::Hold => (DYMOKIT_VERDICT_HOLD, 0, DymokitHop::default()),
                Verdict::Drop(reason) => (DYMOKIT_VERDICT_DROP, drop_reason(reason), DymokitHop::default()),
                Verdict::Pass => (DYMOKIT_VERDICT_PASS, 0, DymokitHop::default()),
            };
            write(out, DymokitVerdict { type_, reason, hop })
        })
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_router_table(
    router: *mut DymokitRouter,
    now: DymokitTime,
    buffer: *mut c_char,
    capacity: usize,
    length: *mut usize,
) -> DymokitStatus {
    unsafe { with(router, |router| write_text(&router.table(time(now)?), buffer, capacity, length)) }
}

as_declared!(
    dymokit_router_new,
    dymokit_router_free,
    dymokit_router_traits,
    dymokit_router_start,
    dymokit_router_stop,
    dymokit_router_finish,
    dymokit_router_set_load,
    dymokit_router_timeout,
    dymokit_router_set_state,
    dymokit_router_arrived,
    dymokit_router_locate,
    dymokit_router_receive,
    dymokit_router_route,
    dymokit_router_table
);
