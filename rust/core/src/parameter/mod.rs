//! Parameters. Each is declared once; the NED file, the ns-3 attributes, the scenario keys and the
//! reference page all come from the [`Registry`](crate::Registry).

pub(crate) mod declared;
mod values;

pub use values::Values;

use crate::ConfigError;
use std::fmt;

/// A setting that users can change, in an ini, an ns-3 program or a scenario.
#[derive(Debug, PartialEq)]
pub struct Parameter {
    /// As in NED: lower camel case.
    pub name: &'static str,
    /// Its type, default and range.
    pub kind: Kind,
    /// What it does, in one line.
    pub help: &'static str,
}

/// A parameter's type, with its default and range.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// True or false, with this default.
    Flag(bool),
    /// A number within a range.
    Number {
        /// What it measures.
        unit: Unit,
        /// Its value unless the user sets one.
        default: f64,
        /// The lowest value allowed.
        min: f64,
        /// The highest value allowed.
        max: f64,
    },
    /// Any text, with this default.
    Text(&'static str),
    /// One of these words; the first is the default.
    Choice(&'static [&'static str]),
}

/// What a number measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    /// A whole number of things.
    Count,
    /// A whole number of bytes.
    Bytes,
    /// A time.
    Seconds,
    /// A distance.
    Metres,
    /// A share, where 1 is the whole.
    Fraction,
}

impl Unit {
    /// As NED writes it after a number. Empty for a plain number.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Bytes => "B",
            Self::Seconds => "s",
            Self::Metres => "m",
            Self::Count | Self::Fraction => "",
        }
    }

    /// Whether its values must be whole numbers.
    pub fn is_whole(self) -> bool {
        matches!(self, Self::Count | Self::Bytes)
    }
}

/// A number is in its parameter's [`Unit`].
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// For a [`Kind::Flag`].
    Flag(bool),
    /// For a [`Kind::Number`].
    Number(f64),
    /// For a [`Kind::Text`] or a [`Kind::Choice`].
    Text(String),
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Flag(flag) => flag.fmt(f),
            Self::Number(number) => number.fmt(f),
            Self::Text(text) => text.fmt(f),
        }
    }
}

impl Parameter {
    /// Declares a parameter that is true or false.
    pub const fn flag(name: &'static str, default: bool, help: &'static str) -> Self {
        Self { name, kind: Kind::Flag(default), help }
    }

    /// Declares a number. `range` is the lowest and the highest value allowed.
    pub const fn number(
        name: &'static str,
        unit: Unit,
        default: f64,
        range: [f64; 2],
        help: &'static str,
    ) -> Self {
        Self { name, kind: Kind::Number { unit, default, min: range[0], max: range[1] }, help }
    }

    /// Declares a parameter that takes any text.
    pub const fn text(name: &'static str, default: &'static str, help: &'static str) -> Self {
        Self { name, kind: Kind::Text(default), help }
    }

    /// Declares a parameter that takes one of `words`. The first is its default.
    pub const fn choice(name: &'static str, words: &'static [&'static str], help: &'static str) -> Self {
        Self { name, kind: Kind::Choice(words), help }
    }

    /// Its value unless the user sets one.
    pub fn default_value(&self) -> Value {
        match self.kind {
            Kind::Flag(flag) => Value::Flag(flag),
            Kind::Number { default, .. } => Value::Number(default),
            Kind::Text(text) => Value::Text(text.to_owned()),
            Kind::Choice(words) => Value::Text(words[0].to_owned()),
        }
    }

    /// The values that it takes, in words.
    pub fn range(&self) -> String {
        match self.kind {
            Kind::Flag(_) => "true or false".to_owned(),
            Kind::Number { unit: Unit::Count, min, max, .. } => format!("a whole number from {min} to {max}"),
            Kind::Number { unit, min, max, .. } => format!("from {min}{0} to {max}{0}", unit.symbol()),
            Kind::Text(_) => "text".to_owned(),
            Kind::Choice(words) => format!("one of {}", words.join(", ")),
        }
    }

    /// Whether `value` has this parameter's type and is within its range.
    pub fn check(&self, value: &Value) -> Result<(), ConfigError> {
        let fits = match (self.kind, value) {
            (Kind::Flag(_), Value::Flag(_)) | (Kind::Text(_), Value::Text(_)) => true,
            (Kind::Number { unit, min, max, .. }, Value::Number(n)) => {
                (min..=max).contains(n) && (!unit.is_whole() || n.fract() == 0.0)
            }
            (Kind::Choice(words), Value::Text(text)) => words.contains(&text.as_str()),
            _ => false,
        };
        if fits { Ok(()) } else { Err(self.refuse(format!("must be {}, not `{value}`", self.range()))) }
    }

    /// An error about this parameter: its name, then `problem`.
    pub fn refuse(&self, problem: String) -> ConfigError {
        ConfigError::BadValue { name: self.name, problem }
    }
}

pub(crate) const PROTOCOL_GROUPS: [(&str, &[Parameter]); 3] =
    [("both protocols", declared::COMMON), ("dymo", declared::DYMO), ("aodv", declared::AODV)];
