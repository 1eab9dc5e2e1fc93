//! The parameters of the two protocols. Names are those of INET's `Dymo.ned` and `Aodv.ned`.

use super::Parameter as P;
use super::Unit::{Bytes, Count, Fraction, Seconds};

/// Declares a constant for each parameter, and one that lists them.
macro_rules! group {
    ($list:ident: $($name:ident = $parameter:expr;)*) => {
        $(pub const $name: P = $parameter;)*
        pub const $list: &[P] = &[$($name),*];
    };
}

const SPAN: [f64; 2] = [0.001, 1e6];
const SPAN_OR_OFF: [f64; 2] = [0.0, 1e6];
const SPAN_OR_DERIVED: [f64; 2] = [-1.0, 1e6];
const HOPS: [f64; 2] = [1.0, 255.0];
const RATE: [f64; 2] = [1.0, 10_000.0];

group! { COMMON:
    CLIENT_ADDRESSES = P::text("clientAddresses", "",
        "Addresses and networks, separated by spaces, that this router is the gateway of");
    MAX_JITTER = P::number("maxJitter", Seconds, 0.01, [0.0, 10.0],
        "Longest random delay before a broadcast (RFC 5148)");
    BUFFER_PACKETS = P::number("bufferSizePackets", Count, 256.0, [-1.0, 65_536.0],
        "Data packets held while routes are sought; the oldest goes first; -1 means 65536");
    BUFFER_BYTES = P::number("bufferSizeBytes", Bytes, -1.0, [-1.0, 2e9],
        "Bytes held while routes are sought; -1 means no limit beside bufferSizePackets");
    MAX_QUEUE_TIME = P::number("maxQueueTime", Seconds, 0.0, SPAN_OR_OFF,
        "A packet that has been held for longer is dropped when its route comes; 0 means never");
    INTERMEDIATE_REPLIES = P::flag("sendIntermediateRREP", true,
        "Answer a request from an active route of our own");
    DESTINATION_ONLY = P::flag("destinationOnlyFlag", false,
        "Let only the target answer our requests");
    REPLY_ACK = P::flag("useRrepAck", false,
        "Ask for an acknowledgement of each reply, and blacklist a neighbour that gives none");
    ACK_WAIT = P::number("nextHopWait", Seconds, 0.05, SPAN,
        "How long to wait for that acknowledgement");
    BLACKLIST_TIME = P::number("blacklistTimeout", Seconds, 5.6, SPAN_OR_OFF,
        "How long to ignore the requests of a neighbour that does not hear us");
    RREQ_RATE = P::number("rreqRatelimit", Count, 10.0, RATE,
        "Most requests originated in any second; further ones wait");
    RERR_RATE = P::number("rerrRatelimit", Count, 10.0, RATE,
        "Most route errors sent in any second");
    HELLOS = P::flag("useHelloMessages", false,
        "Send Hellos and take their absence for a broken link, in place of probes");
    HELLO_INTERVAL = P::number("helloInterval", Seconds, 1.0, [0.01, 1000.0],
        "Longest time between Hellos");
    HELLO_LOSS = P::number("allowedHelloLoss", Count, 2.0, [1.0, 100.0],
        "Hello intervals of silence after which a neighbour is lost");
    PROBE_INTERVAL = P::number("probeInterval", Seconds, 1.0, [0.0, 1000.0],
        "Time between probes of a next hop that carries data, on a MAC that reports no broken link; 0 means never");
    PROBE_ATTEMPTS = P::number("probeAttempts", Count, 6.0, [1.0, 100.0],
        "Unanswered probes, a quarter of that time apart, after which the next hop is lost");
    MAX_ROUTE_AGE = P::number("maxRouteAge", Seconds, 0.0, SPAN_OR_OFF,
        "Age at which a route expires even while in use; 0 means never");
    SALVAGE = P::flag("salvage", false,
        "Route a data packet again when the MAC gives up on it");
    RELAY = P::flag("relay", true,
        "Take part in others' discoveries; a node that declines still learns routes");
    MIN_RELAY_ENERGY = P::number("minRelayEnergy", Fraction, 0.0, [0.0, 1.0],
        "Decline to relay below this share of the energy storage's capacity");
    KEEP_SEQ = P::flag("keepSequenceNumber", true,
        "Keep sequence numbers over a restart; otherwise stay silent until others have forgotten ours");
    FIRST_SEQ = P::number("initialSequenceNumber", Count, 1.0, [1.0, 4_294_967_295.0],
        "The node's first sequence number; DYMO's go up to 65535");
    MAX_ROUTES = P::number("maxRoutes", Count, 16_384.0, [1.0, 1e6],
        "Size of the route table; further destinations are refused");
}

