//! The metrics that probes cannot see under a protocol that is not dymokit's. They have no value, and never 0.

/// Only dymokit reports its discoveries, and why it dropped a packet that it held.
const DISCOVERIES: &[&str] = &["drop_discovery_failed", "drop_buffer_full", "discoveries"];
/// Some drops go unreported, so such a packet cannot be told from one that is under way.
const SILENT_DROPS: &[&str] = &["drop_other", "drop_unexplained", "in_flight"];
const BUFFER: &[&str] = &["drop_no_route", "drop_node_down"];
const REQUESTS: &[&str] = &["rreq_tx", "rrep_tx", "rerr_tx"];
const HELLOS: &[&str] = &["hello_tx"];
/// A mesh routes below IP, where the probes see no relay and no control packet.
const BELOW_IP: &[&str] = &[
    "hops_mean",
    "forwarded_per_sent",
    "loops",
    "control_tx",
    "control_bytes",
    "routing_load",
    "drop_link",
    "drop_queue",
    "drop_ttl",
    "recoveries",
];

/// The protocol of a routing module that dymokit does not know.
pub const OTHER_PROTOCOL: &str = "other";

/// Whether this metric is out of sight in a run in which some node has this protocol.
pub fn is_unseen(metric: &str, protocol: &str) -> bool {
    let groups: &[&[&str]] = match protocol {
        "oracle" => &[DISCOVERIES],
        "inet-dymo" | "inet-aodv" | "ns3-aodv" | "ns3-dsr" => &[DISCOVERIES, SILENT_DROPS, BUFFER],
        "inet-gpsr" => &[DISCOVERIES, SILENT_DROPS, BUFFER, REQUESTS],
        "ns3-olsr" => &[DISCOVERIES, SILENT_DROPS, REQUESTS, HELLOS],
        "ns3-hwmp" => &[DISCOVERIES, SILENT_DROPS, BUFFER, REQUESTS, HELLOS, BELOW_IP],
        "inet-dsdv" | "ns3-dsdv" | OTHER_PROTOCOL => &[DISCOVERIES, SILENT_DROPS, BUFFER, REQUESTS, HELLOS],
        _ => &[],
    };
    groups.iter().any(|group| group.contains(&metric))
}
