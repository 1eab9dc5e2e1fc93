//! Where the INET plugin's sources and the bundled studies are: in the checkout, in the archive, or in the copy that
//! an installed command carries and unpacks into the user's cache.

use dymokit_core::suggest::hint;
use dymokit_report::text::aligned;
use dymokit_study::error::BadInput;
use dymokit_study::labels::same;
use dymokit_study::scenario::{self, Source};
use etcetera::BaseStrategy;
use once_cell::sync::OnceCell;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

const BUNDLE: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/bundle.rs"));

pub fn home() -> Result<&'static Path, BadInput> {
    static HOME: OnceCell<PathBuf> = OnceCell::new();
    let checked =
        |home: &Path| home.canonicalize().ok().filter(|home| home.join("cpp/inet/makefrag").is_file());
    let find = || match env::var_os("DYMOKIT_HOME").map(PathBuf::from) {
        Some(named) => checked(&named).ok_or_else(|| {
            BadInput(format!("DYMOKIT_HOME is {}, which is not a checkout of dymokit", named.display()))
        }),
        None if is_installed() => archive().and_then(|archive| checked(&archive)).map_or_else(unpacked, Ok),
        None => checked(Path::new(env!("CARGO_MANIFEST_DIR"))).map_or_else(unpacked, Ok),
    };
    HOME.get_or_try_init(find).map(PathBuf::as_path)
}

/// The unpacked archive of `make dist`, if this program is in its `bin`.
pub fn archive() -> Option<PathBuf> {
    let program = env::current_exe().and_then(fs::canonicalize).ok()?;
    program.ancestors().nth(2).filter(|root| root.join("lib/libdymokit_ffi.a").is_file()).map(PathBuf::from)
}

/// Whether this program has left the folder that cargo built it in, which is above `build/NAME/out`.
fn is_installed() -> bool {
    let built = Path::new(env!("OUT_DIR")).ancestors().nth(3).and_then(|folder| folder.canonicalize().ok());
    !env::current_exe().ok().zip(built).is_some_and(|(program, built)| program.starts_with(built))
}

/// dymokit's folder in the user's cache.
pub fn cache() -> Result<PathBuf, BadInput> {
    let folders =
        etcetera::choose_base_strategy().or(Err(BadInput("there is no home folder: set HOME".into())))?;
    Ok(folders.cache_dir().join("dymokit"))
}

fn unpacked() -> Result<PathBuf, BadInput> {
    let cache = cache()?;
    let home = cache.join(concat!("dymokit-", env!("CARGO_PKG_VERSION"), "-", env!("DYMOKIT_BUNDLE")));
    let unpacking = if home.is_dir() { Ok(()) } else { unpack(&cache, &home) };
    // Another command may have got there first.
    home.canonicalize().map_err(|error| {
        BadInput(format!(
            "cannot unpack dymokit's files into {}: {}",
            home.display(),
            unpacking.err().unwrap_or(error)
        ))
    })
}

fn unpack(cache: &Path, home: &Path) -> io::Result<()> {
    fs::create_dir_all(cache)?;
    let scratch = tempfile::tempdir_in(cache)?;
    let root = scratch.path().join("home");
    for (name, bytes) in BUNDLE {
        let path = root.join(name);
        fs::create_dir_all(path.parent().unwrap_or(&root))?;
        fs::write(&path, bytes)?;
        if name.ends_with(".sh") {
            fs::set_permissions(path, fs::Permissions::from_mode(0o755))?;
        }
    }
    fs::rename(root, home)
}

fn study_names() -> impl Iterator<Item = &'static str> + Clone {
    BUNDLE.iter().filter_map(|(name, _)| name.strip_prefix("simulations/")?.strip_suffix("/study.toml"))
}

pub fn bundled_studies() -> Vec<PathBuf> {
    study_names().filter_map(|name| Some(home().ok()?.join("simulations").join(name))).collect()
}

/// The folder of the study that `typed` names, unless that is a scenario of the user's own.
pub fn bundled_study(typed: &Path) -> Result<Option<PathBuf>, BadInput> {
    let name = typed.strip_prefix("simulations").unwrap_or(typed).to_string_lossy();
    if typed.is_file() || typed.join("study.toml").exists() || name.contains(['/', '.']) {
        return Ok(None);
    }
    match study_names().find(|known| same(known, &name)) {
        Some(known) => Ok(Some(home()?.join("simulations").join(known))),
        None if typed.exists() => Ok(None),
        None => Err(BadInput(format!(
            "cannot read {}: there is no such file, and no such bundled study: {}",
            typed.display(),
            hint(&name, study_names())
        ))),
    }
}

pub fn list_studies() -> Result<String, BadInput> {
    let row = |name: &str| {
        Ok(vec![name.to_owned(), scenario::title(&Source::read(&home()?.join("simulations").join(name))?)?])
    };
    let rows: Vec<_> = study_names().map(row).collect::<Result<_, _>>()?;
    Ok(format!("{}\nThey are in {}\n", aligned(&rows), home()?.join("simulations").display()))
}
