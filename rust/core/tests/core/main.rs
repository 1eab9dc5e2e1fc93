//! The protocols on a network of ideal links. "Fault N" is a row of the known-faults list in
//! `CONTRIBUTING.md`.

mod acceptance;
mod answers;
mod aodv;
mod bytes;
mod combinations;
mod config;
mod cycles;
mod discovery;
mod errors;
mod facts;
mod hosts;
mod lone;
mod lossy;
mod macs;
mod maintenance;
mod mpr;
mod multipath;
mod multirat;
mod registry;
mod robust;
mod selfwd;
mod shortcut;
mod support;
mod wire;

/// With no rings, so that one request crosses the network under either.
const BOTH: [&str; 2] = ["dymo minHopLimit=20", "aodv ttlStart=35"];

/// Runs `test` for both protocols with `settings` added, on several seeds.
fn for_both(settings: &str, test: impl Fn(dymokit_ideal::Network, &str)) {
    for protocol in BOTH {
        for seed in 1..=5 {
            println!("{protocol} {settings}, seed {seed}");
            test(dymokit_ideal::Network::new(seed), &format!("{protocol} {settings}"));
        }
    }
}
