//! Where a curve reaches a target: the number that a contribution quotes.

use super::chart::Spread;
use super::view::{Choice, View, product, upper_bound};
use crate::sim::{Metric, MetricKind};
use crate::study::Estimate;

/// The crossings of one target by every curve against one axis.
pub(super) struct Crossings {
    pub metric: Metric,
    pub target: f64,
    pub axis: usize,
    pub scales: Scales,
    pub curves: Vec<CurveCrossing>,
}

pub(super) struct CurveCrossing {
    /// The values of the other axes.
    pub choice: Choice,
    /// Some point of the curve is not standard.
    pub what_if: bool,
    pub crossing: Crossing,
}

/// The scales on which a curve is taken to be straight between two points.
#[derive(Debug, Clone, Copy)]
pub(super) struct Scales {
    pub log_x: bool,
    pub log_y: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Crossing {
    At {
        /// The first crossing.
        x: f64,
        /// Where the ends of the interval cross, the lesser first. An end that does not is open.
        interval: [Option<f64>; 2],
        /// How often the curve crosses.
        times: usize,
    },
    /// Somewhere between these, with an upper bound or a gap in the way.
    Between(f64, f64),
    Above,
    Below,
    /// Upper bounds above the target, or undefined values, leave it open.
    Unknown,
}

/// Every target's crossings, against each numeric axis that a plot of its metric has along x.
pub(super) fn all(view: &View) -> Vec<Crossings> {
    let mut all = Vec::new();
    for (&metric, targets) in &view.settings.targets {
        for axis in super::plots::x_axes(view, metric) {
            all.extend(
                targets
                    .as_slice()
                    .iter()
                    .filter_map(|&target| against(view, metric, target, axis)),
            );
        }
    }
    all
}

fn against(view: &View, metric: Metric, target: f64, axis: usize) -> Option<Crossings> {
    let along = view.axes.get(axis).filter(|along| along.is_ordered())?;
    let values = along.values.iter().enumerate();
    let mut places: Vec<(usize, f64)> = values
        .filter_map(|(index, value)| Some((index, value.number?)))
        .collect();
    places.sort_by(|a, b| a.1.total_cmp(&b.1));
    let xs: Vec<f64> = places.iter().map(|place| place.1).collect();
    // An error rate goes as a power of the probability that causes it.
    let is_probability = ["rate", "bler"].iter().any(|end| along.key.ends_with(end));
    let scales = Scales {
        log_x: Spread::is_geometric(&xs) || is_probability && xs.iter().all(|&x| x > 0.0),
        log_y: metric.kind() == MetricKind::ErrorRate,
    };
    let others = view.swept().into_iter().filter(|&other| other != axis);
    let others =
        others.filter_map(|other| Some((other, (0..view.axes.get(other)?.values.len()).collect())));
    let curve = |choice: Choice| {
        let point = |&(index, x): &(usize, f64)| (x, view.point(&[&choice, &[(axis, index)]]));
        let points: Vec<_> = places.iter().map(point).collect();
        let what_if = points
            .iter()
            .any(|(_, point)| point.is_some_and(|point| !point.what_ifs.is_empty()));
        let samples: Vec<Sample> = points
            .iter()
            .map(|(x, point)| (*x, point.and_then(|p| p.metrics.get(&metric))))
            .collect();
        CurveCrossing {
            choice,
            what_if,
            crossing: find(&samples, target, scales),
        }
    };
    let curves = product(others).into_iter().map(curve).collect();
    Some(Crossings {
        metric,
        target,
        axis,
        scales,
        curves,
    })
}

type Sample<'a> = (f64, Option<&'a Estimate>);

