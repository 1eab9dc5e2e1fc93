//! When a flow sends, and between which nodes. Both depend only on the seed, so that every protocol gets the same
//! traffic in both simulators.

pub mod cbrgen;

use crate::random::{ENDS, SENDING_TIMES, stream};
use crate::settings::Settings;
use rand::RngExt;
use rand_distr::Exp1;
use rand_pcg::Pcg64;
use std::fmt;
use std::str::FromStr;
use std::time::Duration;

/// How the gaps between a flow's packets vary.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Gaps {
    /// Each is the flow's interval.
    #[default]
    Constant,
    /// Each is from half to one and a half times the interval, as with `random_` in ns-2's CBR.
    Jittered,
    /// They are exponentially distributed, with the interval as their mean.
    Poisson,
    /// Bursts at the interval take turns with pauses. The lengths of both are exponentially distributed.
    OnOff {
        /// The mean length of a burst, in seconds.
        on: f64,
        /// The mean length of a pause, in seconds.
        off: f64,
    },
}

/// When a flow sends its packets. Its text is like `poisson`, or `on-off on=1 off=2 packets=100`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Pattern {
    /// The gaps between the packets.
    pub gaps: Gaps,
    /// The most packets that it sends.
    pub packets: Option<u64>,
}

impl From<Gaps> for Pattern {
    fn from(gaps: Gaps) -> Self {
        Self { gaps, packets: None }
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.gaps {
            Gaps::Constant => write!(f, "constant"),
            Gaps::Jittered => write!(f, "jittered"),
            Gaps::Poisson => write!(f, "poisson"),
            Gaps::OnOff { on, off } => write!(f, "on-off on={on} off={off}"),
        }?;
        self.packets.map_or(Ok(()), |packets| write!(f, " packets={packets}"))
    }
}

impl FromStr for Pattern {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let mut settings = Settings::read(text)?;
        let gaps = match settings.name {
            "" | "constant" => Gaps::Constant,
            "jittered" => Gaps::Jittered,
            "poisson" => Gaps::Poisson,
            "on-off" => match (settings.need("on")?, settings.need("off")?) {
                (on @ 1e-3..=1e6, off @ 0.0..=1e6) => Gaps::OnOff { on, off },
                _ => return Err("`on` must be at least 1 ms, and `on` and `off` at most 1,000,000 s".into()),
            },
            other => {
                let hint = dymokit_core::suggest::hint(other, ["constant", "jittered", "poisson", "on-off"]);
                return Err(format!("unknown pattern of traffic `{other}`: {hint}"));
            }
        };
        let packets = settings.optional("packets").map(|packets| packets as u64);
        settings.finish(Self { gaps, packets })
    }
}

/// The times of one flow's packets, counted from its start. The first is 0.
#[derive(Debug)]
pub struct Schedule {
    pattern: Pattern,
    interval: Duration,
    rng: Pcg64,
    sent: u64,
    next: Duration,
    /// How many seconds of the current burst are left.
    burst: f64,
}

impl Schedule {
    /// The schedule of the flow with this index.
    pub fn new(pattern: Pattern, interval: Duration, seed: u64, flow: u32) -> Self {
        let mut rng = stream(seed, SENDING_TIMES + u64::from(flow));
        let burst =
            if let Gaps::OnOff { on, .. } = pattern.gaps { on * rng.sample::<f64, _>(Exp1) } else { 0.0 };
        Self { pattern, interval, rng, sent: 0, next: Duration::ZERO, burst }
    }

    fn gap(&mut self) -> Option<Duration> {
        let interval = self.interval.as_secs_f64();
        let seconds = match self.pattern.gaps {
            Gaps::Constant => return Some(self.interval),
            Gaps::Jittered => interval * self.rng.random_range(0.5..1.5),
            Gaps::Poisson => interval * self.rng.sample::<f64, _>(Exp1),
            // The interval runs only during bursts, so that short bursts do not raise the mean rate.
            Gaps::OnOff { on, off } => {
                let mut paused = 0.0;
                self.burst -= interval;
                while self.burst < 0.0 {
                    paused += off * self.rng.sample::<f64, _>(Exp1);
                    self.burst += on * self.rng.sample::<f64, _>(Exp1);
                }
                interval + paused
            }
        };
        Duration::try_from_secs_f64(seconds).ok()
    }
}

impl Iterator for Schedule {
    type Item = Duration;

    fn next(&mut self) -> Option<Duration> {
        if self.pattern.packets.is_some_and(|most| self.sent >= most) {
            return None;
        }
        if self.sent > 0 {
            self.next = self.next.checked_add(self.gap()?)?;
        }
        self.sent += 1;
        Some(self.next)
    }
}

/// Two different nodes out of `nodes`, for the flow with this index. A source that is given is kept. `None` if there
/// are not two nodes.
pub fn random_ends(seed: u64, flow: u32, nodes: usize, source: Option<usize>) -> Option<[usize; 2]> {
    if nodes < 2 {
        return None;
    }
    let mut rng = stream(seed, ENDS + u64::from(flow));
    let from = source.unwrap_or(rng.random_range(0..nodes));
    Some([from, (from % nodes + rng.random_range(1..nodes)) % nodes])
}
