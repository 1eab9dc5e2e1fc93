//! The two protocols, by name.

/// A routing protocol that the engine can run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Protocol {
    /// DYMO, after draft-ietf-manet-dymo-24.
    Dymo,
    /// AODV, after RFC 3561.
    Aodv,
}

impl Protocol {
    /// Both protocols.
    pub const ALL: [Self; 2] = [Self::Dymo, Self::Aodv];

    /// As users write it: `dymo` or `aodv`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Dymo => "dymo",
            Self::Aodv => "aodv",
        }
    }

    /// Its UDP port (RFC 5498, section 3; RFC 3561, section 12).
    pub fn port(self) -> u16 {
        match self {
            Self::Dymo => 269,
            Self::Aodv => 654,
        }
    }

    /// Whether a message for all neighbours goes to the MANET multicast group (RFC 5498, section 5). AODV
    /// broadcasts it (RFC 3561, section 2).
    pub fn uses_multicast(self) -> bool {
        self == Self::Dymo
    }
}
