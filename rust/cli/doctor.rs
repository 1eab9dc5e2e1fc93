//! `dymokit doctor`: what is there, and the remedy for what is not.

use crate::simulators::find_inet;
use dymokit_ns3::Ns3;
use dymokit_runner::Simulator;
use std::process::Command;

/// Says whether a study can run on some simulator.
pub fn examine() -> bool {
    let say = |what: &str, finding: Result<String, String>| {
        let (mark, text) =
            finding.as_ref().map_or_else(|problem| ("missing", problem), |found| ("ok", found));
        println!("{mark:8}{what:8}{text}");
        finding.is_ok()
    };
    let tool = |name: &str, argument: &str, remedy: &str| {
        let output = Command::new(name).arg(argument).output().ok().filter(|output| output.status.success());
        say(
            name,
            output
                .and_then(|output| String::from_utf8_lossy(&output.stdout).lines().next().map(String::from))
                .ok_or(remedy.into()),
        )
    };
    let ns3 = Ns3::find().map(|ns3| format!("{} in {}", ns3.version(), ns3.libraries));

    println!("dymokit {}", env!("CARGO_PKG_VERSION"));
    let ns3 = say("ns-3", ns3.map_err(|problem| problem.0));
    let found = find_inet()
        .map(|inet| format!("{}, in {} and {}", inet.version(), inet.inet.display(), inet.omnetpp.display()));
    let inet = say("INET", found.map_err(|problem| problem.0));
    let cargo = crate::home::archive().is_some()
        || tool("cargo", "--version", "the INET plugin needs Rust: install it from https://rustup.rs");
    let make = tool("make", "--version", "the INET plugin needs make (Debian: apt install make)");
    ns3 || (inet && cargo && make)
}
