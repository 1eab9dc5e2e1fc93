//! One kind of radio in a study, with all that both simulators are set up from.

mod given;
pub mod inet;
mod standard;

pub use given::{Given, NUMBERS};
pub use standard::{Modulation, NOISE_FIGURE, STANDARDS, Standard};

use crate::channel::{self, Budget, Channel};
use serde::{Deserialize, Serialize};
use std::fmt;

/// A signal this many dB below the noise is not even interference. That is ns-3's default.
const BELOW_NOISE: f64 = 7.0;

/// The frames that wait for the MAC, unless the scenario says otherwise. That is INET's default.
pub const DEFAULT_QUEUE: u32 = 100;

/// One kind of radio. Two kinds do not hear each other.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Radio {
    /// Its name in the scenario.
    pub name: String,
    /// The 802.11 standard.
    #[serde(with = "standard_by_name")]
    pub standard: &'static Standard,
    /// The rate of data frames, in bits a second.
    pub bitrate: f64,
    /// The rate of broadcasts and RTS frames.
    pub broadcast_rate: f64,
    /// In metres: the disk's radius, or where half of the data frames arrive without fading.
    pub range: f64,
    /// Longer frames are preceded by RTS and CTS.
    pub rts_threshold: Option<u32>,
    /// The share of frames that a receiver misses, at any distance.
    pub frame_loss: f64,
    /// How many frames wait for the MAC at most.
    pub queue: u32,
    /// Routing messages pass the data in that queue.
    pub control_first: bool,
    /// `None` for a disk.
    pub physics: Option<Physics>,
    /// The numbers from which the rest was worked out.
    pub given: Given,
}

/// How a signal weakens, by its name in a scenario.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Propagation {
    /// Not at all within the range, and wholly beyond it.
    #[default]
    Disk,
    /// With the square of the distance.
    FreeSpace,
    /// Over flat ground.
    TwoRay,
    /// With any power of the distance.
    LogDistance,
}

/// What a radio has that a disk has not. Powers are in dBm.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Physics {
    /// How its signal weakens.
    pub propagation: Propagation,
    /// The power of the distance under `log-distance`.
    pub exponent: f64,
    /// The standard deviation of shadowing in dB, or 0.
    pub shadowing: f64,
    /// The shape of Nakagami fading, if there is any.
    pub nakagami: Option<f64>,
    /// The transmit power.
    pub power: f64,
    /// The weakest frame that a receiver locks on to.
    pub sensitivity: f64,
    /// The weakest signal that makes the channel busy.
    pub sensing: f64,
    /// By how many dB a frame must be above any that overlaps it, if the scenario says so.
    pub capture: Option<f64>,
    /// The weakest signal that interferes, if the scenario says so.
    pub interfering: Option<f64>,
}

impl Propagation {
    /// Every model.
    pub const ALL: [Self; 4] = [Self::Disk, Self::FreeSpace, Self::TwoRay, Self::LogDistance];

    /// As a scenario spells it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Disk => "disk",
            Self::FreeSpace => "free-space",
            Self::TwoRay => "two-ray",
            Self::LogDistance => "log-distance",
        }
    }

    /// The model that computes its losses.
    pub fn model(self, exponent: f64) -> channel::Propagation {
        match self {
            Self::Disk => channel::Propagation::Disk,
            Self::FreeSpace => channel::Propagation::FreeSpace,
            Self::TwoRay => channel::Propagation::TwoRay,
            Self::LogDistance => channel::Propagation::LogDistance(exponent),
        }
    }
}

impl Radio {
    /// What its links deliver at each distance.
    pub fn channel(&self) -> Channel {
        let mut budget = Budget::new(channel::Propagation::Disk, self.range, self.standard.frequency_hz);
        budget.frame_loss = self.frame_loss;
        if let Some(Physics { propagation, exponent, shadowing, nakagami, .. }) = self.physics {
            (budget.propagation, budget.shadowing, budget.nakagami) =
                (propagation.model(exponent), shadowing, nakagami);
        }
        Channel::new(budget)
    }

    /// The weakest signal that has any effect on a receiver, in dBm.
    pub fn weakest_signal(&self) -> f64 {
        let faint = self.standard.noise_dbm() - BELOW_NOISE;
        self.physics.map_or(faint, |physics| match physics.interfering {
            // ns-3 takes up to 0.4 dB off a signal before it compares.
            Some(interfering) => interfering.min(physics.sensing - 0.5),
            None => faint.min(physics.sensing - 1.0),
        })
    }

    /// Beyond this many metres its frames have no effect, and a range filter may leave them out.
    pub fn reach(&self) -> f64 {
        let Some(physics) = self.physics else { return self.range };
        let channel = self.channel();
        let loss = physics.power + channel.greatest_gain() - self.weakest_signal();
        channel.budget().propagation.distance(self.standard.frequency_hz, loss)
    }
}

/// For the list of set-ups in a report.
impl fmt::Display for Radio {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let range = (self.range * 1e3).round() / 1e3;
        write!(f, "{} at {} Mb/s over {range} m", self.standard.name, self.bitrate / 1e6)?;
        let mut details = Vec::new();
        if let Some(Physics {
            propagation,
            exponent,
            shadowing,
            nakagami,
            power,
            sensitivity,
            sensing,
            capture,
            interfering,
        }) = self.physics
        {
            details.push(propagation.name().to_owned());
            details.extend((propagation == Propagation::LogDistance).then(|| format!("exponent {exponent}")));
            details.extend((shadowing > 0.0).then(|| format!("shadowing {shadowing} dB")));
            details.extend(nakagami.map(|shape| format!("Nakagami {shape}")));
            details.push(format!(
                "power {power:.1} dBm, sensitivity {sensitivity:.1} dBm, carrier sense {sensing:.1} dBm"
            ));
            details.extend(capture.map(|margin| format!("capture {margin} dB")));
            details.extend(interfering.map(|power| format!("no interference below {power:.1} dBm")));
        }
        details.extend(
            (self.broadcast_rate != self.bitrate)
                .then(|| format!("broadcasts at {} Mb/s", self.broadcast_rate / 1e6)),
        );
        details.extend(self.rts_threshold.map(|bytes| format!("RTS above {bytes} B")));
        details.extend((self.frame_loss > 0.0).then(|| format!("frame loss {}", self.frame_loss)));
        details.extend((self.queue != DEFAULT_QUEUE).then(|| format!("a queue of {} frames", self.queue)));
        details.extend(self.control_first.then(|| "routing messages first".into()));
        if details.is_empty() { Ok(()) } else { write!(f, " ({})", details.join(", ")) }
    }
}

mod standard_by_name {
    use super::Standard;
    use serde::{Deserialize, Deserializer, Serializer, de::Error};

    pub fn serialize<S: Serializer>(standard: &Standard, to: S) -> Result<S::Ok, S::Error> {
        to.serialize_str(standard.name)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<&'static Standard, D::Error> {
        let name = String::deserialize(from)?;
        Standard::named(&name).ok_or_else(|| D::Error::custom(format!("unknown standard `{name}`")))
    }
}
