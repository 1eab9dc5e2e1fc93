//! What a radio's link budget means at each distance: the loss of signal, and the chance that a frame arrives.
//!
//! The simulators decide the fate of each frame with their own models. This is their mean, from which a study
//! sets its transmit power, and which the oracle, the range filters and `explain` ask.

use std::f64::consts::PI;

const SPEED_OF_LIGHT: f64 = 299_792_458.0;
/// The height of every antenna above the ground, in metres, as in ns-2.
pub const ANTENNA_HEIGHT: f64 = 1.5;

/// Fading is tabulated from this many dB below the mean to as many above, in steps.
const SPAN_DB: f64 = 60.0;
const STEP_DB: f64 = 0.2;
const STEPS: usize = (2.0 * SPAN_DB / STEP_DB) as usize + 1;
/// Without fading, delivery falls from 90% to 10% within about 1 dB. This spread gives that slope.
const EDGE_DB: f64 = 0.4;

/// How a signal weakens with distance.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Propagation {
    /// Not at all within the range, and wholly beyond it.
    Disk,
    /// With the square of the distance (Friis).
    FreeSpace,
    /// As in free space up to the cross-over distance, and with the fourth power beyond it.
    TwoRay,
    /// As in free space for the first metre, and then with this power of the distance.
    LogDistance(f64),
}

impl Propagation {
    /// The loss in dB after `distance` metres, at `frequency` Hz. It is 0 on a disk.
    pub fn loss(self, frequency: f64, distance: f64) -> f64 {
        let free_space = |distance: f64| 20.0 * (4.0 * PI * distance * frequency / SPEED_OF_LIGHT).log10();
        let loss = match self {
            Self::Disk => 0.0,
            Self::FreeSpace => free_space(distance),
            // The two formulas cross at the cross-over distance.
            Self::TwoRay => free_space(distance).max(40.0 * (distance / ANTENNA_HEIGHT).log10()),
            Self::LogDistance(exponent) => free_space(1.0) + 10.0 * exponent * distance.max(1.0).log10(),
        };
        loss.max(0.0)
    }

    /// The distance at which a signal has lost this many dB, up to 10,000 km.
    pub fn distance(self, frequency: f64, loss: f64) -> f64 {
        let (near, _) = (0..60).fold((1e-3_f64, 1e7_f64), |(near, far), _| {
            let middle = (near * far).sqrt();
            if self.loss(frequency, middle) < loss { (middle, far) } else { (near, middle) }
        });
        near
    }
}

/// The link budget of one technology.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Budget {
    /// How its signal weakens.
    pub propagation: Propagation,
    /// Where half of the data frames arrive without fading, in metres.
    pub range: f64,
    /// Its carrier, in Hz.
    pub frequency: f64,
    /// The standard deviation of log-normal shadowing in dB, or 0. It is drawn anew for each frame.
    pub shadowing: f64,
    /// The shape m of Nakagami fading, if there is any.
    pub nakagami: Option<f64>,
    /// The share of frames that are lost at any distance.
    pub frame_loss: f64,
}

impl Budget {
    /// With no fading and no further loss.
    pub fn new(propagation: Propagation, range: f64, frequency: f64) -> Self {
        Self { propagation, range, frequency, shadowing: 0.0, nakagami: None, frame_loss: 0.0 }
    }

    /// Whether a radio could have it.
    pub fn is_sound(&self) -> bool {
        let exponent = if let Propagation::LogDistance(exponent) = self.propagation { exponent } else { 2.0 };
        let limits = [
            (self.range, 0.0, 1e12),
            (self.frequency, 1.0, 1e12),
            (exponent, 1.0, 10.0),
            (self.shadowing, 0.0, 20.0),
            (self.nakagami.unwrap_or(1.0), 0.5, 1000.0),
            (self.frame_loss, 0.0, 1.0),
        ];
        limits.iter().all(|(value, least, most)| (least..=most).contains(&value))
    }
}

/// A budget, with its fading worked out.
#[derive(Clone, Debug)]
pub struct Channel {
    budget: Budget,
    loss_at_range: f64,
    /// For each step of the mean signal above the one at the range, the chance that a frame arrives.
    delivery: Vec<f64>,
}

/// The shares of a distribution over the steps, from its density up to a factor.
fn shares(density: impl Fn(f64) -> f64) -> Vec<f64> {
    let all: Vec<_> = (0..STEPS).map(|step| density(step as f64 * STEP_DB - SPAN_DB)).collect();
    let sum: f64 = all.iter().sum();
    all.into_iter().map(|share| share / sum).collect()
}

