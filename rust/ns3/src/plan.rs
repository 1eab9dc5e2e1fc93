//! From a job to the driver's plan, and from the driver's outcome to what was measured.

use crate::bridge::ffi;
use dymokit_core::parameter::Unit;
use dymokit_core::signal::LEAST_SNR_DB;
use dymokit_ffi::sys;
use dymokit_lab::channel::ANTENNA_HEIGHT;
use dymokit_lab::radio::{Modulation, NOISE_FIGURE, Physics, Propagation, Radio};
use dymokit_runner::Job;
use dymokit_study::results::{Measured, NodeState};
use dymokit_study::world::{Act, Node, Setup};
use std::time::Duration;

pub fn simulate(job: &Job) -> Result<Measured, String> {
    for path in &job.setup.extensions {
        dymokit_loader::load(path).map_err(|error| error.to_string())?;
    }
    let outcome = ffi::run(&plan(job)).map_err(|error| error.to_string())?;
    Ok(Measured {
        metrics: outcome.metrics.into_iter().map(|metric| (metric.name, metric.value)).collect(),
        route: outcome.way,
        nodes: outcome
            .nodes
            .into_iter()
            .map(|node| NodeState { at: [node.x, node.y], routes: node.routes, ..NodeState::default() })
            .collect(),
        delays: None,
        details: Some(serde_json::from_str(&outcome.details).map_err(|error| error.to_string())?),
    })
}

fn nanoseconds(time: Duration) -> i64 {
    time.as_nanos() as i64
}

fn plan(Job { setup, seed, pcap, journal, .. }: &Job) -> ffi::Plan {
    let world = &setup.world;
    let flows = world.flows_under(*seed).into_iter().map(|flow| ffi::Flow {
        from: flow.from as u32,
        to: flow.to as u32,
        size: flow.size,
        tcp: flow.tcp,
        interval_ns: nanoseconds(flow.interval),
        start_ns: nanoseconds(flow.start),
        stop_ns: nanoseconds(flow.stop),
        pattern: flow.pattern,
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
        deadline_ns: nanoseconds(world.deadline),
        sample_ns: nanoseconds(world.sample),
        real_arp: world.real_arp,
        range_filter: world.range_filter,
        report_nodes: world.print_routes,
        pcap: pcap.clone().unwrap_or_default(),
        journal: journal.clone().unwrap_or_default(),
        transmit_watts: world.energy.map_or(0.0, |energy| energy.transmit),
        receive_watts: world.energy.map_or(0.0, |energy| energy.receive),
        idle_watts: world.energy.map_or(0.0, |energy| energy.idle),
        radios: world.radios.iter().map(radio).collect(),
        members: world.nodes.iter().map(|node| member(setup, node)).collect(),
        flows: flows.collect(),
        events: events.collect(),
    }
}

fn radio(radio: &Radio) -> ffi::Radio {
    let of_physics = |field: fn(Physics) -> f64| radio.physics.map_or(0.0, field);
    ffi::Radio {
        standard: radio.standard.name.into(),
        mode: mode(radio, radio.bitrate),
        broadcast_mode: mode(radio, radio.broadcast_rate),
        rts_threshold: radio.rts_threshold.map_or(-1, i64::from),
        queue: radio.queue,
        control_first: radio.control_first,
        propagation: match radio.physics.map(|physics| physics.propagation).unwrap_or_default() {
            Propagation::Disk => sys::DYMOKIT_PROPAGATION_DISK,
            Propagation::FreeSpace => sys::DYMOKIT_PROPAGATION_FREE_SPACE,
            Propagation::TwoRay => sys::DYMOKIT_PROPAGATION_TWO_RAY,
            Propagation::LogDistance => sys::DYMOKIT_PROPAGATION_LOG_DISTANCE,
        },
        range: radio.range,
        frequency: radio.standard.frequency_hz,
        exponent: of_physics(|physics| physics.exponent),
        shadowing: of_physics(|physics| physics.shadowing),
        nakagami: of_physics(|physics| physics.nakagami.unwrap_or(0.0)),
        frame_loss: radio.frame_loss,
        reach: radio.reach(),
        antenna_height: ANTENNA_HEIGHT,
        power: of_physics(|physics| physics.power),
        sensitivity: of_physics(|physics| physics.sensitivity),
        sensing: of_physics(|physics| physics.sensing),
        weakest_signal: radio.weakest_signal(),
        least_snr: LEAST_SNR_DB,
        capture: of_physics(|physics| physics.capture.unwrap_or(0.0)),
        data_snr: radio.standard.threshold_dbm(radio.bitrate, f64::MIN) - radio.standard.noise_dbm(),
        noise_figure: NOISE_FIGURE,
    }
}

/// ns-3's name for a `WifiMode` of this radio.
fn mode(radio: &Radio, bitrate: f64) -> String {
    let rate = (bitrate / 1e6).to_string().replace('.', "_");
    match (radio.standard.modulation, radio.standard.channel_mhz) {
        (Modulation::Dsss, _) => format!("DsssRate{rate}Mbps"),
        (Modulation::ErpOfdm, _) => format!("ErpOfdmRate{rate}Mbps"),
        (_, 20) => format!("OfdmRate{rate}Mbps"),
        (_, width) => format!("OfdmRate{rate}MbpsBW{width}MHz"),
    }
}

fn member(setup: &Setup, node: &Node) -> ffi::Member {
    let routing = setup.routing_of(node);
    let settings = routing.native().map(|(name, value, unit)| {
        (name, format!("{value}{}", if unit == Some(Unit::Seconds) { "s" } else { "" }))
    });
    // `simulate` has loaded the extensions.
    let attributes = settings
        .chain(routing.outside_extension_settings(""))
        .map(|(name, value)| ffi::Attribute { name: name[..1].to_uppercase() + &name[1..], value });
    let [x, y] = node.at.unwrap_or_default();
    ffi::Member {
        name: node.name.clone(),
        radios: node.radios.iter().map(|&radio| radio as u32).collect(),
        movement: node.movement.clone(),
        index: node.member,
        placed: node.at.is_some(),
        x,
        y,
        battery: node.battery.unwrap_or(0.0),
        attributes: attributes.collect(),
        protocol: routing.protocol,
    }
}
