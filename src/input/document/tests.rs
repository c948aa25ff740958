use serde_json::json;

use super::syntax::NESTING_LIMIT;
use super::*;

const STUDY: &str = r#"{ // a comment with a { and a "
  "radio": {"cells": [
    {},
    {"count": +2, "multi_trp": True, "cbgs": NULL,},
  ]},
  /* another */ "sweep": {
    "pdcch": [1],
    "pdcch.miss_rate": [1e-3,
      .50],
  },
}"#;

fn study() -> Document {
    Document::parse("s.json", STUDY).unwrap()
}

fn refusal(text: &str) -> String {
    Document::parse("s.json", text).unwrap_err().to_string()
}

#[test]
fn loose_forms_give_the_plain_value_in_the_file_order() {
    let plain = json!({
        "radio": {"cells": [{}, {"count": 2, "multi_trp": true, "cbgs": null}]},
        "sweep": {"pdcch": [1], "pdcch.miss_rate": [0.001, 0.5]},
    });
    assert_eq!(study().value().to_string(), plain.to_string());
}

#[test]
fn keys_are_found_even_where_names_hold_dots() {
    let study = study();
    assert_eq!(study.line_of("radio.cells.1.count"), Some(4));
    assert_eq!(study.line_of("sweep.pdcch.miss_rate.1"), Some(9));
    assert_eq!(study.line_of("radio.cells.2"), None);
    assert_eq!(study.line_of("radio.cell"), None);
    assert_eq!(
        study.number_as_written("sweep.pdcch.miss_rate.0"),
        Some("1e-3")
    );
    assert_eq!(study.number_as_written("sweep.pdcch"), None);
}

#[test]
fn an_absent_key_gets_the_line_of_its_nearest_parent() {
    let located = |key| study().locate(Invalid::new(key, "bad")).to_string();
    assert_eq!(
        located("radio.cells.0.tdra.1"),
        "s.json:3: radio.cells.0.tdra.1: bad"
    );
    assert_eq!(located("pdsch.bler"), "s.json: pdsch.bler: bad");
    assert_eq!(located(""), "s.json:1: bad");
}

#[test]
fn a_key_given_twice_is_refused_with_both_lines() {
    assert_eq!(
        refusal("{\"a\": [{\n\"b\": 1,\n\"b\": 1}]}"),
        "s.json:3: a.0.b: this key is given twice, on lines 2 and 3; keep one"
    );
}

#[test]
fn syntax_errors_give_the_line_and_the_remedy() {
    for (line, advice) in [
        (r#""a": 0,5"#, "decimal point"),
        (r#""a": 5%"#, "percentage in quotes"),
        (r#""a": type2,"#, "double quotes: \"type2\""),
        (r#""a": NaN"#, "must be finite"),
        ("```", "remove the ```"),
        (r#""a": 1e999"#, "a: this number is too large"),
        (r#""a": 007"#, "cannot start with 0"),
        (r#""a": [1 2]"#, "comma is missing"),
        (r#""a": "C:\data""#, "must be doubled"),
        (r#""a": "open"#, "not closed"),
        ("“a”: 1", "straight double quotes"),
        ("# note", "starts with //"),
    ] {
        let message = refusal(&format!("{{\n{line}\n,\"z\": 1}}"));
        assert!(message.starts_with("s.json:2: "), "{message}");
        assert!(message.contains(advice), "{message}");
    }
    assert!(refusal("// nothing").contains("empty"));
}

#[test]
fn nesting_is_limited() {
    let nested = |depth| format!("{}True{}", "[".repeat(depth), "]".repeat(depth));
    assert!(Document::parse("s.json", &nested(NESTING_LIMIT)).is_ok());
    for depth in [NESTING_LIMIT + 1, 100_000] {
        assert!(refusal(&nested(depth)).contains("limit of 64 levels"));
    }
}
