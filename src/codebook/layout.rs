//! Where one side puts each field, how bits are written and read there, and whether two sides agree.

use std::hint::select_unpredictable;

use super::field::{Bit, Setting};
use super::occasion::{EntryId, View};
use super::{Entry, Occasion, Units};

const UNPLACED: u32 = u32::MAX;

/// What a codebook is made of.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) enum Form {
    /// Fields, placed one after another.
    #[default]
    Dynamic,
    /// Fields whose bits have fixed places: the whole Type-1 codebook.
    SemiStatic,
    /// One bit for each entry: the fallback cases of Type-1.
    Fallback,
    /// HARQ processes, whatever the entries: Type-3.
    OneShot,
}

/// One side's plan of a codebook.
#[derive(Debug, Default)]
pub(crate) struct Layout {
    /// In bits. 0 means that no codebook is sent.
    pub size: u32,
    pub form: Form,
    /// Bits that come first and that the gNB reads before the rest. They count in `size`.
    pub(super) header: Vec<bool>,
    /// Bits of DCIs that the DAIs show to be missed, as far as n_HARQ-ACK counts them.
    pub(super) presumed_missed: u32,
    starts: Vec<u32>,
}

impl Layout {
    #[inline]
    pub(super) fn reset(&mut self, occasion: &Occasion) {
        (self.size, self.form, self.presumed_missed) = (0, Form::Dynamic, 0);
        self.header.clear();
        self.starts.clear();
        self.starts.resize(occasion.entries().len(), UNPLACED);
    }

    /// Becomes a copy of `other` without allocating.
    pub fn copy_from(&mut self, other: &Self) {
        (self.size, self.form) = (other.size, other.form);
        self.presumed_missed = other.presumed_missed;
        self.header.clone_from(&other.header);
        self.starts.clone_from(&other.starts);
    }

    pub fn header_bits(&self) -> usize {
        self.header.len()
    }

    #[inline]
    pub(super) fn put(&mut self, entry: EntryId, start: u32) {
        self.starts[entry.0] = start;
    }

    /// Takes out every field that starts at or after the end.
    pub(super) fn drop_overhang(&mut self) {
        let beyond = self.starts.iter_mut().filter(|start| **start >= self.size);
        beyond.for_each(|start| *start = UNPLACED);
    }

    /// Appends a bit for each SPS PDSCH or configured grant.
    #[inline]
    pub(super) fn append_configured(&mut self, view: View) {
        for (id, _) in view.configured() {
            self.put(id, self.size);
            self.size += 1;
        }
    }

