//! How the gNB uses the two PDSCH groups of enhanced Type-2.
//!
//! A group serves one occasion at a time. Its NFI toggles once the gNB has read it. Until then its
//! DCIs stay, and the next occasion either carries on with that group or requests it as well.

use super::Booking;
use crate::codebook::{DciFields, Entry, Side, forget_stale};

#[derive(Debug, Default)]
struct Group<'m> {
    nfi: bool,
    /// An occasion that lies ahead will report it.
    booked: bool,
    /// Its DCIs of earlier occasions that either side still has.
    history: Vec<Entry<'m>>,
    /// Some of those await their HARQ-ACK: the feedback slot from which the UE has it all.
    unread_from: Option<u64>,
    attempts: u8,
}

impl<'m> Group<'m> {
    fn can_serve(&self, feedback: u64) -> bool {
        !self.booked && self.unread_from.is_none_or(|ready| ready <= feedback)
    }

    /// Starts afresh. The UE keeps the old DCIs until it sees the toggle.
    fn toggle(&mut self, index: u8) {
        let ours = |dci: &Entry| dci.known.to(Side::Gnb);
        if self
            .history
            .iter()
            .any(|dci| ours(dci) && !dci.is_fallback())
        {
            self.nfi = !self.nfi;
        } else {
            // No DCI has shown the UE this NFI, so toggling it would hide the last toggle.
            self.history.retain(|dci| !ours(dci));
        }
        for dci in &mut self.history {
            dci.known.set(Side::Gnb, false);
            dci.processes = 0;
        }
        forget_stale(index, &mut self.history);
        (self.unread_from, self.attempts) = (None, 0);
    }
}

#[derive(Debug, Default)]
pub(super) struct Groups<'m>([Group<'m>; 2]);

impl<'m> Groups<'m> {
    /// The group that a DCI for this occasion would have; `None` if the gNB has to wait for one.
    /// DCI 1_0 needs group 0, with nothing carried over that the UE could not place.
    pub fn group_for(&self, booking: &Booking, feedback: u64, fallback: bool) -> Option<u8> {
        let free = (0..2).filter(|&index| self.0[usize::from(index)].can_serve(feedback));
        let fresh_first =
            free.min_by_key(|&index| self.0[usize::from(index)].unread_from.is_some());
        let group = booking.group.or(fresh_first)?;
        (!fallback || (group == 0 && self.0[0].unread_from.is_none())).then_some(group)
    }

    /// Books the occasion's groups, and fills in the DCI's fields.
    pub fn assign(
        &mut self,
        booking: &mut Booking,
        feedback: u64,
        fallback: bool,
        dci: &mut DciFields,
    ) {
        let index = self.group_for(booking, feedback, fallback).unwrap_or(0);
        booking.group = Some(index);
        let other = &mut self.0[usize::from(1 - index)];
        if !fallback && other.unread_from.is_some() && other.can_serve(feedback) {
            (other.booked, booking.both_groups) = (true, true);
        }
        let group = &mut self.0[usize::from(index)];
        group.booked = true;
        (dci.group, dci.nfi) = (index, group.nfi);
        dci.both_groups = booking.both_groups && !fallback;
    }

    /// The group that takes a DCI with the inapplicable K1.
    pub fn idle_group(&self) -> Option<u8> {
        let idle = (0..2).filter(|&index| !self.0[usize::from(index)].booked);
        idle.min_by_key(|&index| self.0[usize::from(index)].unread_from.is_none())
    }

    /// Keeps a DCI with the inapplicable K1, which the UE can report from `ready` on.
    pub fn defer(&mut self, mut entry: Entry<'m>, ready: u64) {
        let index = self.idle_group().unwrap_or(0);
        let group = &mut self.0[usize::from(index)];
        (entry.dci.group, entry.dci.nfi, entry.age) = (index, group.nfi, u16::MAX);
        group.history.push(entry);
        group.unread_from = group.unread_from.max(Some(ready));
    }

    fn serves(booking: &Booking, index: u8) -> bool {
        booking.group == Some(index) || booking.both_groups
    }

    /// Adds the earlier DCIs to an occasion that is due.
    pub fn recall(&self, booking: &mut Booking<'m>) {
        if booking.group.is_none() {
            return;
        }
        for (index, group) in (0..).zip(&self.0) {
            let asked = Self::serves(booking, index);
            for dci in &group.history {
                let processes = if asked { dci.processes } else { 0 };
                booking.add_other(Entry { processes, ..*dci });
            }
        }
    }

    /// Takes the DCIs back after an occasion. Where a group is to be requested again, their
    /// processes go with them, and so get no verdict yet.
    pub fn conclude(
        &mut self,
        booking: &mut Booking<'m>,
        feedback: u64,
        max_attempts: u8,
        read: bool,
    ) {
        for (index, group) in (0..).zip(&mut self.0) {
            if Self::serves(booking, index) {
                let ours = |dci: &Entry| {
                    dci.dci.group == index && (dci.known.to(Side::Gnb) || dci.known.to(Side::Ue))
                };
                group.history.clear();
                group
                    .history
                    .extend(booking.occasion.dcis().iter().filter(|dci| ours(dci)));
                group.booked = false;
                group.attempts += 1;
                let has_nfi = group
                    .history
                    .iter()
                    .any(|dci| dci.known.to(Side::Gnb) && !dci.is_fallback());
                if read || group.attempts >= max_attempts || !has_nfi {
                    group.toggle(index);
                } else {
                    group.unread_from = Some(feedback);
                    let dcis = booking.occasion.dcis_mut().iter_mut();
                    dcis.filter(|dci| ours(dci))
                        .for_each(|dci| dci.processes = 0);
                }
            }
            for dci in &mut group.history {
                dci.age = dci.age.saturating_add(1);
            }
        }
    }

    /// Gives up on a group that no DCI has requested since `deadline`.
    pub fn expire(&mut self, deadline: u64, abandoned: &mut Vec<Entry<'m>>) {
        for (index, group) in (0..).zip(&mut self.0) {
            if !group.booked && group.unread_from.is_some_and(|ready| ready < deadline) {
                abandoned.extend(&group.history);
                group.toggle(index);
            }
        }
    }
}
