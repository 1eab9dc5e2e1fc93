//! What an extension declares while it is set up: its parameters, its statistics and its wants.

use crate::calls::Callbacks;
use dymokit_core::parameter::{Parameter, Unit, Values};
use dymokit_core::{Needs, suggest};
use dymokit_extension::declared::Requests;

const ONLY_IN_HOOKS: &str =
    "while it is set up, an extension can only declare parameters, statistics and wants";

#[derive(Debug, Default)]
pub struct Declaration {
    pub parameters: Vec<Parameter>,
    /// Each begins with `prefix`.
    pub statistics: Vec<&'static str>,
    pub wanted: Needs,
    prefix: String,
}

fn need_of(word: &str) -> Result<Needs, String> {
    let known = Needs::ALL.iter().find(|need| need.2 == word && !word.is_empty()).map(|need| need.0);
    known.ok_or_else(|| {
        format!("unknown want `{word}`: {}", suggest::hint(word, Needs::ALL.iter().map(|need| need.2)))
    })
}

impl Declaration {
    /// Sets the extension up once, with every parameter at its default, and notes what it declares.
    pub fn of(callbacks: &Callbacks) -> Result<Self, String> {
        let mut declaration = Self { prefix: callbacks.name.replace('-', "_") + "_", ..Self::default() };
        callbacks.create(&mut declaration)?;
        Ok(declaration)
    }

    /// What answers while the extension is set up for a node.
    pub fn with<'a>(&'a self, values: &'a Values) -> impl Requests {
        ForNode(self, values)
    }

    /// A statistic's name after the extension's.
    pub fn full_name(&self, name: &str) -> Result<&'static str, String> {
        let found = self.statistics.iter().copied().find(|full| full[self.prefix.len()..] == *name);
        found.ok_or_else(|| format!("this needs `setup.statistic(\"{name}\")`"))
    }
}

impl Requests for Declaration {
    fn refusal(&self) -> String {
        ONLY_IN_HOOKS.into()
    }

    fn parameter(&mut self, name: &str, default: f64, least: f64, most: f64) -> Result<f64, String> {
        if !(least..=most).contains(&default) {
            return Err(format!("the default of `{name}`, {default}, is not from {least} to {most}"));
        }
        if !self.parameters.iter().any(|known| known.name == name) {
            self.parameters.push(Parameter::number(
                name.to_owned().leak(),
                Unit::Fraction,
                default,
                [least, most],
                "",
            ));
        }
        Ok(default)
    }

    fn want(&mut self, what: &str) -> Result<(), String> {
        need_of(what).map(|need| self.wanted = self.wanted | need)
    }

    fn statistic(&mut self, name: &str) -> Result<(), String> {
        if name.is_empty() || !name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') {
            return Err(format!("the statistic `{name}` needs a name of letters, digits and _"));
        }
        if self.full_name(name).is_err() {
            self.statistics.push(format!("{}{name}", self.prefix).leak());
        }
        Ok(())
    }
}

struct ForNode<'a>(&'a Declaration, &'a Values);

fn declared<T>(name: &str, found: Option<T>) -> Result<T, String> {
    found.ok_or_else(|| format!("`{name}` must be declared whatever values the parameters have"))
}

impl Requests for ForNode<'_> {
    fn refusal(&self) -> String {
        ONLY_IN_HOOKS.into()
    }

    fn parameter(&mut self, name: &str, _: f64, _: f64, _: f64) -> Result<f64, String> {
        declared(name, self.0.parameters.iter().find(|known| known.name == name))
            .map(|known| self.1.number(known))
    }

    fn want(&mut self, what: &str) -> Result<(), String> {
        declared(what, self.0.wanted.has(need_of(what)?).then_some(()))
    }

    fn statistic(&mut self, name: &str) -> Result<(), String> {
        declared(name, self.0.full_name(name).ok()).map(drop)
    }
}
