//! The state of one batch, and the loop that drives it.

use std::marker::PhantomData;

use rand::SeedableRng;

use super::events::Observer;
use super::failures::Failures;
use super::features::Features;
use super::feedback::Desk;
use super::rare::RareErrors;
use super::score::{Fate, Score};
use super::{Batch, Estimator, Model, Tally};
use crate::channel::{Path, Uplink};
use crate::gnb::{Harq, LanePlan, LaneState, Ledger, Queue, Recovery, Scheduler, Session};
use crate::nr::{PerTb, SYMBOLS};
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
    pub index: usize,
    pub gnb: Harq,
    pub ue: UeCell,
    pub fates: PerTb<Fate>,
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
    /// The start of that tick.
    pub instant: i64,
}

pub(super) struct World<'m, O, F> {
    lanes: Vec<Lane<'m>>,
    cells: Vec<CellState<'m>>,
    desk: Desk<'m>,
    batch: Batch,
    pub common: Common<'m, O, F>,
}

/// What all lanes and cells have in common.
pub(super) struct Common<'m, O, F> {
    pub model: &'m Model,
    pub clock: Clock,
    pub rng: Rng,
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
    pub score: Score,
    pub rare: Option<RareErrors<'m>>,
    pub failures: Option<Failures<'m>>,
    pub observer: O,
    pub has_sps: bool,
    features: PhantomData<F>,
}

impl<'m, O: Observer, F: Features> World<'m, O, F> {
    pub fn new(model: &'m Model, batch: &Batch, observer: O) -> Self {
        let (settings, radio, plan) = (&model.settings, &model.radio, &model.plan);
        let mut rng = Rng::from_seed(batch.seed);
        let scheduler = &settings.scheduler;
        let spells = scheduler
            .sps_active_slots
            .map(|active| [scheduler.sps_idle_slots, active].map(f64::from));
        let lanes = plan.lanes.iter().zip(&model.losses).enumerate();
        let lanes = lanes.map(|(index, (lane, loss))| {
            let cell = &radio.cells[lane.cell];
            let sessions = (0..cell.sps.len()).filter(|_| lane.trp == 0);
            Lane {
                plan: lane,
                phase: 0,
                state: LaneState::new(index),
                path: loss.start(plan.lookahead, &mut rng),
                sessions: sessions
                    .map(|config| Session::new(lane, cell, config, spells))
                    .collect(),
            }
        });
        let lanes = lanes.collect();
        let cells = radio.cells.iter().zip(&model.cbg_shares).enumerate();
        let cells = cells.map(|(index, (cell, shares))| CellState {
            index,
            gnb: Harq::new(
                cell,
                shares.len(),
                model.constant_pdschs[index],
                scheduler.max_transmissions,
            ),
            ue: UeCell::new(spells.is_none()),
            fates: PerTb::filled(Fate::default()),
            cbg_shares: shares,
        });
        let round_trip = model.pacing.round_trip;
        let patience = 2 * (round_trip + plan.period) * plan.subslots;
        let deadline = model.arrivals.and_then(|arrivals| arrivals.deadline);
        let psfch_missed = Chance::new(settings.pdsch.psfch_miss_rate.get());
        let common = Common {
            model,
            clock: Clock::default(),
            scheduler: Scheduler::new(scheduler),
            ledger: Ledger::new((round_trip + 1) * plan.subslots),
            recovery: Recovery::new(radio, scheduler.max_feedback_attempts, patience),
            queue: model
                .arrivals
                .map(|arrivals| Queue::new(arrivals, model.pacing.overload, &mut rng)),
            // The margin keeps a deadline of a whole number of symbols from rounding down.
            deadline: deadline.map_or(u32::MAX, |instants| (instants + 1e-6) as u32),
            uplink: model.uplink.clone(),
            blocked: Chance::new(settings.uplink.blocked_rate.get()),
            psfch_missed: radio.is_sidelink().then_some(psfch_missed),
            score: Score::default(),
            rare: None,
            failures: None,
            observer,
            has_sps: radio.cells.iter().any(|cell| !cell.sps.is_empty()),
            rng,
            features: PhantomData,
        };
        Self {
            lanes,
            cells: cells.collect(),
            desk: Desk::default(),
            batch: *batch,
            common,
        }
    }

