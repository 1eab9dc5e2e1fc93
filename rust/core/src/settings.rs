//! The parameters that mean the same in both protocols, as the engine uses them.

use crate::parameter::Parameter;
use crate::parameter::declared::*;
use crate::{Address, Config, ConfigError, Prefix};
use std::time::Duration;

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub clients: Vec<Prefix>,
    pub keep_seq: bool,
    pub max_jitter: Duration,
    pub buffer_packets: usize,
    pub buffer_bytes: u64,
    pub max_routes: usize,

    pub request_rate: usize,
    pub destination_only: bool,
    pub intermediate_replies: bool,
    pub ack_wait: Option<Duration>,
    pub blacklist_time: Duration,
    pub relay: bool,
    pub min_relay_energy: f64,

    pub max_age: Option<Duration>,
    pub error_rate: usize,
    pub salvage: bool,

    pub hellos: bool,
    pub hello_interval: Duration,
    pub hello_lifetime: Duration,
    pub probe_interval: Option<Duration>,
    pub probe_attempts: u8,
}

impl Settings {
    pub fn new(config: &Config) -> Result<Self, ConfigError> {
        // Each parameter's range fits the type that it is cast to.
        let limit = |parameter: &Parameter| Some(config.number(parameter)).filter(|&n| n >= 0.0);
        let unless_zero =
            |parameter: &Parameter| Some(config.duration(parameter)).filter(|span| !span.is_zero());
        let hello_interval = config.duration(&HELLO_INTERVAL);
        Ok(Self {
            clients: config
                .text(&CLIENT_ADDRESSES)
                .split_whitespace()
                .map(client)
                .collect::<Result<_, _>>()?,
            keep_seq: config.flag(&KEEP_SEQ),
            max_jitter: config.duration(&MAX_JITTER),
            buffer_packets: limit(&BUFFER_PACKETS).map_or(65_536, |n| n as usize),
            buffer_bytes: limit(&BUFFER_BYTES).map_or(u64::MAX, |n| n as u64),
            max_routes: config.number(&MAX_ROUTES) as usize,
            request_rate: config.number(&RREQ_RATE) as usize,
            destination_only: config.flag(&DESTINATION_ONLY),
            intermediate_replies: config.flag(&INTERMEDIATE_REPLIES),
            ack_wait: config.flag(&REPLY_ACK).then(|| config.duration(&ACK_WAIT)),
            blacklist_time: config.duration(&BLACKLIST_TIME),
            relay: config.flag(&RELAY),
            min_relay_energy: config.number(&MIN_RELAY_ENERGY),
            max_age: unless_zero(&MAX_ROUTE_AGE),
            error_rate: config.number(&RERR_RATE) as usize,
            salvage: config.flag(&SALVAGE),
            hellos: config.flag(&HELLOS),
            hello_interval,
            hello_lifetime: hello_interval * config.number(&HELLO_LOSS) as u32,
            probe_interval: unless_zero(&PROBE_INTERVAL),
            probe_attempts: config.number(&PROBE_ATTEMPTS) as u8,
        })
    }
}

fn client(text: &str) -> Result<Prefix, ConfigError> {
    let prefix = text.parse::<Prefix>().or_else(|_| text.parse::<Address>().map(Prefix::from));
    let problem =
        |_| CLIENT_ADDRESSES.refuse(format!("holds `{text}`, which is not like 10.1.0.7 or 10.1.0.0/16"));
    prefix.map(|prefix| prefix.trunc()).map_err(problem)
}
