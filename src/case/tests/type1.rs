//! Examples worked out from 38.213 9.1.2 and 16.5.1.

use serde_json::{Value, json};

use super::{aligned, check, explain, with};

/// An FDD cell whose occasions are slots 7, 8 and 9.
fn three_occasions(dcis: Value) -> Value {
    json!({
        "radio": {"codebook": "type1", "k1": [1, 2, 3], "cells": [{}]},
        "feedback": {"slot": 10},
        "dcis": dcis,
    })
}

/// K1 reaches slots 5 to 8, of which 8 is special and too short for the default row.
fn ends_in_a_special_slot(dcis: Value) -> Value {
    json!({
        "radio": {"codebook": "type1", "k1": [1, 2, 3, 4], "cells": [{"tdd": "DDDSU"}]},
        "feedback": {"slot": 9},
        "dcis": dcis,
    })
}

fn two_half_slots() -> Value {
    json!([[{"start": 2, "length": 4}], [{"start": 8, "length": 4}]])
}

#[test]
fn with_subslots_k1_counts_from_the_subslot_in_which_a_pdsch_ends() {
    // Subslot 11 reaches back to subslots 8 and 9, the halves of slot 4.
    let case = json!({
        "radio": {"codebook": "type1", "k1": [2, 3], "subslot_symbols": 7,
                  "multiple_pdsch_per_slot": true, "cells": [{"tdra": two_half_slots()}]},
        "feedback": {"slot": 5, "subslot": 1},
        "dcis": [{"slot": 4, "row": 1}],
    });
    aligned(&case, "01");
    // Two K1 values that reach one downlink slot visit it once.
    aligned(&with(&case, "radio.multiple_pdsch_per_slot", false), "1");
    // Subslot 10 reaches the second half of slot 3 and the first of slot 4.
    let earlier = with(&case, "feedback.subslot", 0);
    aligned(&with(&earlier, "dcis.0.slot", 3), "10");
    aligned(&with(&earlier, "dcis.0.row", 0), "01");
}

#[test]
fn repetition_number_puts_the_bit_at_the_last_repetition() {
    let case = three_occasions(json!([{"slot": 5}]));
    let tdra = json!([[{"repetitions": 4}]]);
    aligned(&with(&case, "radio.cells.0.tdra", tdra), "010");
}

#[test]
fn aggregation_keeps_an_occasion_that_repetition_number_does_not() {
    let case = ends_in_a_special_slot(json!([{"slot": 5}]));
    aligned(&with(&case, "radio.cells.0.aggregation", 2), "0100");
    let tdra = json!([[{"repetitions": 2}]]);
    aligned(&with(&case, "radio.cells.0.tdra", tdra), "010");
}

#[test]
fn the_only_occasion_of_a_slot_also_serves_a_row_that_dropped_out() {
    let case = ends_in_a_special_slot(json!([{"slot": 7}]));
    let tdra = json!([[{"repetitions": 2}], [{"length": 4}]]);
    aligned(&with(&case, "radio.cells.0.tdra", tdra), "0001");
}

#[test]
fn aggregation_in_sps_config_adds_occasions_and_leaves_dcis_unrepeated() {
    let case = ends_in_a_special_slot(json!([{"slot": 5}]));
    aligned(&case, "100");
    let case = with(&case, "radio.cells.0.sps_aggregation", 2);
    aligned(&case, "1000");
    aligned(&with(&case, "configured", json!([{"slot": 8}])), "1001");
}

#[test]
fn a_release_sits_where_its_sps_pdsch_would() {
    let case = three_occasions(json!([{"slot": 8, "release": true}]));
    aligned(&case, "010");
    let case = with(&case, "radio.cells.0.tdra", two_half_slots());
    let case = with(&case, "radio.multiple_pdsch_per_slot", true);
    aligned(&with(&case, "dcis.0.row", 1), "000100");
}

#[test]
fn a_ue_that_missed_a_release_puts_its_sps_bit_where_the_gnb_reads_the_release() {
    let case = three_occasions(json!([{"slot": 7}, {"slot": 8, "release": true}]));
    let case = with(&case, "configured", json!([{"slot": 8, "decoded": ["0"]}]));
    aligned(&case, "110");
    let case = with(&case, "dcis.1.missed", true);
    check(&case, "100", 3, "misaligned");
    // Where the gNB expects nothing, a bit for a released configuration does no harm.
    let later = json!([{"slot": 9, "released": true}]);
    aligned(&with(&case, "configured", later), "100");
}

