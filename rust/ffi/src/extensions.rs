//! Extensions from outside: loading them, their parameters, and their statistics.

use crate::boundary::{Outcome, bad_config, write};
use crate::convert::lasting;
use crate::router::with;
use crate::{DymokitRouter, sys::*};
use dymokit_core::parameter::Value;
use dymokit_core::{Config, Registry};
use libc::c_char;

/// Gives their names.
pub fn load(paths: &str) -> Outcome<Vec<&'static str>> {
    let paths = paths.split(';').map(str::trim).filter(|path| !path.is_empty());
    paths.map(|path| Ok(dymokit_loader::load(path.as_ref()).map_err(bad_config)?.registration.name)).collect()
}

pub fn set_all(config: &mut Config, settings: &str) -> Outcome {
    let spaced = settings.replace('=', " = ");
    let words = Vec::from_iter(spaced.split([' ', '\t', '\n', ';']).filter(|word| !word.is_empty()));
    for setting in words.chunks(3) {
        let &[name, "=", value] = setting else {
            return Err(bad_config(format!(
                "the extensions' parameters must be like \"a=0.5 b=2\", not \"{settings}\""
            )));
        };
        if Registry::built_in().find_parameter(name).is_ok() {
            return Err(bad_config(format!(
                "`{name}` is one of dymokit's own parameters: set it by its own name"
            )));
        }
        let number = value.trim_end_matches(',').parse();
        let number =
            number.map_err(|_| bad_config(format!("`{name}` must be a number like 0.5, not `{value}`")))?;
        config.set(name, Value::Number(number)).map_err(bad_config)?;
    }
    Ok(())
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_router_statistic(
    router: *mut DymokitRouter,
    index: usize,
    name: *mut *const c_char,
    sum: *mut f64,
    count: *mut u64,
) -> DymokitStatus {
    unsafe {
        with(router, |router| match router.statistics().nth(index) {
            Some(found) => write(name, lasting(found.0)).and(write(sum, found.1)).and(write(count, found.2)),
            None => write(name, std::ptr::null()),
        })
    }
}

as_declared!(dymokit_router_statistic);
