//! The cost of a route, and the finer rank that keeps routes free of loops.

use std::fmt;
use std::ops::Add;

/// The sum of a route's link costs: its hop count, unless an extension prices links.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Metric(pub u16);

impl Metric {
    /// A node's cost to itself.
    pub const ZERO: Self = Self(0);
    /// The cost of one link, unless an extension sets another.
    pub const HOP: Self = Self(1);
    /// The cost of no route. Sums stop here.
    pub const INFINITE: Self = Self(u16::MAX);

    /// As a hop limit. No link costs less than a hop, so this is never too few.
    pub(crate) fn hops(self) -> u8 {
        u8::try_from(self.0).unwrap_or(u8::MAX)
    }
}

impl Add for Metric {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

impl fmt::Display for Metric {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// A [`Metric`] with 16 binary places. Under one sequence number, rank falls at every hop of a route.
/// The places let a node step in between two others without either raising its rank.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Rank(pub u32);

impl Rank {
    /// The rank of a node that has advertised nothing, so that no route can run through it.
    pub const UNRANKED: Self = Self(u32::MAX);
    const WHOLE: u32 = 1 << 16;

    /// Halfway from here to `ceiling` or the next whole number, whichever is lower, if there is room.
    pub(crate) fn halfway_to(self, ceiling: Self) -> Option<Self> {
        let next_whole = (self.0 - self.0 % Self::WHOLE).saturating_add(Self::WHOLE);
        Some(Self(self.0.midpoint(ceiling.0.min(next_whole)))).filter(|&rank| rank > self)
    }
}

impl From<Metric> for Rank {
    fn from(metric: Metric) -> Self {
        Self(u32::from(metric.0) * Self::WHOLE)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn halfway_stops_short_of_the_ceiling_and_of_the_next_whole_number() {
        assert_eq!(Rank(0x2_8000).halfway_to(Rank::UNRANKED), Some(Rank(0x2_c000)));
        assert_eq!(Rank(0x2_8000).halfway_to(Rank(0x2_a000)), Some(Rank(0x2_9000)));
        assert_eq!(Rank(7).halfway_to(Rank(8)), None);
    }
}
