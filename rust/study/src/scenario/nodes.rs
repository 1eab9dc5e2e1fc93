//! Reading `[[node]]` and `[mobility]`.

use super::keys;
use super::quantity::{ACCELERATION, ANGLE, LENGTH, SHARE, SPEED};
use super::routing::{read_own_protocol, read_settings};
use super::source::Parsed;
use super::traces::Traces;
use super::tree::Item;
use crate::world::{Node, World};
use dymokit_lab::movement::trace::MAX_NODES;
use dymokit_lab::movement::{Freeway, GaussMarkov, Model};
use std::collections::BTreeSet;
use std::time::Duration;

/// Adds the named nodes, and then those of `[mobility]`.
pub fn add_nodes(world: &mut World, root: &Item, traces: &mut Traces) -> Parsed<()> {
    let mobility = root.get("mobility");
    let has_trace = mobility.is_some_and(|mobility| mobility.get("trace").is_some());
    let flight = mobility.filter(|mobility| {
        mobility.get("model").is_some_and(|model| model.word("model", &["gauss-markov"]).is_ok())
            && !has_trace
    });
    let model = match mobility {
        Some(mobility) if !has_trace && flight.is_none() => read_model(mobility, world.duration)?,
        _ => Model::Still,
    };
    if let Some(excess) = root.all("node").get(MAX_NODES) {
        return Err(excess.fault(format!("there are over {MAX_NODES} nodes, which is the limit")));
    }
    for item in root.all("node") {
        world.nodes.push(read_node(item, world, &model)?);
    }
    if let Some(mobility) = mobility {
        let named = world.nodes.len();
        if has_trace {
            traces.add_nodes(world, root, mobility)?;
        } else if flight.is_some() {
            add_drones(world, mobility)?;
        } else {
            add_fleet(world, mobility, &model)?;
        }
        give_radios(&mut world.nodes[named..], world.radios.len(), mobility)?;
    }
    let mut names = BTreeSet::new();
    let twice = world.nodes.iter().rev().position(|node| !names.insert(&node.name));
    if let Some(item) = twice.and_then(|from_end| root.all("node").get(world.nodes.len() - 1 - from_end)) {
        return Err(item.need("name")?.fault("another node has this name"));
    }
    match world.nodes.len() {
        0 => {
            Err(root.fault("there are no nodes: add [[node]] tables, or `nodes` or `trace` under [mobility]"))
        }
        count if count > MAX_NODES => Err(mobility
            .unwrap_or(root)
            .fault(format!("there are over {MAX_NODES} nodes, which is the limit"))),
        _ => Ok(()),
    }
}

/// The index of the node that an item names.
pub fn find_node(world: &World, item: &Item) -> Parsed<usize> {
    item.choice("node", world.nodes.iter().map(|node| node.name.as_str()))
}

fn read_node(item: &Item, world: &World, model: &Model) -> Parsed<Node> {
    item.with_keys_of(&[keys::NODE])?;
    let moves = matches!(model, Model::Linear { .. } | Model::RandomWaypoint { .. })
        && item.optional("still", Item::flag)? != Some(true);
    let roams = moves && matches!(model, Model::RandomWaypoint { .. });
    let mut radios = match item.get("radios") {
        None if world.radios.len() == 1 => vec![0],
        _ => {
            let names = world.radios.iter().map(|radio| radio.name.as_str());
            item.need("radios")?
                .list()
                .iter()
                .map(|name| name.choice("radio", names.clone()))
                .collect::<Parsed<_>>()?
        }
    };
    radios.sort_unstable();
    radios.dedup();
    if radios.is_empty() {
        return Err(item.need("radios")?.fault("a node needs a radio"));
    }
    let protocol = item.optional("protocol", read_own_protocol)?;
    Ok(Node {
        group: String::new(),
        name: item.need("name")?.label()?,
        radios,
        movement: if moves { model } else { &Model::Still }.to_string(),
        member: if roams { world.nodes.len() } else { 0 },
        at: if roams { item.optional("at", Item::place)? } else { Some(item.need("at")?.place()?) },
        off: item.optional("off", Item::flag)?.unwrap_or(false),
        battery: None,
        protocol,
        settings: read_settings(item.table("parameters")?)?,
    })
}

