//! Numbers with units, as people write them.

use super::source::{Fault, Parsed};
use super::tree::{Item, Value};
use crate::labels::same;
use serde::de::{self, Deserialize, Deserializer};
use std::time::Duration;

/// So that a time fits OMNeT++'s clock, which counts picoseconds.
const MAX_SECONDS: f64 = 1e6;

pub struct Dimension {
    what: &'static str,
    example: &'static str,
    /// In lower case, each with its size in the base unit. A bare number needs the empty one.
    units: &'static [(&'static str, f64)],
}

#[rustfmt::skip]
pub const TIME: Dimension = Dimension { what: "a time", example: "100ms", units: &[
    ("s", 1.0), ("ms", 1e-3), ("us", 1e-6), ("min", 60.0), ("h", 3600.0), ("µs", 1e-6), ("μs", 1e-6), ("ns", 1e-9), ("sec", 1.0),
] };
pub const LENGTH: Dimension =
    Dimension { what: "a length", example: "250m", units: &[("m", 1.0), ("km", 1e3), ("", 1.0)] };
#[rustfmt::skip]
pub const SPEED: Dimension = Dimension { what: "a speed", example: "10m/s", units: &[
    ("m/s", 1.0), ("km/h", 1.0 / 3.6), ("mps", 1.0), ("kmph", 1.0 / 3.6), ("mph", 0.44704),
] };
pub const ACCELERATION: Dimension = Dimension {
    what: "an acceleration",
    example: "2m/s2",
    units: &[("m/s2", 1.0), ("m/s^2", 1.0), ("m/s²", 1.0)],
};
pub const ANGLE: Dimension =
    Dimension { what: "an angle", example: "90deg", units: &[("deg", 1.0), ("°", 1.0), ("", 1.0)] };
pub const SIZE: Dimension = Dimension {
    what: "a size",
    example: "512B",
    units: &[
        ("b", 1.0),
        ("kb", 1e3),
        ("kib", 1024.0),
        ("mb", 1e6),
        ("mib", 1_048_576.0),
        ("bytes", 1.0),
        ("", 1.0),
    ],
};
#[rustfmt::skip]
pub const BITRATE: Dimension = Dimension { what: "a bit rate", example: "54Mbps", units: &[
    ("mbps", 1e6), ("mbit/s", 1e6), ("mb/s", 1e6), ("kbps", 1e3), ("kbit/s", 1e3), ("kb/s", 1e3), ("bps", 1.0), ("bit/s", 1.0),
] };
pub const GAIN: Dimension = Dimension { what: "a number of decibels", example: "4dB", units: &[("db", 1.0)] };
const DBM: Dimension = Dimension { what: "a power", example: "-85dBm", units: &[("dbm", 1.0)] };
const MILLIWATTS: Dimension =
    Dimension { what: "a power", example: "20mW", units: &[("mw", 1.0), ("w", 1e3)] };
pub const WATTS: Dimension = Dimension {
    what: "a power",
    example: "900mW",
    units: &[("w", 1.0), ("mw", 1e-3), ("uw", 1e-6), ("µw", 1e-6)],
};
#[rustfmt::skip]
pub const JOULES: Dimension = Dimension { what: "an energy", example: "100J", units: &[
    ("j", 1.0), ("kj", 1e3), ("wh", 3600.0), ("mwh", 3.6), ("mj", 1e-3),
] };
pub const SHARE: Dimension = Dimension { what: "a share", example: "25%", units: &[("%", 0.01), ("", 1.0)] };

