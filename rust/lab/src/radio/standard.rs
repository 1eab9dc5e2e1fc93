//! The radio standards that a study can use. Each simulator's own names follow from this list.

use dymokit_core::signal::{LEAST_SNR_DB, snr_for_rate};

/// How a standard puts bits on the air.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Modulation {
    /// Direct-sequence spread spectrum, as in 802.11b.
    Dsss,
    /// OFDM in the 5 GHz bands.
    Ofdm,
    /// OFDM in the 2.4 GHz band, beside stations that know only DSSS.
    ErpOfdm,
}

/// A variant of 802.11.
#[derive(Debug, PartialEq)]
#[non_exhaustive]
pub struct Standard {
    /// Such as `802.11a`.
    pub name: &'static str,
    /// How it puts bits on the air.
    pub modulation: Modulation,
    /// The width of a channel.
    pub channel_mhz: u32,
    /// The carrier of its first channel.
    pub frequency_hz: f64,
    /// Its bit rates in Mb/s, from the lowest.
    pub rates: &'static [f64],
}

const OFDM_RATES: &[f64] = &[6.0, 9.0, 12.0, 18.0, 24.0, 36.0, 48.0, 54.0];
const HALF_OFDM_RATES: &[f64] = &[3.0, 4.5, 6.0, 9.0, 12.0, 18.0, 24.0, 27.0];

/// Every standard.
pub const STANDARDS: &[Standard] = &[
    Standard {
        name: "802.11a",
        frequency_hz: 5.18e9,
        modulation: Modulation::Ofdm,
        channel_mhz: 20,
        rates: OFDM_RATES,
    },
    Standard {
        name: "802.11b",
        frequency_hz: 2.412e9,
        modulation: Modulation::Dsss,
        channel_mhz: 22,
        rates: &[1.0, 2.0, 5.5, 11.0],
    },
    Standard {
        name: "802.11g",
        frequency_hz: 2.412e9,
        modulation: Modulation::ErpOfdm,
        channel_mhz: 20,
        rates: OFDM_RATES,
    },
    Standard {
        name: "802.11p",
        frequency_hz: 5.86e9,
        modulation: Modulation::Ofdm,
        channel_mhz: 10,
        rates: HALF_OFDM_RATES,
    },
];

/// What a receiver adds to the thermal noise, in dB. It is ns-3's default.
pub const NOISE_FIGURE: f64 = 7.0;

impl Standard {
    /// The noise in a receiver at 290 K, in dBm.
    pub fn noise_dbm(&self) -> f64 {
        -173.975 + 10.0 * (f64::from(self.channel_mhz) * 1e6).log10() + NOISE_FIGURE
    }

    /// The signal in dBm at which half of the data frames of this rate arrive, for a receiver of this sensitivity.
    pub fn threshold_dbm(&self, bit_rate: f64, sensitivity_dbm: f64) -> f64 {
        let snr = snr_for_rate(self.name, bit_rate).unwrap_or(0.0).max(LEAST_SNR_DB);
        (self.noise_dbm() + snr).max(sensitivity_dbm)
    }

    /// The standard with exactly this name.
    pub fn named(name: &str) -> Option<&'static Self> {
        STANDARDS.iter().find(|standard| standard.name == name)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_signal_that_each_standard_s_fastest_rate_needs_is_known() {
        for standard in STANDARDS {
            let fastest = standard.rates.last().unwrap() * 1e6;
            assert!(
                snr_for_rate(standard.name, fastest).is_some(),
                "{} is not in `snr_for_rate`",
                standard.name
            );
        }
    }
}
