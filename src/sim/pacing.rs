//! How long a batch warms up and how long it lasts, so that its edges bias nothing.
//!
//! Loss and fading processes start in their steady state. HARQ, SPS sessions and queues need a
//! warm-up. Its length is random, so the measured window has no fixed phase in any cycle, and in a
//! stationary run counting each event when it ends gives whole occasions and whole TBs.

use rand::RngExt;

use super::Settings;
use crate::gnb::{Arrivals, Plan};
use crate::nr::{Radio, common_period};
use crate::random::Rng;

const SHORTEST_BATCH: f64 = 500.0;
/// A batch is this many times its least warm-up, and this many times the channel's memory.
const BATCH_PER_WARM_UP: f64 = 4.0;
const BATCH_PER_MEMORY: f64 = 20.0;
/// Beyond this memory, independent steady-state starts do more for a run than longer batches.
const MOST_CHANNEL_MEMORY: f64 = 250.0;
const LONGEST_WARM_UP: f64 = 200_000.0;
/// A queue that is busier than this is given no longer to settle.
const MOST_UTILISATION: f64 = 0.95;

/// Lengths are in slots of cell 0.
#[derive(Debug, Clone)]
pub(super) struct Pacing {
    /// The TDD patterns, PDCCH monitoring and, if that is not too long, SPS repeat after this.
    cycle: u64,
    /// The longest time from a DCI until the gNB can act on its feedback.
    pub round_trip: u64,
    warm_up: f64,
    channel_memory: f64,
    state_memory: f64,
    /// More traffic is offered than the link carries.
    pub overloaded: bool,
}

impl Pacing {
    pub fn new(settings: &Settings, radio: &Radio, plan: &Plan) -> Self {
        let scheduler = &settings.scheduler;
        let ticks_per_slot = radio.stride(radio.primary()) as u64;
        let slowest = radio.cells.iter().map(|cell| radio.stride(cell)).max();
        let own_slot = slowest.unwrap_or(1) as f64 / ticks_per_slot as f64;
        let sps_periods = radio.cells.iter().flat_map(|cell| {
            let periods = cell.sps.iter().map(|sps| u64::from(sps.period_slots));
            periods.map(|period| period * radio.stride(cell) as u64)
        });
        let longest_sps = sps_periods.clone().max().unwrap_or(0) as f64 / ticks_per_slot as f64;
        let cycle = common_period(sps_periods.chain([plan.period * ticks_per_slot]));
        let round_trip = plan.horizon() + u64::from(scheduler.feedback_delay_slots);
        let spells = scheduler.sps_active_slots.filter(|_| longest_sps > 0.0);
        let state_memory = spells.map_or(0.0, |active| {
            // A two-state chain forgets its start within the shorter of its spells.
            f64::from(active.min(scheduler.sps_idle_slots)) * own_slot + longest_sps
        });
        let bursts = settings.pdcch.burst_slots.unwrap_or(0.0) * own_slot;
        let fades = settings
            .channel
            .as_ref()
            .map_or(0.0, |channel| channel.memory_ms());
        // A TB lives through all its transmissions, and may leave a stale NDI to the next.
        let tb_life = (round_trip + plan.period) * u64::from(scheduler.max_transmissions);
        Self {
            cycle: cycle.map_or(plan.period, |ticks| ticks / ticks_per_slot),
            round_trip,
            warm_up: 2.0 * tb_life as f64 + 3.0 * longest_sps + 8.0 * state_memory,
            channel_memory: bursts.max(fades / radio.primary().scs.slot_ms()),
            state_memory,
            overloaded: false,
        }
    }

    /// Adds the time that a queue takes to settle, given the TBs that the link clears in a slot.
    pub fn allow_for_queue(&mut self, radio: &Radio, arrivals: Arrivals, capacity: f64) {
        let gap = arrivals.mean_gap / radio.instant(radio.primary(), 1, 0) as f64;
        let service = f64::from(arrivals.tbs) / capacity;
        self.overloaded = service >= gap;
        // The relaxation time of a single-server queue.
        let relaxation = service / (1.0 - (service / gap).min(MOST_UTILISATION).sqrt()).powi(2);
        let settling = if self.overloaded { 0.0 } else { relaxation };
        self.state_memory = self.state_memory.max(settling);
        self.warm_up += 4.0 * settling + gap.min(SHORTEST_BATCH);
    }

    fn whole_cycles(&self, slots: f64) -> u64 {
        (slots.ceil() as u64).next_multiple_of(self.cycle)
    }

    pub fn draw_warm_up(&self, rng: &mut Rng) -> u64 {
        let least = self.whole_cycles(self.warm_up.min(LONGEST_WARM_UP));
        least + rng.random_range(0..least)
    }

    pub fn shortest_batch_slots(&self) -> u64 {
        let for_warm_up = BATCH_PER_WARM_UP * self.warm_up.min(LONGEST_WARM_UP);
        let for_memory = match self.channel_memory {
            f64::INFINITY => 0.0,
            memory => BATCH_PER_MEMORY * memory.min(MOST_CHANNEL_MEMORY),
        };
        self.whole_cycles(SHORTEST_BATCH.max(for_warm_up).max(for_memory))
    }

    pub fn memory_slots(&self) -> f64 {
        self.channel_memory.max(self.state_memory).clamp(1.0, 1e9)
    }
}
