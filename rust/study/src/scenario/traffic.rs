//! Reading `[[flow]]` and `[[event]]`.

use super::quantity::SIZE;
use super::source::Parsed;
use super::tree::Item;
use crate::world::{Act, Event, Flow, World};
use std::time::Duration;

/// Sources use the ports from 1024, which must stay below the sinks' from 5000.
const MAX_FLOWS: usize = 3000;
/// From room for a packet's number up to what fits one 802.11 frame.
const SIZES: std::ops::RangeInclusive<f64> = 12.0..=2200.0;

fn find_node(world: &World, item: &Item) -> Parsed<usize> {
    item.choice("node", world.nodes.iter().map(|node| node.name.as_str()))
}

pub fn add_flows(world: &mut World, root: &Item) -> Parsed<()> {
    for item in root.all("flow") {
        item.with_keys(&["from", "to", "count", "spread", "size", "interval", "start", "stop", "transport"])?;
        let flow = read_timing(item, world.duration)?;
        let ends = read_ends(world, item)?;
        if world.flows.len() + ends.len() > MAX_FLOWS {
            return Err(item.fault(format!("there are over {MAX_FLOWS} flows, which is the limit")));
        }
        let (count, spread) = (ends.len() as u32, item.optional("spread", Item::time)?.unwrap_or_default());
        for (n, (from, to)) in (0..).zip(ends) {
            // Flows that kept the same beat would collide with every packet.
            let delay = spread * n / count;
            let beats = if flow.interval.is_zero() {
                delay
            } else {
                flow.interval * delay.div_duration_f64(flow.interval) as u32
            };
            let start =
                flow.start + Duration::from_micros((beats + flow.interval * n / count).as_micros() as u64);
            world.flows.push(Flow { from, to, start: start.min(flow.stop), ..flow });
        }
    }
    Ok(())
}

fn read_timing(item: &Item, duration: Duration) -> Parsed<Flow> {
    let tcp = item.optional("transport", |word| word.word("transport", &["udp", "tcp"]))? == Some("tcp");
    let size = item.need("size")?.quantity(&SIZE)?;
    if !SIZES.contains(&size) || size.fract() != 0.0 {
        return Err(item.need("size")?.fault("a packet has 12 to 2200 bytes"));
    }
    let interval = match (item.get("interval"), item.get("stop")) {
        (None, Some(stop)) if tcp => {
            return Err(stop.fault(
                "a TCP flow with no `interval` sends all it can until the run ends, so it has no `stop`",
            ));
        }
        (None, None) if tcp => Duration::ZERO,
        _ => item.need("interval")?.span()?,
    };
    let start = item.optional("start", Item::time)?.unwrap_or_default();
    let stop = item.optional("stop", Item::time)?.unwrap_or(duration).min(duration);
    if start >= stop {
        return Err(item
            .get("start")
            .unwrap_or(item)
            .fault(format!("the flow must start before it stops or the run ends, at {stop:?}")));
    }
    Ok(Flow { from: 0, to: 0, size: size as u32, tcp, interval, start, stop })
}

/// `count = N` makes N flows and picks their ends. With 60 nodes, `count = 3` gives 0 to 30, 1 to 31 and
/// 2 to 32. With `from`, all start at that node.
fn read_ends(world: &World, item: &Item) -> Parsed<Vec<(usize, usize)>> {
    let Some(count) = item.get("count") else {
        let (from, to) = (find_node(world, item.need("from")?)?, find_node(world, item.need("to")?)?);
        return if from == to {
            Err(item.need("to")?.fault("a flow needs two different nodes"))
        } else {
            Ok(vec![(from, to)])
        };
    };
    if let Some(to) = item.get("to") {
        return Err(to.fault("`count` picks the destinations: leave out one of the two"));
    }
    let nodes = world.nodes.len();
    if nodes < 2 {
        return Err(count.fault("a flow needs two nodes, and the run has only one"));
    }
    let from = item.optional("from", |from| find_node(world, from))?;
    // Each lap round the nodes uses another distance, so that no flow is another's reverse.
    let distance = |lap: usize| 1 + (nodes / 2 - 1 + lap) % (nodes - 1);
    let most = if from.is_some() { nodes - 1 } else { MAX_FLOWS };
    let ends = (0..count.count(1..=most)?).map(|n| match from {
        Some(from) => (from, (from + distance(n)) % nodes),
        None => (n % nodes, (n + distance(n / (nodes / 2))) % nodes),
    });
    Ok(ends.collect())
}

pub fn add_events(world: &mut World, root: &Item) -> Parsed<()> {
    for item in root.all("event") {
        let act = match item
            .with_keys(&["at", "node", "do", "to"])?
            .need("do")?
            .word("event", &["crash", "shutdown", "start", "move"])?
        {
            "move" => Act::Move(item.need("to")?.place()?),
            _ if item.get("to").is_some() => return Err(item.need("to")?.fault("only `move` has a `to`")),
            "crash" => Act::Crash,
            "shutdown" => Act::Shutdown,
            _ => Act::Start,
        };
        world.events.push(Event {
            at: item.need("at")?.time()?,
            node: find_node(world, item.need("node")?)?,
            act,
        });
    }
    // INET stops the run when a node is told to become what it is.
    world.events.sort_by_key(|event| event.at);
    let mut up: Vec<_> = world.nodes.iter().map(|node| !node.off).collect();
    world.events.retain(|event| {
        matches!(event.act, Act::Move(_))
            || std::mem::replace(&mut up[event.node], event.act == Act::Start) != up[event.node]
    });
    Ok(())
}
