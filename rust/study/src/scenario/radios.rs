//! Reading `[radio]`.

use super::keys;
use super::quantity::{BITRATE, GAIN, LENGTH, SHARE, SIZE, read_power};
use super::source::Parsed;
use super::tree::{Entry, Item, choose};
use crate::radio::{DEFAULT_QUEUE, Physics, Propagation, Radio};
use dymokit_core::signal::LEAST_SNR_DB;
use dymokit_lab::radio::{STANDARDS, Standard};
use serde::{Deserialize, Deserializer};

const MAX_RADIOS: usize = 16;
/// ns-3 refuses more, and no radio has it.
const MOST_POWER: f64 = 100.0;

/// A `[radio.NAME]` as the user writes it.
#[derive(Deserialize)]
struct Table {
    standard: String,
    #[serde(deserialize_with = "bitrate")]
    bitrate: f64,
    #[serde(default, deserialize_with = "length")]
    range: Option<f64>,
    #[serde(default)]
    propagation: Propagation,
    exponent: Option<f64>,
    #[serde(default, deserialize_with = "shadowing")]
    shadowing: Option<f64>,
    nakagami: Option<f64>,
    #[serde(default, deserialize_with = "power")]
    power: Option<f64>,
    #[serde(default, deserialize_with = "power")]
    sensitivity: Option<f64>,
    #[serde(default, deserialize_with = "length")]
    sense_range: Option<f64>,
    #[serde(default, deserialize_with = "length")]
    interference_range: Option<f64>,
    #[serde(default, deserialize_with = "margin")]
    capture: Option<f64>,
    queue: Option<f64>,
    #[serde(default)]
    control_first: bool,
    #[serde(default, deserialize_with = "other_rate")]
    broadcast_rate: Option<f64>,
    #[serde(default, deserialize_with = "frame_size")]
    rts_threshold: Option<f64>,
    #[serde(default, deserialize_with = "share")]
    frame_loss: f64,
}

fn bitrate<'de, D: Deserializer<'de>>(from: D) -> Result<f64, D::Error> {
    BITRATE.read_positive(from)
}

fn other_rate<'de, D: Deserializer<'de>>(from: D) -> Result<Option<f64>, D::Error> {
    bitrate(from).map(Some)
}

fn length<'de, D: Deserializer<'de>>(from: D) -> Result<Option<f64>, D::Error> {
    LENGTH.read_positive(from).map(Some)
}

fn shadowing<'de, D: Deserializer<'de>>(from: D) -> Result<Option<f64>, D::Error> {
    GAIN.read_up_to(from, 20.0, "20dB").map(Some)
}

fn margin<'de, D: Deserializer<'de>>(from: D) -> Result<Option<f64>, D::Error> {
    GAIN.read_up_to(from, 40.0, "40dB").map(Some)
}

fn power<'de, D: Deserializer<'de>>(from: D) -> Result<Option<f64>, D::Error> {
    read_power(from).map(Some)
}

fn frame_size<'de, D: Deserializer<'de>>(from: D) -> Result<Option<f64>, D::Error> {
    SIZE.read_up_to(from, 65_535.0, "65535B").map(Some)
}

fn share<'de, D: Deserializer<'de>>(from: D) -> Result<f64, D::Error> {
    SHARE.read_up_to(from, 1.0, "100%")
}

pub fn read_radios(root: &Item) -> Parsed<Vec<Radio>> {
    let all = root.need("radio")?;
    if !(1..=MAX_RADIOS).contains(&all.entries()?.len()) {
        return Err(all.fault(format!("there must be 1 to {MAX_RADIOS} radios, each like [radio.a]")));
    }
    if all.entries()?.iter().any(|entry| entry.item.entries().is_err()) {
        return Err(all.fault("a radio needs a name, like [radio.a]"));
    }
    all.entries()?.iter().map(read_radio).collect()
}