group! { DYMO:
    MULTICAST_REPLIES = P::flag("useMulticastRREP", false,
        "Flood replies, where they would be sent back hop by hop");
    ACTIVE_INTERVAL = P::number("activeInterval", Seconds, 5.0, SPAN,
        "A route is active for this long after its last use");
    MAX_IDLE_TIME = P::number("maxIdleTime", Seconds, 200.0, SPAN_OR_OFF,
        "A route expires when it has been idle for this long");
    SEQ_LIFETIME = P::number("maxSequenceNumberLifetime", Seconds, 300.0, SPAN,
        "An unused entry is forgotten after this long; never before its route could have expired");
    RREQ_WAIT = P::number("routeRREQWaitTime", Seconds, 2.0, SPAN,
        "Wait for a reply to the first attempt; doubles with each further one");
    HOLD_DOWN = P::number("rreqHolddownTime", Seconds, 10.0, SPAN_OR_OFF,
        "Pause after a failed discovery before the next for that target");
    MAX_HOP_COUNT = P::number("maxHopCount", Count, 20.0, HOPS,
        "The most hops that a request or a reply travels");
    ATTEMPTS = P::number("discoveryAttemptsMax", Count, 3.0, [1.0, 32.0],
        "Requests sent before a discovery fails");
    ACCUMULATE = P::flag("appendInformation", true,
        "Path accumulation: each relay adds itself to requests and replies");
    MIN_HOP_LIMIT = P::number("minHopLimit", Count, 5.0, HOPS,
        "Hop limit of the first attempt");
    MAX_HOP_LIMIT = P::number("maxHopLimit", Count, 20.0, HOPS,
        "Hop limit of the last attempt");
}

group! { AODV:
    ROUTE_TIMEOUT = P::number("activeRouteTimeout", Seconds, 3.0, SPAN,
        "A route stays valid for this long after its last use");
    DIAMETER = P::number("netDiameter", Count, 35.0, HOPS,
        "The most hops that a request or a reply travels");
    TRAVERSAL_TIME = P::number("nodeTraversalTime", Seconds, 0.04, SPAN,
        "Estimate of the time that one hop takes; the waits follow from it");
    NET_TRAVERSAL_TIME = P::number("netTraversalTime", Seconds, -1.0, SPAN_OR_DERIVED,
        "Wait for a reply from across the whole network; -1 means 2 x nodeTraversalTime x netDiameter");
    PATH_DISCOVERY_TIME = P::number("pathDiscoveryTime", Seconds, -1.0, SPAN_OR_DERIVED,
        "How long a request is remembered, so that its copies are known; -1 means twice netTraversalTime");
    MY_ROUTE_TIMEOUT = P::number("myRouteTimeout", Seconds, -1.0, SPAN_OR_DERIVED,
        "Lifetime of the route in a target's reply; -1 means twice activeRouteTimeout");
    DELETE_PERIOD = P::number("deletePeriod", Seconds, -1.0, SPAN_OR_DERIVED,
        "How long an expired route's number is kept, and at least a route's lifetime; -1 means 5 x activeRouteTimeout or helloInterval");
    RREQ_RETRIES = P::number("rreqRetries", Count, 2.0, [0.0, 31.0],
        "Further requests across the whole network after the first");
    TTL_START = P::number("ttlStart", Count, 1.0, HOPS,
        "Size of the first ring");
    TTL_INCREMENT = P::number("ttlIncrement", Count, 2.0, HOPS,
        "Growth of each further ring");
    TTL_THRESHOLD = P::number("ttlThreshold", Count, 7.0, [0.0, 255.0],
        "Largest ring; beyond it, requests cross the whole network");
    TIMEOUT_BUFFER = P::number("timeoutBuffer", Count, 2.0, [0.0, 255.0],
        "Hops added to a ring when working out its wait");
    GRATUITOUS = P::flag("askGratuitousRREP", false,
        "Ask a relay that answers to give the target a route back");
    LOCAL_REPAIR = P::flag("useLocalRepair", false,
        "Look for a near destination from the node before a broken link, before reporting it");
    LOCAL_ADD_TTL = P::number("localAddTTL", Count, 2.0, [0.0, 255.0],
        "Hops added to the reach of a local repair");
}
