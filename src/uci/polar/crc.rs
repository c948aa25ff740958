//! The CRCs of UCI (TS 38.212 5.1).

/// A CRC whose register starts at zero, so that leading zeros do not change it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Crc {
    pub bits: usize,
    /// The generator polynomial, with D^n in bit n.
    generator: u32,
}

impl Crc {
    /// D^6 + D^5 + 1.
    pub const SIX: Self = Self {
        bits: 6,
        generator: 0b110_0001,
    };
    /// D^11 + D^10 + D^9 + D^5 + 1.
    pub const ELEVEN: Self = Self {
        bits: 11,
        generator: 0b1110_0010_0001,
    };

    /// The CRC for a payload of 12 bits or more (6.3.1.2.1).
    pub fn for_payload(payload_bits: usize) -> Self {
        if payload_bits < 20 {
            Self::SIX
        } else {
            Self::ELEVEN
        }
    }

    /// The parity bits of `message`, first bit first.
    pub fn parity(self, message: impl Iterator<Item = bool>) -> impl Iterator<Item = bool> {
        let remainder = message.fold(0, |register: u32, bit| {
            let shifted = register << 1 ^ u32::from(bit) << self.bits;
            shifted ^ ((shifted >> self.bits) * self.generator)
        });
        (0..self.bits).rev().map(move |n| remainder >> n & 1 == 1)
    }

    /// Whether `block` ends in the parity bits of what comes before them.
    pub fn passes(self, block: &[bool]) -> bool {
        self.parity(block.iter().copied()).all(|bit| !bit)
    }
}
