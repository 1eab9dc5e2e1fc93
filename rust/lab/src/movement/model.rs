//! The movement models, and the one line of text that carries each into a simulator.

use super::{GaussMarkov, check_waypoints};
use crate::settings::Settings;
use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;

/// In metres, seconds and degrees. A speed is a range, from slowest to fastest.
#[derive(Clone, Debug, PartialEq)]
pub enum Model {
    /// Each node stays where it starts.
    Still,
    /// The heading turns from the x axis towards the y axis.
    Linear {
        /// The speed of every node.
        speed: f64,
        /// The direction of every node.
        heading: f64,
    },
    /// Each node goes to a random place at a random speed, pauses, and does so again.
    RandomWaypoint {
        /// The field's length along the x axis.
        width: f64,
        /// The field's length along the y axis.
        height: f64,
        /// The slowest and the fastest speed.
        speed: [f64; 2],
        /// How long a node rests at each place.
        pause: f64,
    },
    /// Vehicles on a straight road.
    Freeway(Freeway),
    /// Drones in three dimensions.
    GaussMarkov(GaussMarkov),
    /// The movement in this file.
    Trace(PathBuf),
}

/// The settings of [`Model::Freeway`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Freeway {
    /// How many vehicles there are.
    pub nodes: usize,
    /// The road's length. A vehicle that leaves one end enters at the other.
    pub length: f64,
    /// In each direction.
    pub lanes: usize,
    /// The slowest and the fastest speed.
    pub speed: [f64; 2],
    /// The most by which speed changes in a second.
    pub acceleration: f64,
    /// Within this distance, a vehicle is no faster than the one ahead.
    pub safety_distance: f64,
}

impl Model {
    /// Whether the settings make sense for so many nodes in a run of `duration` seconds. The error is for the user.
    pub fn check(&self, nodes: usize, duration: f64) -> Result<(), String> {
        let require = |holds: bool, problem: &str| if holds { Ok(()) } else { Err(problem.to_owned()) };
        let speeds = |[slowest, fastest]: [f64; 2]| {
            require(
                0.0 <= slowest && slowest <= fastest && fastest <= 1e5,
                "speeds must rise from the first to the second, within 0 to 100 km/s",
            )
        };
        require(duration.is_finite() && duration > 0.0, "movement needs a finite duration above 0")?;
        match *self {
            Self::Still | Self::Trace(_) => Ok(()),
            Self::GaussMarkov(flight) => flight.check(nodes, duration),
            Self::Linear { speed, heading } => {
                speeds([speed; 2]).and(require(heading.is_finite(), "the heading must be finite"))
            }
            Self::RandomWaypoint { width, height, speed, pause } => {
                speeds(speed)?;
                require(
                    width >= 0.0 && height >= 0.0 && (1.0..=1e8).contains(&width.max(height)),
                    "the field must be from 1 m to 100,000 km across",
                )?;
                require(pause >= 0.0, "the pause must not be negative")?;
                require(
                    duration * speed[1] / width.max(height) < 1e5,
                    "at this speed a node would cross the field over 100,000 times",
                )?;
                // A leg is at least a third of the field on average, and has two waypoints.
                check_waypoints(nodes, 2.0 * duration / (width.max(height) / 3.0 / speed[1] + pause))
            }
            Self::Freeway(road) => {
                speeds(road.speed)?;
                require(road.length >= 1.0 && road.length.is_finite(), "the road must be at least 1 m long")?;
                require(
                    road.speed[1] <= road.length,
                    "a vehicle must take at least a second to drive the road",
                )?;
                require((1..=100).contains(&road.lanes), "there must be 1 to 100 lanes each way")?;
                require(
                    road.acceleration >= 0.0 && road.safety_distance >= 0.0,
                    "acceleration and safety distance must not be negative",
                )?;
                // One for each second, and two where a vehicle leaves the road.
                check_waypoints(road.nodes, duration * (1.0 + 2.0 * road.speed[1] / road.length))
            }
        }
    }
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Still => write!(f, "still"),
            Self::Linear { speed, heading } => write!(f, "linear speed={speed} heading={heading}"),
            Self::RandomWaypoint { width, height, speed: [min, max], pause } => {
                write!(
                    f,
                    "random-waypoint width={width} height={height} minSpeed={min} maxSpeed={max} pause={pause}"
                )
            }
            Self::Freeway(Freeway {
                nodes,
                length,
                lanes,
                speed: [min, max],
                acceleration,
                safety_distance,
            }) => write!(
                f,
                "freeway nodes={nodes} length={length} lanes={lanes} minSpeed={min} maxSpeed={max} \
                 acceleration={acceleration} safetyDistance={safety_distance}"
            ),
            Self::GaussMarkov(flight) => flight.fmt(f),
            Self::Trace(path) => write!(f, "trace {}", path.display()),
        }
    }
}

impl FromStr for Model {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (name, rest) = text.trim().split_once(' ').unwrap_or((text.trim(), ""));
        if name == "trace" {
            return Ok(Self::Trace(rest.trim_start().into()));
        }
        let mut settings = Settings::read(text)?;
        let mut get = |key| settings.need(key);
        let model = match name {
            "still" => Self::Still,
            "gauss-markov" => return text.parse().map(Self::GaussMarkov),
            "linear" => Self::Linear { speed: get("speed")?, heading: get("heading")? },
            "random-waypoint" => Self::RandomWaypoint {
                width: get("width")?,
                height: get("height")?,
                speed: [get("minSpeed")?, get("maxSpeed")?],
                pause: get("pause")?,
            },
            "freeway" => Self::Freeway(Freeway {
                nodes: get("nodes")? as usize,
                length: get("length")?,
                lanes: get("lanes")? as usize,
                speed: [get("minSpeed")?, get("maxSpeed")?],
                acceleration: get("acceleration")?,
                safety_distance: get("safetyDistance")?,
            }),
            _ => {
                let hint = dymokit_core::suggest::hint(
                    name,
                    ["still", "linear", "random-waypoint", "freeway", "gauss-markov", "trace"],
                );
                return Err(format!("unknown movement `{name}`: {hint}"));
            }
        };
        settings.finish(model)
    }
}
