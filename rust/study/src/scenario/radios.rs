//! Reading `[radio]`.

use super::keys;
use super::quantity::{BITRATE, GAIN, LENGTH, SHARE, SIZE, read_power};
use super::source::Parsed;
use super::tree::{Entry, Item, choose};
use dymokit_lab::radio::{Given, Propagation, Radio, STANDARDS};
use serde::{Deserialize, Deserializer};

const MAX_RADIOS: usize = 16;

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
    item.optional("queue", |queue| queue.count(1..=100_000))?;
    let numbers = [
        ("bitrate", Some(table.bitrate)),
        ("range", table.range),
        ("exponent", table.exponent),
        ("shadowing", table.shadowing),
        ("nakagami", table.nakagami),
        ("power", table.power),
        ("sensitivity", table.sensitivity),
        ("sense_range", table.sense_range),
        ("interference_range", table.interference_range),
        ("capture", table.capture),
        ("broadcast_rate", table.broadcast_rate),
        ("rts_threshold", table.rts_threshold),
        ("frame_loss", Some(table.frame_loss).filter(|&share| share > 0.0)),
        ("queue", table.queue),
        ("control_first", table.control_first.then_some(1.0)),
    ];
    let given = Given(numbers.into_iter().filter_map(|(key, value)| Some((key.into(), value?))).collect());
    Radio::new(key, &STANDARDS[index], table.propagation, given)
        .map_err(|(key, problem)| item.fault_at(key, problem))
}
