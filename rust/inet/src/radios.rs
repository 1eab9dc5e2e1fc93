//! One kind of radio as ini lines: those of its medium, and those of each interface.

use dymokit_core::signal::LEAST_SNR_DB;
use dymokit_lab::radio::{Modulation, Standard};
use dymokit_study::radio::{DEFAULT_QUEUE, Radio};
use indexmap::IndexMap;

/// From INET 4.6 on, the range is a parameter of the transmitter's analog model. This key matches both.
pub const RANGE_KEY: &str = "radio.**.communicationRange";

type Lines = IndexMap<&'static str, String>;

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
pub fn medium_lines(radio: &Radio, range_filter: bool) -> Lines {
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
pub fn interface_lines(radio: &Radio, medium: usize) -> Lines {
    let mbps = |rate: f64| format!("{}Mbps", rate / 1e6);
    let mut lines = Lines::from([
        ("opMode", format!("\"{}\"", op_mode(radio.standard))),
        ("bitrate", mbps(radio.bitrate)),
        ("mac.dcf.rateSelection.multicastFrameBitrate", mbps(radio.broadcast_rate)),
        ("radio.radioMediumModule", format!("\"medium[{medium}]\"")),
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
        lines.insert("radio.receiver.errorModel.typename", "\"StudyErrorModel\"".into());
    }
    lines
}
