//! The gNB's HARQ processes of one cell. It knows what it sent and what it read, and nothing else.

use std::collections::VecDeque;
use std::hint::select_unpredictable;

use crate::codebook::Units;
use crate::nr::{Cell, PerTb, TbId};

/// The gNB's record of one TB of a process.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Block {
    pub ndi: bool,
    pub transmissions: u8,
    /// The CBGs still to be sent, a TB without CBGs being one; 0 if the gNB is done with it.
    pub parts: u8,
    /// It only fills a PDSCH of a row that is longer than the queue.
    pub padding: bool,
    /// Its place in the field of the transmission that awaits HARQ-ACK; 0 if there is none.
    pub units: Units,
}

impl Block {
    /// Counts a transmission of the waiting TB or, if there is none, of a new one of `whole`.
    /// A process `for_sps` is retransmitted with NDI 1, whatever came before (38.321 5.3.1).
    #[inline(always)]
    pub fn transmit(&mut self, whole: u8, for_sps: bool) {
        let new = self.parts == 0;
        self.ndi = (self.ndi ^ new) | for_sps;
        self.transmissions = select_unpredictable(new, 0, self.transmissions) + 1;
        self.parts = select_unpredictable(new, whole, self.parts);
    }

    /// Leaves to be sent the CBGs that a CBG-based report has NACKed.
    pub fn narrow_to_nacked(&mut self, acked: Units) {
        if self.units.count_ones() > 1 {
            self.parts = ((self.units & !acked) >> self.units.trailing_zeros()) as u8;
        }
    }
}

/// What the gNB makes of a transmission.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Verdict {
    pub ack: bool,
    /// It will not send the TB again.
    pub done: bool,
}

/// Processes are kept as sets, with a bit for each.
#[derive(Debug, Clone)]
pub(crate) struct Harq {
    pub blocks: PerTb<Block>,
    count: u8,
    /// The processes at which a run of several may start.
    starts: u32,
    /// Not awaiting HARQ-ACK or resting.
    free: u32,
    /// Holding a TB that is to be sent again.
    pending: u32,
    /// Not kept for SPS.
    dynamic: u32,
    pub disabled: u32,
    /// The search for a process starts here, so that all are used in turn.
    next: u8,
    /// Processes without feedback, with the slot of cell 0 from which they are free.
    resting: VecDeque<(u64, u32)>,
    pub codewords: u8,
    /// The `parts` of a whole TB.
    pub whole: u8,
    max_transmissions: u8,
}

impl Harq {
    /// Where every DCI has `constant_pdschs`, processes are used in fixed blocks of that many, so
    /// that retransmissions never leave a gap too short to use.
    pub fn new(
        cell: &Cell,
        cbgs: usize,
        constant_pdschs: Option<usize>,
        max_transmissions: u8,
    ) -> Self {
        let first = |count: u8| ((1_u64 << count) - 1) as u32;
        let all = first(cell.harq_processes);
        let block = constant_pdschs
            .filter(|_| cell.feedback_disabled == 0)
            .unwrap_or(1);
        let blocks = (0..usize::from(cell.harq_processes) / block).map(|index| index * block);
        Self {
            blocks: PerTb::filled(Block::default()),
            count: cell.harq_processes,
            starts: blocks.fold(0, |starts, process| starts | 1 << process),
            free: all,
            pending: 0,
            dynamic: all & !first(cell.sps.iter().map(|sps| sps.harq_processes).sum()),
            disabled: cell.feedback_disabled,
            next: 0,
            resting: VecDeque::new(),
            codewords: cell.codewords,
            whole: first(cbgs as u8) as u8,
            max_transmissions,
        }
    }

    /// The processes that wait for a retransmission.
    #[inline(always)]
    pub fn waiting(&self) -> u32 {
        self.free & self.pending
    }

    pub fn is_free(&self, process: u8) -> bool {
        self.free >> process & 1 == 1
    }

    #[inline(always)]
    pub fn is_dynamic(&self, process: u8) -> bool {
        self.dynamic >> process & 1 == 1
    }