impl Dimension {
    fn parse(&self, text: &str) -> Result<f64, String> {
        let text = text.trim();
        let number_at = |end: usize| {
            Some((text.get(..end)?.parse::<f64>().ok().filter(|n| n.is_finite())?, text[end..].trim()))
        };
        let wanted = format!("expected {} like \"{}\"", self.what, self.example);
        let (number, unit) = (1..=text.len().min(40)).rev().find_map(number_at).ok_or(wanted.clone())?;
        if unit.starts_with(',') {
            return Err(format!("{wanted}, with a point for decimals and no commas"));
        }
        if unit.ends_with("B/s") || unit.ends_with("Bps") {
            return Err(format!("{wanted}; `{unit}` counts bytes a second"));
        }
        match self.units.iter().find(|(name, _)| *name == unit.to_lowercase()) {
            // Dividing keeps 100ms at exactly 0.1.
            Some(&(_, size)) if size < 1.0 => Ok(number / ((1e6 / size).round() / 1e6)),
            Some((_, size)) => Ok(number * size),
            None if number == 0.0 && unit.is_empty() => Ok(0.0),
            None if unit.is_empty() => Err(format!("{wanted}, with its unit")),
            None => {
                let names: Vec<_> =
                    self.units.iter().take(5).map(|unit| unit.0).filter(|name| !name.is_empty()).collect();
                Err(format!("{wanted}; `{unit}` is not one of its units: {}", names.join(", ")))
            }
        }
    }
}

pub fn to_time(seconds: f64) -> Result<Duration, String> {
    let time = || Duration::from_nanos((seconds * 1e9).round() as u64);
    (0.0..=MAX_SECONDS)
        .contains(&seconds)
        .then(time)
        .ok_or("a time is from 0 to the limit of 1,000,000 s".into())
}

/// A time outside a scenario, as on the command line.
pub fn parse_time(text: &str) -> Result<Duration, String> {
    to_time(TIME.parse(text)?)
}

impl Dimension {
    /// In seconds, metres, bytes or bits a second. It may be negative.
    fn signed(&self, text: &str) -> Result<f64, String> {
        let value = self.parse(text)?;
        if value.abs() > 1e12 { Err("this is too large".into()) } else { Ok(value) }
    }

    fn positive(&self, text: &str) -> Result<f64, String> {
        let value = self.signed(text)?;
        if value < 1e-6 { Err("this must be above 0 (at least a millionth)".into()) } else { Ok(value) }
    }

    /// For a field's `deserialize_with`: a quantity above 0.
    pub fn read_positive<'de, D: Deserializer<'de>>(&self, from: D) -> Result<f64, D::Error> {
        // What is no text at all gets the same message as a text that is no quantity.
        self.positive(&String::deserialize(from).unwrap_or_default()).map_err(de::Error::custom)
    }

    /// The same for a quantity from 0 to `most`, in the base unit. `limit` is `most` as a user would write it.
    pub fn read_up_to<'de, D: Deserializer<'de>>(
        &self,
        from: D,
        most: f64,
        limit: &str,
    ) -> Result<f64, D::Error> {
        let value = self.signed(&String::deserialize(from).unwrap_or_default()).map_err(de::Error::custom)?;
        if (0.0..=most).contains(&value) {
            Ok(value)
        } else {
            Err(de::Error::custom(format!("this must be from 0 to {limit}")))
        }
    }
}

/// For a field's `deserialize_with`: a power in dBm, mW or W. It gives dBm.
pub fn read_power<'de, D: Deserializer<'de>>(from: D) -> Result<f64, D::Error> {
    let text = String::deserialize(from).unwrap_or_default();
    let dbm = if text.trim_end().ends_with(['w', 'W']) {
        MILLIWATTS.signed(&text).map(|milliwatts| 10.0 * milliwatts.log10())
    } else if text.trim() == "0" {
        // No unit says whether this is no power at all, or one milliwatt.
        DBM.signed("1")
    } else {
        DBM.signed(&text)
    };
    match dbm {
        Ok(dbm) if (-150.0..=100.0).contains(&dbm) => Ok(dbm),
        Ok(_) => Err(de::Error::custom("a power is from -150dBm to 100dBm")),
        Err(problem) => Err(de::Error::custom(format!("{problem}. A power may also be in mW or W"))),
    }
}

