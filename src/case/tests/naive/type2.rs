//! 9.1.3.1 and 9.1.3.2.

use std::collections::BTreeMap;

use super::{Bit, Cell, Dci, Report, Scenario, Ue};
use super::{dai, group_bits, grouped, is_ack, owned, sps_report};

/// A DCI with the DAIs that the gNB gave it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Numbered<'a> {
    pub id: usize,
    pub dci: &'a Dci,
    v_c_dai: usize,
    v_t_dai: Option<usize>,
}

fn t_d(s: &Scenario) -> usize {
    1 << s.radio.dai_bits
}

/// The 4 of the pseudo-code and of the UL DAI, which a wider DAI widens.
pub(super) fn four(s: &Scenario) -> usize {
    t_d(s).max(4)
}

/// Gives the DCIs of one sub-codebook their DAIs.
pub(super) fn number<'a>(s: &Scenario, dcis: &[(usize, &'a Dci)]) -> Vec<Numbered<'a>> {
    let mut numbered = Vec::new();
    for (y, &(id, dci)) in (1..).zip(dcis) {
        let so_far = dcis.iter().filter(|(_, d)| s.start(d) <= s.start(dci));
        let has_total = s.radio.total_dai && dci.format != "1_0";
        numbered.push(Numbered {
            id,
            dci,
            v_c_dai: dai(y, t_d(s)),
            v_t_dai: has_total.then(|| dai(so_far.count(), t_d(s))),
        });
    }
    numbered
}

pub(super) fn is_in_second(s: &Scenario, dci: &Dci) -> bool {
    let cell = s.cell(dci);
    let several = !dci.release && cell.tdra[dci.row].len() > 1;
    s.is_cbg_based(dci) || (several && cell.bundling_groups != Some(1))
}

/// The bits of a DCI in the first or second sub-codebook; 0 if there is no second.
pub(super) fn width(s: &Scenario, second: bool) -> usize {
    let of_cell = |cell: &Cell| {
        let n_tb = if s.spatial_bundling() {
            1
        } else {
            cell.codewords
        };
        match (cell.cbgs, cell.n_pdsch_max(), cell.bundling_groups) {
            _ if !second => n_tb,
            (Some(cbgs), ..) => n_tb * cbgs,
            (_, 1, _) | (_, _, Some(1)) => 0,
            (_, _, Some(groups)) => n_tb * groups,
            (_, n_pdsch_max, None) => n_tb * n_pdsch_max,
        }
    };
    s.radio.cells.iter().map(of_cell).max().unwrap()
}

/// The marks of each TB, or of both together under spatial bundling.
pub(super) fn transport_blocks(s: &Scenario, dci: &Dci) -> Vec<String> {
    match &dci.decoded[..] {
        [first, second] if s.spatial_bundling() => {
            let and = |(a, b)| if b == '0' { b } else { a };
            vec![first.chars().zip(second.chars()).map(and).collect()]
        }
        tbs => tbs.to_vec(),
    }
}

/// A DCI's bits before padding, and its N^received.
fn field(s: &Scenario, dci: &Dci) -> (Vec<bool>, usize) {
    let cell = s.cell(dci);
    let (mut bits, mut received) = (Vec::new(), 0);
    for marks in transport_blocks(s, dci) {
        if !is_in_second(s, dci) {
            bits.push(is_ack(&marks));
            received += 1;
        } else if let Some(n) = cell.cbgs.or(cell.bundling_groups) {
            bits.extend(group_bits(&marks, n));
            let groups = grouped(&marks, n).into_iter();
            received += groups.filter(|group| group.contains(['0', '1'])).count();
        } else {
            bits.extend(marks.chars().map(|mark| mark == '1'));
            received += marks.matches(['0', '1']).count();
        }
    }
    (bits, received)
}

/// The pseudo-code of 9.1.3.1 over the detected DCIs. `set` replaces V_temp2 after the loops.
pub(super) fn pseudo_code(
    s: &Scenario,
    detected: &[Numbered],
    width: usize,
    set: Option<usize>,
) -> Report {
    let (t_d, four) = (t_d(s), four(s));
    let mut occasions: Vec<_> = detected.iter().map(|d| s.start(d.dci)).collect();
    occasions.dedup();
    let (mut j, mut v_temp, mut v_temp2) = (0, 0, 0);
    let mut v_s: BTreeMap<usize, Bit> = BTreeMap::new();
    let mut received = 0;
    for m in occasions {
        let in_m = || detected.iter().filter(|d| s.start(d.dci) == m);
        let v_t_dai = in_m().find_map(|d| d.v_t_dai);
        // Each cell is counted twice: for the first CORESETs, then for the second.
        for c in 0..2 * s.radio.cells.len() {
            let Some(d) = in_m().find(|d| 2 * d.dci.cell + d.dci.trp == c) else {
                continue;
            };
            if d.v_c_dai <= v_temp {
                j += 1;
            }
            v_temp = d.v_c_dai;
            v_temp2 = v_t_dai.unwrap_or(d.v_c_dai);
            let (bits, n_received) = field(s, d.dci);
            v_s.extend((width * (t_d * j + d.v_c_dai - 1)..).zip(owned(d.id, bits)));
            received += n_received;
        }
    }
    let v_dai_last = set.unwrap_or(v_temp2);
    v_temp2 = set.unwrap_or(v_temp2);
    v_temp += (j % (four / t_d)) * (four / t_d);
    if set.is_none() && t_d == 2 {
        v_temp2 = v_temp;
    }
    j = j * t_d / four;
    if v_temp2 < v_temp {
        j += 1;
    }
    let o_ack = width * (four * j + v_temp2);
    let missed = (v_dai_last as i64 - detected.len() as i64).rem_euclid(t_d as i64);
    Report {
        bits: (0..o_ack)
            .map(|i| v_s.get(&i).copied().unwrap_or_default())
            .collect(),
        n_harq_ack: missed as usize * width + received,
    }
}

pub(super) fn report(s: &Scenario, ue: Ue) -> Report {
    let mut report = Report::default();
    for second in [false, true] {
        let mut sent = s.counted();
        sent.retain(|(_, dci)| is_in_second(s, dci) == second);
        let mut detected = number(s, &sent);
        detected.retain(|d| ue.detects(d.dci));
        let sps = match second {
            false => sps_report(s, ue),
            true => Report::default(),
        };
        let v_ul = s.has_ul_dai().then(|| dai(sent.len(), four(s)));
        if v_ul == Some(four(s)) && detected.is_empty() && sps.bits.is_empty() {
            continue;
        }
        report.append(pseudo_code(s, &detected, width(s, second), v_ul));
        report.append(sps);
    }
    report
}
