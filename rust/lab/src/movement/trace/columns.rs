//! Which column of a table has what, by its heading or by the user's word.

use super::times::TIME_UNITS;
use super::{Kind, Units, Window};

/// What a scenario's `columns` can name.
pub const ROLES: [&str; 7] = ["time", "node", "x", "y", "lon", "lat", "z"];

#[rustfmt::skip]
const TIME: &[&str] = &[
    "timestep_time", "time", "t", "timestamp", "timestep", "seconds", "datetime", "date_time", "time_stamp", "basedatetime",
    "gps_time", "unix_time", "epoch", "utc", "time_utc", "timestamp_utc", "recorded_at", "elapsed", "elapsed_time", "date",
];
/// In order of preference.
const NODE: &[&str] = &["id", "node", "node_id", "nodeid", "name", "vehicle"];
/// What else a node is called, as it stands or before `id`. None of these is preferred to another.
#[rustfmt::skip]
const THINGS: &[&str] = &[
    "vehicle", "veh", "car", "taxi", "cab", "bus", "drone", "uav", "robot", "ship", "user", "device", "agent", "object",
    "trajectory", "traj", "trip", "uid", "tid", "trackid", "mmsi", "icao24", "imei", "individuallocalidentifier",
];
const LONGITUDE: &[&str] = &["lon", "lng", "long", "longitude", "location_long"];
const LATITUDE: &[&str] = &["lat", "latitude", "location_lat"];
const HEIGHT: &[&str] = &["alt", "altitude", "height", "elevation", "ele"];

/// The columns of a table, by their indices.
pub(super) struct Columns {
    /// As they are written.
    pub headings: Vec<String>,
    pub time: usize,
    /// How many of the time's unit make a second, if the user or the heading says so.
    pub per_second: Option<f64>,
    /// A date beside the time.
    pub date: Option<usize>,
    /// SUMO's table may have columns for persons beside those for vehicles.
    pub groups: Vec<Group>,
    /// Columns that could name the node as well as the one that was taken.
    pub other_nodes: Vec<usize>,
    /// SUMO lists every node in every time step in which it is on the road.
    pub is_sumo: bool,
    /// Where SUMO's persons share the vehicles' columns, a person's row has no lane.
    pub lane: Option<usize>,
}

pub(super) struct Group {
    pub kind: Kind,
    /// `None` in the log of a single node.
    pub node: Option<usize>,
    pub x: usize,
    pub y: usize,
    pub z: Option<usize>,
    pub speed: Option<usize>,
    pub is_in_degrees: bool,
}

/// A heading's words in small letters, joined by `_`.
pub fn column_name(heading: &str) -> String {
    let plain = heading.to_lowercase().replace(['(', ')', '[', ']', '_', '-', '='], " ");
    Vec::from_iter(plain.split_whitespace()).join("_")
}

/// Parts a heading from a unit that we can take it in. With another unit it stays unknown.
fn without_unit(name: &str) -> (&str, Option<f64>) {
    match name.rsplit_once('_') {
        Some((name, "m" | "deg" | "°" | "m/s")) => (name, None),
        Some((name, "sec" | "seconds")) => (name, Some(1.0)),
        Some((bare, unit)) => {
            TIME_UNITS.iter().find(|it| it.0 == unit).map_or((name, None), |it| (bare, Some(it.1)))
        }
        None => (name, (name == "seconds").then_some(1.0)),
    }
}

impl Columns {
    /// `None` unless the headings have a time and a position. Where they have both degrees and metres, the degrees are
    /// taken unless the user has asked for metres.
    pub fn of(headings: Vec<String>, window: &Window) -> Option<Result<Self, String>> {
        let full = Vec::from_iter(headings.iter().map(|heading| column_name(heading)));
        let names = Vec::from_iter(full.iter().map(|name| without_unit(name).0));
        let find = |prefix: &str, words: &[&str]| {
            words
                .iter()
                .find_map(|word| names.iter().position(|name| name.strip_prefix(prefix) == Some(word)))
        };
        let told =
            |role: &str| window.columns.get(role).map(|wanted| full.iter().position(|name| name == wanted));
        if window.columns.iter().any(|(role, wanted)| !wanted.is_empty() && told(role) == Some(None)) {
            return None;
        }
        let is_thing =
            |name: &str| [name, name.trim_end_matches("id")].iter().any(|name| THINGS.contains(name));
        let things =
            Vec::from_iter((0..names.len()).filter(|&index| is_thing(&names[index].replace('_', ""))));

        let group = |kind, prefix: &str| {
            let either = |role, words| told(role).unwrap_or(find(prefix, words).or_else(|| find("", words)));
            let metres = either("x", &["x", "pos_x"]).zip(either("y", &["y", "pos_y"]));
            // In a phone's log, x, y and z are those of the accelerometer.
            let wants_metres = window.units == Some(Units::Metres) || told("x").is_some();
            let degrees = either("lon", LONGITUDE).zip(either("lat", LATITUDE));
            let degrees = degrees.filter(|_| metres.is_none() || !wants_metres);
            let z =
                either("z", &["z"]).filter(|_| degrees.is_none() || metres.is_none() || told("z").is_some());
            let (x, y) = degrees.or(metres)?;
            let (z, speed) = (z.or_else(|| either("z", HEIGHT)), either("speed", &["speed"]));
            Some(Group { kind, node: find(prefix, NODE), x, y, z, speed, is_in_degrees: degrees.is_some() })
        };
        let named =
            |kind, prefix| group(kind, prefix).filter(|group| group.node.is_some() && told("node").is_none());
        let (vehicles, persons) = (named(Kind::Vehicle, "vehicle_"), named(Kind::Person, "person_"));
        let vehicles = vehicles.or_else(|| named(Kind::Vehicle, ""));
        let mut groups = Vec::from_iter(vehicles.into_iter().chain(persons));
        let time = told("time").unwrap_or(find("", TIME))?;

        if groups.is_empty() {
            let node = told("node").unwrap_or(things.first().copied());
            groups.push(Group {
                node,
                ..group(Kind::Vehicle, "").or_else(|| group(Kind::Vehicle, "vehicle_"))?
            });
            match (told("node"), &things[..]) {
                (None, []) => return Some(Err(NO_NODE.into())),
                (None, &[a, b, ..]) => return Some(Err(which_node(&headings[a], &headings[b]))),
                _ => {}
            }
        }
        let could_be_node = |index: &usize| things.contains(index) || NODE.contains(&names[*index]);
        let other_nodes =
            (0..names.len()).filter(could_be_node).filter(|&index| Some(index) != groups[0].node);
        let is_sumo = names[time] == TIME[0] || names.starts_with(&["time", "id", "x", "y", "angle", "type"]);
        Some(Ok(Self {
            time,
            per_second: window.per_second.or(without_unit(&full[time]).1),
            date: find("", &["date"]).filter(|&date| date != time),
            other_nodes: other_nodes.collect(),
            is_sumo,
            lane: find("", &["lane", "vehicle_lane"]).filter(|_| is_sumo && groups.len() == 1),
            groups,
            headings,
        }))
    }
}

const NO_NODE: &str = "no column is known to name the node. Say which does, as in `columns.node = \"taxi number\"` beside \
    `trace`. For the log of a single node, write `columns.node = \"\"`";

pub(super) fn which_node(one: &str, other: &str) -> String {
    format!(
        "`{one:.40}` or `{other:.40}` could name the node: say which, as in `columns.node = \"{other:.40}\"` beside `trace`"
    )
}
