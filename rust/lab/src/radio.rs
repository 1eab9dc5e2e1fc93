//! The radio standards that a study can use. Each simulator's own names follow from this list.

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
    /// Its bit rates in Mb/s, from the lowest.
    pub rates: &'static [f64],
}

const OFDM_RATES: &[f64] = &[6.0, 9.0, 12.0, 18.0, 24.0, 36.0, 48.0, 54.0];
const HALF_OFDM_RATES: &[f64] = &[3.0, 4.5, 6.0, 9.0, 12.0, 18.0, 24.0, 27.0];

/// Every standard.
pub const STANDARDS: &[Standard] = &[
    Standard { name: "802.11a", modulation: Modulation::Ofdm, channel_mhz: 20, rates: OFDM_RATES },
    Standard {
        name: "802.11b",
        modulation: Modulation::Dsss,
        channel_mhz: 22,
        rates: &[1.0, 2.0, 5.5, 11.0],
    },
    Standard { name: "802.11g", modulation: Modulation::ErpOfdm, channel_mhz: 20, rates: OFDM_RATES },
    Standard { name: "802.11p", modulation: Modulation::Ofdm, channel_mhz: 10, rates: HALF_OFDM_RATES },
];

impl Standard {
    /// The standard with exactly this name.
    pub fn named(name: &str) -> Option<&'static Self> {
        STANDARDS.iter().find(|standard| standard.name == name)
    }
}