    /// Warms up, then scores `slots` slots.
    pub fn measure(mut self, slots: u64) -> Tally {
        let model = self.common.model;
        let warm_up = model.pacing.draw_warm_up(&mut self.common.rng);
        self.run(warm_up);
        let common = &mut self.common;
        common.score = Score::default();
        let estimates = self.batch.estimator == Estimator::Auto;
        let laws = model.miss_laws.as_ref().filter(|_| estimates);
        common.rare = laws.map(|laws| RareErrors::new(laws, &model.codebook, &common.rng));
        common.failures = self.batch.keep_failures.then(Failures::default);
        self.run(slots);
        Tally {
            failures: self
                .common
                .failures
                .map_or(Vec::new(), |failures| failures.into_cases(model)),
            ..self.common.score.tally(model, slots)
        }
    }

    /// Runs `slots` slots of cell 0.
    pub fn run(&mut self, slots: u64) {
        let Self {
            lanes,
            cells,
            desk,
            common,
            ..
        } = self;
        let (plan, scheduler) = (&common.model.plan, &common.model.settings.scheduler);
        let feedback_delay = u64::from(scheduler.feedback_delay_slots) * plan.subslots;
        let (ticks, subslots) = if F::EXTRAS {
            (plan.lanes[0].stride, plan.subslots)
        } else {
            (1, 1)
        };
        for _ in 0..slots {
            if F::EXTRAS {
                cells
                    .iter_mut()
                    .for_each(|cell| cell.gnb.wake(common.clock.slot));
            }
            for _ in 0..ticks {
                common.run_tick(lanes, cells);
            }
            for &delay in &plan.ul_grants[common.clock.phase] {
                common.grant_pusch(delay, &lanes[0]);
            }
            for due in common.clock.feedback..common.clock.feedback + subslots {
                if let Some(feedback) = due.checked_sub(feedback_delay) {
                    common.resolve(feedback, desk, lanes, cells);
                }
            }
            if F::EXTRAS {
                common.give_up_overdue(desk, cells);
            }
            let clock = &mut common.clock;
            (clock.slot, clock.feedback) = (clock.slot + 1, clock.feedback + subslots);
            clock.phase = next_phase(clock.phase, plan.ul_grants.len());
        }
    }
}

impl<'m, O: Observer, F: Features> Common<'m, O, F> {
    /// Runs every lane whose slot starts now.
    #[inline(always)]
    fn run_tick(&mut self, lanes: &mut [Lane<'m>], cells: &mut [CellState]) {
        if F::EXTRAS
            && let Some(queue) = &mut self.queue
        {
            self.score
                .dropped(queue.fill(self.clock.instant, &mut self.rng));
        }
        for lane in lanes {
            let plan = lane.plan;
            if F::EXTRAS && self.clock.tick & (plan.stride - 1) != 0 {
                continue;
            }
            let (slot, cell) = (&plan.slots[lane.phase], &mut cells[plan.cell]);
            lane.path.advance(&mut self.rng);
            let pdcch_used = F::EXTRAS && self.has_sps && self.serve_sps(lane, cell);
            if !pdcch_used && self.scheduler.tries(slot, &mut self.rng) {
                self.schedule(slot, lane, cell);
            }
            lane.state.slot += 1;
            lane.phase = next_phase(lane.phase, plan.slots.len());
        }
        self.clock.tick += 1;
        self.clock.instant += i64::from(SYMBOLS);
    }
}

#[inline(always)]
fn next_phase(phase: usize, period: usize) -> usize {
    if phase + 1 == period { 0 } else { phase + 1 }
}