fn read_model(item: &Item, duration: Duration) -> Parsed<Model> {
    let with_keys_of = |own| item.with_keys_of(&[own, keys::MODEL, keys::FLEET, keys::ADDED]);
    let speeds = || match item.need("speed")?.list() {
        [only] => Ok([only.quantity(&SPEED)?; 2]),
        [slowest, fastest] => Ok([slowest.quantity(&SPEED)?, fastest.quantity(&SPEED)?]),
        _ => Err(item.need("speed")?.fault("expected one speed, or the slowest and the fastest")),
    };
    if item.get("model").is_none() {
        use keys::*;
        item.with_keys_of(&[MODEL, FLEET, ADDED, TRACE, LINEAR, WAYPOINT, FREEWAY, FLIGHT, GRID])?;
    }
    let model = match item
        .need("model")?
        .word("model", &["linear", "random-waypoint", "freeway", "gauss-markov", "grid"])?
    {
        "linear" => {
            item.with_keys_of(&[keys::MODEL, keys::LINEAR])?;
            let heading = item.optional("heading", |heading| heading.signed(&ANGLE))?.unwrap_or(0.0);
            Model::Linear { speed: item.need("speed")?.quantity(&SPEED)?, heading }
        }
        "random-waypoint" => {
            let [width, height] = with_keys_of(keys::WAYPOINT)?.need("field")?.place()?;
            Model::RandomWaypoint {
                width,
                height,
                speed: speeds()?,
                pause: item.optional("pause", Item::time)?.unwrap_or_default().as_secs_f64(),
            }
        }
        "freeway" => Model::Freeway(Freeway {
            nodes: with_keys_of(keys::FREEWAY)?.need("nodes")?.count(1..=MAX_NODES)?,
            length: item.need("length")?.positive(&LENGTH)?,
            lanes: item.optional("lanes", |lanes| lanes.count(1..=100))?.unwrap_or(2),
            speed: match (speeds()?, item.optional("speed_interval", |width| width.quantity(&SPEED))?) {
                (speeds, None) => speeds,
                ([slowest, top], Some(width)) if slowest == top && width <= top => [top - width, top],
                _ => {
                    return Err(
                        item.fault_at("speed_interval", "this needs one `speed`, the top speed, and no less")
                    );
                }
            },
            acceleration: item
                .optional("acceleration", |value| value.quantity(&ACCELERATION))?
                .unwrap_or(2.5),
            safety_distance: item
                .optional("safety_distance", |value| value.quantity(&LENGTH))?
                .unwrap_or(40.0),
        }),
        _ => with_keys_of(keys::GRID).map(|_| Model::Still)?,
    };
    let nodes = item.optional("nodes", |nodes| nodes.count(0..=MAX_NODES))?.unwrap_or(1);
    model.check(nodes, duration.as_secs_f64()).map_err(|problem| item.fault(problem))?;
    Ok(model)
}

fn add_fleet(world: &mut World, item: &Item, model: &Model) -> Parsed<()> {
    let first = world.nodes.len();
    let node =
        |name: String, member: usize| Node { name, movement: model.to_string(), member, ..Node::default() };
    let count = item.optional("nodes", |nodes| nodes.count(0..=MAX_NODES))?.unwrap_or(0);
    match model {
        Model::Still => {
            let (columns, spacing) =
                (item.need("columns")?.count(1..=MAX_NODES)?, item.need("spacing")?.positive(&LENGTH)?);
            let at = |n: usize| Some([(n % columns) as f64 * spacing, (n / columns) as f64 * spacing]);
            world.nodes.extend((0..count).map(|n| Node { at: at(n), ..node(n.to_string(), 0) }));
        }
        Model::Freeway(_) => world.nodes.extend((0..count).map(|n| node(n.to_string(), n))),
        _ => world.nodes.extend((0..count).map(|n| node(n.to_string(), first + n))),
    }
    Ok(())
}

fn add_drones(world: &mut World, item: &Item) -> Parsed<()> {
    item.with_keys_of(&[keys::MODEL, keys::FLEET, keys::ADDED, keys::FLIGHT])?;
    let (count, speed) = (item.need("nodes")?.count(1..=MAX_NODES)?, item.need("speed")?.quantity(&SPEED)?);
    let altitude = match item.need("altitude")?.list() {
        [only] => [only.quantity(&LENGTH)?; 2],
        [lowest, highest] => [lowest.quantity(&LENGTH)?, highest.quantity(&LENGTH)?],
        _ => {
            return Err(item.need("altitude")?.fault("expected one altitude, or the lowest and the highest"));
        }
    };
    let mut model = GaussMarkov::new(item.need("field")?.place()?, altitude, speed);
    for (key, dimension, value) in [
        ("alpha", &SHARE, &mut model.alpha),
        ("speed_deviation", &SPEED, &mut model.speed_deviation),
        ("heading_deviation", &ANGLE, &mut model.heading_deviation),
        ("pitch_deviation", &ANGLE, &mut model.pitch_deviation),
    ] {
        *value = item.optional(key, |given| given.quantity(dimension))?.unwrap_or(*value);
    }
    model.check(count, world.duration.as_secs_f64()).map_err(|problem| item.fault(problem))?;
    let drone = |member: usize| Node {
        name: member.to_string(),
        movement: model.to_string(),
        member,
        ..Node::default()
    };
    world.nodes.extend((0..count).map(drone));
    Ok(())
}

fn give_radios(fleet: &mut [Node], radios: usize, item: &Item) -> Parsed<()> {
    let share = item.optional("multi_radio", |share| {
        Some(share.quantity(&SHARE)?).filter(|&n| n <= 1.0).ok_or(share.fault("a share is at most 100%"))
    })?;
    let single = ((1.0 - share.unwrap_or(1.0)) * fleet.len() as f64).round() as usize;
    for (n, node) in fleet.iter_mut().enumerate() {
        // Two at a time, so that of the flows between the fleet's halves some cross technologies and some do not.
        node.radios = if n < single { vec![n / 2 % radios] } else { (0..radios).collect() };
    }
    Ok(())
}
