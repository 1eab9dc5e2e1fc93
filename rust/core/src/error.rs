//! Mistakes in what a user chooses.

use crate::Protocol;

/// A mistake in a configuration. `Display` gives the text for the user.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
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
    /// An extension cannot be added to a [`Registry`](crate::Registry).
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
