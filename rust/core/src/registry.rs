//! The extensions that a protocol's name can choose from, and all parameters.

use crate::extension::Registration;
use crate::parameter::{self, Parameter};
use crate::{ConfigError, built_in, suggest};

/// A router numbers its extensions with one byte.
const CAPACITY: usize = 255;

/// Names that stand for several extensions. Those that do not work on the protocol are left out.
pub(crate) const COMBINATIONS: [(&str, &[&str]); 1] = [(
    "robust",
    &[
        "support", "shortcut", "linkcost", "retry", "repair", "quick", "noarp", "dedup", "thin", "destonly",
        "calm",
    ],
)];

/// The built-in extensions, and any that the caller has added. Hooks are called in the registry's order.
#[derive(Clone, Debug)]
pub struct Registry {
    extensions: Vec<&'static Registration>,
}

impl Registry {
    /// Only the built-in extensions.
    pub fn built_in() -> Self {
        Self { extensions: built_in::ALL.iter().collect() }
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
        if let Some(other) = self.extensions().find(|other| other.tags.overlap(extension.tags)) {
            return refuse(format!(
                "its notes would have the same tags as those of `{}`: rename one of the two",
                other.name
            ));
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
    pub(crate) fn names(&self) -> impl Iterator<Item = &'static str> {
        self.extensions().map(|extension| extension.name).chain(COMBINATIONS.map(|(name, _)| name))
    }

    /// Every parameter, under the protocol or extension that it belongs to.
    pub fn groups(&self) -> impl Iterator<Item = (&'static str, &'static [Parameter])> {
        parameter::PROTOCOL_GROUPS.into_iter().chain(self.extensions().map(|it| (it.name, it.parameters)))
    }

    /// The parameters of both protocols and of every extension.
    pub fn parameters(&self) -> impl Iterator<Item = &'static Parameter> {
        self.groups().flat_map(|(_, parameters)| parameters)
    }

    /// Finds a parameter in any spelling: `maxJitter`, `MaxJitter` or `max_jitter`.
    pub fn find_parameter(&self, name: &str) -> Result<&'static Parameter, ConfigError> {
        let plain = name.replace('_', "");
        self.parameters().find(|known| known.name.eq_ignore_ascii_case(&plain)).ok_or_else(|| {
            let hint = suggest::hint(&plain, self.parameters().map(|known| known.name));
            ConfigError::UnknownParameter { name: name.to_owned(), hint }
        })
    }
}
