//! Reading a `[mobility]` that names a movement file, and taking that file's nodes.

use super::keys;
use super::quantity::TIME;
use super::source::Parsed;
use super::tree::Item;
use crate::files::hash_file;
use crate::labels::same;
use crate::world::{Act, Event, Node, World};
use dymokit_lab::movement::Model;
use dymokit_lab::movement::trace::{Kind, ROLES, TIME_UNITS, Trace, Units, Vehicle, Window, column_name};
use indexmap::IndexSet;
use std::collections::btree_map::{BTreeMap, Entry};
use std::path::Path;
use std::time::Duration;

/// In metres a second.
const SPEED_OF_SOUND: f64 = 343.0;

/// What a scenario needs to know of a movement file: its hash, and who is in the run when.
struct Roster {
    hash: String,
    vehicles: Vec<(String, Vec<(f64, bool)>)>,
    absent: Vec<String>,
}

/// The movement files read so far, and the folder that their names start from.
pub struct Traces<'a> {
    pub folder: &'a Path,
    read: BTreeMap<String, Roster>,
    /// What the user should know about how they were read.
    pub notes: IndexSet<String>,
}

impl<'a> Traces<'a> {
    pub fn new(folder: &'a Path) -> Self {
        Self { folder, read: BTreeMap::new(), notes: IndexSet::new() }
    }

    /// Adds the file's nodes that are in the run, with the events that switch them on and off.
    pub fn add_nodes(&mut self, world: &mut World, root: &Item, mobility: &Item) -> Parsed<()> {
        let mut window = self.read_window(mobility)?;
        window.length = Some(world.duration.as_secs_f64());
        let roster = self
            .roster(&window, world.duration)
            .map_err(|problem| mobility.get("trace").unwrap_or(mobility).fault(problem))?;
        world.trace_hash.clone_from(&roster.hash);
        for (member, (name, presence)) in roster.vehicles.iter().enumerate() {
            let event = |&(time, enters): &(f64, bool)| Event {
                at: Duration::from_secs_f64(time),
                node: world.nodes.len(),
                act: if enters { Act::Start } else { Act::Crash },
            };
            world.events.extend(presence.iter().map(event));
            let off = presence.first().is_some_and(|&(_, enters)| enters);
            world.nodes.push(Node {
                name: name.clone(),
                movement: window.to_string(),
                member,
                off,
                ..Node::default()
            });
        }
        // A node that the scenario names is built even if it is never on, and the user is then warned.
        let ends = root.all("flow").iter().flat_map(|flow| [flow.get("from"), flow.get("to")]);
        let named = ends.chain(root.all("event").iter().map(|event| event.get("node"))).flatten();
        for typed in named.map(Item::label).collect::<Parsed<IndexSet<_>>>()? {
            if !world.nodes.iter().any(|node| same(&node.name, &typed))
                && let Some(name) = roster.absent.iter().find(|name| same(name, &typed))
            {
                let (name, movement) = (name.clone(), Model::Still.to_string());
                world.nodes.push(Node { name, movement, at: Some([0.0; 2]), off: true, ..Node::default() });
            }
        }
        Ok(())
    }

    fn read_window(&self, item: &Item) -> Parsed<Window> {
        let name = item.with_keys_of(&[keys::TRACE, keys::ADDED])?.need("trace")?;
        let path = self.folder.join(name.label()?);
        let path = path
            .canonicalize()
            .map_err(|error| name.fault(format!("cannot read {}: {error}", path.display())))?;
        let mut window = Window::of(path);
        window.start = item.optional("start", |start| start.quantity(&TIME))?.unwrap_or(0.0);
        window.only =
            match item.optional("take", |word| word.word("kind of node", &["all", "vehicles", "persons"]))? {
                Some("vehicles") => Some(Kind::Vehicle),
                Some("persons") => Some(Kind::Person),
                _ => None,
            };
        let units = item.optional("units", |word| word.word("unit", &["metres", "meters", "degrees"]))?;
        window.units = units.map(|word| if word == "degrees" { Units::Degrees } else { Units::Metres });
        let unit =
            item.optional("time_unit", |word| word.choice("unit of time", TIME_UNITS.map(|unit| unit.0)))?;
        window.per_second = unit.map(|index| TIME_UNITS[index].1);
        if let Some(columns) = item.get("columns") {
            columns.with_keys(&ROLES)?;
            for role in ROLES {
                let name = columns.optional(role, Item::label)?;
                window.columns.extend(name.map(|name| (role.into(), column_name(&name))));
            }
        }
        window.always_on = item.optional("always_on", Item::flag)?.unwrap_or(false);
        Ok(window)
    }

