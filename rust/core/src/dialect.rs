//! Every rule in which DYMO and AODV differ. The rest of the core asks here, and never for the protocol.
//!
//! "RFC" is RFC 3561, which specifies AODV, and "draft" is draft-ietf-manet-dymo-24. The two protocols'
//! bytes are in [`wire`](crate::wire).

use crate::parameter::declared::*;
use crate::parameter::{Parameter, Values};
use crate::{ConfigError, Metric, Protocol, SeqNum};
use std::time::Duration;

/// One RREQ of a route discovery.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Attempt {
    /// How many hops the RREQ may travel.
    pub hop_limit: u8,
    /// How long its origin waits for a RREP.
    pub wait: Duration,
    /// Whether an earlier attempt went unanswered. AODV's inner rings do not count: they mostly fail.
    pub after_failure: bool,
    /// Whether the discovery fails if this attempt goes unanswered.
    pub last: bool,
}

/// The parameters that decide a discovery's attempts.
#[derive(Clone, Debug)]
enum Schedule {
    Dymo {
        min: u8,
        max: u8,
        attempts: u8,
        wait: Duration,
    },
    Aodv {
        start: u8,
        increment: u8,
        threshold: u8,
        retries: u8,
        buffer: u8,
        traversal: Duration,
        net_traversal: Duration,
    },
}

/// One protocol's rules, with the user's parameters filled in.
#[derive(Clone, Debug)]
pub(crate) struct Dialect {
    pub protocol: Protocol,
    /// It has 16 bits in DYMO (draft 5.5), and 32 in AODV (RFC 6.1).
    pub first_seq: SeqNum,
    /// The longest route: MAX_HOPCOUNT (draft 14) or NET_DIAMETER (RFC 10).
    pub max_hops: u8,
    schedule: Schedule,
    /// The pause after a failed discovery (draft 7.1). AODV has none.
    pub hold_down: Duration,
    /// How long a RREQ is remembered, so that its copies are known: AODV's PATH_DISCOVERY_TIME (RFC 6.3).
    pub request_memory: Duration,

    /// How long after its last use a route is active (draft 5.1; RFC 6.2).
    pub active_time: Duration,
    /// How long after its last use a route is valid. DYMO's is idle for the rest of that time (draft 6.3).
    pub valid_time: Duration,
    /// How long after its last use an entry keeps its sequence number (draft 6.3; DELETE_PERIOD in RFC 6.11).
    pub memory: Duration,

    /// The lifetime in a target's own RREP: MY_ROUTE_TIMEOUT (RFC 6.6.1). AODV only.
    pub reply_lifetime: Option<Duration>,
    /// A relay that answers a RREQ also tells the target. AODV does so on request only (RFC 6.6.3).
    pub gratuitous_replies: bool,
    /// Relays add themselves to RREQs and RREPs (draft 13.7). DYMO only.
    pub accumulates_paths: bool,
    /// RREPs are flooded (draft 13.4). DYMO only.
    pub multicast_replies: bool,
    /// The hops added to the reach of a local repair, if that is on (RFC 6.12). AODV only.
    local_repair: Option<u8>,
}

/// Each parameter that this is used for has a range that fits a byte.
fn byte(values: &Values, parameter: &Parameter) -> u8 {
    values.number(parameter) as u8
}

fn require_order(values: &Values, low: &Parameter, high: &Parameter) -> Result<(), ConfigError> {
    let (a, b) = (byte(values, low), byte(values, high));
    if a > b { Err(low.refuse(format!("is {a}, above `{}`, which is {b}", high.name))) } else { Ok(()) }
}

impl Dialect {
    pub fn new(protocol: Protocol, values: &Values) -> Result<Self, ConfigError> {
        let mut dialect = match protocol {
            Protocol::Dymo => Self::dymo(values)?,
            Protocol::Aodv => Self::aodv(values)?,
        };
        let slowest_flood = values.duration(&MAX_JITTER) * dialect.max_hops.into();
        dialect.request_memory = dialect.request_memory.max(slowest_flood);
        Ok(dialect)
    }

