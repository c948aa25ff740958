//! One transmission of one TB: what the gNB sends, what the UE makes of it, and the truth.
//!
//! Whether a TB is new, and whether it decodes, is random. Those choices are made without
//! branches, which the processor could not predict.

use super::downlink::{Sending, Sent};
use super::events::{Event, Observer};
use super::features::Features;
use super::world::{CellState, Common};
use crate::codebook::{TB_SHIFT, Units};
use crate::gnb::Reception;
use crate::nr::{Source, TbId};

/// A TB in a PDSCH.
#[derive(Clone, Copy)]
struct Carried<'a> {
    id: TbId,
    pdsch: &'a Reception,
    cbg_based: bool,
    /// A bit for each CBG of a whole TB; a TB without CBGs is one.
    whole: u8,
}

impl<'m, O: Observer, F: Features> Common<'m, O, F> {
    /// Sends a TB, if the gNB has one for this place, and adds its result to `sent`.
    #[inline(always)]
    pub(super) fn send_tb(
        &mut self,
        sending: Sending<'_, 'm>,
        cell: &mut CellState,
        pdsch: &Reception,
        id: TbId,
        sent: &mut Sent,
    ) {
        let tb = Carried {
            id,
            pdsch,
            cbg_based: F::EXTRAS && sending.grant.cbg_based,
            whole: if F::EXTRAS { cell.gnb.whole } else { 1 },
        };
        let Some(parts) = self.load(tb, cell) else {
            return;
        };
        let acks = if sending.heard {
            self.receive(sending, tb, parts, cell)
        } else {
            0
        };
        let block = &mut cell.gnb.blocks[id];
        self.observer.see(Event::Transmission {
            slot: sending.lane.state.slot,
            after: &pdsch.slots,
            cell: cell.index,
            trp: sending.lane.plan.trp,
            row: sending.grant.row,
            pdsch: pdsch.index,
            process: id.process,
            tb: id.tb,
            ndi: block.ndi,
            number: block.transmissions,
            feedback: sending.feedback,
            ue_holds_tb: cell.fates[id].delivered,
        });
        if sending.disabled >> id.process & 1 == 1 {
            return self.abandon(cell, id);
        }
        let shift = u32::from(pdsch.index) * u32::from(F::ROWS) + u32::from(id.tb) * TB_SHIFT;
        let own = if tb.cbg_based { tb.whole } else { 1 };
        block.units = Units::from(own) << shift;
        sent.scheduled |= block.units;
        sent.decoded |= Units::from(acks & own) << shift;
    }

    /// The gNB takes what waits in the process, or else a new TB. Gives the CBGs that it sends.
    #[inline(always)]
    fn load(&mut self, tb: Carried, cell: &mut CellState) -> Option<u8> {
        let for_sps = F::EXTRAS && !cell.gnb.is_dynamic(tb.id.process);
        let (block, fate) = (&mut cell.gnb.blocks[tb.id], &mut cell.fates[tb.id]);
        let (new, second) = (block.parts == 0, tb.id.tb > 0);
        if second && new && for_sps {
            return None;
        }
        let mut arrival = self.clock.instant + i64::from(tb.pdsch.start);
        if let Some(queue) = self.queue.as_mut().filter(|_| F::EXTRAS && new) {
            let oldest = queue.take();
            if second && oldest.is_none() {
                return None;
            }
            (arrival, block.padding) = (oldest.unwrap_or(arrival), oldest.is_none());
        }
        block.transmit(tb.whole, for_sps);
        fate.renew_if(new, arrival);
        self.score.needless_retransmissions += u64::from(fate.delivered);
        let parts = if tb.cbg_based { block.parts } else { tb.whole };
        if F::EXTRAS {
            let before = if new { 0.0 } else { fate.extra_resource };
            fate.extra_resource =
                before + share_of(parts, cell.cbg_shares) * tb.pdsch.slots.len() as f32 - 1.0;
        }
        Some(parts)
    }

    /// The UE combines the CBGs `parts` with whatever the NDI makes it keep. Gives its HARQ-ACK:
    /// a bit for each CBG, or the lowest for the whole TB.
    #[inline(always)]
    fn receive(
        &mut self,
        sending: Sending<'_, 'm>,
        tb: Carried,
        parts: u8,
        cell: &mut CellState,
    ) -> u8 {
        let Sending { lane, grant, .. } = sending;
        let (buffer, fate) = (&mut cell.ue.buffers[tb.id], &mut cell.fates[tb.id]);
        let configured = F::EXTRAS && matches!(grant.source, Source::Configured(_));
        let emptied = buffer.begin(cell.gnb.blocks[tb.id].ndi) | configured;
        fate.behind_stale_ndi &= !emptied;
        // Bits of two TBs never decode.
        if (buffer.passed != tb.whole) & !fate.behind_stale_ndi {
            let (errors, soft, rng) = (&self.model.pdsch, &mut buffer.soft, &mut self.rng);
            if tb.whole == 1 {
                buffer.passed = errors
                    .decodes(soft, &lane.path, &tb.pdsch.slots, rng)
                    .into();
            } else {
                let wanted = (parts & !buffer.passed, cell.cbg_shares);
                buffer.passed |=
                    errors.decoded_cbgs(soft, &lane.path, &tb.pdsch.slots, wanted, rng);
                buffer.discard_if(buffer.passed == tb.whole && errors.tb_crc_fails(rng));
            }
            fate.attempt(
                buffer.passed == tb.whole,
                self.clock.instant + i64::from(tb.pdsch.end),
            );
        }
        let decoded = buffer.passed == tb.whole;
        if !F::EXTRAS {
            return decoded.into();
        }
        // On the sidelink the report is NACK until a PSFCH has brought the receiver's ACK.
        let unconfirmed = self.psfch_missed.filter(|_| emptied || buffer.acks == 0);
        let ack = decoded && !unconfirmed.is_some_and(|missed| missed.draw(&mut self.rng));
        let acks = if tb.cbg_based {
            buffer.passed
        } else {
            u8::MAX * u8::from(ack)
        };
        let untimed = self.clock.feedback + u64::from(grant.ready);
        buffer.hold(
            (ack, acks),
            sending.feedback.unwrap_or(untimed),
            sending.feedback.is_some(),
        );
        acks
    }

    /// The gNB is done with a TB without having read an ACK for it.
    pub(super) fn abandon(&mut self, cell: &mut CellState, id: TbId) {
        cell.gnb.blocks[id].parts = 0;
        self.score_if_done(true, cell, id);
    }

    #[inline(always)]
    pub(super) fn score_if_done(&mut self, done: bool, cell: &CellState, id: TbId) {
        let (block, fate) = (&cell.gnb.blocks[id], &cell.fates[id]);
        let counts = done & !(F::EXTRAS && block.padding);
        self.score.done_if(counts, fate, block.transmissions);
        if F::EXTRAS && counts {
            self.score.done_with_extras(fate, self.deadline);
        }
        if O::WATCHES && done {
            self.observer.see(Event::Done {
                cell: cell.index,
                process: id.process,
                tb: id.tb,
                transmissions: block.transmissions,
                delivered: fate.delivered,
            });
        }
    }
}

fn share_of(parts: u8, shares: &[f64]) -> f32 {
    let sent = shares
        .iter()
        .zip(0..)
        .filter(|(_, cbg)| parts >> cbg & 1 == 1);
    sent.map(|(share, _)| share).sum::<f64>() as f32
}
