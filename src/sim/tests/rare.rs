//! The rare-event estimator against sums over all miss patterns, and against counting.

use serde_json::{Value, json};

use super::closed_forms::{four_dcis, seven_dcis};
use super::{Run, SIGMAS, model, random_study, with};
use crate::sim::Metric::{self, *};
use crate::sim::{Estimator, Method};

/// The chance of the patterns of `dcis` independent misses for which `fails` holds.
fn enumerate(dcis: usize, miss_rate: f64, fails: impl Fn(&[bool]) -> bool) -> f64 {
    let patterns = (0..1_u32 << dcis).map(|bits| {
        (0..dcis)
            .map(|dci| bits >> dci & 1 == 1)
            .collect::<Vec<_>>()
    });
    let chance = |missed: Vec<bool>| {
        missed
            .iter()
            .map(|&m| if m { miss_rate } else { 1.0 - miss_rate })
            .product::<f64>()
    };
    patterns.filter(|missed| fails(missed)).map(chance).sum()
}

/// Whether a detected DCI comes after `run` misses in a row, which its counter cannot show.
fn hides_a_lap(missed: &[bool], run: usize) -> bool {
    let last = missed.iter().rposition(|&m| !m).unwrap_or(0);
    missed[..last]
        .windows(run)
        .any(|window| !window.contains(&false))
}

fn missed_at_the_end(missed: &[bool]) -> usize {
    missed.iter().rev().take_while(|&&m| m).count()
}

#[test]
fn four_cells_reach_one_error_in_1e11() {
    for miss_rate in [1e-2, 1e-3] {
        let exact = enumerate(16, miss_rate, |missed| {
            missed.windows(4).any(|w| !w.contains(&false))
        });
        let run = Run::estimated(&four_dcis(4, miss_rate), 48_000);
        run.assert_near(CodebookError, exact);
        run.assert_near(NoFeedback, miss_rate.powi(16));
        assert!(
            (exact
                / if miss_rate == 1e-2 {
                    1.288e-7
                } else {
                    1.2988e-11
                }
                - 1.0)
                .abs()
                < 1e-3
        );
    }
}

#[test]
fn pusch_and_type1_match_their_closed_forms_far_below_counting() {
    let p: f64 = 1e-3;
    let pusch = with(
        &seven_dcis(p),
        json!({"uplink": {"pusch_share": 1, "grant_miss_rate": 0}}),
    );
    Run::estimated(&pusch, 48_000).assert_near(CodebookError, p.powi(4) * (4.0 - 3.0 * p));
    let type1 = with(&seven_dcis(p), json!({"radio": {"codebook": "type1"}}));
    Run::estimated(&type1, 48_000).assert_near(CodebookError, p.powi(7));
}

#[test]
fn a_one_bit_counter_on_pusch_is_misaligned_by_two_misses_and_resized_by_four() {
    let study =
        json!({"radio": {"dai_bits": 1}, "uplink": {"pusch_share": 1, "grant_miss_rate": 0}});
    let run = Run::estimated(&with(&seven_dcis(1e-3), study), 240_000);
    let unseen = |missed: &[bool]| -> usize {
        let inner = &missed[..missed.len() - missed_at_the_end(missed)];
        inner.split(|&m| !m).map(|run| run.len() / 2 * 2).sum()
    };
    let resized = |missed: &[bool]| unseen(missed) + missed_at_the_end(missed) >= 4;
    run.assert_near(
        Misaligned,
        enumerate(7, 1e-3, |missed| !resized(missed) && unseen(missed) > 0),
    );
    run.assert_near(
        SizeMismatch,
        enumerate(7, 1e-3, |missed| resized(missed) && missed.contains(&false)),
    );
}

#[test]
fn bursts_on_several_cells_match_their_chain() {
    // Type-1 fails if all of 4 slots in a row are bad on each of 3 cells.
    let study =
        json!({"radio": {"codebook": "type1", "k1": [1, 2, 3, 4]}, "pdcch": {"burst_slots": 3}});
    let exact = (1e-3 * (2.0_f64 / 3.0).powi(3)).powi(3);
    Run::estimated(&with(&four_dcis(3, 1e-3), study), 48_000).assert_near(CodebookError, exact);
}

#[test]
fn bursts_are_estimated_with_a_sub_codebook_of_tbgs() {
    // Cell 1 has two DCIs, two slots apart. Type-2 needs the last DCI of each sub-codebook.
    let cells =
        json!([{"tdd": "DDDDU"}, {"tdd": "DDDDU", "tdra": [[{"slots": 2}]], "bundling_groups": 2}]);
    let changes = json!({"radio": {"k1": [1, 3], "cells": cells}, "pdcch": {"burst_slots": 4}});
    Run::estimated(&with(&four_dcis(1, 1e-7), changes), 48_000).assert_near(CodebookError, 2e-7);
}

#[test]
fn a_burst_takes_the_ul_grant_with_it() {
    let study = json!({"uplink": {"pusch_share": 1}, "pdcch": {"burst_slots": 2}});
    Run::estimated(&with(&seven_dcis(1e-5), study), 48_000).assert_near(NoFeedback, 1e-5);
}

