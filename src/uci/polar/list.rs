//! Successive-cancellation list decoding with the min-sum rule.
//!
//! The `L` paths are the lanes of one array, so each step is a few vector instructions for all of
//! them. No path is ever copied: a subtree returns which lane each survivor came from, and its
//! parent reads its own values through that map.

use std::array::from_fn;

use super::construction::{Construction, PARITY_PERIOD, Role};

/// A soft bit for each path.
type Soft<const L: usize> = [f32; L];
/// A decided bit for each path, as the sign bit of an `f32`.
type Signs<const L: usize> = [u32; L];
/// For each path, the lane that it was in before. `None` where all stayed in place.
type Origins<const L: usize> = Option<[u8; L]>;

const SIGN: u32 = 1 << 31;

#[derive(Debug, Clone, Default)]
pub(super) struct ListDecoder<const L: usize> {
    soft: Vec<Soft<L>>,
    codeword: Vec<Signs<L>>,
    paths: Paths<L>,
}

#[derive(Debug, Clone)]
struct Paths<const L: usize> {
    /// The total size of the soft bits that a path contradicts; infinite in a lane not yet in use.
    penalties: [f32; L],
    /// Each path's parity-check register.
    registers: [u8; L],
    /// The least penalty that any path had when it was dropped.
    best_dropped: f32,
    /// One for each information bit so far.
    forks: Vec<Fork<L>>,
}

#[derive(Debug, Clone, Copy)]
struct Fork<const L: usize> {
    origins: [u8; L],
    bits: [bool; L],
}

impl<const L: usize> ListDecoder<L> {
    /// Decodes the N soft bits of a codeword, leaving up to `L` paths.
    pub fn run(&mut self, code: &Construction, soft: &[f32]) {
        let n = soft.len();
        self.soft.resize(2 * n, [0.0; L]);
        self.codeword.resize(n, [0; L]);
        let (root, below) = self.soft.split_at_mut(n);
        for (lanes, &value) in root.iter_mut().zip(soft) {
            *lanes = [value; L];
        }
        self.paths.restart();
        self.paths.descend(code, 0, root, below, &mut self.codeword);
    }

    /// Whether the path in lane 0 beats all that were dropped. Penalties only grow, so a longer
    /// list would then find no better one.
    pub fn is_certain(&self) -> bool {
        self.paths.penalties[0] < self.paths.best_dropped
    }

    /// Writes the information bits of the likeliest path that `accept` takes, if there is one.
    pub fn select(&self, block: &mut Vec<bool>, accept: impl Fn(&[bool]) -> bool) -> bool {
        let Paths {
            penalties, forks, ..
        } = &self.paths;
        let mut lanes: [usize; L] = from_fn(|lane| lane);
        lanes.sort_by(|&a, &b| penalties[a].total_cmp(&penalties[b]));
        block.resize(forks.len(), false);
        lanes.into_iter().any(|mut lane| {
            for (bit, fork) in block.iter_mut().zip(forks).rev() {
                *bit = fork.bits[lane];
                lane = usize::from(fork.origins[lane]) % L;
            }
            accept(block)
        })
    }
}

impl<const L: usize> Default for Paths<L> {
    fn default() -> Self {
        Self {
            penalties: from_fn(|lane| if lane == 0 { 0.0 } else { f32::INFINITY }),
            registers: [0; L],
            best_dropped: f32::INFINITY,
            forks: Vec::new(),
        }
    }
}

impl<const L: usize> Paths<L> {
    fn restart(&mut self) {
        let mut forks = std::mem::take(&mut self.forks);
        forks.clear();
        *self = Self {
            forks,
            ..Self::default()
        };
    }

    /// Decodes the subtree whose input bits start at `first`, from its `soft` bits into its `codeword`.
    fn descend(
        &mut self,
        code: &Construction,
        first: usize,
        soft: &[Soft<L>],
        scratch: &mut [Soft<L>],
        codeword: &mut [Signs<L>],
    ) -> Origins<L> {
        let last = first + soft.len() - 1;
        if usize::from(code.next_unfrozen[first]) >= last {
            return self.decide(code.roles[last], last, soft, codeword);
        }
        let half = soft.len() / 2;
        let (low, high) = soft.split_at(half);
        let (child, scratch) = scratch.split_at_mut(half);
        let (left, right) = codeword.split_at_mut(half);

        for ((out, a), b) in child.iter_mut().zip(low).zip(high) {
            *out = from_fn(|lane| soft_xor(a[lane], b[lane]));
        }
        let after_left = self.descend(code, first, child, scratch, left);

        for (((out, a), b), signs) in child.iter_mut().zip(low).zip(high).zip(&*left) {
            let (a, b) = (follow(a, after_left), follow(b, after_left));
            *out = from_fn(|lane| f32::from_bits(a[lane].to_bits() ^ signs[lane]) + b[lane]);
        }
        let after_right = self.descend(code, first + half, child, scratch, right);

        for (left, right) in left.iter_mut().zip(&*right) {
            let moved = follow(left, after_right);
            *left = from_fn(|lane| moved[lane] ^ right[lane]);
        }
        after_left.map_or(after_right, |origins| Some(follow(&origins, after_right)))
    }

