//! Each cell counts its own DCIs, with no total DAI. The cells' fields follow one another within a
//! sub-codebook, and an UL grant has a DAI for each cell.

use super::Proposal;
use crate::codebook::type2::{self, Type2};
use crate::codebook::{Entry, Layout, Occasion, Sub, occasion::View, scheme::Scheme};
use crate::nr::Format;

pub(super) const PROPOSAL: Proposal = Proposal {
    summary: "A counter DAI for each cell",
    bits: None,
    build: |radio, _| {
        let cells = radio.cells.len() as u8;
        Box::new(PerCellDai { cells })
    },
};

#[derive(Debug)]
struct PerCellDai {
    cells: u8,
}

fn ul_dai_index(cell: u8, sub: Sub) -> usize {
    2 * usize::from(cell) + sub as usize
}

impl Scheme for PerCellDai {
    fn number(&self, type2: &Type2, occasion: &mut Occasion) {
        for &sub in type2.subs {
            for cell in 0..self.cells {
                let member = |dci: &Entry| dci.field.sub == sub && dci.field.cell == cell;
                let count = type2::number(occasion, type2.dai, false, member);
                type2.set_ul_dai(occasion, ul_dai_index(cell, sub), count);
            }
        }
    }

    fn place(&self, type2: &Type2, view: View, layout: &mut Layout) {
        for &sub in type2.subs {
            for cell in 0..self.cells {
                let fields = |count| type2.fields(count, view.ul_dai(ul_dai_index(cell, sub)), false);
                type2.append(view, layout, sub, |dci| dci.field.cell == cell, fields);
            }
            if sub == Sub::First {
                layout.append_configured(view);
            }
        }
    }

    fn dai_bits(&self, type2: &Type2, _: Format) -> u32 {
        type2.dai.bits()
    }
}
