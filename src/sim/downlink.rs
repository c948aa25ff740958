//! A DCI on its way: from the gNB's decision, over the PDCCH, into its feedback occasion.

use super::events::{Event, Observer};
use super::features::Features;

use super::world::{CellState, Common, Lane};
use crate::codebook::{DciFields, Entry, Field, Known, Units};
use crate::gnb::{Decision, Grant, Queue, Situation, SlotPlan, Wish};
use crate::nr::{Format, Source, TbId};

/// A grant that is being sent.
#[derive(Clone, Copy)]
pub(super) struct Sending<'a, 'm> {
    pub lane: &'a Lane<'m>,
    pub grant: &'m Grant,
    /// The UE knows of it.
    pub heard: bool,
    pub feedback: Option<u64>,
    /// The processes whose TBs get no HARQ-ACK.
    pub disabled: u32,
}

/// What a grant leaves for its occasion.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Sent {
    pub scheduled: Units,
    pub decoded: Units,
    pub processes: u32,
}

impl Sent {
    /// A DCI without PDSCH is acknowledged by being detected.
    pub const CONTROL: Self = Self {
        scheduled: 1,
        decoded: 1,
        processes: 0,
    };

    #[inline(always)]
    pub fn entry(self, field: &Field, tick: u64, known: Known) -> Entry<'_> {
        Entry {
            field,
            tick: tick as u32,
            scheduled: self.scheduled,
            decoded: self.decoded,
            processes: self.processes,
            dci: DciFields::default(),
            age: 0,
            known,
        }
    }
}

impl<'m, O: Observer, F: Features> Common<'m, O, F> {
    #[inline(always)]
    pub(super) fn situation<'a>(
        &'a self,
        lane: &'a Lane,
        cell: &'a CellState,
    ) -> Situation<'a, 'm> {
        Situation {
            lane: &lane.state,
            harq: &cell.gnb,
            ledger: &self.ledger,
            recovery: self.recovery.as_ref().filter(|_| F::EXTRAS),
            now: self.clock.feedback,
            several_rows: F::ROWS,
            disabled: if F::EXTRAS { cell.gnb.disabled } else { 0 },
            backlog: self
                .queue
                .as_ref()
                .filter(|_| F::EXTRAS)
                .map_or(u32::MAX, Queue::length),
        }
    }

    /// Lets the gNB use the current slot of a lane.
    #[inline(always)]
    pub(super) fn schedule(
        &mut self,
        slot: &'m SlotPlan,
        lane: &mut Lane<'m>,
        cell: &mut CellState,
    ) {
        let wish = if F::EXTRAS {
            self.scheduler.wish(&mut self.rng)
        } else {
            Wish::default()
        };
        if let Some(decision) = self.situation(lane, cell).decide(slot, wish) {
            self.send_dci(lane, cell, decision, "control");
        } else if self.situation(lane, cell).lacks_only_a_group(slot)
            && let Some(recovery) = &mut self.recovery
        {
            recovery.wait_for_group(lane.state.index, self.clock.feedback);
        }
    }

    /// Sends a DCI and its PDSCHs, and says whether the UE detected it.
    #[inline(always)]
    pub(super) fn send_dci(
        &mut self,
        lane: &mut Lane<'m>,
        cell: &mut CellState,
        decision: Decision<'m>,
        control_purpose: &'static str,
    ) -> bool {
        let Decision {
            grant,
            target,
            first_process,
        } = decision;
        if F::ROWS {
            lane.state.occupy(grant);
        }
        let missed = lane.path.misses(&mut self.rng);
        let feedback = target.map(|target| self.clock.feedback + u64::from(target.delay));
        self.score.dci(
            F::EXTRAS && grant.source.format() == Some(Format::Fallback),
            missed,
        );
        let control = F::EXTRAS && matches!(grant.source, Source::Control(_));
        self.observer.see(Event::Dci {
            slot: lane.state.slot,
            cell: lane.plan.cell,
            trp: lane.plan.trp,
            purpose: if control { control_purpose } else { "data" },
            row: Some(grant.row),
            feedback,
            missed,
        });
        let sending = Sending {
            lane,
            grant,
            heard: !missed,
            feedback,
            disabled: if F::EXTRAS { cell.gnb.disabled } else { 0 },
        };
        let sent = if control {
            Sent::CONTROL
        } else {
            self.send_pdschs(sending, cell, first_process)
        };

        let known = Known::new(true, !missed);
        let recovery = self.recovery.as_mut().filter(|_| F::EXTRAS);
        match (target.zip(feedback), recovery, &grant.untimed) {
            _ if sent.scheduled == 0 => {}
            (Some((target, feedback)), recovery, _) => {
                let mut entry = sent.entry(&target.field, self.clock.tick, known);
                let booking = self.ledger.get_mut(feedback);
                if let Some(recovery) = recovery {
                    recovery.assign(lane.state.index, booking, feedback, &mut entry);
                }
                booking.add_dci(entry);
                lane.state.last_feedback = feedback;
            }
            (None, Some(recovery), Some(field)) => {
                let ready = self.clock.feedback + u64::from(grant.ready);
                recovery.defer(sent.entry(field, self.clock.tick, known), ready);
            }
            // Without a target and without the inapplicable K1, only disabled processes are used.
            (None, ..) => {}
        }
        !missed
    }

    /// Sends the PDSCHs of a grant in consecutive processes.
    #[inline(always)]
    pub(super) fn send_pdschs(
        &mut self,
        sending: Sending<'_, 'm>,
        cell: &mut CellState,
        first_process: u8,
    ) -> Sent {
        let (mut sent, mut process) = (Sent::default(), first_process);
        let pdschs = &sending.grant.pdschs;
        for pdsch in if F::ROWS { pdschs } else { &pdschs[..1] } {
            for tb in 0..if F::EXTRAS { sending.grant.tbs } else { 1 } {
                self.send_tb(sending, cell, pdsch, TbId { process, tb }, &mut sent);
            }
            sent.processes |= 1 << process;
            process = cell.gnb.after(process);
        }
        let harq = &mut cell.gnb;
        harq.occupy(sent.processes, process);
        if sent.processes & sending.disabled != 0 {
            let until = self.clock.slot + u64::from(sending.grant.processing_slots);
            harq.rest(sent.processes & sending.disabled, until);
            sent.processes &= !sending.disabled;
        }
        sent
    }
}
