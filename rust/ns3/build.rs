//! Finds or fetches ns-3, and compiles our C++ against it.

#[cfg(all(feature = "link", unix))]
#[path = "build/hashes.rs"]
mod hashes;
#[cfg(all(feature = "link", unix))]
#[path = "build/link.rs"]
mod link;
#[cfg(all(feature = "link", unix))]
#[path = "build/pip.rs"]
mod pip;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    // It is set when ns-3 was found.
    println!("cargo::rustc-check-cfg=cfg(ns3)");
    #[cfg(all(feature = "link", unix))]
    if let Err(problem) = link::build() {
        problem.lines().for_each(|line| println!("cargo::error={line}"));
        println!("cargo::error=To run studies on INET alone, add --no-default-features.");
    }
}
