//! A hash table that knows the latest position for each hash.

use super::compare::{hash, prefetch_at};

/// An entry has this many more bits of its hash below its position, so that most
/// misses never touch the block.
const TAG_BITS: u32 = 8;

/// It is keyed by the first `KEY_LEN` bytes at a position.
pub(in crate::block::repeats) struct Table<'a, const SLOTS: usize, const KEY_LEN: usize>(
    &'a mut [u32; SLOTS],
);

impl<'a, const SLOTS: usize, const KEY_LEN: usize> Table<'a, SLOTS, KEY_LEN> {
    /// An empty table for a block, in `space` of as many slots.
    #[inline(always)]
    pub(in crate::block::repeats) fn new(block: &[u8], space: &'a mut [u32]) -> Self {
        assert!(block.len() <= 1 << (32 - TAG_BITS));
        space.fill(0);
        Self(space.try_into().expect("it has the slots"))
    }

    /// The slot, above the tag.
    #[inline(always)]
    fn key(word: u64) -> usize {
        (hash(word, KEY_LEN) >> (64 - TAG_BITS - SLOTS.ilog2())) as usize
    }

    #[inline(always)]
    pub(in crate::block::repeats) fn prefetch(&self, word: u64) {
        prefetch_at(self.0, Self::key(word) >> TAG_BITS);
    }

    /// The latest position in the slot of `word`, and whether their tags agree.
    #[inline(always)]
    pub(in crate::block::repeats) fn get(&self, word: u64) -> (usize, bool) {
        let key = Self::key(word);
        let entry = self.0[key >> TAG_BITS];
        (entry as usize >> TAG_BITS, entry as u8 == key as u8)
    }

    #[inline(always)]
    pub(in crate::block::repeats) fn insert(&mut self, word: u64, pos: usize) {
        let key = Self::key(word);
        self.0[key >> TAG_BITS] = (pos as u32) << TAG_BITS | u32::from(key as u8);
    }
}
