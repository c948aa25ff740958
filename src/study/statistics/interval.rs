//! Two-sided 95 % bounds for counts, which need not be whole.
//!
//! The beta and gamma quantiles come from their cube-root normal approximations (Paulson; Wilson
//! and Hilferty). Unlike iterative inversions these hold for 1e18 events in 1e29 trials, which is
//! what a good estimate of a rare error is worth. For the first few events they err on the wide side.

use statrs::distribution::{ContinuousCDF, StudentsT};

const TAIL: f64 = 0.025;
/// The normal distribution's upper quantile for [`TAIL`].
const Z: f64 = 1.959_963_984_540_054;

/// The factor by which a variance grows for having been estimated: (t / z)².
pub(super) fn student_factor(degrees_of_freedom: f64) -> f64 {
    let t = match StudentsT::new(0.0, 1.0, degrees_of_freedom) {
        Ok(student) if degrees_of_freedom < 200.0 => student.inverse_cdf(1.0 - TAIL),
        // The first term of its expansion is good to 1e-4 from here on.
        _ => Z + (Z * Z * Z + Z) / (4.0 * degrees_of_freedom),
    };
    (t / Z).powi(2)
}

/// The upper bound on a share after no event in so many independent trials.
pub(super) fn share_after_none(trials: f64) -> f64 {
    -(TAIL.ln() / trials).exp_m1()
}

/// The upper bound on events per trial, likewise.
pub(super) fn rate_after_none(trials: f64) -> f64 {
    -TAIL.ln() / trials
}

/// The Clopper-Pearson bounds on a share.
pub(super) fn share(events: f64, others: f64) -> (f64, f64) {
    let low = 1.0 / (1.0 + highest_odds(others, events));
    let high = 1.0 / (1.0 + 1.0 / highest_odds(events, others));
    (low, high)
}

fn highest_odds(events: f64, others: f64) -> f64 {
    // The cube root u of an F quantile solves (1 - b) u - (1 - a) = Z sqrt(b u² + a).
    let (a, b) = (1.0 / (9.0 * (events + 1.0)), 1.0 / (9.0 * others));
    let leading = (1.0 - b).powi(2) - Z * Z * b;
    if b >= 1.0 || leading <= 0.0 {
        return f64::INFINITY;
    }
    let root = Z * (a * leading + b * (1.0 - a).powi(2)).sqrt();
    let u = ((1.0 - a) * (1.0 - b) + root) / leading;
    (events + 1.0) / others * u.powi(3)
}

/// The bounds on the mean of a Poisson count, as factors of the count.
pub(super) fn poisson_factors(events: f64) -> (f64, f64) {
    let gamma = |shape: f64, z: f64| {
        shape
            * (1.0 - 1.0 / (9.0 * shape) + z / (3.0 * shape.sqrt()))
                .max(0.0)
                .powi(3)
    };
    (gamma(events, -Z) / events, gamma(events + 1.0, Z) / events)
}

#[cfg(test)]
mod tests {
    use statrs::distribution::{Beta, Gamma};

    use super::*;

    fn is_a_tail(tail: f64, events: f64) -> bool {
        let least = if events < 3.0 { 0.4 } else { 0.9 };
        (least * TAIL..1.02 * TAIL).contains(&tail)
    }

    #[test]
    fn share_bounds_leave_the_tails_of_the_beta_distribution() {
        for (events, others) in [(1.0, 999.0), (2.5, 40.0), (10.0, 10.0), (50.0, 5000.0)] {
            let (low, high) = share(events, others);
            let below = Beta::new(events, others + 1.0).unwrap().cdf(low);
            let above = Beta::new(events + 1.0, others).unwrap().sf(high);
            assert!(
                is_a_tail(below, events) && is_a_tail(above, 3.0),
                "{events}: {below} {above}"
            );
        }
    }

    #[test]
    fn poisson_bounds_leave_the_tails_of_the_gamma_distribution() {
        for events in [1.0, 4.0, 300.0] {
            let (low, high) = poisson_factors(events);
            let below = Gamma::new(events, 1.0).unwrap().cdf(low * events);
            let above = Gamma::new(events + 1.0, 1.0).unwrap().sf(high * events);
            assert!(
                is_a_tail(below, events) && is_a_tail(above, 3.0),
                "{events}: {below} {above}"
            );
        }
    }

    #[test]
    fn huge_counts_give_the_normal_interval() {
        let (low, high) = share(1e12, 1e23);
        assert!((low / 1e-11 - (1.0 - Z * 1e-6)).abs() < 1e-10);
        assert!((high / 1e-11 - (1.0 + Z * 1e-6)).abs() < 1e-10);
    }

    #[test]
    fn student_factors_match_the_table_of_t() {
        for (degrees, t) in [(1.0, 12.706), (9.0, 2.262), (120.0, 1.980), (1000.0, 1.962)] {
            assert!(
                (student_factor(degrees).sqrt() * Z - t).abs() < 1e-3,
                "{degrees}"
            );
        }
    }
}
