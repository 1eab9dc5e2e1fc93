//! The work of build.rs. Paths start from this crate's folder.

use super::hashes::{files, fingerprint, sha256};
use super::pip;
use etcetera::BaseStrategy;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

const WHEEL: &str = "ns3==3.44.post0";
const WHEEL_SHA256: &str = "2a98479a4a3a1bb819b95ce061871a9d068268b42351b8f0ef598160939ba7ce";
const MODULES: [&str; 15] = [
    "mesh",
    "aodv",
    "dsdv",
    "dsr",
    "olsr",
    "applications",
    "internet-apps",
    "point-to-point",
    "internet",
    "wifi",
    "energy",
    "propagation",
    "mobility",
    "network",
    "core",
];
const CPP: [&str; 3] = ["../../cpp/ns3/model", "../../cpp/ns3/helper", "../../cpp/ns3/driver"];
const BRIDGE: &str = "src/bridge.rs";
const HEADERS: &str = "../../cpp/include";

struct Ns3 {
    include: PathBuf,
    libraries: PathBuf,
    /// What comes before and after a module's name in its library's: `ns3.44-` and `-default`.
    prefix: String,
    suffix: String,
}

pub fn build() -> Result<(), String> {
    let root = match variable("NS3_ROOT") {
        // Cargo has left the folder that the user is in, so a relative path starts from the checkout.
        Some(root) => {
            std::path::absolute(Path::new("../..").join(root)).map_err(|error| error.to_string())?
        }
        None if wheel_fits() => wheel()?,
        None => {
            println!(
                "cargo::warning=The ready-built ns-3 is for Linux on x86-64, so this dymokit runs studies on \
                 INET alone. For ns-3, build it, and name its folder in NS3_ROOT."
            );
            return Ok(());
        }
    };
    let ns3 = Ns3::find(&root)?;
    compile(&ns3)?;
    println!("cargo::rustc-cfg=ns3");
    let rust = [
        "../core/src",
        "../extension/src",
        "../extension/python",
        "../lab/src",
        "../loader/src",
        "../ffi/src",
        "src",
        HEADERS,
    ];
    println!("cargo::rustc-env=DYMOKIT_NS3_CODE={}", fingerprint(&[&rust[..], &CPP].concat()));

    let names = MODULES.map(|module| format!("{}{module}{}", ns3.prefix, ns3.suffix));
    println!("cargo::rustc-link-search=native={}", ns3.libraries.display());
    names.iter().for_each(|name| println!("cargo::rustc-link-lib=dylib={name}"));
    let version = ns3.prefix.trim_start_matches("ns").trim_end_matches('-');
    println!("cargo::rustc-env=DYMOKIT_NS3_VERSION={version}");
    println!("cargo::rustc-env=DYMOKIT_NS3_LIBRARIES={}", ns3.libraries.display());
    println!("cargo::metadata=version={version}");
    println!("cargo::metadata=libraries={}", ns3.libraries.display());
    println!("cargo::metadata=link={}", names.join(" "));
    Ok(())
}

fn variable(name: &str) -> Option<PathBuf> {
    println!("cargo::rerun-if-env-changed={name}");
    env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from)
}

impl Ns3 {
    /// `root` is an installation's prefix or a built source tree.
    fn find(root: &Path) -> Result<Self, String> {
        let multiarch = format!("lib/{}-linux-gnu", env::consts::ARCH);
        let places = [root.to_owned(), root.join("build")]
            .into_iter()
            .filter(|base| base.join("include/ns3").is_dir());
        let folders = places
            .flat_map(|base| ["lib64", "lib", &multiarch].map(|lib| (base.join("include"), base.join(lib))));
        for (include, libraries) in folders {
            let mut names: Vec<_> = fs::read_dir(&libraries)
                .into_iter()
                .flatten()
                .flatten()
                .map(|entry| entry.file_name())
                .collect();
            names.sort();
            let core = names.iter().filter_map(|name| {
                name.to_str()?.strip_prefix("lib")?.strip_suffix(env::consts::DLL_SUFFIX)?.split_once("core")
            });
            if let Some((prefix, suffix)) = core
                .into_iter()
                .find(|(prefix, suffix)| prefix.starts_with("ns3") && !suffix.contains("test"))
            {
                println!("cargo::rerun-if-changed={}", include.join("ns3/core-module.h").display());
                return Ok(Self { include, libraries, prefix: prefix.into(), suffix: suffix.into() });
            }
        }
        Err(format!(
            "{} holds no built ns-3: NS3_ROOT must name a built source tree, or a prefix such as /usr.",
            root.display()
        ))
    }
}

/// Whether PyPI's build of ns-3 runs on the platform that the command is built for.
fn wheel_fits() -> bool {
    let target = |part| env::var(format!("CARGO_CFG_TARGET_{part}")).unwrap_or_default();
    target("OS") == "linux" && target("ARCH") == "x86_64" && target("ENV") == "gnu"
}

