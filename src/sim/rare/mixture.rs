//! A distribution of miss patterns in which codebook errors are common, with its exact density.
//!
//! It knows no scheme, only that counters are fooled by misses that are neighbours in some order.
//! Most components force a stretch of a *sequence* to be missed (all DCIs, those of a
//! sub-codebook, or those of a lane) and draw the rest from the true law given that. The others
//! scatter misses, so that every pattern has a fair chance.

use rand::RngExt;

use crate::channel::Chain;
use crate::codebook::Sub;
use crate::nr::MAX_CELLS;
use crate::random::Rng;

const LANES: usize = 2 * MAX_CELLS;
/// All DCIs, then each sub-codebook, then each lane.
const SEQUENCES: usize = 3 + LANES;

/// The weights of the components: a run anywhere, the end of a sequence, all of it, and scatter.
const RUN: f64 = 0.4;
const TAIL: f64 = 0.2;
const WHOLE: f64 = 0.1;
const SCATTER: f64 = 0.3;

/// Short runs, and the lengths at which a counter can wrap.
const RUN_LENGTHS: [usize; 8] = [1, 2, 3, 4, 8, 16, 32, 64];
/// The same, with a bit for each.
const RUN_LENGTH_SET: u128 = {
    let (mut set, mut index) = (0, 0);
    while index < RUN_LENGTHS.len() {
        set |= 1 << RUN_LENGTHS[index];
        index += 1;
    }
    set
};
/// Scatter adds about this many misses among this many last DCIs.
const SCATTERS: [(f64, usize); 6] = [
    (2.0, usize::MAX),
    (4.0, usize::MAX),
    (8.0, usize::MAX),
    (2.0, 4),
    (3.0, 8),
    (4.0, 16),
];
const DENSEST_SCATTER: f64 = 0.7;

/// A DCI that can be missed.
#[derive(Debug, Clone, Copy)]
pub(super) struct Point {
    /// Its index among the occasion's DCIs; `None` for the UL grant.
    pub entry: Option<u32>,
    pub chain: Chain,
    pub missed: bool,
    sub: Option<Sub>,
    lane: u8,
    slot: u32,
    /// The point before it on its lane, if their misses are correlated, and its own chance of a
    /// miss after that one was detected or missed.
    previous: Option<u32>,
    chance: [f64; 2],
    /// Slots to the next forced point of its lane: 0 if it is forced itself.
    to_forced: Option<u32>,
}

impl Point {
    pub fn new(dci: Option<(u32, Sub)>, lane: u8, chain: Chain, slot: u32, missed: bool) -> Self {
        Self {
            entry: dci.map(|(entry, _)| entry),
            chain,
            missed,
            sub: dci.map(|(_, sub)| sub),
            lane,
            slot,
            previous: None,
            chance: [chain.miss_rate; 2],
            to_forced: None,
        }
    }

    fn sequences(&self) -> impl Iterator<Item = usize> + use<> {
        [
            Some(0),
            self.sub.map(|sub| 1 + sub as usize),
            Some(3 + usize::from(self.lane)),
        ]
        .into_iter()
        .flatten()
    }
}

/// The mixture for one occasion, with a current pattern.
#[derive(Debug)]
pub(super) struct Mixture {
    points: Vec<Point>,
    /// The points of each sequence.
    members: [Vec<u32>; SEQUENCES],
    /// The sequences in use, with their weights.
    sequences: Vec<(usize, f64)>,
    correlated: bool,
}

impl Default for Mixture {
    fn default() -> Self {
        Self {
            points: Vec::new(),
            members: std::array::from_fn(|_| Vec::new()),
            sequences: Vec::new(),
            correlated: false,
        }
    }
}

impl Mixture {
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    pub fn reset(&mut self, points: impl Iterator<Item = Point>) {
        self.points
            .drain(..)
            .flat_map(|point| point.sequences())
            .for_each(|s| self.members[s].clear());
        let mut lanes = 0_u32;
        self.correlated = false;
        for (index, mut point) in (0..).zip(points) {
            let before = self.members[3 + usize::from(point.lane)].last();
            if let Some(&before) = before.filter(|_| point.chain.correlation.is_some()) {
                let gap = point.slot - self.points[before as usize].slot;
                point.previous = Some(before);
                point.chance = [false, true].map(|missed| point.chain.bad_after(missed, gap));
                self.correlated = true;
            }
            lanes |= 1 << point.lane;
            point
                .sequences()
                .for_each(|sequence| self.members[sequence].push(index));
            self.points.push(point);
        }
        // A sequence that is empty, or is all of the DCIs again, is left out.
        let partial =
            |&sequence: &usize| (1..self.points.len()).contains(&self.members[sequence].len());
        let lanes = (3..3 + (u32::BITS - lanes.leading_zeros()) as usize).filter(partial);
        let subs = (1..3).filter(partial);
        let (sub_count, lane_count) = (subs.clone().count() as f64, lanes.clone().count() as f64);
        let (sub_weight, lane_weight) = (0.4 * sub_count.min(1.0), 0.25 * lane_count.min(1.0));
        self.sequences.clear();
        self.sequences.push((0, 1.0 - sub_weight - lane_weight));
        self.sequences
            .extend(subs.map(|sub| (sub, sub_weight / sub_count)));
        self.sequences
            .extend(lanes.map(|lane| (lane, lane_weight / lane_count)));
    }

    /// The first point that a scatter covers, and the chance that it adds a miss at each.
    fn scatter(&self, (misses, window): (f64, usize)) -> (usize, f64) {
        let window = window.min(self.points.len());
        (
            self.points.len() - window,
            (misses / window as f64).min(DENSEST_SCATTER),
        )
    }