    fn roster(&mut self, window: &Window, duration: Duration) -> Result<&Roster, String> {
        Ok(match self.read.entry(window.to_string()) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                let trace = window.read(duration.as_secs_f64()).map_err(|error| error.to_string())?;
                self.notes.extend(notes(window, &trace, duration.as_secs_f64()));
                new.insert(Roster {
                    hash: hash_file(&window.path).map_err(|error| error.to_string())?,
                    vehicles: trace
                        .vehicles
                        .into_iter()
                        .map(|vehicle| (vehicle.name, vehicle.presence))
                        .collect(),
                    absent: trace.absent,
                })
            }
        })
    }
}

fn notes(window: &Window, trace: &Trace, duration: f64) -> Vec<String> {
    let (file, mut notes) = (window.path.file_name().unwrap_or_default().display(), Vec::new());
    notes.extend(trace.columns.iter().map(|columns| format!("{file} is read with {columns}.")));
    if let Some((name, time, speed)) = trace.vehicles.iter().find_map(too_fast) {
        notes.push(format!(
            "Warning: in {file}, `{name}` moves at {speed:.0} m/s at {} s. Check the file's units, and that each node has \
             an id of its own.",
            trace.start + time
        ));
    }
    if let Some([longitude, latitude]) = trace.origin {
        notes.push(format!(
            "{file} is read as degrees, and projected to metres east and north of longitude {longitude}, latitude \
             {latitude}."
        ));
    }
    if !trace.absent.is_empty() {
        let (taken, all) = (trace.vehicles.len(), trace.vehicles.len() + trace.absent.len());
        notes.push(format!("{taken} of the {all} nodes in {file} are on during the run."));
    }
    let (start, end) = (trace.start, trace.start + duration);
    let moves = trace.vehicles.iter().any(|vehicle| {
        let (waypoints, here) = (vehicle.track.waypoints(), vehicle.track.at(0.0).0);
        let turns = waypoints
            .iter()
            .take_while(|waypoint| waypoint.time < duration)
            .map(|waypoint| waypoint.position);
        turns.chain([vehicle.track.at(duration).0]).any(|place| place != here)
    });
    match trace.span {
        Some([first, _]) if !moves && first >= end => notes.push(format!(
            "Warning: nobody moves during the run, as the movement in {file} begins at {first} s. To begin there, set \
             `start = \"{first}s\"` beside `trace`."
        )),
        _ if !moves => notes.push(format!("Warning: nobody moves in {file} from {start} s to {end} s.")),
        // A file's last time step is usually one step before its end.
        Some([_, last]) if end - last > (0.02 * duration).max(1.0) => notes.push(format!(
            "Warning: {file} ends at {last} s, and the run goes on to {end} s with no more movement."
        )),
        _ => {}
    }
    notes
}

/// The first time at which a node is faster than sound, with its name and that speed. A jump takes no time, and is meant.
fn too_fast(vehicle: &Vehicle) -> Option<(&str, f64, f64)> {
    let legs = vehicle.track.waypoints().windows(2).filter(|leg| leg[1].time > leg[0].time);
    let mut speeds = legs
        .map(|leg| (leg[0].time, leg[0].position.distance(leg[1].position) / (leg[1].time - leg[0].time)));
    speeds
        .find(|&(_, speed)| speed > SPEED_OF_SOUND)
        .map(|(time, speed)| (vehicle.name.as_str(), time, speed))
}
