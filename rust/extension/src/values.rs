//! What hooks are shown, and what they answer.

/// A node's IPv4 or IPv6 address.
pub type Address = std::net::IpAddr;

/// x, y and z.
pub type Vector = [f64; 3];

/// A neighbour, as seen through one of this node's interfaces.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Hop {
    /// The simulator's number for the interface.
    pub interface: u32,
    /// The neighbour's address.
    pub neighbour: Address,
}

/// One way to a destination.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Path {
    /// The next hop.
    pub hop: Hop,
    /// The cost from this node to the destination.
    pub metric: u32,
    /// The last hop, where `multipath` has named it. Only a built-in extension is shown this.
    pub label: Option<Address>,
}

/// The kinds of control message.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    /// A RREQ.
    Request,
    /// A RREP.
    Reply,
    /// A RERR.
    Error,
    /// A Hello.
    Hello,
    /// A RREP-ACK, or an extension's own message.
    Other,
}

/// A control message. A number that its kind does not have is 0.
#[derive(Clone, Copy, Debug)]
pub struct Message<'a> {
    /// Which kind of message it is.
    pub kind: Kind,
    /// The node that looks for a route, or that sends a Hello.
    pub origin: Option<Address>,
    /// The node that the origin looks for, or the first that a RERR names.
    pub target: Option<Address>,
    /// With the origin, tells RREQs apart.
    pub id: u32,
    /// The sequence number of the route that it advertises: to a RREP's target, or else to its origin.
    pub sequence_number: u32,
    /// That route's cost from the sender.
    pub metric: u32,
    /// How far a RREQ has come.
    pub hop_count: u32,
    /// How much further it may go.
    pub hop_limit: u32,
    /// In `sending`: it is a RREQ that starts at this node.
    pub own: bool,
    /// In `sending`: it is such a RREQ, and an earlier one went unanswered.
    pub after_failure: bool,
    /// It is a RREQ, and no other copy of it has come.
    pub first: bool,
    /// This extension's note that travels from end to end.
    pub note: Option<&'a [u8]>,
    /// This extension's note from the neighbour that sent this copy.
    pub hop_note: Option<&'a [u8]>,
}

/// A data packet.
#[derive(Clone, Copy, Debug)]
pub struct Packet {
    /// `None` if it starts here and has no source address yet.
    pub source: Option<Address>,
    /// Where it is going in the end.
    pub destination: Address,
    /// Its bytes, with the IP header.
    pub size: u32,
    /// A number that all packets of its flow have.
    pub flow: u32,
    /// In `forward`: it starts at this node.
    pub own: bool,
    /// In `arrived`: a number that all copies of the packet share. It is 0 on IPv6.
    pub identity: u64,
}

/// The kinds of overheard frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FrameKind {
    /// A control message.
    Control,
    /// A data packet.
    Data,
    /// A MAC's acknowledgement.
    Ack,
}

/// A frame between two other nodes.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    /// What it carries.
    pub kind: FrameKind,
    /// Its transmitter. An acknowledgement names none.
    pub transmitter: Option<Hop>,
    /// Its receiver. A data frame may be for a node that this one has never heard, and so does not know.
    pub receiver: Option<Address>,
    /// A data packet's source, if that can be read.
    pub source: Option<Address>,
    /// A data packet's destination.
    pub destination: Option<Address>,
    /// The transmitter has sent this frame before.
    pub retry: bool,
}

/// What is known of the link to a neighbour.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    /// How often a data frame is expected to be sent until it is acknowledged, known as ETX.
    pub transmissions: f64,
    /// By how many dB its signal exceeds what data frames need. `None` on a radio without signals.
    pub margin_db: Option<f64>,
    /// How many frames in a row the MAC has given up on.
    pub failures: u32,
    /// Whether the neighbour has been heard since the first of those failed.
    pub heard: bool,
}

/// How far a discovery has come.
#[derive(Clone, Copy, Debug)]
pub struct Search {
    /// How many RREQs it has sent.
    pub number: u32,
    /// The cost of the last route to the target, or 0 if there was none.
    pub known: u32,
    /// The highest hop limit that the protocol allows.
    pub max_hops: u32,
}

/// The MAC of one of the node's interfaces.
#[derive(Clone, Copy, Debug, Default)]
pub struct Mac<'a> {
    /// Such as `CsmaCaMac`.
    pub name: &'a str,
    /// Whether it reports a frame that did not get through.
    pub reports_breaks: bool,
    /// How often it sends a frame again, if that is known.
    pub retries: Option<u32>,
    /// The setting that would make it report breaks. Only a built-in extension is shown this.
    pub break_setting: Option<&'a str>,
    /// How long a frame waits for a sleeping receiver. Only a built-in extension is shown this.
    pub wake_up_time: std::time::Duration,
}

/// Whether and when a message is admitted or relayed. Of several extensions' answers, the later variant and the
/// longer delay win.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Answer {
    /// As usual.
    Yes,
    /// After this many seconds, from 0 to 1.
    After(f64),
    /// Not this copy. A later one is asked about again.
    NotThisCopy,
    /// In `relay`: no copy of this RREQ, not even one that waits. In `admit`: as if this copy had been lost.
    Never,
}

/// Whether to take a route that is offered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Take {
    /// Keep the present route.
    No,
    /// Take it if it is newer or cheaper, or if the present route is broken.
    IfBetter,
    /// Take it whatever it costs.
    Always,
}

/// What becomes of a data packet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Forward {
    /// It is routed as usual.
    Usual,
    /// It is dropped, and counted under `drop_extension`.
    Discard,
    /// It takes the path with this index.
    Via(usize),
}

/// What follows when the MAC has given up on a frame. Of several extensions' answers, the later variant wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Suspect {
    /// The link is broken.
    Break,
    /// The link stays, and the packet is lost.
    Keep,
    /// The link stays, and the packet is sent again.
    Retry,
}

/// One RREQ of a discovery.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Attempt {
    /// How many hops it may travel.
    pub hop_limit: u32,
    /// How many seconds to wait for a reply.
    pub wait: f64,
}
