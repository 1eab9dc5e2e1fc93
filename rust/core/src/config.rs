//! What a user chooses: a protocol, extensions and parameter values.

use crate::dialect::{Dialect, Protocol};
use crate::extension::{self, Registration, Registry};
use crate::papers::Paper;
use crate::parameter::{Parameter, Value};
use crate::settings::Settings;
use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;
use std::time::Duration;

/// A mistake in a configuration. `Display` gives the text for the user.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ConfigError {
    /// The name does not begin with `dymo` or `aodv`.
    #[error("unknown protocol `{name}`: {hint}")]
    UnknownProtocol {
        /// What the user wrote.
        name: String,
        /// The nearest known name, or a list of them.
        hint: String,
    },
    /// A name after a `+` is not in the registry.
    #[error("unknown extension `{name}`: {hint}")]
    UnknownExtension {
        /// What the user wrote.
        name: String,
        /// The nearest known name, or a list of them.
        hint: String,
    },
    /// An extension is for the other protocol only.
    #[error("`{extension}` does not work on `{protocol}`: use it on `{}`", other_than(protocol))]
    Unsupported {
        /// The extension's name.
        extension: &'static str,
        /// The protocol that it was asked for on.
        protocol: &'static str,
    },
    /// No parameter has this name.
    #[error("unknown parameter `{name}`: {hint}")]
    UnknownParameter {
        /// What the user wrote.
        name: String,
        /// The nearest known name, or a list of them.
        hint: String,
    },
    /// A value is of the wrong type, out of range, or at odds with another.
    #[error("`{name}` {problem}")]
    BadValue {
        /// The parameter.
        name: &'static str,
        /// The rest of the sentence that begins with the parameter's name.
        problem: String,
    },
    /// An extension from outside has failed.
    #[error("{0}")]
    Extension(String),
    /// An extension cannot be added to a [`Registry`].
    #[error("cannot add the extension `{name}`: {problem}")]
    BadRegistration {
        /// The extension's name.
        name: &'static str,
        /// Why it cannot.
        problem: String,
    },
}

fn other_than(protocol: &str) -> &'static str {
    Protocol::ALL.map(Protocol::name).into_iter().find(|&name| name != protocol).unwrap_or_default()
}

/// A protocol with its extensions and parameters. Parse one from a name such as `dymo+multirat`, or get it
/// from a [`Registry`] that has extensions of your own. Then [`set`](Self::set) its parameters.
#[derive(Clone, Debug)]
pub struct Config {
    registry: Registry,
    protocol: Protocol,
    /// In the registry's order, so that the order in the name does not matter.
    extensions: Vec<&'static Registration>,
    /// The same by their names, with a combination in place of its parts.
    short_name: Vec<&'static str>,
    /// The paper that fixes some of the parameters, under a name such as `selfwd-paper`.
    paper: Option<&'static Paper>,
    values: BTreeMap<&'static str, Value>,
}

impl FromStr for Config {
    type Err = ConfigError;

    fn from_str(name: &str) -> Result<Self, ConfigError> {
        Registry::built_in().config(name)
    }
}

/// Such as `dymo+robust`. The alternate form, `{:#}`, names the parts of a combination.
impl fmt::Display for Config {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(paper) = self.paper {
            return f.write_str(paper.name);
        }
        f.write_str(self.protocol.name())?;
        let names = if f.alternate() { &self.extension_names() } else { &self.short_name };
        names.iter().try_for_each(|name| write!(f, "+{name}"))
    }
}

impl Config {
    pub(crate) fn new(
        registry: Registry,
        protocol: Protocol,
        extensions: Vec<&'static Registration>,
        short_name: Vec<&'static str>,
    ) -> Self {
        Self { registry, protocol, extensions, short_name, paper: None, values: BTreeMap::new() }
    }

    pub(crate) fn with_paper(self, paper: &'static Paper) -> Self {
        Self { paper: Some(paper), ..self }
    }

    /// DYMO or AODV.
    pub fn protocol(&self) -> Protocol {
        self.protocol
    }

    /// Whether the extension of this name is among its own, alone or as a part of a combination.
    pub fn has_extension(&self, name: &str) -> bool {
        self.extensions.iter().any(|extension| extension.name == name)
    }

    /// Sets any parameter. One of another protocol or extension is checked, and has no effect.
    ///
    /// A name such as `selfwd-paper` fixes some parameters, and any other value for them is an error, even their
    /// usual default. So a simulator sets only what its user chose.
    pub fn set(&mut self, name: &str, value: Value) -> Result<&mut Self, ConfigError> {
        let parameter = self.registry.find_parameter(name)?;
        parameter.check(&value)?;
        if let Some(paper) = self.paper
            && let Some(fixed) = paper.value_of(parameter.name)
            && value != fixed
        {
            let problem = format!("is fixed by `{}`: to change it, use `{}`", paper.name, paper.protocol);
            return Err(ConfigError::BadValue { name: parameter.name, problem });
        }
        self.values.insert(parameter.name, value);
        Ok(self)
    }

    /// Whether the values fit together. [`Router::new`](crate::Router::new) makes the same checks.
    pub fn check(&self) -> Result<(), ConfigError> {
        Dialect::new(self)?;
        Settings::new(self)?;
        self.build_extensions().map(drop)
    }

    pub(crate) fn build_extensions(&self) -> Result<Vec<Box<dyn extension::Extension>>, ConfigError> {
        self.extensions.iter().map(|extension| self.registry.build(extension, self)).collect()
    }

    fn extension_names(&self) -> Vec<&'static str> {
        self.extensions.iter().map(|extension| extension.name).collect()
    }

    /// For each extension, its name if the user chose it by that, and not as a part of a combination.
    pub(crate) fn chosen_names(&self) -> Vec<Option<&'static str>> {
        self.extensions
            .iter()
            .map(|extension| Some(extension.name).filter(|name| self.short_name.contains(name)))
            .collect()
    }

    /// The value that the paper fixes, or that was set, or else the parameter's default.
    pub fn value(&self, parameter: &Parameter) -> Value {
        let fixed = self.paper.and_then(|paper| paper.value_of(parameter.name));
        fixed
            .or_else(|| self.values.get(parameter.name).cloned())
            .unwrap_or_else(|| parameter.default_value())
    }

    pub(crate) fn is_set(&self, parameter: &Parameter) -> bool {
        self.values.contains_key(parameter.name)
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
