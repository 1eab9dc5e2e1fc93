//! What a user chooses: a protocol, extensions and parameter values.

use crate::extension::{self, Registration};
use crate::parameter::{self, Parameter, Value};
use crate::settings::Settings;
use crate::suggest;
use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;
use std::time::Duration;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Protocol {
    Dymo,
    Aodv,
}

impl Protocol {
    pub const ALL: [Self; 2] = [Self::Dymo, Self::Aodv];

    pub fn name(self) -> &'static str {
        match self {
            Self::Dymo => "dymo",
            Self::Aodv => "aodv",
        }
    }

    /// Its UDP port.
    pub fn port(self) -> u16 {
        match self {
            Self::Dymo => 269,
            Self::Aodv => 654,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ConfigError {
    #[error("unknown protocol `{name}`: {hint}")]
    UnknownProtocol { name: String, hint: String },
    #[error("unknown extension `{name}`: {hint}")]
    UnknownExtension { name: String, hint: String },
    #[error("`{extension}` does not work on `{protocol}`: use it on `dymo`")]
    Unsupported { extension: &'static str, protocol: &'static str },
    #[error("unknown parameter `{name}`: {hint}")]
    UnknownParameter { name: String, hint: String },
    #[error("`{name}` {problem}")]
    BadValue { name: &'static str, problem: String },
}

/// Parse one from a name such as `dymo+multirat`, then [`set`](Self::set) its parameters.
#[derive(Clone, Debug)]
pub struct Config {
    protocol: Protocol,
    /// In the order of [`extension::ALL`], so that the order in the name does not matter.
    extensions: Vec<&'static Registration>,
    values: BTreeMap<&'static str, Value>,
}

impl FromStr for Config {
    type Err = ConfigError;

    fn from_str(name: &str) -> Result<Self, ConfigError> {
        let name = name.to_lowercase();
        let mut parts = name.split('+').map(str::trim);
        let first = parts.next().unwrap_or_default();
        let protocol = Protocol::ALL.into_iter().find(|p| p.name() == first).ok_or_else(|| {
            let hint = suggest::hint(first, Protocol::ALL.map(Protocol::name));
            ConfigError::UnknownProtocol { name: first.to_owned(), hint }
        })?;
        let wanted: Vec<_> = parts.collect();
        let known = || extension::ALL.iter().map(|e| e.name);
        if let Some(&name) = wanted.iter().find(|name| !known().any(|known| known == **name)) {
            return Err(ConfigError::UnknownExtension {
                name: name.to_owned(),
                hint: suggest::hint(name, known()),
            });
        }
        let extensions: Vec<_> = extension::ALL.iter().filter(|e| wanted.contains(&e.name)).collect();
        if let Some(misfit) = extensions.iter().find(|e| !e.protocols.contains(&protocol)) {
            return Err(ConfigError::Unsupported { extension: misfit.name, protocol: protocol.name() });
        }
        Ok(Self { protocol, extensions, values: BTreeMap::new() })
    }
}

impl fmt::Display for Config {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.protocol.name())?;
        self.extensions.iter().try_for_each(|extension| write!(f, "+{}", extension.name))
    }
}

impl Config {
    pub fn protocol(&self) -> Protocol {
        self.protocol
    }

    /// Sets any parameter. One of another protocol or extension is checked, and has no effect.
    pub fn set(&mut self, name: &str, value: Value) -> Result<&mut Self, ConfigError> {
        let parameter = parameter::find(name)?;
        parameter.check(&value)?;
        self.values.insert(parameter.name, value);
        Ok(self)
    }

    /// Whether the values fit together. [`Router::new`](crate::Router::new) makes the same checks.
    pub fn check(&self) -> Result<(), ConfigError> {
        Settings::new(self)?;
        self.build_extensions().map(drop)
    }

    pub(crate) fn build_extensions(&self) -> Result<Vec<Box<dyn extension::Extension>>, ConfigError> {
        self.extensions.iter().map(|extension| (extension.build)(self)).collect()
    }

    pub(crate) fn extension_names(&self) -> Vec<&'static str> {
        self.extensions.iter().map(|extension| extension.name).collect()
    }

    pub fn value(&self, parameter: &Parameter) -> Value {
        self.values.get(parameter.name).cloned().unwrap_or_else(|| parameter.default_value())
    }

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

    pub fn duration(&self, parameter: &Parameter) -> Duration {
        Duration::from_secs_f64(self.number(parameter))
    }

    pub fn text(&self, parameter: &Parameter) -> String {
        self.value(parameter).to_string()
    }
}
