//! What a node routes with: one of our protocols or a baseline, and its parameters.

use crate::labels::same;
use dymokit_core::Registry;
use dymokit_core::parameter::{Kind, Unit, Value};
use dymokit_core::{Config, ConfigError};
use dymokit_loader::Loaded;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// A protocol that is not dymokit's.
pub struct Baseline {
    /// Its name in a scenario.
    pub name: &'static str,
    /// The only simulator that has it.
    pub simulator: Option<&'static str>,
    /// Those of our parameters that it has too. `ours=theirs` where the names differ.
    parameters: &'static str,
}

/// Every baseline that a scenario can name.
pub const BASELINES: &[Baseline] = &[
    Baseline {
        name: "inet-dymo",
        simulator: Some("inet"),
        parameters: "useMulticastRREP activeInterval maxIdleTime maxSequenceNumberLifetime routeRREQWaitTime \
                     rreqHolddownTime maxHopCount discoveryAttemptsMax appendInformation bufferSizePackets \
                     bufferSizeBytes maxJitter sendIntermediateRREP minHopLimit maxHopLimit",
    },
    Baseline {
        name: "inet-aodv",
        simulator: Some("inet"),
        parameters: "askGratuitousRREP useHelloMessages destinationOnlyFlag maxJitter helloInterval \
                     allowedHelloLoss activeRouteTimeout netDiameter nodeTraversalTime rerrRatelimit rreqRetries \
                     rreqRatelimit timeoutBuffer ttlStart ttlIncrement ttlThreshold blacklistTimeout nextHopWait \
                     netTraversalTime pathDiscoveryTime myRouteTimeout deletePeriod",
    },
    Baseline { name: "inet-gpsr", simulator: Some("inet"), parameters: "helloInterval=beaconInterval" },
    Baseline {
        name: "ns3-aodv",
        simulator: Some("ns3"),
        parameters: "askGratuitousRREP=GratuitousReply useHelloMessages=EnableHello destinationOnlyFlag=DestinationOnly \
                     helloInterval allowedHelloLoss activeRouteTimeout netDiameter nodeTraversalTime \
                     rerrRatelimit=RerrRateLimit rreqRetries rreqRatelimit=RreqRateLimit timeoutBuffer ttlStart \
                     ttlIncrement ttlThreshold blacklistTimeout=BlackListTimeout nextHopWait bufferSizePackets=MaxQueueLen \
                     netTraversalTime pathDiscoveryTime myRouteTimeout deletePeriod maxQueueTime",
    },
    Baseline { name: "ns3-olsr", simulator: Some("ns3"), parameters: "helloInterval" },
    Baseline { name: "ns3-dsdv", simulator: Some("ns3"), parameters: "bufferSizePackets=MaxQueueLen" },
    Baseline { name: "ns3-dsr", simulator: Some("ns3"), parameters: "bufferSizePackets=MaxSendBuffLen" },
    Baseline { name: "ns3-hwmp", simulator: Some("ns3"), parameters: "bufferSizePackets=MaxQueueSize" },
    Baseline { name: "inet-dsdv", simulator: Some("inet"), parameters: "" },
    Baseline { name: "oracle", simulator: None, parameters: "" },
];

impl Baseline {
    /// The baseline of this name, in any spelling.
    pub fn named(name: &str) -> Option<&'static Self> {
        BASELINES.iter().find(|baseline| same(baseline.name, name))
    }

    /// Whether it has a parameter of this name, as it calls it.
    pub fn has_parameter(&self, name: &str) -> bool {
        self.parameters.split_whitespace().any(|word| word.rsplit('=').next() == Some(name))
    }

    /// Its own name for one of our parameters, if it has the like.
    pub(crate) fn name_of(&self, ours: &str) -> Option<&'static str> {
        let mut pairs =
            self.parameters.split_whitespace().map(|word| word.split_once('=').unwrap_or((word, word)));
        pairs.find(|pair| pair.0 == ours).map(|pair| pair.1)
    }
}

/// A parameter's value, as a scenario gives it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Setting {
    /// True or false.
    Flag(bool),
    /// A number. Times are in seconds, distances in metres and sizes in bytes.
    Number(f64),
    /// A word or a list of words.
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

/// A protocol and its parameters.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Routing {
    /// The name of a baseline, or of one of our protocols with its extensions.
    pub protocol: String,
    /// The parameters that do not have their default values.
    pub settings: Settings,
}

impl Routing {
    /// The baseline, if the protocol is not dymokit's.
    pub fn baseline(&self) -> Option<&'static Baseline> {
        Baseline::named(&self.protocol)
    }

    fn config(&self) -> Result<Config, ConfigError> {
        dymokit_loader::config(&self.protocol)
    }

    /// The extensions from outside that the protocol has.
    pub fn outside_extensions(&self) -> impl Iterator<Item = Loaded> {
        dymokit_loader::loaded().into_iter().filter(|loaded| self.has_extension(loaded.registration.name))
    }

    /// The settings of those extensions, as a text like `a=0.5 b=2`.
    pub fn extension_parameters(&self) -> String {
        let parameters = self.outside_extensions().flat_map(|loaded| loaded.registration.parameters);
        let set = parameters.filter_map(|parameter| {
            Some(format!("{}={}", parameter.name, Value::from(self.settings.get(parameter.name)?)))
        });
        Vec::from_iter(set).join(" ")
    }

    /// The two settings by which a simulator loads them, where they are needed. `paths` says where they are.
    pub fn outside_extension_settings(&self, paths: &str) -> impl Iterator<Item = (&'static str, String)> {
        let both = [("extensions", paths.to_owned()), ("extensionParameters", self.extension_parameters())];
        both.into_iter().filter(|(_, text)| !text.is_empty())
    }

    /// The protocol's name, with the parts of a combination such as `robust` spelt out.
    pub fn full_name(&self) -> String {
        self.config().map_or(self.protocol.clone(), |config| format!("{config:#}"))
    }

    /// Whether the protocol is one of ours with this extension.
    pub fn has_extension(&self, name: &str) -> bool {
        self.config().is_ok_and(|config| config.has_extension(name))
    }

    /// The settings that this protocol has, under its own names for them.
    pub fn native(&self) -> impl Iterator<Item = (&'static str, Value, Option<Unit>)> {
        let registry = Registry::built_in();
        self.settings.iter().filter_map(move |(name, setting)| {
            let parameter = registry.find_parameter(name).ok()?;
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
        let mut config = self.config()?;
        self.settings.iter().try_for_each(|(name, setting)| config.set(name, setting.into()).map(drop))?;
        config.check()
    }
}
