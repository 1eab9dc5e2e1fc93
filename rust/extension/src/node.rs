//! What an extension can ask of its node. A request that is refused panics, at the caller's line.

use crate::sys::*;
use crate::{Address, Hop, Link, Path, raw};

/// The node that a hook runs on.
pub struct Node<'a>(pub(crate) &'a DymokitCall);

/// What [`Extension::new`](crate::Extension::new) declares things with.
pub struct Setup<'a>(pub(crate) Node<'a>);

/// What breaks the protocol's rules, so that routes may loop. It needs the want `misbehaviour`.
pub struct Misbehaviour<'a>(Node<'a>);

fn plain() -> DymokitRequest {
    DymokitRequest::default()
}

fn with_bytes(bytes: &[u8]) -> DymokitRequest {
    DymokitRequest { bytes: DymokitBytes::of(bytes), ..plain() }
}

fn with_hop(hop: Hop) -> DymokitRequest {
    DymokitRequest { hop: DymokitHop::of(hop), ..plain() }
}

fn with_address(address: Address) -> DymokitRequest {
    DymokitRequest { address: DymokitAddress::of(address), ..plain() }
}

impl Setup<'_> {
    /// Declares a parameter that users can set, and gives this node's value of it.
    #[track_caller]
    pub fn parameter(&mut self, name: &str, default: f64, least: f64, most: f64) -> f64 {
        let request = DymokitRequest { numbers: [default, least, most], ..with_bytes(name.as_bytes()) };
        self.0.ask(DYMOKIT_ASK_PARAMETER, request).numbers[0]
    }

    /// Asks for something that costs the simulator work, such as `position` or `hellos`. The guide lists them.
    #[track_caller]
    pub fn want(&mut self, what: &str) {
        self.0.ask(DYMOKIT_ASK_WANT, with_bytes(what.as_bytes()));
    }

    /// Declares a statistic for [`Node::record`].
    #[track_caller]
    pub fn statistic(&mut self, name: &str) {
        self.0.ask(DYMOKIT_ASK_STATISTIC, with_bytes(name.as_bytes()));
    }
}

