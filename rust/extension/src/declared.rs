//! Every need, hook and request, with its number. `DYMOKIT_BLESS=1 cargo test` writes them into the C and C++ headers
//! and the Python module. A number never changes its meaning, as built extensions have it.

use crate::macros::{hooks, needs, requests};
use crate::node::{Misbehaviour, Node, Setup};
use crate::values::*;

// The word is what an extension asks for it by, in `want`.
needs! {
    /// The node's position.
    0 POSITION "position";
    /// The node's velocity.
    1 VELOCITY "velocity";
    /// What is left of the node's battery.
    2 ENERGY "energy";
    /// The signal of each frame, and the fate of each transmission.
    3 LINK_QUALITY "link-quality";
    /// Every node sends Hellos.
    4 HELLOS "hellos";
    /// When a link in use fails, its data is held for a while, so that a neighbour can offer a route.
    5 HOLD "hold";
    /// A relay that loses its route holds the data, and looks for the destination itself.
    6 REPAIR "repair";
    /// Routes may change from one radio technology to another.
    7 ONE_REALM "one-realm";
    /// Frames go to the MAC address that a neighbour's control packets came from, without ARP.
    8 KNOWN_ADDRESSES "known-addresses";
    /// The requests that break the protocol's rules.
    9 MISBEHAVIOUR "misbehaviour";
    /// The frames between other nodes.
    10 OVERHEARING;
    /// Each data packet that comes in from a neighbour.
    11 ARRIVALS;
    /// A say in where each data packet goes.
    12 FORWARDING;
    /// A link may cost more than one hop.
    13 COSTS;
    /// An extension plans each discovery, and no hold-down follows one.
    14 ATTEMPTS;
    /// The node's state is up to date in every hook, and not only when a message or a timer comes.
    15 FRESH_STATE;
    /// How many frames wait for each MAC, and how busy each channel is.
    16 LOAD "load";
}

// An extension from outside that has a hook also has the need in its brackets.
hooks! {
    /// The node has started, for the first time or again.
    0 fn started(node;) {}
    /// The node has stopped, and its timers are gone.
    1 fn stopped(;) {}
    /// A timer from `set_timer` is due.
    2 fn timeout(node; token: u64) {}
    /// A control message is about to leave. Only here can it be given notes.
    3 fn sending(node; message: &Message) {}
    /// What the link that this message came over costs, from 1 to 100. A plain link costs 1.
    4 [COSTS] fn cost(node; from: Hop, message: &Message) -> f64 { 1.0 }
    /// A control message has come. Says whether and when the protocol sees it.
    5 fn admit(node; from: Hop, message: &Message) -> Answer { Answer::Yes }
    /// The protocol is about to handle a message that was admitted.
    6 fn received(node; from: Hop, message: &Message) {}
    /// Whether and when to relay a RREQ. It is asked about each copy, until one has been relayed.
    7 fn relay(node; from: Hop, message: &Message) -> Answer { Answer::Yes }
    /// This extension on a neighbour has sent these bytes, with `tell` or `announce`.
    8 fn told(node; from: Hop, bytes: &[u8]) {}
    /// A neighbour has offered its route, with `offer`. A route that could loop is never taken.
    9 fn offered(node; from: Hop, destination: Address, metric: u32) -> Take { Take::IfBetter }
    /// Whether to keep a loop-free `path` beside a route's `paths`.
    /// `ends_here` says that the message which brought it is meant for this node.
    10 fn keep_beside(; paths: &[Path], path: Path, ends_here: bool) -> bool { false }
    /// A data packet for another node is about to be routed. `paths` is empty if there is no route yet.
    11 [FORWARDING] fn forward(node; packet: &Packet, paths: &[Path]) -> Forward { Forward::Usual }
    /// A data packet has come in. Says whether to discard it as a duplicate. Its sender may be unknown.
    12 [ARRIVALS] fn arrived(node; from: Option<Hop>, packet: &Packet) -> bool { false }
    /// A frame between two other nodes was heard.
    13 [OVERHEARING] fn overheard(node; frame: &Frame) {}
    /// A neighbour has acknowledged a frame.
    14 [LINK_QUALITY] fn acknowledged(node; to: Hop) {}
    /// The MAC has given up on a frame. Says whether the link is broken.
    15 [LINK_QUALITY] fn suspect(node; to: Hop) -> Suspect { Suspect::Break }
    /// The link to a neighbour has been taken out of the routes.
    16 fn link_failed(node; to: Hop) {}
    /// Plans the next RREQ of a discovery, or gives up. With this hook, the protocol plans none itself.
    17 [ATTEMPTS] fn attempt(; search: Search) -> Option<Attempt> { None }
    /// A warning for the user, if the extension cannot work on this MAC.
    18 fn check_mac(; mac: &Mac) -> Option<String> { None }
    /// The run has ended. The hook can still record statistics and write files, and nothing more is sent.
    19 fn finished(node;) {}
}

