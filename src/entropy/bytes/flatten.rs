//! Trading a sliver of size for speed.
//!
//! A byte takes one pass for each level above its bundle, so a code is faster
//! if its lengths come in large powers of two: eight bytes of one length pass
//! two levels fewer than a pair does. Such a code is usually close at hand.

use super::shape::MAX_CODE_LEN;

/// One pass less over the whole piece is worth this fraction of its size.
const PASS_COST_DIVISOR: u64 = 80;
/// Longer codes carry too few bytes to matter.
const MAX_CHANGED_CODE_LEN: usize = 11;
const UNIT: u64 = 1 << 8;

/// For so many codes of one length, the bits that their bundles hold, on
/// average, in [`UNIT`]s. Those bits cost no pass.
const BUNDLED_BITS: [u16; 257] = {
    let mut bundled = [0; 257];
    let mut count = 1;
    while count <= 256 {
        let (mut bits, mut sum) = (0, 0);
        while bits <= 8 {
            sum += (count & 1 << bits) * bits;
            bits += 1;
        }
        bundled[count] = (sum * UNIT as usize / count) as u16;
        count += 1;
    }
    bundled
};

/// Adjusts the `lengths` of a complete code. `ranked` has the weight and value
/// of each byte that has one, heaviest first.
pub(super) fn flatten(ranked: impl Iterator<Item = (u32, usize)> + Clone, lengths: &mut [u8; 256]) {
    // How many bytes have each length or less, and what the first so many weigh.
    let (mut ends, mut weights) = ([0; MAX_CODE_LEN + 1], [0; 257]);
    let (mut total, mut bits) = (0, 0);
    for (rank, (weight, byte)) in ranked.clone().enumerate() {
        total += u64::from(weight);
        bits += u64::from(weight) * u64::from(lengths[byte]);
        weights[rank + 1] = total;
        ends[usize::from(lengths[byte])] = rank + 1;
    }
    for len in 1..ends.len() {
        ends[len] = ends[len].max(ends[len - 1]);
    }

    let pass = UNIT * bits / total / PASS_COST_DIVISOR;
    let cost = |len: usize, start: usize, end: usize| {
        let passes = (UNIT * len as u64).saturating_sub(BUNDLED_BITS[end - start].into());
        (weights[end] - weights[start]) * (UNIT * UNIT * len as u64 + pass * passes)
    };
    // Three lengths in a row can change by -n, 3n and -2n codes, for any n: the
    // number of codes stays the same, and so does their share of the tree.
    let mut len = 1;
    while len + 2 <= MAX_CHANGED_CODE_LEN {
        let (start, end) = (ends[len - 1], ends[len + 2]);
        let moved = |n: isize| {
            let (first, second) = (
                ends[len].checked_add_signed(-n)?,
                ends[len + 1].checked_add_signed(2 * n)?,
            );
            (start <= first && first <= second && second <= end).then(|| {
                let sum = cost(len, start, first)
                    + cost(len + 1, first, second)
                    + cost(len + 2, second, end);
                (sum, first, second)
            })
        };
        let best = [0, 1, -1, 2, -2, 3, -3, 4, -4]
            .into_iter()
            .filter_map(moved)
            .min_by_key(|option| option.0);
        match best {
            Some((_, first, second)) if first != ends[len] => {
                (ends[len], ends[len + 1]) = (first, second);
                len = len.saturating_sub(2).max(1);
            }
            _ => len += 1,
        }
    }

    let mut ranked = ranked;
    for len in 1..=MAX_CHANGED_CODE_LEN {
        for (_, byte) in ranked.by_ref().take(ends[len] - ends[len - 1]) {
            lengths[byte] = len as u8;
        }
    }
}
