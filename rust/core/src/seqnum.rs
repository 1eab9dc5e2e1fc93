//! Sequence numbers, which wrap around.

use std::fmt;

/// How fresh a piece of routing information is. There is no `Ord`: freshness is not transitive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SeqNum {
    /// DYMO's 16 bits. Zero means "unknown" on the wire, so it is skipped.
    Short(u16),
    /// AODV's 32 bits.
    Long(u32),
}

impl SeqNum {
    /// The number after this one.
    #[must_use]
    pub fn next(self) -> Self {
        match self {
            Self::Short(n) => Self::Short(n.checked_add(1).unwrap_or(1)),
            Self::Long(n) => Self::Long(n.wrapping_add(1)),
        }
    }

    /// Compares by signed difference (RFC 3561, section 6.1).
    pub fn is_newer_than(self, other: Self) -> bool {
        match (self, other) {
            (Self::Short(a), Self::Short(b)) => a.wrapping_sub(b).cast_signed() > 0,
            (Self::Long(a), Self::Long(b)) => a.wrapping_sub(b).cast_signed() > 0,
            _ => false,
        }
    }

    /// This number, or `other` if that is newer.
    #[must_use]
    pub fn newest(self, other: Option<Self>) -> Self {
        other.filter(|other| other.is_newer_than(self)).unwrap_or(self)
    }

    /// As it stands in a message.
    pub fn value(self) -> u32 {
        match self {
            Self::Short(n) => n.into(),
            Self::Long(n) => n,
        }
    }
}

impl fmt::Display for SeqNum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.value().fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use super::SeqNum::{Long, Short};

    #[test]
    fn the_successor_is_newer_across_the_wrap() {
        assert_eq!(Short(65_535).next(), Short(1));
        assert_eq!(Long(u32::MAX).next(), Long(0));
        for n in [Short(1), Short(32_767), Short(65_535), Long(0), Long(1 << 31), Long(u32::MAX)] {
            assert!(n.next().is_newer_than(n));
            assert!(!n.is_newer_than(n.next()));
            assert!(!n.is_newer_than(n));
            assert_eq!(n.newest(Some(n.next())), n.next());
            assert_eq!(n.next().newest(Some(n)), n.next());
        }
    }
}
