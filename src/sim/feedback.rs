//! An occasion on its way: from the UE's codebook, over the uplink, to the gNB's HARQ processes.

use super::events::{Event, Observer};
use super::failures::Mishap;
use super::features::Features;
use super::sps;
use super::world::{CellState, Common, Lane};
use crate::codebook::{Entry, Form, Layout, Occasion, Outcome, Side, Type3, Units};
use crate::gnb::Booking;
use crate::nr::{Feedback, TbId};
use crate::random::Chance;
use crate::uci::{Expected, Sent};

/// The values of a PUCCH resource indicator (38.213 9.2.3).
const RESOURCES: usize = 8;

/// Scratch space, kept so that an occasion allocates nothing.
#[derive(Debug, Default)]
pub(super) struct Desk<'m> {
    booking: Booking<'m>,
    gnb: Layout,
    ue: Layout,
    /// The UE's codebook, and then what the gNB reads.
    bits: Vec<bool>,
    abandoned: Vec<Entry<'m>>,
}

impl<'m, O: Observer, F: Features> Common<'m, O, F> {
    /// Decides, in the slot of its UL grant, whether an occasion goes on PUSCH.
    pub(super) fn grant_pusch(&mut self, delay: u32, primary: &Lane) {
        let settings = &self.model.settings.uplink;
        if !Chance::new(settings.pusch_share.get()).happens(&mut self.rng) {
            return;
        }
        let feedback = self.clock.feedback + u64::from(delay);
        let booking = self.ledger.get_mut(feedback);
        booking.occasion.send_on_pusch(settings.ul_dai);
        booking.grant_slot = self.clock.slot as u32;
        booking.grant_missed = match settings.grant_miss_rate {
            Some(rate) => Chance::new(rate.get()).happens(&mut self.rng),
            None => primary.path.misses(&mut self.rng),
        };
        self.observer.see(Event::Dci {
            slot: self.clock.slot,
            cell: 0,
            trp: 0,
            purpose: "ul_grant",
            row: None,
            feedback: Some(feedback),
            missed: booking.grant_missed,
        });
    }

    /// Plays out an occasion, at the time when the gNB can act on it.
    #[inline(always)]
    pub(super) fn resolve(
        &mut self,
        feedback: u64,
        desk: &mut Desk<'m>,
        lanes: &mut [Lane],
        cells: &mut [CellState],
    ) {
        let booking = self.ledger.get_mut(feedback);
        if booking.occasion.entries().is_empty() {
            booking.clear();
            return;
        }
        std::mem::swap(booking, &mut desk.booking);
        self.play(feedback, desk, lanes, cells);
        desk.booking.clear();
    }

