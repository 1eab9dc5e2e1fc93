//! The part of a movement file that a run takes, and the line of text that carries that choice into a simulator.

use super::Vehicle;
use super::columns::{ROLES, column_name};
use super::times::TIME_UNITS;
use dymokit_core::suggest::hint;
use std::collections::BTreeMap;
use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

/// How a [`Window`] begins as text.
pub const PREFIX: &str = "trace window ";

/// What SUMO moves. The other formats have vehicles only.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// A car, a bus or a bicycle.
    Vehicle,
    /// A pedestrian or a passenger.
    Person,
}

/// What a file's x and y are in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Units {
    /// Metres on a plane.
    Metres,
    /// Longitude and latitude, which are projected.
    Degrees,
}

/// A movement file, and what to take of it. Its nodes are those that are on at some time of the run.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Window {
    /// The file.
    pub path: PathBuf,
    /// The time in the file, in seconds, at which the run begins. In a file of dates or Unix times, a small one counts
    /// from the file's earliest time.
    pub start: f64,
    /// The seconds that decide which nodes are taken. A run that is ended early, to look into it, so keeps its nodes.
    /// `None` is the run's duration.
    pub length: Option<f64>,
    /// The one kind of node to take. `None` takes all.
    pub only: Option<Kind>,
    /// `None` tells the units from the content.
    pub units: Option<Units>,
    /// For a table: how many of its unit of time make a second. `None` tells that from the content.
    pub per_second: Option<f64>,
    /// For a table: the [name](column_name) of the column that has each of some [`ROLES`]. An empty one says that none has.
    pub columns: BTreeMap<String, String>,
    /// The nodes are never switched off, whatever the file says.
    pub always_on: bool,
}

impl Window {
    /// All of this file, from time 0.
    pub fn of(path: PathBuf) -> Self {
        Self { path, ..Self::default() }
    }

    /// The vehicle as a run of `duration` seconds sees it. `None` if it is never on in that run.
    pub(super) fn crop(&self, mut vehicle: Vehicle, duration: f64) -> Option<Vehicle> {
        let end = self.start + duration;
        let changes = std::mem::take(&mut vehicle.presence);
        if !self.always_on {
            let (before, after) = changes.split_at(changes.partition_point(|&(time, _)| time <= self.start));
            let starts_on = match before.last() {
                Some(&(_, is_on)) => is_on,
                None => after.first().is_none_or(|&(_, enters)| !enters),
            };
            let within =
                after.iter().filter(|&&(time, _)| time < end).skip_while(|change| change.1 == starts_on);
            vehicle.presence.extend(within.map(|&(time, enters)| (time - self.start, enters)));
            if !starts_on && vehicle.presence.is_empty() {
                return None;
            }
        }
        vehicle.track.keep(self.start, end);
        Some(vehicle)
    }
}

impl fmt::Display for Window {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(PREFIX)?;
        if self.start > 0.0 {
            write!(f, "start={} ", self.start)?;
        }
        if let Some(length) = self.length {
            write!(f, "length={length} ")?;
        }
        f.write_str(match self.only {
            Some(Kind::Vehicle) => "take=vehicles ",
            Some(Kind::Person) => "take=persons ",
            None => "",
        })?;
        f.write_str(match self.units {
            Some(Units::Metres) => "units=metres ",
            Some(Units::Degrees) => "units=degrees ",
            None => "",
        })?;
        if let Some((unit, _)) = TIME_UNITS.iter().find(|unit| Some(unit.1) == self.per_second) {
            write!(f, "timeUnit={unit} ")?;
        }
        self.columns.iter().try_for_each(|(role, name)| write!(f, "{role}={name} "))?;
        f.write_str(if self.always_on { "alwaysOn " } else { "" })?;
        write!(f, "file={}", self.path.display())
    }
}

impl FromStr for Window {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parts = text.trim().strip_prefix(PREFIX).and_then(|rest| rest.split_once("file="));
        let (settings, path) = parts.ok_or("`trace window` must end with file=FILE")?;
        let mut window = Self::of(path.into());
        for setting in settings.split_whitespace() {
            match setting.split_once('=').unwrap_or((setting, "")) {
                ("start", seconds) => window.start = super::time(seconds)?,
                ("length", seconds) => window.length = Some(super::time(seconds)?),
                ("take", "vehicles") => window.only = Some(Kind::Vehicle),
                ("take", "persons") => window.only = Some(Kind::Person),
                ("units", "metres") => window.units = Some(Units::Metres),
                ("units", "degrees") => window.units = Some(Units::Degrees),
                ("alwaysOn", "") => window.always_on = true,
                ("timeUnit", typed) if TIME_UNITS.iter().any(|unit| unit.0 == typed) => {
                    window.per_second = TIME_UNITS.iter().find(|unit| unit.0 == typed).map(|unit| unit.1)
                }
                (role, name) if ROLES.contains(&role) => {
                    _ = window.columns.insert(role.into(), column_name(name))
                }
                _ => {
                    let known = "start=SECONDS length=SECONDS take=vehicles take=persons units=metres units=degrees \
                        timeUnit=ms node=COLUMN time=COLUMN alwaysOn";
                    return Err(format!(
                        "`trace window` has no setting `{setting}`: {}",
                        hint(setting, known.split(' '))
                    ));
                }
            }
        }
        Ok(window)
    }
}
