//! Skipping ahead through incompressible bytes.

/// The step grows by a byte for each so many literals in a row.
const LITERALS_PER_BYTE: usize = 64;
/// Steps grow no longer than this, or a second copy of noise would be missed.
const MAX_SKIP: usize = 64;
/// After so many literals, only a long copy would matter, and steps grow twice as long.
const LONG_NOISE_LEN: usize = 64 << 10;

/// How far to go on after `literals` bytes without a match.
#[inline(always)]
pub(super) fn skip(literals: usize, word: u64) -> usize {
    if literals < LITERALS_PER_BYTE {
        return 1;
    }
    // Only the positions that were probed are in the tables. With a step that depends
    // on the bytes, the probes in a second copy soon fall on the same ones.
    let most = (2 * literals / LITERALS_PER_BYTE)
        .min(MAX_SKIP << u32::from(literals > LONG_NOISE_LEN))
        .next_power_of_two();
    1 + ((word.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as usize & (most - 1))
}
