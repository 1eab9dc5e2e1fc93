//! Runs on ns-3, each in a process of its own: this command again, as `dymokit ns3-worker`.

mod bridge;

use crate::results::{Measured, NodeState};
use crate::run::{Job, Simulator};
use crate::scenario::{Act, Node, Radio, Setup};
use anyhow::Result;
use bridge::ffi;
use dymokit_core::parameter::Unit;
use std::fs::{self, File};
use std::path::Path;
use std::process::Command;
use std::time::Duration;

// The driver calls the C ABI.
use dymokit_ffi as _;

pub struct Ns3;

impl Simulator for Ns3 {
    fn name(&self) -> &'static str {
        "ns3"
    }

    fn version(&self) -> String {
        format!("ns-{}", env!("DYMOKIT_NS3_VERSION"))
    }

    fn fingerprint(&self, _: &Setup) -> String {
        env!("DYMOKIT_NS3_CODE").into()
    }

    fn command(&self, job: &Job, scratch: &Path) -> Result<Command> {
        let order = scratch.join("order.json");
        fs::write(&order, serde_json::to_vec(job)?)?;
        let mut command = Command::new(std::env::current_exe()?);
        command.arg("ns3-worker").stdin(File::open(order)?);
        Ok(command)
    }

    fn read(&self, _: &Path, stdout: &str) -> Result<Measured> {
        Ok(serde_json::from_str(stdout.lines().last().unwrap_or_default())?)
    }
}

/// Runs the job on standard input, and prints what it measured.
pub fn work() -> Result<()> {
    let job: Job = serde_json::from_str(&std::io::read_to_string(std::io::stdin())?)?;
    let outcome = ffi::run(&plan(&job))?;
    let measured = Measured {
        metrics: outcome.metrics.into_iter().map(|metric| (metric.name, metric.value)).collect(),
        route: outcome.way,
        nodes: outcome
            .nodes
            .into_iter()
            .map(|node| NodeState { at: [node.x, node.y], routes: node.routes, ..NodeState::default() })
            .collect(),
    };
    println!("\n{}", serde_json::to_string(&measured)?);
    Ok(())
}

fn nanoseconds(time: Duration) -> i64 {
    time.as_nanos() as i64
}

fn plan(Job { setup, seed, pcap, journal, .. }: &Job) -> ffi::Plan {
    let world = &setup.world;
    let radio = |radio: &Radio| ffi::Radio {
        standard: radio.standard.clone(),
        mode: mode(radio),
        range: radio.range,
    };
    let flows = world.flows.iter().map(|flow| ffi::Flow {
        from: flow.from as u32,
        to: flow.to as u32,
        size: flow.size,
        tcp: flow.tcp,
        interval_ns: nanoseconds(flow.interval),
        start_ns: nanoseconds(flow.start),
        stop_ns: nanoseconds(flow.stop),
    });
    let off = world
        .nodes
        .iter()
        .enumerate()
        .filter(|(_, node)| node.off)
        .map(|(index, _)| (Duration::ZERO, index, Act::Crash));
    let events = off.chain(world.events.iter().map(|event| (event.at, event.node, event.act))).map(
        |(at, node, act)| {
            let (act, [x, y]) = match act {
                Act::Crash | Act::Shutdown => (ffi::Act::Stop, [0.0; 2]),
                Act::Start => (ffi::Act::Start, [0.0; 2]),
                Act::Move(to) => (ffi::Act::Move, to),
            };
            ffi::Event { at_ns: nanoseconds(at), node: node as u32, act, x, y }
        },
    );
    ffi::Plan {
        seed: *seed,
        duration_ns: nanoseconds(world.duration),
        ours: setup.baselines().next().is_none(),
        real_arp: world.real_arp,
        range_filter: world.range_filter,
        report_nodes: world.print_routes,
        pcap: pcap.clone().unwrap_or_default(),
        journal: journal.clone().unwrap_or_default(),
        radios: world.radios.iter().map(radio).collect(),
        members: world.nodes.iter().map(|node| member(setup, node)).collect(),
        flows: flows.collect(),
        events: events.collect(),
    }
}

fn mode(radio: &Radio) -> String {
    let rate = (radio.bitrate / 1e6).to_string().replace('.', "_");
    match radio.standard.as_str() {
        "802.11b" => format!("DsssRate{rate}Mbps"),
        "802.11g" => format!("ErpOfdmRate{rate}Mbps"),
        "802.11p" => format!("OfdmRate{rate}MbpsBW10MHz"),
        _ => format!("OfdmRate{rate}Mbps"),
    }
}

fn member(setup: &Setup, node: &Node) -> ffi::Member {
    let routing = setup.routing_of(node);
    let attributes = routing.native().map(|(name, value, unit)| ffi::Attribute {
        name: name[..1].to_uppercase() + &name[1..],
        value: format!("{value}{}", if unit == Some(Unit::Seconds) { "s" } else { "" }),
    });
    let [x, y] = node.at.unwrap_or_default();
    ffi::Member {
        radios: node.radios.iter().map(|&radio| radio as u32).collect(),
        movement: node.movement.clone(),
        index: node.member,
        placed: node.at.is_some(),
        x,
        y,
        attributes: attributes.collect(),
        protocol: routing.protocol,
    }
}
