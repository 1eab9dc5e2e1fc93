//! Control messages, in one form for both protocols. [`crate::wire`] has their bytes.

use crate::{Address, Metric, Prefix, SeqNum};
use std::fmt;
use std::time::Duration;

/// "I have a route to `prefix`, this fresh, at this cost from me."
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Advert {
    pub prefix: Prefix,
    pub seq: SeqNum,
    pub metric: Metric,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Request {
    /// With origin and target, tells requests apart: AODV's RREQ ID, or DYMO's origin sequence number.
    pub id: u32,
    pub origin: Advert,
    pub target: Address,
    pub target_seq: Option<SeqNum>,
    pub hop_limit: u8,
    pub hop_count: u8,
    pub destination_only: bool,
    /// Whether a relay that answers must also tell the target.
    pub gratuitous: bool,
    /// The relays so far, under path accumulation.
    pub path: Vec<Advert>,
    /// Names the way this copy took. The reply to it goes back the same way. DYMO only.
    pub label: Option<Address>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Reply {
    pub origin: Address,
    pub target: Advert,
    /// How long the route may be used. DYMO leaves that to the receiver.
    pub lifetime: Option<Duration>,
    pub hop_limit: u8,
    pub ack_required: bool,
    pub path: Vec<Advert>,
    pub label: Option<Address>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Unreachable {
    pub prefix: Prefix,
    pub seq: Option<SeqNum>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct RouteError {
    pub unreachable: Vec<Unreachable>,
    pub hop_limit: u8,
    /// The route was repaired and has only grown longer (RFC 3561, section 6.12).
    pub no_delete: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Hello {
    pub sender: Advert,
    /// How long a silence means that the sender is gone.
    pub lifetime: Duration,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Body {
    Request(Request),
    Reply(Reply),
    Error(RouteError),
    Ack,
    Hello(Hello),
    /// An extension's own message: nothing but notes. DYMO only.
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

    pub fn number(self) -> u8 {
        self.0
    }

    pub(crate) fn is_end_to_end(self) -> bool {
        self.0 < Self::COUNT / 2
    }
}

/// What an extension adds to a message. The wire splits a value over 255 bytes and joins it again.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Note {
    pub tag: Tag,
    pub value: Vec<u8>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Message {
    pub body: Body,
    pub notes: Vec<Note>,
}

impl Message {
    pub fn note(&self, tag: Tag) -> Option<&[u8]> {
        self.notes.iter().find(|note| note.tag == tag).map(|note| &note.value[..])
    }

    pub fn set_note(&mut self, tag: Tag, value: Vec<u8>) {
        self.notes.retain(|note| note.tag != tag);
        self.notes.push(Note { tag, value });
    }

    /// `body`, with those of this message's notes that go further than one hop.
    pub(crate) fn passed_on(&self, body: Body) -> Self {
        Self { body, notes: self.notes.iter().filter(|note| note.tag.is_end_to_end()).cloned().collect() }
    }

    pub fn kind(&self) -> Kind {
        match self.body {
            Body::Request(_) => Kind::Request,
            Body::Reply(_) => Kind::Reply,
            Body::Error(_) => Kind::Error,
            Body::Ack => Kind::Ack,
            Body::Hello(_) => Kind::Hello,
            Body::Notice => Kind::Notice,
        }
    }
}

impl From<Body> for Message {
    fn from(body: Body) -> Self {
        Self { body, notes: Vec::new() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    Request,
    Reply,
    Error,
    Ack,
    Hello,
    Notice,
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
