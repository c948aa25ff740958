//! Finding a cell whose SPS leaves no room for a DCI. Such a study runs, but seldom as it was meant.

use super::plan::{Grant, LanePlan, Plan};
use super::{LaneState, SchedulerSettings};
use crate::nr::{Radio, SpsSettings};

/// The SPS and TDD periods may repeat together only after millions of slots. A gap that comes later
/// than this is too rare to be of use.
const SEARCHED_SLOTS: u64 = 20_000;

/// A warning for each cell on which the scheduler wants to send DCIs, and never can.
pub(crate) fn crowded_cells(
    plan: &Plan,
    radio: &Radio,
    scheduler: &SchedulerSettings,
) -> Vec<String> {
    if scheduler.load.get() == 0.0 || scheduler.sps_active_slots.is_some() {
        return Vec::new();
    }
    let first_trps = plan.lanes.iter().filter(|lane| lane.trp == 0);
    first_trps
        .filter(|lane| is_crowded(lane, &radio.cells[lane.cell].sps, plan.lookahead as u64))
        .map(|lane| {
            format!(
                "SPS leaves no room for a DCI on cell {}, not even to retransmit, since a DCI's last PDSCH has to come \
                 before the next SPS slot; use a longer period_slots or a shorter k0, or scheduler.load 0 for SPS alone",
                lane.cell
            )
        })
        .collect()
}

/// The first `lookahead` slots do not count, as no earlier PDSCH reaches into them.
fn is_crowded(lane: &LanePlan, configs: &[SpsSettings], lookahead: u64) -> bool {
    let choices = |slot: u64| &lane.slots[(slot % lane.slots.len() as u64) as usize];
    let sps_in = |slot: u64| -> Option<&Grant> {
        let mut planned = configs.iter().zip(&choices(slot).sps);
        planned.find_map(|(config, choices)| {
            let is_due = slot % u64::from(config.period_slots) == u64::from(config.offset_slots);
            Some(&choices.as_ref().filter(|_| is_due)?.data)
        })
    };
    let mut state = LaneState::new(0);
    let has_gap = |slot| {
        state.slot = slot;
        if let Some(grant) = sps_in(slot).filter(|_| state.free_from <= slot) {
            state.occupy(grant);
        }
        let next = (slot + 1..=slot + lookahead).find(|&later| sps_in(later).is_some());
        state.reserved = next.unwrap_or(u64::MAX);
        let mut grants = choices(slot).regular.iter();
        slot >= lookahead && grants.any(|grant| state.has_room(grant))
    };
    !configs.is_empty() && !(0..SEARCHED_SLOTS).any(has_gap)
}
