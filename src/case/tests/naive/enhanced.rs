//! 9.1.3.3, for DCIs 1_1 and one sub-codebook.

use super::type2::{Numbered, four, number, pseudo_code, width};
use super::{Dci, Report, Scenario, Ue, dai, sps_report};

/// All DCIs of a group, whose DAIs start again at each toggle of its NFI.
fn of_group(s: &Scenario, g: usize) -> Vec<Numbered<'_>> {
    let mut sent = s.counted();
    sent.retain(|(_, dci)| dci.group == g);
    let runs = sent.chunk_by(|a, b| a.1.nfi == b.1.nfi);
    runs.flat_map(|run| number(s, run)).collect()
}

/// The DCIs since the last toggle among these.
fn since_toggle<'a>(dcis: impl Iterator<Item = Numbered<'a>>) -> Vec<Numbered<'a>> {
    let dcis: Vec<_> = dcis.collect();
    let mut runs = dcis.chunk_by(|a, b| a.dci.nfi == b.dci.nfi);
    runs.next_back().unwrap_or_default().to_vec()
}

/// The last DCI that indicates this occasion.
fn last_dci(s: &Scenario, ue: Ue) -> Option<&Dci> {
    let mut dcis = s.counted().into_iter().map(|(_, dci)| dci);
    dcis.rfind(|dci| dci.feedback_slot.is_none() && ue.detects(dci))
}

fn requests(dci: Option<&Dci>, g: usize) -> bool {
    dci.is_some_and(|dci| dci.group == g || dci.requested_groups == 2)
}

/// The group that a lone UL DAI serves.
fn served(last: Option<&Dci>) -> usize {
    last.filter(|dci| dci.requested_groups == 1)
        .map_or(0, |dci| dci.group)
}

/// V_DAI^UL as the gNB sets it and as this UE applies it to group `g`.
fn v_ul(s: &Scenario, ue: Ue, g: usize) -> Option<usize> {
    let gnb = last_dci(s, Ue::Perfect);
    let meant = match s.radio.ul_total_dai {
        _ if !s.has_ul_dai() => return None,
        true => g,
        false if served(last_dci(s, ue)) == g => served(gnb),
        false => return None,
    };
    let count = match requests(gnb, meant) {
        true => since_toggle(of_group(s, meant).into_iter()).len(),
        false => 0,
    };
    Some(dai(count, four(s)))
}

pub(super) fn report(s: &Scenario, ue: Ue) -> Report {
    let last = last_dci(s, ue);
    let mut report = Report::default();
    for g in 0..2 {
        let v_ul = v_ul(s, ue, g);
        let mut detected = since_toggle(of_group(s, g).into_iter().filter(|d| ue.detects(d.dci)));
        // With no DCI for this occasion, the UL grant alone asks for a group.
        let granted = last.is_none() && v_ul.is_some_and(|v| v < four(s) || !detected.is_empty());
        if !requests(last, g) && !granted {
            continue;
        }
        let mut v_dai = None;
        if let Some(last) = last.filter(|last| s.radio.nfi_total_dai && last.group != g) {
            let so_far = of_group(s, g).into_iter();
            let sent = since_toggle(so_far.filter(|d| s.start(d.dci) <= s.start(last)));
            let h_other = sent.last().map_or(0, |d| d.dci.nfi);
            v_dai = Some(dai(sent.len(), four(s)));
            // M = 0 if the UE's own NFI for the group is another.
            detected.retain(|d| d.dci.nfi == h_other);
        }
        report.append(pseudo_code(s, &detected, width(s, false), v_ul.or(v_dai)));
    }
    report.append(sps_report(s, ue));
    report
}
