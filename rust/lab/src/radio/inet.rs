//! One kind of radio as INET's parameters: those of its medium, and those of each interface.

use super::{DEFAULT_QUEUE, Given, Modulation, NUMBERS, Propagation, Radio, STANDARDS, Standard};
use dymokit_core::signal::LEAST_SNR_DB;
use dymokit_core::suggest::hint;
use indexmap::IndexMap;

/// From INET 4.6 on, the range is a parameter of the transmitter's analog model. This key matches both.
const RANGE_KEY: &str = "radio.**.communicationRange";

type Lines = IndexMap<&'static str, String>;

/// The text of `dymokit_inet_radio`. The error is for the user.
pub fn settings(radio: &str, range_filter: bool) -> Result<String, String> {
    let radio = read(radio)?;
    let medium =
        medium_lines(&radio, range_filter).into_iter().map(|(key, value)| format!("medium.{key}={value}\n"));
    let interface =
        interface_lines(&radio).into_iter().map(|(key, value)| format!("interface.{key}={value}\n"));
    Ok(medium.chain(interface).collect())
}

/// Reads words like `range=250m`. A number is in the unit that [`NUMBERS`] has for its key.
fn read(text: &str) -> Result<Radio, String> {
    let (mut standard, mut propagation, mut given) = (None, Propagation::Disk, Given::default());
    for word in text.split_whitespace() {
        let (key, value) = word.split_once('=').unwrap_or((word, ""));
        let unknown =
            |names: &[&str]| format!("unknown {key} `{value}`: {}", hint(value, names.iter().copied()));
        match (key, NUMBERS.iter().find(|number| number.0 == key)) {
            ("standard", _) => {
                let names = Vec::from_iter(STANDARDS.iter().map(|standard| standard.name));
                standard = Some(Standard::named(value).ok_or_else(|| unknown(&names))?);
            }
            ("propagation", _) => {
                let named = Propagation::ALL.into_iter().find(|model| model.name() == value);
                propagation = named.ok_or_else(|| unknown(&Propagation::ALL.map(Propagation::name)))?;
            }
            (_, Some((_, unit))) => {
                let number = value.strip_suffix(unit).and_then(|number| number.parse::<f64>().ok());
                let number = number.filter(|number| number.is_finite() && (*number >= 0.0 || *unit == "dBm"));
                given.0.insert(
                    key.into(),
                    number.ok_or(format!("`{key}` must be a number like 2{unit}, and is {value}"))?,
                );
            }
            (_, None) => {
                let keys = NUMBERS.iter().map(|number| number.0).chain(["standard", "propagation"]);
                return Err(format!("a radio has no `{key}`: {}", hint(key, keys)));
            }
        }
    }
    let radio = Radio::new("", standard.ok_or("`standard` is missing")?, propagation, given);
    radio.map_err(|(key, problem)| format!("`{key}`: {problem}"))
}

/// INET's name for a standard.
fn op_mode(standard: &Standard) -> String {
    let letter = standard.name.trim_start_matches("802.11");
    if standard.modulation == Modulation::ErpOfdm { format!("{letter}(mixed)") } else { letter.into() }
}

fn dbm(power: f64) -> String {
    format!("{power:.3}dBm")
}

fn milliwatts(dbm: f64) -> f64 {
    10_f64.powf(dbm / 10.0)
}

/// With keys that start at the `StudyMedium`.
fn medium_lines(radio: &Radio, range_filter: bool) -> Lines {
    let mut lines = Lines::new();
    if range_filter {
        // The filter leaves out a node at exactly its distance.
        let reach = if radio.physics.is_some() { radio.reach().ceil() } else { radio.reach() } + 1.0;
        lines.insert("rangeFilter", "\"interferenceRange\"".into());
        lines.insert("mediumLimitCache.maxInterferenceRange", format!("{reach}m"));
    }
    if let Some(physics) = radio.physics {
        lines.extend([
            ("pathLossModel", format!("\"{}\"", physics.propagation.name())),
            ("range", format!("{:.3}m", radio.range)),
            ("frequency", format!("{}GHz", radio.standard.frequency_hz / 1e9)),
            ("exponent", physics.exponent.to_string()),
            ("shadowing", format!("{}dB", physics.shadowing)),
            ("nakagami", physics.nakagami.unwrap_or(0.0).to_string()),
            ("backgroundNoise.power", dbm(radio.standard.noise_dbm())),
            ("weakestGain", format!("{:.3}dB", radio.weakest_signal() - physics.power)),
        ]);
    }
    if radio.frame_loss > 0.0 {
        lines.insert("frameLoss", radio.frame_loss.to_string());
    }
    lines
}

/// With keys that start at the interface.
fn interface_lines(radio: &Radio) -> Lines {
    let mbps = |rate: f64| format!("{}Mbps", rate / 1e6);
    let mut lines = Lines::from([
        ("opMode", format!("\"{}\"", op_mode(radio.standard))),
        ("bitrate", mbps(radio.bitrate)),
        ("mac.dcf.rateSelection.multicastFrameBitrate", mbps(radio.broadcast_rate)),
    ]);
    if let Some(bytes) = radio.rts_threshold {
        lines.insert("mac.dcf.rtsPolicy.rtsThreshold", format!("{bytes}B"));
        lines.insert("mac.dcf.rateSelection.controlFrameBitrate", mbps(radio.broadcast_rate));
    }
    if radio.queue != DEFAULT_QUEUE {
        lines.insert("mac.dcf.channelAccess.pendingQueue.packetCapacity", radio.queue.to_string());
    }
    if radio.control_first {
        lines
            .insert("mac.dcf.channelAccess.pendingQueue.comparatorClass", "\"dymokit::ControlFirst\"".into());
    }
    let Some(physics) = radio.physics else {
        lines.insert(RANGE_KEY, format!("{}m", radio.range));
        return lines;
    };
    // INET compares the sum of noise and signals with this threshold.
    let busy = 10.0 * (milliwatts(physics.sensing) + milliwatts(radio.standard.noise_dbm())).log10();
    lines.extend([
        ("radio.typename", "\"Ieee80211ScalarRadio\"".into()),
        ("radio.transmitter.power", format!("{:.6e}mW", milliwatts(physics.power))),
        ("radio.receiver.sensitivity", dbm(physics.sensitivity)),
        ("radio.receiver.energyDetection", format!("{busy:.6}dBm")),
        ("radio.receiver.snirThreshold", format!("{}dB", physics.capture.unwrap_or(LEAST_SNR_DB))),
    ]);
    if radio.standard.modulation == Modulation::Dsss {
        lines.insert("radio.typename", "\"StudyDsssRadio\"".into());
    }
    lines
}
