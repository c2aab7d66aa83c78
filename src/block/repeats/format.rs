//! How sequences are put into bytes, and what the format allows.

use std::hint::select_unpredictable;

use crate::entropy::cost::Cost;

/// With these limits, a section's streams stay in the second cache.
pub(super) const MAX_SEQUENCES: usize = 1 << 16;
pub(super) const MAX_LITERALS: usize = 1 << 18;

pub(super) const SHORTEST_REPEAT: usize = 2;
/// A token holds the literal counts and lengths below these. The others have
/// a byte in a stream.
pub(super) const MORE_LITERALS: usize = 3;
pub(super) const MORE_LEN: usize = 17;
/// Such a byte that goes on in a varint.
pub(super) const LONG: usize = 255;
/// The most bytes that such a varint needs.
pub(super) const LONGEST_VARINT: usize = 4;

/// Literal bytes, and then a copy from `offset` bytes back.
#[derive(Clone, Copy, Default)]
pub(super) struct Sequence {
    pub(super) literals: u32,
    pub(super) len: u32,
    pub(super) offset: u32,
}

impl Sequence {
    #[inline(always)]
    pub(super) fn new(literals: usize, len: usize, offset: usize) -> Self {
        Self {
            literals: literals as u32,
            len: len as u32,
            offset: offset as u32,
        }
    }
}

/// Which offset a sequence has: a place among the recent ones, or [`NEW`].
pub(super) type Source = usize;
pub(super) const NEW: Source = 3;

/// The byte that stands for a sequence.
#[derive(Clone, Copy)]
pub(super) struct Token(pub(super) u8);

impl Token {
    #[inline(always)]
    pub(super) fn new(literals: usize, len: usize, source: Source) -> Self {
        Self(
            (source << 6 | literals.min(MORE_LITERALS) << 4 | (len.min(MORE_LEN) - SHORTEST_REPEAT))
                as u8,
        )
    }

    #[inline(always)]
    pub(super) const fn literals(self) -> u8 {
        self.0 >> 4 & 3
    }

    #[inline(always)]
    pub(super) const fn len(self) -> u8 {
        (self.0 & 15) + SHORTEST_REPEAT as u8
    }

    #[inline(always)]
    pub(super) const fn source(self) -> Source {
        self.0 as usize >> 6
    }
}

/// The last three offsets, the latest first.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Recent(pub(super) [u32; 3]);

impl Default for Recent {
    fn default() -> Self {
        Self([1, 4, 8])
    }
}

impl Recent {
    #[inline(always)]
    pub(super) fn last(self) -> usize {
        self.0[0] as usize
    }

    #[inline(always)]
    pub(super) fn source_of(self, offset: u32) -> Source {
        let [first, second, third] = self.0.map(|recent| recent == offset);
        let later = select_unpredictable(second, 1, NEW - usize::from(third));
        select_unpredictable(first, 0, later)
    }

    /// Moves the offset that `source` has given to the front.
    #[inline(always)]
    pub(super) fn after(self, source: Source, offset: u32) -> Self {
        let [first, second, third] = self.0;
        Self([
            offset,
            select_unpredictable(source > 0, first, second),
            select_unpredictable(source > 1, second, third),
        ])
    }
}

/// A new offset's byte: its magnitude, and its three lowest bits, which show
/// alignment. The bits between those are too even to be worth a code.
#[derive(Clone, Copy)]
pub(super) struct OffsetCode(pub(super) u8);

impl OffsetCode {
    /// Enough for any offset in the longest block.
    pub(super) const COUNT: usize = 23 * 8;
    const BIAS: u32 = 7;

    /// The code, and the bits that it leaves out.
    #[inline(always)]
    pub(super) fn of(offset: u32) -> (Self, u32) {
        let biased = offset + Self::BIAS;
        let bits = (biased >> 3 | 1).ilog2();
        (
            Self((bits << 3 | biased & 7) as u8),
            biased >> 3 ^ 1 << bits,
        )
    }

    #[inline(always)]
    pub(super) fn plain_bits(self) -> u32 {
        u32::from(self.0 >> 3)
    }

    #[inline(always)]
    pub(super) fn offset(self, plain: u32) -> u32 {
        ((1 << self.plain_bits() | plain) << 3) + u32::from(self.0 & 7) - Self::BIAS
    }
}

/// What a section's stream of literals holds.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Literals {
    Plain = 0,
    /// Each less the byte at the last offset, which in a table is the one above it.
    Differences = 1,
}

impl Literals {
    /// Differences decode more slowly, so they must save one part in this many.
    const MARGIN: Cost = 32;

    pub(super) fn cheaper(plain: Cost, differences: Cost) -> Self {
        match differences < plain - plain / Self::MARGIN {
            true => Self::Differences,
            false => Self::Plain,
        }
    }
}

/// The byte that a literal at `place` differs from.
#[inline(always)]
pub(super) fn predicted(block: &[u8], place: usize, last_offset: usize) -> u8 {
    block
        .get(place.wrapping_sub(last_offset))
        .copied()
        .unwrap_or(0)
}