fn proposal(name: &str, base: &Value) -> [Run; 2] {
    let study = with(base, json!({"radio": {"proposal": name}}));
    [
        Run::estimated(&study, 120_000),
        Run::counted(&study, 480_000),
    ]
}

#[test]
fn padding_matches_a_sum_over_all_patterns() {
    // 7 bits and the 5 or 6 that are left after missed last DCIs all become 8.
    let exact = enumerate(7, 0.2, |missed| {
        hides_a_lap(missed, 4) || missed_at_the_end(missed) > 2
    });
    proposal("padded", &seven_dcis(0.2))
        .iter()
        .for_each(|run| run.assert_near(CodebookError, exact));
}

#[test]
fn a_size_header_matches_a_sum_over_all_patterns() {
    let exact = enumerate(7, 0.3, |missed| {
        hides_a_lap(missed, 4) || missed_at_the_end(missed) > 3
    });
    for run in proposal("size_header", &seven_dcis(0.3)) {
        run.assert_near(CodebookError, exact);
        run.assert_near(PayloadBits, 9.0);
    }
}

#[test]
fn a_dai_for_each_cell_matches_a_sum_over_all_patterns() {
    // The DCIs alternate between two cells, and each cell fails with its own last one.
    let exact = enumerate(8, 0.1, |missed| missed[6] || missed[7]);
    for run in proposal("per_cell_dai", &four_dcis(2, 0.1)) {
        run.assert_near(CodebookError, exact);
        run.assert_near(DaiBits, 2.0);
    }
}

#[test]
fn both_totals_match_a_sum_over_all_patterns() {
    // The DCIs alternate between the sub-codebooks. Without the proposal each needs its last one.
    let cells = json!([{"tdd": "DDDDU"}, {"tdd": "DDDDU", "cbgs": 2}]);
    let study = with(&four_dcis(1, 0.2), json!({"radio": {"cells": cells}}));
    Run::estimated(&study, 48_000).assert_near(CodebookError, enumerate(8, 0.2, |m| m[6] || m[7]));
    let whole_sub_codebook =
        |missed: &[bool], sub: usize| missed.iter().skip(sub).step_by(2).all(|&m| m);
    let exact = enumerate(8, 0.2, |m| {
        (m[6] && m[7]) || whole_sub_codebook(m, 0) || whole_sub_codebook(m, 1)
    });
    for run in proposal("both_totals", &study) {
        run.assert_near(CodebookError, exact);
        run.assert_near(DaiBits, 6.0);
    }
}

#[test]
fn estimating_agrees_with_counting_over_random_configurations() {
    let estimated = |model: &crate::sim::Model| {
        model.method(CodebookError, Estimator::Auto) == Method::Estimated
    };
    let models = random_study::models(5, json!({"traffic": {"model": "full_buffer"}}));
    let mut scores = Vec::new();
    for (study, model) in models.filter(|(_, model)| estimated(model)).take(150) {
        let [auto, plain] =
            [Estimator::Auto, Estimator::Plain].map(|estimator| Run::new(&model, 9600, estimator));
        for metric in [CodebookError, NoFeedback, SizeMismatch, Misaligned] {
            let difference = auto.value(metric) - plain.value(metric);
            let error = auto
                .standard_error(metric)
                .hypot(plain.standard_error(metric));
            if plain.sums(metric).0 >= 50.0 && error > 0.0 {
                assert!(
                    difference.abs() <= SIGMAS * error,
                    "{metric:?}: {difference} ± {error} in {study}"
                );
                scores.extend((metric == CodebookError).then_some(difference / error));
            }
        }
        // The estimator has a stream of its own, so all that is counted stays the same.
        for metric in Metric::ALL
            .iter()
            .filter(|&&m| model.method(m, Estimator::Auto) == Method::Counted)
        {
            assert_eq!(
                auto.sums(*metric),
                plain.sums(*metric),
                "{metric:?} in {study}"
            );
        }
    }
    let pooled = scores.iter().sum::<f64>() / (scores.len() as f64).sqrt();
    assert!(
        scores.len() > 100 && pooled.abs() < 3.0,
        "{pooled} over {}",
        scores.len()
    );
}

#[test]
fn where_an_estimate_would_be_biased_errors_are_counted() {
    let sps = json!({"cells": [{"sps": [{}]}]});
    for study in [
        json!({"radio": {"codebook": "etype2"}}),
        json!({"radio": sps, "scheduler": {"sps_active_slots": 100}}),
        json!({"channel": {}}),
        json!({"pdcch": {"burst_slots": 10}, "radio": {"cells": [{"tdra": [[{}], [{"slots": 2}]]}]}}),
        json!({"pdcch": {"burst_slots": 10}, "traffic": {"model": "files"}}),
    ] {
        assert_eq!(
            model(&study).method(CodebookError, Estimator::Auto),
            Method::Counted,
            "{study}"
        );
    }
    assert_eq!(
        model(&json!({})).method(FalseAck, Estimator::Auto),
        Method::Counted
    );
}