impl Channel {
    /// Works out the fading of a [sound](Budget::is_sound) budget.
    pub fn new(budget: Budget) -> Self {
        let spread = budget.shadowing.hypot(EDGE_DB);
        let mut gain = shares(|db| (-(db / spread).powi(2) / 2.0).exp());
        if let Some(m) = budget.nakagami {
            // The power has a gamma distribution with a mean of 1.
            let fading = shares(|db| {
                let power = 10_f64.powf(db / 10.0);
                (m * (power.ln() - power + 1.0)).exp()
            });
            let mut both = vec![0.0; STEPS];
            for (first, a) in gain.iter().enumerate() {
                for (second, b) in fading.iter().enumerate() {
                    both[(first + second).saturating_sub(STEPS / 2).min(STEPS - 1)] += a * b;
                }
            }
            gain = both;
        }
        // A frame arrives if its gain makes up for what the mean lacks.
        let delivery = gain.iter().rev().scan(0.0, |above, share| {
            *above += share;
            Some(*above - share / 2.0)
        });
        let loss_at_range = budget.propagation.loss(budget.frequency, budget.range);
        Self { budget, loss_at_range, delivery: delivery.collect() }
    }

    /// What it was made from.
    pub fn budget(&self) -> &Budget {
        &self.budget
    }

    /// The loss in dB after this many metres, without fading.
    pub fn loss(&self, distance: f64) -> f64 {
        self.budget.propagation.loss(self.budget.frequency, distance)
    }

    /// The chance that one transmission of a data frame arrives over this distance, while no other is on the air.
    pub fn delivery(&self, distance: f64) -> f64 {
        let by_signal = if self.budget.propagation == Propagation::Disk {
            f64::from(distance <= self.budget.range)
        } else {
            let place = ((self.loss_at_range - self.loss(distance) + SPAN_DB) / STEP_DB)
                .clamp(0.0, (STEPS - 2) as f64);
            let (below, above) = (self.delivery[place as usize], self.delivery[place as usize + 1]);
            below + (above - below) * place.fract()
        };
        by_signal.min(1.0) * (1.0 - self.budget.frame_loss)
    }

    /// How many dB fading adds to fewer than one frame in 10,000.
    pub fn greatest_gain(&self) -> f64 {
        let steps = self.delivery.iter().take_while(|&&chance| chance < 1e-4).count();
        SPAN_DB - steps as f64 * STEP_DB
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn channel(shadowing: f64, nakagami: Option<f64>) -> Channel {
        Channel::new(Budget {
            shadowing,
            nakagami,
            ..Budget::new(Propagation::LogDistance(3.0), 250.0, 5.18e9)
        })
    }

    #[track_caller]
    fn assert_near(value: f64, expected: f64, tolerance: f64) {
        assert!((value - expected).abs() <= tolerance, "{value} is not {expected}");
    }

    #[test]
    fn losses_are_those_of_the_textbook_and_can_be_inverted() {
        for (propagation, distance, loss) in [
            (Propagation::FreeSpace, 100.0, 80.1),
            (Propagation::LogDistance(3.0), 100.0, 100.1),
            // The cross-over distance is 227 m.
            (Propagation::TwoRay, 100.0, 80.1),
            (Propagation::TwoRay, 1500.0, 120.0),
        ] {
            assert_near(propagation.loss(2.412e9, distance), loss, 0.05);
            assert_near(propagation.distance(2.412e9, loss), distance, distance / 100.0);
        }
    }

    #[test]
    fn delivery_has_the_closed_forms() {
        let at = |db_above: f64| 250.0 * 10_f64.powf(-db_above / 30.0);
        assert_near(channel(0.0, None).delivery(250.0), 0.5, 0.01);
        assert_near(channel(0.0, None).delivery(at(2.0)), 1.0, 0.001);
        // One standard deviation of shadowing, and Rayleigh's exp(-threshold / mean).
        assert_near(channel(4.0, None).delivery(at(4.0)), 0.841, 0.005);
        assert_near(channel(0.0, Some(1.0)).delivery(at(0.0)), (-1.0_f64).exp(), 0.005);
        assert_near(channel(0.0, Some(1.0)).delivery(at(10.0)), (-0.1_f64).exp(), 0.005);
        assert_near(channel(4.0, None).greatest_gain(), 3.72 * 4.0, 0.4);
    }
}
