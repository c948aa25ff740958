//! The smallest sets of missed DCIs that break a case.

use super::{Case, history};
use crate::codebook::{Layout, Outcome, Side};
use crate::nr::CodebookType;

/// How many DCI placements a search may spend, which keeps it to a few seconds.
const EFFORT: u64 = 400_000_000;

/// The result of a search.
#[derive(Debug, Default)]
pub(crate) struct Breaking {
    /// All sets of the smallest size that has any, as indices of items, each with its outcome.
    pub sets: Vec<(Vec<usize>, Outcome)>,
    /// If the search gave up: the size up to which no set breaks the case.
    pub gave_up_after: Option<usize>,
}

impl Case {
    /// Tries the DCIs of this occasion in ever larger sets, whichever of them the file marks missed.
    pub fn smallest_breaking_sets(&self) -> Breaking {
        self.breaking_sets_within(EFFORT)
    }

    pub(super) fn breaking_sets_within(&self, mut effort: u64) -> Breaking {
        let mut occasion = self.occasion();
        let gnb = self.layout(&occasion, Side::Gnb);
        let (mut ue, mut settled) = (Layout::default(), Layout::default());
        let dcis = occasion.dcis().iter().enumerate();
        let ours = dcis.filter(|(_, dci)| dci.age == 0 && dci.known.to(Side::Gnb));
        let candidates: Vec<_> = ours.map(|(index, _)| index).collect();
        // Under enhanced Type-2 each DCI 1_0 searches the other DCIs for an NFI.
        let enhanced = self.radio.settings.codebook == CodebookType::Etype2;
        let searches = occasion
            .dcis()
            .iter()
            .filter(|dci| enhanced && dci.is_fallback());
        let cost = (self.items.len() * (1 + searches.count())) as u64;
        let (mut result, mut subsets) = (Breaking::default(), 1);
        for size in 1..=candidates.len() {
            subsets = subsets * (candidates.len() + 1 - size) as u64 / size as u64;
            let Some(left) = effort.checked_sub(subsets.saturating_mul(cost)) else {
                result.gave_up_after = Some(size - 1);
                break;
            };
            effort = left;
            let mut chosen: Vec<_> = (0..size).collect();
            loop {
                let dcis = occasion.dcis_mut();
                candidates
                    .iter()
                    .for_each(|&index| dcis[index].known.set(Side::Ue, true));
                chosen
                    .iter()
                    .for_each(|&c| dcis[candidates[c]].known.set(Side::Ue, false));
                history::release_held(&self.items, dcis);
                let outcome = self
                    .codebook
                    .outcome(&occasion, &gnb, &mut ue, &mut settled);
                if outcome != Outcome::Aligned {
                    result
                        .sets
                        .push((chosen.iter().map(|&c| candidates[c]).collect(), outcome));
                }
                if !next_subset(&mut chosen, candidates.len()) {
                    break;
                }
            }
            if !result.sets.is_empty() {
                break;
            }
        }
        result
    }
}

/// Steps an ascending choice from `0..items` to the next in lexical order.
fn next_subset(chosen: &mut [usize], items: usize) -> bool {
    let room = items - chosen.len();
    let Some(place) = (0..chosen.len()).rfind(|&place| chosen[place] < room + place) else {
        return false;
    };
    for (slot, value) in (place..chosen.len()).zip(chosen[place] + 1..) {
        chosen[slot] = value;
    }
    true
}
