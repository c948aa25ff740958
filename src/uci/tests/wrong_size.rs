//! What the gNB reads at high SNR when it expects another size than the UE sent.
//! With `--nocapture` this prints the table in docs/uplink.md.

use serde_json::json;

use super::{Bench, Occasion, assert_rate};

const TRIALS: u64 = 4000;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Reading {
    Dtx,
    /// The UE's bits, then NACKs or cut short.
    InPlace,
    /// NACKs, then the UE's bits; or without the first of them.
    Shifted,
    Other,
}
use Reading::{Dtx, InPlace, Other, Shifted};

fn classify(Occasion { bits, read, .. }: &Occasion) -> Reading {
    let nacks = std::iter::repeat(&false);
    if read.is_empty() {
        Dtx
    } else if read
        .iter()
        .zip(bits.iter().chain(nacks.clone()))
        .all(|(a, b)| a == b)
    {
        InPlace
    } else if read
        .iter()
        .rev()
        .zip(bits.iter().rev().chain(nacks))
        .all(|(a, b)| a == b)
    {
        Shifted
    } else {
        Other
    }
}

/// Prints a row, and gives the count of each reading.
fn measure(bench: &mut Bench, sent: usize, expected: usize) -> [u64; 4] {
    let mut counts = [0; 4];
    for _ in 0..TRIALS {
        counts[classify(&bench.carry(sent, expected)) as usize] += 1;
    }
    let shares = counts.map(|count| 100.0 * count as f64 / TRIALS as f64);
    let channel = if bench.on_pusch { "PUSCH" } else { "PUCCH" };
    println!("{channel}, {sent} read as {expected}: DTX, in place, shifted, other: {shares:.1?} %");
    counts
}

#[test]
fn one_bit_reads_as_two_equal_bits() {
    let mut bench = Bench::new(30.0, json!({}));
    assert_eq!(
        bench.count(TRIALS, 1, 2, |o| o.read == [o.bits[0]; 2]),
        TRIALS
    );
}

#[test]
fn reed_muller_codes_nest() {
    let mut bench = Bench::new(30.0, json!({}));
    for (sent, expected) in (3..=11).flat_map(|sent| (sent..=11).map(move |size| (sent, size))) {
        assert_eq!(
            bench.count(50, sent, expected, |o| classify(o) == InPlace),
            50
        );
    }
}

#[test]
fn other_mismatches_give_what_the_manual_says() {
    // Noise passes 1 % of the time. Other signals pass an n-bit CRC on one of 8 paths, and always
    // pass where there is no CRC. A guess at n bits is right once in 2^n.
    let [crc6, crc11] = [6, 11].map(|n| (1.0 - 0.5f64.powi(n)).powi(8));
    for (on_pusch, sent, expected, reading, share) in [
        (false, 0, 4, Dtx, 0.99),
        (false, 2, 3, Dtx, 0.99),
        (false, 2, 1, Dtx, 0.99 / 2.0),
        (false, 8, 7, InPlace, 0.5),
        (false, 12, 11, Other, 1.0 - 2.0 / 2048.0),
        (false, 11, 12, Dtx, crc6),
        (false, 16, 17, Dtx, crc6),
        (false, 13, 14, Shifted, 1.0),
        (false, 20, 21, Shifted, 1.0),
        (false, 21, 20, Shifted, 0.5),
        (false, 24, 25, Dtx, crc11),
        (false, 24, 32, Dtx, crc11),
        (true, 8, 9, InPlace, 1.0),
        (true, 4, 8, Dtx, 0.0),
        (true, 12, 13, Dtx, crc6),
        (true, 20, 21, Dtx, crc11),
    ] {
        let mut bench = Bench::new(30.0, json!({})).on_pusch(on_pusch);
        let counts = measure(&mut bench, sent, expected);
        assert_rate(counts[reading as usize], TRIALS, share);
    }
}

#[test]
fn twenty_bits_pass_as_twenty_one_at_128_coded_bits() {
    let mut bench = Bench::new(30.0, json!({"max_code_rate": 0.25}));
    assert_eq!(
        [20, 21].map(|size| bench.carry(size, size).delivery.prbs),
        [4, 4]
    );
    assert_eq!(measure(&mut bench, 20, 21)[Shifted as usize], TRIALS);
}

#[test]
fn few_polar_sizes_nest() {
    let mut bench = Bench::new(30.0, json!({}));
    let mut nesting = |step: usize| -> Vec<usize> {
        let shifts =
            |&size: &usize| (0..20).all(|_| classify(&bench.carry(size, size + step)) == Shifted);
        (12..=128 - step).filter(shifts).collect()
    };
    assert_eq!(nesting(1), [13, 20, 27, 37, 87, 111, 121, 127]);
    assert!((2..=8).all(|step| nesting(step).is_empty()));
}

#[test]
fn format_3_of_another_width_is_only_interference() {
    // 5 bits fit one PRB here, and 6 take two. The gNB detects the energy, and can only guess.
    let mut bench = Bench::new(
        30.0,
        json!({"max_code_rate": 0.08, "resource_sets": [{"symbols": 4}]}),
    );
    assert_eq!(bench.count(100, 4, 5, |o| classify(o) == InPlace), 100);
    assert_rate(
        bench.count(TRIALS, 5, 6, |o| classify(o) == InPlace),
        TRIALS,
        1.0 / 64.0,
    );
    assert!(bench.count(100, 5, 6, Occasion::is_detected) > 90);
}
