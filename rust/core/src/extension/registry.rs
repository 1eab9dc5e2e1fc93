//! The extensions that a protocol's name can choose from.

use super::{ALL, Extension, Registration};
use crate::message::Tag;
use crate::papers::{PAPERS, protocol_names};
use crate::parameter::{self, Parameter};
use crate::{Config, ConfigError, Protocol, suggest};
use std::fmt::Debug;
use std::panic::RefUnwindSafe;

/// A router numbers its extensions with one byte.
const CAPACITY: usize = 255;

/// Names that stand for several extensions. Those that do not work on the protocol are left out.
const COMBINATIONS: [(&str, &[&str]); 1] = [(
    "robust",
    &["support", "shortcut", "linkcost", "retry", "repair", "quick", "noarp", "dedup", "thin", "destonly"],
)];

/// How many pairs of tags there are to give out: 4 to 15 and 20 to 31 from end to end, and 40 to 63 for one hop.
const TAG_PAIRS: u32 = 24;

/// The two tags that a [`Registry`] gives an extension. They follow from its name, so all nodes agree on them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tags {
    /// For notes that travel with a message from end to end.
    pub end_to_end: Tag,
    /// For notes that go one hop.
    pub one_hop: Tag,
}

impl Tags {
    fn of(name: &str) -> Self {
        let pair =
            (name.bytes().fold(0_u32, |sum, byte| (sum * 31 + u32::from(byte)) % 65_521) % TAG_PAIRS) as u8;
        Self { end_to_end: Tag::new(pair + if pair < 12 { 4 } else { 8 }), one_hop: Tag::new(40 + pair) }
    }
}

/// Makes an extension that is only known when the program runs, such as one from a file.
pub trait Factory: Debug + Send + Sync + RefUnwindSafe {
    /// Makes it for one node.
    fn build(&'static self, config: &Config, tags: Tags) -> Result<Box<dyn Extension>, ConfigError>;
}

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
    /// By the names of their extensions.
    factories: Vec<(&'static str, &'static dyn Factory)>,
}

impl Registry {
    /// The extensions of [`ALL`].
    pub fn built_in() -> Self {
        Self { extensions: ALL.iter().collect(), factories: Vec::new() }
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

    /// Adds an extension that `factory` makes in place of the registration's `build`, and gives it [`Tags`] of its own.
    pub fn add_with_factory(
        &mut self,
        extension: &'static Registration,
        factory: &'static dyn Factory,
    ) -> Result<&mut Self, ConfigError> {
        let name = extension.name;
        let mut others = self.factories.iter().map(|(other, _)| *other);
        if let Some(other) = others.find(|other| *other != name && Tags::of(other) == Tags::of(name)) {
            let problem =
                format!("its notes would have the same tags as those of `{other}`: rename one of the two");
            return Err(ConfigError::BadRegistration { name, problem });
        }
        self.add(extension)?.factories.push((name, factory));
        Ok(self)
    }

    pub(crate) fn build(
        &self,
        extension: &Registration,
        config: &Config,
    ) -> Result<Box<dyn Extension>, ConfigError> {
        match self.factories.iter().find(|(name, _)| *name == extension.name) {
            Some((name, factory)) => factory.build(config, Tags::of(name)),
            None => (extension.build)(config),
        }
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
