//! Working out the [`Plan`] of a configuration, and refusing one that could never run.

use super::SchedulerSettings;
use super::plan::{Grant, LanePlan, Plan, Reception, SlotPlan, SpsChoices, Target};
use crate::channel::UplinkSettings;
use crate::codebook::Codebook;
use crate::error::{Invalid, require};
use crate::nr::{Assignment, Cell, Feedback, Format, Radio, SYMBOLS, Source, common_period};

/// Bounds the tables to some tens of megabytes.
const MAX_TABLE_ENTRIES: usize = 400_000;
const MAX_K2: u32 = 128;

/// Everything that the plan depends on. Keys in its errors are a study's.
pub(crate) struct Compiler<'a> {
    pub radio: &'a Radio,
    pub codebook: &'a Codebook,
    pub scheduler: &'a SchedulerSettings,
    pub uplink: &'a UplinkSettings,
    pub pdcch_period_slots: u16,
}

impl Compiler<'_> {
    pub fn plan(&self) -> Result<Plan, Invalid> {
        let radio = self.radio;
        let ticks = self.period_ticks()?;
        let period = ticks / radio.stride(radio.primary());
        let ul_grants = self.ul_grants(period)?;
        let mut lanes = Vec::new();
        for (index, cell) in radio.cells.iter().enumerate() {
            for trp in 0..cell.trps() {
                let slots = 0..ticks / radio.stride(cell);
                lanes.push(LanePlan {
                    cell: index,
                    trp,
                    stride: radio.stride(cell) as u64,
                    slots: slots.map(|slot| self.slot(index, trp, slot)).collect(),
                });
            }
        }
        let mut plan = Plan {
            lookahead: 0,
            period: period as u64,
            subslots: radio.subslots() as u64,
            lanes: lanes.into(),
            ul_grants,
        };
        plan.lookahead = plan
            .grants()
            .map(|grant| grant.last_slot as usize)
            .max()
            .unwrap_or(0);
        self.check(&plan)?;
        Ok(plan)
    }

    fn period_ticks(&self) -> Result<i64, Invalid> {
        let radio = self.radio;
        let monitoring = u64::from(self.pdcch_period_slots);
        require!(monitoring >= 1, "pdcch.period_slots", "must be at least 1");
        let patterns = radio.period_ticks().map_err(|e| e.under("radio"))?;
        let periods = radio
            .cells
            .iter()
            .map(|cell| monitoring * radio.stride(cell) as u64);
        let ticks = common_period(periods.chain([patterns])).ok_or_else(|| {
            Invalid::new("pdcch.period_slots", "repeats together with the TDD patterns too seldom; use a period that divides theirs")
        })? as i64;
        let entries = radio.cells.iter().map(|cell| {
            let pdschs: usize = cell.rows.iter().map(Vec::len).sum();
            let slots = (ticks / radio.stride(cell)) as usize * usize::from(cell.trps());
            slots * (pdschs + cell.sps.len()) * radio.k1.len()
        });
        require!(
            entries.sum::<usize>() <= MAX_TABLE_ENTRIES,
            "radio",
            "the slots of a period, times the cells, TDRA entries and K1 values, come to more than {MAX_TABLE_ENTRIES}; use fewer of one of them"
        );
        Ok(ticks)
    }

    fn is_monitored(&self, cell: &Cell, slot: i64) -> bool {
        slot.rem_euclid(self.pdcch_period_slots.into()) == 0 && cell.duplex.downlink_end(slot) > 0
    }

    fn k2(&self) -> u32 {
        self.uplink.k2.map_or(self.radio.shortest_k2(), u32::from)
    }

    /// The slot of an occasion's UL grant: K2 before it, or the last monitored slot before that.
    fn grant_slot(&self, feedback: Feedback) -> Option<i64> {
        let primary = self.radio.primary();
        let lead = i64::from(self.k2()) + i64::from(self.radio.settings.k_offset_slots);
        let latest = feedback.0.div_euclid(self.radio.subslots()) - lead;
        let step = i64::from(self.pdcch_period_slots);
        let mut candidates =
            (0..primary.duplex.period_slots() as i64).map(|n| (latest.div_euclid(step) - n) * step);
        candidates.find(|&slot| self.is_monitored(primary, slot))
    }

    fn ul_grants(&self, period: i64) -> Result<Box<[Vec<u32>]>, Invalid> {
        let (least, used) = (
            self.radio.shortest_k2(),
            self.uplink.pusch_share.get() > 0.0,
        );
        require!(
            !used || (least..=MAX_K2).contains(&self.k2()),
            "uplink.k2",
            "must be {least} to {MAX_K2}: the UE needs N2 symbols to prepare a PUSCH (38.214 6.4)"
        );
        let mut grants = vec![Vec::new(); period as usize];
        let subslots = self.radio.subslots();

        for feedback in (0..period * subslots).map(Feedback).filter(|_| used) {
            if self.pucch_start(feedback).is_some()
                && let Some(slot) = self.grant_slot(feedback)
            {
                grants[slot.rem_euclid(period) as usize]
                    .push((feedback.0 - slot * subslots) as u32);
            }
        }
        Ok(grants.into())
    }

    pub(super) fn pucch_start(&self, feedback: Feedback) -> Option<i64> {
        self.radio
            .pucch_start(feedback, self.uplink.pucch_start_symbol)
    }

    fn slot(&self, index: usize, trp: u8, slot: i64) -> SlotPlan {
        let cell = &self.radio.cells[index];
        let monitored = self.is_monitored(cell, slot);
        let grant = |row: usize, source| {
            self.grant(&Assignment::new(self.radio, index, trp, slot, row, source))
        };
        let list = |source: Source, wanted: bool| {
            let single = source == Source::Data(Format::Fallback);
            let mut rows: Vec<_> = (0..cell.rows.len())
                .filter(|_| wanted && monitored)
                .collect();
            rows.retain(|&row| !single || cell.rows[row].len() == 1);
            rows.sort_by_key(|&row| std::cmp::Reverse(cell.rows[row].len()));
            let mut grants: Box<[_]> = rows
                .into_iter()
                .filter_map(|row| grant(row, source))
                .collect();
            let fewest = grants.iter().map(|grant| grant.pdschs.len()).min();
            for grant in &mut grants {
                grant.shortest = Some(grant.pdschs.len()) == fewest;
            }
            grants
        };
        let downlink = !self.radio.is_sidelink();
        let control = self.scheduler.control_share.get() > 0.0 || self.codebook.type3().is_some();
        let sps = cell
            .sps
            .iter()
            .zip(0..)
            .filter(|_| trp == 0)
            .map(|(sps, config)| {
                let release = grant(sps.row.into(), Source::Control(Format::Regular));
                Some(SpsChoices {
                    data: grant(sps.row.into(), Source::Configured(config))?,
                    release: release.filter(|_| monitored),
                })
            });
        SlotPlan {
            monitored,
            regular: list(Source::Data(Format::Regular), true),
            fallback: list(
                Source::Data(Format::Fallback),
                downlink && self.scheduler.fallback_share.get() > 0.0,
            ),
            control: list(Source::Control(Format::Regular), downlink && control),
            sps: sps.collect(),
        }
    }

    /// `None` if the assignment cannot be sent, or its HARQ-ACK could never be.
    fn grant(&self, assignment: &Assignment) -> Option<Grant> {
        let radio = self.radio;
        let cell = &radio.cells[assignment.cell];
        let control = matches!(assignment.source, Source::Control(_));
        let pdschs = self.receptions(assignment);
        if !control && !(1..=usize::from(cell.harq_processes)).contains(&pdschs.len()) {
            return None;
        }
        let primary_slot = radio.instant(radio.primary(), 1, 0);
        let now = radio
            .instant(cell, assignment.slot, 0)
            .div_euclid(primary_slot);
        let processed = radio.processed_at(assignment);
        let ready_at = processed + radio.k_offset() * radio.feedback_length();
        let always_pusch =
            self.uplink.pusch_share.get() == 1.0 && assignment.source.format().is_some();
        let targets = radio
            .feedback_choices(assignment)
            .into_iter()
            .filter_map(|feedback| {
                let too_late = always_pusch && self.grant_slot(feedback) < Some(now);
                (self.pucch_start(feedback)? >= ready_at && !too_late).then_some(())?;
                Some(Target {
                    delay: (feedback.0 - now * radio.subslots()) as u32,
                    field: self.codebook.field(radio, assignment, Some(feedback))?,
                })
            });
        let targets: Box<[_]> = targets.collect();
        let regular = assignment.source == Source::Data(Format::Regular);
        let untimed = (regular && radio.inapplicable_k1 && radio.asks_again())
            .then(|| self.codebook.field(radio, assignment, None))
            .flatten();
        let needs_none = match assignment.source {
            Source::Data(_) => cell.feedback_disabled != 0,
            Source::Control(_) => false,
            Source::Configured(config) => cell
                .sps_processes(config.into())
                .all(|p| cell.feedback_disabled >> p & 1 == 1),
        };
        if targets.is_empty() && untimed.is_none() && !needs_none {
            return None;
        }
        let ceiling = |instant: i64, unit: i64| (instant + unit - 1).div_euclid(unit);
        let into_slot = self
            .radio
            .settings
            .subslot_symbols
            .map_or(self.uplink.pucch_start_symbol, |_| 0);
        let ready = ceiling(
            ready_at - radio.instant(radio.primary(), 0, into_slot),
            radio.feedback_length(),
        );
        Some(Grant {
            source: assignment.source,
            row: assignment.row as u8,
            first_slot: pdschs
                .first()
                .filter(|_| !control)
                .map_or(0, |pdsch| pdsch.slots[0].into()),
            last_slot: (assignment.last().last_slot - assignment.slot) as u32,
            pdschs: if control { Box::default() } else { pdschs },
            targets,
            untimed,
            ready: (ready - now * radio.subslots()) as u32,
            processing_slots: (ceiling(processed, primary_slot) - now) as u32,
            tbs: if regular { cell.codewords } else { 1 },
            cbg_based: assignment.is_cbg_based(radio),
            shortest: true,
        })
    }

    fn receptions(&self, assignment: &Assignment) -> Box<[Reception]> {
        let radio = self.radio;
        let cell = &radio.cells[assignment.cell];
        let flight = i64::from(radio.settings.k_offset_slots)
            * radio.instant(radio.primary(), 0, SYMBOLS / 2);
        let numbered = assignment.pdschs.iter().zip(0..);
        let receptions = numbered.filter_map(|(pdsch, index)| {
            let slots = pdsch.sent_in.iter().map(|slot| slot - assignment.slot);
            let (first, last) = (slots.clone().next()?, slots.clone().next_back()?);
            Some(Reception {
                index,
                slots: slots.map(|slot| slot as u16).collect(),
                start: radio.instant(cell, first, 0) as u32,
                end: (radio.instant(cell, last, pdsch.sliv.end) + flight) as u32,
            })
        });
        receptions.collect()
    }
}