    fn dymo(values: &Values) -> Result<Self, ConfigError> {
        require_order(values, &MIN_HOP_LIMIT, &MAX_HOP_LIMIT)?;
        let seq = values.number(&FIRST_SEQ) as u32;
        let too_big = |_| FIRST_SEQ.refuse(format!("must be at most 65535 for DYMO, not {seq}"));
        let (max_hops, wait) = (byte(values, &MAX_HOP_COUNT), values.duration(&RREQ_WAIT));
        let active_time = values.duration(&ACTIVE_INTERVAL);
        let valid_time = active_time + values.duration(&MAX_IDLE_TIME);
        Ok(Self {
            protocol: Protocol::Dymo,
            first_seq: SeqNum::Short(seq.try_into().map_err(too_big)?),
            max_hops,
            schedule: Schedule::Dymo {
                min: byte(values, &MIN_HOP_LIMIT).min(max_hops),
                max: byte(values, &MAX_HOP_LIMIT).min(max_hops),
                attempts: byte(values, &ATTEMPTS),
                wait,
            },
            hold_down: values.duration(&HOLD_DOWN),
            request_memory: (wait * 2).max(Duration::from_secs(5)),
            active_time,
            valid_time,
            // A neighbour's route through us must be gone before we forget what we told it.
            memory: values.duration(&SEQ_LIFETIME).max(valid_time + active_time),
            reply_lifetime: None,
            gratuitous_replies: true,
            accumulates_paths: values.flag(&ACCUMULATE),
            multicast_replies: values.flag(&MULTICAST_REPLIES),
            local_repair: None,
        })
    }

    fn aodv(values: &Values) -> Result<Self, ConfigError> {
        require_order(values, &TTL_START, &DIAMETER)?;
        let (max_hops, traversal) = (byte(values, &DIAMETER), values.duration(&TRAVERSAL_TIME));
        let timeout = values.duration(&ROUTE_TIMEOUT);
        let given_or =
            |parameter, derived| Duration::try_from_secs_f64(values.number(parameter)).unwrap_or(derived);
        let net_traversal = given_or(&NET_TRAVERSAL_TIME, traversal * 2 * max_hops.into());
        let reply_lifetime = given_or(&MY_ROUTE_TIMEOUT, timeout * 2);
        let delete_period = given_or(&DELETE_PERIOD, 5 * timeout.max(values.duration(&HELLO_INTERVAL)));
        Ok(Self {
            protocol: Protocol::Aodv,
            first_seq: SeqNum::Long(values.number(&FIRST_SEQ) as u32),
            max_hops,
            schedule: Schedule::Aodv {
                start: byte(values, &TTL_START),
                increment: byte(values, &TTL_INCREMENT),
                threshold: byte(values, &TTL_THRESHOLD),
                retries: byte(values, &RREQ_RETRIES),
                buffer: byte(values, &TIMEOUT_BUFFER),
                traversal,
                net_traversal,
            },
            hold_down: Duration::ZERO,
            request_memory: given_or(&PATH_DISCOVERY_TIME, net_traversal * 2),
            active_time: timeout,
            valid_time: timeout,
            // As in DYMO, a neighbour's route through us must be gone first.
            memory: timeout + delete_period.max(timeout).max(reply_lifetime),
            reply_lifetime: Some(reply_lifetime),
            gratuitous_replies: values.flag(&GRATUITOUS),
            accumulates_paths: false,
            multicast_replies: false,
            local_repair: values.flag(&LOCAL_REPAIR).then(|| byte(values, &LOCAL_ADD_TTL)),
        })
    }

    fn is_aodv(&self) -> bool {
        self.protocol == Protocol::Aodv
    }

    // ---- Discovery ----

