//! What the estimator cannot see: it redraws misses, but not the schedule.
//!
//! At a load near 1, an occasion with few DCIs is seldom scheduled, yet one miss can break it. Such
//! occasions can cause nearly all errors, and a run that holds none of them shows no sign of that.

use std::collections::BTreeMap;

use crate::gnb::{Plan, SchedulerSettings};

/// A run that can expect this many of the thinnest occasions has seen enough of them.
const ENOUGH_OCCASIONS: f64 = 10.0;
/// An event that a run has not seen is rarer than this many in a run, with 97.5 % confidence.
const MOST_UNSEEN: f64 = 3.69;

/// The fragile occasions of a random schedule.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct BlindSpot {
    /// Their share of all occasions.
    rarity: f64,
    /// The chance that one fails: that of a single miss.
    miss_rate: f64,
}

impl BlindSpot {
    /// `None` if the scheduler leaves nothing to chance that thins an occasion out.
    pub(in crate::sim) fn new(
        scheduler: &SchedulerSettings,
        plan: &Plan,
        miss_rate: f64,
    ) -> Option<Self> {
        let (load, fallback) = (scheduler.load.get(), scheduler.fallback_share.get());
        let dcis = most_dcis(plan);
        let lone_dci = dcis * load * (1.0 - load).powf(dcis - 1.0);
        let no_total_dai = fallback.powi(plan.lanes.len() as i32);
        let rarities = [(load, lone_dci), (fallback, no_total_dai)].into_iter();
        let random = rarities.filter(|(share, _)| *share > 0.0 && *share < 1.0);
        let rarity = random.map(|(_, rarity)| rarity).reduce(f64::min)?;
        Some(Self { rarity, miss_rate })
    }

    /// What the occasions that a run of this many has not seen may add to an error rate.
    pub fn allowance(self, occasions: f64) -> f64 {
        if occasions * self.rarity < ENOUGH_OCCASIONS {
            MOST_UNSEEN * self.miss_rate / occasions
        } else {
            0.0
        }
    }
}

/// The DCIs of the fullest occasion at full load.
fn most_dcis(plan: &Plan) -> f64 {
    let mut dcis: BTreeMap<u64, f64> = BTreeMap::new();
    for lane in &plan.lanes {
        for (slot, choices) in (0..).zip(&lane.slots) {
            let grant = choices.regular.first();
            if let Some((grant, target)) =
                grant.and_then(|grant| Some((grant, grant.targets.first()?)))
            {
                let now = slot * lane.stride / plan.lanes[0].stride * plan.subslots;
                let feedback = (now + u64::from(target.delay)) % (plan.period * plan.subslots);
                *dcis.entry(feedback).or_default() +=
                    1.0 / f64::from(grant.last_slot + 1 - grant.first_slot);
            }
        }
    }
    dcis.into_values().fold(1.0, f64::max).ceil()
}
