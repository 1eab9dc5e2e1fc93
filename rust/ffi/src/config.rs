//! Parameters and configurations.

use crate::boundary::{Handle, Outcome, bad_argument, bad_config, guard, text, write};
use crate::convert::lasting;
use crate::extensions;
use crate::{DymokitConfig, sys::*};
use dymokit_core::parameter::{Kind, Unit, Value};
use dymokit_core::{Config, ConfigError, Registry};
use libc::c_char;

/// What a user has chosen for a node.
pub struct Choice {
    pub(crate) config: Config,
    /// Each router warns of these.
    pub(crate) warnings: Vec<String>,
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_parameter_count() -> usize {
    Registry::built_in().parameters().count()
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_parameter(index: usize, out: *mut DymokitParameter) -> DymokitStatus {
    guard(|| {
        let parameter = Registry::built_in()
            .parameters()
            .nth(index)
            .ok_or_else(|| bad_argument("no parameter has that index"))?;
        let (type_, [default_number, min, max], default_text) = match parameter.kind {
            Kind::Flag(default) => (DYMOKIT_TYPE_FLAG, [f64::from(u8::from(default)), 0.0, 1.0], ""),
            Kind::Number { unit, default, min, max } => match unit {
                Unit::Count | Unit::Bytes => (DYMOKIT_TYPE_INTEGER, [default, min, max], ""),
                Unit::Metres | Unit::Fraction => (DYMOKIT_TYPE_REAL, [default, min, max], ""),
                Unit::Seconds => (DYMOKIT_TYPE_SECONDS, [default, min, max], ""),
            },
            Kind::Text(default) => (DYMOKIT_TYPE_TEXT, [0.0; 3], default),
            Kind::Choice(words) => (DYMOKIT_TYPE_TEXT, [0.0; 3], words[0]),
        };
        let [name, help, default_text] = [parameter.name, parameter.help, default_text].map(lasting);
        unsafe { write(out, DymokitParameter { name, help, type_, default_number, min, max, default_text }) }
    })
}

fn parse(protocol: &str) -> Outcome<Config> {
    dymokit_loader::config(protocol).map_err(|error| match error {
        ConfigError::UnknownExtension { .. } => bad_config(format!(
            "{error}. For an extension of your own, name its folder in the setting `extensions`"
        )),
        _ => bad_config(error),
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_config_new(
    protocol: *const c_char,
    paths: *const c_char,
    settings: *const c_char,
    out: *mut *mut DymokitConfig,
) -> DymokitStatus {
    guard(|| unsafe {
        Handle::create(out, || {
            let loaded = extensions::load(text(paths)?)?;
            let mut config = parse(text(protocol)?)?;
            extensions::set_all(&mut config, text(settings)?)?;
            let unused = loaded.into_iter().filter(|name| !config.has_extension(name));
            let warning = |name| {
                format!(
                    "the extension `{name}` is loaded, but the protocol `{config}` does not use it. Add its name, as in `{}+{name}`",
                    config.protocol().name()
                )
            };
            Ok(Choice { warnings: unused.map(warning).collect(), config })
        })
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_config_free(config: *mut DymokitConfig) {
    unsafe { Handle::free(config) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_config_set_number(
    config: *mut DymokitConfig,
    name: *const c_char,
    value: f64,
) -> DymokitStatus {
    unsafe {
        Handle::change(config, |Choice { config, .. }| {
            let parameter = Registry::built_in().find_parameter(text(name)?).map_err(bad_config)?;
            let value = match parameter.kind {
                Kind::Flag(_) if value == 0.0 || value == 1.0 => Value::Flag(value == 1.0),
                _ => Value::Number(value),
            };
            config.set(parameter.name, value).map(drop).map_err(bad_config)
        })
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_config_set_text(
    config: *mut DymokitConfig,
    name: *const c_char,
    value: *const c_char,
) -> DymokitStatus {
    unsafe {
        Handle::change(config, |Choice { config, .. }| {
            config.set(text(name)?, Value::Text(text(value)?.into())).map(drop).map_err(bad_config)
        })
    }
}

as_declared!(
    dymokit_parameter_count,
    dymokit_parameter,
    dymokit_config_new,
    dymokit_config_free,
    dymokit_config_set_number,
    dymokit_config_set_text
);
