//! Where nodes are over time: from a model and a seed, or from a file.

mod freeway;
mod gauss_markov;
mod model;
pub mod trace;
mod track;

pub use gauss_markov::GaussMarkov;
pub use model::{Freeway, Model};
pub use track::{Track, Waypoint};

use crate::random::{FLEET, stream};
use dymokit_core::Position;
use rand::RngExt;

/// The most waypoints of one node, and of all nodes in a file: 1.6 GB.
pub const MAX_WAYPOINTS: usize = 50_000_000;

/// Refuses a model that would make too many waypoints. At the limit, they and their copies take under 1.5 GB.
fn check_waypoints(nodes: usize, each: f64) -> Result<(), String> {
    match nodes as f64 * each / 1e6 {
        millions if millions > 12.0 => Err(format!(
            "this movement would have about {millions:.0} million waypoints, and the limit is 12 million: take fewer nodes or a shorter run"
        )),
        _ => Ok(()),
    }
}

/// Why there is no movement.
#[derive(Debug, thiserror::Error)]
pub enum MovementError {
    /// The movement file cannot be read.
    #[error(transparent)]
    Trace(#[from] trace::TraceError),
    /// The model's settings are wrong, or do not fit the node.
    #[error("{0}")]
    Model(String),
}

/// The movement of a set of nodes for one seed.
#[derive(Debug)]
pub struct Movement {
    model: Model,
    seed: u64,
    duration: f64,
    /// For the models whose nodes are made together.
    fleet: Vec<Track>,
}

impl Movement {
    /// The movement for a run of `duration` seconds. A movement file is read here.
    pub fn new(model: Model, seed: u64, duration: f64) -> Result<Self, MovementError> {
        model.check(1, duration).map_err(MovementError::Model)?;
        let fleet = match &model {
            Model::Freeway(road) => freeway::drive(road, duration, &mut stream(seed, FLEET)),
            Model::Trace(path) => trace::read(path)?.into_iter().map(|vehicle| vehicle.track).collect(),
            _ => Vec::new(),
        };
        Ok(Self { model, seed, duration, fleet })
    }

    /// The same from text: a [`Model`]'s or a [`Window`](trace::Window)'s.
    pub fn from_text(text: &str, seed: u64, duration: f64) -> Result<Self, MovementError> {
        if !text.trim_start().starts_with(trace::PREFIX) {
            return Self::new(text.parse().map_err(MovementError::Model)?, seed, duration);
        }
        let window: trace::Window = text.parse().map_err(MovementError::Model)?;
        let model = Model::Trace(window.path.clone());
        model.check(1, duration).map_err(MovementError::Model)?;
        Ok(Self { model, seed, duration, fleet: window.tracks(duration)? })
    }

    /// The track of one node. It is the same whatever other nodes there are, and a longer duration
    /// only adds to it.
    pub fn track(&self, member: usize, start: Option<Position>) -> Result<Track, MovementError> {
        let placed = || {
            start.ok_or_else(|| MovementError::Model(format!("`{}` needs a starting position", self.model)))
        };
        let rng = &mut stream(self.seed, member as u64);
        let mut anywhere = |width: f64, height: f64| Position {
            x: rng.random::<f64>() * width,
            y: rng.random::<f64>() * height,
            z: 0.0,
        };
        match self.model {
            Model::Still => Ok(Track::from(placed()?)),
            Model::Linear { speed, heading } => {
                let (start, (sin, cos), way) =
                    (placed()?, heading.to_radians().sin_cos(), speed * self.duration);
                let mut track = Track::from(start);
                track.push(
                    self.duration,
                    Position { x: start.x + way * cos, y: start.y + way * sin, ..start },
                );
                Ok(track)
            }
            Model::RandomWaypoint { width, height, speed: [slowest, fastest], pause } => {
                let mut track = Track::from(start.unwrap_or(anywhere(width, height)));
                while fastest > 0.0 && track.end().time < self.duration {
                    let Waypoint { time, position } = track.end();
                    let goal = Position {
                        x: rng.random::<f64>() * width,
                        y: rng.random::<f64>() * height,
                        z: position.z,
                    };
                    let arrival = time
                        + position.distance(goal) / (fastest - (fastest - slowest) * rng.random::<f64>());
                    track.push(arrival, goal);
                    track.push(arrival + pause, goal);
                }
                Ok(track)
            }
            Model::GaussMarkov(flight) => Ok(flight.fly(start, self.duration, rng)),
            Model::Freeway(_) | Model::Trace(_) => self.fleet.get(member).cloned().ok_or_else(|| {
                MovementError::Model(format!(
                    "`{}` has {} nodes, so none with index {member}",
                    self.model,
                    self.fleet.len()
                ))
            }),
        }
    }
}
