//! The results of a study, as `results.json` stores them.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::sim::{Assumption, FailedOccasion, Metric};

/// Everything that a run found.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Results {
    pub(crate) format_version: u32,
    pub(crate) program_version: String,
    pub(crate) title: String,
    pub(crate) seed: u64,
    /// The command line that reproduces the run.
    pub(crate) command: String,
    /// The run was interrupted, or shards are missing.
    pub(crate) partial: bool,
    /// The whole study with its defaults filled in and its CSV files inlined.
    pub(crate) study: Value,
    pub(crate) axes: Vec<Axis>,
    /// The product of the axes; the last axis changes fastest.
    pub(crate) points: Vec<Point>,
}

/// One axis of the sweep.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Axis {
    /// Its key in `sweep`.
    pub key: String,
    pub values: Vec<AxisValue>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct AxisValue {
    /// The value as written, or the variant's label.
    pub label: String,
    /// The value, if it is a number.
    pub number: Option<f64>,
}

/// The results for one combination of the axes' values.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Point {
    /// An index into the values of each axis.
    pub(crate) coordinates: Vec<usize>,
    pub(crate) slots: u64,
    pub(crate) batches: u64,
    pub(crate) stop_reason: StopReason,
    /// A sentence for each way in which this point departs from the standard.
    pub(crate) what_ifs: Vec<String>,
    pub(crate) warnings: Vec<String>,
    pub(crate) assumptions: Vec<Assumption>,
    /// A metric that is undefined here is absent.
    pub(crate) metrics: BTreeMap<Metric, Estimate>,
    /// Latency in ms against the share of decoded TBs that took at most that long.
    pub(crate) latency_cdf: Vec<(f64, f64)>,
    pub(crate) failures: Vec<FailedOccasion>,
}

/// Why a point stopped.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum StopReason {
    /// It ran for `run.slots`.
    Slots,
    /// Every metric in `run.stop_on` reached `run.precision`.
    Precision,
    /// It reached `run.max_slots` first.
    MaxSlots,
    /// It has not finished.
    Partial,
}

/// A metric's value with its 95 % interval. A count of zero gives 0, 0 and an upper bound.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Estimate {
    /// The best estimate.
    pub value: f64,
    /// The lower end of the interval, if the run was long enough to give one.
    pub low: Option<f64>,
    /// The upper end of the interval, likewise.
    pub high: Option<f64>,
    /// The raw count or sum above the line.
    pub numerator: f64,
    /// The raw count below the line.
    pub denominator: f64,
    /// How the numerator was obtained.
    pub method: Method,
}

/// How a metric was obtained.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Method {
    /// Events were counted as they happened.
    Counted,
    /// Miss patterns were drawn for the scheduled occasions and weighted.
    Estimated,
}
