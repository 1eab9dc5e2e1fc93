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

/// By how much to stretch the low and the high side of an interval about the mean of these values.
///
/// Student's interval falls short on the side of a long tail, as a sample that misses the tail looks narrow too. So on
/// that side, t grows by the first term of its Cornish-Fisher expansion. The other side stays as it is.
fn stretch(values: &[f64]) -> Option<[f64; 2]> {
    let (count, centre, t) = (values.len() as f64, mean(values)?, quantile(values.len(), 0.975)?);
    let moment = |power| values.iter().map(|value| (value - centre).powi(power)).sum::<f64>() / count;
    let skewness = moment(3) / moment(2).powf(1.5) * (count * (count - 1.0)).sqrt() / (count - 2.0);
    let growth = skewness * (2.0 * t * t + 1.0) / (6.0 * count.sqrt()) / t;
    // Two values, or equal ones, have no skewness.
    let growth = if growth.is_finite() { growth } else { 0.0 };
    Some([1.0 + (-growth).max(0.0), 1.0 + growth.max(0.0)])
}

/// The mean, with Student's interval, stretched for skewness.
pub fn estimate(values: &[f64]) -> Option<Estimate> {
    let value = mean(values)?;
    let interval = || {
        let (reach, [low, high]) = (spread(values, values)?.sqrt(), stretch(values)?);
        Some([value - reach * low, value + reach * high])
    };
    Some(Estimate { value, interval: interval() })
}

/// The ratio of two means over paired seeds, with Fieller's interval, stretched for skewness.
pub fn ratio(a: &[f64], b: &[f64]) -> Option<Estimate> {
    let (mean_a, mean_b) = (mean(a)?, mean(b).filter(|&mean| mean != 0.0)?);
    let value = mean_a / mean_b;
    let interval = || {
        // Solved for the distance from `value`, which keeps an exact ratio exact.
        let residuals: Vec<_> = a.iter().zip(b).map(|(a, b)| a - value * b).collect();
        let leading = Some(mean_b * mean_b - spread(b, b)?).filter(|&leading| leading > 0.0)?;
        let linear = spread(&residuals, b)?;
        let root = (linear * linear + leading * spread(&residuals, &residuals)?).sqrt();
        let [low, high] = stretch(&Vec::from_iter(residuals.iter().map(|residual| residual / mean_b)))?;
        Some([value + low * (-linear - root) / leading, value + high * (-linear + root) / leading])
    };
    Some(Estimate { value, interval: interval() })
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::SeedableRng;
    use rand_distr::{Distribution, Gamma, Poisson};
    use rand_pcg::Pcg32;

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
        // Both are symmetric, so nothing is stretched.
        let (a, b) = ([3.0, 6.0, 4.0, 7.0, 5.0], [7.0, 10.5, 9.5, 13.0, 10.0]);
        let [low, high] = ratio(&a, &b).unwrap().interval.unwrap();
        let differences =
            |ratio: f64| rounded(estimate(&[0, 1, 2, 3, 4].map(|seed| a[seed] - ratio * b[seed])));
        assert_eq!((differences(low)[1], differences(high)[2]), (0.0, 0.0));
    }

    /// The share of 2,000 studies whose interval has the truth in it.
    fn coverage(truth: f64, mut study: impl FnMut() -> Option<Estimate>) -> f64 {
        let covers =
            |estimate: Estimate| estimate.interval.is_none_or(|[low, high]| (low..=high).contains(&truth));
        (0..2000).filter(|_| covers(study().unwrap())).count() as f64 / 2000.0
    }

    /// Counts with this mean. The lower `shape` is, the more skewed they are: at 1 they are geometric.
    fn counts(rng: &mut Pcg32, seeds: usize, mean: f64, shape: f64) -> Vec<f64> {
        let rate = Gamma::new(shape, mean / shape).unwrap();
        (0..seeds).map(|_| Poisson::new(rate.sample(rng) + 1e-9).unwrap().sample(rng)).collect()
    }

    #[test]
    fn the_intervals_cover_the_truth_about_95_times_in_100() {
        let rng = &mut Pcg32::seed_from_u64(1);
        // Student's interval alone covers the mean of ten geometric counts 90 times in 100.
        for (seeds, mean, shape) in [
            (5, 900.0, 1e3),
            (10, 900.0, 1e3),
            (10, 3.0, 1e3),
            (5, 200.0, 4.0),
            (10, 200.0, 4.0),
            (10, 30.0, 1.0),
            (30, 30.0, 1.0),
        ] {
            let of_mean = coverage(mean, || estimate(&counts(rng, seeds, mean, shape)));
            let of_ratio = coverage(0.5, || {
                ratio(&counts(rng, seeds, mean, shape), &counts(rng, seeds, 2.0 * mean, 9.0))
            });
            let of_difference = coverage(0.0, || {
                let (a, b) = (counts(rng, seeds, mean, shape), counts(rng, seeds, mean, 9.0));
                estimate(&Vec::from_iter(a.iter().zip(b).map(|(a, b)| a - b)))
            });
            let shares = [of_mean, of_ratio, of_difference];
            println!("{seeds} seeds, shape {shape}: {shares:?}");
            assert!(
                shares.iter().all(|share| (0.925..0.98).contains(share)),
                "{seeds} seeds, shape {shape}: {shares:?}"
            );
        }
    }

    #[test]
    fn a_divisor_that_may_be_zero_gives_no_interval() {
        assert_eq!(ratio(&[1.0, 1.0, 1.0], &[0.0, 0.0, 3.0]), Some(Estimate { value: 1.0, interval: None }));
        assert_eq!(ratio(&[1.0, 1.0], &[0.0, 0.0]), None);
    }
}
