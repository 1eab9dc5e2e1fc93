//! Set-ups and outcomes whose figures are easily misread, each with a sentence for the report.

use crate::results::Record;
use crate::routing::Setting;
use crate::world::{Act, Drawn, Setup, World};

/// A flow over TCP that has sent less than this share of its packets has stalled.
const STALLED: f64 = 0.9;

fn is_stopped(world: &World, node: usize) -> bool {
    world.events.iter().any(|event| event.node == node && matches!(event.act, Act::Crash | Act::Shutdown))
}

fn restarts(world: &World, node: usize) -> bool {
    let mut acts = world.events.iter().filter(|event| event.node == node).map(|event| event.act);
    acts.any(|act| matches!(act, Act::Crash | Act::Shutdown)) && acts.any(|act| act == Act::Start)
}

/// What a reader should know about these runs of a set-up.
pub fn caveats(setup: &Setup, runs: &[Record]) -> Vec<String> {
    let world = &*setup.world;
    let routings = Vec::from_iter(world.nodes.iter().map(|node| setup.routing_of(node)));
    let running = |names: &'static [&str]| {
        routings
            .iter()
            .enumerate()
            .filter(|(_, routing)| names.contains(&routing.protocol.as_str()))
            .map(|(node, _)| node)
    };
    let has_battery = world.nodes.iter().any(|node| node.battery.is_some());
    let any_run =
        |metric, test: &dyn Fn(f64) -> bool| runs.iter().filter_map(|run| run.metric(metric)).any(test);
    let is_paced = world.flows.iter().all(|flow| !flow.interval.is_zero() && flow.pattern.is_empty());
    let due: f64 =
        world.flows.iter().map(|flow| (flow.stop - flow.start).div_duration_f64(flow.interval).floor()).sum();
    let tcp = || world.flows.iter().filter(|flow| flow.tcp);
    let all = [
        (
            any_run("lifetime_s", &|seconds| seconds >= world.duration.as_secs_f64()),
            "in some runs no battery ran out. Their `lifetime_s` is the run's duration, so the true mean is higher: make the runs longer",
        ),
        (
            !has_battery && routings.iter().any(|routing| matches!(routing.settings.get("minRelayEnergy"), Some(Setting::Number(share)) if *share > 0.0)),
            "`minRelayEnergy` has no effect, as no node has a battery: give `battery` under [energy]",
        ),
        (
            tcp().next().is_some() && is_paced && any_run("sent", &|sent| sent > 0.0 && sent < STALLED * due),
            "in some runs a TCP flow stalled, or its source was off. What it never sent does not lower `pdr`, so compare `goodput_kbps`",
        ),
        (
            tcp().any(|flow| flow.drawn == Drawn::Neither && (restarts(world, flow.from) || restarts(world, flow.to))),
            "an end of a TCP flow restarts. On INET that ends the connection for good, and on ns-3 the connection goes on",
        ),
        (
            running(&["ns3-olsr", "ns3-dsr"]).any(|node| restarts(world, node)),
            "`ns3-olsr` and `ns3-dsr` keep their routes while a node is down, which favours them after a restart",
        ),
        (
            running(&["inet-dsdv"]).any(|node| is_stopped(world, node)),
            "`inet-dsdv` goes on sending when its node is down, and INET may then stop the run with an error",
        ),
        (
            running(&["inet-aodv"]).any(|node| world.nodes[node].radios.len() > 1),
            "`inet-aodv` uses only the first radio of a node",
        ),
    ];
    all.iter().filter(|caveat| caveat.0).map(|caveat| format!("Warning: {}.", caveat.1)).collect()
}
