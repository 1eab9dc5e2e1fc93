//! The frames that a host reports, and the datagrams in them.

use crate::{Address, InterfaceId, LinkAddress, Signal};

/// What has happened to a frame.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum FrameEvent {
    /// The radio has received it, for this node or another. Report that before what the frame carries.
    #[default]
    Heard,
    /// The MAC lets this node read it. The router picks out the frames between two other nodes.
    Overheard,
    /// The MAC has sent it. The router then tells from the frames that are heard whether it was acknowledged.
    Sent,
    /// Its receiver has not answered. This and `Acknowledged` are for a MAC that says so itself, in place of `Sent`.
    Unanswered,
    /// Its receiver has answered, with this signal.
    Acknowledged,
    /// The MAC has given up on it.
    Failed,
}

/// What a frame is to its MAC.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum FrameType {
    /// It carries datagrams, or a fragment of one.
    #[default]
    Data,
    /// An acknowledgement, or a Block Ack.
    Ack,
    /// An RTS, or the request for a Block Ack.
    Call,
    /// Any other, such as a beacon.
    Other,
}

/// A frame, in terms that fit every MAC.
#[derive(Clone, Copy, Debug, Default)]
pub struct MacFrame<'a> {
    /// What has happened to it.
    pub event: FrameEvent,
    /// Where that happened.
    pub interface: InterfaceId,
    /// What it is.
    pub kind: FrameType,
    /// Its transmitter.
    pub from: LinkAddress,
    /// Its receiver.
    pub to: LinkAddress,
    /// Its retry flag.
    pub retry: bool,
    /// It is a fragment, and not the first.
    pub later_fragment: bool,
    /// It is sent under Block Ack, where the MAC never gives up by itself.
    pub of_block_ack: bool,
    /// On a MAC without a retry flag: it stays the same when the frame is sent again, and differs for the next frame.
    pub number: Option<u64>,
    /// The same for all frames of one transmission, if that has several.
    pub aggregate: Option<u32>,
    /// How strongly it was received.
    pub signal: Option<Signal>,
    /// The datagrams that begin in it.
    pub datagrams: &'a [Datagram<'a>],
}

/// What the host is to do about a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reaction {
    /// Nothing.
    Nothing,
    /// Take the frames for its receiver out of the MAC, and report them as failed.
    GiveUp,
    /// Bring its data packets to [`Router::route`](crate::Router::route) again.
    RouteAgain,
}

/// What routing and probes read of an IP datagram.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Datagram<'a> {
    /// Its source address.
    pub source: Option<Address>,
    /// Its destination address. `None` if the bytes are no IP datagram.
    pub destination: Option<Address>,
    /// IP's number for its protocol, or 0 in a fragment of IPv4.
    pub protocol: u8,
    /// The source port and the destination port. They are 0 unless it is UDP or TCP.
    pub ports: [u16; 2],
    /// TCP's sequence number, or the first four bytes of a UDP payload.
    pub number: u32,
    /// What follows the UDP or TCP header.
    pub payload: &'a [u8],
    /// False if the frame holds only its beginning.
    pub whole: bool,
}

impl<'a> Datagram<'a> {
    /// IP's number for UDP.
    pub const UDP: u8 = 17;
    const TCP: u8 = 6;

    /// Reads the bytes from an IP header on. What they lack is taken to be 0.
    pub fn read(bytes: &'a [u8]) -> Self {
        let number = |at, size| number_at(bytes, at, size);
        let (ends, protocol, header, length) = match number(0, 1) >> 4 {
            4 => {
                let ends = [12, 16].map(|at| Address::from((number(at, 4) as u32).to_be_bytes()));
                let is_fragment = number(6, 2) & 0x3fff != 0;
                (ends, if is_fragment { 0 } else { number(9, 1) }, (number(0, 1) & 15) * 4, number(2, 2))
            }
            6 => (
                [8, 24].map(|at| Address::from(number(at, 16).to_be_bytes())),
                number(6, 1),
                40,
                40 + number(4, 2),
            ),
            _ => return Self::default(),
        };
        let segment = bytes.get(header as usize..bytes.len().min(length as usize)).unwrap_or_default();
        let [source, destination] = ends.map(Some);
        let whole = header.max(length) as usize <= bytes.len();
        Self { source, destination, whole, ..Self::read_transport(protocol as u8, segment) }
    }

    /// Reads the bytes from a transport header on.
    pub fn read_transport(protocol: u8, bytes: &'a [u8]) -> Self {
        let number = |at, size| number_at(bytes, at, size);
        let (at, header) = match protocol {
            Self::UDP => (8, 8),
            Self::TCP => (4, (number(12, 1) >> 4) as usize * 4),
            _ => return Self { protocol, ..Self::default() },
        };
        let (ports, payload) =
            ([0, 2].map(|at| number(at, 2) as u16), bytes.get(header..).unwrap_or_default());
        Self { protocol, ports, number: number(at, 4) as u32, payload, whole: true, ..Self::default() }
    }

    /// Whether it is UDP, for this port.
    pub fn is_udp_to(&self, port: u16) -> bool {
        self.protocol == Self::UDP && self.ports[1] == port
    }
}

#[inline]
fn number_at(bytes: &[u8], at: usize, size: usize) -> u128 {
    (at..at + size).fold(0, |number, index| number << 8 | u128::from(bytes.get(index).copied().unwrap_or(0)))
}
