//! A ratio of two sums, with an interval from the spread between batches.
//!
//! Errors cluster, so their raw count overstates what is known. The spread gives the number of
//! independent events that the batches are worth (Korn and Graubard's effective count), and the
//! interval is that of such a count: skewed when events are few, and normal when they are many.

use super::interval;
use crate::sim::{Method, Ratio};
use crate::study::Estimate;

/// Below this the batches amount to one, which has no spread.
const FEWEST_DEGREES_OF_FREEDOM: f64 = 0.75;
/// Fewer independent events than this do not show how large a cluster can be.
const FEW_EVENTS: f64 = 5.0;
/// What rounding can do to a long sum of weights, relative to it.
const ROUNDING: f64 = 1e-10;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Quantity {
    /// Each trial is an event or is not.
    Share,
    /// A trial can hold any number of events.
    Events,
    /// Each trial has a size, such as its bits or its latency.
    Amount,
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct RatioSums {
    total: Ratio,
    /// The first batch's ratio. Sums are of deviations from it, so that no digits cancel.
    pivot: f64,
    deviation: f64,
    deviation_squared: f64,
    deviation_by_size: f64,
    size_squared: f64,
}

/// The variance of the ratio, as the batches show it.
struct Spread {
    variance: f64,
    degrees_of_freedom: f64,
}

impl Spread {
    /// The variance of `value`, at least `floor`, widened for having been estimated.
    fn widened(&self, value: f64, floor: f64) -> f64 {
        let variance = self.variance.max(floor);
        // What lies above the floor comes from clusters, and a few clusters show little of their
        // sizes however many batches there are.
        let clusters = value * value / variance;
        let of_clusters = self.degrees_of_freedom.min(clusters + 1.0);
        floor * interval::student_factor(self.degrees_of_freedom)
            + (variance - floor) * interval::student_factor(of_clusters)
    }
}

impl RatioSums {
    pub fn add(&mut self, batch: Ratio) {
        let size = batch.denominator;
        if self.total.denominator == 0.0 && size > 0.0 {
            self.pivot = batch.numerator / size;
        }
        let deviation = batch.numerator - self.pivot * size;
        self.total.numerator += batch.numerator;
        self.total.denominator += size;
        self.deviation += deviation;
        self.deviation_squared += deviation * deviation;
        self.deviation_by_size += deviation * size;
        self.size_squared += size * size;
    }

    pub fn total(&self) -> Ratio {
        self.total
    }

    pub fn has_spread(&self) -> bool {
        self.spread().is_some()
    }

    /// `spans` is the run's length in units of the time that errors stay correlated.
    pub fn estimate(&self, quantity: Quantity, method: Method, spans: f64) -> Option<Estimate> {
        let Ratio {
            numerator,
            denominator,
        } = self.total;
        let ratio = Some(numerator / denominator).filter(|ratio| ratio.is_finite())?;
        // With no event to show otherwise, all trials of one span may stand or fall together.
        let independent_trials = denominator.min(spans);
        let (value, bounds) = match quantity {
            Quantity::Share => (
                ratio.min(1.0),
                self.share_bounds(ratio, method, independent_trials),
            ),
            Quantity::Events if ratio == 0.0 => (
                ratio,
                Some((0.0, interval::rate_after_none(independent_trials))),
            ),
            Quantity::Events | Quantity::Amount => (ratio, self.mean_bounds(ratio)),
        };
        let (low, high) = bounds
            .map(|(low, high)| (low.min(value), high.max(value)))
            .unzip();
        Some(Estimate {
            value,
            low,
            high,
            numerator,
            denominator,
            method,
        })
    }

    fn share_bounds(
        &self,
        share: f64,
        method: Method,
        independent_trials: f64,
    ) -> Option<(f64, f64)> {
        let unseen = interval::share_after_none(independent_trials);
        if share <= 0.0 {
            return Some((0.0, unseen));
        } else if share >= 1.0 {
            return Some((1.0 - unseen, 1.0));
        }
        let least_variance = match method {
            // Batches that agree better than independent trials would do so by luck.
            Method::Counted => share * (1.0 - share) / self.total.denominator,
            Method::Estimated => (share * ROUNDING).powi(2).max(f64::MIN_POSITIVE),
        };
        let trials = share * (1.0 - share)
            / self
                .spread()?
                .widened(share.min(1.0 - share), least_variance);
        let (events, others) = (share * trials, (1.0 - share) * trials);
        let (mut low, mut high) = interval::share(events, others);
        if method == Method::Counted && events < FEW_EVENTS {
            high = high.max(share + unseen).min(1.0);
        }
        if method == Method::Counted && others < FEW_EVENTS {
            low = low.min(share - unseen).max(0.0);
        }
        Some((low, high))
    }

    fn mean_bounds(&self, mean: f64) -> Option<(f64, f64)> {
        let spread = self.spread()?;
        if spread.variance <= (mean * ROUNDING).powi(2) {
            return Some((mean, mean));
        }
        let (low, high) = interval::poisson_factors(mean * mean / spread.widened(mean, 0.0));
        Some((low * mean, high * mean))
    }

    fn spread(&self) -> Option<Spread> {
        let size = self.total.denominator;
        let shift = self.deviation / size;
        let residuals_squared = self.deviation_squared - 2.0 * shift * self.deviation_by_size
            + shift * shift * self.size_squared;
        // The number of equal batches that these unequal ones are worth.
        let batches = size * size / self.size_squared;
        let degrees_of_freedom = batches - 1.0;
        (degrees_of_freedom >= FEWEST_DEGREES_OF_FREEDOM).then(|| Spread {
            variance: residuals_squared.max(0.0) / (size * size) * batches / degrees_of_freedom,
            degrees_of_freedom,
        })
    }
}
