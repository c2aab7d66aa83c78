//! Shuffle controls that split or merge 16 bytes in one step. A table for all
//! 16 bits would not fit in the cache, so each control is made of two entries,
//! one for each byte of the bitmap.

/// An entry for each value of a bitmap byte, and a spare one that lets
/// [`SPLIT_SECOND`] be read across entries.
#[repr(align(64))]
pub(in crate::simd) struct Controls(pub(in crate::simd) [[u8; 16]; 257]);

impl Controls {
    /// The entry for `bits`. 32 bytes are readable there.
    #[inline(always)]
    pub(in crate::simd) fn at(&self, bits: u8) -> *const u8 {
        self.0[usize::from(bits)..].as_ptr().cast()
    }
}

/// Sends the first eight bytes to the two ends, leaving eight zeros between.
pub(in crate::simd) static SPLIT_FIRST: Controls = split(0);
/// Eight zeros, then the split of the second eight bytes. Read at an offset of
/// the first byte's ones, it falls in the gap that [`SPLIT_FIRST`] leaves.
pub(in crate::simd) static SPLIT_SECOND: Controls = split(8);

const fn split(first: usize) -> Controls {
    let mut table = [[0; 16]; 257];
    let mut bits = 0;
    while bits < 256 {
        let (mut front, mut back, mut bit) = (first, 16, 0);
        while bit < 8 {
            if bits >> bit & 1 == 0 {
                table[bits][front] = (first + bit) as u8;
                front += 1;
            } else {
                back -= 1;
                table[bits][back] = (first + bit) as u8;
            }
            bit += 1;
        }
        bits += 1;
    }
    Controls(table)
}

/// Summed with [`MERGE_SECOND`], gives each position 15 less the ones before it,
/// plus 128 for a zero. That selects the ones from the back of the parts, and
/// adding [`ZEROS_FROM_ONES`] makes it select the zeros from the front.
pub(in crate::simd) static MERGE_FIRST: Controls = merge(0);
pub(in crate::simd) static MERGE_SECOND: Controls = merge(8);
pub(in crate::simd) static ZEROS_FROM_ONES: [u8; 16] = *super::bytes!(|pos| 128 - 15 + pos);

const fn merge(first: usize) -> Controls {
    let mut table = [[0; 16]; 257];
    let mut bits = 0;
    while bits < 256 {
        let (mut source, mut pos) = (if first == 0 { 15u8 } else { 0 }, first);
        while pos < 16 {
            let own = pos < first + 8;
            let one = bits >> (pos - first) & 1 == 1;
            table[bits][pos] = if own && !one { source ^ 128 } else { source };
            source = source.wrapping_sub(one as u8);
            pos += 1;
        }
        bits += 1;
    }
    Controls(table)
}