    /// The position and the units of each bit of the occasion's `index`-th entry.
    #[inline]
    pub fn bits_of<'a>(
        &self,
        occasion: &Occasion<'a>,
        index: usize,
    ) -> impl Iterator<Item = (usize, Units)> + 'a {
        let start = self.starts[index];
        let bits = occasion.entries()[index].field.bits(self.setting(occasion));
        let placed = bits.iter().filter(move |_| start != UNPLACED);
        placed.map(move |bit| ((start + bit.offset) as usize, bit.units))
    }

    #[inline(always)]
    fn setting(&self, occasion: &Occasion) -> Setting {
        match (self.form, occasion.on_pusch) {
            (Form::Fallback, _) => Setting::Alone,
            (_, false) => Setting::Pucch,
            (_, true) => Setting::Pusch,
        }
    }

    /// The UE's codebook, `true` for ACK. Whatever no field covers is NACK.
    #[inline(always)]
    pub fn write(&self, occasion: &Occasion, bits: &mut Vec<bool>) {
        bits.clear();
        if !self.header.is_empty() {
            bits.extend(&self.header);
        }
        bits.resize(self.size as usize, false);
        let (bits, setting) = (&mut bits[..], self.setting(occasion));
        for (&start, entry) in self.starts.iter().zip(occasion.entries()) {
            for_each_bit(start, entry.field.bits(setting), |position, units| {
                let scheduled = units & entry.scheduled;
                bits[position] |= (scheduled != 0) & (scheduled & !entry.decoded == 0);
            });
        }
    }

    /// Each entry, with its units that the gNB takes as acknowledged in `bits`.
    #[inline]
    pub fn read<'a, 'f>(
        &self,
        occasion: &'a Occasion<'f>,
        bits: &[bool],
    ) -> impl Iterator<Item = (&'a Entry<'f>, Units)> {
        let placed = self.starts.iter().zip(occasion.entries());
        let setting = self.setting(occasion);
        placed.map(move |(&start, entry)| {
            let (mut covered, mut nacked) = (0, 0);
            for_each_bit(start, entry.field.bits(setting), |position, units| {
                covered |= units;
                nacked |= select_unpredictable(bits.get(position) == Some(&true), 0, units);
            });
            (entry, covered & !nacked)
        })
    }

    /// Whether the UE reports an SPS PDSCH that the gNB has released in the Type-1 occasion of
    /// something that the UE missed, such as the release itself.
    fn takes_missed_place(&self, occasion: &Occasion, gnb: &Self) -> bool {
        let only_in = |one: &Self, other: &Self, index: usize| {
            one.starts[index] != UNPLACED && other.starts[index] == UNPLACED
        };
        let configured = occasion.dcis().len()..occasion.entries().len();
        let released = configured.filter(|&index| only_in(self, gnb, index));
        let mut taken = released.flat_map(|index| self.bits_of(occasion, index));
        taken.any(|(position, _)| {
            let missed = (0..gnb.starts.len()).filter(|&index| only_in(gnb, self, index));
            let mut expected = missed.flat_map(|index| gnb.bits_of(occasion, index));
            expected.any(|(other, _)| other == position)
        })
    }

    /// The bits that count for PUCCH power control (38.213 7.2.1).
    pub fn n_harq_ack(&self, occasion: &Occasion) -> u32 {
        if self.form == Form::OneShot {
            return self.size;
        }
        let mut count = self.presumed_missed + self.header.len() as u32;
        for (index, entry) in occasion.entries().iter().enumerate() {
            // A result that is repeated over the CBG bits counts once.
            let mut uncounted = entry.scheduled;
            for (_, units) in self.bits_of(occasion, index) {
                count += u32::from(units & uncounted != 0);
                uncounted &= !units;
            }
        }
        count
    }
}

/// Visits the position and the units of each bit of a field that starts at `start`.
/// Most fields have one bit, which needs no loop.
#[inline(always)]
fn for_each_bit(start: u32, bits: &[Bit], mut visit: impl FnMut(usize, Units)) {
    let mut visit = |bit: &Bit| visit((start + bit.offset) as usize, bit.units);
    match bits {
        _ if start == UNPLACED => {}
        [only] => visit(only),
        several => several.iter().for_each(visit),
    }
}

/// Bits as every output writes them: `0` and `1`, the first bit first.
pub(crate) fn digits(bits: &[bool]) -> String {
    bits.iter()
        .map(|&bit| if bit { '1' } else { '0' })
        .collect()
}

/// How the UE's codebook compares with what the gNB expects.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Outcome {
    Aligned,
    /// The UE sends none, and the gNB expects some.
    NoFeedback,
    SizeMismatch,
    /// The sizes are equal, yet the gNB reads something else where the UE put a field.
    Misaligned,
}

impl Outcome {
    pub fn name(self) -> &'static str {
        match self {
            Self::Aligned => "aligned",
            Self::NoFeedback => "no_feedback",
            Self::SizeMismatch => "size_mismatch",
            Self::Misaligned => "misaligned",
        }
    }

    pub fn of(occasion: &Occasion, ue: &Layout, gnb: &Layout) -> Self {
        if ue.size != gnb.size {
            return match ue.size {
                0 => Self::NoFeedback,
                _ => Self::SizeMismatch,
            };
        }
        let in_place = match (ue.form, gnb.form) {
            _ if ue.size == 0 => true,
            (Form::OneShot, Form::OneShot) => true,
            (Form::SemiStatic, Form::SemiStatic) => !ue.takes_missed_place(occasion, gnb),
            (Form::OneShot, _) | (_, Form::OneShot) => false,
            (Form::Dynamic, Form::Dynamic) => {
                let mut starts = ue.starts.iter().zip(&gnb.starts);
                starts.all(|(ue, gnb)| *ue == UNPLACED || ue == gnb)
            }
            _ => (0..occasion.entries().len()).all(|index| {
                let first = |layout: &Layout| Some(layout.bits_of(occasion, index).next()?.0);
                first(ue).is_none() || first(ue) == first(gnb)
            }),
        };
        if in_place {
            Self::Aligned
        } else {
            Self::Misaligned
        }
    }
}
