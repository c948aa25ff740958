//! DCIs that pointed at an earlier occasion, or at none.

use super::Item;
use crate::codebook::{Entry, Known, Side};
use crate::nr::{CodebookType, Format, Radio};

/// Fills in what the items, in counting order, take from one another.
pub(super) fn relate(items: &mut [Item], radio: &Radio) {
    set_ages(items);
    lend_nfi(items);
    if radio.settings.codebook == CodebookType::Type2 && !radio.is_sidelink() {
        hold_over(items);
    }
}

fn set_ages(items: &mut [Item]) {
    let mut slots: Vec<_> = items
        .iter()
        .filter_map(|item| item.earlier_feedback)
        .collect();
    slots.sort_unstable();
    for item in items {
        let later = |slot| slots.len() - slots.partition_point(|&other| other < slot);
        item.age = item.earlier_feedback.map_or(0, later) as u16;
    }
}

/// A DCI 1_0 has no NFI field. The gNB counts it with the group-0 DCIs of its occasion.
fn lend_nfi(items: &mut [Item]) {
    let lends = |item: &&Item| {
        item.assignment.source.format() == Some(Format::Regular) && item.dci.group == 0
    };
    let flags: Vec<_> = items
        .iter()
        .filter(lends)
        .map(|i| (i.age, i.dci.nfi))
        .collect();
    for item in items.iter_mut().filter(|item| item.entry().is_fallback()) {
        if let Some(&(_, nfi)) = flags.iter().find(|(age, _)| *age == item.age) {
            item.dci.nfi = nfi;
        }
    }
}

/// Under Type-2, a DCI with the inapplicable K1 is reported where the first DCI of a later
/// monitoring occasion points (38.213 9.1.3).
fn hold_over(items: &mut [Item]) {
    let timed = |item: &&Item| {
        item.assignment.source.format().is_some() && item.scheduled != 0 && !item.is_untimed()
    };
    let timed: Vec<_> = items
        .iter()
        .filter(timed)
        .map(|i| (i.tick, i.age))
        .collect();
    for item in items.iter_mut().filter(|item| item.is_untimed()) {
        let next = timed.get(timed.partition_point(|&(tick, _)| tick <= item.tick));
        if item.scheduled != 0 && next.is_some_and(|&(_, age)| age == 0) {
            item.known = Known::new(true, !item.missed);
            item.held_over = true;
        }
    }
}

/// The UE reports a DCI that is held over only if it detects a later one that names the slot.
pub(super) fn release_held(items: &[Item], dcis: &mut [Entry]) {
    let naming = dcis
        .iter()
        .rfind(|dci| dci.age == 0 && dci.known.to(Side::Ue));
    let last_tick = naming.map_or(0, |dci| dci.tick);
    for (item, dci) in items.iter().zip(dcis).filter(|(item, _)| item.held_over) {
        dci.known
            .set(Side::Ue, !item.missed && dci.tick < last_tick);
    }
}
