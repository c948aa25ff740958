//! Keeping a failing occasion of each kind, as a case file.

use super::{FailedOccasion, Model};
use crate::case::{Case, CaseFile, Channel, ConfiguredFile, DciFile, FeedbackFile, FormatName};
use crate::codebook::{Entry, Known, Occasion, Outcome, Side, TB_SHIFT};
use crate::input::OneOrMany;
use crate::nr::{Assignment, Cell, CodebookType, Source};

/// Writing and replaying a case is slow, so a kind whose cases do not replay is soon given up.
const MAX_TRIES: u8 = 4;

#[derive(Debug, Default)]
pub(super) struct Failures {
    /// Indexed by [`Outcome`].
    kept: [Option<FailedOccasion>; 4],
    tries: [u8; 4],
}

impl Failures {
    /// Keeps the occasion if it is the first of its kind whose case gives the same outcome.
    /// That can fail where the outcome rests on more history than a case holds.
    pub fn offer(
        &mut self,
        model: &Model,
        occasion: &Occasion,
        outcome: Outcome,
        (grant_missed, blocked): (bool, bool),
    ) {
        let kind = outcome as usize;
        if self.kept[kind].is_some() || self.tries[kind] == MAX_TRIES {
            return;
        }
        self.tries[kind] += 1;
        let mut file = case_file(model, occasion);
        (file.feedback.grant_missed, file.feedback.blocked) = (grant_missed, blocked);
        if Case::new(&file).is_ok_and(|case| case.explain().outcome == outcome) {
            self.kept[kind] = serde_json::to_value(file).ok().map(|case| FailedOccasion {
                outcome: outcome.name().to_owned(),
                case,
            });
        }
    }

    pub fn into_cases(self) -> Vec<FailedOccasion> {
        self.kept.into_iter().flatten().collect()
    }
}

/// The occasion, moved back by whole periods to start near slot 0.
fn case_file(model: &Model, occasion: &Occasion) -> CaseFile {
    let (radio, plan) = (&model.radio, &model.plan);
    let entries = occasion
        .entries()
        .iter()
        .filter(|entry| entry.known != Known::NEITHER);
    let first_tick = entries.clone().map(|entry| u64::from(entry.tick)).min();
    let ticks_per_slot = plan.lanes[0].stride;
    let skipped_slots = first_tick.unwrap_or(0) / ticks_per_slot / plan.period * plan.period;
    let feedback = occasion.feedback.0 as u64 - skipped_slots * plan.subslots;
    let feedback_slot = (feedback / plan.subslots) as u32;
    let mut file = CaseFile {
        radio: radio.settings.clone(),
        feedback: FeedbackFile {
            slot: Some(feedback_slot),
            subslot: (feedback % plan.subslots) as u8,
            channel: if occasion.on_pusch {
                Channel::Pusch
            } else {
                Channel::Pucch
            },
            ul_dai: !occasion.on_pusch || occasion.ul_dai.is_some(),
            ..FeedbackFile::default()
        },
        ..CaseFile::default()
    };
    for entry in entries {
        let field = entry.field;
        let cell = &radio.cells[usize::from(field.cell)];
        let slot =
            (u64::from(entry.tick) - skipped_slots * ticks_per_slot) as i64 / radio.stride(cell);
        let assignment = Assignment::new(
            radio,
            field.cell.into(),
            field.trp,
            slot,
            field.row.into(),
            field.source,
        );
        let needs_process = cell.feedback_disabled != 0 || radio.settings.one_shot.is_some();
        let harq = needs_process.then(|| first_process(cell, entry, &assignment));
        let (decoded, missed) = (decoded(entry, &assignment), !entry.known.to(Side::Ue));
        if let Source::Configured(config) = field.source {
            file.configured.push(ConfiguredFile {
                slot: assignment.last().last_slot as u32,
                cell: field.cell,
                config,
                row: field.row,
                harq,
                decoded,
                first: cell.sps_activation_feedback,
                missed,
                released: !entry.known.to(Side::Gnb),
            });
            continue;
        }
        let enhanced = radio.settings.codebook == CodebookType::Etype2;
        file.dcis.push(DciFile {
            slot: slot as u32,
            cell: field.cell,
            trp: field.trp,
            format: entry.is_fallback().then_some(FormatName::Fallback),
            row: field.row,
            harq,
            ndi: 0,
            release: decoded.is_none(),
            config: Some(0).filter(|_| decoded.is_some()),
            missed,
            decoded,
            tb_crc_failed: false,
            group: entry.dci.group,
            nfi: entry.dci.nfi.into(),
            requested_groups: 1 + u8::from(enhanced && entry.dci.both_groups),
            one_shot: entry.dci.one_shot,
            // Only the order of the earlier occasions is known, which is all that matters.
            feedback_slot: (entry.age > 0)
                .then(|| (feedback_slot as i32 - i32::from(entry.age)).max(-1)),
        });
    }
    file
}

/// A first process that gives the entry's PDSCHs the feedback that they had, and if possible
/// their real processes, which an entry of an earlier occasion no longer names.
fn first_process(cell: &Cell, entry: &Entry, assignment: &Assignment) -> u8 {
    let fit = |first: u8| {
        let units = (0..)
            .zip(&assignment.pdschs)
            .filter(|(_, pdsch)| pdsch.is_valid());
        let pdschs = units.zip(first..).map(|((unit, _), process)| {
            let process = process % cell.harq_processes;
            let enabled = cell.feedback_disabled >> process & 1 == 0;
            let right_feedback = enabled == (entry.scheduled >> unit & 1 == 1);
            2 * u32::from(right_feedback) + (entry.processes >> process & 1)
        });
        pdschs.sum::<u32>()
    };
    (0..cell.harq_processes)
        .max_by_key(|&first| fit(first))
        .unwrap_or(0)
}

/// The `decoded` strings, with one code block for each CBG. A control DCI has none.
fn decoded(entry: &Entry, assignment: &Assignment) -> Option<OneOrMany<String>> {
    if let Source::Control(_) = assignment.source {
        return None;
    }
    let tbs = (0..2)
        .map(|tb| tb * TB_SHIFT)
        .filter(|&shift| shift == 0 || entry.scheduled >> shift != 0);
    let strings = tbs.map(|shift| {
        let mark = |unit: usize| {
            if entry.decoded >> shift >> unit & 1 == 1 {
                '1'
            } else {
                '0'
            }
        };
        if entry.field.cbg_based {
            return (0..(entry.scheduled as u8).count_ones() as usize)
                .map(mark)
                .collect();
        }
        let pdschs = assignment.pdschs.iter().enumerate();
        pdschs
            .map(|(unit, pdsch)| if pdsch.is_valid() { mark(unit) } else { '-' })
            .collect()
    });
    Some(OneOrMany::Many(strings.collect()))
}