// A request is refused unless the extension has asked for the need in its brackets.
requests! {
    Setup {
        /// Declares a parameter that users can set, and gives this node's value of it.
        2 fn parameter(name: &str, default: f64, least: f64, most: f64) -> f64;
        /// Asks for something that costs the simulator work, such as `position` or `hellos`.
        3 fn want(what: &str);
        /// Declares a statistic for `record`.
        4 fn statistic(name: &str);
    }
    Node {
        /// Shows the user a warning.
        1 fn warn(text: &str);
        /// A number from 0 up to 1. It follows from the run's seed.
        5 fn random() -> f64;
        /// The node's x, y and z in metres. It needs the want `position`.
        6 [POSITION] fn position() -> Vector;
        /// Where the target of one of this node's discoveries is. It needs the want `position`.
        7 [POSITION] fn position_of(target: Address) -> Option<Vector>;
        /// The node's velocity in metres a second. It needs the want `velocity`.
        8 [VELOCITY] fn velocity() -> Vector;
        /// The share of the battery that is left, from 0 to 1. It needs the want `energy`.
        9 [ENERGY] fn energy() -> f64;
        /// Whether an address is one of this node's.
        10 fn is_own(address: Address) -> bool;
        /// What is known of the link to a neighbour. It needs the want `link-quality`.
        11 [LINK_QUALITY] fn link(hop: Hop) -> Link;
        /// The radio technology of the link to a neighbour, such as `802.11p`.
        12 fn technology(hop: Hop) -> String;
        /// The neighbours that have been heard lately. With the want `hellos`, that is all of them.
        13 fn neighbours() -> Vec<Hop>;
        /// The paths of the route to a destination, the cheapest first. There are none without a valid route.
        14 fn route(destination: Address) -> Vec<Path>;
        /// Has the hook `timeout` called with `token` after so many seconds.
        15 fn set_timer(seconds: f64, token: u64);
        /// In `sending`: gives the message a note that travels with it from end to end.
        16 fn set_note(bytes: &[u8]);
        /// In `sending`: gives the message a note that goes one hop.
        17 fn set_hop_note(bytes: &[u8]);
        /// Sends bytes to the hook `told` of one neighbour.
        18 fn tell(to: Hop, bytes: &[u8]);
        /// Broadcasts bytes to the hook `told` of every neighbour.
        19 fn announce(bytes: &[u8]);
        /// Offers a neighbour this node's route to a destination. Says whether there was one to offer.
        20 fn offer(to: Hop, destination: Address) -> bool;
        /// Looks for a new route to a destination. A valid one is used until a reply comes.
        21 fn rediscover(destination: Address);
        /// Breaks every route through a neighbour, as if its link had failed.
        22 fn break_link(hop: Hop);
        /// Adds a value to a statistic that `statistic` has declared.
        23 fn record(name: &str, value: f64);
        /// How many frames wait in the queues of the node's MACs. It needs the want `load`.
        26 [LOAD] fn queue_length() -> f64;
        /// The share of the last half second in which the busiest channel was in use. It needs the want `load`.
        27 [LOAD] fn channel_busy() -> f64;
        /// The power of a neighbour's latest frame in dBm, if that is known. It needs the want `link-quality`.
        28 [LINK_QUALITY] fn signal(hop: Hop) -> Option<f64>;
        /// The rate of data frames to a neighbour in bits a second, if that is fixed.
        29 fn bit_rate(hop: Hop) -> Option<f64>;
    }
    Misbehaviour {
        /// In `received`: answers the RREQ as if this node had a route of this cost.
        /// The route's sequence number is `lead` ahead of the one that was asked for.
        24 [MISBEHAVIOUR] fn forge_reply(lead: u16, metric: u16);
        /// In `forward`: sends the packet to this neighbour, whatever the route says.
        25 [MISBEHAVIOUR] fn send_astray(to: Hop);
    }
}