    /// Attempt `number`, from 0, for a target last seen at distance `known`. `None` after the last.
    pub fn attempt(&self, number: u8, known: Option<Metric>) -> Option<Attempt> {
        let known = known.map(Metric::hops);
        match self.schedule {
            // Draft 7.1 and 13.1.
            Schedule::Dymo { min, max, attempts, wait } => (number < attempts).then(|| {
                let min = known.map_or(min, |hops| hops.saturating_add(2).clamp(min, max));
                let share = u32::from(max - min) * u32::from(number);
                let growth = share.checked_div(u32::from(attempts) - 1).map_or(max - min, |n| n as u8);
                Attempt {
                    hop_limit: min + growth,
                    wait: wait * (1 << number),
                    after_failure: number > 0,
                    last: number + 1 == attempts,
                }
            }),
            // RFC 6.3 and 6.4.
            Schedule::Aodv { start, increment, threshold, retries, net_traversal, .. } => {
                let first = known.map_or(start, |hops| hops.saturating_add(increment));
                let mut rings = (first..=threshold.min(self.max_hops - 1)).step_by(increment.into());
                match usize::from(number).checked_sub(rings.len()) {
                    None => rings.nth(number.into()).map(|ring| self.ring(ring, false)),
                    Some(retry) => (retry <= retries.into()).then(|| Attempt {
                        hop_limit: self.max_hops,
                        wait: net_traversal * (1 << retry),
                        after_failure: retry > 0,
                        last: retry == retries.into(),
                    }),
                }
            }
        }
    }

    /// An attempt that reaches `hop_limit` hops, with RING_TRAVERSAL_TIME as its wait (RFC 10).
    fn ring(&self, hop_limit: u8, last: bool) -> Attempt {
        let wait = match self.schedule {
            Schedule::Aodv { buffer, traversal, .. } => {
                traversal * 2 * (u32::from(hop_limit) + u32::from(buffer))
            }
            Schedule::Dymo { wait, .. } => wait,
        };
        Attempt { hop_limit, wait, after_failure: false, last }
    }

    /// If the first attempt's wait is too short for hops of `hop_time`: the parameter to raise, and to what.
    pub fn wait_needed(&self, hop_time: Duration) -> Option<(&'static str, Duration)> {
        let (parameter, set, needed) = match self.schedule {
            Schedule::Dymo { min, wait, .. } => {
                (RREQ_WAIT, wait, hop_time.saturating_mul(2 * u32::from(min)))
            }
            Schedule::Aodv { traversal, .. } => (TRAVERSAL_TIME, traversal, hop_time),
        };
        (set < needed).then_some((parameter.name, needed))
    }

    /// What tells a new RREQ from the earlier ones: AODV's RREQ ID (RFC 6.3), or DYMO's own sequence
    /// number (draft 7.3).
    pub fn next_request_id(&self, last_id: u32, own: SeqNum) -> u32 {
        if self.is_aodv() { last_id.wrapping_add(1) } else { own.value() }
    }

    /// Whether only the target may answer this attempt. Draft 7.3 leaves the target's number out of the
    /// last attempt, so that any relay may answer. That invites the stale routes that the number keeps
    /// out, so we ask the target instead.
    pub fn asks_only_the_target(&self, attempt: Attempt) -> bool {
        !self.is_aodv() && attempt.last && attempt.after_failure
    }

    /// Whether a RREQ with this hop count has come too far. AODV's one field carries the cost (RFC 5.1), and only the
    /// time to live limits the hops (RFC 6.5).
    pub fn has_come_too_far(&self, hop_count: u8) -> bool {
        !self.is_aodv() && hop_count >= self.max_hops
    }

    /// Whether a discovery begins with small rings (RFC 6.4), during which its data piles up.
    pub fn searches_in_rings(&self) -> bool {
        self.is_aodv()
    }

    /// The highest cost that a message can carry.
    pub fn highest_metric(&self) -> Metric {
        Metric(if self.is_aodv() { u8::MAX.into() } else { Metric::INFINITE.0 - 1 })
    }

    /// The number to ask for in order to get a route that is newer than a valid one with the number `known`.
    /// DYMO's target counts up for every RREP (draft 7.4), and AODV's only when asked to (RFC 6.6.1).
    pub fn seq_to_renew(&self, known: SeqNum) -> SeqNum {
        if self.is_aodv() { known.next() } else { known }
    }

