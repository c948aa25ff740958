//! Choosing what to send in a slot of a lane.

use rand::RngExt;

use super::plan::{Grant, SlotPlan, Target};
use super::settings::RowChoice;
use super::{Harq, Ledger, Recovery, SchedulerSettings};
use crate::random::{Chance, Rng};

/// What a lane's earlier DCIs leave possible: its PDSCHs and their feedback stay in order (38.214 5.1).
#[derive(Debug, Clone, Copy)]
pub(crate) struct LaneState {
    pub index: usize,
    /// The current slot, and the first that no PDSCH has taken.
    pub slot: u64,
    pub free_from: u64,
    /// The next slot that is kept for SPS.
    pub reserved: u64,
    pub last_feedback: u64,
}

impl LaneState {
    pub fn new(index: usize) -> Self {
        Self {
            index,
            slot: 0,
            free_from: 0,
            reserved: u64::MAX,
            last_feedback: 0,
        }
    }

    /// Whether a grant of this slot fits between the earlier PDSCHs and the next SPS slot.
    #[inline(always)]
    pub fn has_room(&self, grant: &Grant) -> bool {
        self.slot + u64::from(grant.first_slot) >= self.free_from
            && self.slot + u64::from(grant.last_slot) < self.reserved
    }

    /// Gives a grant of this slot every slot up to its last.
    #[inline(always)]
    pub fn occupy(&mut self, grant: &Grant) {
        self.free_from = self.slot + u64::from(grant.last_slot) + 1;
    }
}

/// A DCI that the gNB has decided to send.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Decision<'m> {
    pub grant: &'m Grant,
    /// `None` for the inapplicable K1, or if no process needs feedback.
    pub target: Option<&'m Target>,
    pub first_process: u8,
}

/// What a decision depends on.
#[derive(Clone, Copy)]
pub(crate) struct Situation<'a, 'm> {
    pub lane: &'a LaneState,
    pub harq: &'a Harq,
    pub ledger: &'a Ledger<'m>,
    pub recovery: Option<&'a Recovery<'m>>,
    /// The first feedback slot or subslot of the current slot of cell 0.
    pub now: u64,
    /// New TBs that wait.
    pub backlog: u32,
    /// If false, every DCI has the same row of one PDSCH, and nothing else is sent.
    pub several_rows: bool,
    /// The processes that need no feedback.
    pub disabled: u32,
}

