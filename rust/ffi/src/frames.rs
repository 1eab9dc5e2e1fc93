//! What a host tells its router of the link layer: frames, and its neighbours' MAC addresses.

use crate::boundary::{Outcome, bad_argument, guard, read, slice, write};
use crate::router::{time, with};
use crate::{DymokitRouter, sys::*};
use dymokit_core::{Datagram, FrameEvent, FrameType, LinkAddress, MacFrame, Reaction, Signal};

unsafe fn datagram<'a>(given: &DymokitDatagram) -> Outcome<Datagram<'a>> {
    Ok(Datagram {
        source: given.source.optional()?,
        destination: given.destination.optional()?,
        protocol: given.protocol,
        ports: [given.source_port, given.destination_port],
        number: given.number,
        payload: if given.payload.is_null() {
            &[]
        } else {
            unsafe { slice(given.payload, given.payload_length) }?
        },
        whole: given.whole,
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_read_datagram(
    bytes: *const u8,
    length: usize,
    protocol: u8,
    out: *mut DymokitDatagram,
) -> DymokitStatus {
    guard(|| unsafe {
        let bytes = slice(bytes, length)?;
        let read =
            if protocol == 0 { Datagram::read(bytes) } else { Datagram::read_transport(protocol, bytes) };
        let [source, destination] =
            [read.source, read.destination].map(|end| end.map(Into::into).unwrap_or_default());
        let Datagram { protocol, ports: [source_port, destination_port], number, payload, whole, .. } = read;
        let (payload, payload_length) = (payload.as_ptr(), payload.len());
        write(
            out,
            DymokitDatagram {
                source,
                destination,
                protocol,
                source_port,
                destination_port,
                number,
                payload,
                payload_length,
                whole,
            },
        )
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_router_frame(
    router: *mut DymokitRouter,
    now: DymokitTime,
    event: u32,
    frame: *const DymokitFrame,
    out: *mut u32,
) -> DymokitStatus {
    unsafe {
        with(router, |router| {
            let given = read(frame)?;
            let datagrams = slice(given.datagrams, given.datagram_count)?.iter().map(|given| datagram(given));
            let frame = MacFrame {
                event: match event {
                    DYMOKIT_FRAME_HEARD => FrameEvent::Heard,
                    DYMOKIT_FRAME_OVERHEARD => FrameEvent::Overheard,
                    DYMOKIT_FRAME_SENT => FrameEvent::Sent,
                    DYMOKIT_FRAME_UNANSWERED => FrameEvent::Unanswered,
                    DYMOKIT_FRAME_ACKNOWLEDGED => FrameEvent::Acknowledged,
                    DYMOKIT_FRAME_FAILED => FrameEvent::Failed,
                    _ => return Err(bad_argument("unknown event of a frame")),
                },
                interface: given.interface_id,
                kind: match given.type_ {
                    DYMOKIT_MAC_DATA => FrameType::Data,
                    DYMOKIT_MAC_ACK => FrameType::Ack,
                    DYMOKIT_MAC_CALL => FrameType::Call,
                    _ => FrameType::Other,
                },
                from: LinkAddress(given.from),
                to: LinkAddress(given.to),
                retry: given.retry,
                later_fragment: given.later_fragment,
                of_block_ack: given.of_block_ack,
                number: Some(given.number).filter(|&number| number != 0),
                aggregate: Some(given.aggregate).filter(|&number| number != 0),
                signal: Signal::new(given.signal_dbm, given.noise_dbm).filter(|_| given.has_signal),
                datagrams: &datagrams.collect::<Outcome<Vec<_>>>()?,
            };
            let reaction = match router.frame(time(now)?, &frame) {
                Reaction::Nothing => DYMOKIT_REACTION_NOTHING,
                Reaction::GiveUp => DYMOKIT_REACTION_GIVE_UP,
                Reaction::RouteAgain => DYMOKIT_REACTION_ROUTE_AGAIN,
            };
            write(out, reaction)
        })
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_router_identify(
    router: *mut DymokitRouter,
    hop: *const DymokitHop,
    address: DymokitLinkAddress,
) -> DymokitStatus {
    unsafe {
        with(router, |router| read(hop)?.required().map(|hop| router.identify(hop, LinkAddress(address))))
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_router_link_address(
    router: *mut DymokitRouter,
    hop: *const DymokitHop,
    out: *mut DymokitLinkAddress,
) -> DymokitStatus {
    unsafe { with(router, |router| write(out, router.link_address(read(hop)?.required()?).0)) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_router_neighbours(
    router: *mut DymokitRouter,
    hops: *mut DymokitHop,
    capacity: usize,
    count: *mut usize,
) -> DymokitStatus {
    unsafe {
        with(router, |router| {
            write(count, router.neighbours().count())?;
            (0..capacity)
                .zip(router.neighbours())
                .try_for_each(|(index, hop)| write(hops.wrapping_add(index), hop.into()))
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

as_declared!(
    dymokit_read_datagram,
    dymokit_router_frame,
    dymokit_router_identify,
    dymokit_router_link_address,
    dymokit_router_neighbours,
    dymokit_router_address_unresolved
);
