//! Reading `[[node]]` and `[mobility]`.

use super::quantity::{ACCELERATION, ANGLE, LENGTH, SHARE, SPEED};
use super::routing::{read_protocol, read_settings};
use super::source::Parsed;
use super::tree::Item;
use crate::world::{Act, Event, Node, World};
use dymokit_lab::movement::trace::{self, MAX_NODES};
use dymokit_lab::movement::{Freeway, Model};
use std::collections::{BTreeMap, BTreeSet, btree_map};
use std::path::{Path, PathBuf};
use std::time::Duration;

/// What a scenario needs to know of a movement file: its hash, and who is in it when.
pub struct Roster {
    hash: String,
    vehicles: Vec<(String, Vec<(f64, bool)>)>,
}

/// The movement files read so far, and the folder that their names start from.
pub struct Traces<'a> {
    pub folder: &'a Path,
    pub read: BTreeMap<PathBuf, Roster>,
}

/// Adds the named nodes, and then those of `[mobility]`.
pub fn add_nodes(world: &mut World, root: &Item, traces: &mut Traces) -> Parsed<()> {
    let mobility = root.get("mobility");
    let model =
        mobility.map_or(Ok(Model::Still), |mobility| read_model(mobility, world.duration, traces.folder))?;
    if let Some(excess) = root.all("node").get(MAX_NODES) {
        return Err(excess.fault(format!("there are over {MAX_NODES} nodes, which is the limit")));
    }
    for item in root.all("node") {
        world.nodes.push(read_node(item, world, &model)?);
    }
    if let Some(mobility) = mobility {
        add_fleet(world, mobility, &model, traces)?;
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

fn read_node(item: &Item, world: &World, model: &Model) -> Parsed<Node> {
    item.with_keys(&["name", "at", "radios", "still", "off", "protocol", "parameters"])?;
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
    let protocol = item.optional("protocol", read_protocol)?;
    if protocol.as_deref() == Some("oracle") {
        return Err(item
            .need("protocol")?
            .fault("`oracle` routes all nodes or none: name it in `protocols`"));
    }
    Ok(Node {
        name: item.need("name")?.label()?,
        radios,
        movement: if moves { model } else { &Model::Still }.to_string(),
        member: if roams { world.nodes.len() } else { 0 },
        at: if roams { item.optional("at", Item::place)? } else { Some(item.need("at")?.place()?) },
        off: item.optional("off", Item::flag)?.unwrap_or(false),
        protocol,
        settings: read_settings(item.table("parameters")?)?,
    })
}

fn read_model(item: &Item, duration: Duration, folder: &Path) -> Parsed<Model> {
    if let Some(name) = item.get("trace") {
        item.with_keys(&["trace", "multi_radio"])?;
        let path = folder.join(name.label()?);
        return path
            .canonicalize()
            .map(Model::Trace)
            .map_err(|error| name.fault(format!("cannot read {}: {error}", path.display())));
    }
    let with_keys = |keys: &[&str]| item.with_keys(&[keys, &["model", "nodes", "multi_radio"]].concat());
    let speeds = || match item.need("speed")?.list() {
        [only] => Ok([only.quantity(&SPEED)?; 2]),
        [slowest, fastest] => Ok([slowest.quantity(&SPEED)?, fastest.quantity(&SPEED)?]),
        _ => Err(item.need("speed")?.fault("expected one speed, or the slowest and the fastest")),
    };
    if item.get("model").is_none() {
        with_keys(&[
            "trace",
            "speed",
            "heading",
            "field",
            "pause",
            "length",
            "lanes",
            "acceleration",
            "safety_distance",
            "columns",
            "spacing",
        ])?;
    }
    let model = match item.need("model")?.word("model", &["linear", "random-waypoint", "freeway", "grid"])? {
        "linear" => {
            item.with_keys(&["model", "speed", "heading"])?;
            let heading = item.optional("heading", |heading| heading.signed(&ANGLE))?.unwrap_or(0.0);
            Model::Linear { speed: item.need("speed")?.quantity(&SPEED)?, heading }
        }
        "random-waypoint" => {
            let [width, height] = with_keys(&["field", "speed", "pause"])?.need("field")?.place()?;
            Model::RandomWaypoint {
                width,
                height,
                speed: speeds()?,
                pause: item.optional("pause", Item::time)?.unwrap_or_default().as_secs_f64(),
            }
        }
        "freeway" => Model::Freeway(Freeway {
            nodes: with_keys(&["length", "lanes", "speed", "acceleration", "safety_distance"])?
                .need("nodes")?
                .count(1..=MAX_NODES)?,
            length: item.need("length")?.positive(&LENGTH)?,
            lanes: item.optional("lanes", |lanes| lanes.count(1..=100))?.unwrap_or(2),
            speed: speeds()?,
            acceleration: item
                .optional("acceleration", |value| value.quantity(&ACCELERATION))?
                .unwrap_or(2.5),
            safety_distance: item
                .optional("safety_distance", |value| value.quantity(&LENGTH))?
                .unwrap_or(40.0),
        }),
        _ => with_keys(&["columns", "spacing"]).map(|_| Model::Still)?,
    };
    model.check(duration.as_secs_f64()).map_err(|problem| item.fault(problem))?;
    Ok(model)
}

fn add_fleet(world: &mut World, item: &Item, model: &Model, traces: &mut Traces) -> Parsed<()> {
    let first = world.nodes.len();
    let node =
        |name: String, member: usize| Node { name, movement: model.to_string(), member, ..Node::default() };
    let count = item.optional("nodes", |nodes| nodes.count(0..=MAX_NODES))?.unwrap_or(0);
    match model {
        Model::Trace(path) => {
            let roster =
                traces.roster(path).map_err(|problem| item.get("trace").unwrap_or(item).fault(problem))?;
            world.trace_hash.clone_from(&roster.hash);
            for (member, (name, presence)) in roster.vehicles.iter().enumerate() {
                let off = presence.first().is_some_and(|&(time, enters)| enters && time > 0.0);
                world.nodes.push(Node { off, ..node(name.clone(), member) });
                world.events.extend(
                    presence.iter().filter(|(time, _)| *time < world.duration.as_secs_f64()).map(
                        |&(time, enters)| Event {
                            at: Duration::from_secs_f64(time),
                            node: first + member,
                            act: if enters { Act::Start } else { Act::Crash },
                        },
                    ),
                );
            }
        }
        Model::Still => {
            let (columns, spacing) =
                (item.need("columns")?.count(1..=MAX_NODES)?, item.need("spacing")?.positive(&LENGTH)?);
            let at = |n: usize| Some([(n % columns) as f64 * spacing, (n / columns) as f64 * spacing]);
            world.nodes.extend((0..count).map(|n| Node { at: at(n), ..node(n.to_string(), 0) }));
        }
        Model::Freeway(_) => world.nodes.extend((0..count).map(|n| node(n.to_string(), n))),
        _ => world.nodes.extend((0..count).map(|n| node(n.to_string(), first + n))),
    }

    let share = item.optional("multi_radio", |share| {
        Some(share.quantity(&SHARE)?).filter(|&n| n <= 1.0).ok_or(share.fault("a share is at most 100%"))
    })?;
    let (fleet, radios) = (&mut world.nodes[first..], world.radios.len());
    let single = ((1.0 - share.unwrap_or(1.0)) * fleet.len() as f64).round() as usize;
    for (n, node) in fleet.iter_mut().enumerate() {
        // Two at a time, so that of the flows between the fleet's halves some cross technologies and some do not.
        node.radios = if n < single { vec![n / 2 % radios] } else { (0..radios).collect() };
    }
    Ok(())
}

impl Traces<'_> {
    fn roster(&mut self, path: &Path) -> Result<&Roster, String> {
        Ok(match self.read.entry(path.to_owned()) {
            btree_map::Entry::Occupied(known) => known.into_mut(),
            btree_map::Entry::Vacant(new) => {
                let vehicles = trace::read(path).map_err(|error| error.to_string())?;
                let hash = crate::files::hash_file(path).map_err(|error| error.to_string())?;
                new.insert(Roster {
                    hash,
                    vehicles: vehicles.into_iter().map(|vehicle| (vehicle.name, vehicle.presence)).collect(),
                })
            }
        })
    }
}
