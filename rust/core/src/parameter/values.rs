//! The value of each parameter.

use super::{Parameter, Value};
use std::collections::BTreeMap;
use std::time::Duration;

/// The values of one configuration.
#[derive(Clone, Debug, Default)]
pub struct Values {
    /// By a name such as `selfwd-paper`.
    pub(crate) fixed: BTreeMap<&'static str, Value>,
    /// By the user.
    pub(crate) chosen: BTreeMap<&'static str, Value>,
}

impl Values {
    /// The value that the paper fixes, or that was set, or else the parameter's default.
    pub fn value(&self, parameter: &Parameter) -> Value {
        let fixed = self.fixed.get(parameter.name);
        fixed
            .or_else(|| self.chosen.get(parameter.name))
            .cloned()
            .unwrap_or_else(|| parameter.default_value())
    }

    /// Whether the user has given it a value.
    pub fn is_set(&self, parameter: &Parameter) -> bool {
        self.chosen.contains_key(parameter.name)
    }

    /// The value of a parameter that is a flag.
    pub fn flag(&self, parameter: &Parameter) -> bool {
        self.value(parameter) == Value::Flag(true)
    }

    /// # Panics
    /// If the parameter is not declared as a number.
    pub fn number(&self, parameter: &Parameter) -> f64 {
        match self.value(parameter) {
            Value::Number(number) => number,
            _ => panic!("`{}` is not a number", parameter.name),
        }
    }

    /// The value of a parameter that is in seconds.
    pub fn duration(&self, parameter: &Parameter) -> Duration {
        Duration::from_secs_f64(self.number(parameter))
    }

    /// The value of a parameter that is a text or a choice.
    pub fn text(&self, parameter: &Parameter) -> String {
        self.value(parameter).to_string()
    }
}
