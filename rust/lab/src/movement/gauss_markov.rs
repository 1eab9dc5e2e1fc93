//! The Gauss-Markov model in three dimensions, for drones.
//!
//! Each second, a node's speed, heading and pitch each keep a share of their last value, move towards their mean by
//! the rest, and get a random push. A node that would leave the space is turned back, as light is by a mirror.

use super::{Track, check_waypoints};
use crate::settings::Settings;
use dymokit_core::Position;
use rand::RngExt;
use rand_distr::StandardNormal;
use rand_pcg::Pcg64;
use std::f64::consts::{PI, TAU};
use std::fmt;
use std::str::FromStr;

/// The settings of the Gauss-Markov model, in metres, seconds and degrees.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GaussMarkov {
    /// The space's length along the x axis and along the y axis.
    pub field: [f64; 2],
    /// The lowest and the highest that a node flies.
    pub altitude: [f64; 2],
    /// The mean speed.
    pub speed: f64,
    /// The share of its last values that a node keeps: 1 is a straight line, and 0 a random walk.
    pub alpha: f64,
    /// The standard deviation of the speed.
    pub speed_deviation: f64,
    /// The standard deviation of the heading, around the node's own mean heading.
    pub heading_deviation: f64,
    /// The standard deviation of the pitch, around level flight.
    pub pitch_deviation: f64,
}

impl GaussMarkov {
    /// With the defaults for the other settings.
    pub fn new(field: [f64; 2], altitude: [f64; 2], speed: f64) -> Self {
        Self {
            field,
            altitude,
            speed,
            alpha: 0.85,
            speed_deviation: speed / 10.0,
            heading_deviation: 25.0,
            pitch_deviation: 5.0,
        }
    }

    /// Whether the settings make sense for so many nodes and seconds. The error is for the user.
    pub fn check(&self, nodes: usize, duration: f64) -> Result<(), String> {
        let require = |holds: bool, problem: &str| if holds { Ok(()) } else { Err(problem.to_owned()) };
        let within = |values: &[f64], most: f64| values.iter().all(|value| (0.0..=most).contains(value));
        let [lowest, highest] = self.altitude;
        require(duration.is_finite() && duration > 0.0, "movement needs a finite duration above 0")?;
        require(within(&self.field, 1e8), "the field must be at most 100,000 km across")?;
        require(
            within(&self.altitude, 1e8) && lowest <= highest,
            "the altitudes must rise from the first to the second, from 0 on",
        )?;
        require(within(&[self.speed, self.speed_deviation], 1e5), "speeds must be from 0 to 100 km/s")?;
        require(
            self.speed * 2.0 <= self.field[0].min(self.field[1]),
            "a node must take at least two seconds to cross the field",
        )?;
        require(within(&[self.alpha], 1.0), "alpha must be from 0 to 1")?;
        require(
            within(&[self.heading_deviation, self.pitch_deviation], 180.0),
            "an angle's deviation must be from 0 to 180 degrees",
        )?;
        check_waypoints(nodes, duration)
    }

    pub(super) fn fly(&self, start: Option<Position>, duration: f64, rng: &mut Pcg64) -> Track {
        let bounds = [[0.0, self.field[0]], [0.0, self.field[1]], self.altitude];
        let anywhere = bounds.map(|[low, high]| low + (high - low) * rng.random::<f64>());
        let mut place = start.map_or(anywhere, |start| [start.x, start.y, start.z]);
        let mut track = Track::from(Position { x: place[0], y: place[1], z: place[2] });

        let deviations =
            [self.speed_deviation, self.heading_deviation.to_radians(), self.pitch_deviation.to_radians()];
        let mut means = [self.speed, TAU * rng.random::<f64>(), 0.0];
        let mut values = means;
        for second in 1..=duration.ceil() as u64 {
            for ((value, mean), deviation) in values.iter_mut().zip(means).zip(deviations) {
                let push = deviation * rng.sample::<f64, _>(StandardNormal);
                *value = self.alpha * *value
                    + (1.0 - self.alpha) * mean
                    + (1.0 - self.alpha.powi(2)).sqrt() * push;
            }
            let (speed, heading, pitch) = (values[0].max(0.0), values[1], values[2]);
            let steps = [pitch.cos() * heading.cos(), pitch.cos() * heading.sin(), pitch.sin()];
            for (axis, [low, high]) in bounds.into_iter().enumerate() {
                let mut step = speed * steps[axis];
                if !(low..=high).contains(&(place[axis] + step)) {
                    step = -step;
                    mirror(&mut values, axis);
                    mirror(&mut means, axis);
                }
                place[axis] = (place[axis] + step).clamp(low, high);
            }
            track.push(second as f64, Position { x: place[0], y: place[1], z: place[2] });
        }
        track
    }
}

/// Turns a speed, a heading and a pitch back along one axis.
fn mirror([_, heading, pitch]: &mut [f64; 3], axis: usize) {
    match axis {
        0 => *heading = PI - *heading,
        1 => *heading = -*heading,
        _ => *pitch = -*pitch,
    }
}

impl fmt::Display for GaussMarkov {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { field: [width, height], altitude: [lowest, highest], speed, alpha, .. } = self;
        write!(
            f,
            "gauss-markov width={width} height={height} minAltitude={lowest} maxAltitude={highest} speed={speed} alpha={alpha} \
             speedDeviation={} headingDeviation={} pitchDeviation={}",
            self.speed_deviation, self.heading_deviation, self.pitch_deviation
        )
    }
}

impl FromStr for GaussMarkov {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let mut settings = Settings::read(text)?;
        let mut model = Self::new(
            [settings.need("width")?, settings.need("height")?],
            [settings.need("minAltitude")?, settings.need("maxAltitude")?],
            settings.need("speed")?,
        );
        for (key, value) in [
            ("alpha", &mut model.alpha),
            ("speedDeviation", &mut model.speed_deviation),
            ("headingDeviation", &mut model.heading_deviation),
            ("pitchDeviation", &mut model.pitch_deviation),
        ] {
            *value = settings.optional(key).unwrap_or(*value);
        }
        settings.finish(model)
    }
}