/// The sizes that end in a small `b`. A scenario reads that as bytes, and OMNeT++ as bits.
pub fn sizes_like_bits(item: &Item) -> Vec<Fault> {
    match &item.value {
        Value::Text(text) if text.trim_end().ends_with('b') => {
            let warn = |bytes: f64| {
                item.fault(format!(
                    "`{text}` is read as {bytes} bytes, though in OMNeT++ `b` is a bit. Write `{bytes}B`, or `{}B` if \
                     you mean bits",
                    bytes / 8.0
                ))
            };
            SIZE.parse(text)
                .into_iter()
                .filter(|&bytes| bytes > 0.0 && bytes.fract() == 0.0)
                .map(warn)
                .collect()
        }
        Value::List(items) => items.iter().flat_map(sizes_like_bits).collect(),
        Value::Table(entries) => {
            // A case or a node may be called `1b`, and a standard `802.11b`.
            let names = ["name", "case", "from", "to", "node", "standard", "radios", "x", "route"];
            let others = entries.iter().filter(|entry| !names.iter().any(|name| same(name, &entry.key)));
            others.flat_map(|entry| sizes_like_bits(&entry.item)).collect()
        }
        _ => Vec::new(),
    }
}

impl Item {
    fn quantity_text(&self) -> Parsed<String> {
        if matches!(self.value, Value::List(_) | Value::Table(_)) { Ok(String::new()) } else { self.label() }
    }

    /// In seconds, metres, bytes or bits a second. It may be negative.
    pub fn signed(&self, dimension: &Dimension) -> Parsed<f64> {
        dimension.signed(&self.quantity_text()?).map_err(|problem| self.fault(problem))
    }

    pub fn quantity(&self, dimension: &Dimension) -> Parsed<f64> {
        let value = self.signed(dimension)?;
        if value < 0.0 { Err(self.fault("this must not be negative")) } else { Ok(value) }
    }

    pub fn positive(&self, dimension: &Dimension) -> Parsed<f64> {
        dimension.positive(&self.quantity_text()?).map_err(|problem| self.fault(problem))
    }

    pub fn time(&self) -> Parsed<Duration> {
        to_time(self.quantity(&TIME)?).map_err(|problem| self.fault(problem))
    }

    /// A time above 0.
    pub fn span(&self) -> Parsed<Duration> {
        self.positive(&TIME).and(self.time())
    }

    pub fn place(&self) -> Parsed<[f64; 2]> {
        match self.list() {
            [x, y] => Ok([x.signed(&LENGTH)?, y.signed(&LENGTH)?]),
            _ => Err(self.fault("expected two lengths, like [200, 0]")),
        }
    }
}

/// A bit rate such as `400kbps`, in bits a second.
pub fn parse_bit_rate(text: &str) -> Result<f64, String> {
    BITRATE.parse(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_unit_is_read_in_any_usual_spelling() {
        for text in ["54Mbps", "54 Mbps", "54Mbit/s", " 54 mb/s ", "54MBPS", "5.4e7bps", "54\u{a0}Mbps"] {
            assert_eq!(BITRATE.parse(text), Ok(54e6), "{text}");
        }
        assert_eq!(TIME.parse("100 ms"), Ok(0.1));
        assert_eq!(TIME.parse("2MIN"), Ok(120.0));
        assert_eq!(SPEED.parse("72km/h"), Ok(20.0));
        assert_eq!(SHARE.parse("20%"), Ok(0.2));
    }

    #[test]
    fn what_could_be_misread_is_refused() {
        assert!(BITRATE.parse("54MB/s").unwrap_err().contains("bytes"));
        assert!(TIME.parse("1,5s").unwrap_err().contains("point"));
        assert!(TIME.parse("30").unwrap_err().contains("with its unit"));
        assert!(TIME.parse("30m").unwrap_err().contains("s, ms, us, min, h"));
        assert!(TIME.parse("infs").is_err() && TIME.parse("NaN").is_err());
    }
}
