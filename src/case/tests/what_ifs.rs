//! Values that 38.331 cannot configure are marked, and those that it can are not.

use serde_json::{Value, json};

use super::explain;

#[test]
fn a_what_if_starts_where_the_rrc_parameter_ends() {
    let cell = |cell: Value| json!({"cells": [cell]});
    let rows = |count| cell(json!({"tdra": vec![json!([{}]); count]}));
    let groups = |n| cell(json!({"bundling_groups": n, "tdra": [[{"slots": 8}]]}));
    #[rustfmt::skip]
    let pairs = [
        ("k1", json!({"k1": [1, 2, 3, 4, 5, 6, 7, 8]}), json!({"k1": [0, 1, 2, 3, 4, 5, 6, 7, 8]})),
        ("k1", json!({"k1": [31]}), json!({"k1": [32]})),
        ("k1", json!({"k1": [-1, 15]}), json!({"k1": [-1, 16]})),
        ("k1", json!({"k1": [127], "cells": [{"scs_khz": 120}]}), json!({"k1": [128], "cells": [{"scs_khz": 960}]})),
        ("k1", json!({"link": "sidelink", "k1": [15]}), json!({"link": "sidelink", "k1": [16]})),
        ("k_offset_slots", json!({"k_offset_slots": 2046}), json!({"k_offset_slots": 2048})),
        ("k_offset_slots", json!({"k_offset_slots": 2}), json!({"k_offset_slots": 3})),
        ("dai_bits", json!({"dai_bits": 2}), json!({"dai_bits": 3})),
        ("dai_bits", json!({"dai_bits": 1}), json!({"dai_bits": 1, "cells": [{"count": 2}]})),
        ("dai_bits", json!({"dai_bits": 1}), json!({"dai_bits": 1, "cells": [{"cbgs": 2}]})),
        ("dai_bits", json!({"dai_bits": 1}), json!({"dai_bits": 1, "cells": [{"codewords": 2}]})),
        ("total_dai", json!({"total_dai": true, "cells": [{"multi_trp": true}]}), json!({"total_dai": true})),
        ("cells.0.bundling_groups", groups(4), groups(3)),
        ("cells.0.harq_processes", cell(json!({"harq_processes": 8})), cell(json!({"harq_processes": 14}))),
        ("cells.0.aggregation", cell(json!({"aggregation": 8})), cell(json!({"aggregation": 16}))),
        ("cells.0.cbgs", cell(json!({"codewords": 2, "cbgs": 4})), cell(json!({"codewords": 2, "cbgs": 6}))),
        ("cells.0.tdra", rows(16), rows(17)),
        ("cells.0.tdra", cell(json!({"tdra": [[{"slots": 8}]]})), cell(json!({"tdra": [[{"slots": 9}]]}))),
        ("cells.0.tdra", cell(json!({"tdra": [[{"repetitions": 16}]]})), cell(json!({"tdra": [[{"repetitions": 9}]]}))),
        ("cells.0.tdra", cell(json!({"scs_khz": 480, "tdra": [[{"k0": 33}]]})), cell(json!({"tdra": [[{"k0": 33}]]}))),
    ];
    for (key, standard, what_if) in pairs {
        let marks = |radio: &Value| explain(&json!({"radio": radio}))["what_ifs"].clone();
        assert_eq!(marks(&standard), json!([]), "{standard}");
        let marked = marks(&what_if).to_string();
        assert!(
            marked.contains(&format!("radio.{key} =")),
            "{what_if}: {marked}"
        );
    }
}
