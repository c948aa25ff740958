//! What a gNB reads, without noise, when it decodes at a size that the UE did not send.

use std::ops::RangeInclusive;

/// The payloads of the Reed-Muller code (38.212 5.3.3.3).
const REED_MULLER_BITS: RangeInclusive<usize> = 3..=11;

/// Turns the UE's bits into those that the gNB reads at `size`. Returns `false` for DTX.
#[inline]
pub(crate) fn read_at_size(bits: &mut Vec<bool>, size: usize, on_pusch: bool) -> bool {
    match bits[..] {
        [] => false,
        _ if bits.len() == size => true,
        // On PUSCH the coded length follows the size (38.212 6.3.2.4), so no two sizes nest.
        _ if on_pusch => false,
        // Formats 0 and 1 send b and (b, b) as the same signal.
        [bit] if size == 2 => {
            bits.push(bit);
            true
        }
        // A shorter Reed-Muller payload has the codeword of a longer one that ends in zeros.
        _ if REED_MULLER_BITS.contains(&bits.len())
            && (bits.len()..=*REED_MULLER_BITS.end()).contains(&size) =>
        {
            bits.resize(size, false);
            true
        }
        _ => false,
    }
}
