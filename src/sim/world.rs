//! The state of one batch, and the loop that drives it.

use rand::SeedableRng;

use super::events::Observer;
use super::failures::Failures;
use super::feedback::Desk;
use super::rare::RareErrors;
use super::score::{Fate, Score};
use super::{Batch, Estimator, Model, Tally};
use crate::channel::{Path, Uplink};
use crate::gnb::{Harq, LanePlan, LaneState, Ledger, Queue, Recovery, Scheduler, Session};
use crate::nr::SYMBOLS;
use crate::random::{Chance, Rng};
use crate::ue::UeCell;

/// One TRP of one cell.
pub(super) struct Lane<'m> {
    pub plan: &'m LanePlan,
    /// Its slot within the plan's period.
    pub phase: usize,
    pub state: LaneState,
    pub path: Path<'m>,
    pub sessions: Vec<Session>,
}

/// One cell as each end has it, and as it really is.
pub(super) struct CellState<'m> {
    pub gnb: Harq,
    pub ue: UeCell,
    pub fates: [[Fate; 2]; 32],
    pub cbg_shares: &'m [f64],
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Clock {
    /// The slot of cell 0, and its place in the plan's period.
    pub slot: u64,
    pub phase: usize,
    /// The first feedback slot or subslot of that slot.
    pub feedback: u64,
    pub tick: u64,
}

impl Clock {
    #[inline]
    pub fn instant(&self) -> i64 {
        self.tick as i64 * i64::from(SYMBOLS)
    }
}

pub(super) struct World<'m, O> {
    pub model: &'m Model,
    pub clock: Clock,
    pub rng: Rng,
    pub lanes: Vec<Lane<'m>>,
    pub cells: Vec<CellState<'m>>,
    pub scheduler: Scheduler,
    pub ledger: Ledger<'m>,
    pub recovery: Option<Recovery<'m>>,
    /// `None` for a full buffer.
    pub queue: Option<Queue>,
    /// In instants.
    pub deadline: u32,
    pub uplink: Uplink,
    pub blocked: Chance,
    /// `None` on the downlink.
    pub psfch_missed: Option<Chance>,
    pub desk: Option<Box<Desk<'m>>>,
    pub score: Score,
    pub rare: Option<RareErrors<'m>>,
    pub failures: Option<Failures>,
    pub observer: O,
    batch: Batch,
    has_sps: bool,
    has_disabled: bool,
}

impl<'m, O: Observer> World<'m, O> {
    pub fn new(model: &'m Model, batch: &Batch, observer: O) -> Self {
        let (settings, radio, plan) = (&model.settings, &model.radio, &model.plan);
        let mut rng = Rng::from_seed(batch.seed);
        let scheduler = &settings.scheduler;
        let spells = scheduler
            .sps_active_slots
            .map(|active| [scheduler.sps_idle_slots, active].map(f64::from));
        let lanes = plan.lanes.iter().zip(&model.losses).map(|(lane, loss)| {
            let configs = &radio.cells[lane.cell].sps;
            let sessions = (0..configs.len()).filter(|_| lane.trp == 0);
            Lane {
                plan: lane,
                phase: 0,
                state: LaneState::default(),
                path: loss.start(plan.lookahead, &mut rng),
                sessions: sessions
                    .map(|config| Session::new(lane, configs, config, spells))
                    .collect(),
            }
        });
        let lanes = lanes.collect();
        let cells = radio
            .cells
            .iter()
            .zip(&model.cbg_shares)
            .map(|(cell, shares)| CellState {
                gnb: Harq::new(cell, shares.len(), scheduler.max_transmissions),
                ue: UeCell::new(spells.is_none()),
                fates: Default::default(),
                cbg_shares: shares,
            });
        let round_trip = model.pacing.round_trip;
        let patience = 2 * (round_trip + plan.period) * plan.subslots;
        let deadline = model.arrivals.and_then(|arrivals| arrivals.deadline);
        let psfch_missed = Chance::new(settings.pdsch.psfch_miss_rate.get());
        Self {
            model,
            clock: Clock::default(),
            lanes,
            cells: cells.collect(),
            scheduler: Scheduler::new(scheduler),
            ledger: Ledger::new((round_trip + 1) * plan.subslots),
            recovery: Recovery::new(radio, scheduler.max_feedback_attempts, patience),
            queue: model
                .arrivals
                .map(|arrivals| Queue::new(arrivals, model.pacing.overloaded, &mut rng)),
            // The margin keeps a deadline of a whole number of symbols from rounding down.
            deadline: deadline.map_or(u32::MAX, |instants| (instants + 1e-6) as u32),
            uplink: model.uplink.clone(),
            blocked: Chance::new(settings.uplink.blocked_rate.get()),
            psfch_missed: radio.is_sidelink().then_some(psfch_missed),
            desk: None,
            score: Score::default(),
            rare: None,
            failures: None,
            observer,
            batch: *batch,
            has_sps: radio.cells.iter().any(|cell| !cell.sps.is_empty()),
            has_disabled: radio.cells.iter().any(|cell| cell.feedback_disabled != 0),
            rng,
        }
    }

