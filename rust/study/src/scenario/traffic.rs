//! Reading `[[flow]]`.

use super::keys;
use super::nodes::find_node;
use super::quantity::{BITRATE, SIZE, to_time};
use super::source::Parsed;
use super::tree::Item;
use crate::world::{Drawn, Flow, World};
use dymokit_lab::text::unreadable;
use dymokit_lab::traffic::{Gaps, Pattern, cbrgen};
use std::fs::File;
use std::path::Path;
use std::time::Duration;

/// Sources use the ports from 1024, which must stay below the sinks' from 5000.
const MAX_FLOWS: usize = 3000;
/// From room for a packet's number up to what fits one 802.11 frame.
const SIZES: std::ops::RangeInclusive<f64> = 12.0..=2200.0;

/// Traffic files are named from `folder`. Gives what the user should know about them.
pub fn add_flows(world: &mut World, root: &Item, folder: &Path) -> Parsed<Vec<String>> {
    let mut notes = Vec::new();
    for item in root.all("flow") {
        match item.get("file") {
            Some(_) => notes.extend(add_file(world, item.with_keys(&["file", "stop"])?, folder)?),
            None => add_table(world, item)?,
        }
        if world.flows.len() > MAX_FLOWS {
            return Err(item.fault(format!("there are over {MAX_FLOWS} flows, which is the limit")));
        }
    }
    Ok(notes)
}

fn add_file(world: &mut World, item: &Item, folder: &Path) -> Parsed<Vec<String>> {
    let (place, name) = (item.need("file")?, item.need("file")?.label()?);
    let connections = File::open(folder.join(&name)).map_err(unreadable).and_then(cbrgen::read);
    let connections = connections.map_err(|(line, problem)| {
        place.fault(format!("{name}{}: {problem}", line.map(|line| format!(":{line}")).unwrap_or_default()))
    })?;
    let end = item.optional("stop", Item::time)?.unwrap_or(world.duration).min(world.duration);
    let (all, before) = (connections.len(), world.flows.len());
    for connection in connections.into_iter().filter(|connection| connection.start < end.as_secs_f64()) {
        let fault = |problem: &str| {
            place.fault(format!(
                "{name}: in the connection from {} to {}, {problem}",
                connection.from, connection.to
            ))
        };
        let node = |number: u32| {
            let found = world.nodes.iter().position(|node| node.name == number.to_string());
            found.ok_or_else(|| fault(&format!("the run has no node named `{number}`. cbrgen.tcl can name one node more than its `-nn`: add that node")))
        };
        let time = |seconds| to_time(seconds).map_err(|problem| fault(&problem));
        let flow = Flow {
            from: node(connection.from)?,
            to: node(connection.to)?,
            size: connection.size as u32,
            tcp: connection.interval.is_none(),
            interval: time(connection.interval.unwrap_or(0.0))?,
            pattern: pattern_text(connection.pattern),
            drawn: Drawn::Neither,
            start: time(connection.start)?,
            stop: time(connection.stop.unwrap_or(f64::MAX).min(end.as_secs_f64()))?,
        };
        let problems = [
            (flow.from == flow.to, "both ends are one node"),
            (!SIZES.contains(&connection.size), "a packet must have 12 to 2200 bytes"),
            (!flow.tcp && flow.interval < Duration::from_micros(1), "the interval must be above 0"),
            (flow.stop <= flow.start, "the stop is not after the start"),
        ];
        if let Some((_, problem)) = problems.iter().find(|(is_wrong, _)| *is_wrong) {
            return Err(fault(problem));
        }
        world.flows.push(flow);
    }
    let (taken, mut notes) = (&world.flows[before..], Vec::new());
    if taken.is_empty() {
        return Err(place.fault(format!("no connection in {name} starts before {end:?}")));
    }
    if taken.len() < all {
        notes.push(format!("{} of the {all} connections in {name} start before {end:?}.", taken.len()));
    }
    if taken.iter().any(|flow| flow.tcp) {
        notes.push(format!(
            "TCP is the simulator's own, with its own window: `window_` in {name} has no effect."
        ));
    }
    Ok(notes)
}

fn pattern_text(pattern: Pattern) -> String {
    if pattern == Pattern::default() { String::new() } else { pattern.to_string() }
}

fn add_table(world: &mut World, item: &Item) -> Parsed<()> {
    item.with_keys_of(&[keys::FLOW])?;
    let timing = read_timing(item, world.duration)?;
    let flow = Flow { pattern: pattern_text(read_pattern(item)?), drawn: read_drawn(item)?, ..timing };
    let ends = read_ends(world, item)?;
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
        world.flows.push(Flow { from, to, start: start.min(flow.stop), ..flow.clone() });
    }
    Ok(())
}

fn read_pattern(item: &Item) -> Parsed<Pattern> {
    let word = item.optional("pattern", |word| word.word("pattern", &["constant", "poisson", "on-off"]))?;
    if let Some(length) = item.get("on").or(item.get("off")).filter(|_| word != Some("on-off")) {
        return Err(length.fault("this needs `pattern = \"on-off\"` beside it"));
    }
    let gaps = match word {
        Some("poisson") => Gaps::Poisson,
        Some("on-off") => Gaps::OnOff {
            on: item.need("on")?.span()?.as_secs_f64(),
            off: item.need("off")?.time()?.as_secs_f64(),
        },
        _ => return Ok(Pattern::default()),
    };
    item.need("interval").or_else(|missing| item.get("rate").ok_or(missing))?;
    Pattern::from(gaps).to_string().parse().map_err(|problem: String| item.fault_at("on", problem))
}

fn read_drawn(item: &Item) -> Parsed<Drawn> {
    if item.optional("pairs", |word| word.word("kind of pairs", &["fixed", "random"]))? != Some("random") {
        return Ok(Drawn::Neither);
    }
    item.need("count")?;
    Ok(if item.get("from").is_some() { Drawn::Sink } else { Drawn::Both })
}

fn read_timing(item: &Item, duration: Duration) -> Parsed<Flow> {
    let tcp = item.optional("transport", |word| word.word("transport", &["udp", "tcp"]))? == Some("tcp");
    let size = item.need("size")?.quantity(&SIZE)?;
    if !SIZES.contains(&size) || size.fract() != 0.0 {
        return Err(item.need("size")?.fault("a packet has 12 to 2200 bytes"));
    }
    let interval = match (item.get("rate"), item.get("interval")) {
        (Some(rate), Some(_)) => return Err(rate.fault("give either `rate` or `interval`")),
        (Some(rate), None) => to_time(size * 8.0 / rate.quantity(&BITRATE)?)
            .ok()
            .filter(|interval| *interval >= Duration::from_micros(1))
            .ok_or_else(|| {
                rate.fault("the rate must be above 0, and give at most a million packets a second")
            })?,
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
    Ok(Flow { size: size as u32, tcp, interval, start, stop, ..Flow::default() })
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
