//! Where in a study a run belongs.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

/// The case, the swept values and the protocol of a series of runs.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Labels {
    /// The name of the scenario's `[case]`. It is empty in a scenario without cases.
    pub case: String,
    /// The value of each swept key, as the scenario wrote it.
    pub sweep: IndexMap<String, String>,
    /// The name of the protocol or variant.
    pub protocol: String,
}

/// For each key, the values that it may have.
pub type Selector = IndexMap<String, Vec<String>>;

/// A selector with other values for some keys, or with more keys.
pub fn changed(selector: &Selector, changes: &Selector) -> Selector {
    selector.clone().into_iter().chain(changes.clone()).collect()
}

impl Labels {
    /// The value of `case`, of `protocol` or of a swept key.
    pub fn get(&self, key: &str) -> Option<&String> {
        match key {
            "case" => Some(&self.case),
            "protocol" => Some(&self.protocol),
            _ => self.sweep.get(key),
        }
    }

    /// Whether every key of the selector has one of its values here.
    pub fn matches(&self, selector: &Selector) -> bool {
        selector.iter().all(|(key, values)| self.get(key).is_some_and(|value| values.contains(value)))
    }

    /// The case and the swept values.
    pub fn point(&self) -> String {
        let sweep = self.sweep.iter().map(|(key, value)| format!("{key}={value}"));
        std::iter::once(self.case.clone()).chain(sweep).collect::<Vec<_>>().join(" ").trim().to_owned()
    }

    /// The case, the swept values and the protocol.
    pub fn name(&self) -> String {
        format!("{} {}", self.point(), self.protocol).trim().to_owned()
    }
}

/// Whether two names are the same to a user: in any case, and with `-` or `_`.
pub fn same(a: &str, b: &str) -> bool {
    let plain = |byte: u8| if byte == b'-' { b'_' } else { byte.to_ascii_lowercase() };
    a.bytes().map(plain).eq(b.bytes().map(plain))
}
