//! The random numbers of a study that do not come from the simulator, and so are the same in both.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

/// Streams from here on are those of flows' sending times. Those below are the nodes'.
pub const SENDING_TIMES: u64 = 1 << 32;
/// Streams from here on are those of flows' ends.
pub const ENDS: u64 = 2 << 32;
/// The stream of a model that moves all its nodes together.
pub const FLEET: u64 = u64::MAX;

/// One of a seed's independent streams.
pub fn stream(seed: u64, number: u64) -> Pcg64 {
    Pcg64::seed_from_u64(Pcg64::seed_from_u64(seed).random::<u64>() ^ number)
}
