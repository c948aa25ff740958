//! When the gNB asks for a Type-3 codebook: after an occasion that it could not read, and after a
//! DCI with the inapplicable K1.

use super::Booking;
use crate::codebook::{DciFields, Entry, Known};

#[derive(Debug, Default)]
pub(super) struct OneShot<'m> {
    /// Entries whose HARQ-ACK is owed, and not yet requested. Their age counts the attempts.
    owed: Vec<Entry<'m>>,
    /// The feedback slots from which the UE has the first of it, and all of it.
    since: u64,
    ready: u64,
}

impl<'m> OneShot<'m> {
    /// Whether a DCI for `feedback` would carry a new request.
    pub fn is_wanted(&self, feedback: u64) -> bool {
        !self.owed.is_empty() && self.ready <= feedback
    }

    /// Puts the request into a DCI. It stays in all later DCIs for the same occasion.
    pub fn assign(&mut self, booking: &mut Booking<'m>, feedback: u64, dci: &mut DciFields) {
        if self.is_wanted(feedback) {
            booking.one_shot = true;
            self.owed
                .drain(..)
                .for_each(|entry| booking.add_other(entry));
        }
        dci.one_shot = booking.one_shot;
    }

    pub fn defer(&mut self, entry: Entry<'m>, ready: u64) {
        if self.owed.is_empty() {
            (self.since, self.ready) = (ready, ready);
        }
        self.ready = self.ready.max(ready);
        self.owed.push(Entry {
            known: Known::NEITHER,
            age: entry.age.saturating_add(1),
            ..entry
        });
    }

    /// Takes over the processes of an unread occasion, which so get no verdict yet.
    pub fn postpone(&mut self, booking: &mut Booking<'m>, feedback: u64, max_attempts: u8) {
        for entry in booking.occasion.entries_mut() {
            // A DCI that a PDSCH group has carried over is on its first attempt here.
            let attempts = if entry.known == Known::NEITHER {
                entry.age
            } else {
                0
            };
            if entry.processes != 0 && attempts + 1 < max_attempts.into() {
                self.defer(
                    Entry {
                        age: attempts,
                        ..*entry
                    },
                    feedback,
                );
                entry.processes = 0;
            }
        }
    }

    /// Gives up on what no DCI has requested since `deadline`.
    pub fn expire(&mut self, deadline: u64, abandoned: &mut Vec<Entry<'m>>) {
        if self.since < deadline {
            abandoned.append(&mut self.owed);
        }
    }
}
