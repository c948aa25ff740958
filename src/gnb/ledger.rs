//! The feedback occasions that lie ahead.

use crate::codebook::{Entry, Known, Occasion};

/// An occasion, with what the gNB has asked of it.
#[derive(Debug, Clone, Default)]
pub(crate) struct Booking<'m> {
    pub occasion: Occasion<'m>,
    /// Some entry is known to one side only.
    pub views_differ: bool,
    pub grant_missed: bool,
    /// The slot of cell 0 in which its UL grant came.
    pub grant_slot: u32,
    /// Under enhanced Type-2, the PDSCH group of its DCIs, and whether the other is requested too.
    pub group: Option<u8>,
    pub both_groups: bool,
    pub one_shot: bool,
}

impl<'m> Booking<'m> {
    #[inline]
    pub fn add_dci(&mut self, entry: Entry<'m>) {
        self.views_differ |= entry.known != Known::new(true, true);
        self.occasion.push_next_dci(entry);
    }

    /// Adds a configured transmission, or a DCI from an earlier occasion.
    pub fn add_other(&mut self, entry: Entry<'m>) {
        self.views_differ |= entry.known != Known::new(true, true);
        self.occasion.insert(entry);
    }

    #[inline]
    pub fn clear(&mut self) {
        self.occasion.clear();
        (self.views_differ, self.grant_missed) = (false, false);
        (self.group, self.both_groups, self.one_shot) = (None, false, false);
    }
}

/// A ring of bookings, indexed by feedback slot or subslot. It reuses their memory.
#[derive(Debug)]
pub(crate) struct Ledger<'m> {
    ring: Box<[Booking<'m>]>,
}

impl<'m> Ledger<'m> {
    /// A ledger in which any `span` consecutive occasions have places of their own.
    pub fn new(span: u64) -> Self {
        let size = span.next_power_of_two() as usize;
        Self {
            ring: vec![Booking::default(); size].into(),
        }
    }

    #[inline]
    pub fn get(&self, feedback: u64) -> &Booking<'m> {
        &self.ring[feedback as usize & (self.ring.len() - 1)]
    }

    #[inline]
    pub fn get_mut(&mut self, feedback: u64) -> &mut Booking<'m> {
        &mut self.ring[feedback as usize & (self.ring.len() - 1)]
    }
}
