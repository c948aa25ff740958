//! The random number generator, and chances compiled to integer thresholds.

use rand::Rng as _;

/// The generator behind every random draw.
pub(crate) type Rng = rand_xoshiro::Xoshiro256PlusPlus;

/// A probability as a threshold on 63 random bits, so that both 0 and 1 are exact.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct Chance(u64);

impl Chance {
    pub const NEVER: Self = Self(0);
    pub const ALWAYS: Self = Self(1 << 63);

    pub fn new(probability: f64) -> Self {
        Self((probability.clamp(0.0, 1.0) * Self::ALWAYS.0 as f64) as u64)
    }

    #[inline]
    pub fn draw(self, rng: &mut Rng) -> bool {
        rng.next_u64() >> 1 < self.0
    }

    /// Like [`Self::draw`], but free for the settings that most studies leave at 0 or 1.
    #[inline]
    pub fn happens(self, rng: &mut Rng) -> bool {
        self != Self::NEVER && (self == Self::ALWAYS || self.draw(rng))
    }
}
