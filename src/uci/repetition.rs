//! The codes for 1 and 2 bits with QPSK (TS 38.212 5.3.3.1, 5.3.3.2).
//!
//! Cut to two coded bits, they are also the BPSK and QPSK constellations of PUCCH format 1.

use super::{combine_repetitions, level};

/// One period of the coded bits. The placeholder "y" of the 1-bit code is a copy of the bit.
fn codeword(payload: &[bool]) -> [bool; 3] {
    match *payload {
        [first, second] => [first, second, first ^ second],
        _ => [payload.contains(&true); 3],
    }
}

pub(super) fn encode(payload: &[bool], coded_bits: usize, coded: &mut Vec<bool>) {
    coded.extend(codeword(payload).into_iter().cycle().take(coded_bits));
}

/// Appends the likeliest payload of 1 or 2 bits.
pub(super) fn decode(soft: &[f32], payload_bits: usize, payload: &mut Vec<bool>) {
    let sums = combine_repetitions::<3>(soft);
    let correlation = |bits: &[bool; 2]| -> f32 {
        let levels = codeword(&bits[..payload_bits]).map(level);
        levels.iter().zip(sums).map(|(l, sum)| l * sum).sum()
    };
    let best = [[true, true], [true, false], [false, true], [false, false]]
        .into_iter()
        .max_by(|a, b| correlation(a).total_cmp(&correlation(b)));
    payload.extend(best.into_iter().flatten().take(payload_bits));
}
