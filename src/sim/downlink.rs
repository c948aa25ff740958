//! A DCI on its way: from the gNB's decision, over the PDCCH and the PDSCH, into the UE's buffers.

use super::events::{Event, Observer};
use super::features::Features;
use super::score::Fate;
use super::world::{CellState, Common, Lane};
use crate::codebook::{DciFields, Entry, Field, Known, TB_SHIFT, Units};
use crate::gnb::{Decision, Grant, Queue, Reception, Situation, SlotPlan, Wish};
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
            lane.state.free_from = lane.state.slot + u64::from(grant.last_slot) + 1;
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
                    recovery.assign(booking, feedback, &mut entry);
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

    #[inline(always)]
    fn send_tb(
        &mut self,
        sending: Sending<'_, 'm>,
        cell: &mut CellState,
        pdsch: &Reception,
        id: TbId,
        sent: &mut Sent,
    ) {
        let Sending { lane, grant, .. } = sending;
        let now = self.clock.instant;
        let TbId { process, tb } = id;
        let (gnb, cbg_shares) = (&mut cell.gnb, cell.cbg_shares);
        let (whole, dynamic) = if F::EXTRAS {
            (gnb.whole, gnb.is_dynamic(process))
        } else {
            (1, true)
        };
        let cbg_based = F::EXTRAS && grant.cbg_based;
        let (block, fate) = (&mut gnb.blocks[id], &mut cell.fates[id]);

        // The gNB sends what waits in the process, or else a new TB.
        if block.parts == 0 {
            if tb > 0 && !dynamic {
                return;
            }
            let arrival = match self.queue.as_mut().filter(|_| F::EXTRAS) {
                None => Some(now + i64::from(pdsch.start)),
                Some(queue) => queue.take(),
            };
            if tb > 0 && arrival.is_none() {
                return;
            }
            // An SPS process is retransmitted with NDI 1, whatever came before (38.321 5.3.1).
            block.renew(!block.ndi || !dynamic, whole, arrival.is_none());
            *fate = Fate::new(arrival.unwrap_or(now));
        } else {
            self.score.needless_retransmissions += u64::from(fate.delivered);
        }
        block.transmissions += 1;
        let parts = if cbg_based { block.parts } else { whole };
        if F::EXTRAS {
            fate.extra_resource += share_of(parts, cbg_shares) * pdsch.slots.len() as f32 - 1.0;
        }

        // The UE combines it with whatever the NDI makes it keep. Bits of two TBs never decode.
        let buffer = &mut cell.ue.buffers[id];
        let mut acks = 0;
        if sending.heard {
            let configured = F::EXTRAS && matches!(grant.source, Source::Configured(_));
            fate.behind_stale_ndi &= !(buffer.begin(block.ndi) || configured);
            if buffer.passed != whole && !fate.behind_stale_ndi {
                let (errors, soft, rng) = (&self.model.pdsch, &mut buffer.soft, &mut self.rng);
                if whole == 1 {
                    buffer.passed = errors.decodes(soft, &lane.path, &pdsch.slots, rng).into();
                } else {
                    let wanted = (parts & !buffer.passed, cbg_shares);
                    buffer.passed |=
                        errors.decoded_cbgs(soft, &lane.path, &pdsch.slots, wanted, rng);
                    if buffer.passed == whole && errors.tb_crc_fails(rng) {
                        buffer.discard();
                    }
                }
                if buffer.passed == whole {
                    fate.deliver(now + i64::from(pdsch.end));
                }
            }
            acks = u8::from(buffer.passed == whole);
            if F::EXTRAS {
                // On the sidelink the report is NACK until a PSFCH has brought the receiver's ACK.
                let unconfirmed = self.psfch_missed.filter(|_| buffer.acks == 0);
                let psfch_missed = unconfirmed.is_some_and(|missed| missed.draw(&mut self.rng));
                acks = if cbg_based {
                    buffer.passed
                } else {
                    u8::MAX * acks * u8::from(!psfch_missed)
                };
                let due = sending
                    .feedback
                    .unwrap_or(self.clock.feedback + u64::from(grant.ready));
                buffer.acks = acks;
                buffer.hold(buffer.passed == whole, due, sending.feedback.is_some());
            }
        }
        self.observer.see(Event::Transmission {
            slot: lane.state.slot,
            after: &pdsch.slots,
            cell: lane.plan.cell,
            trp: lane.plan.trp,
            row: grant.row,
            pdsch: pdsch.index,
            process,
            tb,
            ndi: block.ndi,
            number: block.transmissions,
            feedback: sending.feedback,
            ue_holds_tb: fate.delivered,
        });

        if sending.disabled >> process & 1 == 1 {
            self.abandon(cell, id);
            return;
        }
        let shift = u32::from(pdsch.index) * u32::from(F::ROWS) + u32::from(tb) * TB_SHIFT;
        let own = if cbg_based { whole } else { 1 };
        block.units = Units::from(own) << shift;
        sent.scheduled |= block.units;
        sent.decoded |= Units::from(acks & own) << shift;
    }

    /// The gNB is done with a TB without having read an ACK for it.
    pub(super) fn abandon(&mut self, cell: &mut CellState, id: TbId) {
        cell.gnb.blocks[id].parts = 0;
        self.count_done(cell, id);
    }

    #[inline(always)]
    pub(super) fn count_done(&mut self, cell: &CellState, id: TbId) {
        let (block, fate) = (&cell.gnb.blocks[id], &cell.fates[id]);
        if !(F::EXTRAS && block.padding) {
            self.score.done(fate, block.transmissions);
            if F::EXTRAS {
                self.score.done_with_extras(fate, self.deadline);
            }
        }
        self.observer.see(Event::Done {
            cell: cell.index,
            process: id.process,
            tb: id.tb,
            transmissions: block.transmissions,
            delivered: fate.delivered,
        });
    }
}

fn share_of(parts: u8, shares: &[f64]) -> f32 {
    let sent = shares
        .iter()
        .zip(0..)
        .filter(|(_, cbg)| parts >> cbg & 1 == 1);
    sent.map(|(share, _)| share).sum::<f64>() as f32
}
