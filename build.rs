//! Bundles the INET plugin's sources into the command, and lets the command find ns-3's libraries.

#[path = "rust/ns3/build/hashes.rs"]
mod hashes;
#[path = "rust/cli/build/sources.rs"]
mod sources;

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if env::var_os("CARGO_CFG_UNIX").is_none() {
        println!("cargo::error=dymokit does not build on Windows itself. Use WSL2: see docs/install.md.");
        return;
    }
    if let Err(error) = sources::bundle() {
        println!("cargo::error=Cannot list the sources: {error}");
    }
    if let Ok(libraries) = env::var("DEP_DYMOKIT_NS3_LIBRARIES") {
        println!("cargo::rustc-link-arg=-Wl,-rpath,{libraries}");
    }
    // For the tests that build ns-3 programs of their own. They are empty without ns-3.
    for name in ["ARCHIVE", "INCLUDE", "LIBRARIES", "LINK", "VERSION"] {
        let value = env::var(format!("DEP_DYMOKIT_NS3_{name}")).unwrap_or_default();
        println!("cargo::rustc-env=DYMOKIT_NS3_{name}={value}");
    }
}
