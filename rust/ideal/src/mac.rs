//! What the ideal MAC tells a router. It knows every node, so it first names the frame's ends.

use dymokit_core::*;

/// The MAC address of the interface with this address.
pub fn link_address(address: Address) -> LinkAddress {
    LinkAddress(match address {
        Address::V4(v4) => v4.to_bits().into(),
        Address::V6(v6) => v6.to_bits() as u64,
    })
}

fn identify(router: &mut Router, hop: Hop) -> LinkAddress {
    router.identify(hop, link_address(hop.neighbour));
    link_address(hop.neighbour)
}

fn report(router: &mut Router, now: Time, event: FrameEvent, hop: Hop, frame: MacFrame) -> Reaction {
    let end = identify(router, hop);
    let (from, to) =
        if event == FrameEvent::Heard { (end, LinkAddress::GROUP) } else { (LinkAddress::NONE, end) };
    router.frame(now, &MacFrame { event, interface: hop.interface, from, to, ..frame })
}

/// A frame has come from a neighbour.
pub fn hear(router: &mut Router, now: Time, from: Hop, signal: Option<Signal>) {
    report(router, now, FrameEvent::Heard, from, MacFrame { signal, ..MacFrame::default() });
}

/// A neighbour has acknowledged a frame that was sent so often.
pub fn acknowledge(router: &mut Router, now: Time, by: Hop, attempts: u8, signal: Option<Signal>) {
    for _ in 1..attempts {
        report(router, now, FrameEvent::Unanswered, by, MacFrame::default());
    }
    report(router, now, FrameEvent::Acknowledged, by, MacFrame { signal, ..MacFrame::default() });
}

/// The MAC has given up on a frame with UDP datagrams for these ports. Says whether to route its data again.
pub fn fail(router: &mut Router, now: Time, to: Hop, ports: &[u16]) -> bool {
    let datagrams = Vec::from_iter(ports.iter().map(|&port| udp([to.neighbour; 2], port, &[])));
    report(router, now, FrameEvent::Failed, to, MacFrame { datagrams: &datagrams, ..MacFrame::default() })
        == Reaction::RouteAgain
}

/// A frame between the two nodes `ends` has been overheard.
pub fn overhear(router: &mut Router, now: Time, interface: InterfaceId, ends: [Address; 2], frame: MacFrame) {
    let [from, to] = ends.map(|neighbour| identify(router, Hop { interface, neighbour }));
    router.frame(now, &MacFrame { event: FrameEvent::Overheard, interface, from, to, ..frame });
}

/// A datagram from and to these addresses.
pub fn udp([source, destination]: [Address; 2], port: u16, payload: &[u8]) -> Datagram<'_> {
    let (source, destination) = (Some(source), Some(destination));
    Datagram {
        source,
        destination,
        protocol: Datagram::UDP,
        ports: [port; 2],
        number: 0,
        payload,
        whole: true,
    }
}