    /// The process after this one.
    #[inline(always)]
    pub fn after(&self, process: u8) -> u8 {
        if process + 1 == self.count {
            0
        } else {
            process + 1
        }
    }

    /// The first of `pdschs` consecutive free processes among `allowed` (38.214 5.1), and whether
    /// they hold a retransmission, which they do wherever that is possible.
    #[inline(always)]
    pub fn pick(&self, pdschs: u32, allowed: u32) -> Option<(u8, bool)> {
        let waiting = self.waiting() & allowed;
        let free = self.free & self.dynamic & allowed;
        let (starts, retransmits) = match pdschs {
            1 => (
                select_unpredictable(waiting != 0, waiting, free),
                waiting != 0,
            ),
            _ => self.runs(pdschs, free, waiting),
        };
        let turn = starts.rotate_right(self.next.into()).trailing_zeros();
        (starts != 0).then_some(((turn as u8 + self.next) % 32, retransmits))
    }

    #[inline(never)]
    fn runs(&self, length: u32, free: u32, waiting: u32) -> (u32, bool) {
        let count = u32::from(self.count);
        // A second copy above the first makes the shifts wrap round at the number of processes.
        let twice = |set: u32| u64::from(set) | u64::from(set) << count;
        let (free, waiting) = (twice(free), twice(waiting));
        let (mut starts, mut covering) = (u64::from(self.starts), 0);
        for step in 0..length {
            starts &= free >> step;
            covering |= waiting >> step;
        }
        let retransmits = starts & covering != 0;
        if retransmits {
            starts &= covering;
        }
        // A run that touches a busy process leaves the free ones together.
        let snug = starts & !(free >> (count - 1) & free >> length);
        (if snug != 0 { snug } else { starts } as u32, retransmits)
    }

    /// Marks processes as sent; the search goes on from `next`.
    #[inline(always)]
    pub fn occupy(&mut self, processes: u32, next: u8) {
        self.free &= !processes;
        self.pending &= !processes;
        self.next = next;
    }

    /// Frees processes whose TBs have all had their verdict.
    #[inline(always)]
    pub fn release(&mut self, processes: u32) {
        self.free |= processes;
    }

    /// Frees processes without feedback once the UE has processed their PDSCH (38.214 5.1).
    pub fn rest(&mut self, processes: u32, until_slot: u64) {
        let place = self
            .resting
            .partition_point(|&(slot, _)| slot <= until_slot);
        self.resting.insert(place, (until_slot, processes));
    }

    pub fn wake(&mut self, slot: u64) {
        while let Some((_, processes)) = self.resting.pop_front_if(|(until, _)| *until <= slot) {
            self.release(processes);
        }
    }

    /// Whether a TB was part of the transmission whose HARQ-ACK is due. If not, it may still be
    /// waiting, because DCI 1_0 has sent the other TB alone.
    pub fn awaits_verdict(&mut self, id: TbId) -> bool {
        let block = &self.blocks[id];
        self.pending |= u32::from(block.units == 0 && block.parts != 0) << id.process;
        block.units != 0
    }

    /// Acts on the units that were read as ACK. `last` denies a TB any further transmission.
    #[inline(always)]
    pub fn judge(&mut self, id: TbId, acked: Units, last: bool) -> Verdict {
        let block = &mut self.blocks[id];
        let ack = std::mem::take(&mut block.units) & !acked == 0;
        let done = ack | last | (block.transmissions >= self.max_transmissions);
        block.parts = select_unpredictable(done, 0, block.parts);
        self.pending |= u32::from(!done) << id.process;
        Verdict { ack, done }
    }

    /// The units that stand for the acknowledged CBGs of a Type-3 codebook.
    pub fn units_of(&self, id: TbId, cbg_acks: u8) -> Units {
        match self.blocks[id].units {
            units if cbg_acks & self.whole == self.whole => units,
            units if units.count_ones() > 1 => {
                Units::from(cbg_acks & self.whole) << units.trailing_zeros()
            }
            _ => 0,
        }
    }
}
