use serde::{Deserialize, Serialize};
use serde_json::json;

use super::*;
use crate::input::{OneOrMany, Probability, TextOr};

#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Sample {
    slots: u64,
    count: u8,
    snr_db: f64,
    miss_rate: Probability,
    bundling: bool,
    codebook: Option<Codebook>,
    title: String,
    k1: Vec<u8>,
    bler: Option<OneOrMany<Probability>>,
    rows: Option<OneOrMany<u8>>,
    tdd: Option<TextOr<Tdd>>,
    curve: Option<TextOr<Vec<(f64, f64)>>>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Codebook {
    Type1,
    Etype2,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Tdd {
    slots: u8,
}

#[test]
fn lenient_forms_read_as_the_plain_ones() {
    let plain = json!({
        "slots": 20000, "count": 4, "snr_db": -2.5, "miss_rate": 0.007, "bundling": true,
        "codebook": "type1", "title": "2024", "k1": [1, 2], "bler": [0.1, 0.01], "rows": 3,
        "tdd": {"slots": 5}, "curve": [[0.0, 1.0], [1.5, 0.1]],
    });
    let lenient = json!({
        "$schema": "study.schema.json",
        "slots": 2e4, "count": "4.0", "snr_db": "-2,5", "miss_rate": "0.7%", "bundling": "TRUE",
        "codebook": " Type-1", "title": 2024, "k1": ["1", 2.0], "bler": ["10 %", "1e-2"],
        "rows": "3", "tdd": {"slots": "5"}, "curve": [[0, 1], ["1.5", "0.1"]],
    });
    let read: Sample = from_value(&lenient).unwrap();
    assert_eq!(serde_json::to_value(&read).unwrap(), plain);
    assert_eq!(
        serde_json::from_str::<Sample>(&plain.to_string()).unwrap(),
        read
    );
}

#[test]
fn the_largest_seed_keeps_every_digit() {
    for seed in [json!(u64::MAX), json!(u64::MAX.to_string())] {
        assert_eq!(from_value(&seed), Ok(u64::MAX));
    }
}

#[test]
fn a_string_is_the_short_form() {
    let read = from_value::<TextOr<Tdd>>(&json!("5"));
    assert_eq!(read, Ok(TextOr::Text("5".into())));
}

#[test]
fn refusals_name_the_key_and_the_remedy() {
    for (value, start) in [
        (
            json!({"count": 2.5}),
            "count: expected a whole number, found 2.5",
        ),
        (json!({"count": 256}), "count: 256 is too large"),
        (
            json!({"count": -1}),
            "count: expected a whole number of 0 or more",
        ),
        (json!({"count": "200%"}), "count: expected a whole number"),
        (json!({"slots": 1e19}), "slots: 1e+19 is too large"),
        (
            json!({"slots": "20,000"}),
            "slots: \"20,000\" could mean 20 or 20000",
        ),
        (
            json!({"slots": "20.000"}),
            "slots: \"20.000\" could mean 20 or 20000",
        ),
        (json!({"snr_db": "NaN"}), "snr_db: expected a number"),
        (json!({"snr_db": "5%"}), "snr_db: expected a plain number"),
        (
            json!({"miss_rate": 5}),
            "miss_rate: a probability is at most 1; for 5 percent",
        ),
        (
            json!({"miss_rate": "101%"}),
            "miss_rate: expected a probability",
        ),
        (
            json!({"miss_rate": -0.1}),
            "miss_rate: expected a probability",
        ),
        (json!({"bundling": 1}), "bundling: expected true or false"),
        (
            json!({"codebook": "type3"}),
            "codebook: expected one of \"type1\", \"etype2\"",
        ),
        (json!({"k1": 4}), "k1: expected a list in [ ], found 4"),
        (
            json!({"k1": [1, null]}),
            "k1.1: expected a whole number, found null",
        ),
        (
            json!({"mis_rate": 0}),
            "mis_rate: unknown key; did you mean `miss_rate`?",
        ),
        (
            json!({"dl-DataToUL-ACK": []}),
            "dl-DataToUL-ACK: unknown key; this RRC parameter is `k1`",
        ),
        (
            json!({"bler": [0.1, 2]}),
            "bler.1: a probability is at most 1",
        ),
        (
            json!({"rows": {}}),
            "rows: expected a whole number, found an object",
        ),
        (json!({"tdd": {}}), "tdd.slots: this key is required"),
        (
            json!({"tdd": {"slot": 1}}),
            "tdd.slot: unknown key; did you mean `slots`?",
        ),
        (
            json!({"tdd": [5]}),
            "tdd: expected an object in { }, found a list",
        ),
        (
            json!({"curve": [[0, 1, 2]]}),
            "curve.0: expected a list of 2 values, found 3",
        ),
        (
            json!({"curve": [[0, 1], [1]]}),
            "curve.1: expected a list of 2 values, found 1",
        ),
        (json!([]), ": expected an object in { }"),
    ] {
        let invalid = from_value::<Sample>(&value).unwrap_err();
        let message = format!("{}: {}", invalid.key, invalid.problem);
        assert!(message.starts_with(start), "{message}");
    }
}