    #[inline(never)]
    fn play(
        &mut self,
        feedback: u64,
        desk: &mut Desk<'m>,
        lanes: &mut [Lane],
        cells: &mut [CellState],
    ) {
        let Desk {
            booking,
            gnb,
            ue,
            bits,
            ..
        } = desk;
        let codebook = &self.model.codebook;
        booking.occasion.feedback = Feedback(feedback as i64);
        if F::EXTRAS
            && let Some(recovery) = &mut self.recovery
        {
            recovery.recall(booking, feedback);
        }
        codebook.number(&mut booking.occasion);
        let occasion = &booking.occasion;
        codebook.place(occasion, Side::Gnb, gnb);
        if gnb.size == 0 {
            return;
        }
        self.score.occasions += 1;
        self.score.payload_bits += u64::from(gnb.size);
        if let Some(rare) = &mut self.rare {
            rare.estimate(
                booking,
                gnb,
                &mut self.score.outcomes,
                self.failures.as_mut(),
            );
        }

        // A UE that missed nothing has the gNB's layout. After a missed UL grant it uses PUCCH.
        let blocked = self.blocked.happens(&mut self.rng);
        let lost = blocked || booking.grant_missed;
        let mut outcome = Outcome::Aligned;
        if booking.views_differ {
            codebook.place(occasion, Side::Ue, ue);
            codebook.settle(occasion, ue, gnb);
            outcome = Outcome::of(occasion, ue, gnb);
        }
        let ue = if booking.views_differ { &*ue } else { &*gnb };
        if lost {
            outcome = Outcome::NoFeedback;
        }
        if self.rare.is_none() {
            self.score.outcomes[outcome as usize] += 1.0;
        }
        if let Some(failures) = self
            .failures
            .as_mut()
            .filter(|_| outcome != Outcome::Aligned)
        {
            let grant_missed = booking.grant_missed;
            failures.offer(
                occasion,
                Mishap {
                    grant_missed,
                    blocked,
                },
                outcome,
                1.0,
            );
        }

        if blocked {
            bits.clear();
        } else {
            self.write_codebook(occasion, ue, cells, bits);
        }
        let ue_bits = if O::WATCHES { bits.clone() } else { Vec::new() };
        let read = self.carry(booking, (ue, gnb), bits);
        if O::WATCHES {
            let dais = occasion
                .dcis()
                .iter()
                .map(|dci| (dci.dci.counter_dai, dci.dci.total_dai));
            self.observer.see(Event::Occasion {
                feedback,
                channel: if occasion.on_pusch { "pusch" } else { "pucch" },
                dais: &dais.collect::<Vec<_>>(),
                ue_bits: &ue_bits,
                gnb_size: gnb.size,
                outcome: outcome.name(),
                dtx: !read,
            });
        }

        if F::EXTRAS && self.has_sps {
            sps::note(lanes, &booking.occasion, gnb, read.then_some(bits));
        }
        if F::EXTRAS
            && let Some(recovery) = &mut self.recovery
        {
            recovery.conclude(booking, feedback, read);
        }
        self.act_on(&booking.occasion, gnb, read.then_some(&bits[..]), cells);
    }

    #[inline(always)]
    fn write_codebook(
        &mut self,
        occasion: &Occasion,
        ue: &Layout,
        cells: &mut [CellState],
        bits: &mut Vec<bool>,
    ) {
        let (feedback, type3) = (
            occasion.feedback.0 as u64,
            self.model.codebook.type3().filter(|_| F::EXTRAS),
        );
        let one_shot = ue.form == Form::OneShot;
        match type3 {
            Some(type3) if one_shot => {
                let held = |cell: usize, process, tb| {
                    cells[cell].ue.buffers[TbId { process, tb }].held(feedback)
                };
                type3.write(occasion.on_pusch, held, bits);
            }
            _ => ue.write(occasion, bits),
        }
        if type3.is_some() && !bits.is_empty() {
            cells
                .iter_mut()
                .for_each(|cell| cell.ue.mark_reported(feedback, one_shot));
        }
    }

    /// Sends `bits` and leaves in them what the gNB reads. Returns `false` for DTX.
    #[inline(always)]
    fn carry(
        &mut self,
        booking: &Booking,
        (ue, gnb): (&Layout, &Layout),
        bits: &mut Vec<bool>,
    ) -> bool {
        let occasion = &booking.occasion;
        let resource_of = |side: Side| {
            let per_dci =
                F::EXTRAS && self.model.settings.uplink.resource_per_dci && !occasion.on_pusch;
            let last = |dci: &Entry| dci.age == 0 && dci.known.to(side);
            let last = per_dci
                .then(|| occasion.dcis().iter().rposition(last))
                .flatten();
            last.map_or(0, |index| ((index + 1) % RESOURCES) as u8)
        };
        let how = Sent {
            bits: &[],
            n_harq_ack: if self.uplink.is_coded() {
                ue.n_harq_ack(occasion)
            } else {
                0
            },
            on_pusch: occasion.on_pusch && !booking.grant_missed,
            resource_indicator: resource_of(Side::Ue),
        };
        let expected = Expected {
            size: gnb.size as usize,
            on_pusch: occasion.on_pusch,
            resource_indicator: resource_of(Side::Gnb),
            field_bits: self.model.codebook.field_bits(occasion.on_pusch),
        };
        let delivery = self.uplink.carry(bits, how, expected, &mut self.rng);
        self.score.uplink(&delivery);
        delivery.detected
    }

