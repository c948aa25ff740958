//! Each proposal on a case that the standard gets wrong, and on one that the proposal does.

use serde_json::{Value, json};

use super::{aligned, check, explain, one_cell, with};

fn proposing(name: &str, case: &Value) -> Value {
    with(case, "radio.proposal", name)
}

#[test]
fn padding_hides_a_missed_last_dci_unless_it_starts_a_block() {
    aligned(&proposing("padded", &one_cell("11m")), "1100");
    let five = proposing("padded", &one_cell("1111m"));
    check(&five, "1111", 8, "size_mismatch");
    aligned(&with(&five, "radio.proposal_bits", 3), "111100");
    check(&proposing("padded", &one_cell("m")), "", 4, "no_feedback");
}

#[test]
fn a_counter_for_each_cell_orders_bits_by_cell_and_loses_each_cells_last_dci() {
    let standard = json!({
        "radio": {"cells": [{"count": 2}]},
        "dcis": [{"slot": 0}, {"slot": 0, "cell": 1, "decoded": ["0"]}, {"slot": 1}, {"slot": 1, "cell": 1}],
    });
    aligned(&standard, "1011");
    aligned(&proposing("per_cell_dai", &standard), "1101");
    let standard = with(&standard, "dcis.2.missed", true);
    aligned(&standard, "1001");
    let case = proposing("per_cell_dai", &standard);
    check(&case, "101", 4, "size_mismatch");
    aligned(&with(&case, "feedback.channel", "pusch"), "1001");
}

#[test]
fn a_size_header_lets_the_gnb_follow_the_ue_until_the_header_wraps() {
    let case = proposing("size_header", &one_cell("1mm"));
    check(&case, "011", 5, "aligned");
    assert_eq!(explain(&case)["gnb_bits"], "011");
    check(
        &with(&case, "radio.proposal_bits", 1),
        "11",
        4,
        "size_mismatch",
    );
    check(
        &proposing("size_header", &one_cell("m")),
        "",
        3,
        "no_feedback",
    );
}

#[test]
fn both_totals_reveal_a_missed_dci_of_the_other_sub_codebook_if_one_follows_it() {
    let standard = json!({
        "radio": {"cells": [{"cbgs": 2}]},
        "dcis": [{"slot": 0, "format": "1_0", "missed": true}, {"slot": 1, "decoded": ["10"]}],
    });
    check(&standard, "10", 3, "size_mismatch");
    let case = proposing("both_totals", &standard);
    aligned(&case, "010");
    check(&with(&case, "dcis.0.slot", 2), "10", 3, "size_mismatch");
}

#[test]
fn a_proposal_is_a_what_if_where_it_applies_and_is_ignored_elsewhere() {
    for name in ["padded", "per_cell_dai", "size_header", "both_totals"] {
        let case = with(&proposing(name, &one_cell("1")), "feedback.slot", 4);
        let marks = explain(&case)["what_ifs"].to_string();
        assert!(
            marks.contains(&format!("radio.proposal = {name}")),
            "{marks}"
        );
        let enhanced = with(&case, "radio.codebook", "etype2");
        aligned(&enhanced, "1");
        assert_eq!(explain(&enhanced)["what_ifs"], json!([]));
    }
}
