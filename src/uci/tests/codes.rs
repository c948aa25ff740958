use rand::{RngExt, SeedableRng};
use statrs::function::erf::erfc;

use super::{assert_rate, random_bits};
use crate::random::Rng;
use crate::uci::detection::score;
use crate::uci::{Code, CodeError, Decoder, add_noise, count_block_errors, level};

fn encode(code: &Code, payload: &[bool]) -> Vec<bool> {
    let mut coded = Vec::new();
    code.encode(payload, &mut coded);
    coded
}

fn from_hex(digits: &str, count: &str) -> Vec<bool> {
    let values = digits.chars().map(|digit| digit.to_digit(16).unwrap());
    let bits = values.flat_map(|value| [8, 4, 2, 1].map(|weight| value & weight != 0));
    bits.take(count.parse().unwrap()).collect()
}

#[test]
fn the_encoder_matches_other_implementations() {
    for line in include_str!("vectors.txt")
        .lines()
        .filter(|line| !line.starts_with('#'))
    {
        let fields: Vec<&str> = line.split(' ').collect();
        let (payload, coded) = (
            from_hex(fields[2], fields[0]),
            from_hex(fields[3], fields[1]),
        );
        let code = Code::new(payload.len(), coded.len()).unwrap();
        assert_eq!(encode(&code, &payload), coded, "{line}");
    }
}

#[test]
fn two_bits_are_followed_by_their_sum() {
    let coded = encode(&Code::new(2, 7).unwrap(), &[true, false]);
    assert_eq!(coded, [true, false, true, true, false, true, true]);
}

#[test]
fn a_code_needs_room_for_its_crc_and_parity_checks() {
    for (payload_bits, fewest, most) in [
        (1, 1, 8192),
        (11, 11, 8192),
        (12, 21, 8192),
        (19, 28, 8192),
        (20, 31, 8192),
        (1012, 1023, 16384),
        (1013, 1036, 16384),
        (1706, 1728, 16384),
    ] {
        for coded_bits in [0, fewest - 1, most + 1, usize::MAX] {
            let refusal = CodeError::CodedBits {
                payload_bits,
                coded_bits,
                fewest,
                most,
            };
            assert_eq!(Code::new(payload_bits, coded_bits).unwrap_err(), refusal);
        }
        assert!(Code::new(payload_bits, fewest).is_ok() && Code::new(payload_bits, most).is_ok());
    }
    for size in [0, 1707, usize::MAX] {
        assert_eq!(
            Code::new(size, 4000).unwrap_err(),
            CodeError::PayloadBits(size)
        );
    }
}

#[test]
fn every_polar_code_decodes_without_noise() {
    let mut rng = Rng::seed_from_u64(1);
    let (mut decoder, mut read) = (Decoder::default(), Vec::new());
    let mut sizes: Vec<(usize, usize)> = (12..40)
        .flat_map(|a| (a..140).map(move |e| (a, e)))
        .collect();
    sizes.extend((40..=1706).map(|a| (a, a + rng.random_range(11..3 * a))));
    sizes.extend([
        (1012, 1023),
        (1013, 1036),
        (1706, 1728),
        (12, 8192),
        (1706, 16384),
    ]);
    let codes: Vec<Code> = sizes
        .iter()
        .filter_map(|&(a, e)| Code::new(a, e).ok())
        .collect();
    assert!(codes.len() > 4000);
    for code in codes {
        let payload = random_bits(code.payload_bits(), &mut rng);
        let soft: Vec<f32> = encode(&code, &payload).into_iter().map(level).collect();
        assert!(code.decode(&soft, &mut decoder, &mut read));
        assert_eq!(
            read,
            payload,
            "({}, {})",
            code.payload_bits(),
            code.coded_bits()
        );
    }
}

#[test]
fn small_blocks_decode_as_an_exhaustive_search_does() {
    let mut rng = Rng::seed_from_u64(2);
    let (mut decoder, mut soft, mut read) = (Decoder::default(), Vec::new(), Vec::new());
    for (size, coded_bits) in (1..=11).flat_map(|size| [11, 16, 32, 50].map(|e| (size, e))) {
        let code = Code::new(size, coded_bits).unwrap();
        let payload = |value: usize| (0..size).map(|n| value >> n & 1 == 1).collect::<Vec<_>>();
        let words: Vec<_> = (0..1 << size)
            .map(|value| encode(&code, &payload(value)))
            .collect();
        for _ in 0..30 {
            add_noise(&words[0], -30.0, &mut rng, &mut soft);
            code.decode(&soft, &mut decoder, &mut read);
            let best = words
                .iter()
                .map(|word| score(&soft, word))
                .fold(f32::MIN, f32::max);
            assert!(
                score(&soft, &encode(&code, &read)) > best - 1e-4,
                "({size}, {coded_bits})"
            );
        }
    }
}

#[test]
fn one_bit_has_the_error_rate_of_bpsk() {
    // One QPSK symbol holds the bit, so Eb/N0 is Es/N0, here 1.
    let count = count_block_errors(&Code::new(1, 2).unwrap(), 0.0, 100_500, 1);
    assert_rate(count.errors, 100_500, erfc(1.0) / 2.0);
}

#[test]
fn error_rates_are_within_a_fifth_of_a_db_of_other_decoders() {
    // Polar: Sionna 2.2.0 with a list of 8. Reed-Muller: an exhaustive search.
    for (size, coded_bits, snr_db, reference) in [
        (32, 96, 1.0, 402.0 / 10_500.0),
        (32, 192, -2.75, 404.0 / 10_000.0),
        (64, 192, 0.25, 410.0 / 12_000.0),
        (4, 32, -4.0, 1036.0 / 20_000.0),
        (11, 32, 0.5, 1049.0 / 34_000.0),
    ] {
        let code = Code::new(size, coded_bits).unwrap();
        let bler = |snr_db| count_block_errors(&code, snr_db, 6000, 1).errors as f64 / 6000.0;
        let (better, worse) = (bler(snr_db + 0.2), bler(snr_db - 0.2));
        assert!(
            (better..worse).contains(&reference),
            "({size}, {coded_bits}): {better} to {worse}"
        );
    }
}