    /// Warms up, then scores `slots` slots.
    pub fn measure(mut self, slots: u64) -> Tally {
        let model = self.model;
        let warm_up = model.pacing.draw_warm_up(&mut self.rng);
        self.run(warm_up);
        self.score = Score::default();
        let laws = model
            .miss_laws
            .as_ref()
            .filter(|_| self.batch.estimator == Estimator::Auto);
        self.rare = laws.map(|laws| RareErrors::new(laws, &model.codebook, &self.rng));
        self.failures = self.batch.keep_failures.then(Failures::default);
        self.run(slots);
        Tally {
            failures: self.failures.map_or(Vec::new(), Failures::into_cases),
            ..self.score.tally(model, slots)
        }
    }

    /// Runs `slots` slots of cell 0.
    pub fn run(&mut self, slots: u64) {
        let plan = &self.model.plan;
        let ticks = plan.lanes[0].stride;
        let feedback_delay =
            u64::from(self.model.settings.scheduler.feedback_delay_slots) * plan.subslots;
        for _ in 0..slots {
            if self.has_disabled {
                let slot = self.clock.slot;
                self.cells.iter_mut().for_each(|cell| cell.gnb.wake(slot));
            }
            for _ in 0..ticks {
                self.run_tick();
            }
            for &delay in &plan.ul_grants[self.clock.phase] {
                self.grant_pusch(delay);
            }
            for subslot in 0..plan.subslots {
                if let Some(feedback) = (self.clock.feedback + subslot).checked_sub(feedback_delay)
                {
                    self.resolve(feedback);
                }
            }
            self.give_up_overdue();
            let clock = &mut self.clock;
            (clock.slot, clock.feedback) = (clock.slot + 1, clock.feedback + plan.subslots);
            clock.phase = next_phase(clock.phase, plan.ul_grants.len());
        }
    }

    /// Runs every lane whose slot starts now.
    #[inline]
    fn run_tick(&mut self) {
        if let Some(queue) = &mut self.queue {
            self.score
                .dropped(queue.fill(self.clock.instant(), &mut self.rng));
        }
        // The lanes stand aside, so that one of them and the rest of the world can be borrowed.
        let mut lanes = std::mem::take(&mut self.lanes);
        for lane in &mut lanes {
            if self.clock.tick & (lane.plan.stride - 1) != 0 {
                continue;
            }
            lane.path.advance(&mut self.rng);
            let pdcch_used = self.has_sps && self.serve_sps(lane);
            if !pdcch_used {
                self.schedule(lane);
            }
            lane.state.slot += 1;
            lane.phase = next_phase(lane.phase, lane.plan.slots.len());
        }
        self.lanes = lanes;
        self.clock.tick += 1;
    }

    pub fn has_sps(&self) -> bool {
        self.has_sps
    }
}

#[inline]
fn next_phase(phase: usize, period: usize) -> usize {
    if phase + 1 == period { 0 } else { phase + 1 }
}
