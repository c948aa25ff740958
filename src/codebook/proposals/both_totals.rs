//! Every DCI but 1_0 has the total DAI of both sub-codebooks, so that a DCI of one reveals missed
//! last DCIs of the other.

use super::Proposal;
use crate::codebook::type2::{self, Count, Type2};
use crate::codebook::{Entry, Layout, Occasion, Side, occasion::View, scheme::Scheme};
use crate::nr::Format;

pub(super) const PROPOSAL: Proposal = Proposal {
    summary: "Total DAI of both sub-codebooks in every DCI",
    bits: None,
    build: |_, _| Box::new(BothTotals),
};

#[derive(Debug)]
struct BothTotals;

impl Scheme for BothTotals {
    fn number(&self, type2: &Type2, occasion: &mut Occasion) {
        for &sub in type2.subs {
            let count = type2::number(occasion, type2.dai, true, |dci| dci.field.sub == sub);
            type2.set_ul_dai(occasion, sub as usize, count);
        }
        let mut counts = [0; 2];
        for same_tick in occasion.dcis_mut().chunk_by_mut(|a, b| a.tick == b.tick) {
            for dci in same_tick.iter().filter(|dci| dci.known.to(Side::Gnb)) {
                counts[dci.field.sub as usize] += 1;
            }
            for dci in same_tick.iter_mut().filter(|dci| !dci.is_fallback()) {
                dci.dci.other_total_dai = type2.dai.wrap(counts[1 - dci.field.sub as usize]);
            }
        }
    }

    fn place(&self, type2: &Type2, view: View, layout: &mut Layout) {
        type2.place_sized(view, layout, |sub, count| {
            let tells = |dci: &&Entry| dci.field.sub != sub && dci.dci.other_total_dai != 0;
            let last = view.dcis().map(|(_, dci)| dci).rfind(tells);
            let total_dai = match last {
                Some(dci) if dci.tick >= count.last_tick => dci.dci.other_total_dai,
                _ => count.total_dai,
            };
            type2.standard_fields(view, sub, Count { total_dai, ..count })
        });
    }

    fn dai_bits(&self, type2: &Type2, format: Format) -> u32 {
        let totals = match format {
            Format::Fallback => 0,
            Format::Regular => type2.subs.len() as u32,
        };
        type2.dai.bits() * (1 + totals)
    }
}
