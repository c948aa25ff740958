//! What leaves a codebook undefined is refused, with its key and, where one rules it out, its clause.

use serde_json::{Value, json};

use super::{one_cell, with};
use crate::case::Case;

#[track_caller]
fn refused(case: &Value, key: &str, words: &str) {
    let invalid = Case::from_value(case).expect_err(&case.to_string());
    assert_eq!(invalid.key, key, "{case}");
    assert!(invalid.problem.contains(words), "{}", invalid.problem);
}

#[test]
fn a_configuration_that_the_standard_rules_out_is_refused_with_its_clause() {
    let multi = json!([[{"slots": 2}]]);
    #[rustfmt::skip]
    let radios = [
        (json!({"spatial_bundling": true, "cells": [{"cbgs": 2}]}), "cells.0.cbgs", "38.331"),
        (json!({"spatial_bundling_pusch": true, "cells": [{}, {"cbgs": 2}]}), "cells.1.cbgs", "38.331"),
        (json!({"cells": [{"cbgs": 2}, {"tdra": multi}]}), "cells.0.cbgs", "38.331"),
        (json!({"codebook": "type1", "cells": [{"cbgs": 2, "tdra": multi}]}), "cells.0.cbgs", "38.331"),
        (json!({"cells": [{"cbgs": 2, "scs_khz": 480}]}), "cells.0.cbgs", "38.331"),
        (json!({"codebook": "type1", "k1": [-1, 2]}), "k1", "38.213 9.1.2"),
        (json!({"link": "sidelink", "codebook": "etype2"}), "codebook", "38.213 16.5"),
        (json!({"link": "sidelink", "cells": [{"count": 2}]}), "cells", "38.213 16.5"),
        (json!({"link": "sidelink", "dai_bits": 1}), "dai_bits", "38.213 16.5"),
        (json!({"link": "sidelink", "one_shot": {}}), "one_shot", "38.213 16.5"),
        (json!({"link": "sidelink", "cells": [{"codewords": 2}]}), "cells.0.codewords", "38.213 16.5"),
        (json!({"link": "sidelink", "cells": [{"scs_khz": 480}]}), "cells.0.scs_khz", "38.213 16.5"),
        (json!({"cells": [{"tdra": [[{"slots": 2}], [{"repetitions": 2}]]}]}), "cells.0.tdra", "38.214 5.1.2.1"),
        (json!({"cells": [{"aggregation": 2, "tdra": [[{"repetitions": 2}]]}]}), "cells.0.aggregation", "38.214 5.1.2.1"),
        (json!({"cells": [{"aggregation": 4, "sps": [{"period_slots": 2}]}]}), "cells.0.sps.0.period_slots", "38.214 5.1.2.1"),
        (json!({"cells": [{"tdra": [[{"start": 5, "length": 4, "mapping": "a"}]]}]}), "cells.0.tdra.0.0.mapping", "38.214"),
    ];
    for (radio, key, clause) in radios {
        let case = json!({"radio": radio, "feedback": {"slot": 9}});
        refused(&case, &format!("radio.{key}"), clause);
    }
    // Type-1 allows CBGs on one cell beside multi-PDSCH on another.
    let radio = json!({"codebook": "type1", "cells": [{"cbgs": 2}, {"tdra": multi}]});
    assert!(Case::from_value(&json!({"radio": radio, "feedback": {"slot": 9}})).is_ok());
}

