//! What the gNB reads at the wrong size, and which missed DCIs bring that about.

use serde_json::{Value, json};

use super::{explain, one_cell, with};
use crate::case::Case;

#[test]
fn the_gnb_reads_a_wrong_size_only_where_the_codes_nest() {
    for (dcis, read) in [
        ("m", None),
        ("1m", Some("11")),
        ("0m", Some("00")),
        ("1mm", None),
        ("11m", None),
        ("101m", Some("1010")),
        ("101mmmmmmmm", Some("10100000000")),
        ("11111111111m", None),
        ("111111111111m", None),
        ("111111111110", Some("111111111110")),
    ] {
        assert_eq!(explain(&one_cell(dcis))["gnb_bits"], json!(read), "{dcis}");
    }
}

#[test]
fn a_longer_codebook_and_any_wrong_size_on_pusch_read_as_dtx() {
    let released = json!([{"slot": 5, "released": true}]);
    let longer = with(&one_cell("111"), "configured", released);
    assert_eq!(explain(&longer)["gnb_bits"], Value::Null);
    let pusch = json!({"channel": "pusch", "ul_dai": false});
    let on_pusch = with(&one_cell("101m"), "feedback", pusch);
    assert_eq!(explain(&on_pusch)["gnb_bits"], Value::Null);
}

#[test]
fn the_table_marks_the_bits_that_the_gnb_takes_for_something_else() {
    let case = with(&one_cell("111m"), "configured", json!([{"slot": 5}]));
    let text = Case::from_value(&case).unwrap().explain().to_text();
    let marked: Vec<_> = text.lines().filter(|l| l.contains("misplaced")).collect();
    let words: Vec<_> = marked.iter().flat_map(|l| l.split_whitespace()).collect();
    assert_eq!(words.join(" "), "3 1 SPS 1 1 DCI 4 <- misplaced");
}

fn breaking(case: &Value) -> Value {
    let case = Case::from_value(case).unwrap();
    case.explain().breaking_json(&case.smallest_breaking_sets())
}

fn sets(missed: &[&[usize]], outcome: &str) -> Value {
    let sets = missed.iter().map(|set| {
        let names: Vec<_> = set.iter().map(|n| format!("DCI {n}")).collect();
        json!({"missed": names, "outcome": outcome})
    });
    json!({"sets": sets.collect::<Vec<_>>(), "gave_up_after": null})
}

#[test]
fn on_pucch_the_last_monitoring_occasion_breaks_a_case_whatever_the_file_marks_missed() {
    assert_eq!(breaking(&one_cell("m11")), sets(&[&[3]], "size_mismatch"));
    let two_cells = json!({
        "radio": {"cells": [{"count": 2}]},
        "dcis": [{"slot": 0}, {"slot": 1}, {"slot": 1, "cell": 1}],
    });
    assert_eq!(breaking(&two_cells), sets(&[&[2, 3]], "size_mismatch"));
    let held = with(&one_cell("11"), "dcis.0.feedback_slot", -1);
    assert_eq!(breaking(&held), sets(&[&[2]], "no_feedback"));
}

#[test]
fn on_pusch_it_takes_four_misses_in_a_row_and_type1_never_breaks() {
    let case = with(&one_cell("11111"), "feedback.channel", "pusch");
    let runs = sets(&[&[1, 2, 3, 4], &[2, 3, 4, 5]], "size_mismatch");
    assert_eq!(breaking(&case), runs);
    let type1 = with(&with(&case, "radio.codebook", "type1"), "feedback.slot", 6);
    assert_eq!(breaking(&type1), sets(&[], ""));
}

#[test]
fn the_search_says_how_far_it_got_with_its_whole_effort() {
    let case = with(&one_cell("11111"), "feedback.channel", "pusch");
    // Sets of 1, 2 and 3 of the 5 DCIs take 25, 50 and 50 placements.
    let result = Case::from_value(&case).unwrap().breaking_sets_within(100);
    assert_eq!((result.sets.len(), result.gave_up_after), (0, Some(2)));
}
