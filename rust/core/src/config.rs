//! What a user chooses: a protocol, extensions and parameter values.

use crate::dialect::Dialect;
use crate::extension::{Registration, Rules, Setup, Slot};
use crate::papers::{PAPERS, Paper, protocol_names};
use crate::parameter::{Value, Values};
use crate::registry::COMBINATIONS;
use crate::settings::Settings;
use crate::{ConfigError, Protocol, Registry, suggest};
use std::fmt;
use std::str::FromStr;

/// A protocol with its extensions and parameters. Make one from a name such as `dymo+multirat`, and then
/// [`set`](Self::set) its parameters.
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
    values: Values,
}

impl FromStr for Config {
    type Err = ConfigError;

    fn from_str(name: &str) -> Result<Self, ConfigError> {
        Self::new(&Registry::built_in(), name)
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
    /// The configuration for a name such as `dymo+multirat` or `multirat-paper`, with every parameter at its default.
    pub fn new(registry: &Registry, name: &str) -> Result<Self, ConfigError> {
        let name = name.to_lowercase();
        let mut parts = name.split('+').map(str::trim);
        let first = parts.next().unwrap_or_default();
        if let Some(paper) = PAPERS.iter().find(|paper| paper.name == first.replace('_', "-")) {
            if parts.next().is_some() {
                let hint = format!("`{}` takes no extensions: add them to `{}`", paper.name, paper.protocol);
                return Err(ConfigError::UnknownProtocol { name: name.clone(), hint });
            }
            let values = Values { fixed: paper.values().collect(), ..Values::default() };
            return Ok(Self { paper: Some(paper), values, ..Self::new(registry, paper.protocol)? });
        }
        let protocol = Protocol::ALL.into_iter().find(|known| known.name() == first).ok_or_else(|| {
            let hint = suggest::hint(first, protocol_names());
            ConfigError::UnknownProtocol { name: first.to_owned(), hint }
        })?;
        let wanted: Vec<_> = parts.collect();
        if let Some(&name) = wanted.iter().find(|name| !registry.names().any(|known| known == **name)) {
            let hint = suggest::hint(name, registry.names());
            return Err(ConfigError::UnknownExtension { name: name.to_owned(), hint });
        }
        let combinations = || COMBINATIONS.iter().filter(|(name, _)| wanted.contains(name));
        let is_part = |extension: &Registration| {
            extension.protocols.contains(&protocol)
                && combinations().any(|(_, parts)| parts.contains(&extension.name))
        };
        let extensions: Vec<_> =
            registry.extensions().filter(|it| is_part(it) || wanted.contains(&it.name)).collect();
        if let Some(misfit) = extensions.iter().find(|extension| !extension.protocols.contains(&protocol)) {
            return Err(ConfigError::Unsupported { extension: misfit.name, protocol: protocol.name() });
        }
        let beside =
            extensions.iter().filter(|extension| !is_part(extension)).map(|extension| extension.name);
        let short_name = combinations().map(|(name, _)| *name).chain(beside).collect();
        let (registry, values) = (registry.clone(), Values::default());
        Ok(Self { registry, protocol, extensions, short_name, paper: None, values })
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
            && let Some(fixed) = self.values.fixed.get(parameter.name)
            && value != *fixed
        {
            let problem = format!("is fixed by `{}`: to change it, use `{}`", paper.name, paper.protocol);
            return Err(ConfigError::BadValue { name: parameter.name, problem });
        }
        self.values.chosen.insert(parameter.name, value);
        Ok(self)
    }

    /// The value of each parameter.
    pub fn values(&self) -> &Values {
        &self.values
    }

    /// Whether the values fit together. [`Router::new`](crate::Router::new) makes the same checks.
    pub fn check(&self) -> Result<(), ConfigError> {
        Dialect::new(self.protocol, &self.values)?;
        Settings::new(&self.values)?;
        self.build_extensions().map(drop)
    }

    /// Makes each extension for one node, and gathers the rules that they lay down.
    pub(crate) fn build_extensions(&self) -> Result<(Vec<Slot>, Rules), ConfigError> {
        let (names, mut rules) = (self.extension_names(), Rules::default());
        let slots = self.extensions.iter().map(|extension| {
            let is_part = !self.short_name.contains(&extension.name);
            Setup::new(&self.values, &names, &mut rules).build(extension, is_part)
        });
        Ok((slots.collect::<Result<_, _>>()?, rules))
    }

    fn extension_names(&self) -> Vec<&'static str> {
        self.extensions.iter().map(|extension| extension.name).collect()
    }
}
