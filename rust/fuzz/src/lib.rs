//! What must hold for any input. Each function panics if it does not.

mod calls;

pub use calls::calls;

use dymokit_core::Protocol;
use dymokit_core::wire::{self, Envelope, aodv, rfc5444};
use dymokit_lab::movement::trace;
use dymokit_lab::traffic::cbrgen;

/// What is read is written so that it reads the same, under both protocols and address families.
pub fn packet(bytes: &[u8]) {
    if let Ok(packet) = rfc5444::Packet::parse(bytes)
        && let Some(again) = packet.emit()
    {
        assert_eq!(rfc5444::Packet::parse(&again), Ok(packet));
    }
    for ipv6 in [false, true] {
        if let Ok(packet) = aodv::Packet::parse(bytes, ipv6) {
            assert_eq!(packet.emit(), bytes);
        }
        for protocol in Protocol::ALL {
            for message in wire::decode(protocol, Envelope { ipv6, ttl: 255 }, bytes).unwrap_or_default() {
                if let Some((again, ttl)) = wire::encode(protocol, ipv6, &message) {
                    let read = wire::decode(protocol, Envelope { ipv6, ttl }, &again).unwrap();
                    assert_eq!(format!("{:#}", read[0]), format!("{message:#}"));
                }
            }
        }
    }
}

/// A movement file is refused, or gives each node a finite place at every time.
pub fn movement(bytes: &[u8]) {
    let mut window = trace::Window::default();
    window.start = 1.5;
    let part = window.read_from(bytes, 3.0).unwrap_or_default().vehicles;
    for vehicle in trace::read_from(bytes).unwrap_or_default().into_iter().chain(part) {
        let waypoints = vehicle.track.waypoints();
        assert!(
            waypoints.is_sorted_by_key(|waypoint| waypoint.time)
                && vehicle.presence.is_sorted_by_key(|change| change.0)
        );
        for time in waypoints
            .iter()
            .flat_map(|waypoint| [waypoint.time, waypoint.time + 0.5])
            .filter(|&time| time < 1e6)
        {
            let place = vehicle.track.at(time).0;
            assert!(
                [place.x, place.y, place.z].iter().all(|metres| metres.is_finite()),
                "{place:?} at {time}"
            );
        }
    }
}

/// A traffic file is refused, or gives connections whose numbers are all from 0 on.
pub fn traffic(bytes: &[u8]) {
    for connection in cbrgen::read(bytes).unwrap_or_default() {
        let numbers = [Some(connection.size), Some(connection.start), connection.stop];
        assert!(
            numbers.into_iter().flatten().all(|number| number.is_finite() && number >= 0.0),
            "{connection:?}"
        );
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::sample::{Index, select};
    use proptest::test_runner::RngSeed;

    /// One of the texts, with a few bytes changed or cut out.
    fn damaged(texts: &'static [&'static str]) -> impl Strategy<Value = Vec<u8>> {
        let byte = prop_oneof![select(&b"0019.-e\"[]{}=,$ \n<>"[..]), any::<u8>()];
        (select(texts), vec((any::<Index>(), proptest::option::of(byte)), 1..4)).prop_map(
            |(text, changes)| {
                let mut bytes = text.as_bytes().to_vec();
                for (at, byte) in changes {
                    let at = at.index(bytes.len());
                    bytes.splice(at..=at, byte);
                }
                bytes
            },
        )
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 400, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn a_damaged_movement_file_is_refused_or_finite(bytes in damaged(&[include_str!("../seeds/ns2"), include_str!("../seeds/bonnmotion"), include_str!("../seeds/fcd"), include_str!("../seeds/csv")])) {
            super::movement(&bytes);
        }

        #[test]
        fn a_damaged_traffic_file_is_refused_or_finite(bytes in damaged(&[include_str!("../seeds/cbrgen")])) {
            super::traffic(&bytes);
        }

        #[test]
        fn no_sequence_of_calls_panics_or_loses_a_packet(bytes in vec(any::<u8>(), 0..1500)) {
            super::calls(&bytes);
        }
    }
}
