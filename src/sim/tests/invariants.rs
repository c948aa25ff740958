//! What must hold in every slot of every configuration. The auditor sees only the run's events.

use std::collections::{BTreeSet, HashMap};

use serde_json::json;

use super::{batch, random_study};
use crate::nr::{CodebookType, Feedback, Radio, SYMBOLS};
use crate::sim::events::{Event, Observer};
use crate::sim::features::Everything;
use crate::sim::world::World;
use crate::sim::{Estimator, Metric, Model};

const SLOTS: u64 = 600;

/// A TB that the gNB is not done with.
#[derive(Debug)]
struct Live {
    transmissions: u8,
    ndi: bool,
    held: bool,
    /// It awaits a verdict, which cannot come before this feedback slot.
    awaits: Option<u64>,
}

struct Auditor<'a> {
    model: &'a Model,
    live: HashMap<(usize, u8, u8), Live>,
    /// For each (cell, TRP): the end of its last PDSCH, that PDSCH's process, and its last feedback.
    lanes: HashMap<(usize, u8), (i64, u8, u64)>,
    on_pusch: HashMap<u64, u64>,
    done: u64,
}

impl Auditor<'_> {
    fn radio(&self) -> &Radio {
        &self.model.radio
    }

    fn check_pdsch(
        &mut self,
        lane: (usize, u8),
        slots: &[i64],
        sliv: crate::nr::Sliv,
        process: u8,
        feedback: Option<u64>,
    ) {
        let radio = &self.model.radio;
        let cell = &radio.cells[lane.0];
        let (start, end) = (
            radio.instant(cell, slots[0], sliv.start),
            radio.instant(cell, slots[slots.len() - 1], sliv.end),
        );
        let (last_end, last_process, _) = self.lanes.entry(lane).or_default();
        assert!(
            start >= *last_end || (end, process) == (*last_end, *last_process),
            "PDSCHs overlap"
        );
        (*last_end, *last_process) = (end, process);
        if radio.is_sidelink() {
            return;
        }
        assert!(
            slots
                .iter()
                .all(|&slot| sliv.end <= cell.duplex.downlink_end(slot)),
            "PDSCH on an uplink symbol"
        );
        if let Some(feedback) = feedback {
            let pucch = radio
                .pucch_start(Feedback(feedback as i64), 12)
                .expect("feedback in the downlink");
            let n1 = [cell, radio.primary()]
                .map(|c| i64::from(c.scs.pdsch_processing()) * radio.stride(c));
            let round_trip =
                radio.instant(radio.primary(), radio.settings.k_offset_slots.into(), 0);
            assert!(
                pucch - end >= n1[0].max(n1[1]) + round_trip,
                "feedback too early"
            );
        }
    }
}

