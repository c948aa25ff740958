//! The slot-driven event loop, and the scoring of what happened.

mod metric;
mod tally;

pub(crate) use crate::nr::Assumption;
pub use metric::Metric;
pub(crate) use metric::MetricKind;
pub(crate) use tally::{Batch, Estimator, FailedOccasion, Ratio, Tally};
