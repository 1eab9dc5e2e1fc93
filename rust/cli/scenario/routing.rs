//! What a node routes with: one of our protocols or a baseline, and its parameters.

use super::quantity::{LENGTH, SHARE, SIZE, TIME};
use super::source::Parsed;
use super::tree::{Entry, Item, same};
use dymokit_core::parameter::{self, Kind, Unit, Value};
use dymokit_core::{Config, ConfigError, suggest};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// A protocol that is not dymokit's.
pub struct Baseline {
    pub name: &'static str,
    /// The only simulator that has it.
    pub simulator: Option<&'static str>,
    /// Those of our parameters that it has too. `ours=theirs` where the names differ.
    parameters: &'static str,
    /// The metrics that the probes cannot see for it.
    pub hidden: &'static str,
}

/// A baseline's own buffer and drops are out of sight.
const UNSEEN: &str = "drop_no_route drop_node_down drop_other drop_unexplained in_flight";
const UNSEEN_AND_NO_REQUESTS: &str =
    "drop_no_route drop_node_down drop_other drop_unexplained in_flight rreq_tx rrep_tx rerr_tx";

pub const BASELINES: &[Baseline] = &[
    Baseline {
        name: "inet-dymo",
        simulator: Some("inet"),
        parameters: "useMulticastRREP activeInterval maxIdleTime maxSequenceNumberLifetime routeRREQWaitTime \
                     rreqHolddownTime maxHopCount discoveryAttemptsMax appendInformation bufferSizePackets \
                     bufferSizeBytes maxJitter sendIntermediateRREP minHopLimit maxHopLimit",
        hidden: UNSEEN,
    },
    Baseline {
        name: "inet-aodv",
        simulator: Some("inet"),
        parameters: "askGratuitousRREP useHelloMessages destinationOnlyFlag maxJitter helloInterval \
                     allowedHelloLoss activeRouteTimeout netDiameter nodeTraversalTime rerrRatelimit rreqRetries \
                     rreqRatelimit timeoutBuffer ttlStart ttlIncrement ttlThreshold blacklistTimeout nextHopWait",
        hidden: UNSEEN,
    },
    Baseline {
        name: "inet-gpsr",
        simulator: Some("inet"),
        parameters: "helloInterval=beaconInterval",
        hidden: UNSEEN_AND_NO_REQUESTS,
    },
    Baseline {
        name: "ns3-aodv",
        simulator: Some("ns3"),
        parameters: "askGratuitousRREP=GratuitousReply useHelloMessages=EnableHello destinationOnlyFlag=DestinationOnly \
                     helloInterval allowedHelloLoss activeRouteTimeout netDiameter nodeTraversalTime \
                     rerrRatelimit=RerrRateLimit rreqRetries rreqRatelimit=RreqRateLimit timeoutBuffer ttlStart \
                     ttlIncrement ttlThreshold blacklistTimeout=BlackListTimeout nextHopWait bufferSizePackets=MaxQueueLen",
        hidden: UNSEEN,
    },
    Baseline {
        name: "ns3-olsr",
        simulator: Some("ns3"),
        parameters: "helloInterval",
        hidden: "drop_other drop_unexplained in_flight rreq_tx rrep_tx rerr_tx hello_tx",
    },
    Baseline { name: "oracle", simulator: None, parameters: "", hidden: "" },
];

impl Baseline {
    pub fn named(name: &str) -> Option<&'static Self> {
        BASELINES.iter().find(|baseline| same(baseline.name, name))
    }

    fn name_of(&self, ours: &str) -> Option<&'static str> {
        let mut pairs =
            self.parameters.split_whitespace().map(|word| word.split_once('=').unwrap_or((word, word)));
        pairs.find(|pair| pair.0 == ours).map(|pair| pair.1)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Setting {
    Flag(bool),
    Number(f64),
    Text(String),
}

impl From<&Setting> for Value {
    fn from(setting: &Setting) -> Self {
        match setting {
            Setting::Flag(flag) => Self::Flag(*flag),
            Setting::Number(number) => Self::Number(*number),
            Setting::Text(text) => Self::Text(text.clone()),
        }
    }
}

