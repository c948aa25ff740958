//! Whether a PDSCH decodes, given what the UE has combined so far.

use std::hint::select_unpredictable;

use super::link::{ChannelSettings, ErrorCurve};
use super::settings::curve_or;
use super::{Path, PdschSettings};
use crate::error::{Invalid, require};
use crate::random::{Chance, Rng};

const MAX_BLERS: usize = u8::MAX as usize;

/// What a soft buffer has collected.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Soft {
    receptions: u8,
    /// Chase combining adds the SNRs. This and `bler` are stale while there is no reception.
    snr: f32,
    /// The BLER at that SNR, which every attempt so far has lost to.
    bler: f32,
}

impl Soft {
    pub const EMPTY: Self = Self {
        receptions: 0,
        snr: 0.0,
        bler: 1.0,
    };

    #[inline]
    pub fn empty_if(&mut self, empty: bool) {
        self.receptions = select_unpredictable(empty, 0, self.receptions);
    }
}

#[derive(Debug, Clone)]
enum Law {
    /// Indexed by the number of receptions combined.
    Fixed(Box<[(f64, Chance); MAX_BLERS + 1]>),
    Faded(ErrorCurve),
}

/// The law by which PDSCHs fail.
#[derive(Debug, Clone)]
pub(crate) struct PdschErrors {
    law: Law,
    tb_crc_failure: Chance,
}

impl PdschErrors {
    /// Keys in the error are relative to `pdsch`.
    pub fn new(
        settings: &PdschSettings,
        channel: Option<&ChannelSettings>,
    ) -> Result<Self, Invalid> {
        let law = if let Some(channel) = channel {
            Law::Faded(curve_or(settings.curve.as_ref(), || {
                ErrorCurve::pdsch(channel)
            })?)
        } else {
            let blers = settings.bler.iter().flat_map(|blers| blers.as_slice());
            let blers: Box<[_]> = blers.map(|b| (b.get(), Chance::new(b.get()))).collect();
            require!(
                (1..=MAX_BLERS).contains(&blers.len()),
                "bler",
                "must be one number, or a list of 1 to {MAX_BLERS}"
            );
            // The last value holds from there on.
            let bler = |receptions: usize| blers[receptions.clamp(1, blers.len()) - 1];
            Law::Fixed(Box::new(std::array::from_fn(bler)))
        };
        require!(
            settings.code_blocks >= 1,
            "code_blocks",
            "must be at least 1"
        );
        Ok(Self {
            law,
            tb_crc_failure: Chance::new(settings.tb_crc_failure_rate.get()),
        })
    }

    /// Combines the receptions `slots` from now, and gives the chance that the TB still fails.
    #[inline]
    fn combine(&self, soft: &mut Soft, path: &Path, slots: &[u16]) -> (f64, Chance) {
        let before = soft.receptions;
        soft.receptions = before.saturating_add(slots.len() as u8);
        match &self.law {
            Law::Fixed(blers) => blers[usize::from(soft.receptions)],
            Law::Faded(curve) => {
                if before == 0 {
                    (soft.snr, soft.bler) = (Soft::EMPTY.snr, Soft::EMPTY.bler);
                }
                Self::combine_faded(curve, soft, path, slots)
            }
        }
    }

    /// The curve gives the chance of failing at an SNR, so a further attempt fails with that
    /// chance divided by the one that has already come true.
    #[cold]
    fn combine_faded(
        curve: &ErrorCurve,
        soft: &mut Soft,
        path: &Path,
        slots: &[u16],
    ) -> (f64, Chance) {
        let snr = f64::from(soft.snr) + slots.iter().map(|&slot| path.snr(slot)).sum::<f64>();
        let bler = curve.rate(snr).min(soft.bler.into());
        let again = if bler > 0.0 {
            bler / f64::from(soft.bler)
        } else {
            0.0
        };
        (soft.snr, soft.bler) = (snr as f32, bler as f32);
        (again, Chance::new(again))
    }

    /// Whether a TB without CBGs decodes.
    #[inline]
    pub fn decodes(&self, soft: &mut Soft, path: &Path, slots: &[u16], rng: &mut Rng) -> bool {
        !self.combine(soft, path, slots).1.draw(rng)
    }

    /// Which of the `wanted` CBGs decode; `shares` has each one's part of the code blocks.
    /// Code blocks fail independently, at the rate that gives a whole TB its BLER.
    pub fn decoded_cbgs(
        &self,
        soft: &mut Soft,
        path: &Path,
        slots: &[u16],
        (wanted, shares): (u8, &[f64]),
        rng: &mut Rng,
    ) -> u8 {
        let log_success = (-self.combine(soft, path, slots).0).ln_1p();
        let numbered = shares
            .iter()
            .zip(0..)
            .filter(|(_, cbg)| wanted >> cbg & 1 == 1);
        numbered.fold(0, |passed, (share, cbg)| {
            let failure = Chance::new(-(share * log_success).exp_m1());
            passed | u8::from(!failure.draw(rng)) << cbg
        })
    }

    /// Whether the CRC of a TB whose CBGs have all passed fails nonetheless.
    pub fn tb_crc_fails(&self, rng: &mut Rng) -> bool {
        self.tb_crc_failure.happens(rng)
    }
}