    /// Decides a subtree in which only the last input bit, at `index`, may be unfrozen. Its
    /// codeword repeats that bit.
    fn decide(
        &mut self,
        role: Role,
        index: usize,
        soft: &[Soft<L>],
        codeword: &mut [Signs<L>],
    ) -> Origins<L> {
        let (mut if_zero, mut if_one) = (self.penalties, self.penalties);
        for values in soft {
            if_zero = from_fn(|lane| if_zero[lane] - min(values[lane], 0.0));
            if_one = from_fn(|lane| if_one[lane] + max(values[lane], 0.0));
        }
        let tap = index % PARITY_PERIOD;
        let (bits, origins) = match role {
            Role::Frozen => {
                self.penalties = if_zero;
                ([false; L], None)
            }
            Role::ParityCheck => {
                let bits = self.registers.map(|register| register >> tap & 1 == 1);
                self.penalties = from_fn(|l| if bits[l] { if_one[l] } else { if_zero[l] });
                (bits, None)
            }
            Role::Information => {
                let (bits, origins) = self.fork(if_zero, if_one);
                let registers = follow(&self.registers, origins);
                self.registers = from_fn(|lane| registers[lane] ^ u8::from(bits[lane]) << tap);
                (bits, origins)
            }
        };
        codeword.fill(bits.map(|bit| u32::from(bit) << 31));
        origins
    }

    /// Keeps the best `L` of the 2`L` continuations. Each path takes its likelier bit; then the best
    /// of the other continuations displaces the worst path, for as long as that is a gain.
    fn fork(&mut self, if_zero: [f32; L], if_one: [f32; L]) -> ([bool; L], Origins<L>) {
        let likelier: [bool; L] = from_fn(|lane| if_one[lane] < if_zero[lane]);
        let mut kept: [f32; L] = from_fn(|lane| min(if_zero[lane], if_one[lane]));
        let mut others: [f32; L] = from_fn(|lane| max(if_zero[lane], if_one[lane]));
        let mut fork = Fork {
            origins: from_fn(|lane| lane as u8),
            bits: likelier,
        };
        let mut moved = false;
        loop {
            let (worst, best) = (
                kept.into_iter().fold(0.0, max),
                others.into_iter().fold(f32::INFINITY, min),
            );
            self.best_dropped = min(self.best_dropped, max(worst, best));
            if best >= worst {
                break;
            }
            let (to, from) = (lane_of(worst, &kept), lane_of(best, &others));
            (kept[to], others[from]) = (best, f32::INFINITY);
            (fork.origins[to], fork.bits[to]) = (from as u8, !likelier[from]);
            moved = true;
        }
        self.penalties = kept;
        self.forks.push(fork);
        (fork.bits, moved.then_some(fork.origins))
    }
}

/// The values that the paths had, in the lanes that they have now.
#[inline]
fn follow<T: Copy, const L: usize>(values: &[T; L], origins: Origins<L>) -> [T; L] {
    origins.map_or(*values, |origins| {
        from_fn(|lane| values[usize::from(origins[lane]) % L])
    })
}

/// A lane that holds `value`, found without a branch to mispredict.
#[inline]
fn lane_of<const L: usize>(value: f32, lanes: &[f32; L]) -> usize {
    let matches = (0..L).fold(0u32, |mask, lane| {
        mask | u32::from(lanes[lane] == value) << lane
    });
    matches.trailing_zeros() as usize % L
}

/// The soft bit of the sum of two bits.
#[inline]
fn soft_xor(a: f32, b: f32) -> f32 {
    f32::from_bits(min(a.abs(), b.abs()).to_bits() | (a.to_bits() ^ b.to_bits()) & SIGN)
}

// One instruction each, where `f32::min` and `f32::max` spend several on NaN, which cannot occur.
#[inline]
fn min(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

#[inline]
fn max(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}
