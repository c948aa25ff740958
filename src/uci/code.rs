//! The channel code that a UCI payload gets, by its size (TS 38.212 6.3.1.2 to 6.3.1.5).

use super::polar::{self, PolarCode, PolarDecoder};
use super::{reed_muller, repetition};

/// 5.2.1.
pub(super) const MAX_PAYLOAD_BITS: usize = 1706;
/// The largest payload without a CRC (6.3.1.2).
pub(super) const MAX_SMALL_BLOCK_BITS: usize = 11;
/// 5.4.1.3. No resource needs more for a small block either.
const MAX_CODED_BITS_PER_BLOCK: usize = 8192;

/// Why there is no code of some size.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub(crate) enum CodeError {
    #[error("a UCI payload has 1 to {MAX_PAYLOAD_BITS} bits (TS 38.212 5.2.1), not {0}")]
    PayloadBits(usize),
    #[error(
        "a payload of {payload_bits} bits takes {fewest} to {most} coded bits, not {coded_bits}"
    )]
    CodedBits {
        payload_bits: usize,
        coded_bits: usize,
        fewest: usize,
        most: usize,
    },
}

/// The code for one payload size and one rate-matched length.
#[derive(Debug, Clone)]
pub(crate) struct Code {
    payload_bits: usize,
    coded_bits: usize,
    scheme: Scheme,
}

#[derive(Debug, Clone)]
enum Scheme {
    Repetition,
    ReedMuller,
    Polar(PolarCode),
}

/// Working memory for decoding any [`Code`]. It keeps nothing from one block to the next.
#[derive(Debug, Clone, Default)]
pub(crate) struct Decoder(PolarDecoder);

/// The CRC bits that count when resources are chosen: those of one code block, even where there
/// are two (TS 38.213 9.2, TS 38.212 6.3.2.4.1.1).
pub(super) fn crc_bits(payload_bits: usize) -> usize {
    if payload_bits > MAX_SMALL_BLOCK_BITS {
        polar::crc_bits(payload_bits)
    } else {
        0
    }
}

pub(super) fn most_coded_bits(payload_bits: usize) -> usize {
    MAX_CODED_BITS_PER_BLOCK * polar::code_blocks(payload_bits, usize::MAX)
}

impl Code {
    pub fn new(payload_bits: usize, coded_bits: usize) -> Result<Self, CodeError> {
        let fewest = match payload_bits {
            1..=MAX_SMALL_BLOCK_BITS => payload_bits,
            12..=MAX_PAYLOAD_BITS => polar::fewest_coded_bits(payload_bits),
            _ => return Err(CodeError::PayloadBits(payload_bits)),
        };
        let most = most_coded_bits(payload_bits);
        if !(fewest..=most).contains(&coded_bits) {
            return Err(CodeError::CodedBits {
                payload_bits,
                coded_bits,
                fewest,
                most,
            });
        }
        let scheme = match payload_bits {
            ..=2 => Scheme::Repetition,
            3..=MAX_SMALL_BLOCK_BITS => Scheme::ReedMuller,
            _ => Scheme::Polar(PolarCode::new(payload_bits, coded_bits)),
        };
        Ok(Self {
            payload_bits,
            coded_bits,
            scheme,
        })
    }

    pub fn payload_bits(&self) -> usize {
        self.payload_bits
    }

    pub fn coded_bits(&self) -> usize {
        self.coded_bits
    }

    /// The code and its decoder, in words.
    pub fn name(&self) -> &'static str {
        match self.scheme {
            Scheme::Repetition if self.payload_bits == 1 => "repetition, maximum likelihood",
            Scheme::Repetition => "simplex, maximum likelihood",
            Scheme::ReedMuller => "Reed-Muller, maximum likelihood",
            Scheme::Polar(_) => "polar, CRC-aided list of 8",
        }
    }

    /// At most how often [`Self::decode`] accepts noise alone.
    pub(super) fn false_pass_rate(&self) -> f64 {
        match &self.scheme {
            Scheme::Polar(code) => code.false_pass_rate(),
            _ => 1.0,
        }
    }

    /// Replaces `coded` with the rate-matched bits of `payload`, before scrambling.
    pub fn encode(&self, payload: &[bool], coded: &mut Vec<bool>) {
        debug_assert_eq!(payload.len(), self.payload_bits);
        coded.clear();
        match &self.scheme {
            Scheme::Repetition => repetition::encode(payload, self.coded_bits, coded),
            Scheme::ReedMuller => reed_muller::encode(payload, self.coded_bits, coded),
            Scheme::Polar(code) => code.encode(payload, coded),
        }
        // 6.3.1.5: two code blocks leave one bit of an odd length over.
        coded.resize(self.coded_bits, false);
    }

    /// Replaces `payload` with the bits decoded from `soft`. False if a CRC fails.
    pub fn decode(&self, soft: &[f32], decoder: &mut Decoder, payload: &mut Vec<bool>) -> bool {
        debug_assert_eq!(soft.len(), self.coded_bits);
        payload.clear();
        match &self.scheme {
            Scheme::Repetition => repetition::decode(soft, self.payload_bits, payload),
            Scheme::ReedMuller => reed_muller::decode(soft, self.payload_bits, payload),
            Scheme::Polar(code) => return code.decode(soft, &mut decoder.0, payload),
        }
        true
    }
}
