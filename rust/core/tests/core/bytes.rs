//! Each message of each protocol as literal bytes, written and read.
//!
//! The bytes were laid out from RFC 5444 with `rust/core/src/wire/README.md`, from RFC 3561, section 5, and from
//! draft-perkins-manet-aodv6-01.

use dymokit_core::message::*;
use dymokit_core::wire::{self, Envelope};
use dymokit_core::*;
use std::time::Duration;

/// The messages of one protocol over one version of IP. Node 1 looks for node 9.
#[derive(Clone, Copy)]
struct Form {
    protocol: Protocol,
    ipv6: bool,
}

const DYMO: Form = Form { protocol: Protocol::Dymo, ipv6: false };
const DYMO6: Form = Form { protocol: Protocol::Dymo, ipv6: true };
const AODV: Form = Form { protocol: Protocol::Aodv, ipv6: false };
const AODV6: Form = Form { protocol: Protocol::Aodv, ipv6: true };

/// The first 15 bytes of every IPv6 address here.
const FD00: [u8; 15] = [0xfd, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0];

impl Form {
    fn address(self, node: u8) -> Address {
        if self.ipv6 { [0xfd00, 0, 0, 0, 0, 0, 0, u16::from(node)].into() } else { [10, 0, 0, node].into() }
    }

    fn is_aodv(self) -> bool {
        self.protocol == Protocol::Aodv
    }

    fn seq(self, number: u16) -> SeqNum {
        if self.is_aodv() { SeqNum::Long(number.into()) } else { SeqNum::Short(number) }
    }

    fn advert(self, node: u8, seq: u16, metric: u16) -> Advert {
        Advert { prefix: self.address(node).into(), seq: self.seq(seq), metric: Metric(metric) }
    }

    fn request(self) -> Request {
        Request {
            id: 7,
            origin: self.advert(1, 7, 2),
            target: self.address(9),
            target_seq: None,
            hop_limit: 5,
            hop_count: 2,
            destination_only: true,
            gratuitous: true,
            path: Vec::new(),
            label: None,
        }
    }

    fn reply(self) -> Body {
        Body::Reply(Reply {
            origin: self.address(1),
            target: self.advert(9, 0x0102, 3),
            lifetime: self.is_aodv().then_some(Duration::from_secs(6)),
            hop_limit: 252,
            ack_required: true,
            path: Vec::new(),
            label: None,
        })
    }

    fn error(self) -> Body {
        let lost = |node, seq: Option<u16>| Unreachable {
            prefix: self.address(node).into(),
            seq: seq.map(|seq| self.seq(seq)),
        };
        let unreachable = vec![lost(9, Some(0x0102)), lost(8, None)];
        Body::Error(RouteError { unreachable, hop_limit: 255, no_delete: self.is_aodv() })
    }

    fn hello(self) -> Body {
        Body::Hello(Hello { sender: self.advert(1, 7, 0), lifetime: Duration::from_secs(2) })
    }

    /// The message is written as these parts, one after the other, and they are read as the message.
    #[track_caller]
    fn check(self, message: impl Into<Message>, ttl: u8, parts: &[&[u8]]) {
        let (message, bytes) = (message.into(), parts.concat());
        assert_eq!(wire::encode(self.protocol, self.ipv6, &message), Some((bytes.clone(), ttl)));
        assert_eq!(wire::decode(self.protocol, Envelope { ipv6: self.ipv6, ttl }, &bytes), Ok(vec![message]));
    }
}

// A DYMO packet starts with a 0. Its message then has a type, flags with the length of an address, a size
// and a hop limit. The message's TLVs, the addresses and their TLVs follow. Each block of TLVs starts with
// its length.

#[test]
#[rustfmt::skip]
fn dymo_s_request() {
    DYMO.check(Body::Request(DYMO.request()), 255, &[
        &[0, 224, 0x63, 0, 32, 5, 2],           // with a hop count
        &[0, 2, 128, 0x00],                     // destination only
        &[2, 0x80, 3, 10, 0, 0, 1, 9],          // two addresses with a shared head
        &[0, 12, 128, 0x14, 4, 0, 7, 0, 0],     // sequence numbers
        &[129, 0x14, 2, 2, 0],                  // metrics
    ]);
    DYMO6.check(Body::Request(DYMO6.request()), 255, &[
        &[0, 224, 0x6f, 0, 44, 5, 2],
        &[0, 2, 128, 0x00],
        &[2, 0x80, 15], &FD00, &[1, 9],
        &[0, 12, 128, 0x14, 4, 0, 7, 0, 0],
        &[129, 0x14, 2, 2, 0],
    ]);
}

#[test]
#[rustfmt::skip]
fn dymo_s_request_with_a_relay_and_a_last_hop() {
    let request = Request {
        target_seq: Some(DYMO.seq(3)),
        destination_only: false,
        path: vec![DYMO.advert(4, 6, 300)],
        label: Some(DYMO.address(4)),
        ..DYMO.request()
    };
    DYMO.check(Body::Request(request), 255, &[
        &[0, 224, 0x63, 0, 44, 5, 2],
        &[0, 7, 131, 0x10, 4, 10, 0, 0, 4],     // the last hop
        &[3, 0x80, 3, 10, 0, 0, 1, 9, 4],
        &[0, 18, 128, 0x14, 6, 0, 7, 0, 3, 0, 6],
        &[129, 0x14, 6, 0, 2, 0, 0, 1, 44],     // one metric is over 255, so each has two bytes
    ]);
}

