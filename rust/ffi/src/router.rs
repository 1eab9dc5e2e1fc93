//! What a host tells its router.

use crate::actions::Polled;
use crate::boundary::{Handle, Outcome, bad_argument, bad_config, read, slice, text, write, write_text};
use crate::convert::drop_reason;
use crate::{DymokitConfig, DymokitRouter, sys::*};
use dymokit_core::{Interface, InterfaceId, Packet, PacketId, Prefix, Rat, Router, Time, Verdict};
use libc::c_char;

#[inline]
pub unsafe fn with(router: *mut DymokitRouter, body: impl FnOnce(&mut Router) -> Outcome) -> DymokitStatus {
    unsafe { Handle::change(router, |polled| body(&mut polled.router)) }
}

/// For a call that cannot fail once the handle is good.
unsafe fn with_no_error(router: *mut DymokitRouter, body: impl FnOnce(&mut Router)) -> DymokitStatus {
    unsafe {
        with(router, |router| {
            body(router);
            Ok(())
        })
    }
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
        Handle::inspect(config, |config| {
            Handle::create(out, || Router::new(config, seed).map(Polled::new).map_err(bad_config))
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
            let (protocol, needs) = (router.protocol(), router.needs());
            let traits = DymokitTraits {
                port: protocol.port(),
                multicast: protocol.uses_multicast(),
                needs_position: needs.position,
                needs_energy: needs.energy,
                needs_overhearing: needs.overhearing,
            };
            write(out, traits)
        })
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_router_interface_up(
    router: *mut DymokitRouter,
    now: DymokitTime,
    link: *const DymokitInterface,
) -> DymokitStatus {
    unsafe {
        with(router, |router| {
            let link = read(link)?;
            let interface = Interface {
                id: InterfaceId(link.id),
                address: Prefix::new(link.address.required()?, link.prefix_length).map_err(bad_argument)?,
                rat: Rat(text(link.technology)?.to_owned()),
                range: Some(link.range).filter(|&range| range > 0.0 && range.is_finite()),
            };
            time(now).map(|now| router.interface_up(now, interface))
        })
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_router_interface_down(
    router: *mut DymokitRouter,
    now: DymokitTime,
    id: u32,
) -> DymokitStatus {
    unsafe { with(router, |router| time(now).map(|now| router.interface_down(now, InterfaceId(id)))) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_router_set_other_addresses(
    router: *mut DymokitRouter,
    addresses: *const DymokitAddress,
    count: usize,
) -> DymokitStatus {
    unsafe {
        with(router, |router| {
            let addresses = slice(addresses, count)?.iter().map(DymokitAddress::required);
            addresses.collect::<Outcome<Vec<_>>>().map(|addresses| router.set_other_addresses(&addresses))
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
pub unsafe extern "C" fn dymokit_router_timeout(
    router: *mut DymokitRouter,
    now: DymokitTime,
) -> DymokitStatus {
    unsafe { with(router, |router| time(now).map(|now| router.timeout(now))) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_router_set_position(
    router: *mut DymokitRouter,
    position: DymokitPosition,
) -> DymokitStatus {
    unsafe { with(router, |router| position.finite().map(|position| router.set_position(position))) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_router_set_energy(router: *mut DymokitRouter, share: f64) -> DymokitStatus {
    // An ideal storage has infinity left of infinity.
    unsafe { with_no_error(router, |router| router.set_energy(if share.is_nan() { 1.0 } else { share })) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_router_set_verbose(
    router: *mut DymokitRouter,
    verbose: bool,
) -> DymokitStatus {
    unsafe { with_no_error(router, |router| router.set_verbose(verbose)) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_router_set_forwarding(
    router: *mut DymokitRouter,
    forwarding: bool,
) -> DymokitStatus {
    unsafe { with_no_error(router, |router| router.set_forwarding(forwarding)) }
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
            let packet = read(packet)?;
            let (now, has_source, destination) =
                (time(now)?, packet.source.is_given()?, packet.destination.require()?);
            let packet = Packet {
                id: (packet.id != 0).then_some(PacketId(packet.id)),
                source: if has_source { Some(packet.source.get()) } else { None },
                destination: destination.get(),
                arrived_on: packet.arrived.then_some(InterfaceId(packet.interface_id)),
                size: packet.size,
                flow: packet.flow,
                host_route: packet.host_route.try_into().ok(),
            };
            let (type_, reason, hop) = match router.route(now, &packet) {
                Verdict::Forward(hop) => (DYMOKIT_VERDICT_FORWARD, 0, hop.into()),
                Verdict::Hold => (DYMOKIT_VERDICT_HOLD, 0, DymokitHop::default()),
                Verdict::Drop(reason) => {
                    (DYMOKIT_VERDICT_DROP, drop_reason(router, packet.id, reason), DymokitHop::default())
                }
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
    unsafe {
        with(router, |router| {
            // On a copy, so that looking at a table never changes a run.
            let mut copy = router.clone();
            copy.timeout(time(now)?);
            write_text(&copy.to_string(), buffer, capacity, length)
        })
    }
}

as_declared!(
    dymokit_router_new,
    dymokit_router_free,
    dymokit_router_traits,
    dymokit_router_interface_up,
    dymokit_router_interface_down,
    dymokit_router_set_other_addresses,
    dymokit_router_start,
    dymokit_router_stop,
    dymokit_router_timeout,
    dymokit_router_set_position,
    dymokit_router_set_energy,
    dymokit_router_set_verbose,
    dymokit_router_set_forwarding,
    dymokit_router_locate,
    dymokit_router_receive,
    dymokit_router_route,
    dymokit_router_table
);
