//! A case bit by bit: what the UE meant, and what the gNB takes it for.

use std::collections::HashMap;
use std::ops::Range;

use super::{Case, FeedbackFile, Item};
use crate::codebook::{
    Form, Held, Layout, Occasion, Outcome, Side, Sub, TB_SHIFT, Units, groups, read_at_size,
};
use crate::nr::{Assumption, CodebookType, Radio, Source};

/// n_HARQ-ACK sets the power only up to this size (38.213 7.2.1).
const MOST_BITS_FOR_POWER: usize = 11;

/// What one side takes a bit for.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Meaning {
    /// An index into [`Explanation::items`]; `None` for padding, a gap or a header bit.
    pub item: Option<usize>,
    /// The part of the item, such as "PDSCH 1-2, TB 2", or what else the bit is. May be empty.
    pub detail: String,
}

/// One occasion as both ends see it.
#[derive(Debug, Clone)]
pub(crate) struct Explanation {
    pub radio: Radio,
    pub feedback: FeedbackFile,
    /// The DAI fields of the UL grant, if it has any.
    pub ul_dai: Vec<u8>,
    /// The DCIs in counting order with their DAIs, then the configured transmissions.
    pub items: Vec<Item>,
    /// The UE's codebook; empty if it sends none where the gNB listens.
    pub ue_bits: Vec<bool>,
    pub ue_meanings: Vec<Meaning>,
    /// The size that the gNB expects before it has read anything.
    pub gnb_size: usize,
    /// One for each bit that the gNB decodes.
    pub gnb_meanings: Vec<Meaning>,
    /// What it reads without noise; `None` for DTX.
    pub gnb_bits: Option<Vec<bool>>,
    pub outcome: Outcome,
    pub n_harq_ack: Option<u32>,
    pub what_ifs: Vec<String>,
}

impl Explanation {
    /// "DCI 3" or "SPS 1", counted from 1.
    pub fn name(&self, index: usize) -> String {
        let is_dci = |item: &&Item| item.assignment.source.format().is_some();
        match index.checked_sub(self.items.iter().filter(is_dci).count()) {
            None => format!("DCI {}", index + 1),
            Some(index) if self.radio.is_sidelink() => format!("CG {}", index + 1),
            Some(index) => format!("SPS {}", index + 1),
        }
    }

    /// The item's name with the detail, or the detail alone.
    pub fn describe(&self, meaning: &Meaning) -> String {
        match (meaning.item, meaning.detail.as_str()) {
            (None, detail) => detail.to_owned(),
            (Some(item), "") => self.name(item),
            (Some(item), detail) => format!("{}, {detail}", self.name(item)),
        }
    }

    /// The runs of an item's PDSCHs that share a bit; none if each has its own.
    pub fn bundles(&self, item: &Item) -> Vec<Range<u32>> {
        let cell = &self.radio.cells[item.assignment.cell];
        let most = match self.radio.settings.codebook {
            CodebookType::Type1 => cell.time_bundling.then_some(1),
            _ => cell.bundling_groups,
        };
        let pdschs = item.assignment.pdschs.len() as u32;
        let most = most.filter(|_| pdschs > 1);
        most.map_or(Vec::new(), |most| groups(pdschs, most.into()).collect())
    }
}

impl Case {
    pub fn explain(&self) -> Explanation {
        let occasion = self.occasion();
        let mut gnb = self.layout(&occasion, Side::Gnb);
        let gnb_size = gnb.size as usize;
        let mut ue = self.layout(&occasion, Side::Ue);
        let mut ue_bits = self.ue_bits(&occasion, &ue);
        let mut ue_meanings = self.meanings(&occasion, &ue);
        if self.feedback.is_lost() {
            (ue_bits, ue_meanings, ue) = Default::default();
        }
        self.codebook.settle(&occasion, &ue, &mut gnb);
        let mut gnb_bits = ue_bits.clone();
        let readable = read_at_size(&mut gnb_bits, gnb.size as usize, occasion.on_pusch);
        let for_power = !occasion.on_pusch && (1..=MOST_BITS_FOR_POWER).contains(&ue_bits.len());
        let numbered = self.items.iter().zip(occasion.entries());
        let ul_dai = occasion.ul_dai.into_iter().flatten();
        let semi_static = self.radio.settings.codebook == CodebookType::Type1;
        Explanation {
            radio: self.radio.clone(),
            feedback: self.feedback.clone(),
            ul_dai: ul_dai
                .enumerate()
                .filter_map(|(index, dai)| (dai != 0 || (semi_static && index == 0)).then_some(dai))
                .collect(),
            items: numbered
                .map(|(item, entry)| item.numbered(entry, &self.radio))
                .collect(),
            ue_meanings,
            gnb_size,
            gnb_meanings: self.meanings(&occasion, &gnb),
            gnb_bits: readable.then_some(gnb_bits),
            outcome: Outcome::of(&occasion, &ue, &gnb),
            n_harq_ack: for_power.then(|| ue.n_harq_ack(&occasion)),
            ue_bits,
            what_ifs: Assumption::what_ifs(&self.codebook.assumptions(&self.radio)),
        }
    }

