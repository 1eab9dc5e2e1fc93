//! From the few numbers that a user gives for a radio, such as its range, to all the others, such as its power.

use super::{DEFAULT_QUEUE, Physics, Propagation, Radio, Standard};
use dymokit_core::signal::LEAST_SNR_DB;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// ns-3 refuses more, and no radio has it.
const MOST_POWER: f64 = 100.0;

/// The numbers of a radio, by their keys in a scenario, each with its unit. A flag is 0 or 1.
pub const NUMBERS: [(&str, &str); 15] = [
    ("bitrate", "bps"),
    ("range", "m"),
    ("exponent", ""),
    ("shadowing", "dB"),
    ("nakagami", ""),
    ("power", "dBm"),
    ("sensitivity", "dBm"),
    ("sense_range", "m"),
    ("interference_range", "m"),
    ("capture", "dB"),
    ("broadcast_rate", "bps"),
    ("rts_threshold", "B"),
    ("frame_loss", ""),
    ("queue", ""),
    ("control_first", ""),
];

/// Those of the [`NUMBERS`] that the user has given.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Given(pub BTreeMap<String, f64>);

impl Given {
    /// The number with this key.
    pub fn get(&self, key: &str) -> Option<f64> {
        self.0.get(key).copied()
    }
}

/// The error is the key that is to blame, and what is wrong with it.
type Checked<T> = Result<T, (&'static str, String)>;

fn refuse<T>(key: &'static str, problem: &str) -> Checked<T> {
    Err((key, problem.into()))
}

impl Radio {
    /// Works out a radio. The error is the key that is to blame, and what is wrong with it.
    pub fn new(
        name: &str,
        standard: &'static Standard,
        propagation: Propagation,
        given: Given,
    ) -> Checked<Self> {
        let is_disk = propagation == Propagation::Disk;
        let Some(bitrate) = given.get("bitrate") else { return refuse("bitrate", "`bitrate` is missing") };
        let broadcast_rate =
            given.get("broadcast_rate").unwrap_or(if is_disk { bitrate } else { standard.rates[0] * 1e6 });
        for (key, rate) in [("bitrate", bitrate), ("broadcast_rate", broadcast_rate)] {
            if !standard.rates.contains(&(rate / 1e6)) {
                let rates = Vec::from_iter(standard.rates.iter().map(f64::to_string)).join(", ");
                return refuse(
                    key,
                    &format!("{} has no such rate: choose one of {rates} Mbps", standard.name),
                );
            }
        }
        let (range, physics) = if is_disk {
            (range_of_disk(&given)?, None)
        } else {
            range_and_physics(&given, standard, propagation, bitrate)
                .map(|(range, physics)| (range, Some(physics)))?
        };
        Ok(Self {
            name: name.into(),
            standard,
            bitrate,
            broadcast_rate,
            range,
            rts_threshold: given.get("rts_threshold").map(|bytes| bytes as u32),
            frame_loss: given.get("frame_loss").unwrap_or(0.0),
            queue: given.get("queue").map_or(DEFAULT_QUEUE, |frames| frames as u32),
            control_first: given.get("control_first") == Some(1.0),
            physics,
            given,
        })
    }
}

fn range_of_disk(given: &Given) -> Checked<f64> {
    for key in [
        "exponent",
        "shadowing",
        "nakagami",
        "power",
        "sensitivity",
        "sense_range",
        "interference_range",
        "capture",
    ] {
        // With 0, a case takes back the fading that it has inherited.
        if given.get(key).is_some_and(|value| value != 0.0 || !["shadowing", "nakagami"].contains(&key)) {
            let problem = format!(
                "a disk has no `{key}`: add `propagation = \"log-distance\"`, `free-space` or `two-ray`"
            );
            return refuse(key, &problem);
        }
    }
    given.get("range").map_or(refuse("range", "`range` is missing"), Ok)
}

fn range_and_physics(
    given: &Given,
    standard: &Standard,
    propagation: Propagation,
    bitrate: f64,
) -> Checked<(f64, Physics)> {
    let nakagami = given.get("nakagami").filter(|&shape| shape != 0.0);
    let exponent = given.get("exponent").unwrap_or(3.0);
    if given.get("exponent").is_some() && propagation != Propagation::LogDistance {
        return refuse("exponent", "only `propagation = \"log-distance\"` has an exponent");
    }
    if !(1.0..=10.0).contains(&exponent) {
        return refuse("exponent", "the exponent is from 1 to 10; free space has 2, and a town about 3");
    }
    if nakagami.is_some_and(|shape| !(0.5..=1000.0).contains(&shape)) {
        return refuse("nakagami", "the shape is from 0.5 to 1000; 1 is Rayleigh fading, and 0 means none");
    }
    if given.get("capture").is_some_and(|margin| margin < LEAST_SNR_DB) {
        return refuse(
            "capture",
            &format!("no receiver locks on to a frame with less than {LEAST_SNR_DB}dB"),
        );
    }
    let least = standard.noise_dbm() + given.get("capture").unwrap_or(LEAST_SNR_DB);
    let sensitivity = given.get("sensitivity").unwrap_or(least);
    if sensitivity > -20.0 {
        return refuse("sensitivity", "a receiver's sensitivity is far below 0dBm, like \"-85dBm\"");
    }
    // The message rounds the limit, so the rounded figure must pass.
    if sensitivity < least - 0.05 {
        let problem = format!("the noise on {} hides any frame below {least:.1}dBm", standard.name);
        return refuse("sensitivity", &problem);
    }

    let model = propagation.model(exponent);
    let loss = |distance| model.loss(standard.frequency_hz, distance);
    let distance = |loss| model.distance(standard.frequency_hz, loss);
    let threshold = standard.threshold_dbm(bitrate, sensitivity);
    let (range, power) = match (given.get("range"), given.get("power")) {
        (Some(range), None) => (range, threshold + loss(range)),
        (None, Some(power)) => (distance(power - threshold), power),
        (Some(_), Some(_)) => {
            return refuse("power", "give `range` or `power`, as each follows from the other");
        }
        (None, None) => return refuse("range", "`range` or `power` is missing"),
    };
    if power > MOST_POWER {
        return refuse("range", &format!("this would take {power:.0}dBm, and the limit is {MOST_POWER}dBm"));
    }
    if range < 1.0 {
        return refuse(
            if given.get("power").is_some() { "power" } else { "range" },
            "no frame would travel a metre",
        );
    }
    let sensing = given.get("sense_range").map_or(sensitivity, |distance| power - loss(distance));
    if sensing > sensitivity {
        let heard = distance(power - sensitivity).ceil();
        let problem = format!(
            "a radio is busy with any frame that it hears, up to {heard}m: raise this or `sensitivity`"
        );
        return refuse("sense_range", &problem);
    }
    let interfering = given.get("interference_range").map(|distance| power - loss(distance));
    if interfering.is_some_and(|interfering| interfering > sensing + 1e-6) {
        let sensed = distance(power - sensing).ceil();
        return refuse(
            "interference_range",
            &format!("a signal interferes as far as it is sensed, which is {sensed}m"),
        );
    }
    let (shadowing, capture) = (given.get("shadowing").unwrap_or(0.0), given.get("capture"));
    let physics = Physics {
        propagation,
        exponent,
        shadowing,
        nakagami,
        power,
        sensitivity,
        sensing,
        capture,
        interfering,
    };
    Ok((range, physics))
}
