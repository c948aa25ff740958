//! No case file makes the program panic or hang.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::generate::{self, Dice};
use super::{aligned, one_cell, with};
use crate::case::Case;

/// For each key, values at and beyond its limits, and ones that switch features on.
fn odd_values() -> Vec<(String, Vec<Value>)> {
    let (flag, byte) = (json!([true, false]), json!([0, 1, 2, 3, 8, 16, 32, 255]));
    let slot = json!([0, 1, 1_000_000, u32::MAX]);
    let long_row = json!({"k0": 128, "start": 12, "length": 2, "slots": 16});
    #[rustfmt::skip]
    let keys = [
        json!({
            "radio.codebook": ["type1", "type2", "etype2"],
            "radio.link": ["sidelink", "downlink"],
            "radio.k1": [null, [0], [255], [-1, 0, 255], [], (0..64).collect::<Vec<_>>()],
            "radio.k_offset_slots": [1, 8191, u16::MAX],
            "radio.dai_bits": [0, 1, 3, 6, 32],
            "radio.total_dai": flag, "radio.nfi_total_dai": flag, "radio.ul_total_dai": flag,
            "radio.spatial_bundling": flag, "radio.multiple_pdsch_per_slot": flag,
            "radio.subslot_symbols": [0, 2, 7, 14],
            "radio.one_shot": [{}, {"ndi": true}, {"cbgs": true}, {"ndi": true, "cbgs": true}],
            "radio.proposal": ["padded", "per_cell_dai", "size_header", "both_totals"],
            "radio.proposal_bits": byte,
            "radio.sidelink": [{"dci_gap_slots": 32, "psfch_period_slots": 4}, {"psfch_period_slots": 0}],
        }),
        json!({
            "radio.cells.*.count": [0, 2, 14, 16],
            "radio.cells.*.scs_khz": [15, 960, 0],
            "radio.cells.*.tdd": [null, "U", "S", "", "é", {"pattern": "DS", "special": "0:0:14"}],
            "radio.cells.*.codewords": [0, 2], "radio.cells.*.cbgs": [null, 0, 8],
            "radio.cells.*.harq_processes": byte, "radio.cells.*.bundling_groups": byte,
            "radio.cells.*.aggregation": byte, "radio.cells.*.sps_aggregation": byte,
            "radio.cells.*.time_bundling": flag, "radio.cells.*.multi_trp": flag,
            "radio.cells.*.feedback_disabled": [[0], [31], [255], (0..16).collect::<Vec<_>>()],
            "radio.cells.*.tdra.*": [[], [long_row], [{"slots": 16}], [{"repetitions": 16}], [{"start": 255}]],
        }),
        json!({
            "feedback.slot": [null, 0, 1_000_001, u32::MAX], "feedback.subslot": byte,
            "feedback.channel": ["pucch", "pusch"], "feedback.blocked": flag, "feedback.grant_missed": flag,
            "configured.*.slot": slot, "configured.*.config": byte, "configured.*.first": flag,
            "configured.*.missed": flag, "configured.*.released": flag,
        }),
        json!({
            "dcis.*.slot": slot, "dcis.*.cell": byte, "dcis.*.row": byte, "dcis.*.trp": [1, 255],
            "dcis.*.harq": [null, 15, 31, 255], "dcis.*.format": [null, "1_0", "1_2"],
            "dcis.*.decoded": [null, null, [], "", "é", "-", "1".repeat(1024)],
            "dcis.*.release": flag, "dcis.*.missed": flag, "dcis.*.tb_crc_failed": flag, "dcis.*.one_shot": flag,
            "dcis.*.group": [0, 1], "dcis.*.nfi": [0, 1], "dcis.*.requested_groups": [1, 2],
            "dcis.*.feedback_slot": [-1, -1, 0, 5, i32::MIN, i32::MAX],
        }),
    ];
    let entries = |keys| serde_json::from_value::<BTreeMap<_, _>>(keys).unwrap();
    keys.into_iter().flat_map(entries).collect()
}

/// A path with each `*` replaced by a random index; `None` if that list is empty.
fn resolve(dice: &mut Dice, case: &Value, path: &str) -> Option<String> {
    let Some((list, rest)) = path.split_once(".*") else {
        return Some(path.to_owned());
    };
    let elements = case.pointer(&format!("/{}", list.replace('.', "/")))?;
    let length = elements.as_array().map(Vec::len).filter(|&n| n > 0)?;
    let path = format!("{list}.{}{rest}", dice.below(length));
    resolve(dice, case, &path)
}

#[test]
fn a_mutated_case_is_refused_or_explained_and_is_aligned_if_nothing_is_lost() {
    let generators = [
        generate::type2,
        generate::type1,
        generate::enhanced,
        generate::sidelink,
    ];
    let keys = odd_values();
    let (mut explained, mut refused, mut lossless) = (0, 0, 0);
    for seed in 0..250 {
        let mut dice = Dice::new(seed);
        let mut file = serde_json::to_value(generators[seed as usize % 4](&mut dice)).unwrap();
        // Mutations pile up for as long as the case stays valid.
        for _ in 0..30 {
            let (path, values) = &keys[dice.below(keys.len())];
            let Some(path) = resolve(&mut dice, &file, path) else {
                continue;
            };
            let mutated = with(&file, &path, dice.pick(values));
            let Ok(case) = Case::from_value(&mutated) else {
                refused += 1;
                continue;
            };
            let explanation = case.explain();
            let breaking = case.breaking_sets_within(500);
            assert!(explanation.to_text().contains(explanation.outcome.name()));
            assert!(!explanation.breaking_text(&breaking).is_empty());
            let losses = ["missed", "released", "blocked"].map(|key| format!("{key}\":true"));
            let text = mutated.to_string();
            if !losses.iter().any(|loss| text.contains(loss)) {
                assert_eq!(explanation.to_json()["outcome"], "aligned", "{text}");
                lossless += 1;
            }
            (file, explained) = (mutated, explained + 1);
        }
    }
    assert!(
        explained > 2000 && refused > 1000 && lossless > 500,
        "{explained} {refused} {lossless}"
    );
}

#[test]
fn the_largest_case_is_explained_under_each_dynamic_codebook_and_one_more_dci_is_refused() {
    let marks = "1".repeat(4096);
    aligned(&one_cell(&marks), &marks);
    let mut enhanced = with(&one_cell(&marks), "radio.codebook", "etype2");
    enhanced["feedback"]["slot"] = json!(u32::MAX);
    for index in 0..4095 {
        enhanced["dcis"][index]["format"] = json!("1_0");
    }
    aligned(&enhanced, &marks);
    let search = Case::from_value(&enhanced)
        .unwrap()
        .smallest_breaking_sets();
    assert_eq!(search.gave_up_after, Some(0));
    let refusal = Case::from_value(&one_cell(&(marks + "1"))).unwrap_err();
    assert_eq!(refusal.key, "dcis");
}
