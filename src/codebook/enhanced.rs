//! The enhanced Type-2 codebook, with two PDSCH groups that can be reported again (38.213 9.1.3.3).
//!
//! An occasion also lists DCIs that pointed at earlier occasions. A group's *run* is its DCIs since
//! the last NFI toggle that a side has seen, and the DAIs count through a run.

use super::occasion::View;
use super::scheme::Scheme;
use super::type2::{self, Count, Type2};
use super::{DciFields, Entry, Layout, Occasion, Side, Sub};
use crate::nr::{Format, Radio};

#[derive(Debug)]
pub(super) struct Enhanced {
    nfi_total_dai: bool,
    ul_total_dai: bool,
}

/// The DCIs of one group that a side still reports.
#[derive(Debug, Clone, Copy)]
struct Run {
    group: u8,
    nfi: bool,
    /// The tick and place of the last DCI with the other NFI.
    after: Option<Position>,
}

/// A UE that never sees a toggle keeps no more DCIs than this, about what a PUCCH can report.
const LONGEST_RUN: usize = 2048;

type Position = (u32, u8, u8);

fn position(entry: &Entry) -> Position {
    (entry.tick, entry.field.cell, entry.field.trp)
}

/// A DCI's NFI. A DCI 1_0 has none, and borrows that of a DCI for the same occasion.
fn nfi_of<'a>(entry: &Entry, dcis: impl Iterator<Item = &'a Entry<'a>>) -> Option<bool> {
    if !entry.is_fallback() {
        return Some(entry.dci.nfi);
    }
    let mut beside = dcis.filter(|other| other.age == entry.age && !other.is_fallback());
    beside.find_map(|other| match other.dci.group {
        0 => Some(other.dci.nfi),
        _ => (other.dci.other_total_dai != 0).then_some(other.dci.other_nfi),
    })
}

impl Run {
    fn new<'a>(
        group: u8,
        dcis: impl DoubleEndedIterator<Item = &'a Entry<'a>> + Clone,
    ) -> Option<Self> {
        let newest_first = dcis.clone().rev().filter(|dci| dci.dci.group == group);
        let mut flagged = newest_first.filter_map(|dci| Some((dci, nfi_of(dci, dcis.clone())?)));
        let (_, nfi) = flagged.next()?;
        let toggle = flagged.find(|&(_, other)| other != nfi);
        let after = toggle.map(|(dci, _)| position(dci));
        Some(Self { group, nfi, after })
    }

    fn holds<'a>(self, entry: &Entry, dcis: impl Iterator<Item = &'a Entry<'a>>) -> bool {
        entry.dci.group == self.group
            && Some(position(entry)) > self.after
            && nfi_of(entry, dcis) == Some(self.nfi)
    }
}

/// Drops from one group's DCIs, in counting order, those that neither side will report again.
pub(crate) fn forget_stale(group: u8, dcis: &mut Vec<Entry>) {
    let detected = dcis.iter().filter(|dci| dci.known.to(Side::Ue));
    let after = Run::new(group, detected).and_then(|run| run.after);
    // A DCI 1_0 whose NFI the UE never learnt is in no run.
    for index in 0..dcis.len() {
        let detected = dcis.iter().filter(|dci| dci.known.to(Side::Ue));
        if nfi_of(&dcis[index], detected).is_none() {
            dcis[index].known.set(Side::Ue, false);
        }
    }
    dcis.retain(|dci| {
        dci.known.to(Side::Gnb) || (dci.known.to(Side::Ue) && Some(position(dci)) > after)
    });
    dcis.drain(..dcis.len().saturating_sub(LONGEST_RUN));
}

/// The last DCI that points at the occasion and names a group.
fn request<'a>(dcis: impl DoubleEndedIterator<Item = &'a Entry<'a>>) -> Option<Request> {
    let last = dcis.rev().find(|dci| dci.age == 0 && !dci.is_fallback())?;
    Some(Request {
        dci: last.dci,
        position: position(last),
    })
}

#[derive(Debug, Clone, Copy)]
struct Request {
    dci: DciFields,
    position: Position,
}

impl Request {
    fn covers(self, group: u8) -> bool {
        self.dci.both_groups || self.dci.group == group
    }
}

impl Enhanced {
    pub fn new(radio: &Radio) -> Self {
        Self {
            nfi_total_dai: radio.settings.nfi_total_dai,
            ul_total_dai: radio.settings.ul_total_dai,
        }
    }

    /// Which UL DAI serves a group, given the DCI that says which groups to report.
    fn ul_dai_index(&self, group: u8, sub: Sub, request: Option<Request>) -> Option<usize> {
        if self.ul_total_dai {
            return Some(2 * usize::from(group) + sub as usize);
        }
        let alone = request.filter(|dci| !dci.dci.both_groups);
        (group == alone.map_or(0, |dci| dci.dci.group)).then_some(sub as usize)
    }

