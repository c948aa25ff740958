//! The (32, K) code for 3 to 11 bits (TS 38.212 5.3.3.3), decoded by maximum likelihood.
//!
//! Basis sequence 0 is all ones and sequences 1 to 5 count through 0..32 in some order, so the first
//! six span a first-order Reed-Muller code. One Hadamard transform correlates with all of its words,
//! and is repeated for each mask, that is each sum of sequences 6 to 10.

use super::combine_repetitions;

const LENGTH: usize = 32;
const SEQUENCES: usize = 11;
/// The payload bits that one transform decides.
const FIRST_ORDER_BITS: usize = 6;
/// Masks are transformed this many at a time, which the compiler turns into vector instructions.
const LANES: usize = 4;
type Lanes = [f32; LANES];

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

/// Each mask as +1 and -1, by group of `LANES` masks and by input of the transform.
static MASKS: [[Lanes; LENGTH]; LENGTH / LANES] = {
    let mut masks = [[[1.0; LANES]; LENGTH]; LENGTH / LANES];
    let mut entry = 0;
    while entry < LENGTH * LENGTH {
        let (mask, i) = (entry / LENGTH, entry % LENGTH);
        if (row(i) >> FIRST_ORDER_BITS & mask).count_ones() % 2 == 1 {
            masks[mask / LANES][transform_input(i)][mask % LANES] = -1.0;
        }
        entry += 1;
    }
    masks
};

pub(super) fn encode(payload: &[bool], coded_bits: usize, coded: &mut Vec<bool>) {
    let packed = payload
        .iter()
        .rfold(0, |sum, &bit| sum << 1 | usize::from(bit));
    let word: [bool; LENGTH] = std::array::from_fn(|i| (row(i) & packed).count_ones() % 2 == 1);
    coded.extend(word.into_iter().cycle().take(coded_bits));
}

/// Appends the likeliest payload of 3 to 11 bits.
pub(super) fn decode(soft: &[f32], payload_bits: usize, payload: &mut Vec<bool>) {
    let mut inputs = [0.0; LENGTH];
    for (i, sum) in combine_repetitions::<LENGTH>(soft).into_iter().enumerate() {
        inputs[transform_input(i)] = sum;
    }
    let masks = 1usize << payload_bits.saturating_sub(FIRST_ORDER_BITS);
    let words = 1usize << (payload_bits.min(FIRST_ORDER_BITS) - 1);

    let (mut best_peak, mut best) = (0.0, 0);
    for (group, signs) in MASKS.iter().enumerate().take(masks.div_ceil(LANES)) {
        let mut spectrum = *signs;
        for (lanes, input) in spectrum.iter_mut().zip(inputs) {
            *lanes = lanes.map(|sign| sign * input);
        }
        hadamard_transform(&mut spectrum);
        let spectrum = &spectrum[..words];
        for (lane, peak) in peaks(spectrum).into_iter().enumerate().take(masks) {
            if peak > best_peak
                && let Some(word) = spectrum.iter().position(|lanes| lanes[lane].abs() == peak)
            {
                let inverted = usize::from(spectrum[word][lane] < 0.0);
                best_peak = peak;
                best = (group * LANES + lane) << FIRST_ORDER_BITS | word << 1 | inverted;
            }
        }
    }
    payload.extend((0..payload_bits).map(|n| best >> n & 1 == 1));
}

fn peaks(spectrum: &[Lanes]) -> Lanes {
    let mut peaks = [0.0; LANES];
    for lanes in spectrum {
        for (peak, value) in peaks.iter_mut().zip(lanes) {
            *peak = if *peak > value.abs() {
                *peak
            } else {
                value.abs()
            };
        }
    }
    peaks
}

fn hadamard_transform(values: &mut [Lanes; LENGTH]) {
    butterflies::<1>(values);
    butterflies::<2>(values);
    butterflies::<4>(values);
    butterflies::<8>(values);
    butterflies::<16>(values);
}

#[inline]
fn butterflies<const SPAN: usize>(values: &mut [Lanes; LENGTH]) {
    for block in values.chunks_exact_mut(2 * SPAN) {
        let (low, high) = block.split_at_mut(SPAN);
        for (a, b) in low.iter_mut().zip(high) {
            (*a, *b) = (
                std::array::from_fn(|lane| a[lane] + b[lane]),
                std::array::from_fn(|lane| a[lane] - b[lane]),
            );
        }
    }
}
