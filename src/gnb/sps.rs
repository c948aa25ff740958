//! The gNB's side of an SPS configuration: when it sends, activates and releases.

use super::plan::{LanePlan, SpsChoices};
use crate::nr::{Cell, SpsSettings};
use crate::random::{Chance, Rng};

/// After this many SPS PDSCHs in a row without an ACK, it suspects a missed activation.
const MAX_DOUBTS: u8 = 3;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum State {
    Idle,
    Active {
        doubts: u8,
    },
    /// It sends no more data, and repeats the release until it reads an ACK for it.
    Releasing {
        sent_at: Option<u32>,
    },
}

/// What the gNB does in one of the configuration's slots.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum SpsAction {
    Nothing,
    Send,
    ActivateAndSend,
    Release,
}

#[derive(Debug)]
pub(crate) struct Session {
    pub config: u8,
    settings: SpsSettings,
    first_process: u8,
    /// The next of its slots that can carry a PDSCH.
    pub next_slot: u64,
    /// The mean slots of an idle and of an active spell; `None` if it is always active.
    spells: Option<[f64; 2]>,
    wanted: bool,
    state: State,
}

impl Session {
    pub fn new(lane: &LanePlan, cell: &Cell, config: usize, spells: Option<[f64; 2]>) -> Self {
        let settings = cell.sps[config];
        let mut session = Self {
            config: config as u8,
            settings,
            first_process: cell.sps_processes(config).start,
            next_slot: settings.offset_slots.into(),
            spells,
            wanted: true,
            state: spells.map_or(State::Active { doubts: 0 }, |_| State::Idle),
        };
        session.skip_unusable(lane);
        session
    }

    /// The choices in its next slot. There are some, once unusable slots are skipped.
    pub fn choices<'m>(&self, lane: &'m LanePlan) -> Option<&'m SpsChoices> {
        let phase = self.next_slot % lane.slots.len() as u64;
        lane.slots[phase as usize].sps[usize::from(self.config)].as_ref()
    }

    fn skip_unusable(&mut self, lane: &LanePlan) {
        // A plan is refused unless some slot is usable.
        while self.choices(lane).is_none() {
            self.next_slot += u64::from(self.settings.period_slots);
        }
    }

    /// Its next slot, if the gNB keeps that free of other PDSCHs.
    pub fn reserved_slot(&self) -> Option<u64> {
        (self.wanted || self.state != State::Idle).then_some(self.next_slot)
    }

    /// The HARQ process of its next slot (38.321 5.3.1).
    pub fn process(&self) -> u8 {
        let turn = self.next_slot / u64::from(self.settings.period_slots);
        self.first_process + (turn % u64::from(self.settings.harq_processes)) as u8
    }

    /// Decides on its slot, which starts at `tick`.
    pub fn act(&mut self, tick: u32, can_activate: bool, can_release: bool) -> SpsAction {
        match (self.wanted, self.state) {
            (true, State::Active { doubts }) if doubts < MAX_DOUBTS || !can_activate => {
                SpsAction::Send
            }
            (true, _) if can_activate => {
                // Unless the first PDSCH is acknowledged, the activation is sent again.
                self.state = State::Active {
                    doubts: MAX_DOUBTS - 1,
                };
                SpsAction::ActivateAndSend
            }
            (false, State::Active { .. }) if !can_release => SpsAction::Send,
            (false, State::Active { .. } | State::Releasing { sent_at: None }) if can_release => {
                self.state = State::Releasing {
                    sent_at: Some(tick),
                };
                SpsAction::Release
            }
            _ => SpsAction::Nothing,
        }
    }

    /// Moves on to its next slot, by which the spell may have ended.
    pub fn advance(&mut self, lane: &LanePlan, rng: &mut Rng) {
        let from = self.next_slot;
        self.next_slot += u64::from(self.settings.period_slots);
        self.skip_unusable(lane);
        if let Some(spells) = self.spells {
            let ends = (self.next_slot - from) as f64 / spells[usize::from(self.wanted)];
            self.wanted ^= Chance::new(ends).draw(rng);
        }
    }

    /// Takes in what it read for one of its PDSCHs.
    pub fn note_data(&mut self, ack: bool) {
        if let (State::Active { doubts }, Some(_)) = (&mut self.state, self.spells) {
            *doubts = if ack { 0 } else { doubts.saturating_add(1) };
        }
    }

    /// Takes in what it read for the control DCI of `tick`, which may have been its release.
    pub fn note_control(&mut self, tick: u32, ack: bool) {
        if self.state
            == (State::Releasing {
                sent_at: Some(tick),
            })
        {
            self.state = if ack {
                State::Idle
            } else {
                State::Releasing { sent_at: None }
            };
        }
    }
}
