//! Loading extensions from outside. What is loaded stays loaded, for the whole process.

mod calls;
mod declaration;
pub mod folder;
mod outsider;
mod python;
mod requests;

pub use calls::Failure;

use calls::Callbacks;
use declaration::Declaration;
use dymokit_core::extension::{Registration, Setup, Tags};
use dymokit_core::{Config, ConfigError, Protocol, Registry};
use dymokit_extension::declared::HOOKS;
use dymokit_extension::sys::{DYMOKIT_EXTENSION_VERSION, DymokitExtension};
use outsider::Plugin;
use std::ffi::CStr;
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

/// An extension that has been loaded.
#[derive(Clone, Debug)]
pub struct Loaded {
    /// Its name and its parameters.
    pub registration: &'static Registration,
    /// The full path of the folder or file that it was loaded by.
    pub path: PathBuf,
    /// The shared library or Python file that runs.
    pub code: PathBuf,
    /// The names of its hooks.
    pub hooks: Vec<&'static str>,
    /// Its statistics, each after the extension's name, as in `watchdog_accused`.
    pub statistics: &'static [&'static str],
}

struct Known {
    registry: Registry,
    loaded: Vec<Loaded>,
}

fn known() -> MutexGuard<'static, Known> {
    static KNOWN: LazyLock<Mutex<Known>> =
        LazyLock::new(|| Mutex::new(Known { registry: Registry::built_in(), loaded: Vec::new() }));
    KNOWN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The built-in extensions, and those that have been loaded.
pub fn registry() -> Registry {
    known().registry.clone()
}

/// The configuration for a protocol's name, which may have any of those extensions.
pub fn config(protocol: &str) -> Result<Config, ConfigError> {
    Config::new(&known().registry, protocol)
}

/// The extensions that have been loaded, in order.
pub fn loaded() -> Vec<Loaded> {
    known().loaded.clone()
}

/// Loads the extension in a folder, a shared library or a Python file, unless it is loaded already. This runs its code.
pub fn load(path: &Path) -> Result<Loaded, ConfigError> {
    let refuse = |problem: String| {
        ConfigError::Extension(format!("cannot load the extension {}: {problem}", path.display()))
    };
    let path = path.canonicalize().map_err(|error| refuse(error.to_string()))?;
    let mut known = known();
    if let Some(loaded) = known.loaded.iter().find(|loaded| loaded.path == path) {
        return Ok(loaded.clone());
    }
    let code = if path.is_dir() { folder::code_in(&path).map_err(refuse)? } else { path.clone() };
    let table = if folder::is_python(&code) { python::start(&code) } else { open_library(&code) };
    // SAFETY: whoever names a file trusts it to be an extension.
    unsafe { known.add(table.map_err(refuse)?, path, code) }.map_err(refuse)
}

/// Adds an extension that is a part of this program.
///
/// # Safety
/// The table must be as `dymokit_extension.h` describes it.
pub unsafe fn add(table: *const DymokitExtension) -> Result<Loaded, ConfigError> {
    // SAFETY: the caller's promise.
    unsafe { known().add(table, PathBuf::new(), PathBuf::new()) }.map_err(ConfigError::Extension)
}

fn open_library(file: &Path) -> Result<*const DymokitExtension, String> {
    // SAFETY: whoever names a library trusts it to be an extension.
    unsafe {
        let library = Box::leak(Box::new(libloading::Library::new(file).map_err(|error| error.to_string())?));
        let entry = library.get::<unsafe extern "C" fn() -> *const DymokitExtension>(b"dymokit_extension");
        Ok(entry.or(Err("it has no function `dymokit_extension`: use the macro that the guide shows"))?())
    }
}

impl Known {
    unsafe fn add(
        &mut self,
        table: *const DymokitExtension,
        path: PathBuf,
        code: PathBuf,
    ) -> Result<Loaded, String> {
        // SAFETY: a table of any version begins with that version.
        match unsafe { table.cast::<u32>().as_ref() } {
            Some(&DYMOKIT_EXTENSION_VERSION) => {}
            Some(version) => {
                return Err(format!(
                    "it is for version {version} of the interface, and this dymokit has version \
                     {DYMOKIT_EXTENSION_VERSION}: build it again with `dymokit build`"
                ));
            }
            None => return Err("its table is null".into()),
        }
        // SAFETY: the version is ours, and a table lasts as long as its library.
        let table = unsafe { &*table };
        let (Some(create), Some(hook), Some(destroy), false) =
            (table.create, table.hook, table.destroy, table.name.is_null())
        else {
            return Err("its table lacks a name or a callback".into());
        };
        // SAFETY: the name is a C string that lasts as long as the table.
        let name = unsafe { CStr::from_ptr(table.name) }.to_str().or(Err("its name is not UTF-8"))?;
        let callbacks = Callbacks { name, hooks: table.hooks, data: table.data, create, hook, destroy };
        let plugin: &Plugin =
            Box::leak(Box::new(Plugin { declaration: Declaration::of(&callbacks)?, callbacks }));
        let registration = Box::leak(Box::new(Registration {
            name,
            protocols: &Protocol::ALL,
            parameters: &plugin.declaration.parameters,
            tags: Tags::of(name),
            build: Box::leak(Box::new(|setup: &mut Setup| plugin.build(setup))),
        }));
        self.registry.add(registration).map_err(|error| error.to_string())?;
        let hooks =
            HOOKS.iter().filter(|hook| plugin.callbacks.has(hook.number)).map(|hook| hook.name).collect();
        let loaded = Loaded { registration, path, code, hooks, statistics: &plugin.declaration.statistics };
        self.loaded.push(loaded.clone());
        Ok(loaded)
    }
}
