//! A [`Config`] as the engine uses it, and every rule in which DYMO and AODV differ.

use crate::parameter::Parameter;
use crate::parameter::declared::*;
use crate::route::Route;
use crate::{Address, Config, ConfigError, Metric, Prefix, Protocol, SeqNum};
use std::time::Duration;

/// One request of a discovery.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Attempt {
    pub hop_limit: u8,
    pub wait: Duration,
    /// Whether an earlier attempt went unanswered. AODV's inner rings do not count: they mostly fail.
    pub after_failure: bool,
    pub last: bool,
}

#[derive(Clone, Debug)]
enum Search {
    Dymo { min: u8, max: u8, attempts: u8, wait: Duration },
    Aodv { start: u8, increment: u8, threshold: u8, retries: u8, buffer: u8, traversal: Duration },
}

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub protocol: Protocol,
    pub clients: Vec<Prefix>,
    pub first_seq: SeqNum,
    pub keep_seq: bool,
    pub max_jitter: Duration,
    pub buffer_packets: usize,
    pub buffer_bytes: u64,
    pub max_routes: usize,
    pub max_hops: u8,

    search: Search,
    pub hold_down: Duration,
    /// How long a request is remembered, so that its copies are known.
    pub request_memory: Duration,
    pub request_rate: usize,
    pub destination_only: bool,
    pub gratuitous: bool,
    pub accumulate: bool,
    pub intermediate_replies: bool,
    pub multicast_replies: bool,
    pub ack_wait: Option<Duration>,
    pub blacklist_time: Duration,
    pub relay: bool,
    pub min_relay_energy: f64,

    /// How long after its last use a route is active.
    pub active_time: Duration,
    /// How long after its last use a route is valid.
    pub valid_time: Duration,
    /// How long after its last use an entry keeps its sequence number.
    pub memory: Duration,
    pub max_age: Option<Duration>,
    pub error_rate: usize,
    pub salvage: bool,
    /// The hops added to a local repair's reach, if it is on.
    local_repair: Option<u8>,

    pub hellos: bool,
    pub hello_interval: Duration,
    pub hello_lifetime: Duration,
    pub probe_interval: Option<Duration>,
    pub probe_attempts: u8,
}

impl Settings {
    pub fn new(config: &Config) -> Result<Self, ConfigError> {
        // Each parameter's range fits the type that it is cast to.
        let small = |parameter: &Parameter| config.number(parameter) as u8;
        let limit = |parameter: &Parameter| Some(config.number(parameter)).filter(|&n| n >= 0.0);
        let at_most = |low: &Parameter, high: &Parameter| match (small(low), small(high)) {
            (a, b) if a > b => Err(low.refuse(format!("is {a}, above `{}`, which is {b}", high.name))),
            _ => Ok(()),
        };
        let hello_interval = config.duration(&HELLO_INTERVAL);
        let seq = config.number(&FIRST_SEQ) as u32;
        let aodv = config.protocol() == Protocol::Aodv;

        let (search, first_seq, max_hops, active_time, valid_time, memory);
        if aodv {
            at_most(&TTL_START, &DIAMETER)?;
            search = Search::Aodv {
                start: small(&TTL_START),
                increment: small(&TTL_INCREMENT),
                threshold: small(&TTL_THRESHOLD),
                retries: small(&RREQ_RETRIES),
                buffer: small(&TIMEOUT_BUFFER),
                traversal: config.duration(&TRAVERSAL_TIME),
            };
            (first_seq, max_hops) = (SeqNum::Long(seq), small(&DIAMETER));
            active_time = config.duration(&ROUTE_TIMEOUT);
            valid_time = active_time;
            memory = valid_time + 5 * active_time.max(hello_interval);
        } else {
            at_most(&MIN_HOP_LIMIT, &MAX_HOP_LIMIT)?;
            max_hops = small(&MAX_HOP_COUNT);
            search = Search::Dymo {
                min: small(&MIN_HOP_LIMIT).min(max_hops),
                max: small(&MAX_HOP_LIMIT).min(max_hops),
                attempts: small(&ATTEMPTS),
                wait: config.duration(&RREQ_WAIT),
            };
            let too_big = |_| FIRST_SEQ.refuse(format!("must be at most 65535 for DYMO, not {seq}"));
            first_seq = SeqNum::Short(seq.try_into().map_err(too_big)?);
            active_time = config.duration(&ACTIVE_INTERVAL);
            valid_time = active_time + config.duration(&MAX_IDLE_TIME);
            // A neighbour's route through us must be gone before we forget what we told it.
            memory = config.duration(&SEQ_LIFETIME).max(valid_time + active_time);
        }

        Ok(Self {
            protocol: config.protocol(),
            clients: config
                .text(&CLIENT_ADDRESSES)
                .split_whitespace()
                .map(client)
                .collect::<Result<_, _>>()?,
            first_seq,
            keep_seq: config.flag(&KEEP_SEQ),
            max_jitter: config.duration(&MAX_JITTER),
            buffer_packets: limit(&BUFFER_PACKETS).map_or(65_536, |n| n as usize),
            buffer_bytes: limit(&BUFFER_BYTES).map_or(u64::MAX, |n| n as u64),
            max_routes: config.number(&MAX_ROUTES) as usize,
            max_hops,
            hold_down: if aodv { Duration::ZERO } else { config.duration(&HOLD_DOWN) },
            request_memory: match search {
                Search::Aodv { traversal, .. } => traversal * 4 * max_hops.into(),
                Search::Dymo { wait, .. } => (wait * 2).max(Duration::from_secs(5)),
            }
            .max(config.duration(&MAX_JITTER) * max_hops.into()),
            search,
            request_rate: config.number(&RREQ_RATE) as usize,
            destination_only: config.flag(&DESTINATION_ONLY),
            gratuitous: !aodv || config.flag(&GRATUITOUS),
            accumulate: !aodv && config.flag(&ACCUMULATE),
            intermediate_replies: config.flag(&INTERMEDIATE_REPLIES),
            multicast_replies: !aodv && config.flag(&MULTICAST_REPLIES),
            ack_wait: config.flag(&REPLY_ACK).then(|| config.duration(&ACK_WAIT)),
            blacklist_time: config.duration(&BLACKLIST_TIME),
            relay: config.flag(&RELAY),
            min_relay_energy: config.number(&MIN_RELAY_ENERGY),
            active_time,
            valid_time,
            memory,
            max_age: Some(config.duration(&MAX_ROUTE_AGE)).filter(|age| !age.is_zero()),
            error_rate: config.number(&RERR_RATE) as usize,
            salvage: config.flag(&SALVAGE),
            local_repair: (aodv && config.flag(&LOCAL_REPAIR)).then(|| small(&LOCAL_ADD_TTL)),
            hellos: config.flag(&HELLOS),
            hello_interval,
            hello_lifetime: hello_interval * small(&HELLO_LOSS).into(),
            probe_interval: Some(config.duration(&PROBE_INTERVAL)).filter(|interval| !interval.is_zero()),
            probe_attempts: small(&PROBE_ATTEMPTS),
        })
    }

