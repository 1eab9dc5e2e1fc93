//! Means and their 95% intervals over seeds.

use statrs::distribution::{ContinuousCDF, StudentsT};

/// A value over seeds, with its 95% interval.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    /// The mean, or the ratio of two means.
    pub value: f64,
    /// `None` from one seed, and for a ratio whose divisor may be zero.
    pub interval: Option<[f64; 2]>,
}

impl Estimate {
    /// The same, with the interval cut to the values that are possible. That leaves out no true value.
    pub fn within(self, [least, most]: [f64; 2]) -> Self {
        let cut = |end: f64| end.clamp(least.min(self.value), most.max(self.value));
        Self { interval: self.interval.map(|ends| ends.map(cut)), ..self }
    }

    /// How many fresh seeds would give an interval without `bound` four times in five, if the truth is this
    /// estimate from `seeds` seeds. `None` if more than `limit` would be needed.
    pub fn seeds_to_exclude(self, bound: f64, seeds: usize, limit: usize) -> Option<usize> {
        let [low, high] = self.interval?;
        if bound < low || bound > high {
            return Some(seeds);
        }
        let reach = (high - self.value).max(self.value - low);
        let deviation = reach * (seeds as f64).sqrt() / quantile(seeds, 0.975)?;
        let is_enough = |&count: &usize| {
            let errors = quantile(count, 0.975).zip(quantile(count, 0.8)).map_or(f64::MAX, |(a, b)| a + b);
            errors * deviation / (count as f64).sqrt() <= (bound - self.value).abs()
        };
        let counts = Vec::from_iter(seeds..=limit);
        counts.get(counts.partition_point(|count| !is_enough(count))).copied()
    }
}

/// Student's t for the mean of `count` values.
fn quantile(count: usize, probability: f64) -> Option<f64> {
    Some(StudentsT::new(0.0, 1.0, count as f64 - 1.0).ok()?.inverse_cdf(probability))
}

/// The mean. `None` if there are no values.
pub fn mean(values: &[f64]) -> Option<f64> {
    // Around the first value, so that equal values have exactly that mean.
    let first = values.first()?;
    Some(first + values.iter().map(|value| value - first).sum::<f64>() / values.len() as f64)
}

/// The covariance of the two means, times the square of Student's t.
fn spread(a: &[f64], b: &[f64]) -> Option<f64> {
    let (count, mean_a, mean_b) = (a.len() as f64, mean(a)?, mean(b)?);
    let t = quantile(a.len(), 0.975)?;
    Some(
        t * t * a.iter().zip(b).map(|(a, b)| (a - mean_a) * (b - mean_b)).sum::<f64>()
            / (count - 1.0)
            / count,
    )
}

/// The mean, with Student's interval.
pub fn estimate(values: &[f64]) -> Option<Estimate> {
    let value = mean(values)?;
    Some(Estimate {
        value,
        interval: spread(values, values).map(|square| [value - square.sqrt(), value + square.sqrt()]),
    })
}

/// The ratio of two means over paired seeds, with Fieller's interval.
pub fn ratio(a: &[f64], b: &[f64]) -> Option<Estimate> {
    let (mean_a, mean_b) = (mean(a)?, mean(b).filter(|&mean| mean != 0.0)?);
    let value = mean_a / mean_b;
    let interval = || {
        // Solved for the distance from `value`, which keeps an exact ratio exact.
        let residuals: Vec<_> = a.iter().zip(b).map(|(a, b)| a - value * b).collect();
        let leading = Some(mean_b * mean_b - spread(b, b)?).filter(|&leading| leading > 0.0)?;
        let linear = spread(&residuals, b)?;
        let root = (linear * linear + leading * spread(&residuals, &residuals)?).sqrt();
        Some([value + (-linear - root) / leading, value + (-linear + root) / leading])
    };
    Some(Estimate { value, interval: interval() })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rounded(estimate: Option<Estimate>) -> [f64; 3] {
        let (estimate, [low, high]) = (estimate.unwrap(), estimate.unwrap().interval.unwrap());
        [estimate.value, low, high].map(|n| (n * 1000.0).round() / 1000.0)
    }

    #[test]
    fn the_interval_of_a_mean_is_student_s() {
        assert_eq!(rounded(estimate(&[1.0, 2.0, 3.0, 4.0, 5.0])), [3.0, 1.037, 4.963]);
        assert_eq!(estimate(&[0.1; 7]), Some(Estimate { value: 0.1, interval: Some([0.1; 2]) }));
        assert_eq!(estimate(&[7.0]), Some(Estimate { value: 7.0, interval: None }));
    }

    #[test]
    fn at_either_end_of_a_ratio_s_interval_the_paired_test_just_fails() {
        let (a, b) = ([3.0, 5.5, 4.0, 8.0, 6.0], [7.0, 10.0, 9.5, 14.0, 11.0]);
        let [low, high] = ratio(&a, &b).unwrap().interval.unwrap();
        let differences =
            |ratio: f64| rounded(estimate(&[0, 1, 2, 3, 4].map(|seed| a[seed] - ratio * b[seed])));
        assert_eq!((differences(low)[1], differences(high)[2]), (0.0, 0.0));
    }

    #[test]
    fn a_divisor_that_may_be_zero_gives_no_interval() {
        assert_eq!(ratio(&[1.0, 1.0, 1.0], &[0.0, 0.0, 3.0]), Some(Estimate { value: 1.0, interval: None }));
        assert_eq!(ratio(&[1.0, 1.0], &[0.0, 0.0]), None);
    }
}