/// By the parameters' names in NED.
pub type Settings = BTreeMap<String, Setting>;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Routing {
    pub protocol: String,
    pub settings: Settings,
}

impl Routing {
    pub fn baseline(&self) -> Option<&'static Baseline> {
        Baseline::named(&self.protocol)
    }

    /// The settings that this protocol has, under its own names for them.
    pub fn native(&self) -> impl Iterator<Item = (&'static str, Value, Option<Unit>)> {
        self.settings.iter().filter_map(|(name, setting)| {
            let parameter = parameter::find(name).ok()?;
            let unit = if let Kind::Number { unit, .. } = parameter.kind { Some(unit) } else { None };
            Some((
                self.baseline().map_or(Some(parameter.name), |baseline| baseline.name_of(name))?,
                setting.into(),
                unit,
            ))
        })
    }

    /// Whether its settings fit together.
    pub fn check(&self) -> Result<(), ConfigError> {
        if self.baseline().is_some() {
            return Ok(());
        }
        let mut config: Config = self.protocol.parse()?;
        self.settings.iter().try_for_each(|(name, setting)| config.set(name, setting.into()).map(drop))?;
        config.check()
    }
}

/// A protocol's name as we write it. `variants` are only for the suggestion.
pub fn protocol_name(typed: &str, variants: &[Entry]) -> Result<String, String> {
    if let Some(baseline) = Baseline::named(typed.trim()) {
        return Ok(baseline.name.into());
    }
    match typed.parse::<Config>() {
        Ok(config) => Ok(config.to_string()),
        Err(ConfigError::UnknownProtocol { .. }) if !typed.contains('+') => {
            let names = ["dymo", "aodv"].into_iter().chain(BASELINES.iter().map(|baseline| baseline.name));
            let hint = suggest::hint(typed, names.chain(variants.iter().map(|variant| variant.key.as_str())));
            Err(format!("unknown protocol `{typed}`: {hint}"))
        }
        Err(error) => Err(error.to_string()),
    }
}

pub fn read_protocol(item: &Item) -> Parsed<String> {
    protocol_name(&item.label()?, &[]).map_err(|problem| item.fault(problem))
}

/// A `[variant.NAME]`: its `protocol`, and parameters beside it.
pub fn read_variant(variant: &Item) -> Parsed<Routing> {
    let entries =
        || variant.entries().map(|entries| entries.iter().filter(|entry| !same(&entry.key, "protocol")));
    let routing =
        Routing { protocol: read_protocol(variant.need("protocol")?)?, settings: read_settings(entries()?)? };
    let lacks = |baseline: &Baseline, entry: &Entry| {
        parameter::find(&entry.key).is_ok_and(|p| baseline.name_of(p.name).is_none())
    };
    match entries()?.find(|entry| routing.baseline().is_some_and(|baseline| lacks(baseline, entry))) {
        Some(entry) => {
            Err(entry.fault(format!("`{}` has no parameter like `{}`", routing.protocol, entry.key)))
        }
        None => Ok(routing),
    }
}

pub fn read_settings<'a>(entries: impl IntoIterator<Item = &'a Entry>) -> Parsed<Settings> {
    let read = |entry: &Entry| {
        let (parameter, item) =
            (parameter::find(&entry.key).map_err(|error| entry.fault(error))?, &entry.item);
        let setting = match parameter.kind {
            Kind::Flag(_) => Setting::Flag(item.flag()?),
            Kind::Number { unit, .. } => Setting::Number(match unit {
                Unit::Count => item.number()?,
                Unit::Fraction => item.signed(&SHARE)?,
                Unit::Seconds => item.signed(&TIME)?,
                Unit::Metres => item.signed(&LENGTH)?,
                Unit::Bytes => item.signed(&SIZE)?,
            }),
            Kind::Choice(words) => Setting::Text(item.word("value", words)?.into()),
            Kind::Text(_) => Setting::Text(item.label()?),
        };
        parameter.check(&(&setting).into()).map_err(|error| item.fault(error))?;
        Ok((parameter.name.to_owned(), setting))
    };
    entries.into_iter().map(read).collect()
}
