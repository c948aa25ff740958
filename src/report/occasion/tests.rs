use serde_json::{Value, json};

use super::*;
use crate::ErrorKind;
use crate::case::Case;
use crate::report::draw::Rect;
use crate::report::layout_tests::illegible;
use crate::report::occasion_figure;

fn explain(case: Value) -> Explanation {
    Case::from_value(&case).unwrap().explain()
}

fn find(canvas: &Canvas, wanted: &str) -> Vec<Rect> {
    let texts = canvas.texts().into_iter();
    texts
        .filter(|(text, _)| *text == wanted)
        .map(|(_, room)| room)
        .collect()
}

#[test]
fn each_dci_stands_in_its_slot_and_cell_with_its_dais() {
    let (canvas, _) = draw(&explain(json!({
        "radio": {"cells": [{"scs_khz": 15}, {"scs_khz": 30}]},
        "dcis": [{"slot": 0}, {"slot": 0, "cell": 1}, {"slot": 1, "cell": 1}, {"slot": 1, "missed": true}],
    })));
    let [first, second, third, last] =
        ["(1,2)", "(2,2)", "(3,3)", "(4,4)"].map(|dais| find(&canvas, dais)[0].centre());
    assert!(first.1 == last.1 && second.1 == third.1 && first.1 < second.1);
    // A slot of 15 kHz is two of 30 kHz.
    assert!((last.0 - first.0 - 2.0 * (third.0 - second.0)).abs() < 1e-6);
    assert_eq!(
        find(
            &canvas,
            "Size mismatch: the UE sends 3 bits, and the gNB expects 4 bits."
        )
        .len(),
        1
    );
}

#[test]
fn tbgs_results_and_bits_are_those_of_the_case() {
    let (canvas, _) = draw(&explain(json!({
        "radio": {"cells": [{"tdd": "DDDU", "bundling_groups": 2, "tdra": [[{"start": 2, "length": 12, "slots": 4}]]}]},
        "dcis": [{"slot": 0, "decoded": ["110-"]}],
    })));
    assert_eq!([find(&canvas, "A").len(), find(&canvas, "N").len()], [2, 1]);
    let (failed, second_tbg) = (find(&canvas, "N")[0], find(&canvas, "TBG 2")[0]);
    assert!(find(&canvas, "TBG 1")[0].right < failed.left && failed.left < second_tbg.left);
    let row = find(&canvas, "UE sends")[0].grown(6.0);
    let in_row = canvas
        .texts()
        .into_iter()
        .filter(|(text, room)| text.len() == 1 && (row.top..row.bottom).contains(&room.centre().1));
    assert_eq!(in_row.map(|(text, _)| text).collect::<String>(), "10");
}

#[test]
fn extreme_cases_stay_legible_and_bounded() {
    let many = |cells: u32, slots: u32, step: u32| -> Vec<Value> {
        let dci =
            |n: u32| json!({"slot": n / cells * step, "cell": n % cells, "missed": n % 7 == 3});
        (0..cells * slots).map(dci).collect()
    };
    for case in [
        json!({}),
        json!({"radio": {"cells": [{"count": 16, "codewords": 2}]}, "dcis": many(16, 256, 1)}),
        json!({"radio": {"dai_bits": 4}, "dcis": many(1, 100, 9999)}),
        json!({"radio": {"cells": [{"scs_khz": 15}, {"scs_khz": 960}]}, "dcis": many(2, 20, 3)}),
    ] {
        let drawing = draw(&explain(case));
        assert_eq!(illegible(&drawing), [""; 0]);
        // The largest page that PDF allows.
        assert!(drawing.0.width.max(drawing.1) < 14_400.0);
    }
}

#[test]
fn the_extension_chooses_the_format() {
    let explanation = explain(json!({"dcis": [{"slot": 0}]}));
    let dir = tempfile::tempdir().unwrap();
    for (name, start) in [
        ("a.svg", b"<svg"),
        ("a.PNG", b"\x89PNG"),
        ("a.pdf", b"%PDF"),
    ] {
        occasion_figure(&explanation, &dir.path().join(name)).unwrap();
        assert!(
            std::fs::read(dir.path().join(name))
                .unwrap()
                .starts_with(start)
        );
    }
    let refused = occasion_figure(&explanation, &dir.path().join("case.json")).unwrap_err();
    assert_eq!(refused.kind(), ErrorKind::Input);
}
