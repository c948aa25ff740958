//! When the gNB asks for a Type-3 codebook: after an occasion that it could not read, and after a
//! DCI with the inapplicable K1.

use super::Booking;
use crate::codebook::{DciFields, Entry, Known};

#[derive(Debug, Default)]
pub(super) struct OneShot<'m> {
    /// Entries whose HARQ-ACK is owed and not yet requested, each with the feedback slot from
    /// which the UE has it. Their age counts the attempts.
    owed: Vec<(Entry<'m>, u64)>,
}

impl<'m> OneShot<'m> {
    /// Whether a DCI for `feedback` would carry a new request.
    pub fn is_wanted(&self, feedback: u64) -> bool {
        self.owed.iter().any(|&(_, ready)| ready <= feedback)
    }

    /// Puts the request into a DCI. It stays in all later DCIs for the same occasion.
    pub fn assign(&mut self, booking: &mut Booking<'m>, feedback: u64, dci: &mut DciFields) {
        booking.one_shot |= self.is_wanted(feedback);
        dci.one_shot = booking.one_shot;
        self.collect(booking, feedback);
    }

    /// Moves into an occasion with a request all that its codebook will answer, which includes
    /// whatever has become owed since the request was sent.
    pub fn collect(&mut self, booking: &mut Booking<'m>, feedback: u64) {
        if booking.one_shot {
            let answered = self.owed.extract_if(.., |(_, ready)| *ready <= feedback);
            answered.for_each(|(entry, _)| booking.add_other(entry));
        }
    }

    pub fn defer(&mut self, entry: Entry<'m>, ready: u64) {
        let (known, age) = (Known::NEITHER, entry.age.saturating_add(1));
        self.owed.push((
            Entry {
                known,
                age,
                ..entry
            },
            ready,
        ));
    }

    /// Takes over the processes of an unread occasion, which so get no verdict yet.
    pub fn postpone(&mut self, booking: &mut Booking<'m>, feedback: u64, max_attempts: u8) {
        for entry in booking.occasion.entries_mut() {
            if entry.processes != 0 && entry.age < u16::from(max_attempts) - 1 {
                self.defer(*entry, feedback);
                entry.processes = 0;
            }
        }
    }

    /// Gives up on what no DCI has requested since `deadline`.
    pub fn expire(&mut self, deadline: u64, abandoned: &mut Vec<Entry<'m>>) {
        let overdue = self.owed.extract_if(.., |(_, ready)| *ready < deadline);
        abandoned.extend(overdue.map(|(entry, _)| entry));
    }
}
