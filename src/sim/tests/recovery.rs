//! Enhanced Type-2 and one-shot feedback in the loop.

use serde_json::{Value, json};

use super::closed_forms::four_dcis;
use super::{Run, with};
use crate::sim::Metric::*;

fn schemes() -> [Value; 3] {
    [
        json!({"codebook": "etype2"}),
        json!({"one_shot": {"ndi": true}}),
        json!({"codebook": "type1", "one_shot": {}}),
    ]
}

#[test]
fn with_two_occasions_outstanding_enhanced_type2_keeps_up() {
    let study = with(&four_dcis(2, 0.0), json!({"radio": {"codebook": "etype2"}}));
    let run = Run::counted(&study, 120_000);
    run.assert_near(Throughput, 2.0 * 0.8 * 0.9);
    run.assert_near(PayloadBits, 8.0);
}

#[test]
fn with_more_outstanding_the_gnb_waits_for_a_group() {
    let study = json!({"radio": {"codebook": "etype2", "k1": [4]}, "pdcch": {"miss_rate": 0}, "pdsch": {"bler": 0}});
    Run::counted(&study, 24_000).assert_near(Throughput, 2.0 / 5.0);
}

#[test]
fn a_blocked_occasion_is_asked_for_again_until_the_attempts_run_out() {
    let blocked = json!({"uplink": {"blocked_rate": 0.3}, "pdsch": {"bler": 0}, "scheduler": {"max_feedback_attempts": 2}});
    let study = with(&four_dcis(1, 0.0), blocked);
    Run::counted(&study, 120_000).assert_near(FalseNack, 0.3);
    for radio in schemes() {
        let run = Run::counted(&with(&study, json!({"radio": radio})), 120_000);
        run.assert_near(NoFeedback, 0.3);
        run.assert_near(FalseNack, 0.3 * 0.3);
    }
}

#[test]
fn the_inapplicable_k1_fills_slots_that_no_number_reaches() {
    let radio = json!({"k1": [-1, 1, 2], "cells": [{"tdd": "DDDDDU"}]});
    let study = json!({"radio": radio, "pdcch": {"miss_rate": 0}, "pdsch": {"bler": 0}});
    Run::counted(&study, 28_800).assert_near(Throughput, 2.0 / 6.0);
    for radio in schemes() {
        let run = Run::counted(&with(&study, json!({"radio": radio})), 28_800);
        run.assert_near(Throughput, 5.0 / 6.0);
        assert_eq!(run.value(FalseNack), 0.0);
    }
}

#[test]
fn with_no_data_to_carry_it_the_one_shot_request_goes_alone() {
    let study = json!({
        "radio": {"one_shot": {}, "cells": [{"harq_processes": 1}]},
        "pdcch": {"miss_rate": 0},
        "pdsch": {"bler": 0},
        "uplink": {"blocked_rate": 0.2},
        "scheduler": {"max_feedback_attempts": 32},
    });
    let run = Run::counted(&study, 120_000);
    run.assert_near(Throughput, 0.8 / 2.0);
    assert_eq!(run.value(NeedlessRetransmissions), 0.0);
}

fn error_free(radio: Value) -> Value {
    json!({"radio": radio, "pdcch": {"miss_rate": 0}, "pdsch": {"bler": 0}})
}

#[test]
fn a_one_shot_codebook_also_answers_what_became_owed_after_its_request() {
    let late = json!({"k1": [-1, 4], "one_shot": {}, "cells": [{"tdd": "DDDDDDDSUU"}]});
    assert_eq!(
        Run::counted(&error_free(late), 24_000).value(FalseNack),
        0.0
    );
}

#[test]
fn a_lone_packet_is_not_left_behind_an_inapplicable_k1() {
    let traffic = json!({"traffic": {"model": "periodic", "period_ms": 100, "deadline_ms": 50}});
    for one_shot in [json!(null), json!({})] {
        let radio = json!({"codebook": "etype2", "k1": [-1, 2], "one_shot": one_shot, "cells": [{"tdd": "DDDDU"}]});
        Run::counted(&with(&error_free(radio), traffic.clone()), 48_000)
            .assert_near(Efficiency, 1.0);
    }
}

#[test]
fn a_cell_whose_feedback_comes_later_also_gets_a_group() {
    // Only the second cell misses DCIs, so the miss rate is its share of them.
    let radio = json!({"codebook": "etype2", "cells": [{}, {"tdra": [[{"slots": 2}]]}]});
    let study = with(
        &error_free(radio),
        json!({"pdcch": {"miss_rate": [0, 0.1]}}),
    );
    assert!(Run::counted(&study, 48_000).value(DciMissed) > 0.1 / 5.0);
}

#[test]
fn one_shot_feedback_does_not_hide_a_missed_activation() {
    let study = json!({
        "radio": {"one_shot": {}, "cells": [{"sps": [{}]}]},
        "scheduler": {"load": 0, "sps_active_slots": 500},
        "pdcch": {"miss_rate": 0.2},
        "pdsch": {"bler": 0},
    });
    assert!(Run::counted(&study, 240_000).value(ResidualLoss) < 0.02);
}

#[test]
fn noise_on_the_uplink_seldom_passes_for_a_codebook_however_long() {
    let uplink = json!({"model": "rates", "blocked_rate": 0.3, "rates": {"ack_missed": 0}});
    let changes = json!({"radio": {"one_shot": {"ndi": true}}, "uplink": uplink, "scheduler": {"max_feedback_attempts": 32}});
    let run = Run::counted(&with(&four_dcis(4, 0.0), changes), 48_000);
    assert!(run.value(FalseNack) < 0.3 * 0.02 / 0.7);
}
