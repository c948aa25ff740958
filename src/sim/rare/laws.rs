//! The true law of an occasion's misses, where it is known without knowing the past.

use super::Point;
use crate::channel::{Chain, Loss};
use crate::codebook::Side;
use crate::gnb::{Booking, TrafficModel};
use crate::nr::{CodebookType, Radio};
use crate::sim::Settings;

#[derive(Debug, Clone)]
pub(in crate::sim) struct MissLaws {
    /// For each lane, its chain and the ticks in its slot, as a power of two.
    lanes: Vec<(Chain, u32)>,
    /// For each cell, the lane of its first TRP.
    first_lanes: Vec<u8>,
    blocked_rate: f64,
    /// `None` if the UL grant shares the bursts of cell 0, and so is part of the pattern.
    grant_miss_rate: Option<f64>,
}

impl MissLaws {
    /// `None` where an occasion's misses are not independent of what is scheduled in it and of
    /// what the UE brings to it, so that redrawing them would be biased or would miss the cause.
    pub fn new(
        settings: &Settings,
        radio: &Radio,
        losses: &[Loss],
        constant_pdschs: &[Option<usize>],
    ) -> Option<Self> {
        let chains = losses.iter().map(|loss| match loss {
            Loss::Fixed(chain) => Some(*chain),
            Loss::Faded { .. } => None,
        });
        let chains: Vec<_> = chains.collect::<Option<_>>()?;
        let has_sps = radio.cells.iter().any(|cell| !cell.sps.is_empty());
        let ue_has_history = radio.settings.codebook == CodebookType::Etype2
            || (has_sps && settings.scheduler.sps_active_slots.is_some());
        // A burst spans occasions, so earlier feedback must not shape the schedule.
        let feedback_shapes_schedule = constant_pdschs.contains(&None)
            || radio.asks_again()
            || settings.traffic.model != TrafficModel::FullBuffer
            || radio.cells.iter().any(|cell| cell.feedback_disabled != 0);
        let bursty = settings.pdcch.burst_slots.is_some();
        let random = chains
            .iter()
            .any(|chain| chain.miss_rate > 0.0 && chain.miss_rate < 1.0);
        if ue_has_history || (bursty && feedback_shapes_schedule) || !random {
            return None;
        }
        let strides = radio
            .cells
            .iter()
            .flat_map(|cell| (0..cell.trps()).map(|_| radio.stride(cell).ilog2()));
        let first_lanes = radio.cells.iter().scan(0, |next, cell| {
            Some(std::mem::replace(next, *next + cell.trps()))
        });
        let like_a_dci = (!bursty).then_some(chains[0].miss_rate);
        Some(Self {
            blocked_rate: settings.uplink.blocked_rate.get(),
            grant_miss_rate: settings
                .uplink
                .grant_miss_rate
                .map(|rate| rate.get())
                .or(like_a_dci),
            lanes: chains.into_iter().zip(strides).collect(),
            first_lanes: first_lanes.collect(),
        })
    }

    pub fn highest_miss_rate(&self) -> f64 {
        self.lanes
            .iter()
            .map(|(chain, _)| chain.miss_rate)
            .fold(0.0, f64::max)
    }

    /// The chance that the occasion is lost for a reason that is independent of its DCIs.
    pub(super) fn lost(&self, booking: &Booking) -> f64 {
        let grant = self
            .grant_miss_rate
            .filter(|_| booking.occasion.on_pusch)
            .unwrap_or(0.0);
        self.blocked_rate + (1.0 - self.blocked_rate) * grant
    }

    /// The occasion's DCIs that can be missed, in time order on each lane, as they really fared.
    pub(super) fn points(&self, booking: &Booking) -> impl Iterator<Item = Point> {
        let dcis = booking.occasion.dcis().iter().zip(0..);
        let dcis = dcis
            .filter(|(dci, _)| dci.known.to(Side::Gnb))
            .map(|(dci, index)| {
                let lane = self.first_lanes[usize::from(dci.field.cell)] + dci.field.trp;
                let (chain, stride) = self.lanes[usize::from(lane)];
                Point::new(
                    Some((index, dci.field.sub)),
                    lane,
                    chain,
                    dci.tick >> stride,
                    !dci.known.to(Side::Ue),
                )
            });
        let grant = (booking.occasion.on_pusch && self.grant_miss_rate.is_none()).then(|| {
            Point::new(
                None,
                0,
                self.lanes[0].0,
                booking.grant_slot,
                booking.grant_missed,
            )
        });
        dcis.chain(grant)
            .filter(|point| point.chain.miss_rate > 0.0)
    }
}
