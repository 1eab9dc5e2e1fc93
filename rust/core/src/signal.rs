//! The strength of a frame, and how much of it each rate needs.

/// How strongly a frame was received.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Signal {
    /// The frame's own power, in dBm.
    pub power_dbm: f64,
    /// The power of noise and interference, in dBm.
    pub noise_dbm: f64,
}

impl Signal {
    /// `None` unless both are powers that a radio could measure.
    pub fn new(power_dbm: f64, noise_dbm: f64) -> Option<Self> {
        [power_dbm, noise_dbm].iter().all(|dbm| dbm.abs() < 300.0).then_some(Self { power_dbm, noise_dbm })
    }
}

/// The signal-to-noise ratio below which a receiver does not lock on to a frame, unless its host knows better.
pub const LEAST_SNR_DB: f64 = 4.0;

/// For each rate of 802.11a, b and g in Mb/s, the signal-to-noise ratio in dB at which half of all frames of
/// 576 bytes arrive. The figures are those of the NIST error model, which INET and ns-3 both have.
const SNR_BY_RATE: [(f64, f64); 10] = [
    (5.5, 5.1),
    (6.0, 3.1),
    (9.0, 6.0),
    (11.0, 9.2),
    (12.0, 6.2),
    (18.0, 9.0),
    (24.0, 12.6),
    (36.0, 15.7),
    (48.0, 20.4),
    (54.0, 21.7),
];

/// The signal-to-noise ratio in dB that data frames need at this bit rate, on a technology such as `802.11a`.
/// `None` where it is not known, or is so low that locking on to the frame is what counts.
pub fn snr_for_rate(technology: &str, bit_rate: f64) -> Option<f64> {
    // 802.11p is 802.11a on a channel of half the width.
    let mbps = match technology {
        "802.11a" | "802.11b" | "802.11g" => bit_rate / 1e6,
        "802.11p" => bit_rate / 0.5e6,
        _ => return None,
    };
    SNR_BY_RATE.iter().find(|(rate, _)| (rate - mbps).abs() < 0.01).map(|&(_, snr)| snr)
}
