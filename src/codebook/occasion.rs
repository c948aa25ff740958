//! Everything that asks for HARQ-ACK in one slot, and each end's view of it.

use super::{Field, Units};
use crate::nr::{Feedback, MAX_CELLS, Source};

/// An end of the link.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Side {
    Gnb = 1,
    Ue = 2,
}

/// The sides that know of an entry. Only the gNB knows a missed DCI, and only the UE an SPS
/// PDSCH whose release it missed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Known(u8);

impl Known {
    pub const NEITHER: Self = Self(0);

    #[inline]
    pub fn new(gnb: bool, ue: bool) -> Self {
        Self(u8::from(gnb) * Side::Gnb as u8 + u8::from(ue) * Side::Ue as u8)
    }

    #[inline]
    pub fn to(self, side: Side) -> bool {
        self.0 & side as u8 != 0
    }

    /// The sides that are in both.
    pub fn within(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    #[inline]
    pub fn set(&mut self, side: Side, knows: bool) {
        self.0 = self.0 & !(side as u8) | (u8::from(knows) * side as u8);
    }
}

/// The fields of a DCI that bear on the codebook, as sent. A DAI runs from 1 to its modulus, and
/// 0 stands for a field that the DCI lacks.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct DciFields {
    pub counter_dai: u8,
    pub total_dai: u8,
    /// The total DAI of the other PDSCH group or, in a proposal, of the other sub-codebook.
    pub other_total_dai: u8,
    pub group: u8,
    pub nfi: bool,
    /// Present when `other_total_dai` is.
    pub other_nfi: bool,
    pub both_groups: bool,
    /// The request for a Type-3 codebook.
    pub one_shot: bool,
}

/// One DCI or configured transmission.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Entry<'f> {
    pub field: &'f Field,
    /// The start of its monitoring occasion, or of a configured transmission's slot.
    pub tick: u32,
    pub scheduled: Units,
    /// The UE's results.
    pub decoded: Units,
    /// A bit for each of the cell's HARQ processes that waits for this entry's HARQ-ACK.
    pub processes: u32,
    pub dci: DciFields,
    /// 0 if it points at this occasion. Entries that pointed at one earlier occasion share an age.
    pub age: u16,
    pub known: Known,
}

impl Entry<'_> {
    #[inline]
    pub fn is_fallback(&self) -> bool {
        self.field.fallback
    }

    /// DCIs count by monitoring occasion, cell and TRP. SPS bits follow, by cell, configuration
    /// and slot (38.213 9.1.3.1, 9.1.2).
    pub fn order(&self) -> (bool, u32, u8, u32) {
        let Field { cell, trp, .. } = *self.field;
        match self.field.source {
            Source::Configured(config) => (true, cell.into(), config, self.tick),
            _ => (false, self.tick, cell, trp.into()),
        }
    }
}

/// The DAI fields of an UL grant. A scheme decides what each index counts.
pub(crate) type UlDai = [u8; 2 * MAX_CELLS];

/// A feedback occasion.
#[derive(Debug, Clone, Default)]
pub(crate) struct Occasion<'f> {
    pub feedback: Feedback,
    pub on_pusch: bool,
    /// `None` on PUCCH, and on a PUSCH whose grant has no DAI.
    pub ul_dai: Option<UlDai>,
    entries: Vec<Entry<'f>>,
    /// Once arranged, this many entries at the end are configured ones.
    configured: usize,
    out_of_order: bool,
}

impl<'f> Occasion<'f> {
    /// Empties the occasion and keeps its memory.
    pub fn clear(&mut self) {
        self.entries.clear();
        (self.on_pusch, self.ul_dai) = (false, None);
        (self.configured, self.out_of_order) = (0, false);
    }

    pub fn send_on_pusch(&mut self, with_dai: bool) {
        self.on_pusch = true;
        self.ul_dai = with_dai.then(UlDai::default);
    }

    /// Adds a DCI that counts after all those added so far.
    #[inline]
    pub fn push_next_dci(&mut self, entry: Entry<'f>) {
        self.entries.push(entry);
    }

    /// Adds any entry, in any order.
    pub fn insert(&mut self, entry: Entry<'f>) {
        self.configured += usize::from(entry.field.source.format().is_none());
        self.out_of_order = true;
        self.entries.push(entry);
    }

    #[inline]
    pub(super) fn arrange(&mut self) {
        if std::mem::take(&mut self.out_of_order) {
            self.entries.sort_unstable_by_key(Entry::order);
        }
    }

    #[inline]
    pub fn entries(&self) -> &[Entry<'f>] {
        &self.entries
    }

    pub fn entries_mut(&mut self) -> &mut [Entry<'f>] {
        &mut self.entries
    }

    /// The DCIs of a numbered occasion, which are its first entries.
    #[inline]
    pub fn dcis(&self) -> &[Entry<'f>] {
        &self.entries[..self.entries.len() - self.configured]
    }

    #[inline]
    pub fn dcis_mut(&mut self) -> &mut [Entry<'f>] {
        let dcis = self.entries.len() - self.configured;
        &mut self.entries[..dcis]
    }

    #[inline]
    pub(super) fn seen_by(&self, side: Side) -> View<'_> {
        View {
            occasion: self,
            side,
        }
    }

    /// Becomes a copy of `other` without allocating.
    pub fn copy_from(&mut self, other: &Self) {
        let mut entries = std::mem::take(&mut self.entries);
        entries.clone_from(&other.entries);
        *self = Self { entries, ..*other };
    }
}

/// An entry's key in a [`Layout`](super::Layout). It tells a scheme nothing about missed DCIs.
#[derive(Debug, Clone, Copy)]
pub(super) struct EntryId(pub(super) usize);

/// What one side knows of an occasion. Schemes lay codebooks out from this alone.
#[derive(Debug, Clone, Copy)]
pub(super) struct View<'a> {
    occasion: &'a Occasion<'a>,
    side: Side,
}

impl<'a> View<'a> {
    /// The DCIs that it detected or sent, in counting order.
    #[inline]
    pub fn dcis(self) -> impl DoubleEndedIterator<Item = (EntryId, &'a Entry<'a>)> + Clone {
        self.known(0, self.occasion.dcis())
    }

    /// Its SPS PDSCHs or configured grants, in the order of their bits.
    #[inline]
    pub fn configured(self) -> impl Iterator<Item = (EntryId, &'a Entry<'a>)> {
        let first = self.occasion.dcis().len();
        self.known(first, &self.occasion.entries[first..])
    }

    #[inline]
    pub fn has_configured(self) -> bool {
        self.configured().next().is_some()
    }

    pub fn feedback(self) -> Feedback {
        self.occasion.feedback
    }

    #[inline]
    pub fn on_pusch(self) -> bool {
        self.occasion.on_pusch
    }

    #[inline]
    pub fn ul_dai(self, index: usize) -> Option<u8> {
        self.occasion.ul_dai.as_ref().map(|fields| fields[index])
    }

    #[inline]
    fn known(
        self,
        first: usize,
        entries: &'a [Entry<'a>],
    ) -> impl DoubleEndedIterator<Item = (EntryId, &'a Entry<'a>)> + Clone {
        let numbered = entries.iter().enumerate();
        numbered
            .filter(move |(_, entry)| entry.known.to(self.side))
            .map(move |(index, entry)| (EntryId(first + index), entry))
    }
}
