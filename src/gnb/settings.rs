//! The `scheduler` key of a study.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::error::{Invalid, require};
use crate::input::Probability;

/// How the gNB schedules.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct SchedulerSettings {
    /// The chance that it sends a DCI where it could.
    pub load: Probability,
    /// It gives a TB up after this many transmissions.
    pub max_transmissions: u8,
    /// Whole slots that it needs after an occasion before it can act on it.
    pub feedback_delay_slots: u16,
    /// Which TDRA row it takes, of those that fit.
    pub row_choice: RowChoice,
    /// The share of DCIs that it sends as format 1_0, where that format can be used.
    pub fallback_share: Probability,
    /// The share of DCIs that have HARQ-ACK and no PDSCH, such as a TCI state update.
    pub control_share: Probability,
    /// With enhanced Type-2 or one-shot feedback: the occasions that it tries before it takes DTX.
    pub max_feedback_attempts: u8,
    /// The mean time for which an SPS configuration stays active; null is for ever.
    pub sps_active_slots: Option<u32>,
    /// The mean time from a release to the next activation.
    pub sps_idle_slots: u32,
}

impl Default for SchedulerSettings {
    fn default() -> Self {
        Self {
            load: Probability::new(1.0),
            max_transmissions: 4,
            feedback_delay_slots: 0,
            row_choice: RowChoice::MostPdschs,
            fallback_share: Probability::new(0.0),
            control_share: Probability::new(0.0),
            max_feedback_attempts: 4,
            sps_active_slots: None,
            sps_idle_slots: 100,
        }
    }
}

/// Which TDRA row the gNB takes, of those that fit.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum RowChoice {
    /// The one with most PDSCHs, and of those the first.
    MostPdschs,
    /// It starts its search at a random row.
    Random,
}

impl SchedulerSettings {
    /// Keys in the error are relative to `scheduler`.
    pub fn validate(&self) -> Result<(), Invalid> {
        let ranges = [
            ("max_transmissions", self.max_transmissions.into(), 1..=255),
            (
                "feedback_delay_slots",
                self.feedback_delay_slots.into(),
                0..=8191,
            ),
            (
                "max_feedback_attempts",
                self.max_feedback_attempts.into(),
                1..=32,
            ),
            (
                "sps_active_slots",
                self.sps_active_slots.unwrap_or(1),
                1..=100_000,
            ),
            ("sps_idle_slots", self.sps_idle_slots, 1..=100_000),
        ];
        for (key, value, range) in ranges {
            let (least, most) = (range.start(), range.end());
            require!(
                range.contains(&value),
                key,
                "is {value}; use {least} to {most}"
            );
        }
        require!(
            self.control_share.get() < 1.0,
            "control_share",
            "at 1 no PDSCH is ever scheduled; use less"
        );
        Ok(())
    }
}
