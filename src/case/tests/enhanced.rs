//! Examples worked out from 38.213 9.1.3.3.

use serde_json::{Value, json};

use super::{aligned, check, with};

fn case(dcis: Value) -> Value {
    json!({"radio": {"codebook": "etype2", "cells": [{}]}, "feedback": {"slot": 9}, "dcis": dcis})
}

#[test]
fn dci_1_0_joins_group_0_under_the_nfi_of_a_dci_for_the_same_occasion() {
    let case = case(json!([
        {"slot": 0, "feedback_slot": 3},
        {"slot": 4, "format": "1_0", "decoded": ["0"]},
        {"slot": 5},
    ]));
    aligned(&case, "101");
    aligned(&with(&case, "dcis.2.nfi", 1), "01");
    // Without that DCI the UE reports the 1_0 alone, at the place of its counter.
    let case = with(&case, "dcis.1.decoded", json!(["1"]));
    check(
        &with(&case, "dcis.2.missed", true),
        "01",
        3,
        "size_mismatch",
    );
}

#[test]
fn an_occasion_with_only_dcis_1_0_reports_only_those() {
    let case = case(json!([
        {"slot": 0, "feedback_slot": 3},
        {"slot": 4, "format": "1_0", "nfi": 1, "decoded": ["0"]},
        {"slot": 5, "format": "1_0", "nfi": 1},
    ]));
    aligned(&case, "01");
}

#[test]
fn a_later_dci_1_0_voids_the_total_that_group_1_gave_for_group_0() {
    let case = case(json!([
        {"slot": 0, "feedback_slot": 3},
        {"slot": 4, "group": 1, "requested_groups": 2},
        {"slot": 5, "format": "1_0", "decoded": ["0"]},
    ]));
    // The total of 1 would otherwise add a lap to the counter of 2.
    aligned(&with(&case, "radio.nfi_total_dai", true), "101");
}

fn with_cbgs() -> Value {
    let case = case(json!([
        {"slot": 0, "feedback_slot": 3, "release": true},
        {"slot": 1, "feedback_slot": 3, "decoded": ["10"]},
        {"slot": 4, "group": 1, "requested_groups": 2, "decoded": ["01"]},
    ]));
    with(&case, "radio.cells.0.cbgs", 2)
}

#[test]
fn each_group_has_both_sub_codebooks_and_sps_bits_come_last() {
    aligned(&with_cbgs(), "11001");
    let sps = json!([{"slot": 5, "decoded": ["0"]}]);
    aligned(&with(&with_cbgs(), "configured", sps), "110010");
}

#[test]
fn the_other_groups_total_serves_both_of_its_sub_codebooks() {
    let case = with(&with_cbgs(), "dcis.1.missed", true);
    check(&case, "101", 5, "size_mismatch");
    aligned(&with(&case, "radio.nfi_total_dai", true), "10001");
}

#[test]
fn a_dci_with_the_inapplicable_k1_waits_for_a_request_of_its_group() {
    let case = case(json!([
        {"slot": 0, "feedback_slot": -1},
        {"slot": 4, "group": 1, "decoded": ["0"]},
    ]));
    aligned(&case, "0");
    aligned(&with(&case, "dcis.1.requested_groups", 2), "10");
}