#[test]
#[rustfmt::skip]
fn dymo_s_reply() {
    DYMO.check(DYMO.reply(), 255, &[
        &[0, 225, 0x43, 0, 31, 252],
        &[0, 2, 129, 0x00],                     // acknowledge this
        &[2, 0x80, 3, 10, 0, 0, 1, 9],
        &[0, 12, 128, 0x14, 4, 0, 0, 1, 2],
        &[129, 0x14, 2, 0, 3],
    ]);
}

#[test]
#[rustfmt::skip]
fn dymo_s_error() {
    DYMO.check(DYMO.error(), 255, &[
        &[0, 226, 0x43, 0, 24, 255],
        &[0, 0],
        &[2, 0x80, 3, 10, 0, 0, 9, 8],
        &[0, 7, 128, 0x14, 4, 1, 2, 0, 0],      // the second number is unknown
    ]);
}

#[test]
#[rustfmt::skip]
fn dymo_s_hello() {
    DYMO.check(DYMO.hello(), 255, &[
        &[0, 228, 0x43, 0, 31, 1],
        &[0, 7, 130, 0x10, 4, 0, 0, 0x07, 0xd0], // 2000 ms
        &[1, 0x00, 10, 0, 0, 1],
        &[0, 9, 128, 0x10, 2, 0, 7],
        &[129, 0x10, 1, 0],
    ]);
}

#[test]
fn dymo_s_acknowledgement_and_notice() {
    DYMO.check(Body::Ack, 255, &[&[0, 227, 0x43, 0, 7, 1], &[0, 0]]);
    let mut notice = Message::from(Body::Notice);
    notice.set_note(Tag::new(35), vec![3, 4]);
    DYMO.check(notice, 255, &[&[0, 229, 0x43, 0, 12, 1], &[0, 5, 195, 0x10, 2, 3, 4]]);
}

// AODV's messages start with a type, 16 bits of flags, and a count of hops or of destinations. Over IPv6
// the types start at 16, and the sequence numbers stand before the addresses.

#[test]
#[rustfmt::skip]
fn aodv_s_request() {
    let mut request = Message::from(Body::Request(Request { id: 5, ..AODV.request() }));
    request.set_note(Tag::new(16), vec![1]);
    AODV.check(request, 5, &[
        &[1, 0x38, 0, 2],                       // the flags G, D and U
        &[0, 0, 0, 5],                          // the RREQ ID
        &[10, 0, 0, 9, 0, 0, 0, 0],             // the destination
        &[10, 0, 0, 1, 0, 0, 0, 7],             // the originator
        &[80, 1, 1],                            // the note, as an extension
    ]);
    let known = Request { id: 5, target_seq: Some(AODV6.seq(3)), gratuitous: false, ..AODV6.request() };
    AODV6.check(Body::Request(known), 5, &[
        &[16, 0x10, 0, 2, 0, 0, 0, 5],          // the flag D
        &[0, 0, 0, 3, 0, 0, 0, 7],
        &FD00, &[9], &FD00, &[1],
    ]);
}

#[test]
fn aodv_s_reply() {
    // It has the flag A, and lasts for 6000 ms.
    let (seq, lifetime) = (&[0, 0, 1, 2], &[0, 0, 0x17, 0x70]);
    AODV.check(AODV.reply(), 252, &[&[2, 0x40, 0, 3], &[10, 0, 0, 9], seq, &[10, 0, 0, 1], lifetime]);
    AODV6.check(AODV6.reply(), 252, &[&[17, 0x40, 0, 3], seq, &FD00, &[9], &FD00, &[1], lifetime]);
}

#[test]
fn aodv_s_error() {
    // It has the flag N.
    AODV.check(AODV.error(), 1, &[&[3, 0x80, 0, 2], &[10, 0, 0, 9, 0, 0, 1, 2], &[10, 0, 0, 8, 0, 0, 0, 0]]);
    AODV6.check(AODV6.error(), 1, &[&[18, 0x80, 0, 2], &[0, 0, 1, 2], &FD00, &[9], &[0; 4], &FD00, &[8]]);
}

#[test]
fn aodv_s_hello_is_a_reply_about_its_sender() {
    let (seq, lifetime) = (&[0, 0, 0, 7], &[0, 0, 0x07, 0xd0]);
    AODV.check(AODV.hello(), 1, &[&[2, 0, 0, 0], &[10, 0, 0, 1], seq, &[10, 0, 0, 1], lifetime]);
    AODV6.check(AODV6.hello(), 1, &[&[17, 0, 0, 0], seq, &FD00, &[1], &FD00, &[1], lifetime]);
}

#[test]
fn aodv_s_acknowledgement_and_its_lack_of_a_notice() {
    AODV.check(Body::Ack, 1, &[&[4, 0]]);
    AODV6.check(Body::Ack, 1, &[&[19, 0]]);
    assert_eq!(wire::encode(Protocol::Aodv, false, &Body::Notice.into()), None);
}
