//! Control messages, in one form for both protocols. [`crate::wire`] has their bytes.

use crate::{Address, Metric, Prefix, SeqNum};
use std::fmt;
use std::time::Duration;

pub use dymokit_extension::Kind;

/// A route that a node advertises in a message: a destination, its sequence number and the cost from there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Advert {
    /// The destination.
    pub prefix: Prefix,
    /// The destination's sequence number.
    pub seq: SeqNum,
    /// The cost from the sender to the destination.
    pub metric: Metric,
}

/// A route request, or RREQ.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Request {
    /// With origin and target, tells requests apart: AODV's RREQ ID, or DYMO's origin sequence number.
    pub id: u32,
    /// The route back to the node that asks.
    pub origin: Advert,
    /// The destination that it looks for.
    pub target: Address,
    /// The newest sequence number that is known for the target, if any.
    pub target_seq: Option<SeqNum>,
    /// How many more hops it may travel.
    pub hop_limit: u8,
    /// How many hops it has travelled.
    pub hop_count: u8,
    /// Whether only the target may answer: AODV's D flag.
    pub destination_only: bool,
    /// Whether a relay that answers must also tell the target.
    pub gratuitous: bool,
    /// The relays so far, under path accumulation.
    pub path: Vec<Advert>,
    /// Names the way this copy took. The reply to it goes back the same way.
    pub label: Option<Address>,
}

/// A route reply, or RREP.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Reply {
    /// The node that asked, to which the reply travels.
    pub origin: Address,
    /// The route that was found.
    pub target: Advert,
    /// How long the route may be used. DYMO leaves that to the receiver.
    pub lifetime: Option<Duration>,
    /// How many more hops it may travel.
    pub hop_limit: u8,
    /// Whether the receiver must answer with a RREP-ACK: AODV's A flag.
    pub ack_required: bool,
    /// The relays so far, under path accumulation.
    pub path: Vec<Advert>,
    /// The [`label`](Request::label) of the request that it answers.
    pub label: Option<Address>,
}

/// A destination that a RERR's sender can no longer reach.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Unreachable {
    /// The destination.
    pub prefix: Prefix,
    /// Its sequence number, if the sender knows one.
    pub seq: Option<SeqNum>,
}

/// A route error, or RERR.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct RouteError {
    /// The destinations that were lost.
    pub unreachable: Vec<Unreachable>,
    /// How many more hops the news may travel.
    pub hop_limit: u8,
    /// The route was repaired and has only grown longer (RFC 3561, section 6.12).
    pub no_delete: bool,
}

/// A node tells its neighbours that it is there.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Hello {
    /// The route to the node itself.
    pub sender: Advert,
    /// How long a silence means that the sender is gone.
    pub lifetime: Duration,
}

/// What a message is, apart from its notes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Body {
    /// A RREQ.
    Request(Request),
    /// A RREP.
    Reply(Reply),
    /// A RERR.
    Error(RouteError),
    /// A RREP-ACK.
    Ack,
    /// A Hello.
    Hello(Hello),
    /// An extension's own message: nothing but notes.
    Notice,
}

/// Tells one extension's notes from another's. Tags from 0 to 31 travel with a message from end to
/// end, also through nodes without the extension. Tags from 32 to 63 go one hop.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Tag(u8);

impl Tag {
    pub(crate) const COUNT: u8 = 64;

    /// # Panics
    /// From 64 up; in a constant, that is a compile error.
    pub const fn new(number: u8) -> Self {
        assert!(number < Self::COUNT, "tags run from 0 to 63");
        Self(number)
    }

    /// From 0 to 63.
    pub const fn number(self) -> u8 {
        self.0
    }

    pub(crate) fn is_end_to_end(self) -> bool {
        self.0 < Self::COUNT / 2
    }
}

/// What an extension adds to a message. The wire splits a value over 255 bytes and joins it again.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Note {
    /// Whose note it is.
    pub tag: Tag,
    /// Its bytes, in a form that the extension chooses.
    pub value: Vec<u8>,
}

