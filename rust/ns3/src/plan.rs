//! From a job to the driver's plan, and from the driver's outcome to what was measured.

use crate::bridge::ffi;
use dymokit_core::parameter::Unit;
use dymokit_lab::radio::Modulation;
use dymokit_runner::Job;
use dymokit_study::results::{Measured, NodeState};
use dymokit_study::world::{Act, Node, Radio, Setup};
use std::time::Duration;

// The driver calls the C ABI.
use dymokit_ffi as _;

pub fn simulate(job: &Job) -> Result<Measured, String> {
    let outcome = ffi::run(&plan(job)).map_err(|error| error.to_string())?;
    Ok(Measured {
        metrics: outcome.metrics.into_iter().map(|metric| (metric.name, metric.value)).collect(),
        route: outcome.way,
        nodes: outcome
            .nodes
            .into_iter()
            .map(|node| NodeState { at: [node.x, node.y], routes: node.routes, ..NodeState::default() })
            .collect(),
    })
}

fn nanoseconds(time: Duration) -> i64 {
    time.as_nanos() as i64
}

fn plan(Job { setup, seed, pcap, journal, .. }: &Job) -> ffi::Plan {
    let world = &setup.world;
    let radio = |radio: &Radio| ffi::Radio {
        standard: radio.standard.name.into(),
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

/// ns-3's name for a radio's `WifiMode`.
fn mode(radio: &Radio) -> String {
    let rate = (radio.bitrate / 1e6).to_string().replace('.', "_");
    match (radio.standard.modulation, radio.standard.channel_mhz) {
        (Modulation::Dsss, _) => format!("DsssRate{rate}Mbps"),
        (Modulation::ErpOfdm, _) => format!("ErpOfdmRate{rate}Mbps"),
        (_, 20) => format!("OfdmRate{rate}Mbps"),
        (_, width) => format!("OfdmRate{rate}MbpsBW{width}MHz"),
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
