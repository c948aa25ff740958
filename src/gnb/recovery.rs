//! Asking again for HARQ-ACK that did not arrive, where the configuration has a way to.

use super::Booking;
use super::groups::Groups;
use super::one_shot::OneShot;
use crate::codebook::Entry;
use crate::nr::{CodebookType, Radio};

#[derive(Debug)]
pub(crate) struct Recovery<'m> {
    groups: Option<Groups<'m>>,
    one_shot: Option<OneShot<'m>>,
    /// The lane that the next free PDSCH group is kept for, and since when.
    claim: Option<(usize, u64)>,
    max_attempts: u8,
    /// The feedback slots after which it stops waiting for a chance to ask.
    patience: u64,
}

impl<'m> Recovery<'m> {
    /// `None` if the configuration has neither PDSCH groups nor one-shot feedback.
    pub fn new(radio: &Radio, max_attempts: u8, patience: u64) -> Option<Self> {
        let groups = (radio.settings.codebook == CodebookType::Etype2).then(Groups::default);
        let one_shot = radio.settings.one_shot.map(|_| OneShot::default());
        (groups.is_some() || one_shot.is_some()).then_some(Self {
            groups,
            one_shot,
            claim: None,
            max_attempts,
            patience,
        })
    }

    /// Whether a DCI of `lane` may point at this occasion.
    pub fn admits(&self, lane: usize, booking: &Booking, feedback: u64, fallback: bool) -> bool {
        let its_turn = booking.group.is_some() || self.claim.is_none_or(|(first, _)| first == lane);
        let groups = self.groups.as_ref();
        groups.is_none_or(|groups| {
            its_turn && groups.group_for(booking, feedback, fallback).is_some()
        })
    }

    /// Notes that a lane has had to wait for a PDSCH group. The first to wait gets the next one,
    /// or else a lane whose feedback comes later than the others' would never get any.
    pub fn wait_for_group(&mut self, lane: usize, now: u64) {
        self.claim.get_or_insert((lane, now));
    }

    /// Whether a DCI may have the inapplicable K1. A PDSCH group can be requested only by a DCI
    /// with data, so there has to be `more_data`.
    pub fn admits_untimed(&self, more_data: bool) -> bool {
        let has_idle_group = |groups: &Groups| more_data && groups.idle_group().is_some();
        self.one_shot.is_some() || self.groups.as_ref().is_some_and(has_idle_group)
    }

    /// Whether a DCI without PDSCH for `feedback` would be of use, to carry a one-shot request.
    pub fn wants_request(&self, feedback: u64) -> bool {
        self.one_shot
            .as_ref()
            .is_some_and(|one_shot| one_shot.is_wanted(feedback))
    }

    /// Fills in the fields of a DCI that points at an occasion.
    pub fn assign(
        &mut self,
        lane: usize,
        booking: &mut Booking<'m>,
        feedback: u64,
        entry: &mut Entry,
    ) {
        let fallback = entry.is_fallback();
        self.claim.take_if(|(first, _)| *first == lane);
        if let Some(groups) = &mut self.groups {
            groups.assign(booking, feedback, fallback, &mut entry.dci);
        }
        if let Some(one_shot) = self.one_shot.as_mut().filter(|_| !fallback) {
            one_shot.assign(booking, feedback, &mut entry.dci);
        }
    }

    /// Keeps a DCI with the inapplicable K1, which the UE can report from `ready` on.
    pub fn defer(&mut self, entry: Entry<'m>, ready: u64) {
        match (&mut self.groups, &mut self.one_shot) {
            (_, Some(one_shot)) => one_shot.defer(entry, ready),
            (Some(groups), None) => groups.defer(entry, ready),
            (None, None) => {}
        }
    }

    /// Adds what a due occasion reports besides its own entries.
    pub fn recall(&mut self, booking: &mut Booking<'m>, feedback: u64) {
        if let Some(one_shot) = &mut self.one_shot {
            one_shot.collect(booking, feedback);
        }
        if let Some(groups) = &self.groups {
            groups.recall(booking);
        }
    }

    /// Takes from an occasion the processes that it will ask for again. With both ways
    /// configured it uses the one-shot request, which needs no DAI.
    pub fn conclude(&mut self, booking: &mut Booking<'m>, feedback: u64, read: bool) {
        if let Some(groups) = &mut self.groups {
            groups.conclude(
                booking,
                feedback,
                self.max_attempts,
                read || self.one_shot.is_some(),
            );
        }
        if let Some(one_shot) = self.one_shot.as_mut().filter(|_| !read) {
            one_shot.postpone(booking, feedback, self.max_attempts);
        }
    }

    /// Hands over the entries that it has had no chance to ask for. They are read as DTX.
    pub fn expire(&mut self, now: u64, abandoned: &mut Vec<Entry<'m>>) {
        let deadline = now.saturating_sub(self.patience);
        self.claim.take_if(|(_, since)| *since < deadline);
        if let Some(groups) = &mut self.groups {
            groups.expire(deadline, abandoned);
        }
        if let Some(one_shot) = &mut self.one_shot {
            one_shot.expire(deadline, abandoned);
        }
    }
}