#[test]
fn a_value_out_of_range_is_refused_with_what_would_be_right() {
    #[rustfmt::skip]
    let changes = [
        ("radio.dai_bits", json!(0), "1 to 6"),
        ("radio.k1", json!([-1]), "0 to 255"),
        ("radio.subslot_symbols", json!(3), "2 or 7"),
        ("radio.proposal", json!("pad"), "padded"),
        ("radio.cells", json!([]), "1 to 16"),
        ("radio.cells.0.count", json!(17), "1 to 16"),
        ("radio.cells.0.scs_khz", json!(240), "480"),
        ("radio.cells.0.codewords", json!(3), "1 to 2"),
        ("radio.cells.0.cbgs", json!(3), "2, 4, 6 or 8"),
        ("radio.cells.0.feedback_disabled", json!([16]), "0 to 15"),
        ("radio.cells.0.tdd", json!("DXU"), "D, S and U"),
        ("feedback.subslot", json!(1), "below 1"),
        ("feedback.grant_missed", json!(true), "pusch"),
        ("dcis.0.slot", json!(1_000_001), "at most"),
        ("dcis.0.cell", json!(1), "0 to 0"),
        ("dcis.0.row", json!(1), "0 to 0"),
        ("dcis.0.trp", json!(1), "multi_trp"),
        ("dcis.0.harq", json!(16), "0 to 15"),
        ("dcis.0.format", json!("3_0"), "sidelink"),
        ("dcis.0.format", json!("1_2"), "dai_bits"),
        ("dcis.0.group", json!(2), "0 or 1"),
        ("dcis.0.requested_groups", json!(0), "1 or 2"),
        ("dcis.0.feedback_slot", json!(3), "an earlier slot"),
        ("dcis.0.one_shot", json!(true), "38.213 9.1.4"),
        ("dcis.0.decoded", json!(["1", "1"]), "each TB"),
        ("dcis.0.decoded.0", json!("11"), "like \"1\""),
    ];
    for (key, value, words) in changes {
        refused(&with(&one_cell("1"), key, value), key, words);
    }
}

#[test]
fn a_transmission_without_a_place_in_the_codebook_is_refused() {
    let tdd = json!({"cells": [{"tdd": "DDDSU", "tdra": [[{}], [{"slots": 3}]]}]});
    let type1 =
        json!({"codebook": "type1", "k1": [1, 2], "cells": [{"tdra": [[{}], [{"k0": 1}]]}]});
    let repeated =
        json!({"codebook": "type1", "cells": [{"tdd": "DDDSU", "tdra": [[{"repetitions": 2}]]}]});
    let disabled = json!({"cells": [{"feedback_disabled": [0]}]});
    let (plain, one_shot) = (json!({}), json!({"one_shot": {}}));
    #[rustfmt::skip]
    let cases = [
        (&plain, json!([{"slot": 1}, {"slot": 1}]), "dcis.1", "same place as dcis.0"),
        (&plain, json!([{"slot": 1, "release": true, "decoded": ["0"]}]), "dcis.0.decoded", "no PDSCH"),
        (&plain, json!([{"slot": 1, "format": "1_0", "group": 1}]), "dcis.0.format", "38.213 9.1.3.3"),
        (&one_shot, json!([{"slot": 1, "one_shot": true}]), "dcis.0.harq", "Type-3"),
        (&disabled, json!([{"slot": 1}]), "dcis.0.harq", "disabled feedback"),
        (&tdd, json!([{"slot": 3}]), "dcis.0.row", "38.214 5.1.2.1"),
        (&tdd, json!([{"slot": 0, "row": 1, "format": "1_0"}]), "dcis.0.row", "38.214 5.1.2.1"),
        (&tdd, json!([{"slot": 1, "row": 1, "decoded": ["111"]}]), "dcis.0.decoded.0", "like \"11-\""),
        (&json!({"k1": [2]}), json!([{"slot": 4}]), "dcis.0.slot", "K1 = 5"),
        (&type1, json!([{"slot": 4}]), "dcis.0.slot", "K1 = 5"),
        (&type1, json!([{"slot": 7, "feedback_slot": -1}]), "dcis.0.feedback_slot", "38.213 9.1.2"),
        (&type1, json!([{"slot": 7, "row": 1}, {"slot": 8}]), "dcis.1", "38.213 9.1.2.1"),
        (&repeated, json!([{"slot": 7}]), "dcis.0.row", "38.213 9.1.2.1"),
    ];
    for (radio, dcis, key, words) in cases {
        let case = json!({"radio": radio, "feedback": {"slot": 9}, "dcis": dcis});
        refused(&case, key, words);
    }
    refused(&json!({"radio": type1}), "feedback.slot", "Type-1");
    let grants = json!({"radio": {"link": "sidelink"}, "configured": [{"slot": 1}, {"slot": 2}]});
    refused(&grants, "configured.0", "38.213 16.5");
}