fn read_radio(Entry { key, item, .. }: &Entry) -> Parsed<Radio> {
    let table: Table = item.with_keys_of(&[keys::RADIO])?.read()?;
    let names = STANDARDS.iter().map(|standard| standard.name);
    let index =
        choose("standard", &table.standard, names).map_err(|problem| item.fault_at("standard", problem))?;
    let standard = &STANDARDS[index];
    let is_disk = table.propagation == Propagation::Disk;
    let broadcast_rate =
        table.broadcast_rate.unwrap_or(if is_disk { table.bitrate } else { standard.rates[0] * 1e6 });
    for (key, rate) in [("bitrate", table.bitrate), ("broadcast_rate", broadcast_rate)] {
        if !standard.rates.contains(&(rate / 1e6)) {
            let rates = Vec::from_iter(standard.rates.iter().map(f64::to_string)).join(", ");
            return Err(
                item.fault_at(key, format!("{} has no such rate: choose one of {rates} Mbps", standard.name))
            );
        }
    }
    let (range, physics) =
        if is_disk { (read_disk(item, &table)?, None) } else { read_physics(item, &table, standard)? };
    Ok(Radio {
        name: key.clone(),
        standard,
        bitrate: table.bitrate,
        broadcast_rate,
        range,
        rts_threshold: table.rts_threshold.map(|bytes| bytes as u32),
        frame_loss: table.frame_loss,
        queue: table.queue.map_or(Ok(DEFAULT_QUEUE as usize), |_| item.need("queue")?.count(1..=100_000))?
            as u32,
        control_first: table.control_first,
        physics,
    })
}

/// Its range.
fn read_disk(item: &Item, table: &Table) -> Parsed<f64> {
    let of_signals = [
        ("exponent", table.exponent),
        // With 0, a case takes back the fading that it has inherited.
        ("shadowing", table.shadowing.filter(|&spread| spread != 0.0)),
        ("nakagami", table.nakagami.filter(|&shape| shape != 0.0)),
        ("power", table.power),
        ("sensitivity", table.sensitivity),
        ("sense_range", table.sense_range),
        ("interference_range", table.interference_range),
        ("capture", table.capture),
    ];
    if let Some((key, _)) = of_signals.iter().find(|(_, value)| value.is_some()) {
        let problem =
            format!("a disk has no `{key}`: add `propagation = \"log-distance\"`, `free-space` or `two-ray`");
        return Err(item.fault_at(key, problem));
    }
    item.need("range").map(|_| table.range.unwrap_or_default())
}

fn read_physics(item: &Item, table: &Table, standard: &Standard) -> Parsed<(f64, Option<Physics>)> {
    let (propagation, nakagami) = (table.propagation, table.nakagami.filter(|&shape| shape != 0.0));
    let refuse = |key, problem: &str| Err(item.fault_at(key, problem));
    let exponent = table.exponent.unwrap_or(3.0);
    if table.exponent.is_some() && propagation != Propagation::LogDistance {
        return refuse("exponent", "only `propagation = \"log-distance\"` has an exponent");
    }
    if !(1.0..=10.0).contains(&exponent) {
        return refuse("exponent", "the exponent is from 1 to 10; free space has 2, and a town about 3");
    }
    if nakagami.is_some_and(|shape| !(0.5..=1000.0).contains(&shape)) {
        return refuse("nakagami", "the shape is from 0.5 to 1000; 1 is Rayleigh fading, and 0 means none");
    }
    if table.capture.is_some_and(|margin| margin < LEAST_SNR_DB) {
        return refuse(
            "capture",
            &format!("no receiver locks on to a frame with less than {LEAST_SNR_DB}dB"),
        );
    }
    let least = standard.noise_dbm() + table.capture.unwrap_or(LEAST_SNR_DB);
    let sensitivity = table.sensitivity.unwrap_or(least);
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
    let threshold = standard.threshold_dbm(table.bitrate, sensitivity);
    let (range, power) = match (table.range, table.power) {
        (Some(range), None) => (range, threshold + loss(range)),
        (None, Some(power)) => (distance(power - threshold), power),
        (Some(_), Some(_)) => {
            return refuse("power", "give `range` or `power`, as each follows from the other");
        }
        (None, None) => return Err(item.fault("`range` or `power` is missing")),
    };
    if power > MOST_POWER {
        return refuse("range", &format!("this would take {power:.0}dBm, and the limit is {MOST_POWER}dBm"));
    }
    if range < 1.0 {
        return refuse(
            if table.power.is_some() { "power" } else { "range" },
            "no frame would travel a metre",
        );
    }
    let sensing = table.sense_range.map_or(sensitivity, |distance| power - loss(distance));
    if sensing > sensitivity {
        let heard = distance(power - sensitivity).ceil();
        let problem = format!(
            "a radio is busy with any frame that it hears, up to {heard}m: raise this or `sensitivity`"
        );
        return refuse("sense_range", &problem);
    }
    let interfering = table.interference_range.map(|distance| power - loss(distance));
    if interfering.is_some_and(|interfering| interfering > sensing + 1e-6) {
        let sensed = distance(power - sensing).ceil();
        return refuse(
            "interference_range",
            &format!("a signal interferes as far as it is sensed, which is {sensed}m"),
        );
    }
    let (shadowing, capture) = (table.shadowing.unwrap_or(0.0), table.capture);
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
    Ok((range, Some(physics)))
}