impl<'m> Situation<'_, 'm> {
    /// Whether only the lack of a PDSCH group keeps it from sending.
    pub fn lacks_only_a_group(self, slot: &'m SlotPlan) -> bool {
        let unhindered = Self {
            recovery: None,
            ..self
        };
        self.recovery.is_some() && unhindered.data(&slot.regular, 0, false).is_some()
    }

    #[inline(always)]
    pub fn decide(self, slot: &'m SlotPlan, wish: Wish) -> Option<Decision<'m>> {
        if wish.control
            && let Some(decision) = self.control(slot)
        {
            return Some(decision);
        }
        if wish.fallback
            && let Some(decision) = self.data(&slot.fallback, wish.first_row, true)
        {
            return Some(decision);
        }
        let data = self.data(&slot.regular, wish.first_row, false);
        data.or_else(|| self.request(slot))
    }

    /// The earliest occasion that a DCI can still point at. An UL grant closes its occasion.
    #[inline(always)]
    pub fn target(self, grant: &'m Grant, fallback: bool) -> Option<&'m Target> {
        grant
            .targets
            .iter()
            .find(|target| self.is_open(target, fallback))
    }

    #[inline(always)]
    fn is_open(self, target: &Target, fallback: bool) -> bool {
        let feedback = self.now + u64::from(target.delay);
        let booking = self.ledger.get(feedback);
        feedback >= self.lane.last_feedback
            && !booking.occasion.on_pusch
            && self
                .recovery
                .is_none_or(|r| r.admits(self.lane.index, booking, feedback, fallback))
    }

    /// The first grant that can be sent, or a later one if only that holds a retransmission.
    #[inline(always)]
    fn data(self, grants: &'m [Grant], first_row: u32, fallback: bool) -> Option<Decision<'m>> {
        if !self.several_rows {
            return Some(self.offer(grants.first()?, fallback)?.0);
        }
        let first = ((u64::from(first_row) * grants.len() as u64) >> u32::BITS) as usize;
        let mut second_best = None;
        for index in first..first + grants.len() {
            let grant = &grants[index.checked_sub(grants.len()).unwrap_or(index)];
            match self.offer(grant, fallback) {
                Some((decision, true)) => return Some(decision),
                Some((decision, false)) => second_best = second_best.or(Some(decision)),
                None => {}
            }
        }
        second_best
    }

    /// How a grant could be sent, and whether that puts retransmissions first.
    #[inline(always)]
    fn offer(self, grant: &'m Grant, fallback: bool) -> Option<(Decision<'m>, bool)> {
        let waiting = self.harq.waiting();
        let pdschs = if self.several_rows {
            grant.pdschs.len() as u32
        } else {
            1
        };
        let too_long = pdschs > self.backlog
            && !grant.shortest
            && pdschs > self.backlog + waiting.count_ones();
        // A lone row of one PDSCH in one slot is never in its own way.
        if too_long || (self.several_rows && !self.lane.has_room(grant)) {
            return None;
        }
        let target = self.target(grant, fallback);
        let untimed = || {
            self.recovery
                .is_some_and(|r| r.admits_untimed(self.backlog > pdschs))
                && grant.untimed.is_some()
        };
        let allowed = match self.disabled {
            _ if target.is_some() || untimed() => u32::MAX,
            0 => return None,
            disabled => disabled,
        };
        let (first_process, retransmits) = self.harq.pick(pdschs, allowed)?;
        let decision = Decision {
            grant,
            target,
            first_process,
        };
        (self.backlog > 0 || retransmits).then_some((decision, retransmits | (waiting == 0)))
    }

    /// A DCI without PDSCH. Under Type-1 it takes the place of one, so it needs that room.
    fn control(self, slot: &'m SlotPlan) -> Option<Decision<'m>> {
        let mut grants = slot
            .control
            .iter()
            .filter(|grant| self.lane.has_room(grant));
        grants.find_map(|grant| {
            Some(Decision {
                grant,
                target: Some(self.target(grant, false)?),
                first_process: 0,
            })
        })
    }

    /// A DCI that only requests one-shot feedback, for when there is no data to carry the request.
    #[inline(always)]
    fn request(self, slot: &'m SlotPlan) -> Option<Decision<'m>> {
        let recovery = self
            .recovery
            .filter(|recovery| recovery.wants_request(u64::MAX))?;
        let useful = |target: &Target| recovery.wants_request(self.now + u64::from(target.delay));
        self.control(slot)
            .filter(|decision| decision.target.is_some_and(useful))
    }
}

/// The scheduler's settings, ready for the loop.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Scheduler {
    load: Chance,
    fallback: Chance,
    control: Chance,
    random_rows: bool,
}

impl Scheduler {
    pub fn new(settings: &SchedulerSettings) -> Self {
        Self {
            load: Chance::new(settings.load.get()),
            fallback: Chance::new(settings.fallback_share.get()),
            control: Chance::new(settings.control_share.get()),
            random_rows: settings.row_choice == RowChoice::Random,
        }
    }

    /// Whether it tries to send a DCI in this slot.
    #[inline(always)]
    pub fn tries(&self, slot: &SlotPlan, rng: &mut Rng) -> bool {
        slot.monitored && self.load.happens(rng)
    }

    /// Whether a [`Wish`] can be other than the default.
    pub fn has_wishes(&self) -> bool {
        self.random_rows || [self.control, self.fallback] != [Chance::NEVER; 2]
    }

    #[inline(always)]
    pub fn wish(&self, rng: &mut Rng) -> Wish {
        Wish {
            control: self.control.happens(rng),
            fallback: self.fallback.happens(rng),
            first_row: if self.random_rows { rng.random() } else { 0 },
        }
    }
}

/// The random part of a decision. Where it cannot be met, an ordinary DCI is sent.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Wish {
    control: bool,
    fallback: bool,
    /// Where in a list of grants the search starts, as a fraction of 2^32.
    first_row: u32,
}
