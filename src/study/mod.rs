//! Study files, sweeps, parallel runs, statistics and storage.

mod results;

pub(crate) use results::{Axis, AxisValue};
pub use results::{Estimate, Method, Point, Results, StopReason};
