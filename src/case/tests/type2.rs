//! Examples worked out from 38.213 9.1, 9.1.1 and 9.1.3.

use serde_json::json;

use super::{aligned, check, explain, one_cell, with};

#[test]
fn the_first_sps_pdsch_after_activation_has_feedback_on_a_disabled_process() {
    let case = json!({
        "radio": {"cells": [{"feedback_disabled": [0], "sps_activation_feedback": true}]},
        "dcis": [{"slot": 0, "harq": 1, "decoded": ["0"]}],
        "configured": [{"slot": 1, "harq": 0, "first": true}, {"slot": 3, "harq": 0}],
    });
    aligned(&case, "01");
    aligned(
        &with(&case, "radio.cells.0.sps_activation_feedback", false),
        "0",
    );
}

#[test]
fn a_release_in_the_slot_of_its_sps_pdsch_gives_its_own_bit_alone() {
    let case = json!({
        "dcis": [{"slot": 4, "format": "1_0", "release": true, "config": 1}],
        "configured": [{"slot": 4, "config": 1, "decoded": ["0"]}],
    });
    aligned(&case, "1");
    aligned(&with(&case, "dcis.0.config", 0), "10");
    aligned(&with(&case, "dcis.0.config", json!(null)), "10");
    aligned(&with(&case, "configured.0.slot", 3), "10");
    // The gNB takes the SPS bit of a UE that missed the release for the release's.
    check(&with(&case, "dcis.0.missed", true), "0", 1, "misaligned");
}

#[test]
fn a_ue_that_missed_a_release_sends_nack_and_one_that_missed_the_activation_nothing() {
    let case = with(&one_cell("1"), "configured", json!([{"slot": 1}]));
    check(
        &with(&case, "configured.0.released", true),
        "10",
        1,
        "size_mismatch",
    );
    check(
        &with(&case, "configured.0.missed", true),
        "1",
        2,
        "size_mismatch",
    );
}

#[test]
fn a_failed_tb_crc_nacks_every_cbg_of_a_tb_whose_cbgs_all_passed() {
    let case = json!({
        "radio": {"cells": [{"cbgs": 4, "codewords": 2}]},
        "dcis": [{"slot": 0, "decoded": ["111", "11011"]}],
    });
    aligned(&case, "11101011");
    aligned(&with(&case, "dcis.0.tb_crc_failed", true), "00001011");
}

#[test]
fn a_disabled_process_within_a_multi_pdsch_dci_is_passed_over_like_an_uplink_slot() {
    let case = json!({
        "radio": {"cells": [{"feedback_disabled": [0], "tdra": [[{"slots": 4}]]}]},
        "dcis": [{"slot": 0, "harq": 15, "decoded": ["1111"]}],
    });
    aligned(&case, "1011");
    let case = with(&case, "dcis.0.decoded", json!(["1011"]));
    aligned(&with(&case, "radio.cells.0.bundling_groups", 2), "11");
}

#[test]
fn k_offset_adds_to_k1() {
    let radio = json!({"k1": [4], "k_offset_slots": 100});
    let case = with(&one_cell("1"), "radio", radio);
    aligned(&with(&case, "feedback.slot", 104), "1");
}

#[test]
fn a_dci_with_the_inapplicable_k1_is_reported_where_the_next_dci_points() {
    let case = with(&one_cell("10"), "dcis.0.feedback_slot", -1);
    let case = with(&case, "feedback.slot", 9);
    aligned(&case, "10");
    assert_eq!(explain(&case)["dcis"][1]["counter_dai"], 2);
    aligned(&with(&case, "dcis.0.missed", true), "00");
    check(&with(&case, "dcis.1.missed", true), "", 2, "no_feedback");
    // It waits if no DCI follows, and is gone if the next one pointed at an earlier slot.
    aligned(&with(&case, "dcis.0.slot", 2), "0");
    let three = with(&one_cell("110"), "dcis.0.feedback_slot", -1);
    let three = with(&three, "dcis.1.feedback_slot", 5);
    aligned(&with(&three, "feedback.slot", 9), "0");
}

#[test]
fn a_missed_grant_or_a_blocked_channel_leaves_no_feedback() {
    let case = one_cell("11");
    check(&with(&case, "feedback.blocked", true), "", 2, "no_feedback");
    let pusch = json!({"channel": "pusch", "grant_missed": true});
    check(&with(&case, "feedback", pusch), "", 2, "no_feedback");
}
