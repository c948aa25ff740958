//! Refusing a study that could never schedule or never report, with the reason.

use super::Compiler;
use super::plan::{LanePlan, Plan, SpsChoices};
use crate::error::{Invalid, require};
use crate::nr::{Assignment, Feedback, Format, SYMBOLS, Source, SpsSettings};

impl Compiler<'_> {
    pub(super) fn check(&self, plan: &Plan) -> Result<(), Invalid> {
        let radio = self.radio;
        let mut occasions = (0..(plan.period * plan.subslots) as i64).map(Feedback);
        require!(
            occasions.any(|feedback| self.pucch_start(feedback).is_some()),
            format!("radio.{}", radio.primary().key("tdd")),
            "the UE could never report: cell 0 has no uplink symbols for a PUCCH; add a U slot"
        );
        require!(
            self.scheduler.load.get() > 0.0 || radio.cells.iter().any(|cell| !cell.sps.is_empty()),
            "scheduler.load",
            "at 0 the gNB would never schedule; use more"
        );
        for lane in &plan.lanes {
            self.check_dynamic(lane)?;
            for (config, sps) in radio.cells[lane.cell].sps.iter().enumerate() {
                if lane.trp == 0 {
                    self.check_sps(lane, config, sps)?;
                }
            }
        }
        let slots = || plan.lanes.iter().flat_map(|lane| &lane.slots);
        require!(
            self.scheduler.fallback_share.get() == 0.0
                || slots().any(|slot| !slot.fallback.is_empty()),
            "scheduler.fallback_share",
            "DCI 1_0 could never be sent: it needs the downlink, a row of one PDSCH, and a K1 of its own set that reaches an uplink slot (38.213 9.2.3)"
        );
        require!(
            self.scheduler.control_share.get() == 0.0
                || slots().any(|slot| !slot.control.is_empty()),
            "scheduler.control_share",
            "a DCI without PDSCH could never be sent: it needs the downlink, and a K1 that reaches an uplink slot in time (38.213 10.2)"
        );
        Ok(())
    }

    fn check_dynamic(&self, lane: &LanePlan) -> Result<(), Invalid> {
        let cell = &self.radio.cells[lane.cell];
        let all_disabled = cell.feedback_disabled.count_ones() == u32::from(cell.harq_processes);
        let mut grants = lane.slots.iter().flat_map(|slot| &slot.regular);
        if grants.any(|grant| all_disabled || !grant.targets.is_empty()) {
            return Ok(());
        }
        let slots = (0..).zip(&lane.slots).filter(|(_, slot)| slot.monitored);
        let places = slots.flat_map(|(slot, _)| (0..cell.rows.len()).map(move |row| (slot, row)));
        let fewest_pdschs = places.filter_map(|(slot, row)| {
            let source = Source::Data(Format::Regular);
            let pdschs = Assignment::new(self.radio, lane.cell, lane.trp, slot, row, source).pdschs;
            Some(pdschs.iter().filter(|pdsch| pdsch.is_valid()).count()).filter(|&n| n > 0)
        });
        let key = |name| format!("radio.{}", cell.key(name));
        let never = format!("cell {} could never be scheduled", lane.cell);
        Err(match fewest_pdschs.min() {
            None => Invalid::new(
                key("tdra"),
                format!(
                    "{never}: from every slot with a PDCCH, every row overlaps uplink symbols; change the rows, the TDD pattern or pdcch.period_slots"
                ),
            ),
            Some(pdschs) if pdschs > cell.harq_processes.into() => Invalid::new(
                key("harq_processes"),
                format!("{never}: its shortest row needs {pdschs} HARQ processes"),
            ),
            Some(_) => {
                let processing = cell.scs.pdsch_processing();
                let least = processing.div_ceil(SYMBOLS.into());
                let grant = if self.uplink.pusch_share.get() == 1.0 {
                    " whose UL grant (uplink.k2) is still to come"
                } else {
                    ""
                };
                Invalid::new(
                    "radio.k1",
                    format!(
                        "{never}: no K1 of {:?} reaches an uplink slot of cell 0{grant}. A K1 has to lead from a PDSCH's slot to a slot with a PUCCH, and leave the UE its processing time (N1 = {processing} symbols, about {least} of that cell's slots)",
                        self.radio.k1
                    ),
                )
            }
        })
    }

    fn check_sps(&self, lane: &LanePlan, config: usize, sps: &SpsSettings) -> Result<(), Invalid> {
        let key = format!("radio.{}.{config}", self.radio.cells[lane.cell].key("sps"));
        let (period, offset) = (usize::from(sps.period_slots), usize::from(sps.offset_slots));
        let slots = (0..=lane.slots.len()).map(|n| offset + n * period);
        let usable: Vec<(usize, &SpsChoices)> = slots
            .filter_map(|slot| {
                Some((
                    slot,
                    lane.slots[slot % lane.slots.len()].sps[config].as_ref()?,
                ))
            })
            .collect();
        require!(
            !usable.is_empty(),
            &key,
            "could never be used: in each of its slots the row overlaps uplink symbols, or no K1 reaches an uplink slot; change offset_slots"
        );
        if self.scheduler.sps_active_slots.is_some() {
            require!(
                !self.radio.is_sidelink(),
                "scheduler.sps_active_slots",
                "the sidelink's configured grant is of type 1, which no DCI activates or releases; use null"
            );
            require!(
                usable.iter().any(|(_, choices)| choices.release.is_some()),
                &key,
                "could never be activated and released: none of its slots has a PDCCH whose K1 reaches an uplink slot; change offset_slots or pdcch.period_slots"
            );
        }
        let reports = usable.iter().map(|(slot, choices)| {
            choices
                .data
                .targets
                .first()
                .map(|target| slot + target.delay as usize)
        });
        require!(
            !self.radio.is_sidelink() || reports.is_sorted_by(|a, b| a < b),
            format!("{key}.period_slots"),
            "two configured grants would share a report, which holds only one (38.213 16.5); use a longer period"
        );
        Ok(())
    }
}
