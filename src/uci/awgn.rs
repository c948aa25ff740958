//! A code's block error rate over AWGN with QPSK.

use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rayon::prelude::*;

use super::{Code, Decoder, from_db, level};
use crate::random::Rng;

/// Blocks that share a random stream, so that counts do not depend on the number of threads.
const BATCH_BLOCKS: u64 = 1000;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct BlockErrors {
    /// Blocks with a wrong payload or a failed CRC.
    pub errors: u64,
    /// Those of them that the decoder gave out as good.
    pub undetected: u64,
}

/// Replaces `soft` with `coded` as received at an Es/N0 of `snr_db` a QPSK symbol.
pub(crate) fn add_noise(coded: &[bool], snr_db: f64, rng: &mut Rng, soft: &mut Vec<f32>) {
    // With noise of variance 1 on each axis, N0 is 2 and Es twice the square of the amplitude.
    let amplitude = from_db(snr_db).sqrt() as f32;
    soft.clear();
    soft.extend(
        coded
            .iter()
            .map(|&bit| amplitude * level(bit) + rng.sample::<f32, _>(StandardNormal)),
    );
}

/// Sends `blocks` random payloads.
pub(crate) fn count_block_errors(code: &Code, snr_db: f64, blocks: u64, seed: u64) -> BlockErrors {
    let first_stream: u64 = Rng::seed_from_u64(seed).random();
    (0..blocks.div_ceil(BATCH_BLOCKS))
        .into_par_iter()
        .map(|batch| {
            let mut rng = Rng::seed_from_u64(first_stream.wrapping_add(batch));
            run_batch(
                code,
                snr_db,
                BATCH_BLOCKS.min(blocks - batch * BATCH_BLOCKS),
                &mut rng,
            )
        })
        .reduce(BlockErrors::default, |a, b| BlockErrors {
            errors: a.errors + b.errors,
            undetected: a.undetected + b.undetected,
        })
}

fn run_batch(code: &Code, snr_db: f64, blocks: u64, rng: &mut Rng) -> BlockErrors {
    let mut count = BlockErrors::default();
    let mut decoder = Decoder::default();
    let mut payload = vec![false; code.payload_bits()];
    let (mut coded, mut soft, mut read) = (Vec::new(), Vec::new(), Vec::new());
    for _ in 0..blocks {
        payload.fill_with(|| rng.random());
        code.encode(&payload, &mut coded);
        add_noise(&coded, snr_db, rng, &mut soft);
        let passed = code.decode(&soft, &mut decoder, &mut read);
        count.errors += u64::from(!passed || read != payload);
        count.undetected += u64::from(passed && read != payload);
    }
    count
}