#[test]
fn a_lone_release_by_1_0_falls_back_on_any_cell_but_a_pdsch_only_on_the_pcell() {
    let case = three_occasions(json!([{"slot": 8, "cell": 1, "format": "1_0"}]));
    let case = with(&case, "radio.cells.0.count", 2);
    aligned(&case, "000010");
    aligned(&with(&case, "dcis.0.cell", 0), "1");
    aligned(&with(&case, "dcis.0.release", true), "1");
}

#[test]
fn the_fallback_needs_counter_dai_1() {
    let release = |slot| json!({"slot": slot, "format": "1_0", "release": true});
    let case = three_occasions(json!([release(7), release(8)]));
    aligned(&with(&case, "dcis.0.missed", true), "010");
    check(&with(&case, "dcis.1.missed", true), "1", 3, "size_mismatch");
}

#[test]
fn a_tb_result_on_a_cbg_cell_is_repeated_unless_there_is_one_cell_and_one_occasion() {
    let case = json!({
        "radio": {"codebook": "type1", "k1": [1], "cells": [{"cbgs": 4}]},
        "feedback": {"slot": 10, "channel": "pusch"},
        "dcis": [{"slot": 9, "format": "1_0"}],
    });
    aligned(&case, "1");
    aligned(&with(&case, "dcis.0.format", "1_1"), "1111");
    aligned(&with(&case, "radio.k1", json!([1, 2])), "00001111");
    aligned(&with(&case, "radio.cells.0.count", 2), "11110000");
    check(
        &with(&case, "dcis.0.missed", true),
        "0000",
        1,
        "size_mismatch",
    );
}

#[test]
fn the_first_sps_pdsch_after_activation_has_feedback_on_a_disabled_process() {
    let case = three_occasions(json!([{"slot": 7, "harq": 1}]));
    let case = with(&case, "radio.cells.0.feedback_disabled", json!([0]));
    let sps = json!([{"slot": 9, "harq": 0, "first": true}]);
    let case = with(&case, "configured", sps);
    aligned(&case, "100");
    assert_eq!(explain(&case)["n_harq_ack"], 1);
    let case = with(&case, "radio.cells.0.sps_activation_feedback", true);
    aligned(&case, "101");
    assert_eq!(explain(&case)["n_harq_ack"], 2);
}

#[test]
fn an_occasion_whose_feedback_belongs_to_another_slot_is_nack() {
    let dcis = json!([{"slot": 7, "feedback_slot": 9}, {"slot": 8}]);
    aligned(&three_occasions(dcis), "010");
}

#[test]
fn a_blocked_occasion_in_which_nothing_is_due_is_aligned() {
    let case = three_occasions(json!([{"slot": 7, "feedback_slot": 9}]));
    aligned(&with(&case, "feedback.blocked", true), "");
}

#[test]
fn k_offset_moves_the_occasions_back() {
    let case = with(&three_occasions(json!([{"slot": 8}])), "feedback.slot", 30);
    aligned(&with(&case, "radio.k_offset_slots", 20), "010");
    // Slot 14 now reaches slots 8 to 11, of which 8 is special and 9 is uplink.
    let case = ends_in_a_special_slot(json!([{"slot": 10}]));
    let case = with(&case, "feedback.slot", 14);
    aligned(&case, "100");
    aligned(&with(&case, "radio.k_offset_slots", 2), "10");
}

/// K1 reaches the PSFCHs of slots 8 and 10, which answer the PSSCHs of slots 5 to 8.
fn sidelink() -> Value {
    json!({
        "radio": {"link": "sidelink", "codebook": "type1", "k1": [2, 3, 4],
                  "sidelink": {"dci_gap_slots": 1, "psfch_period_slots": 2, "psfch_gap_slots": 2}},
        "feedback": {"slot": 12},
        "dcis": [{"slot": 4}, {"slot": 6}],
    })
}

#[test]
fn sidelink_has_a_bit_for_each_slot_of_each_psfch_period() {
    aligned(&sidelink(), "1010");
    assert_eq!(explain(&sidelink())["n_harq_ack"], 2);
    aligned(
        &with(&sidelink(), "configured", json!([{"slot": 8}])),
        "1011",
    );
    aligned(&with(&sidelink(), "dcis.0.missed", true), "0010");
}

#[test]
fn sidelink_falls_back_for_sai_1_or_a_configured_grant_unless_the_ul_sai_is_1() {
    let case = with(&sidelink(), "dcis.1.missed", true);
    check(&case, "1", 4, "size_mismatch");
    aligned(&with(&case, "feedback.channel", "pusch"), "1000");
    let grant = with(&sidelink(), "configured", json!([{"slot": 8}]));
    let grant = with(&grant, "dcis", json!([]));
    aligned(&grant, "1");
    aligned(&with(&grant, "feedback.channel", "pusch"), "1");
}