    /// Gives every TB of an occasion its verdict, from the bits that were read or from DTX.
    #[inline(never)]
    fn act_on(
        &mut self,
        occasion: &Occasion,
        layout: &Layout,
        bits: Option<&[bool]>,
        cells: &mut [CellState],
    ) {
        let type3 = self.model.codebook.type3();
        let type3 = type3.filter(|_| F::EXTRAS && layout.form == Form::OneShot);
        for (entry, acked) in layout.read(occasion, bits.unwrap_or_default()) {
            let cell = &mut cells[usize::from(entry.field.cell)];
            let acked = bits.map(|bits| match type3 {
                Some(type3) => read_one_shot(type3, (occasion.on_pusch, bits), entry, cell),
                None => acked,
            });
            self.judge(entry, acked, cell);
        }
    }

    #[inline(always)]
    fn judge(&mut self, entry: &Entry, acked: Option<Units>, cell: &mut CellState) {
        for process in each_process(entry.processes).take(if F::ROWS { usize::MAX } else { 1 }) {
            for tb in 0..if F::EXTRAS { cell.gnb.codewords } else { 1 } {
                let id = TbId { process, tb };
                if F::EXTRAS && !cell.gnb.awaits_verdict(id) {
                    continue;
                }
                let block = &mut cell.gnb.blocks[id];
                let padding = F::EXTRAS && block.padding;
                if F::EXTRAS
                    && let Some(acked) = acked
                {
                    block.narrow_to_nacked(acked);
                }
                let verdict = cell.gnb.judge(id, acked.unwrap_or(0), padding);
                if !padding {
                    self.score.verdict(&cell.fates[id], verdict.ack);
                }
                self.observer.see(Event::Verdict {
                    slot: self.clock.slot,
                    cell: cell.index,
                    process,
                    tb,
                    ack: verdict.ack,
                    ue_holds_tb: cell.fates[id].delivered,
                });
                self.score_if_done(verdict.done, cell, id);
            }
        }
        cell.gnb.release(entry.processes);
    }

    /// Reads as DTX whatever the gNB has found no chance to ask for again.
    pub(super) fn give_up_overdue(&mut self, desk: &mut Desk<'m>, cells: &mut [CellState]) {
        if let Some(recovery) = &mut self.recovery {
            recovery.expire(self.clock.feedback, &mut desk.abandoned);
            for entry in desk.abandoned.drain(..) {
                self.judge(&entry, None, &mut cells[usize::from(entry.field.cell)]);
            }
        }
    }
}

/// The units of an entry that a Type-3 codebook acknowledges, which it does by HARQ process.
fn read_one_shot(
    type3: &Type3,
    (on_pusch, bits): (bool, &[bool]),
    entry: &Entry,
    cell: &CellState,
) -> Units {
    let tbs = |process| (0..cell.gnb.codewords).map(move |tb| TbId { process, tb });
    each_process(entry.processes)
        .flat_map(tbs)
        .fold(0, |units, id| {
            let place = (cell.index, id.process, id.tb);
            let cbgs = type3.read(on_pusch, bits, place, cell.gnb.blocks[id].ndi);
            units | cell.gnb.units_of(id, cbgs)
        })
}

#[inline(always)]
fn each_process(mut set: u32) -> impl Iterator<Item = u8> {
    std::iter::from_fn(move || {
        let process = (set != 0).then_some(set.trailing_zeros() as u8);
        set &= set.wrapping_sub(1);
        process
    })
}
