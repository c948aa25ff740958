//! Later messages change earlier ones by the need codes of 38.331.

use serde_json::json;

use super::*;

#[test]
fn need_m_survives_and_need_r_and_s_do_not() {
    let first = pdsch(&format!(
        "pdsch-TimeDomainAllocationList setup : {}, pdsch-AggregationFactor n4,
         maxNrofCodeWordsScheduledByDCI n2",
        tdra(&[53, 57])
    ));
    let kept = first_cell(&[&first, &dedicated("tag-Id 0")]);
    assert_eq!([&kept["aggregation"], &kept["codewords"]], [4, 2]);

    let changed = first_cell(&[&first, &pdsch("rbg-Size config1")]);
    assert_eq!(symbols(&changed), [(2, 12), (1, 5)]);
    assert_eq!(
        (changed.get("aggregation"), &changed["codewords"]),
        (None, &json!(1))
    );

    let first = harq(
        "nrofHARQ-ProcessesForPDSCH n16,
         codeBlockGroupTransmission setup : { maxCodeBlockGroupsPerTransportBlock n4 }",
    );
    let changed = first_cell(&[&first, &harq("maxMIMO-Layers 2")]);
    assert_eq!([&changed["harq_processes"], &changed["cbgs"]], [8, 4]);

    let k1 = pucch("dl-DataToUL-ACK { 4, 2 }");
    assert_eq!(radio(&[&k1, &pucch("")])["k1"], json!([2, 4]));
}

#[test]
fn a_release_brings_back_what_lay_beneath() {
    let own = pdsch(&format!(
        "pdsch-TimeDomainAllocationList setup : {}",
        tdra(&[53])
    ));
    for release in [
        pdsch("pdsch-TimeDomainAllocationList release : NULL"),
        pdsch("pdsch-TimeDomainAllocationList { }"),
        pdsch(r#""pdsch-TimeDomainAllocationList": {"release": null}"#),
        dedicated("initialDownlinkBWP { pdsch-Config release : NULL }"),
    ] {
        assert_eq!(
            symbols(&first_cell(&[&sib1(30, ""), &own, &release])),
            [(1, 13)]
        );
    }
    let both = pucch("dl-DataToUL-ACK { 4 }, dl-DataToUL-ACK-r16 setup : { 3, -1 }");
    assert_eq!(radio(&[&both])["k1"], json!([-1, 3]));
    let release = pucch("dl-DataToUL-ACK-r16 release : NULL");
    assert_eq!(radio(&[&both, &release])["k1"], json!([4]));
}

#[test]
fn the_active_bwp_gives_the_scs_the_tdra_and_k1() {
    let second = dedicated(&format!(
        "downlinkBWP-ToAddModList {{ {{ bwp-Id 2, bwp-Common {} }} }},
         uplinkConfig {{ uplinkBWP-ToAddModList {{ {{ bwp-Id 2, bwp-Dedicated {{
           pucch-Config setup : {{ dl-DataToUL-ACK {{ 9 }} }},
           pusch-Config setup : {{ pusch-TimeDomainAllocationList setup : {} }} }} }} }} }}",
        bwp_common(60, 53),
        tdra(&[27])
    ));
    let configured = [sib1(30, ""), pucch("dl-DataToUL-ACK { 4 }"), second].concat();
    let before = radio(&[&configured]);
    assert_eq!(
        (&before["k1"], symbols(&before["cells"][0])),
        (&json!([4]), vec![(1, 13)])
    );

    let switch =
        dedicated("firstActiveDownlinkBWP-Id 2, uplinkConfig { firstActiveUplinkBWP-Id 2 }");
    let after = radio(&[&configured, &switch, &dedicated("tag-Id 0")]);
    assert_eq!(
        (&after["k1"], symbols(&after["cells"][0])),
        (&json!([9]), vec![(2, 12)])
    );
    assert_eq!(after["cells"][0]["scs_khz"], 60);

    let release = dedicated("downlinkBWP-ToReleaseList { 2 }");
    assert_refused(
        &[&configured, &switch, &release],
        "downlink BWP 2 is active",
    );
}

fn s_cell(index: u8, khz: u16, own: &str) -> String {
    group(&format!(
        "sCellToAddModList {{ {{ sCellIndex {index}, sCellConfigCommon {},
           sCellConfigDedicated {{ {own} }} }} }}",
        common(khz, "")
    ))
}

fn spacings(files: &[&str]) -> Value {
    let cells = radio(files)["cells"].as_array().unwrap().clone();
    cells.iter().map(|cell| cell["scs_khz"].clone()).collect()
}

#[test]
fn s_cells_are_added_modified_and_released_by_index() {
    let three = [sib1(15, ""), s_cell(7, 120, ""), s_cell(2, 60, "")].concat();
    assert_eq!(spacings(&[&three]), json!([15, 60, 120]));
    assert_eq!(
        spacings(&[&three, &group("sCellToReleaseList { 2 }")]),
        json!([15, 120])
    );

    let change = group(
        "sCellToAddModList { { sCellIndex 7, sCellConfigDedicated { nrofHARQ-BundlingGroups-r17 n2 } } }",
    );
    let cell = &radio(&[&three, &change])["cells"][2];
    assert_eq!([&cell["scs_khz"], &cell["bundling_groups"]], [120, 2]);
}

#[test]
fn the_secondary_pucch_group_is_left_out() {
    let log = [
        sib1(15, ""),
        s_cell(
            1,
            30,
            "uplinkConfig { initialUplinkBWP { pucch-Config setup : { } } }",
        ),
        s_cell(2, 60, "pdsch-ServingCellConfig setup : { pucch-Cell 1 }"),
        s_cell(3, 120, "pdsch-ServingCellConfig setup : { pucch-Cell 0 }"),
    ]
    .concat();
    assert_eq!(spacings(&[&log]), json!([15, 120]));
    assert_tells(&[&log], "left out: SCell 2");
}

#[test]
fn a_new_connection_or_full_config_drops_all_but_the_common_configuration() {
    let old = [
        sib1(15, ""),
        s_cell(1, 30, ""),
        pucch("dl-DataToUL-ACK { 4 }"),
    ]
    .concat();
    let new = format!(
        "masterCellGroup {}",
        physical("pdsch-HARQ-ACK-Codebook dynamic")
    );
    let full = format!("nonCriticalExtension {{ {new}, fullConfig true }}");
    for restart in [
        message("rrcSetup", &new),
        message("rrcReconfiguration", &full),
        message("rrcReestablishment", "") + &message("rrcReconfiguration", &new),
    ] {
        assert_eq!(spacings(&[&old, &restart]), json!([15]));
        assert_eq!(radio(&[&old, &restart]).get("k1"), None);
    }
    assert_eq!(
        spacings(&[&old, &message("rrcResume", &new)]),
        json!([15, 30])
    );
}

#[test]
fn a_handover_to_an_fdd_cell_drops_the_tdd_pattern() {
    let target = common(15, "");
    let handover = group(&format!(
        "spCellConfig {{ reconfigurationWithSync {{ spCellConfigCommon {target} }} }}"
    ));
    let after = radio(&[TUTORIAL, &handover]);
    assert_eq!(after["cells"][0]["tdd"], Value::Null);
    assert_eq!(after["k1"], json!([2, 3, 4, 5, 6]));
}