    pub fn is_aodv(&self) -> bool {
        self.protocol == Protocol::Aodv
    }

    /// Attempt `number`, from 0, for a target last seen at distance `known`. `None` after the last.
    pub fn attempt(&self, number: u8, known: Option<Metric>) -> Option<Attempt> {
        let known = known.map(Metric::hops);
        match self.search {
            Search::Dymo { min, max, attempts, wait } => (number < attempts).then(|| {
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
            // RFC 3561, sections 6.3 and 6.4.
            Search::Aodv { start, increment, threshold, retries, traversal, .. } => {
                let first = known.map_or(start, |hops| hops.saturating_add(increment));
                let mut rings = (first..=threshold.min(self.max_hops - 1)).step_by(increment.into());
                match usize::from(number).checked_sub(rings.len()) {
                    None => rings.nth(number.into()).map(|ring| self.ring(ring, false)),
                    Some(retry) => (retry <= retries.into()).then(|| Attempt {
                        hop_limit: self.max_hops,
                        wait: traversal * 2 * self.max_hops.into() * (1 << retry),
                        after_failure: retry > 0,
                        last: retry == retries.into(),
                    }),
                }
            }
        }
    }

    fn ring(&self, hop_limit: u8, last: bool) -> Attempt {
        let wait = match self.search {
            Search::Aodv { buffer, traversal, .. } => {
                traversal * 2 * (u32::from(hop_limit) + u32::from(buffer))
            }
            Search::Dymo { wait, .. } => wait,
        };
        Attempt { hop_limit, wait, after_failure: false, last }
    }

    /// If the first attempt's wait is too short for hops of `hop_time`: the parameter to raise, and to what.
    pub fn wait_needed(&self, hop_time: Duration) -> Option<(&'static str, Duration)> {
        let (parameter, set, needed) = match self.search {
            Search::Dymo { min, wait, .. } => (RREQ_WAIT, wait, hop_time.saturating_mul(2 * u32::from(min))),
            Search::Aodv { traversal, .. } => (TRAVERSAL_TIME, traversal, hop_time),
        };
        (set < needed).then_some((parameter.name, needed))
    }

    /// The one attempt of a local repair, if a route of this length gets one (RFC 3561, section 6.12).
    pub fn repair_attempt(&self, metric: Metric) -> Option<Attempt> {
        let near = u32::from(metric.0) * 10 <= u32::from(self.max_hops) * 3;
        self.local_repair.filter(|_| near).map(|added| self.ring(metric.hops().saturating_add(added), true))
    }

    /// How long the route back to a request's origin lasts (RFC 3561, section 6.5).
    pub fn reverse_lifetime(&self, hop_count: u8) -> Duration {
        match self.search {
            Search::Aodv { traversal, .. } => {
                traversal * 2 * (2 * u32::from(self.max_hops)).saturating_sub(u32::from(hop_count) + 1).max(1)
            }
            Search::Dymo { .. } => self.valid_time,
        }
    }

    /// The lifetime that a target puts in its reply.
    pub fn reply_lifetime(&self) -> Option<Duration> {
        self.is_aodv().then_some(self.active_time * 2)
    }

    /// Our sequence number for a reply to a request that asks for `asked`.
    pub fn seq_for_reply(&self, own: SeqNum, asked: Option<SeqNum>) -> SeqNum {
        match self.protocol {
            Protocol::Dymo => own.newest(asked).next(),
            Protocol::Aodv => own.newest(asked),
        }
    }

    /// Whether `route` is newer than the one that a request's origin has lost. AODV has counted the
    /// number up when it lost the route; DYMO asks with the old one.
    pub fn is_fresh_enough(&self, route: &Route, asked: Option<SeqNum>) -> bool {
        asked.is_none_or(|asked| route.seq().is_newer_than(asked) || (self.is_aodv() && route.seq() == asked))
    }
}

fn client(text: &str) -> Result<Prefix, ConfigError> {
    let prefix = text.parse::<Prefix>().or_else(|_| text.parse::<Address>().map(Prefix::from));
    let problem =
        |_| CLIENT_ADDRESSES.refuse(format!("holds `{text}`, which is not like 10.1.0.7 or 10.1.0.0/16"));
    prefix.map(|prefix| prefix.trunc()).map_err(problem)
}
