//! Searches the shipped `Router` for a cycle of valid next hops. `rust/check/README.md` has the results.

mod graphs;
mod machines;
mod model;
mod reckless;

use clap::Parser;
use dymokit_ideal::chaos;
use std::process::ExitCode;

const EACH_ALONE: [&str; 14] = [
    "dymo",
    "aodv",
    "dymo+multirat",
    "dymo+selfwd",
    "dymo+support",
    "dymo+multipath",
    "dymo+mpr",
    "dymo+shortcut",
    "aodv+multirat",
    "aodv+selfwd",
    "aodv+mpr",
    "aodv+multipath",
    "dymo+robust+preempt",
    "aodv+robust+preempt",
];

/// The papers' 48 combinations, and our own extensions alone and among them.
fn combinations() -> Vec<String> {
    let ours = [
        "dymo+gossip",
        "aodv+gossip",
        "dymo+shortcut",
        "dymo+support+shortcut",
        "dymo+selfwd+support+shortcut",
        "dymo+multipath+shortcut",
        "dymo+multirat+selfwd+support+multipath+mpr+gossip+shortcut",
        "dymo+robust",
        "aodv+robust",
        "dymo+robust+preempt",
        "dymo+robust+multirat+selfwd+multipath+mpr",
        "aodv+robust+preempt+multirat+selfwd+mpr",
        "aodv+robust+multipath+reckless",
        "dymo+reckless",
        "aodv+reckless",
        "dymo+robust+multipath+reckless",
    ];
    reckless::register();
    dymokit_ideal::combinations().into_iter().chain(ours.map(String::from)).collect()
}

#[derive(Parser)]
enum Command {
    /// Explore every connected graph of this many nodes
    Model {
        #[arg(long, value_parser = clap::value_parser!(u8).range(2..=5))]
        nodes: u8,
        #[command(flatten)]
        bounds: model::Bounds,
        /// Such as dymo+support or "aodv useLocalRepair=true" [default: both, and each extension alone]
        protocols: Vec<String>,
    },
    /// Run random networks of 10 to 50 nodes
    Chaos {
        /// For each protocol
        #[arg(long)]
        events: u64,
        /// [default: 64 combinations]
        protocols: Vec<String>,
    },
}

fn main() -> ExitCode {
    let or_else = |chosen: Vec<String>, all: Vec<String>| if chosen.is_empty() { all } else { chosen };
    match Command::parse() {
        Command::Model { nodes, bounds, protocols } => {
            for protocol in or_else(protocols, EACH_ALONE.map(String::from).into()) {
                let graphs = graphs::connected(nodes.into());
                match graphs
                    .iter()
                    .map(|graph| model::explore(&protocol, graph, bounds))
                    .sum::<Result<usize, _>>()
                {
                    Ok(states) => {
                        println!("{protocol}: no cycle in {states} states of {} graphs", graphs.len())
                    }
                    Err(story) => {
                        println!("{protocol}: {story}");
                        return ExitCode::FAILURE;
                    }
                }
            }
        }
        Command::Chaos { events, protocols } => {
            for protocol in or_else(protocols, combinations()) {
                println!("{protocol}: {}", chaos::run(&protocol, events));
            }
        }
    }
    ExitCode::SUCCESS
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn three_nodes_and_four_steps_make_no_cycle() {
        for protocol in EACH_ALONE {
            for graph in graphs::connected(3) {
                assert!(
                    model::explore(protocol, &graph, model::Bounds { disturbances: 3, steps: 4 }).unwrap()
                        > 100,
                    "{protocol}"
                );
            }
        }
    }

    #[test]
    fn random_calls_to_the_interface_for_extensions_make_no_cycle() {
        reckless::register();
        for protocol in ["dymo+reckless", "aodv+reckless"] {
            let tally = chaos::run(protocol, 120_000);
            assert!(
                tally.delivered > 0 && tally.statistics["reckless_offers"].0 > 100.0,
                "{protocol}: {tally}"
            );
        }
    }

    #[test]
    fn a_little_chaos_loses_track_of_no_packet() {
        for protocol in combinations() {
            assert!(chaos::run(&protocol, 2000).delivered > 0, "{protocol}");
        }
    }
}