/// `samples` ascend in x. Nothing is extrapolated, and nothing interpolated from an upper bound.
fn find(samples: &[Sample], target: f64, scales: Scales) -> Crossing {
    let crossings = |level: fn(&Estimate) -> Option<f64>| {
        let measured = |estimate: &&Estimate| upper_bound(estimate).is_none();
        let levels: Vec<_> = samples
            .iter()
            .map(|&(x, estimate)| (x, estimate.filter(measured).and_then(level)))
            .collect();
        let mut crossings: Vec<f64> = Vec::new();
        for (index, &(x, y)) in levels.iter().enumerate() {
            match (y, levels.get(index + 1)) {
                (Some(y), _) if y == target => crossings.push(x),
                (Some(y), Some(&(next_x, Some(next_y)))) => {
                    crossings.extend(interpolate([x, next_x], [y, next_y], target, scales))
                }
                _ => {}
            }
        }
        crossings
    };
    // True above the target and false below it. An upper bound above it is on neither side.
    let side = |&(x, estimate): &Sample| match upper_bound(estimate?) {
        Some(bound) => (bound <= target).then_some((x, false)),
        None => Some((x, estimate?.value > target)),
    };
    let sides: Vec<(f64, bool)> = samples.iter().filter_map(side).collect();
    let changes: Vec<_> = sides.array_windows().filter(|[a, b]| a.1 != b.1).collect();
    let found = crossings(|estimate| Some(estimate.value));
    match (found.first(), changes.first()) {
        (Some(&x), change) if change.is_none_or(|[_, after]| x <= after.0) => {
            let nearest = |level| {
                crossings(level)
                    .into_iter()
                    .min_by(|a, b| (a - x).abs().total_cmp(&(b - x).abs()))
            };
            let (of_low, of_high) = (
                nearest(|estimate| estimate.low),
                nearest(|estimate| estimate.high),
            );
            // On a rising curve the upper end gets there first.
            let rises = change.map_or(
                sides.first().is_some_and(|first| first.0 < x && !first.1),
                |[before, _]| !before.1,
            );
            let [least, most] = if rises {
                [of_high, of_low]
            } else {
                [of_low, of_high]
            };
            let interval = [
                least.filter(|&least| least <= x),
                most.filter(|&most| most >= x),
            ];
            Crossing::At {
                x,
                interval,
                times: changes.len().max(1),
            }
        }
        (_, Some([before, after])) => Crossing::Between(before.0, after.0),
        _ => match sides.first() {
            Some((_, true)) if sides.len() == samples.len() => Crossing::Above,
            Some((_, false)) if sides.len() == samples.len() => Crossing::Below,
            _ => Crossing::Unknown,
        },
    }
}

/// Where a straight segment passes the target, strictly between its ends.
fn interpolate([x0, x1]: [f64; 2], [y0, y1]: [f64; 2], target: f64, scales: Scales) -> Option<f64> {
    let (low, high) = (y0.min(y1), y0.max(y1));
    if target <= low || target >= high || scales.log_y && low <= 0.0 {
        return None;
    }
    let share = if scales.log_y {
        (target / y0).ln() / (y1 / y0).ln()
    } else {
        (target - y0) / (y1 - y0)
    };
    Some(if scales.log_x {
        x0 * (x1 / x0).powf(share)
    } else {
        x0 + (x1 - x0) * share
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::report::fixture::{bound, estimate};

    const LOG_LOG: Scales = Scales {
        log_x: true,
        log_y: true,
    };

    fn crossing(curve: &[(f64, Estimate)], target: f64, scales: Scales) -> Crossing {
        find(
            &curve.iter().map(|(x, y)| (*x, Some(y))).collect::<Vec<_>>(),
            target,
            scales,
        )
    }

    #[test]
    fn a_power_law_is_crossed_exactly_and_so_is_its_interval() {
        let curve = [1e-3, 1e-2, 1e-1].map(|p: f64| (p, estimate(3.0 * p * p, 0.1)));
        let Crossing::At {
            x,
            interval: [Some(least), Some(most)],
            times: 1,
        } = crossing(&curve, 1e-4, LOG_LOG)
        else {
            panic!("no crossing");
        };
        for (found, factor) in [(x, 3.0), (least, 3.3), (most, 2.7)] {
            assert!((found / f64::sqrt(1e-4 / factor) - 1.0).abs() < 1e-12);
        }
    }

    #[test]
    fn a_falling_curve_in_decibels_has_an_open_interval_near_its_end() {
        let curve = [(0.0, estimate(1e-2, 0.5)), (10.0, estimate(0.9e-4, 0.5))];
        let scales = Scales {
            log_x: false,
            log_y: true,
        };
        let Crossing::At {
            x,
            interval: [Some(least), None],
            ..
        } = crossing(&curve, 1e-4, scales)
        else {
            panic!("the upper end does not reach the target");
        };
        assert!((x - 9.776).abs() < 1e-3 && (least - 8.305).abs() < 1e-3);
    }

    #[test]
    fn nothing_is_extrapolated_or_read_from_an_upper_bound() {
        let curve = [
            (0.001, bound(1e-5)),
            (0.01, estimate(1e-3, 0.1)),
            (0.1, estimate(0.1, 0.1)),
        ];
        assert_eq!(
            crossing(&curve, 1e-4, LOG_LOG),
            Crossing::Between(0.001, 0.01)
        );
        assert_eq!(crossing(&curve, 1e-6, LOG_LOG), Crossing::Unknown);
        assert_eq!(crossing(&curve, 0.5, LOG_LOG), Crossing::Below);
        assert_eq!(crossing(&curve[1..], 1e-4, LOG_LOG), Crossing::Above);
    }

    #[test]
    fn the_first_of_several_crossings_is_given_and_they_are_counted() {
        let curve = [(1.0, 1e-5), (4.0, 1e-3), (16.0, 1e-5)].map(|(x, y)| (x, estimate(y, 0.1)));
        let found = crossing(&curve, 1e-4, LOG_LOG);
        assert!(matches!(found, Crossing::At { x, times: 2, .. } if (x - 2.0).abs() < 1e-12));
    }
}