impl Observer for Auditor<'_> {
    fn see(&mut self, event: Event) {
        match event {
            Event::Dci {
                slot,
                cell,
                trp,
                purpose,
                feedback,
                ..
            } => {
                let radio = &self.model.radio;
                let monitoring = u64::from(self.model.settings.pdcch.period_slots);
                assert!(
                    slot % monitoring == 0
                        && radio.cells[cell].duplex.downlink_end(slot as i64) > 0
                );
                let Some(feedback) = feedback else { return };
                if purpose == "ul_grant" {
                    self.on_pusch.insert(feedback, slot);
                    return;
                }
                assert!(
                    !self.on_pusch.contains_key(&feedback),
                    "a DCI after the UL grant"
                );
                if radio.cells[cell].feedback_disabled == 0 {
                    let (.., last) = self.lanes.entry((cell, trp)).or_default();
                    assert!(
                        feedback >= std::mem::replace(last, feedback),
                        "feedback out of order"
                    );
                }
            }
            Event::Transmission {
                slot,
                after,
                cell,
                trp,
                row,
                pdsch,
                process,
                tb,
                ndi,
                number,
                feedback,
                ue_holds_tb,
            } => {
                let slots: Vec<_> = after
                    .iter()
                    .map(|&later| slot as i64 + i64::from(later))
                    .collect();
                let sliv = self.radio().cells[cell].rows[usize::from(row)][usize::from(pdsch)];
                self.check_pdsch((cell, trp), &slots, sliv, process, feedback);
                assert!(process < self.radio().cells[cell].harq_processes);
                assert!(number <= self.model.settings.scheduler.max_transmissions);
                let live = Live {
                    transmissions: number,
                    ndi,
                    held: ue_holds_tb,
                    awaits: Some(feedback.unwrap_or(0)),
                };
                match self.live.insert((cell, process, tb), live) {
                    None => assert_eq!(number, 1, "a retransmission of nothing"),
                    Some(before) => {
                        assert_eq!(before.awaits, None, "a process is used twice");
                        assert_eq!(
                            (before.transmissions + 1, before.ndi),
                            (number, ndi),
                            "a TB is overwritten"
                        );
                        assert!(ue_holds_tb || !before.held);
                    }
                }
            }
            Event::Verdict {
                slot,
                cell,
                process,
                tb,
                ue_holds_tb,
                ..
            } => {
                let delay = u64::from(self.model.settings.scheduler.feedback_delay_slots);
                let subslots = self.model.plan.subslots;
                let live = self
                    .live
                    .get_mut(&(cell, process, tb))
                    .expect("a verdict on nothing");
                let feedback = live.awaits.take().expect("a second verdict");
                assert!(
                    slot >= feedback / subslots + delay,
                    "the gNB acts too early"
                );
                assert_eq!(live.held, ue_holds_tb);
            }
            Event::Done {
                cell,
                process,
                tb,
                transmissions,
                delivered,
            } => {
                let live = self
                    .live
                    .remove(&(cell, process, tb))
                    .expect("a TB ends twice");
                assert_eq!((live.transmissions, live.held), (transmissions, delivered));
                self.done += 1;
            }
            Event::Occasion { .. } => {}
        }
    }
}

/// Runs a model under audit, and names the study if that fails.
fn audit(study: &serde_json::Value, model: &Model) -> crate::sim::Tally {
    let run = || {
        let auditor = Auditor {
            model,
            live: HashMap::new(),
            lanes: HashMap::new(),
            on_pusch: HashMap::new(),
            done: 0,
        };
        let mut world =
            World::<_, Everything>::new(model, &batch(1, SLOTS, Estimator::Plain), auditor);
        world.run(SLOTS);
        let tally = world.common.score.tally(model, SLOTS);
        let now = world.common.clock.feedback;
        let longest_wait = 12 * (model.pacing.round_trip + model.plan.period) * model.plan.subslots;
        for live in world.common.observer.live.values() {
            assert!(
                live.awaits
                    .is_none_or(|due| due == 0 || due + longest_wait > now),
                "a TB is forgotten"
            );
        }
        if model.arrivals.is_none() {
            let scored = tally.ratios[Metric::ResidualLoss as usize].denominator;
            assert_eq!(
                scored, world.common.observer.done as f64,
                "a TB is not accounted for"
            );
        }
        tally
    };
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(run))
        .unwrap_or_else(|_| panic!("in {study}"))
}

#[test]
fn every_slot_of_a_random_configuration_is_legal() {
    let mut seen = BTreeSet::new();
    for (study, model) in random_study::models(1, json!({})).take(1200) {
        let tally = audit(&study, &model);
        let settings = &model.radio.settings;
        if tally.ratios[Metric::Throughput as usize].numerator > 0.0 {
            seen.insert((
                settings.codebook as u8,
                model.radio.is_sidelink(),
                settings.one_shot.is_some(),
            ));
        }
    }
    assert_eq!(seen.len(), 8, "some scheme was never run: {seen:?}");
}

#[test]
fn without_misses_every_occasion_is_aligned_and_no_ack_is_false() {
    let lossless = json!({"pdcch": {"miss_rate": 0}, "uplink": {"blocked_rate": 0}});
    let mut occasions = 0.0;
    for (study, model) in random_study::models(2, lossless).take(1200) {
        let ratios = audit(&study, &model).ratios;
        for metric in [Metric::CodebookError, Metric::FalseAck] {
            assert_eq!(
                ratios[metric as usize].numerator, 0.0,
                "{metric:?} in {study}"
            );
        }
        occasions += ratios[Metric::CodebookError as usize].denominator;
    }
    assert!(occasions > 50_000.0);
}

