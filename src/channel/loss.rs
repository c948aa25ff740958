//! The loss of DCIs on the path from one TRP of one cell.

use std::collections::VecDeque;

use super::PdcchSettings;
use super::link::{ChannelSettings, ErrorCurve, SnrProcess};
use super::settings::curve_or;
use crate::error::{Invalid, require};
use crate::random::{Chance, Rng};

const MAX_BURST_SLOTS: f64 = 1e6;

/// A two-state chain, stepped once a slot, that loses every DCI in its bad state.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Chain {
    /// The bad state's share of time.
    pub miss_rate: f64,
    /// The correlation between neighbouring slots; `None` makes every DCI independent.
    pub correlation: Option<f64>,
}

impl Chain {
    /// The chance of the bad state `slots` after a slot that was bad, or was not.
    pub fn bad_after(self, was_bad: bool, slots: u32) -> f64 {
        let kept = self.correlation.map_or(0.0, |c| c.powi(slots as i32));
        let start = f64::from(u8::from(was_bad));
        (self.miss_rate * (1.0 - kept) + start * kept).clamp(0.0, 1.0)
    }
}

/// The law by which a path loses DCIs.
#[derive(Debug, Clone)]
pub(crate) enum Loss {
    Fixed(Chain),
    Faded {
        channel: ChannelSettings,
        slot_ms: f64,
        curve: ErrorCurve,
    },
}

impl Loss {
    /// Keys in the error are relative to `pdcch`.
    pub fn fixed(miss_rate: f64, burst_slots: Option<f64>) -> Result<Self, Invalid> {
        let mut correlation = None;
        if let Some(length) = burst_slots.filter(|_| miss_rate < 1.0) {
            // The gaps between bursts are at least a slot long, too.
            let least = (miss_rate / (1.0 - miss_rate)).max(1.0);
            require!(
                (least * (1.0 - 1e-12)..=MAX_BURST_SLOTS).contains(&length),
                "burst_slots",
                "is {length}; at a miss rate of {miss_rate} use {least:.3} to {MAX_BURST_SLOTS}, or null for independent misses"
            );
            correlation = Some(1.0 - 1.0 / (length * (1.0 - miss_rate)));
        }
        Ok(Self::Fixed(Chain {
            miss_rate,
            correlation,
        }))
    }

    /// Keys in the error are relative to `pdcch`.
    pub fn faded(
        channel: &ChannelSettings,
        pdcch: &PdcchSettings,
        slot_ms: f64,
        dai_bits: u32,
    ) -> Result<Self, Invalid> {
        let built_in = || ErrorCurve::pdcch(channel, dai_bits);
        Ok(Self::Faded {
            channel: channel.clone(),
            slot_ms,
            curve: curve_or(pdcch.curve.as_ref(), built_in)?,
        })
    }

    /// A path in its steady state, which knows its SNR `lookahead` slots in advance.
    pub fn start(&self, lookahead: usize, rng: &mut Rng) -> Path<'_> {
        match self {
            Self::Fixed(chain) => {
                let miss = Chance::new(chain.miss_rate);
                let motion = match chain.correlation {
                    None => Motion::Still,
                    Some(_) => Motion::Bursts {
                        bad_next: [false, true].map(|bad| Chance::new(chain.bad_after(bad, 1))),
                        bad: miss.draw(rng),
                    },
                };
                Path { miss, motion }
            }
            Self::Faded {
                channel,
                slot_ms,
                curve,
            } => {
                let mut process = Box::new(SnrProcess::new(channel, *slot_ms, rng));
                let snrs = (0..=lookahead).map(|_| process.advance(rng)).collect();
                Path {
                    miss: Chance::NEVER,
                    motion: Motion::Fading {
                        process,
                        snrs,
                        curve,
                    },
                }
            }
        }
    }
}

/// The state of a path in the current slot.
#[derive(Debug)]
pub(crate) struct Path<'m> {
    miss: Chance,
    motion: Motion<'m>,
}

#[derive(Debug)]
enum Motion<'m> {
    Still,
    Bursts {
        /// After a good slot, and after a bad one.
        bad_next: [Chance; 2],
        bad: bool,
    },
    Fading {
        process: Box<SnrProcess>,
        /// The current slot's SNR, then those to come.
        snrs: VecDeque<f64>,
        curve: &'m ErrorCurve,
    },
}

impl Path<'_> {
    /// Moves on to the next slot.
    #[inline]
    pub fn advance(&mut self, rng: &mut Rng) {
        if !matches!(self.motion, Motion::Still) {
            self.step(rng);
        }
    }

    #[cold]
    fn step(&mut self, rng: &mut Rng) {
        self.miss = match &mut self.motion {
            Motion::Still => self.miss,
            Motion::Bursts { bad_next, bad } => {
                *bad = bad_next[usize::from(*bad)].draw(rng);
                if *bad { Chance::ALWAYS } else { Chance::NEVER }
            }
            Motion::Fading {
                process,
                snrs,
                curve,
            } => {
                snrs.pop_front();
                snrs.push_back(process.advance(rng));
                Chance::new(curve.rate(snrs[0]))
            }
        };
    }

    /// Whether a DCI of this slot is missed.
    #[inline]
    pub fn misses(&self, rng: &mut Rng) -> bool {
        self.miss.draw(rng)
    }

    /// The linear SNR some slots from now; 0 on a path with fixed rates.
    pub(super) fn snr(&self, slots_ahead: u16) -> f64 {
        match &self.motion {
            Motion::Fading { snrs, .. } => snrs[usize::from(slots_ahead)],
            _ => 0.0,
        }
    }
}
