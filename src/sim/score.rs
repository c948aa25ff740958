//! The scorer, which alone sees both ends and so knows the truth about every TB.

use std::hint::select_unpredictable;

use super::latency::Latencies;
use super::{Metric, Model, Ratio, Tally};
use crate::codebook::Outcome;
use crate::gnb::Dropped;
use crate::uci::Delivery;

/// The truth about the TB that the gNB has in a process.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Fate {
    /// The instant, modulo 2^32, of its arrival or, with a full buffer, of its first transmission.
    arrival: u32,
    /// The time that it took until the UE decoded it, if it is `delivered`.
    pub latency: u32,
    pub delivered: bool,
    /// The UE's buffer still holds an older TB.
    pub behind_stale_ndi: bool,
    /// What repetitions have added to its transmissions, less what CBGs have saved, in whole TBs.
    pub extra_resource: f32,
}

impl Fate {
    /// Starts on another TB, if it is `new`.
    #[inline]
    pub fn renew_if(&mut self, new: bool, arrival: i64) {
        self.arrival = select_unpredictable(new, arrival as u32, self.arrival);
        self.delivered &= !new;
        self.behind_stale_ndi |= new;
    }

    /// The UE has tried to decode it at `instant`.
    #[inline]
    pub fn attempt(&mut self, decoded: bool, instant: i64) {
        if !self.delivered {
            self.delivered = decoded;
            self.latency = (instant as u32).wrapping_sub(self.arrival);
        }
    }
}

#[derive(Debug, Clone)]
struct Counts([u64; 256]);

impl Default for Counts {
    fn default() -> Self {
        Self([0; 256])
    }
}

/// Counts of the events that have ended since the last reset.
#[derive(Debug, Clone, Default)]
pub(super) struct Score {
    /// Indexed by [`Outcome`]. Counts, or sums of estimated probabilities.
    pub outcomes: [f64; 4],
    pub occasions: u64,
    pub payload_bits: u64,
    uplink_energy: f64,
    uplink_prbs: u64,
    /// Indexed by whether the format is 1_0, then by whether it was missed.
    dcis: [[u64; 2]; 2],
    /// Indexed by whether the UE holds the TB, then by whether the gNB reads ACK.
    verdicts: [[u64; 2]; 2],
    pub needless_retransmissions: u64,
    /// TBs that the gNB is done with, by the number of their transmissions.
    done: Counts,

    extra_resource: f64,
    latencies: Latencies,
    in_time: u64,
    dropped: Dropped,
}

impl Score {
    #[inline]
    pub fn dci(&mut self, fallback: bool, missed: bool) {
        self.dcis[usize::from(fallback)][usize::from(missed)] += 1;
    }

    #[inline]
    pub fn uplink(&mut self, delivery: &Delivery) {
        self.uplink_energy += delivery.energy;
        self.uplink_prbs += u64::from(delivery.prbs);
    }

    #[inline]
    pub fn verdict(&mut self, fate: &Fate, ack: bool) {
        self.verdicts[usize::from(fate.delivered)][usize::from(ack)] += 1;
    }

    /// Counts the whole life of a TB that the gNB is done with.
    #[inline]
    pub fn done_if(&mut self, done: bool, fate: &Fate, transmissions: u8) {
        self.done.0[usize::from(transmissions)] += u64::from(done);
        self.latencies.add_if(done & fate.delivered, fate.latency);
    }

    /// Counts what only some models add to that; `deadline` is in instants.
    #[inline]
    pub fn done_with_extras(&mut self, fate: &Fate, deadline: u32) {
        self.extra_resource += f64::from(fate.extra_resource);
        self.in_time += u64::from(fate.delivered && fate.latency <= deadline);
    }

    pub fn dropped(&mut self, dropped: Dropped) {
        self.dropped.overflowed += dropped.overflowed;
        self.dropped.expired += dropped.expired;
    }

    pub fn tally(&self, model: &Model, slots: u64) -> Tally {
        let Dropped {
            overflowed,
            expired,
        } = self.dropped;
        let latency_sums = self.latencies.count_and_sum();
        Tally {
            ratios: std::array::from_fn(|index| {
                let (numerator, denominator) =
                    self.ratio(Metric::ALL[index], model, slots, latency_sums);
                Ratio {
                    numerator: if denominator == 0 { 0.0 } else { numerator },
                    denominator: denominator as f64,
                }
            }),
            latency: self.latencies.in_ms(model.radio.instant_ms()),
            overflowed: overflowed + expired * u64::from(model.pacing.overload.is_some()),
            failures: Vec::new(),
        }
    }

    fn ratio(
        &self,
        metric: Metric,
        model: &Model,
        slots: u64,
        (delivered, latency): (u64, u64),
    ) -> (f64, u64) {
        use crate::nr::Format::{Fallback, Regular};
        let outcome = |outcome: Outcome| self.outcomes[outcome as usize];
        let dcis = self.dcis.map(|[detected, missed]| detected + missed);
        let [[true_nacks, false_acks], [false_nacks, true_acks]] = self.verdicts;
        let done: u64 = self.done.0.iter().sum();
        let transmissions: u64 = self
            .done
            .0
            .iter()
            .zip(0..)
            .map(|(tbs, each)| tbs * each)
            .sum();
        let ended = done + self.dropped.overflowed + self.dropped.expired;
        let coded_occasions = self.occasions * u64::from(model.uplink.is_coded());
        let has_deadline = model
            .arrivals
            .is_some_and(|arrivals| arrivals.deadline.is_some());
        let count = |numerator: u64, denominator: u64| (numerator as f64, denominator);
        match metric {
            Metric::CodebookError => {
                let parts = [
                    Outcome::NoFeedback,
                    Outcome::SizeMismatch,
                    Outcome::Misaligned,
                ];
                (parts.map(outcome).iter().sum(), self.occasions)
            }
            Metric::NoFeedback => (outcome(Outcome::NoFeedback), self.occasions),
            Metric::SizeMismatch => (outcome(Outcome::SizeMismatch), self.occasions),
            Metric::Misaligned => (outcome(Outcome::Misaligned), self.occasions),
            Metric::PayloadBits => count(self.payload_bits, self.occasions),
            Metric::DciMissed => count(self.dcis[0][1] + self.dcis[1][1], dcis[0] + dcis[1]),
            Metric::FalseAck => count(false_acks, false_acks + true_nacks),
            Metric::FalseNack => count(false_nacks, false_nacks + true_acks),
            Metric::ResidualLoss => count(ended - delivered, ended),
            Metric::Efficiency => count(delivered, transmissions),
            Metric::Throughput => count(delivered, slots),
            Metric::LatencyMs => (latency as f64 * model.radio.instant_ms(), delivered),
            Metric::LatencyP99Ms => (0.0, 0),
            Metric::NeedlessRetransmissions => count(self.needless_retransmissions, done),
            Metric::DownlinkResource => (transmissions as f64 + self.extra_resource, delivered),
            Metric::DaiBits => {
                let bits =
                    [Regular, Fallback].map(|format| u64::from(model.codebook.dai_bits(format)));
                count(dcis[0] * bits[0] + dcis[1] * bits[1], dcis[0] + dcis[1])
            }
            Metric::UplinkEnergy => (self.uplink_energy, coded_occasions),
            Metric::UplinkPrbs => count(self.uplink_prbs, coded_occasions),
            Metric::DeadlineMiss => count(ended - self.in_time, ended * u64::from(has_deadline)),
        }
    }
}
