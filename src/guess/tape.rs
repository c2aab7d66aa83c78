//! Bits packed so that the searches can look at any place in one load.

use crate::huffman::{BitString, Bits};

/// The longest code that one [`Tape::window`] is sure to hold.
pub(super) const WINDOW_BITS: u32 = 56;

/// A bit string that reads as zeros past its end.
pub(super) struct Tape {
    bytes: Vec<u8>,
    len: usize,
}

impl Tape {
    pub(super) fn new(bits: &Bits) -> Self {
        let mut packed = bits.to_bitvec();
        packed.force_align();
        packed.set_uninitialized(false);
        let mut bytes = packed.into_vec();
        bytes.resize(bits.len() / 8 + 8, 0);
        Self {
            bytes,
            len: bits.len(),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    /// The bits from `position` on, the first of them in the highest place.
    #[inline]
    pub(super) fn window(&self, position: usize) -> u64 {
        match self.bytes.get(position / 8..).and_then(<[u8]>::first_chunk) {
            Some(&bytes) => u64::from_be_bytes(bytes) << (position % 8),
            None => 0,
        }
    }
}

/// A path from the root of a tree. Paths sort from left to right, and a node before those below it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Path {
    /// The first step is the highest bit; the bits past `len` are zero.
    pub(super) bits: u64,
    pub(super) len: u32,
}

impl Path {
    pub(super) const ROOT: Self = Self { bits: 0, len: 0 };

    /// The first `len` bits of a window.
    #[inline]
    pub(super) fn new(window: u64, len: u32) -> Self {
        Self {
            bits: window & !(u64::MAX >> len),
            len,
        }
    }

    /// A code of at most 63 bits.
    pub(super) fn from_bits(code: &Bits) -> Self {
        let steps = code.iter().by_vals();
        steps.fold(Self::ROOT, |path, bit| path.children()[usize::from(bit)])
    }

    pub(super) fn children(self) -> [Self; 2] {
        [0, 1].map(|bit| Self {
            bits: self.bits | bit << (63 - self.len),
            len: self.len + 1,
        })
    }

    /// How many steps this path and a window share. It may exceed the path's length.
    #[inline]
    pub(super) fn agreement(self, window: u64) -> u32 {
        (self.bits ^ window).leading_zeros()
    }

    /// Whether a window starts with this path.
    #[inline]
    pub(super) fn starts(self, window: u64) -> bool {
        self.agreement(window) >= self.len
    }

    /// Whether one of the two paths is a prefix of the other.
    #[inline]
    pub(super) fn overlaps(self, other: Self) -> bool {
        self.agreement(other.bits) >= self.len.min(other.len)
    }

    /// The share of all bit strings that start with this path.
    #[inline]
    pub(super) fn share(self) -> f64 {
        1.0 / (1u64 << self.len) as f64
    }

    pub(super) fn to_bits(self) -> BitString {
        (0..self.len)
            .map(|step| self.bits << step >> 63 == 1)
            .collect()
    }
}
