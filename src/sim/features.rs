//! Which features a run's loop is compiled with.
//!
//! There is one loop, and it is compiled three times. Where a model does not use a group of
//! features, the tests for them are constants, and their code drops out.

use super::Model;
use crate::gnb::Scheduler;
use crate::nr::Cell;

pub(super) trait Features {
    /// Several TDRA rows, or several PDSCHs in a row.
    const ROWS: bool = true;
    /// Everything that [`Model::has_extras`] lists.
    const EXTRAS: bool = true;
}

pub(super) struct Everything;

impl Features for Everything {}

pub(super) struct AnyRows;

impl Features for AnyRows {
    const EXTRAS: bool = false;
}

pub(super) struct OnePdsch;

impl Features for OnePdsch {
    const ROWS: bool = false;
    const EXTRAS: bool = false;
}

impl Model {
    pub(super) fn has_rows(&self) -> bool {
        let mut cells = self.radio.cells.iter();
        cells.any(|cell| cell.rows.len() > 1 || cell.is_multi_pdsch())
    }

    pub(super) fn has_extras(&self) -> bool {
        let cell_has_extras = |cell: &Cell| {
            cell.scs != self.radio.fastest
                || cell.codewords > 1
                || cell.cbgs.is_some()
                || cell.aggregation > 1
                || cell
                    .rows
                    .iter()
                    .flatten()
                    .any(|sliv| sliv.repetitions.is_some())
                || cell.feedback_disabled != 0
                || !cell.sps.is_empty()
        };
        self.radio.cells.iter().any(cell_has_extras)
            || self.radio.subslots() > 1
            || self.radio.asks_again()
            || self.radio.is_sidelink()
            || self.arrivals.is_some()
            || self.settings.uplink.resource_per_dci
            || Scheduler::new(&self.settings.scheduler).has_wishes()
    }
}
