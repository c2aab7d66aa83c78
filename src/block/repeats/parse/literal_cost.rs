//! A running estimate of a literal's cost. Short matches pay only where that is high.

use super::prices::{PRICE_OF_A_BIT, Price};
use crate::block::repeats::find::WORD;
use crate::entropy::cost::{BIT, Cost, cost_of};

/// Enough literals to tell their entropy to within a quarter of a bit.
const SAMPLE_LEN: u32 = 1024;
/// Where literals are not yet known: about what they take in text.
const FIRST_PRICE: Price = 11 * PRICE_OF_A_BIT / 2;
/// The sample has only bytes that no match took. Those that one would take are seldom
/// cheaper than this.
const LEAST_PRICE: Price = 4 * PRICE_OF_A_BIT;
/// What a sequence with a new offset takes, besides the offset's logarithm.
const SEQUENCE_BITS: u32 = 11;
/// The greedy parser takes no shorter match, however dear literals are.
const MIN_MATCH_LEN: usize = 4;

pub(super) struct LiteralCost {
    counts: [u32; 256],
    seen: u32,
    /// What a literal takes.
    pub(super) price: Price,
    /// For each length up to a word, the offset from which a match no longer pays.
    max_offset: [usize; WORD + 1],
}

impl Default for LiteralCost {
    fn default() -> Self {
        Self::with_price(FIRST_PRICE)
    }
}

impl LiteralCost {
    fn with_price(price: Price) -> Self {
        let max_offset = std::array::from_fn(|len| match len {
            ..MIN_MATCH_LEN => 0,
            WORD => usize::MAX,
            _ => {
                1 << (len as u32 * price / PRICE_OF_A_BIT)
                    .saturating_sub(SEQUENCE_BITS)
                    .min(31)
            }
        });
        Self {
            counts: [0; _],
            seen: 0,
            price,
            max_offset,
        }
    }

    /// Whether a match of up to a word, with a new offset, takes less than literals would.
    #[inline(always)]
    pub(super) fn pays(&self, len: usize, offset: usize) -> bool {
        offset < self.max_offset[len]
    }

    #[inline(always)]
    pub(super) fn see(&mut self, byte: u8, is_literal: bool) {
        self.counts[usize::from(byte)] += u32::from(is_literal);
        self.seen += u32::from(is_literal);
        if self.seen == SAMPLE_LEN {
            self.update();
        }
    }

    #[cold]
    fn update(&mut self) {
        let parts = Cost::from(PRICE_OF_A_BIT) * cost_of(&self.counts) / BIT;
        *self = Self::with_price((parts as u32 / SAMPLE_LEN).max(LEAST_PRICE));
    }
}
