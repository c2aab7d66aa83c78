//! Finding the next byte of a set, in a bitmap that vector code has made.

use crate::simd::{ByteSet, Simd};

/// A word that is loaded at any bit holds at least this many.
const WORD_BITS: usize = 56;

/// A bit for each byte of a text that is in a set. All bits past the text's end are set.
pub(super) struct Marks(Vec<u8>);

impl Marks {
    pub(super) fn new(simd: Simd, text: &[u8], set: &ByteSet) -> Self {
        let mut bitmap = vec![0; text.len() / 8 + 16];
        simd.classify(text, set, &mut bitmap[..text.len().div_ceil(8)]);
        bitmap[text.len() / 8] |= 0xff << (text.len() % 8);
        bitmap[text.len() / 8 + 1..].fill(0xff);
        Self(bitmap)
    }

    pub(super) fn of(simd: Simd, text: &[u8], bytes: &[u8]) -> Self {
        Self::new(simd, text, &bytes.iter().copied().collect())
    }

    /// The bits from `pos` on, which is at most a few bytes past the end.
    #[inline(always)]
    pub(super) fn from(&self, pos: usize) -> u64 {
        let bytes = self.0[pos / 8..pos / 8 + 8].try_into();
        u64::from_le_bytes(bytes.expect("eight bytes")) >> (pos % 8)
    }

    /// The first marked position from `pos` on.
    #[inline(always)]
    pub(super) fn next(&self, mut pos: usize) -> usize {
        loop {
            match self.from(pos) {
                0 => pos += WORD_BITS,
                bits => return pos + bits.trailing_zeros() as usize,
            }
        }
    }

    /// The same, but it gives up at about `limit`.
    #[inline(always)]
    pub(super) fn next_before(&self, mut pos: usize, limit: usize) -> Option<usize> {
        while pos < limit && self.from(pos) == 0 {
            pos += WORD_BITS;
        }
        (pos < limit).then(|| self.next(pos))
    }

    /// Where the unmarked bytes before `pos` start, but no earlier than `floor` or a word back.
    #[inline(always)]
    pub(super) fn start_before(&self, pos: usize, floor: usize) -> usize {
        let floor = floor.max(pos.saturating_sub(WORD_BITS));
        let bits = self.from(floor) & ((1 << (pos - floor)) - 1);
        floor + (u64::BITS - bits.leading_zeros()) as usize
    }
}