    /// How long the route back to a RREQ's origin lasts (RFC 6.5). In DYMO it is a route like any other.
    pub fn reverse_lifetime(&self, hop_count: u8) -> Duration {
        match self.schedule {
            Schedule::Aodv { traversal, net_traversal, .. } => {
                let hops = hop_count.saturating_add(1).min(self.max_hops);
                (net_traversal * 2).saturating_sub(traversal * 2 * hops.into()).max(net_traversal)
            }
            Schedule::Dymo { .. } => self.valid_time,
        }
    }

    // ---- Replies ----

    /// The target's sequence number for a RREP to a RREQ that asks for `asked`. DYMO counts it up for every
    /// RREP (draft 7.4), and AODV only catches up with what was asked (RFC 6.6.1).
    pub fn seq_for_reply(&self, own: SeqNum, asked: Option<SeqNum>) -> SeqNum {
        if self.is_aodv() { own.newest(asked) } else { own.newest(asked).next() }
    }

    /// Whether a relay's route with the number `known` is newer than the one that a RREQ's origin has lost.
    /// AODV counted the number up when it lost the route (RFC 6.6), and DYMO asks with the old one.
    pub fn is_fresh_enough(&self, known: SeqNum, asked: Option<SeqNum>) -> bool {
        asked.is_none_or(|asked| known.is_newer_than(asked) || (self.is_aodv() && known == asked))
    }

    /// A RREP says how long its route may be used (RFC 5.2). DYMO leaves that to the receiver (draft 6.2).
    pub fn replies_carry_a_lifetime(&self) -> bool {
        self.is_aodv()
    }

    /// A router may advertise a whole network of clients (draft 5.3). AODV's RREQs and RERRs have no prefix
    /// length (RFC 5.1 and 5.3), so it advertises each host.
    pub fn advertises_networks(&self) -> bool {
        !self.is_aodv()
    }

    // ---- Routes in use ----

    /// A route that is not used turns idle, and stays valid (draft 5.1). AODV's is active until it expires.
    #[inline]
    pub fn has_idle_routes(&self) -> bool {
        !self.is_aodv()
    }

    /// Data keeps the route to its source alive too (RFC 6.2). In DYMO it keeps only its own (draft 8.1).
    #[inline]
    pub fn data_refreshes_reverse_route(&self) -> bool {
        self.is_aodv()
    }

    /// A node has a route to any neighbour that it has just heard (RFC 6.5 and 6.7).
    pub fn routes_to_heard_neighbours(&self) -> bool {
        self.is_aodv()
    }

    // ---- Losing routes ----

    /// A route lists the neighbours that use it, and its RERR goes to them (RFC 6.2 and 6.7). In DYMO the
    /// lists are an option (draft 13.3), which we leave out.
    pub fn keeps_precursors(&self) -> bool {
        self.is_aodv()
    }

    /// A node counts the sequence number of a route up when it loses that route (RFC 6.11).
    pub fn counts_up_lost_routes(&self) -> bool {
        self.is_aodv()
    }

    /// Whether a RERR with the number `reported` breaks a route with the number `known`. In DYMO an older
    /// RERR is about an earlier route (draft 8.4). AODV heeds any from the next hop (RFC 6.11).
    pub fn heeds_error(&self, known: SeqNum, reported: Option<SeqNum>) -> bool {
        self.is_aodv() || reported.is_none_or(|reported| !known.is_newer_than(reported))
    }

    /// The one attempt of a local repair, if a route of this length gets one (RFC 6.12).
    pub fn repair_attempt(&self, metric: Metric) -> Option<Attempt> {
        let added = self.local_repair?;
        // MAX_REPAIR_TTL is 0.3 times NET_DIAMETER.
        let is_near = u32::from(metric.0) * 10 <= u32::from(self.max_hops) * 3;
        is_near.then(|| self.ring(metric.hops().saturating_add(added), true))
    }
}
