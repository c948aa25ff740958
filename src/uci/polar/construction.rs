//! What each bit of a polar code block carries, and which coded bits are sent (TS 38.212 5.3.1, 5.4.1).

use super::sequence::RELIABILITY_ORDER;

pub(super) const MAX_LENGTH: usize = 1024;
/// The length of the cyclic register that makes parity-check bits (5.3.1.2).
pub(super) const PARITY_PERIOD: usize = 5;

/// Table 5.4.1.1-1.
const SUB_BLOCK_PATTERN: [usize; 32] = [
    0, 1, 2, 4, 3, 5, 6, 7, 8, 16, 9, 17, 10, 18, 11, 19, 12, 20, 13, 21, 14, 22, 15, 23, 24, 25,
    26, 28, 27, 29, 30, 31,
];

/// What an input bit of the polar transform carries.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Frozen,
    Information,
    /// The sum of the earlier information bits whose index is the same modulo `PARITY_PERIOD`.
    ParityCheck,
}

/// The layout of one code block.
#[derive(Debug, Clone)]
pub(super) struct Construction {
    /// One for each of the N input bits.
    pub roles: Vec<Role>,
    /// For each input bit, the first one from there on that is not frozen, or N.
    pub next_unfrozen: Vec<u16>,
    /// For each of the E bits sent, its index in the codeword.
    pub sent: Vec<u16>,
    /// Codeword bits that are always 0, and are not sent.
    pub shortened: Vec<u16>,
}

/// n_PC for `k` bits of payload and CRC (6.3.1.3.1).
pub(super) fn parity_check_bits(k: usize) -> usize {
    if k <= 25 { 3 } else { 0 }
}

impl Construction {
    /// For `k` bits of payload and CRC in `e` coded bits, where `k + parity_check_bits(k) <= e`.
    pub fn new(k: usize, e: usize) -> Self {
        let n = codeword_length(k, e);
        let interleaved: Vec<u16> = (0..n)
            .map(|i| (SUB_BLOCK_PATTERN[32 * i / n] * (n / 32) + i % (n / 32)) as u16)
            .collect();

        // 5.4.1.1 and 5.4.1.2: repetition, puncturing or shortening.
        let (selected, unsent, frozen_below, shortens) = if e >= n {
            (&interleaved[..], &[][..], 0, false)
        } else if 16 * k <= 7 * e {
            let (punctured, selected) = interleaved.split_at(n - e);
            let frozen_below = if 4 * e >= 3 * n {
                (3 * n - 2 * e).div_ceil(4)
            } else {
                (9 * n - 4 * e).div_ceil(16)
            };
            (selected, punctured, frozen_below, false)
        } else {
            let (selected, shortened) = interleaved.split_at(e);
            (selected, shortened, 0, true)
        };
        let mut usable: Vec<bool> = (0..n).map(|i| i >= frozen_below).collect();
        for &i in unsent {
            usable[usize::from(i)] = false;
        }

        let roles = assign_roles(k, e, &usable);
        let mut next_unfrozen = vec![0; n];
        let mut next = n;
        for i in (0..n).rev() {
            if roles[i] != Role::Frozen {
                next = i;
            }
            next_unfrozen[i] = next as u16;
        }
        Self {
            roles,
            next_unfrozen,
            sent: triangular_order(e).map(|i| selected[i % n]).collect(),
            shortened: if shortens {
                unsent.to_vec()
            } else {
                Vec::new()
            },
        }
    }
}

/// N of 5.3.1, with n_max = 10.
fn codeword_length(k: usize, e: usize) -> usize {
    let above = e.next_power_of_two();
    let barely_over_half = 16 * e <= 9 * above && 16 * k < 9 * e;
    let by_coded_bits = if barely_over_half { above / 2 } else { above };
    let by_lowest_rate = (8 * k).next_power_of_two();
    by_coded_bits.min(by_lowest_rate).clamp(32, MAX_LENGTH)
}

/// 5.3.1.2: the most reliable of the usable bits carry information and parity checks.
fn assign_roles(k: usize, e: usize, usable: &[bool]) -> Vec<Role> {
    let parity_checks = parity_check_bits(k);
    let most_reliable_first = RELIABILITY_ORDER.iter().rev().map(|&i| usize::from(i));
    let chosen: Vec<usize> = most_reliable_first
        .filter(|&i| usable.get(i) == Some(&true))
        .take(k + parity_checks)
        .collect();

    let mut roles = vec![Role::Frozen; usable.len()];
    for &i in &chosen {
        roles[i] = Role::Information;
    }
    // Row i of the transform has weight 2^(ones in i); of equal rows, the first is the most reliable.
    let by_row_weight = usize::from(parity_checks > 0 && e - k + 3 > 192);
    let lightest = chosen.iter().take(k).min_by_key(|i| i.count_ones());
    let least_reliable = chosen.iter().rev().take(parity_checks - by_row_weight);
    for &i in least_reliable.chain(lightest.into_iter().take(by_row_weight)) {
        roles[i] = Role::ParityCheck;
    }
    roles
}

/// 5.4.1.3: `e` bits are written into a triangle by rows, and read by columns.
fn triangular_order(e: usize) -> impl Iterator<Item = usize> {
    let side = (0..e).find(|t| t * (t + 1) / 2 >= e).unwrap_or(e);
    let row_start = move |row: usize| row * (2 * side + 1 - row) / 2;
    (0..side)
        .flat_map(move |column| (0..side - column).map(move |row| row_start(row) + column))
        .filter(move |&i| i < e)
}
