//! Keeping a failing occasion of each kind, as a case file.

use super::{FailedOccasion, Model};
use crate::case::{Case, CaseFile, Channel, ConfiguredFile, DciFile, FeedbackFile, FormatName};
use crate::codebook::{Entry, Known, Occasion, Outcome, Side, TB_SHIFT};
use crate::input::OneOrMany;
use crate::nr::{Assignment, Cell, CodebookType, Source};

/// Why an occasion went unheard, apart from its DCIs.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Mishap {
    pub grant_missed: bool,
    pub blocked: bool,
}

#[derive(Debug)]
struct Example<'m> {
    occasion: Occasion<'m>,
    mishap: Mishap,
    outcome: Outcome,
    weight: f64,
}

/// Indexed by [`Outcome`].
#[derive(Debug, Default)]
pub(super) struct Failures<'m>([Option<Example<'m>>; 4]);

impl<'m> Failures<'m> {
    /// Keeps the first occasion of its kind, or one of more weight. One that really happened
    /// weighs 1, and a drawn one the less the rarer it is, so that the example is a typical one.
    pub fn offer(
        &mut self,
        occasion: &Occasion<'m>,
        mishap: Mishap,
        outcome: Outcome,
        weight: f64,
    ) {
        let kept = &mut self.0[outcome as usize];
        if weight > kept.as_ref().map_or(0.0, |kept| kept.weight) {
            let occasion = occasion.clone();
            *kept = Some(Example {
                occasion,
                mishap,
                outcome,
                weight,
            });
        }
    }

    /// The examples whose case gives the same outcome. A few rest on more history than a case holds.
    pub fn into_cases(self, model: &Model) -> Vec<FailedOccasion> {
        let replayed = self.0.into_iter().flatten().filter_map(|example| {
            let mut file = case_file(model, &example.occasion);
            file.feedback.grant_missed = example.mishap.grant_missed;
            file.feedback.blocked = example.mishap.blocked;
            (Case::new(&file).ok()?.explain().outcome == example.outcome).then_some(())?;
            Some(FailedOccasion {
                outcome: example.outcome.name().to_owned(),
                case: serde_json::to_value(file).ok()?,
            })
        });
        replayed.collect()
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
