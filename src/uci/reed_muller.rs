//! The (32, K) code for 3 to 11 bits (TS 38.212 5.3.3.3), decoded by maximum likelihood.
//!
//! Basis sequence 0 is all ones and sequences 1 to 5 count through 0..32 in some order, so the first
//! six span a first-order Reed-Muller code. One Hadamard transform correlates with all of its words,
//! and is repeated for each mask, that is each sum of sequences 6 to 10.

use std::array::from_fn;
use std::cmp::Reverse;

use super::combine_repetitions;

const LENGTH: usize = 32;
const SEQUENCES: usize = 11;
/// The payload bits that one transform decides.
const FIRST_ORDER_BITS: usize = 6;
const MAX_MASKS: usize = 1 << (SEQUENCES - FIRST_ORDER_BITS);

/// Table 5.3.3.3-1: row i holds M(i,0) to M(i,10) from left to right.
#[rustfmt::skip]
const BASIS: [u16; LENGTH] = [
    0b11000000001, 0b11100000011, 0b10010010111, 0b10110000101,
    0b11110001001, 0b11001011101, 0b10101010111, 0b10011001101,
    0b11011001011, 0b10111010011, 0b10100111011, 0b11100110101,
    0b10010101111, 0b11010101011, 0b10001101001, 0b11001111011,
    0b11101110010, 0b10011100100, 0b11011111000, 0b10000110000,
    0b10100010001, 0b11010000011, 0b10001001101, 0b11101000111,
    0b11111011110, 0b11000111001, 0b10110100110, 0b11110101110,
    0b10101110100, 0b10111111100, 0b11111111111, 0b10000000000,
];

/// A row of the table with M(i,n) in bit n.
const fn row(i: usize) -> usize {
    (BASIS[i].reverse_bits() >> (16 - SEQUENCES)) as usize
}

/// The input of the transform that coded bit `i` feeds.
const fn transform_input(i: usize) -> usize {
    (row(i) >> 1) % LENGTH
}

/// For each coded bit, its value in every mask, as +1 or -1.
static MASKS: [[f32; MAX_MASKS]; LENGTH] = {
    let mut masks = [[1.0; MAX_MASKS]; LENGTH];
    let mut entry = 0;
    while entry < LENGTH * MAX_MASKS {
        let (i, mask) = (entry / MAX_MASKS, entry % MAX_MASKS);
        if (row(i) >> FIRST_ORDER_BITS & mask).count_ones() % 2 == 1 {
            masks[i][mask] = -1.0;
        }
        entry += 1;
    }
    masks
};

pub(super) fn encode(payload: &[bool], coded_bits: usize, coded: &mut Vec<bool>) {
    let packed = payload
        .iter()
        .rfold(0, |sum, &bit| sum << 1 | usize::from(bit));
    let word: [bool; LENGTH] = from_fn(|i| (row(i) & packed).count_ones() % 2 == 1);
    coded.extend(word.into_iter().cycle().take(coded_bits));
}

/// Appends the likeliest payload of 3 to 11 bits.
pub(super) fn decode(soft: &[f32], payload_bits: usize, payload: &mut Vec<bool>) {
    let sums = combine_repetitions::<LENGTH>(soft);
    let words = 1 << (payload_bits.min(FIRST_ORDER_BITS) - 1);
    let best = match payload_bits {
        ..=6 => search::<1>(&sums, words),
        7 => search::<2>(&sums, words),
        8 => search::<4>(&sums, words),
        9 => search::<8>(&sums, words),
        10 => search::<16>(&sums, words),
        _ => search::<MAX_MASKS>(&sums, words),
    };
    payload.extend((0..payload_bits).map(|n| best >> n & 1 == 1));
}

/// The best payload, with its n-th bit in bit n, under the first `M` masks and among the first
/// `words` outputs of the transform. All masks go through the transform side by side, which the
/// compiler turns into vector instructions.
fn search<const M: usize>(sums: &[f32; LENGTH], words: usize) -> usize {
    let mut spectrum = [[0.0; M]; LENGTH];
    for (i, (sum, signs)) in sums.iter().zip(&MASKS).enumerate() {
        spectrum[transform_input(i)] = from_fn(|mask| sum * signs[mask]);
    }
    for span in [1, 2, 4, 8, 16] {
        butterflies(spectrum.as_flattened_mut(), span * M);
    }
    let spectrum = &spectrum[..words];

    let mut peaks = [0.0f32; M];
    for outputs in spectrum {
        for (peak, output) in peaks.iter_mut().zip(outputs) {
            *peak = if *peak > output.abs() {
                *peak
            } else {
                output.abs()
            };
        }
    }
    let mask = largest(peaks.into_iter());
    let word = largest(spectrum.iter().map(|outputs| outputs[mask]));
    mask << FIRST_ORDER_BITS | word << 1 | usize::from(spectrum[word][mask] < 0.0)
}

/// One stage of the fast Hadamard transform.
fn butterflies(values: &mut [f32], span: usize) {
    for block in values.chunks_exact_mut(2 * span) {
        let (low, high) = block.split_at_mut(span);
        for (a, b) in low.iter_mut().zip(high) {
            (*a, *b) = (*a + *b, *a - *b);
        }
    }
}

/// The position of the first value of the greatest magnitude.
fn largest(values: impl Iterator<Item = f32>) -> usize {
    // Magnitudes are in the same order as their bit patterns, which compare without a branch.
    let magnitudes = values.map(|value| value.abs().to_bits());
    magnitudes
        .enumerate()
        .min_by_key(|&(_, bits)| Reverse(bits))
        .map_or(0, |(position, _)| position)
}
