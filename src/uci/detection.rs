//! Telling a transmission from DTX.
//!
//! The gNB correlates what it received with the codeword that it decoded. On noise alone each
//! codeword's score is a standard normal variable, which gives the threshold.

use std::f64::consts::{LN_2, SQRT_2, TAU};

use statrs::function::erf::erfc_inv;

use super::code::MAX_SMALL_BLOCK_BITS;
use super::{Code, level};

/// The correlation of `soft` with `codeword`, in standard deviations of the noise.
pub(super) fn score(soft: &[f32], codeword: &[bool]) -> f32 {
    let correlation: f32 = soft
        .iter()
        .zip(codeword)
        .map(|(value, &bit)| value * level(bit))
        .sum();
    correlation / (soft.len() as f32).sqrt()
}

/// The log-likelihood ratio of `codeword` against random bits of the same amplitude. On a PUSCH,
/// [`score`] would favour a longer size just for the energy of the data that it covers.
pub(super) fn odds_against_data(soft: &[f32], codeword: &[bool], amplitude: f32) -> f32 {
    let one_bit = |(value, &bit): (&f32, &bool)| {
        let for_bit = 2.0 * amplitude * value * level(bit);
        LN_2 as f32 + for_bit.min(0.0) - (-for_bit.abs()).exp().ln_1p()
    };
    soft.iter().zip(codeword).map(one_bit).sum()
}

/// A score that noise alone reaches, and passes any CRC, with a probability of at most `false_alarm_rate`.
pub(super) fn threshold(code: &Code, false_alarm_rate: f64) -> f32 {
    if code.false_pass_rate() <= false_alarm_rate {
        return f32::NEG_INFINITY;
    }
    let bits = code.payload_bits();
    if bits > MAX_SMALL_BLOCK_BITS {
        // The union bound over all codewords, in logarithms since 2^-bits can underflow.
        return normal_tail_point(false_alarm_rate.ln() - bits as f64 * LN_2) as f32;
    }
    // Šidák's bound over pairs of opposite codewords, which is exact where the pairs are orthogonal.
    // The simplex code has no such pairs, so its four words count singly.
    let simplex = bits == 2 && code.coded_bits() > 2;
    let each_pair = if simplex {
        false_alarm_rate / 2.0
    } else {
        -((-false_alarm_rate).ln_1p() / f64::from(1 << (bits - 1))).exp_m1()
    };
    (SQRT_2 * erfc_inv(each_pair)) as f32
}

/// The t at which exp(-t²/2) / (t √(2π)), a close upper bound on the far normal tail, has this logarithm.
fn normal_tail_point(ln_probability: f64) -> f64 {
    (0..8).fold(1.0, |t: f64, _| {
        (-2.0 * ln_probability - (TAU * t * t).ln()).sqrt()
    })
}
