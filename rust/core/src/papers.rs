//! The five improvements as their papers describe them. Each is one extension, with our additions switched off.

use crate::Protocol;
use crate::parameter::Value;

/// A paper's algorithm, under a name such as `selfwd-paper`.
#[derive(Debug)]
pub struct Paper {
    /// The name that selects it.
    pub name: &'static str,
    /// The protocol and the extension that it is made of.
    pub protocol: &'static str,
    fixed: &'static [(&'static str, Fixed)],
}

/// A [`Value`] that a constant can hold.
#[derive(Debug)]
enum Fixed {
    Off,
    Zero,
    Text(&'static str),
}

/// Every paper's algorithm.
pub const PAPERS: &[Paper] = &[
    Paper { name: "multirat-paper", protocol: "dymo+multirat", fixed: &[("multiratCosts", Fixed::Text(""))] },
    // The random part of the delay stays. It stands for the jitter that the paper's DYMO adds to each relay.
    Paper {
        name: "selfwd-paper",
        protocol: "dymo+selfwd",
        fixed: &[("selfwdFloodAfterFailure", Fixed::Off)],
    },
    Paper { name: "support-paper", protocol: "dymo+support", fixed: &[("supportAnyLink", Fixed::Off)] },
    Paper {
        name: "multipath-paper",
        protocol: "dymo+multipath",
        fixed: &[("multipathPolicy", Fixed::Text("round-robin"))],
    },
    Paper {
        name: "aodvm-paper",
        protocol: "aodv+mpr",
        fixed: &[("mprFloodBelow", Fixed::Zero), ("mprFloodAfterFailure", Fixed::Off)],
    },
];

/// The names that need no `+`: the two protocols, and the papers' algorithms.
pub fn protocol_names() -> impl Iterator<Item = &'static str> + Clone {
    Protocol::ALL.map(Protocol::name).into_iter().chain(PAPERS.iter().map(|paper| paper.name))
}

impl Paper {
    /// The parameters that the paper fixes, with their values.
    pub fn values(&self) -> impl Iterator<Item = (&'static str, Value)> {
        self.fixed.iter().map(|(name, value)| match value {
            Fixed::Off => (*name, Value::Flag(false)),
            Fixed::Zero => (*name, Value::Number(0.0)),
            Fixed::Text(text) => (*name, Value::Text((*text).into())),
        })
    }
}
