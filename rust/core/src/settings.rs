//! The parameters that mean the same in both protocols, as the engine uses them.

use crate::parameter::declared::*;
use crate::parameter::{Parameter, Values};
use crate::{Address, ConfigError, Prefix};
use std::time::Duration;

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub clients: Vec<Prefix>,
    pub keep_seq: bool,
    pub max_jitter: Duration,
    pub buffer_packets: usize,
    pub buffer_bytes: u64,
    pub max_queue_time: Option<Duration>,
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
    pub fn new(values: &Values) -> Result<Self, ConfigError> {
        // Each parameter's range fits the type that it is cast to.
        let limit = |parameter: &Parameter| Some(values.number(parameter)).filter(|&n| n >= 0.0);
        let unless_zero =
            |parameter: &Parameter| Some(values.duration(parameter)).filter(|span| !span.is_zero());
        let hello_interval = values.duration(&HELLO_INTERVAL);
        Ok(Self {
            clients: values
                .text(&CLIENT_ADDRESSES)
                .split_whitespace()
                .map(client)
                .collect::<Result<_, _>>()?,
            keep_seq: values.flag(&KEEP_SEQ),
            max_jitter: values.duration(&MAX_JITTER),
            buffer_packets: limit(&BUFFER_PACKETS).map_or(65_536, |n| n as usize),
            buffer_bytes: limit(&BUFFER_BYTES).map_or(u64::MAX, |n| n as u64),
            max_queue_time: unless_zero(&MAX_QUEUE_TIME),
            max_routes: values.number(&MAX_ROUTES) as usize,
            request_rate: values.number(&RREQ_RATE) as usize,
            destination_only: values.flag(&DESTINATION_ONLY),
            intermediate_replies: values.flag(&INTERMEDIATE_REPLIES),
            ack_wait: values.flag(&REPLY_ACK).then(|| values.duration(&ACK_WAIT)),
            blacklist_time: values.duration(&BLACKLIST_TIME),
            relay: values.flag(&RELAY),
            min_relay_energy: values.number(&MIN_RELAY_ENERGY),
            max_age: unless_zero(&MAX_ROUTE_AGE),
            error_rate: values.number(&RERR_RATE) as usize,
            salvage: values.flag(&SALVAGE),
            hellos: values.flag(&HELLOS),
            hello_interval,
            hello_lifetime: hello_interval * values.number(&HELLO_LOSS) as u32,
            probe_interval: unless_zero(&PROBE_INTERVAL),
            probe_attempts: values.number(&PROBE_ATTEMPTS) as u8,
        })
    }
}

fn client(text: &str) -> Result<Prefix, ConfigError> {
    let prefix = text.parse::<Prefix>().or_else(|_| text.parse::<Address>().map(Prefix::from));
    let problem =
        |_| CLIENT_ADDRESSES.refuse(format!("holds `{text}`, which is not like 10.1.0.7 or 10.1.0.0/16"));
    prefix.map(|prefix| prefix.trunc()).map_err(problem)
}
