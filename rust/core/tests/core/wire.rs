use dymokit_core::message::*;
use dymokit_core::wire::{self, Envelope, aodv, rfc5444};
use dymokit_core::*;
use dymokit_ideal::Network;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn request(seq: SeqNum) -> Message {
    Body::Request(Request {
        id: 7,
        origin: Advert { prefix: "10.0.0.1/32".parse().unwrap(), seq, metric: Metric(2) },
        target: [10, 0, 0, 9].into(),
        target_seq: None,
        hop_limit: 5,
        hop_count: 2,
        destination_only: true,
        gratuitous: true,
        path: Vec::new(),
        label: None,
    })
    .into()
}

#[test]
fn long_and_empty_notes_come_through_whole() {
    for (protocol, seq) in [(Protocol::Dymo, SeqNum::Short(7)), (Protocol::Aodv, SeqNum::Long(7))] {
        let mut message = request(seq);
        message.set_note(Tag::new(0), (0..700).map(|n| n as u8).collect());
        message.set_note(Tag::new(63), Vec::new());
        let (bytes, ttl) = wire::encode(protocol, false, &message).unwrap();
        assert_eq!(wire::decode(protocol, Envelope { ipv6: false, ttl }, &bytes), Ok(vec![message]));
    }
}

#[test]
fn a_malformed_packet_is_reported_and_changes_nothing() {
    let mut net = Network::new(1).chain("dymo", 2);
    let (bytes, _) = wire::encode(Protocol::Dymo, false, &request(SeqNum::Short(7))).unwrap();
    let from = Hop { interface: 0, neighbour: net.address(0) };
    net.tell(1, |router, now| router.receive(now, from, 255, &bytes[..20]));
    net.tell(1, |router, now| router.receive(now, from, 254, &bytes));
    let lines: Vec<_> = net.events.iter().map(|(_, _, event)| event.to_string()).collect();
    assert_eq!(
        lines,
        [
            "malformed packet from 10.0.0.1: a field is cut short (byte 5)",
            "malformed packet from 10.0.0.1: the time to live is not 255 (byte 0)"
        ]
    );
    assert_eq!(net.nodes[1].router.routes().count(), 0);
}

/// Real packets of every kind, from a network that has lost a link.
fn samples(protocol: &str) -> Vec<Vec<u8>> {
    let mut net = Network::new(1).grid(&format!("{protocol} useRrepAck=true"), 3, 170.0, 250.0);
    net.stream(0, 8, 4, 1.0);
    net.cut(4, 8);
    net.stream(0, 8, 2, 1.0);
    net.crash(4);
    net.stream(0, 8, 2, 1.0);
    net.sent.into_iter().map(|sent| sent.bytes).collect()
}

const EVERYTHING: [&str; 2] = ["dymo+selfwd+support+multipath+mpr", "aodv+selfwd+mpr"];
static SAMPLES: std::sync::LazyLock<[Vec<Vec<u8>>; 2]> = std::sync::LazyLock::new(|| EVERYTHING.map(samples));

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_damaged_packet_is_refused_or_read_alike_when_written_again(
        which in 0..2usize,
        sample in any::<prop::sample::Index>(),
        damage in prop::collection::vec(any::<(prop::sample::Index, u8)>(), 0..4),
    ) {
        let mut bytes = sample.get(&SAMPLES[which]).clone();
        for (place, byte) in damage {
            *place.get_mut(&mut bytes) = byte;
        }
        if let Ok(packet) = rfc5444::Packet::parse(&bytes) {
            prop_assert_eq!(rfc5444::Packet::parse(&packet.emit().unwrap()), Ok(packet));
        }
        if let Ok(packet) = aodv::Packet::parse(&bytes, false) {
            prop_assert_eq!(&packet.emit(), &bytes);
        }
        let mut net = Network::new(1).chain(EVERYTHING[which], 3);
        net.check_cycles = false;
        let from = Hop { interface: 0, neighbour: net.address(0) };
        net.tell(1, |router, now| router.receive(now, from, 255, &bytes));
        net.run(0.1);
    }
}

#[test]
fn an_aodv_reply_that_would_be_read_as_a_hello_is_not_written() {
    let target = Advert { prefix: "10.8.0.0/13".parse().unwrap(), seq: SeqNum::Long(1), metric: Metric(0) };
    let written = |origin: [u8; 4]| {
        let (origin, lifetime) = (origin.into(), Some(std::time::Duration::from_secs(1)));
        let reply = Reply {
            origin,
            target,
            lifetime,
            hop_limit: 9,
            ack_required: false,
            path: Vec::new(),
            label: None,
        };
        wire::encode(Protocol::Aodv, false, &Body::Reply(reply).into()).is_some()
    };
    assert_eq!([[10, 8, 0, 0], [0, 0, 0, 0], [10, 8, 0, 1]].map(written), [false, false, true]);
}