    /// Numbers one group, run by run, and returns the size of the last run in each sub-codebook.
    fn number_group(&self, type2: &Type2, occasion: &mut Occasion, group: u8) -> [u32; 2] {
        let (mut counts, mut next) = ([0; 2], 0);
        let ours = |dci: &Entry| dci.known.to(Side::Gnb) && dci.dci.group == group;
        while let Some(skipped) = occasion.dcis()[next..].iter().position(ours) {
            let run = &occasion.dcis()[next + skipped..];
            let toggled = |dci: &Entry| ours(dci) && dci.dci.nfi != run[0].dci.nfi;
            let length = run.iter().position(toggled).unwrap_or(run.len());
            let places = position(&run[0])..=position(&run[length - 1]);
            next += skipped + length;
            for &sub in type2.subs {
                let member = |dci: &Entry| {
                    ours(dci) && dci.field.sub == sub && places.contains(&position(dci))
                };
                counts[sub as usize] = type2::number(occasion, type2.dai, type2.has_total, member);
            }
        }
        counts
    }

    /// Tells each DCI the other group's NFI, and its total up to the same monitoring occasion.
    fn add_other_totals(type2: &Type2, occasion: &mut Occasion) {
        let mut latest = [(false, type2.dai.top()); 2];
        for same_tick in occasion.dcis_mut().chunk_by_mut(|a, b| a.tick == b.tick) {
            for dci in same_tick.iter().filter(|dci| dci.known.to(Side::Gnb)) {
                let (nfi, total) = &mut latest[usize::from(dci.dci.group)];
                if dci.field.sub == Sub::First {
                    *total = dci.dci.counter_dai;
                } else if *nfi != dci.dci.nfi {
                    *total = type2.dai.top();
                }
                *nfi = dci.dci.nfi;
            }
            for dci in same_tick.iter_mut().filter(|dci| !dci.is_fallback()) {
                (dci.dci.other_nfi, dci.dci.other_total_dai) =
                    latest[usize::from(1 - dci.dci.group)];
            }
        }
    }

    fn place_group(&self, type2: &Type2, view: View, layout: &mut Layout, group: u8) {
        let dcis = || view.dcis().map(|(_, dci)| dci);
        let request = request(dcis());
        let mut run = Run::new(group, dcis());
        let mut other_total = None;
        if let Some(last) = request.filter(|dci| dci.dci.group != group && self.nfi_total_dai) {
            run = run.filter(|run| run.nfi == last.dci.other_nfi);
            // A later DCI 1_0 has made group 0's total out of date.
            let later_fallback = |dci: &Entry| dci.age == 0 && position(dci) > last.position;
            let outdated = group == 0 && dcis().any(later_fallback);
            other_total = (!outdated).then_some(last.dci.other_total_dai);
        }
        for &sub in type2.subs {
            let index = self.ul_dai_index(group, sub, request);
            let ul_dai = index.and_then(|index| view.ul_dai(index));
            let member = |dci: &Entry| run.is_some_and(|run| run.holds(dci, dcis()));
            let fields = |count: Count| match (ul_dai, other_total) {
                (None, Some(total)) => type2.dai.raise(count.counted.max(1), total),
                _ => type2.fields(count, ul_dai, request.is_some() && sub == Sub::First),
            };
            type2.append(view, layout, sub, member, fields);
        }
    }
}

/// Whether only DCIs 1_0 speak of group 0 in this occasion, which then reports just those.
fn only_fallback<'a>(dcis: impl Iterator<Item = &'a Entry<'a>> + Clone) -> bool {
    let fallback = dcis.clone().find(|dci| dci.age == 0 && dci.is_fallback());
    fallback.is_some_and(|dci| nfi_of(dci, dcis).is_none())
}

impl Scheme for Enhanced {
    fn number(&self, type2: &Type2, occasion: &mut Occasion) {
        let counts = [0, 1].map(|group| self.number_group(type2, occasion, group));
        if self.nfi_total_dai {
            Self::add_other_totals(type2, occasion);
        }
        let sent = occasion.dcis().iter().filter(|dci| dci.known.to(Side::Gnb));
        let any = sent.clone().any(|dci| dci.age == 0);
        let request = request(sent);
        for (group, counts) in (0..).zip(counts) {
            let requested = request.map_or(any && group == 0, |last| last.covers(group));
            for &sub in type2.subs {
                if let Some(index) = self.ul_dai_index(group, sub, request) {
                    let count = if requested { counts[sub as usize] } else { 0 };
                    type2.set_ul_dai(occasion, index, count);
                }
            }
        }
    }

    fn place(&self, type2: &Type2, view: View, layout: &mut Layout) {
        let dcis = view.dcis().map(|(_, dci)| dci);
        if only_fallback(dcis.clone()) {
            let member = |dci: &Entry| dci.age == 0 && dci.is_fallback();
            let fields = |count| type2.fields(count, view.ul_dai(0), true);
            type2.append(view, layout, Sub::First, member, fields);
        } else {
            let request = request(dcis);
            for group in 0..2 {
                let reported = match request {
                    Some(last) => last.covers(group),
                    None => view.ul_dai(0).is_some() && (group == 0 || self.ul_total_dai),
                };
                if reported {
                    self.place_group(type2, view, layout, group);
                }
            }
        }
        layout.append_configured(view);
    }

    fn dai_bits(&self, type2: &Type2, format: Format) -> u32 {
        let other_total = self.nfi_total_dai && format == Format::Regular;
        type2.dai_bits(format) + u32::from(other_total) * type2.dai.bits()
    }
}
