//! Reading protocols' names, `[parameters]` and `[variant]`.

use super::quantity::{LENGTH, SHARE, SIZE, TIME};
use super::source::Parsed;
use super::tree::{Entry, Item};
use crate::labels::same;
use crate::routing::{BASELINES, Baseline, Routing, Setting, Settings};
use dymokit_core::parameter::{Kind, Unit};
use dymokit_core::{ConfigError, papers, suggest};

/// The name of a protocol or baseline as we write it, or else what is wrong with it.
pub fn protocol_name(typed: &str) -> Result<String, String> {
    protocol_name_beside(typed, &[])
}

/// The same, where the suggestion for a wrong name may be one of these variants.
pub fn protocol_name_beside(typed: &str, variants: &[Entry]) -> Result<String, String> {
    if let Some(baseline) = Baseline::named(typed.trim()) {
        return Ok(baseline.name.into());
    }
    match dymokit_loader::config(typed) {
        Ok(config) => Ok(config.to_string()),
        Err(ConfigError::UnknownProtocol { .. }) if !typed.contains('+') => {
            let mut names: Vec<&str> = papers::protocol_names().collect();
            names.extend(BASELINES.iter().map(|baseline| baseline.name));
            names.extend(variants.iter().map(|variant| variant.key.as_str()));
            let hint = suggest::hint(typed, names);
            Err(format!("unknown protocol `{typed}`: {hint}"))
        }
        Err(error) => Err(error.to_string()),
    }
}

pub fn read_protocol(item: &Item) -> Parsed<String> {
    protocol_name(&item.label()?).map_err(|problem| item.fault(problem))
}

/// The protocol of a node or a group. A name like `+blackhole` is added to the run's protocol.
pub fn read_own_protocol(item: &Item) -> Parsed<String> {
    let typed = item.label()?;
    if typed.starts_with('+') {
        let whole = protocol_name(&format!("dymo{typed}")).map_err(|problem| item.fault(problem))?;
        return Ok(whole["dymo".len()..].into());
    }
    if protocol_name(&format!("dymo+{typed}")).is_ok() {
        return Err(item
            .fault(format!("`{typed}` is an extension: write `+{typed}` to add it to the run's protocol")));
    }
    match read_protocol(item)? {
        name if name == "oracle" => {
            Err(item.fault("`oracle` routes all nodes or none: name it in `protocols`"))
        }
        name => Ok(name),
    }
}

/// A `[variant.NAME]`: its `protocol`, and parameters beside it.
pub fn read_variant(variant: &Item) -> Parsed<Routing> {
    let entries =
        || variant.entries().map(|entries| entries.iter().filter(|entry| !same(&entry.key, "protocol")));
    let routing =
        Routing { protocol: read_protocol(variant.need("protocol")?)?, settings: read_settings(entries()?)? };
    let lacks = |baseline: &Baseline, entry: &Entry| {
        dymokit_loader::registry()
            .find_parameter(&entry.key)
            .is_ok_and(|p| baseline.name_of(p.name).is_none())
    };
    match entries()?.find(|entry| routing.baseline().is_some_and(|baseline| lacks(baseline, entry))) {
        Some(entry) => {
            Err(entry.fault(format!("`{}` has no parameter like `{}`", routing.protocol, entry.key)))
        }
        None => Ok(routing),
    }
}

pub fn read_settings<'a>(entries: impl IntoIterator<Item = &'a Entry>) -> Parsed<Settings> {
    let read = |entry: &Entry| {
        let (parameter, item) = (
            dymokit_loader::registry().find_parameter(&entry.key).map_err(|error| entry.fault(error))?,
            &entry.item,
        );
        let setting = match parameter.kind {
            Kind::Flag(_) => Setting::Flag(item.flag()?),
            Kind::Number { unit, .. } => Setting::Number(match unit {
                Unit::Count => item.number()?,
                Unit::Fraction => item.signed(&SHARE)?,
                Unit::Seconds => item.signed(&TIME)?,
                Unit::Metres => item.signed(&LENGTH)?,
                Unit::Bytes => item.signed(&SIZE)?,
            }),
            Kind::Choice(words) => Setting::Text(item.word("value", words)?.into()),
            Kind::Text(_) => Setting::Text(item.label()?),
        };
        parameter.check(&(&setting).into()).map_err(|error| item.fault(error))?;
        Ok((parameter.name.to_owned(), setting))
    };
    entries.into_iter().map(read).collect()
}