#[test]
fn without_any_error_every_tb_is_acknowledged_at_once() {
    let perfect = json!({
        "pdcch": {"miss_rate": 0},
        "pdsch": {"bler": 0, "tb_crc_failure_rate": 0, "psfch_miss_rate": 0},
        "uplink": {"blocked_rate": 0},
    });
    // After an inapplicable K1, the gNB may find no later DCI to ask with.
    let models = random_study::models(3, perfect).filter(|(_, model)| !model.radio.inapplicable_k1);
    for (study, model) in models.take(600) {
        let ratios = audit(&study, &model).ratios;
        assert_eq!(
            ratios[Metric::FalseNack as usize].numerator,
            0.0,
            "in {study}"
        );
    }
}

#[test]
fn a_long_occasion_keeps_each_bit_in_place_across_frame_boundaries() {
    // 13 DCIs an occasion, in a period of 14 slots that drifts through the 20-slot frame.
    let k1: Vec<_> = (1..SYMBOLS).collect();
    let study = json!({
        "radio": {"k1": k1, "cells": [{"tdd": "DDDDDDDDDDDDDU"}]},
        "pdcch": {"miss_rate": 0},
        "pdsch": {"bler": 0.5},
    });
    for codebook in [
        CodebookType::Type1,
        CodebookType::Type2,
        CodebookType::Etype2,
    ] {
        let run = super::Run::counted(
            &super::with(&study, json!({"radio": {"codebook": codebook}})),
            24 * 21_000,
        );
        run.assert_near(Metric::PayloadBits, 13.0);
        assert_eq!(
            [Metric::FalseAck, Metric::FalseNack].map(|metric| run.value(metric)),
            [0.0; 2]
        );
    }
}

#[test]
fn the_loop_without_extras_gives_what_the_whole_loop_does() {
    let ordinary = json!({"scheduler": {"row_choice": "most_pdschs", "fallback_share": 0, "control_share": 0}, "traffic": {"model": "full_buffer"}, "uplink": {"resource_per_dci": false}});
    let models = random_study::models(7, ordinary).filter(|(_, model)| !model.has_extras());
    let mut with_rows = BTreeSet::new();
    for (study, model) in models.take(60) {
        with_rows.insert(model.has_rows());
        let batch = batch(1, SLOTS, Estimator::Auto);
        let whole = model.run_with::<Everything>(&batch);
        assert_eq!(model.run_batch(&batch), whole, "in {study}");
    }
    assert_eq!(with_rows.len(), 2);
}

#[test]
fn kept_failures_replay_and_change_no_result() {
    let mut enhanced_kept = 0;
    for (study, model) in random_study::models(4, json!({})).take(200) {
        let plain = batch(1, 300, Estimator::Plain);
        let mut tally = model.run_batch(&crate::sim::Batch {
            keep_failures: true,
            ..plain
        });
        let failures = std::mem::take(&mut tally.failures);
        assert_eq!(tally, model.run_batch(&plain), "in {study}");
        for failure in &failures {
            let case = crate::case::Case::from_value(&failure.case).expect("a kept case is valid");
            assert_eq!(case.explain().outcome.name(), failure.outcome);
        }
        // The loop forgets old PDSCH groups, so only under enhanced Type-2 can a kind go unkept.
        let parts = [Metric::NoFeedback, Metric::SizeMismatch, Metric::Misaligned];
        let kinds = parts
            .iter()
            .filter(|&&part| tally.ratios[part as usize].numerator > 0.0);
        match model.radio.settings.codebook {
            CodebookType::Etype2 => enhanced_kept += failures.len(),
            _ => assert_eq!(failures.len(), kinds.count(), "in {study}"),
        }
    }
    assert!(enhanced_kept > 30);
}
