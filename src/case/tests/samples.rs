//! Cases from outside the tests, and the ones that come with the program.

use std::path::Path;

use serde_json::Value;

use super::{check, explain};
use crate::input::Document;

/// The answers are model-labelled: a model wrote the program that gave them, separately from this
/// one. It takes the same readings of the specification, so they do not confirm those.
#[test]
fn a_separately_written_program_gives_the_same_answers() {
    for line in include_str!("samples.jsonl").lines() {
        let sample: Value = serde_json::from_str(line).unwrap();
        let got = explain(&sample["case"]);
        for key in ["ue_bits", "gnb_size", "outcome", "n_harq_ack"] {
            assert_eq!(got[key], sample["expect"][key], "{}", sample["name"]);
        }
    }
}

#[test]
fn the_example_cases_show_what_their_comments_say() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("configs/cases");
    for (name, ue_bits, gnb_size, outcome) in [
        ("missed_last_dci", "101", 4, "size_mismatch"),
        ("tbg_missed_dci", "11011", 6, "size_mismatch"),
        ("pusch_ul_dai", "1010", 4, "aligned"),
        ("type1_tdd", "1000", 4, "aligned"),
        ("etype2_stale_group", "111", 3, "misaligned"),
    ] {
        let document = Document::read(&folder.join(format!("{name}.json"))).unwrap();
        check(document.value(), ue_bits, gnb_size, outcome);
    }
}