    /// The true chance that a point is missed, given the pattern before it.
    fn true_chance(&self, point: &Point) -> f64 {
        let after_miss = point
            .previous
            .is_some_and(|before| self.points[before as usize].missed);
        point.chance[usize::from(after_miss)]
    }

    /// Replaces the pattern by a new draw. There must be a point.
    pub fn draw(&mut self, rng: &mut Rng) {
        self.points
            .iter_mut()
            .for_each(|point| point.to_forced = None);
        let kind: f64 = rng.random();
        let (mut scattered_from, mut added) = (0, 0.0);
        if kind < SCATTER {
            (scattered_from, added) = self.scatter(SCATTERS[rng.random_range(0..SCATTERS.len())]);
        } else {
            self.force(kind - SCATTER, rng);
        }
        for index in 0..self.points.len() {
            let point = &self.points[index];
            let chance = self.true_chance(point);
            let chance = match point.to_forced {
                Some(0) => 1.0,
                Some(slots) => {
                    let [if_detected, if_missed] =
                        [false, true].map(|bad| point.chain.bad_after(bad, slots));
                    chance * if_missed / (chance * if_missed + (1.0 - chance) * if_detected)
                }
                None if index >= scattered_from => added + (1.0 - added) * chance,
                None => chance,
            };
            self.points[index].missed = rng.random::<f64>() < chance;
        }
    }

    /// Picks a sequence and a stretch of it; `kind` is uniform below the weights of those components.
    fn force(&mut self, kind: f64, rng: &mut Rng) {
        let mut left: f64 = rng.random();
        let chosen = self.sequences.iter().find(|(_, weight)| {
            left -= weight;
            left < 0.0
        });
        let members = &self.members[chosen.map_or(0, |(sequence, _)| *sequence)];
        let count = members.len();
        let stretch = if kind < RUN {
            let length = RUN_LENGTHS[rng.random_range(0..run_lengths(count))];
            let start = rng.random_range(0..=count - length);
            start..start + length
        } else if kind < RUN + TAIL {
            count - tail_length(rng.random(), count)..count
        } else {
            0..count
        };
        for &index in &members[stretch] {
            self.points[index as usize].to_forced = Some(0);
        }
        if self.correlated {
            let mut next_forced = [None; LANES];
            for point in self
                .points
                .iter_mut()
                .rev()
                .filter(|point| point.chain.correlation.is_some())
            {
                let next = &mut next_forced[usize::from(point.lane)];
                if point.to_forced.is_some() {
                    *next = Some(point.slot);
                }
                point.to_forced = next.map(|slot| slot - point.slot);
            }
        }
    }

    /// The mixture's density at the current pattern, over the true one. It is infinite for a
    /// pattern that cannot happen.
    pub fn density_ratio(&self) -> f64 {
        let scattered = SCATTERS.iter().map(|&scatter| {
            let (from, added) = self.scatter(scatter);
            let factors = self.points[from..].iter().map(|point| match point.missed {
                true => 1.0 - added + added / self.true_chance(point),
                false => 1.0 - added,
            });
            factors.product::<f64>()
        });
        let forced = self
            .sequences
            .iter()
            .map(|&(sequence, weight)| weight * self.forced_ratio(&self.members[sequence]));
        SCATTER / SCATTERS.len() as f64 * scattered.sum::<f64>() + forced.sum::<f64>()
    }

    /// A component that forces a set gives the true density divided by the set's chance of being
    /// missed. This adds that up over every stretch of a sequence that the pattern misses.
    fn forced_ratio(&self, members: &[u32]) -> f64 {
        let count = members.len();
        let run_weight = RUN / run_lengths(count) as f64;
        let mut ratio = 0.0;
        for end in (1..=count).filter(|&end| self.points[members[end - 1] as usize].missed) {
            let longest = if end == count {
                count
            } else {
                RUN_LENGTHS[RUN_LENGTHS.len() - 1]
            };
            let backwards = members[..end]
                .iter()
                .rev()
                .map(|&index| &self.points[index as usize]);
            let (mut later, mut chance) = ([None; LANES], 1.0);
            for (length, point) in (1..=longest).zip(backwards.take_while(|point| point.missed)) {
                // The chain is reversible, so a stretch can grow into the past.
                let later = later[usize::from(point.lane)].replace(point.slot);
                chance *= later.map_or(point.chain.miss_rate, |slot| {
                    point.chain.bad_after(true, slot - point.slot)
                });
                let mut weight = 0.0;
                if RUN_LENGTH_SET >> length.min(127) & 1 == 1 {
                    weight += run_weight / (count - length + 1) as f64;
                }
                if end == count {
                    weight += TAIL * tail_chance(length, count);
                    weight += if length == count { WHOLE } else { 0.0 };
                }
                if weight > 0.0 {
                    ratio += weight / chance;
                }
            }
        }
        ratio
    }
}

/// How many of the run lengths fit a sequence.
fn run_lengths(count: usize) -> usize {
    RUN_LENGTHS.partition_point(|&length| length <= count)
}

/// The chance of a tail's length. Short tails are common, and every length occurs.
fn tail_chance(length: usize, count: usize) -> f64 {
    let (length, count) = (f64::from(length as u32), f64::from(count as u32));
    4.0 * (count + 4.0) / (count * (length + 3.0) * (length + 4.0))
}

/// Turns a uniform draw into a length with that chance.
fn tail_length(uniform: f64, count: usize) -> usize {
    let part = uniform * count as f64;
    ((4.0 * part / (count as f64 + 4.0 - part)) as usize + 1).min(count)
}
