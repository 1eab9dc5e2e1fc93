//! The extensions that a protocol's name can choose from.

use super::{ALL, Registration};
use crate::papers::{PAPERS, protocol_names};
use crate::parameter::{self, Parameter};
use crate::{Config, ConfigError, Protocol, suggest};

/// A router numbers its extensions with one byte.
const CAPACITY: usize = 255;

/// Names that stand for several extensions. Those that do not work on the protocol are left out.
const COMBINATIONS: [(&str, &[&str]); 1] = [(
    "robust",
    &["support", "shortcut", "linkcost", "retry", "repair", "quick", "noarp", "dedup", "thin", "destonly"],
)];

/// The built-in extensions, and any that the caller has added. Hooks are called in the registry's order.
///
/// ```
/// use dymokit_core::extension::{Extension, Registration, Registry};
/// use dymokit_core::{Protocol, Router};
///
/// #[derive(Clone, Debug)]
/// struct Idle;
/// impl Extension for Idle {}
///
/// static IDLE: Registration =
///     Registration { name: "idle", protocols: &Protocol::ALL, parameters: &[], build: |_| Ok(Box::new(Idle)) };
///
/// let mut registry = Registry::built_in();
/// registry.add(&IDLE)?;
/// let router = Router::new(&registry.config("dymo+mpr+idle")?, 1)?;
/// # Ok::<(), dymokit_core::ConfigError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Registry {
    extensions: Vec<&'static Registration>,
}

impl Registry {
    /// The extensions of [`ALL`].
    pub fn built_in() -> Self {
        Self { extensions: ALL.iter().collect() }
    }

    /// Adds an extension at the end. Its name and those of its parameters must be new.
    pub fn add(&mut self, extension: &'static Registration) -> Result<&mut Self, ConfigError> {
        let name = extension.name;
        let refuse = |problem: String| Err(ConfigError::BadRegistration { name, problem });
        let is_plain = |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '-';
        if name.is_empty() || !name.chars().all(is_plain) {
            return refuse("its name may hold only small letters, digits and hyphens".into());
        }
        if self.names().any(|known| known == name) {
            return refuse("another extension has that name".into());
        }
        if self.extensions.len() == CAPACITY {
            return refuse(format!("a registry holds at most {CAPACITY} extensions"));
        }
        for (index, new) in extension.parameters.iter().enumerate() {
            if new.name.is_empty() || !new.name.chars().all(|c| c.is_ascii_alphanumeric()) {
                return refuse(format!("its parameter `{}` may hold only letters and digits", new.name));
            }
            let mut earlier = self.parameters().chain(&extension.parameters[..index]);
            if let Some(known) = earlier.find(|known| known.name.eq_ignore_ascii_case(new.name)) {
                return refuse(format!("there is a parameter `{}` already", known.name));
            }
        }
        self.extensions.push(extension);
        Ok(self)
    }

    /// Every extension, in the order in which they were added.
    pub fn extensions(&self) -> impl Iterator<Item = &'static Registration> {
        self.extensions.iter().copied()
    }

    /// What may follow a `+`.
    fn names(&self) -> impl Iterator<Item = &'static str> {
        self.extensions().map(|extension| extension.name).chain(COMBINATIONS.map(|(name, _)| name))
    }

    /// The parameters of both protocols and of every extension.
    pub fn parameters(&self) -> impl Iterator<Item = &'static Parameter> {
        let of_protocols = parameter::PROTOCOL_GROUPS.into_iter().flat_map(|(_, parameters)| parameters);
        of_protocols.chain(self.extensions().flat_map(|extension| extension.parameters))
    }

    /// Finds a parameter in any spelling: `maxJitter`, `MaxJitter` or `max_jitter`.
    pub fn find_parameter(&self, name: &str) -> Result<&'static Parameter, ConfigError> {
        let plain = name.replace('_', "");
        self.parameters().find(|known| known.name.eq_ignore_ascii_case(&plain)).ok_or_else(|| {
            let hint = suggest::hint(&plain, self.parameters().map(|known| known.name));
            ConfigError::UnknownParameter { name: name.to_owned(), hint }
        })
    }

    /// The configuration for a name such as `dymo+multirat` or `multirat-paper`, with every parameter at its default.
    pub fn config(&self, name: &str) -> Result<Config, ConfigError> {
        let name = name.to_lowercase();
        let mut parts = name.split('+').map(str::trim);
        let first = parts.next().unwrap_or_default();
        if let Some(paper) = PAPERS.iter().find(|paper| paper.name == first.replace('_', "-")) {
            if parts.next().is_some() {
                let hint = format!("`{}` takes no extensions: add them to `{}`", paper.name, paper.protocol);
                return Err(ConfigError::UnknownProtocol { name: name.clone(), hint });
            }
            return Ok(self.config(paper.protocol)?.with_paper(paper));
        }
        let protocol = Protocol::ALL.into_iter().find(|known| known.name() == first).ok_or_else(|| {
            let hint = suggest::hint(first, protocol_names());
            ConfigError::UnknownProtocol { name: first.to_owned(), hint }
        })?;
        let wanted: Vec<_> = parts.collect();
        if let Some(&name) = wanted.iter().find(|name| !self.names().any(|known| known == **name)) {
            let hint = suggest::hint(name, self.names());
            return Err(ConfigError::UnknownExtension { name: name.to_owned(), hint });
        }
        let combinations = || COMBINATIONS.iter().filter(|(name, _)| wanted.contains(name));
        let is_part = |extension: &Registration| {
            extension.protocols.contains(&protocol)
                && combinations().any(|(_, parts)| parts.contains(&extension.name))
        };
        let chosen: Vec<_> =
            self.extensions().filter(|it| is_part(it) || wanted.contains(&it.name)).collect();
        if let Some(misfit) = chosen.iter().find(|extension| !extension.protocols.contains(&protocol)) {
            return Err(ConfigError::Unsupported { extension: misfit.name, protocol: protocol.name() });
        }
        let beside = chosen.iter().filter(|extension| !is_part(extension)).map(|extension| extension.name);
        let short_name = combinations().map(|(name, _)| *name).chain(beside).collect();
        Ok(Config::new(self.clone(), protocol, chosen, short_name))
    }
}
