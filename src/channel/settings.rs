//! The `pdcch` and `pdsch` keys of a study.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::link::ErrorCurve;
use crate::error::Invalid;
use crate::input::{OneOrMany, Probability, TextOr};

/// [snr_db, bler] pairs, or the path of such a CSV file.
pub(crate) type Curve = TextOr<Vec<(f64, f64)>>;

/// The curve that a study brings, else the built-in one.
pub(super) fn curve_or(
    written: Option<&Curve>,
    built_in: impl FnOnce() -> ErrorCurve,
) -> Result<ErrorCurve, Invalid> {
    match written {
        None => Ok(built_in()),
        Some(TextOr::Full(points)) => ErrorCurve::from_points(points).map_err(|e| e.under("curve")),
        Some(TextOr::Text(_)) => Err(Invalid::new(
            "curve",
            "a file cannot be read here; give the [snr_db, bler] pairs themselves",
        )),
    }
}

/// How DCIs are sent and lost.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct PdcchSettings {
    /// The share of DCIs that the UE misses (default 0.01), or a list with one for each cell.
    pub miss_rate: Option<OneOrMany<Probability>>,
    /// The miss rate of second TRPs; by default their cell's.
    pub second_trp_miss_rate: Option<Probability>,
    /// The mean length of a burst of misses; null makes misses independent.
    pub burst_slots: Option<f64>,
    /// The UE monitors PDCCH in every n-th slot of a cell.
    pub period_slots: u16,
    /// With `channel`: [snr_db, bler] pairs, or the path of such a CSV file.
    pub curve: Option<Curve>,
}

impl Default for PdcchSettings {
    fn default() -> Self {
        Self {
            miss_rate: None,
            second_trp_miss_rate: None,
            burst_slots: None,
            period_slots: 1,
            curve: None,
        }
    }
}

/// How PDSCHs, or on the sidelink PSSCHs, fail.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct PdschSettings {
    /// The chance that a transmission fails (default 0.1), or a list by receptions combined.
    pub bler: Option<OneOrMany<Probability>>,
    /// With `channel`: [snr_db, bler] pairs, or the path of such a CSV file.
    pub curve: Option<Curve>,
    /// The code blocks of a TB on a cell with CBGs. They fail independently.
    pub code_blocks: u8,
    /// On a cell with CBGs, the chance that the TB's CRC fails after all CBGs have passed.
    pub tb_crc_failure_rate: Probability,
    /// On the sidelink, the chance that the UE misses a PSFCH and so reports NACK.
    pub psfch_miss_rate: Probability,
}

impl Default for PdschSettings {
    fn default() -> Self {
        Self {
            bler: None,
            curve: None,
            code_blocks: 8,
            tb_crc_failure_rate: Probability::new(0.0),
            psfch_miss_rate: Probability::new(0.0),
        }
    }
}