/// Unpacks PyPI's build of ns-3 into the user's cache, once.
fn wheel() -> Result<PathBuf, String> {
    println!("cargo::rerun-if-env-changed=XDG_CACHE_HOME");
    let folders =
        etcetera::choose_base_strategy().or(Err("There is no home folder to keep ns-3 in: set HOME."))?;
    let cache = folders.cache_dir().join("dymokit");
    let root = cache.join(WHEEL.replace("==", "-"));
    if root.is_dir() {
        return Ok(root);
    }
    let scratch = cache.join(format!("download-{}", std::process::id()));
    let unpacked = download(&scratch).and_then(|archive| {
        let moved = unpack(archive, &scratch).and_then(|()| fs::rename(scratch.join("ns3"), &root));
        // Another build may have got there first.
        moved.or_else(|error| {
            if root.is_dir() {
                Ok(())
            } else {
                Err(format!("Cannot unpack ns-3 into {}: {error}", cache.display()))
            }
        })
    });
    fs::remove_dir_all(&scratch).ok();
    unpacked.map(|()| root)
}

fn download(folder: &Path) -> Result<Vec<u8>, String> {
    pip::download(&[&["python3", "-m", "pip"], &["pip3"], &["pip"]], WHEEL, folder)?;
    let archive = files(folder).into_iter().flat_map(fs::read).find(|bytes| sha256(bytes) == WHEEL_SHA256);
    archive.ok_or(format!("What pip fetched for {WHEEL} does not have the SHA-256 {WHEEL_SHA256}."))
}

fn unpack(archive: Vec<u8>, folder: &Path) -> io::Result<()> {
    zip::ZipArchive::new(io::Cursor::new(archive))?.extract(folder)?;
    // cargo watches this header. If it were newer than this build's start, the next command would build again.
    let header = fs::File::open(folder.join("ns3/include/ns3/core-module.h"))?;
    header.set_modified(std::time::UNIX_EPOCH + std::time::Duration::from_secs(1_000_000_000))
}

fn compile(ns3: &Ns3) -> Result<(), String> {
    let flags = variable("DYMOKIT_CXXFLAGS").unwrap_or_default().display().to_string();
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("cargo gave no OUT_DIR")?);
    // `-isystem /usr/include` would break the C++ library's own headers, so ns-3's get a folder to themselves.
    let include = out.join("ns3-include");
    fs::remove_file(include.join("ns3")).ok();
    let linked = fs::create_dir_all(&include)
        .and_then(|()| std::os::unix::fs::symlink(ns3.include.join("ns3"), include.join("ns3")));
    linked.map_err(|error| error.to_string())?;
    println!("cargo::metadata=include={}", include.display());
    println!("cargo::metadata=archive={}", out.join("libdymokit_ns3.a").display());
    // clippy and rustdoc each run this script anew, and link nothing.
    if variable("DYMOKIT_CHECK_ONLY").is_some() {
        return Ok(());
    }
    // A change to the core runs this script again, and must not cost a minute of C++.
    let stamp = format!(
        "{} {flags} {}",
        ns3.include.display(),
        fingerprint(&[&CPP[..], &[HEADERS, BRIDGE, "../../Cargo.lock"]].concat())
    );
    if fs::read_to_string(out.join("stamp")).ok().as_ref() != Some(&stamp) {
        fs::remove_file(out.join("stamp")).ok();
        let mut build = cxx_build::bridge(BRIDGE);
        let compiler = build.try_get_compiler().map_err(|error| error.to_string())?;
        if compiler.to_command().arg("--version").output().is_err() {
            return Err("A C++20 compiler is needed for ns-3: install one (Debian: apt install g++).".into());
        }
        let [model, helper, driver] = CPP.map(|folder| {
            files(Path::new(folder))
                .into_iter()
                .filter(|file| file.extension().is_some_and(|end| end == "cc"))
        });
        // As one file, the driver compiles in a third of the time. The module's files stay apart, as they are in ns-3's build.
        let includes = driver.map(|file| format!("#include {:?}\n", file.file_name().unwrap_or_default()));
        fs::write(out.join("whole-driver.cc"), String::from_iter(includes))
            .map_err(|error| error.to_string())?;
        build.file(out.join("whole-driver.cc")).files(model.chain(helper));
        build.include(CPP[2]).std("c++20").debug(false).cargo_metadata(false);
        build.flag("-isystem").flag(&include).flags(flags.split_whitespace());
        build
            .try_compile("dymokit_ns3")
            .map_err(|error| format!("Our C++ did not compile against {}: {error}", ns3.include.display()))?;
        fs::write(out.join("stamp"), stamp).map_err(|error| error.to_string())?;
    }
    println!("cargo::rustc-link-search=native={}", out.display());
    println!("cargo::rustc-link-lib=static=dymokit_ns3");
    Ok(())
}
