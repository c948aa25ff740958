//! SPS in the loop: its PDSCHs, and the DCIs that start and stop it at each end.

use super::downlink::{Sending, Sent};
use super::events::{Event, Observer};
use super::features::Features;
use super::world::{CellState, Common, Lane};
use crate::codebook::{Known, Layout, Occasion, Side};
use crate::gnb::{Decision, Grant, SpsAction};
use crate::nr::{Source, TbId};

impl<'m, O: Observer, F: Features> Common<'m, O, F> {
    /// Serves the SPS configurations whose slot has come, and says whether that took the PDCCH.
    pub(super) fn serve_sps(&mut self, lane: &mut Lane<'m>, cell: &mut CellState) -> bool {
        let mut pdcch_used = false;
        for index in 0..lane.sessions.len() {
            if lane.sessions[index].next_slot != lane.state.slot {
                continue;
            }
            // A PDSCH that is already under way, such as a lower configuration's, keeps its slots.
            if lane.state.free_from <= lane.state.slot {
                pdcch_used |= self.serve_session(lane, cell, index);
            }
            lane.sessions[index].advance(lane.plan, &mut self.rng);
        }
        let reserved = lane
            .sessions
            .iter()
            .filter_map(|session| session.reserved_slot());
        lane.state.reserved = reserved.min().unwrap_or(u64::MAX);
        pdcch_used
    }

    fn serve_session(&mut self, lane: &mut Lane<'m>, cell: &mut CellState, index: usize) -> bool {
        let session = &lane.sessions[index];
        let (config, process) = (session.config, session.process());
        let Some(choices) = session.choices(lane.plan) else {
            return false;
        };
        let release = choices.release.as_ref().and_then(|grant| {
            Some(Decision {
                grant,
                target: Some(self.situation(lane, cell).target(grant, false)?),
                first_process: process,
            })
        });
        let monitored = lane.plan.slots[lane.phase].monitored;
        let action = lane.sessions[index].act(self.clock.tick as u32, monitored, release.is_some());
        let mut activated = Known::NEITHER;
        match (action, release) {
            (SpsAction::Release, Some(decision))
                if self.send_dci(lane, cell, decision, "release") =>
            {
                cell.ue.set_sps(config, false);
            }
            (SpsAction::ActivateAndSend, _) => {
                activated = Known::new(true, self.activate(lane, cell, config, &choices.data))
            }
            _ => {}
        }
        let sends = matches!(action, SpsAction::Send | SpsAction::ActivateAndSend);
        self.send_configured(lane, cell, &choices.data, process, sends, activated);
        matches!(action, SpsAction::Release | SpsAction::ActivateAndSend)
    }

    /// An activation counts in no DAI: its PDSCH has an SPS bit (38.213 9.1.3.1).
    fn activate(&mut self, lane: &Lane, cell: &mut CellState, config: u8, grant: &Grant) -> bool {
        let missed = lane.path.misses(&mut self.rng);
        self.score.dci(false, missed);
        self.observer.see(Event::Dci {
            slot: lane.state.slot,
            cell: lane.plan.cell,
            trp: 0,
            purpose: "activation",
            row: Some(grant.row),
            feedback: None,
            missed,
        });
        if !missed {
            cell.ue.set_sps(config, true);
        }
        !missed
    }

    /// One SPS slot, in which the gNB `sends` or not, and the UE listens or not.
    /// `activated` has the sides that take it for the first after an activation.
    fn send_configured(
        &mut self,
        lane: &mut Lane<'m>,
        cell: &mut CellState,
        grant: &'m Grant,
        process: u8,
        sends: bool,
        activated: Known,
    ) {
        let Source::Configured(config) = grant.source else {
            return;
        };
        let id = TbId::first_of(process);
        let listens = cell.ue.listens_to_sps(config);
        let target = grant.targets.first();
        let enabled = match cell.gnb.disabled >> process & 1 {
            0 => Known::new(true, true),
            _ if self.model.radio.cells[cell.index].sps_activation_feedback => activated,
            _ => Known::NEITHER,
        };
        let known = enabled.within(Known::new(sends && target.is_some(), listens));
        let feedback = target.map(|target| self.clock.feedback + u64::from(target.delay));
        let has_data = sends
            && cell.gnb.is_free(process)
            && self.queue.as_ref().is_none_or(|q| q.length() > 0);
        if listens {
            cell.ue.buffers[id].begin_configured(feedback.unwrap_or(0));
        }
        // With nothing sent, the UE tries to decode noise.
        let mut sent = Sent {
            scheduled: 1,
            ..Sent::default()
        };
        if has_data {
            // The process is needed again, so a TB that still waits in it is lost.
            if cell.gnb.blocks[id].parts != 0 {
                self.abandon(cell, id);
            }
            let sending = Sending {
                lane,
                grant,
                heard: listens,
                feedback,
                disabled: u32::from(!known.to(Side::Gnb)) << process,
            };
            sent = Sent {
                scheduled: 1,
                ..self.send_pdschs(sending, cell, process)
            };
        }
        if sends {
            lane.state.occupy(grant);
        }
        if let Some((target, feedback)) = target.zip(feedback).filter(|_| known != Known::NEITHER) {
            let entry = sent.entry(&target.field, self.clock.tick, known);
            self.ledger.get_mut(feedback).add_other(entry);
        }
    }
}

/// Tells the SPS sessions what the gNB has read in an occasion, even if it will ask again.
/// A Type-3 codebook has no bit for a release, and does not show whether the UE listened.
pub(super) fn note(
    lanes: &mut [Lane],
    occasion: &Occasion,
    layout: &Layout,
    bits: Option<&Vec<bool>>,
) {
    let read = layout.read(occasion, bits.map_or(&[], Vec::as_slice));
    for (entry, acked) in read.filter(|(entry, _)| entry.known.to(Side::Gnb)) {
        let place = (entry.field.cell.into(), entry.field.trp);
        let ours = lanes
            .iter_mut()
            .filter(|lane| (lane.plan.cell, lane.plan.trp) == place);
        for session in ours.flat_map(|lane| &mut lane.sessions) {
            match entry.field.source {
                Source::Configured(config) if config == session.config && entry.processes != 0 => {
                    session.note_data(acked & 1 == 1);
                }
                Source::Control(_) => session.note_control(entry.tick, acked & 1 == 1),
                _ => {}
            }
        }
    }
}
