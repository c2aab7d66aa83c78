//! Keeping track of what literals take, since short repeats pay only where that is much.

use crate::block::repeats::find::WORD;
use crate::entropy::cost::{BIT, Cost, cost_of};

/// The unit of a literal's price.
pub(super) const PARTS_OF_A_BIT: u32 = 16;
/// Enough literals to tell their entropy to within a quarter of a bit.
const SAMPLE_LEN: u32 = 1024;
/// Where literals are not yet known: about what they take in text.
const FIRST_PRICE: u32 = 88;
/// Literals that seem cheaper than this are those between repeats, not those in them.
const LEAST_PRICE: u32 = 64;
/// What a sequence with a new offset takes, besides the offset's logarithm.
const SEQUENCE_BITS: u32 = 10;
/// A shorter repeat does not even cover the bytes that a parser skips in it.
const SHORTEST: usize = 4;

pub(super) struct Gauge {
    counts: [u32; 256],
    seen: u32,
    /// What a literal takes.
    pub(super) price: u32,
    /// For each length up to a word, the offset from which a repeat no longer pays.
    farthest: [usize; WORD + 1],
}

impl Default for Gauge {
    fn default() -> Self {
        Self::at(FIRST_PRICE)
    }
}

impl Gauge {
    fn at(price: u32) -> Self {
        let farthest = std::array::from_fn(|len| match len {
            ..SHORTEST => 0,
            WORD => usize::MAX,
            _ => {
                1 << (len as u32 * price / PARTS_OF_A_BIT)
                    .saturating_sub(SEQUENCE_BITS)
                    .min(31)
            }
        });
        Self {
            counts: [0; _],
            seen: 0,
            price,
            farthest,
        }
    }

    /// Whether a repeat of up to a word, with a new offset, takes less than literals would.
    #[inline(always)]
    pub(super) fn pays(&self, len: usize, offset: usize) -> bool {
        offset < self.farthest[len]
    }

    #[inline(always)]
    pub(super) fn see(&mut self, byte: u8, is_literal: bool) {
        self.counts[usize::from(byte)] += u32::from(is_literal);
        self.seen += u32::from(is_literal);
        if self.seen == SAMPLE_LEN {
            self.read_off();
        }
    }

    #[cold]
    fn read_off(&mut self) {
        let parts = Cost::from(PARTS_OF_A_BIT) * cost_of(&self.counts) / BIT;
        *self = Self::at((parts as u32 / SAMPLE_LEN).max(LEAST_PRICE));
    }
}
