//! Compiles the ns-3 module and driver into the command, and bundles the INET plugin's sources.

#[cfg(feature = "ns3")]
#[path = "rust/cli/build/ns3.rs"]
mod ns3;
#[path = "rust/cli/build/sources.rs"]
mod sources;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if let Err(error) = sources::bundle() {
        println!("cargo::error=Cannot list the sources: {error}");
    }
    #[cfg(feature = "ns3")]
    if let Err(problem) = ns3::build() {
        problem.lines().for_each(|line| println!("cargo::error={line}"));
        println!("cargo::error=To run studies on INET alone, add --no-default-features.");
    }
}