/// A control message.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Message {
    /// The protocol's own fields.
    pub body: Body,
    /// What extensions have added.
    pub notes: Vec<Note>,
}

impl Message {
    /// The value of the note with this tag.
    pub fn note(&self, tag: Tag) -> Option<&[u8]> {
        self.notes.iter().find(|note| note.tag == tag).map(|note| &note.value[..])
    }

    /// Adds a note, in place of any with the same tag.
    pub fn set_note(&mut self, tag: Tag, value: Vec<u8>) {
        self.notes.retain(|note| note.tag != tag);
        self.notes.push(Note { tag, value });
    }

    /// `body`, with those of this message's notes that go further than one hop.
    pub(crate) fn passed_on(&self, body: Body) -> Self {
        Self { body, notes: self.notes.iter().filter(|note| note.tag.is_end_to_end()).cloned().collect() }
    }

    /// Which kind of message its body is.
    pub fn kind(&self) -> Kind {
        match self.body {
            Body::Request(_) => Kind::Request,
            Body::Reply(_) => Kind::Reply,
            Body::Error(_) => Kind::Error,
            Body::Hello(_) => Kind::Hello,
            Body::Ack | Body::Notice => Kind::Other,
        }
    }
}

impl From<Body> for Message {
    fn from(body: Body) -> Self {
        Self { body, notes: Vec::new() }
    }
}

impl fmt::Display for Advert {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} seq {} metric {}", Short(self.prefix), self.seq, self.metric)
    }
}

/// A prefix without the `/32` of a host.
struct Short(Prefix);

impl fmt::Display for Short {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if crate::address::is_host(self.0) { self.0.addr().fmt(f) } else { self.0.fmt(f) }
    }
}

/// A one-line name. The alternate form, `{:#}`, adds a line for each field.
impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.body {
            Body::Request(m) => write!(f, "RREQ {} seeks {}", Short(m.origin.prefix), m.target),
            Body::Reply(m) => write!(f, "RREP {} answers {}", Short(m.target.prefix), m.origin),
            Body::Error(m) => match &m.unreachable[..] {
                [one] => write!(f, "RERR {}", Short(one.prefix)),
                many => write!(f, "RERR {} destinations", many.len()),
            },
            Body::Ack => write!(f, "RREP-ACK"),
            Body::Hello(m) => write!(f, "HELLO {}", Short(m.sender.prefix)),
            Body::Notice => write!(f, "NOTICE"),
        }?;
        if f.alternate() { self.fields(f) } else { Ok(()) }
    }
}

impl Message {
    fn fields(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut line = |name: &str, value: &dyn fmt::Display| write!(f, "\n{name}: {value}");
        let seq = |seq: Option<SeqNum>| seq.map_or("unknown".to_owned(), |seq| seq.to_string());
        let (mut path, mut label) = (&[][..], None);
        match &self.body {
            Body::Request(m) => {
                line("origin", &m.origin)?;
                line("target", &format_args!("{} seq {}", m.target, seq(m.target_seq)))?;
                line("hop count", &m.hop_count)?;
                line("hop limit", &m.hop_limit)?;
                line("destination only", &m.destination_only)?;
                (path, label) = (&m.path, m.label);
            }
            Body::Reply(m) => {
                line("origin", &m.origin)?;
                line("target", &m.target)?;
                line("acknowledgement required", &m.ack_required)?;
                (path, label) = (&m.path, m.label);
            }
            Body::Error(m) => {
                for lost in &m.unreachable {
                    line("unreachable", &format_args!("{} seq {}", Short(lost.prefix), seq(lost.seq)))?;
                }
            }
            Body::Hello(m) => line("sender", &m.sender)?,
            Body::Ack | Body::Notice => {}
        }
        path.iter().try_for_each(|relay| line("relay", relay))?;
        label.iter().try_for_each(|label| line("last hop", label))?;
        self.notes.iter().try_for_each(|n| line("note", &format_args!("tag {} {:02x?}", n.tag.0, n.value)))
    }
}