impl Node<'_> {
    #[track_caller]
    fn ask(&self, what: u32, request: DymokitRequest) -> DymokitRequest {
        let mut request = DymokitRequest { what, ..request };
        // SAFETY: the call is dymokit's, and still under way.
        if !self.0.ask.is_some_and(|ask| unsafe { ask(self.0.host, &mut request) }) {
            // SAFETY: a refusal's text lasts until the next request.
            panic!("{}", unsafe { request.bytes.text() });
        }
        request
    }

    #[track_caller]
    fn ask_for_paths(&self, what: u32, request: DymokitRequest) -> Vec<Path> {
        let reply = self.ask(what, request);
        // SAFETY: a reply's paths last until the next request.
        unsafe { raw::paths(reply.paths, reply.path_count) }
    }

    pub(crate) fn fail(&self, why: &str) {
        self.ask(DYMOKIT_ASK_FAIL, with_bytes(why.as_bytes()));
    }

    /// The simulation's time, in seconds.
    pub fn now(&self) -> f64 {
        self.0.now
    }

    /// The node's address, while it has an interface.
    pub fn address(&self) -> Option<Address> {
        self.0.own.get()
    }

    /// Whether an address is one of this node's.
    pub fn is_own(&self, address: Address) -> bool {
        self.ask(DYMOKIT_ASK_IS_OWN, with_address(address)).flag
    }

    /// A number from 0 up to 1. It follows from the run's seed.
    pub fn random(&mut self) -> f64 {
        self.ask(DYMOKIT_ASK_RANDOM, plain()).numbers[0]
    }

    /// The node's x, y and z in metres. It needs the want `position`.
    #[track_caller]
    pub fn position(&self) -> [f64; 3] {
        self.ask(DYMOKIT_ASK_POSITION, plain()).numbers
    }

    /// Where the target of one of this node's discoveries is. It needs the want `position`.
    #[track_caller]
    pub fn position_of(&self, target: Address) -> Option<[f64; 3]> {
        let reply = self.ask(DYMOKIT_ASK_POSITION_OF, with_address(target));
        reply.flag.then_some(reply.numbers)
    }

    /// The node's velocity in metres a second. It needs the want `velocity`.
    #[track_caller]
    pub fn velocity(&self) -> [f64; 3] {
        self.ask(DYMOKIT_ASK_VELOCITY, plain()).numbers
    }

    /// The share of the battery that is left, from 0 to 1. It needs the want `energy`.
    #[track_caller]
    pub fn energy(&self) -> f64 {
        self.ask(DYMOKIT_ASK_ENERGY, plain()).numbers[0]
    }

    /// What is known of the link to a neighbour. It needs the want `link-quality`.
    #[track_caller]
    pub fn link(&self, hop: Hop) -> Link {
        let [transmissions, margin, failures] = self.ask(DYMOKIT_ASK_LINK, with_hop(hop)).numbers;
        Link { transmissions, margin_db: (!margin.is_nan()).then_some(margin), failures: failures as u32 }
    }

    /// The radio technology of the link to a neighbour, such as `802.11p`.
    pub fn technology(&self, hop: Hop) -> String {
        // SAFETY: a reply's bytes last until the next request.
        unsafe { self.ask(DYMOKIT_ASK_TECHNOLOGY, with_hop(hop)).bytes.text() }
    }

    /// The neighbours that have been heard lately. With the want `hellos`, that is all of them.
    pub fn neighbours(&self) -> Vec<Hop> {
        self.ask_for_paths(DYMOKIT_ASK_NEIGHBOURS, plain()).iter().map(|path| path.hop).collect()
    }

    /// The paths of the route to a destination, the cheapest first. There are none without a valid route.
    pub fn route(&self, destination: Address) -> Vec<Path> {
        self.ask_for_paths(DYMOKIT_ASK_ROUTE, with_address(destination))
    }

    /// Has the hook `timeout` called with `token` after so many seconds.
    #[track_caller]
    pub fn set_timer(&mut self, seconds: f64, token: u64) {
        self.ask(DYMOKIT_ASK_SET_TIMER, DymokitRequest { numbers: [seconds, 0.0, 0.0], token, ..plain() });
    }

    /// In `sending`: gives the message a note that travels with it from end to end.
    #[track_caller]
    pub fn set_note(&mut self, bytes: &[u8]) {
        self.ask(DYMOKIT_ASK_SET_NOTE, with_bytes(bytes));
    }

    /// In `sending`: gives the message a note that goes one hop.
    #[track_caller]
    pub fn set_hop_note(&mut self, bytes: &[u8]) {
        self.ask(DYMOKIT_ASK_SET_HOP_NOTE, with_bytes(bytes));
    }

    /// Sends bytes to the hook `told` of one neighbour.
    #[track_caller]
    pub fn tell(&mut self, to: Hop, bytes: &[u8]) {
        self.ask(DYMOKIT_ASK_TELL, DymokitRequest { hop: DymokitHop::of(to), ..with_bytes(bytes) });
    }

    /// Broadcasts bytes to the hook `told` of every neighbour.
    #[track_caller]
    pub fn announce(&mut self, bytes: &[u8]) {
        self.ask(DYMOKIT_ASK_ANNOUNCE, with_bytes(bytes));
    }

    /// Offers a neighbour this node's route to a destination. Says whether there was one to offer.
    pub fn offer(&mut self, to: Hop, destination: Address) -> bool {
        self.ask(DYMOKIT_ASK_OFFER, DymokitRequest { hop: DymokitHop::of(to), ..with_address(destination) })
            .flag
    }

    /// Looks for a new route to a destination. The present one is used until a reply comes.
    pub fn rediscover(&mut self, destination: Address) {
        self.ask(DYMOKIT_ASK_REDISCOVER, with_address(destination));
    }

    /// Breaks every route through a neighbour, as if its link had failed.
    pub fn break_link(&mut self, hop: Hop) {
        self.ask(DYMOKIT_ASK_BREAK_LINK, with_hop(hop));
    }

    /// Adds a value to a statistic that [`Setup::statistic`] has declared.
    #[track_caller]
    pub fn record(&mut self, name: &str, value: f64) {
        self.ask(
            DYMOKIT_ASK_RECORD,
            DymokitRequest { numbers: [value, 0.0, 0.0], ..with_bytes(name.as_bytes()) },
        );
    }

    /// Shows the user a warning.
    pub fn warn(&mut self, text: &str) {
        self.ask(DYMOKIT_ASK_WARN, with_bytes(text.as_bytes()));
    }

    /// What only a misbehaving node does.
    pub fn misbehave(&mut self) -> Misbehaviour<'_> {
        Misbehaviour(Node(self.0))
    }
}

impl Misbehaviour<'_> {
    /// In `received`: answers the RREQ as if this node had a route of this cost. The route's sequence number is `lead`
    /// ahead of the one that was asked for.
    #[track_caller]
    pub fn forge_reply(&mut self, lead: u16, metric: u16) {
        let numbers = [lead.into(), metric.into(), 0.0];
        self.0.ask(DYMOKIT_MISBEHAVE_FORGE_REPLY, DymokitRequest { numbers, ..plain() });
    }

    /// In `forward`: sends the packet to this neighbour, whatever the route says.
    #[track_caller]
    pub fn send_astray(&mut self, to: Hop) {
        self.0.ask(DYMOKIT_MISBEHAVE_SEND_ASTRAY, with_hop(to));
    }
}
