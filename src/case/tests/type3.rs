//! Examples worked out from 38.213 9.1.4.

use serde_json::{Value, json};

use super::{aligned, check, explain, with};

/// Process 0 was reported before, 1 has the inapplicable K1, 2 is unused, and 3 asks.
fn four_processes() -> Value {
    json!({
        "radio": {"one_shot": {}, "k1": [-1, 1, 2], "cells": [{"harq_processes": 4}]},
        "feedback": {"slot": 9},
        "dcis": [
            {"slot": 0, "harq": 0, "ndi": 1, "feedback_slot": 2},
            {"slot": 3, "harq": 1, "feedback_slot": -1},
            {"slot": 8, "harq": 3, "ndi": 1, "one_shot": true},
        ],
    })
}

/// Two processes, the second of which has this result.
fn one_dci(cell: Value, one_shot: Value, decoded: Value) -> Value {
    json!({
        "radio": {"one_shot": one_shot, "cells": [with(&cell, "harq_processes", 2)]},
        "dcis": [{"slot": 0, "harq": 1, "ndi": 1, "one_shot": true, "decoded": decoded}],
    })
}

#[test]
fn without_ndi_a_result_that_was_reported_is_nack_on_top_of_any_codebook() {
    for codebook in ["type1", "type2", "etype2"] {
        let case = with(&four_processes(), "radio.codebook", codebook);
        aligned(&case, "0101");
        assert_eq!(explain(&case)["n_harq_ack"], 4);
    }
}

#[test]
fn with_ndi_each_result_stays_and_is_followed_by_its_ndi() {
    let case = with(&four_processes(), "radio.one_shot.ndi", true);
    aligned(&case, "11100011");
    aligned(&with(&case, "dcis.0.missed", true), "00100011");
    aligned(&with(&case, "dcis.2.decoded", json!(["0"])), "11100001");
}

#[test]
fn cells_follow_one_another_and_a_multi_pdsch_dci_fills_consecutive_processes() {
    let case = json!({
        "radio": {"one_shot": {}, "cells": [
            {"harq_processes": 2},
            {"harq_processes": 4, "tdd": "DDDDU", "tdra": [[{"slots": 4}]]},
        ]},
        "dcis": [{"slot": 2, "cell": 1, "harq": 3, "one_shot": true, "decoded": ["10-1"]}],
    });
    aligned(&case, "000101");
}

#[test]
fn cbgs_are_reported_only_if_configured_for_one_shot_feedback() {
    let case = one_dci(json!({"cbgs": 4}), json!({}), json!(["101"]));
    aligned(&case, "00");
    aligned(&with(&case, "dcis.0.decoded", json!(["111"])), "01");
    let case = with(&case, "radio.one_shot.cbgs", true);
    aligned(&case, "00001010");
    aligned(&with(&case, "radio.one_shot.ndi", true), "0000010101");
    // A TB-based result is repeated.
    let sps = json!([{"slot": 1, "harq": 0}]);
    aligned(&with(&case, "configured", sps), "11111010");
}

#[test]
fn spatial_bundling_applies_only_without_ndi() {
    let case = one_dci(json!({"codewords": 2}), json!({}), json!(["1", "0"]));
    aligned(&case, "0010");
    let case = with(&case, "radio.spatial_bundling", true);
    aligned(&case, "00");
    aligned(&with(&case, "dcis.0.decoded", json!(["1"])), "01");
    aligned(&with(&case, "radio.one_shot.ndi", true), "00001101");
    let on_pusch = with(&case, "feedback.channel", "pusch");
    aligned(
        &with(&on_pusch, "radio.spatial_bundling_pusch", false),
        "0010",
    );
}

#[test]
fn a_disabled_process_has_no_bit() {
    let disabled = "radio.cells.0.feedback_disabled";
    aligned(&with(&four_processes(), disabled, json!([2])), "011");
}

#[test]
fn a_request_counts_even_if_its_own_process_is_disabled() {
    let disabled = "radio.cells.0.feedback_disabled";
    aligned(&with(&four_processes(), disabled, json!([3])), "010");
}

#[test]
fn an_sps_pdsch_that_is_released_in_its_slot_leaves_no_result() {
    let case = one_dci(json!({}), json!({}), json!(["1"]));
    let case = with(&case, "configured", json!([{"slot": 1, "harq": 0}]));
    aligned(&case, "11");
    let dcis = json!([case["dcis"][0], {"slot": 1, "release": true}]);
    aligned(&with(&case, "dcis", dcis), "01");
}

#[test]
fn a_ue_that_missed_the_request_sends_its_usual_codebook() {
    let case = json!({
        "radio": {"one_shot": {}, "k1": [1, 2], "cells": [{"harq_processes": 4}]},
        "feedback": {"slot": 9},
        "dcis": [{"slot": 7, "harq": 2}, {"slot": 8, "harq": 3, "one_shot": true, "missed": true}],
    });
    for (codebook, usual) in [("type1", "10"), ("type2", "1"), ("etype2", "1")] {
        let case = with(&case, "radio.codebook", codebook);
        check(&case, usual, 4, "size_mismatch");
        check(&with(&case, "dcis.0.missed", true), "", 4, "no_feedback");
    }
    // Equal sizes do not make the two codebooks the same.
    let case = with(&case, "radio.codebook", "type1");
    check(
        &with(&case, "radio.k1", json!([1, 2, 3, 4])),
        "0010",
        4,
        "misaligned",
    );
}
