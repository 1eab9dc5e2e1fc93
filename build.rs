//! Compiles the ns-3 module and driver into the command, and bundles the INET plugin's sources.

#[cfg(all(feature = "ns3", unix))]
#[path = "rust/cli/build/ns3.rs"]
mod ns3;
#[path = "rust/cli/build/sources.rs"]
mod sources;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    // It is set when the command has ns-3 in it.
    println!("cargo::rustc-check-cfg=cfg(ns3)");
    if std::env::var_os("CARGO_CFG_UNIX").is_none() {
        println!("cargo::error=dymokit does not build on Windows itself. Use WSL2: see docs/install.md.");
        return;
    }
    if let Err(error) = sources::bundle() {
        println!("cargo::error=Cannot list the sources: {error}");
    }
    #[cfg(all(feature = "ns3", unix))]
    if let Err(problem) = ns3::build() {
        problem.lines().for_each(|line| println!("cargo::error={line}"));
        println!("cargo::error=To run studies on INET alone, add --no-default-features.");
    }
}
