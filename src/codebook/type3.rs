//! The Type-3 codebook: one-shot feedback for every HARQ process (38.213 9.1.4).

use super::occasion::View;
use crate::nr::{Cell, Radio};

/// What the UE holds for one TB of a HARQ process.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Held {
    /// The NDI of the last DCI that it detected; 0 if there was none.
    pub ndi: bool,
    pub decoded: bool,
    /// A bit for each CBG. A TB-based result fills them all.
    pub cbg_acks: u8,
    /// It has a result that it has not reported yet.
    pub unreported: bool,
}

/// The bits of one TB, or of two under spatial bundling.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Part {
    pub cell: usize,
    pub process: u8,
    /// `None` for both.
    pub tb: Option<u8>,
    pub start: usize,
    /// 1, or the number of CBGs. The NDI follows them, if it is configured.
    pub acks: usize,
}

#[derive(Debug)]
pub(crate) struct Type3 {
    pub with_ndi: bool,
    /// On PUCCH and on PUSCH, by cell, process and TB.
    parts: [Vec<Part>; 2],
}

impl Type3 {
    pub(super) fn new(radio: &Radio) -> Option<Self> {
        let settings = radio.settings.one_shot?;
        let parts = [false, true].map(|on_pusch| {
            // A TB keeps its own bit beside its NDI, whatever the spatial bundling.
            let bundled = radio.spatial_bundling(on_pusch) && !settings.ndi;
            let (mut parts, mut start) = (Vec::new(), 0);
            for (index, cell) in radio.cells.iter().enumerate() {
                let acks = cell.cbgs.filter(|_| settings.cbgs).map_or(1, usize::from);
                for process in enabled_processes(cell) {
                    for tb in 0..cell.reported_tbs(bundled) {
                        parts.push(Part {
                            cell: index,
                            process,
                            tb: (!bundled).then_some(tb),
                            start,
                            acks,
                        });
                        start += acks + usize::from(settings.ndi);
                    }
                }
            }
            parts
        });
        let with_ndi = settings.ndi;
        Some(Self { with_ndi, parts })
    }

    pub(super) fn is_requested(view: View) -> bool {
        view.dcis().any(|(_, dci)| dci.age == 0 && dci.dci.one_shot)
    }

    pub fn parts(&self, on_pusch: bool) -> &[Part] {
        &self.parts[usize::from(on_pusch)]
    }

    pub(super) fn size(&self, on_pusch: bool) -> u32 {
        let end = |part: &Part| part.start + part.acks + usize::from(self.with_ndi);
        self.parts(on_pusch).last().map_or(0, end) as u32
    }

    /// The UE's codebook, from what it holds for each (cell, process, TB).
    pub fn write(
        &self,
        on_pusch: bool,
        held: impl Fn(usize, u8, u8) -> Held,
        bits: &mut Vec<bool>,
    ) {
        bits.clear();
        for part in self.parts(on_pusch) {
            let tbs = part.tb.map_or(0..2, |tb| tb..tb + 1);
            let tbs = tbs.map(|tb| held(part.cell, part.process, tb));
            // Without the NDI, a result that was reported once is NACK from then on.
            let results = tbs.clone().filter(|tb| self.with_ndi || tb.unreported);
            let acks = results.map(|tb| match part.acks {
                1 => u8::from(tb.decoded),
                _ => tb.cbg_acks,
            });
            let acks = acks.reduce(|first, second| first & second).unwrap_or(0);
            bits.extend((0..part.acks).map(|cbg| acks >> cbg & 1 == 1));
            bits.extend(tbs.filter(|_| self.with_ndi).map(|tb| tb.ndi));
        }
    }

    /// The CBGs that the gNB takes as acknowledged for the TB that it last sent with `ndi`.
    /// A TB-based bit stands for them all.
    pub fn read(&self, on_pusch: bool, bits: &[bool], key: (usize, u8, u8), ndi: bool) -> u8 {
        let (cell, process, tb) = key;
        let parts = self.parts(on_pusch);
        let order = |part: &Part| {
            (part.cell, part.process, part.tb.unwrap_or(tb)).cmp(&(cell, process, tb))
        };
        let Ok(part) = parts.binary_search_by(order).map(|index| parts[index]) else {
            return 0;
        };
        let bit = |index: usize| bits.get(part.start + index) == Some(&true);
        match part.acks {
            // The UE speaks of an older TB.
            _ if self.with_ndi && bit(part.acks) != ndi => 0,
            1 => u8::MAX * u8::from(bit(0)),
            cbgs => (0..cbgs).fold(0, |acks, cbg| acks | u8::from(bit(cbg)) << cbg),
        }
    }
}

fn enabled_processes(cell: &Cell) -> impl Iterator<Item = u8> {
    (0..cell.harq_processes).filter(|process| cell.feedback_disabled >> process & 1 == 0)
}
