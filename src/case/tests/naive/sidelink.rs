//! 16.5.2.

use std::collections::BTreeMap;

use super::{Report, Scenario, Ue, dai, is_ack, owned, sps_report};

pub(super) fn report(s: &Scenario, ue: Ue) -> Report {
    let sent = s.counted();
    let (mut j, mut v_temp, mut v_s) = (0, 0, BTreeMap::new());
    for (y, &(id, dci)) in (1..).zip(&sent) {
        if !ue.detects(dci) {
            continue;
        }
        let v_c_sai = dai(y, 4);
        if v_c_sai <= v_temp {
            j += 1;
        }
        v_temp = v_c_sai;
        let bit = owned(id, vec![is_ack(&dci.decoded[0])])[0];
        v_s.insert(4 * j + v_c_sai - 1, bit);
    }
    let (grant, u_sai) = (sps_report(s, ue), v_s.len());
    if s.has_ul_dai() {
        v_temp = dai(sent.len(), 4);
        if v_temp == 4 && u_sai == 0 && grant.bits.is_empty() {
            return Report::default();
        }
    }
    let mut report = Report {
        bits: (0..4 * j + v_temp)
            .map(|i| v_s.get(&i).copied().unwrap_or_default())
            .collect(),
        n_harq_ack: (v_temp as i64 - u_sai as i64).rem_euclid(4) as usize + u_sai,
    };
    report.append(grant);
    report
}