    fn ue_bits(&self, occasion: &Occasion, layout: &Layout) -> Vec<bool> {
        let mut bits = Vec::new();
        match self.codebook.type3() {
            Some(type3) if layout.form == Form::OneShot => {
                let memory = self.process_memory();
                let held = |cell, process, tb| memory.get(&(cell, process, tb)).copied();
                type3.write(
                    occasion.on_pusch,
                    |c, p, tb| held(c, p, tb).unwrap_or_default(),
                    &mut bits,
                );
            }
            _ => layout.write(occasion, &mut bits),
        }
        bits
    }

    /// What the detected items leave in each (cell, process, TB).
    fn process_memory(&self) -> HashMap<(usize, u8, u8), Held> {
        let received = |item: &&Item| match item.assignment.source {
            Source::Configured(_) => item.known.to(Side::Ue),
            _ => !item.missed,
        };
        let mut detected: Vec<_> = self.items.iter().filter(received).collect();
        detected.sort_by_key(|item| item.assignment.last().last_slot);
        let mut memory = HashMap::new();
        for item in detected {
            for (index, process) in item.processes.iter().enumerate() {
                for (process, tb) in process
                    .iter()
                    .flat_map(|&process| [(process, 0), (process, 1)])
                {
                    let own = if item.field.cbg_based {
                        0xff
                    } else {
                        1 << index
                    };
                    let of_tb = |units: Units| units >> (u32::from(tb) * TB_SHIFT) & own;
                    let (scheduled, passed) = (of_tb(item.scheduled), of_tb(item.decoded));
                    let decoded = passed == scheduled;
                    let held = Held {
                        ndi: item.ndi,
                        decoded,
                        cbg_acks: if item.field.cbg_based {
                            passed as u8
                        } else {
                            u8::MAX * u8::from(decoded)
                        },
                        unreported: item.earlier_feedback.is_none() || item.is_untimed(),
                    };
                    if scheduled != 0 {
                        memory.insert((item.assignment.cell, process, tb), held);
                    }
                }
            }
        }
        memory
    }

    fn meanings(&self, occasion: &Occasion, layout: &Layout) -> Vec<Meaning> {
        let other = |detail: &str| Meaning {
            item: None,
            detail: detail.to_owned(),
        };
        if let Some(type3) = self
            .codebook
            .type3()
            .filter(|_| layout.form == Form::OneShot)
        {
            let parts = type3.parts(occasion.on_pusch).iter();
            return parts
                .flat_map(|part| {
                    let two_tbs = self.radio.cells[part.cell].codewords == 2;
                    let tb = part
                        .tb
                        .filter(|_| two_tbs)
                        .map(|tb| format!(", TB {}", tb + 1));
                    let name = format!(
                        "cell {}, process {}{}",
                        part.cell,
                        part.process,
                        tb.unwrap_or_default()
                    );
                    let mut names: Vec<_> = match part.acks {
                        1 => vec![name.clone()],
                        cbgs => (1..=cbgs).map(|cbg| format!("{name}, CBG {cbg}")).collect(),
                    };
                    names.extend(type3.with_ndi.then(|| format!("{name}, NDI")));
                    names
                })
                .map(|name| other(&name))
                .collect();
        }
        let mut meanings = vec![other("nothing"); layout.size as usize];
        meanings[..layout.header_bits()].fill(other("header"));
        for (index, item) in self.items.iter().enumerate() {
            for (position, units) in layout.bits_of(occasion, index) {
                if units & item.scheduled != 0 {
                    meanings[position] = Meaning {
                        item: Some(index),
                        detail: self.detail(item, units & item.scheduled),
                    };
                }
            }
        }
        meanings
    }

    fn detail(&self, item: &Item, units: Units) -> String {
        let (first_tb, second_tb) = (units & ((1 << TB_SHIFT) - 1), units >> TB_SHIFT);
        let either = first_tb | second_tb;
        let (first, last) = (
            either.trailing_zeros() + 1,
            Units::BITS - either.leading_zeros(),
        );
        let part = match item.assignment.source {
            Source::Control(_) => Some("no PDSCH".to_owned()),
            _ if item.field.cbg_based => Some(format!("CBG {first}")),
            _ if item.assignment.pdschs.len() == 1 && item.field.sub == Sub::First => None,
            _ if first == last => Some(format!("PDSCH {first}")),
            _ => Some(format!("PDSCH {first}-{last}")),
        };
        let tb = match (first_tb, second_tb) {
            _ if item.scheduled >> TB_SHIFT == 0 => None,
            (_, 0) => Some("TB 1".to_owned()),
            (0, _) => Some("TB 2".to_owned()),
            _ => Some("both TBs".to_owned()),
        };
        Assumption::list(part.into_iter().chain(tb))
    }
}
