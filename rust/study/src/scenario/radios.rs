//! Reading `[radio]`.

use super::quantity::{BITRATE, LENGTH};
use super::source::Parsed;
use super::tree::{Entry, Item, choose};
use crate::world::Radio;
use dymokit_lab::radio::STANDARDS;
use serde::{Deserialize, Deserializer};

const MAX_RADIOS: usize = 16;

/// A `[radio.NAME]` as the user writes it.
#[derive(Deserialize)]
struct Table {
    standard: String,
    #[serde(deserialize_with = "bitrate")]
    bitrate: f64,
    #[serde(deserialize_with = "length")]
    range: f64,
}

fn bitrate<'de, D: Deserializer<'de>>(from: D) -> Result<f64, D::Error> {
    BITRATE.read_positive(from)
}

fn length<'de, D: Deserializer<'de>>(from: D) -> Result<f64, D::Error> {
    LENGTH.read_positive(from)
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
    let Table { standard, bitrate, range } = item.read()?;
    let names = STANDARDS.iter().map(|standard| standard.name);
    let index = choose("standard", &standard, names).map_err(|problem| item.fault_at("standard", problem))?;
    let standard = &STANDARDS[index];
    if !standard.rates.contains(&(bitrate / 1e6)) {
        let rates = Vec::from_iter(standard.rates.iter().map(f64::to_string)).join(", ");
        let problem = format!("{} has no such rate: choose one of {rates} Mbps", standard.name);
        return Err(item.fault_at("bitrate", problem));
    }
    Ok(Radio { name: key.clone(), standard, bitrate, range })
}
