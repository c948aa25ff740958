//! The UCI decoders, and whole occasions on the coded uplink.

use rand::{RngExt, SeedableRng};

use crate::error::Error;
use crate::random::Rng;
use crate::uci::{Code, CodedLink, CodedSettings, Decoder, Expected, Sent, add_noise};

/// Enough different blocks that the processor cannot learn their branches.
const BLOCKS: usize = 4096;

/// Each call decodes one noisy block, and says whether it came out right.
pub fn decode(
    payload_bits: usize,
    coded_bits: usize,
    snr_db: f64,
) -> Result<impl FnMut() -> bool, Error> {
    let code = Code::new(payload_bits, coded_bits).map_err(Error::input)?;
    let mut rng = Rng::seed_from_u64(1);
    let mut coded = Vec::new();
    let blocks: Vec<(Vec<bool>, Vec<f32>)> = (0..BLOCKS)
        .map(|_| {
            let payload: Vec<bool> = (0..payload_bits).map(|_| rng.random()).collect();
            let mut soft = Vec::new();
            code.encode(&payload, &mut coded);
            add_noise(&coded, snr_db, &mut rng, &mut soft);
            (payload, soft)
        })
        .collect();
    let (mut decoder, mut read, mut next) = (Decoder::default(), Vec::new(), 0);
    Ok(move || {
        let (payload, soft) = &blocks[next];
        next = (next + 1) % BLOCKS;
        code.decode(soft, &mut decoder, &mut read) && read == *payload
    })
}

/// Each call carries one codebook over the default PUCCH, and says whether it arrived.
pub fn occasion(size: usize, snr_db: f64) -> Result<impl FnMut() -> bool, Error> {
    let mut link = CodedLink::new(snr_db, &CodedSettings::default()).map_err(Error::input)?;
    let mut rng = Rng::seed_from_u64(1);
    let (mut bits, mut read) = (vec![false; size], Vec::new());
    Ok(move || {
        bits.fill_with(|| rng.random());
        let sent = Sent {
            bits: &bits,
            n_harq_ack: size as u32,
            on_pusch: false,
            resource_indicator: 0,
        };
        let expected = Expected {
            size,
            on_pusch: false,
            resource_indicator: 0,
            field_bits: 1,
        };
        link.carry(Some(sent), expected, &mut rng, &mut read)
            .detected
            && read == bits
    })
}
