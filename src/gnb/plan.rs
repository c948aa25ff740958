//! A configuration compiled into tables: for each slot of the period, what could be scheduled.
//!
//! A *lane* is one TRP of one cell. It has its own PDCCH, and at most one DCI in a slot.

use crate::codebook::Field;
use crate::nr::Source;

/// A PDSCH that is sent. Times count from the start of the DCI's slot.
#[derive(Debug, Clone)]
pub(crate) struct Reception {
    /// Its place in the row.
    pub index: u8,
    /// The slots of its repetitions.
    pub slots: Box<[u16]>,
    /// The instants at which its first slot starts and at which the UE has received it.
    pub start: u32,
    pub end: u32,
}

/// A feedback occasion that a K1 reaches in time.
#[derive(Debug, Clone)]
pub(crate) struct Target {
    /// Slots or subslots from the start of the current slot of cell 0.
    pub delay: u32,
    pub field: Field,
}

/// One way to use a slot: a row, sent by one DCI format or by SPS.
#[derive(Debug, Clone)]
pub(crate) struct Grant {
    pub source: Source,
    pub row: u8,
    /// None for a control DCI.
    pub pdschs: Box<[Reception]>,
    /// The slots, from this one, of its first PDSCH and of its row's last entry.
    pub first_slot: u32,
    pub last_slot: u32,
    /// Earliest first.
    pub targets: Box<[Target]>,
    /// Its field if it may be sent with the inapplicable K1.
    pub untimed: Option<Field>,
    /// The `delay` from which the UE could report it.
    pub ready: u32,
    /// Slots of cell 0 until the UE has processed it, which a process without feedback rests for.
    pub processing_slots: u32,
    pub tbs: u8,
    pub cbg_based: bool,
    /// No other grant of its list has fewer PDSCHs.
    pub shortest: bool,
}

/// The choices of an SPS configuration in one slot.
#[derive(Debug, Clone)]
pub(crate) struct SpsChoices {
    pub data: Grant,
    pub release: Option<Grant>,
}

/// The choices in one slot of a lane. Each list has the rows with most PDSCHs first.
#[derive(Debug, Clone, Default)]
pub(crate) struct SlotPlan {
    pub monitored: bool,
    pub regular: Box<[Grant]>,
    pub fallback: Box<[Grant]>,
    pub control: Box<[Grant]>,
    /// For each configuration, if a PDSCH could start here.
    pub sps: Box<[Option<SpsChoices>]>,
}

#[derive(Debug, Clone)]
pub(crate) struct LanePlan {
    pub cell: usize,
    pub trp: u8,
    /// Ticks in one of its slots, a power of two.
    pub stride: u64,
    pub slots: Box<[SlotPlan]>,
}

#[derive(Debug, Clone)]
pub(crate) struct Plan {
    /// In slots of cell 0.
    pub period: u64,
    pub subslots: u64,
    /// The most slots from a DCI to its last PDSCH.
    pub lookahead: usize,
    /// In the order in which DCIs count.
    pub lanes: Box<[LanePlan]>,
    /// For each slot of cell 0, the `delay` of each occasion whose UL grant would come in it.
    pub ul_grants: Box<[Vec<u32>]>,
}

impl Plan {
    pub fn grants(&self) -> impl Iterator<Item = &Grant> {
        let slots = self.lanes.iter().flat_map(|lane| &lane.slots);
        slots.flat_map(|slot| {
            let sps = slot.sps.iter().flatten();
            let sps = sps.flat_map(|sps| std::iter::once(&sps.data).chain(&sps.release));
            let lists = [&slot.regular, &slot.fallback, &slot.control];
            lists.into_iter().flatten().chain(sps)
        })
    }

    /// The PDSCHs of each DCI of a cell, if that is always the same and the cell has no SPS.
    pub fn constant_pdschs(&self, cell: usize) -> Option<usize> {
        let slots = self
            .lanes
            .iter()
            .filter(|lane| lane.cell == cell)
            .flat_map(|lane| &lane.slots);
        let grants = slots
            .clone()
            .flat_map(|slot| slot.regular.iter().chain(&slot.fallback));
        let mut counts = grants.map(|grant| grant.pdschs.len());
        let first = counts.next()?;
        let no_sps = slots.clone().all(|slot| slot.sps.is_empty());
        (no_sps && counts.all(|count| count == first)).then_some(first)
    }

    /// The most slots of cell 0 for which anything is booked ahead.
    pub fn horizon(&self) -> u64 {
        let targets = self.grants().flat_map(|grant| &grant.targets);
        let delays = targets.map(|target| target.delay);
        let delays = delays.chain(self.grants().map(|grant| grant.ready));
        let longest = delays.chain(self.ul_grants.iter().flatten().copied()).max();
        u64::from(longest.unwrap_or(0)) / self.subslots + 1
    }
}
