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
