//! What an extension declares while it is set up: its parameters, its statistics and its wants.

use super::calls::{Callbacks, HOOKS};
use crate::sys::*;
use dymokit_core::parameter::{Parameter, Unit};
use dymokit_core::{Config, suggest};

const WANTS: [&str; 10] = [
    "position",
    "velocity",
    "energy",
    "link-quality",
    "hellos",
    "hold",
    "repair",
    "one-realm",
    "known-addresses",
    "misbehaviour",
];

const ONLY_IN_HOOKS: &str =
    "while it is set up, an extension can only declare parameters, statistics and wants";

#[derive(Debug, Default)]
pub struct Declaration {
    /// The names of the hooks that it has.
    pub hooks: Vec<&'static str>,
    pub parameters: Vec<Parameter>,
    /// Each begins with `prefix`.
    pub statistics: Vec<&'static str>,
    prefix: String,
    wants: Vec<String>,
}

fn name_in(request: &DymokitRequest) -> String {
    // SAFETY: a request's bytes last until it is answered.
    unsafe { request.bytes.text() }
}

impl Declaration {
    /// Sets the extension up once, with every parameter at its default, and notes what it declares.
    pub fn of(callbacks: &Callbacks) -> Result<Self, String> {
        let mut declaration = Self { prefix: callbacks.name.replace('-', "_") + "_", ..Self::default() };
        declaration.hooks.extend((0..).zip(HOOKS).filter(|hook| callbacks.has(hook.0)).map(|hook| hook.1));
        callbacks.create(&mut |request| declaration.note(request))?;
        Ok(declaration)
    }

    fn note(&mut self, request: &DymokitRequest) -> Result<(), String> {
        let name = name_in(request);
        match request.what {
            DYMOKIT_ASK_PARAMETER => {
                let [default, least, most] = request.numbers;
                if !(least..=most).contains(&default) {
                    return Err(format!("the default of `{name}`, {default}, is not from {least} to {most}"));
                }
                if !self.parameters.iter().any(|known| known.name == name) {
                    self.parameters.push(Parameter::number(
                        name.leak(),
                        Unit::Fraction,
                        default,
                        [least, most],
                        "",
                    ));
                }
            }
            DYMOKIT_ASK_WANT if WANTS.contains(&name.as_str()) => self.wants.push(name),
            DYMOKIT_ASK_WANT => {
                return Err(format!("unknown want `{name}`: {}", suggest::hint(&name, WANTS)));
            }
            DYMOKIT_ASK_STATISTIC => {
                if name.is_empty() || !name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') {
                    return Err(format!("the statistic `{name}` needs a name of letters, digits and _"));
                }
                if self.statistic(&name).is_err() {
                    self.statistics.push(format!("{}{name}", self.prefix).leak());
                }
            }
            _ => return Err(ONLY_IN_HOOKS.into()),
        }
        Ok(())
    }

    /// Answers a request while the extension is set up for a node.
    pub fn answer(&self, config: &Config, request: &mut DymokitRequest) -> Result<(), String> {
        let name = name_in(request);
        let is_known = match request.what {
            DYMOKIT_ASK_PARAMETER => {
                let parameter = self.parameters.iter().find(|known| known.name == name);
                parameter.map(|parameter| request.numbers[0] = config.number(parameter)).is_some()
            }
            DYMOKIT_ASK_WANT => self.wants(&name),
            DYMOKIT_ASK_STATISTIC => self.statistic(&name).is_ok(),
            _ => return Err(ONLY_IN_HOOKS.into()),
        };
        if is_known {
            Ok(())
        } else {
            Err(format!("`{name}` must be declared whatever values the parameters have"))
        }
    }

    pub fn wants(&self, what: &str) -> bool {
        self.wants.iter().any(|wanted| wanted == what)
    }

    pub fn require(&self, what: &str) -> Result<(), String> {
        if self.wants(what) { Ok(()) } else { Err(format!("this needs `setup.want(\"{what}\")`")) }
    }

    /// A statistic's full name.
    pub fn statistic(&self, name: &str) -> Result<&'static str, String> {
        let found = self.statistics.iter().copied().find(|full| full[self.prefix.len()..] == *name);
        found.ok_or_else(|| format!("this needs `setup.statistic(\"{name}\")`"))
    }
}
