//! The polar code for 12 bits and more: segmentation, CRC, encoding and rate matching
//! (TS 38.212 6.3.1.2.1 to 6.3.1.5), and CRC-aided list decoding.

mod construction;
mod crc;
mod list;
mod sequence;

use construction::{Construction, MAX_LENGTH, PARITY_PERIOD, Role, parity_check_bits};
use crc::Crc;
use list::ListDecoder;

const LIST_SIZE: usize = 8;
/// The soft value of a bit known to be 0: above any that is received, and finite when summed.
const KNOWN_ZERO: f32 = 1e20;

/// The CRC bits of one code block, for a payload of 12 bits or more.
pub(super) fn crc_bits(payload_bits: usize) -> usize {
    Crc::for_payload(payload_bits).bits
}

/// The number of code blocks (6.3.1.2.1).
pub(super) fn code_blocks(payload_bits: usize, coded_bits: usize) -> usize {
    let segmented = payload_bits >= 360 && coded_bits >= 1088 || payload_bits >= 1013;
    1 + usize::from(segmented)
}

/// The fewest coded bits that hold a payload with its CRC and parity-check bits (5.3.1).
pub(super) fn fewest_coded_bits(payload_bits: usize) -> usize {
    let blocks = code_blocks(payload_bits, 0);
    let k = payload_bits.div_ceil(blocks) + crc_bits(payload_bits);
    blocks * (k + parity_check_bits(k))
}

#[derive(Debug, Clone)]
pub(super) struct PolarCode {
    crc: Crc,
    blocks: usize,
    /// The zeros before the payload that make the blocks equal (5.2.1).
    filler_bits: usize,
    /// The payload and filler bits of one block.
    message_bits: usize,
    construction: Construction,
}

/// The working memory of [`PolarCode::decode`].
#[derive(Debug, Clone, Default)]
pub(super) struct PolarDecoder {
    soft: Vec<f32>,
    block: Vec<bool>,
    single: ListDecoder<1>,
    list: ListDecoder<LIST_SIZE>,
}

impl PolarCode {
    /// `coded_bits` is at least [`fewest_coded_bits`].
    pub fn new(payload_bits: usize, coded_bits: usize) -> Self {
        let crc = Crc::for_payload(payload_bits);
        let blocks = code_blocks(payload_bits, coded_bits);
        let message_bits = payload_bits.div_ceil(blocks);
        Self {
            crc,
            blocks,
            filler_bits: blocks * message_bits - payload_bits,
            message_bits,
            construction: Construction::new(message_bits + crc.bits, coded_bits / blocks),
        }
    }

    /// At most how often noise alone passes the CRC: each path of the list has a try.
    pub fn false_pass_rate(&self) -> f64 {
        (LIST_SIZE as f64 / f64::from(1 << self.crc.bits)).powi(self.blocks as i32)
    }

    /// Appends the rate-matched bits of each code block.
    pub fn encode(&self, payload: &[bool], coded: &mut Vec<bool>) {
        let Construction { roles, sent, .. } = &self.construction;
        let padded = std::iter::repeat_n(false, self.filler_bits).chain(payload.iter().copied());
        for block in 0..self.blocks {
            let message = padded
                .clone()
                .skip(block * self.message_bits)
                .take(self.message_bits);
            let mut information = message.clone().chain(self.crc.parity(message));
            let mut register = [false; PARITY_PERIOD];
            let mut words = [0u64; MAX_LENGTH / 64];
            for (i, role) in roles.iter().enumerate() {
                let bit = match role {
                    Role::Frozen => continue,
                    Role::ParityCheck => register[i % PARITY_PERIOD],
                    Role::Information => {
                        let bit = information.next().unwrap_or_default();
                        register[i % PARITY_PERIOD] ^= bit;
                        bit
                    }
                };
                words[i / 64] |= u64::from(bit) << (i % 64);
            }
            polar_transform(&mut words[..roles.len().div_ceil(64)]);
            coded.extend(
                sent.iter()
                    .map(|&i| words[usize::from(i / 64)] >> (i % 64) & 1 == 1),
            );
        }
    }

    /// Appends the payload, and says whether every code block passed its CRC.
    pub fn decode(
        &self,
        soft: &[f32],
        decoder: &mut PolarDecoder,
        payload: &mut Vec<bool>,
    ) -> bool {
        let mut filler_bits = self.filler_bits;
        let blocks = soft.chunks_exact(self.construction.sent.len());
        blocks.take(self.blocks).all(|received| {
            let passed = decoder.decode_block(self, received);
            payload.extend(&decoder.block[std::mem::take(&mut filler_bits)..self.message_bits]);
            passed
        })
    }
}

impl PolarDecoder {
    fn decode_block(&mut self, code: &PolarCode, received: &[f32]) -> bool {
        let layout = &code.construction;
        self.soft.clear();
        self.soft.resize(layout.roles.len(), 0.0);
        for &i in &layout.shortened {
            self.soft[usize::from(i)] = KNOWN_ZERO;
        }
        for (&i, value) in layout.sent.iter().zip(received) {
            self.soft[usize::from(i)] += value;
        }
        let passes = |block: &[bool]| code.crc.passes(block);

        // At a good SNR one path proves to be the one that the list would choose.
        self.single.run(layout, &self.soft);
        if self.single.is_certain() && self.single.select(&mut self.block, passes) {
            return true;
        }
        self.list.run(layout, &self.soft);
        self.list.select(&mut self.block, passes)
    }
}

/// Multiplies by the Kronecker power of [[1, 0], [1, 1]]. Bit i is bit i % 64 of word i / 64.
fn polar_transform(words: &mut [u64]) {
    for word in words.iter_mut() {
        for span in [1, 2, 4, 8, 16, 32] {
            let lower_halves = u64::MAX / ((1 << span) + 1);
            *word ^= *word >> span & lower_halves;
        }
    }
    for stage in 0..words.len().ilog2() {
        for i in (0..words.len()).filter(|i| i >> stage & 1 == 0) {
            words[i] ^= words[i | 1 << stage];
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::random::Rng;
    use crate::uci::add_noise;

    #[test]
    fn the_single_path_never_changes_what_the_list_would_give() {
        let mut rng = Rng::seed_from_u64(1);
        let mut decoder = PolarDecoder::default();
        let (mut soft, mut from_list) = (Vec::new(), Vec::new());
        for (size, coded_bits, snr_db) in [(12, 64, -2.0), (32, 96, 2.0), (40, 80, 4.0)] {
            let code = PolarCode::new(size, coded_bits);
            let mut shortcuts = 0;
            for _ in 0..1000 {
                let payload: Vec<bool> = (0..size).map(|_| rng.random()).collect();
                let mut coded = Vec::new();
                code.encode(&payload, &mut coded);
                add_noise(&coded, snr_db, &mut rng, &mut soft);
                let passed = decoder.decode_block(&code, &soft);
                shortcuts += usize::from(decoder.single.is_certain());

                decoder.list.run(&code.construction, &decoder.soft);
                assert_eq!(
                    decoder
                        .list
                        .select(&mut from_list, |block| code.crc.passes(block)),
                    passed
                );
                assert_eq!(from_list, decoder.block);
            }
            assert!(
                (20..980).contains(&shortcuts),
                "{shortcuts} shortcuts for {size} bits"
            );
        }
    }
}
