//! Numbering distinct values in the order in which they first come.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;

use crate::entropy::wire::padded;

/// The most bytes that a key holds as they are, beside their length.
const LONGEST_EXACT: usize = 7;
const FEWEST_SLOTS: usize = 256;
/// Whether values recur is first judged after this many.
const FIRST_CHECK: usize = 2048;

/// Mixes two words, the same way on every machine.
#[inline(always)]
pub(super) fn mix(first: u64, second: u64) -> u64 {
    let product =
        u128::from(first ^ 0x9e37_79b9_7f4a_7c15) * u128::from(second ^ 0xd6e8_feb8_6659_fd93);
    product as u64 ^ (product >> 64) as u64
}

/// A hash table from keys to their numbers. Its seed is random, so that no
/// input can make it slow, and has no effect on the numbers.
pub(super) struct Numbering {
    /// A key, and its number plus one.
    slots: Vec<(u64, u32)>,
    len: u32,
    seed: u64,
    hasher: RandomState,
}

impl Default for Numbering {
    fn default() -> Self {
        let hasher = RandomState::default();
        Self {
            slots: vec![(0, 0); FEWEST_SLOTS],
            len: 0,
            seed: hasher.hash_one(0),
            hasher,
        }
    }
}

impl Numbering {
    pub(super) fn len(&self) -> u32 {
        self.len
    }

    /// The number of a key. A new one gets the length that the table had.
    #[inline(always)]
    pub(super) fn number(&mut self, key: u64) -> u32 {
        self.number_if(key, |_| true)
    }

    /// For a key that is a hash: `is_same` checks the value that has a number.
    #[inline(always)]
    pub(super) fn number_if(&mut self, key: u64, is_same: impl Fn(u32) -> bool) -> u32 {
        let mut slot = self.home(key);
        loop {
            slot &= self.slots.len() - 1;
            match self.slots[slot] {
                (_, 0) => return self.insert(slot, key),
                (found, number) if found == key && is_same(number - 1) => return number - 1,
                _ => slot += 1,
            }
        }
    }

    /// The number of the `len` bytes at `start`. `spelling` gives the bytes that have a number.
    #[inline(always)]
    pub(super) fn number_bytes<'a>(
        &mut self,
        (text, start, len): (&[u8], usize, usize),
        spelling: impl Fn(u32) -> &'a [u8],
    ) -> u32 {
        if len <= LONGEST_EXACT {
            let word = u64::from_le_bytes(padded(text, start));
            return self.number(word & ((1 << (8 * len)) - 1) | (len as u64) << 56);
        }
        let bytes = &text[start..start + len];
        if len <= 16 {
            let ends = |bytes: &[u8]| {
                let word =
                    |word: Option<&[u8; 8]>| word.map_or(0, |&word| u64::from_le_bytes(word));
                (
                    word(bytes.first_chunk()),
                    word(bytes.last_chunk()),
                    bytes.len(),
                )
            };
            let own = ends(bytes);
            let hash = mix(own.0 ^ self.seed, own.1 ^ self.seed.rotate_left(len as u32)) | 1 << 63;
            return self.number_if(hash, |number| ends(spelling(number)) == own);
        }
        let hash = self.hasher.hash_one(bytes) | 1 << 63;
        self.number_if(hash, |number| spelling(number) == bytes)
    }

    /// Whether the first `seen` of `total` values recur too seldom to go on. By
    /// the birthday bound, they then come from more than `total` distinct ones.
    pub(super) fn is_futile(&self, seen: usize, total: usize) -> bool {
        let (recurring, seen) = ((seen - self.len as usize) as u64, seen as u64);
        seen >= FIRST_CHECK as u64 && recurring * 4 * (total as u64) < seen * seen
    }

    #[inline(always)]
    fn home(&self, key: u64) -> usize {
        (mix(key, self.seed) >> 24) as usize
    }

    #[inline(never)]
    fn insert(&mut self, slot: usize, key: u64) -> u32 {
        self.len += 1;
        self.slots[slot] = (key, self.len);
        // A small table is kept emptier, since a second probe is a mispredicted branch.
        let slots_per_key = if self.len < 1024 { 8 } else { 2 };
        if self.len as usize * slots_per_key > self.slots.len() {
            let slots = vec![(0, 0); 4 * self.slots.len()];
            let mask = slots.len() - 1;
            for full in std::mem::replace(&mut self.slots, slots) {
                if full.1 != 0 {
                    let mut slot = self.home(full.0) & mask;
                    while self.slots[slot].1 != 0 {
                        slot = (slot + 1) & mask;
                    }
                    self.slots[slot] = full;
                }
            }
        }
        self.len - 1
    }
}

/// Where to ask whether numbering `total` values is futile: the ends of ever longer batches.
pub(super) fn batches(total: usize) -> impl Iterator<Item = std::ops::Range<usize>> {
    let next = move |last: &std::ops::Range<usize>| {
        (last.end < total).then(|| last.end..total.min(2 * last.end))
    };
    std::iter::successors(Some(0..total.min(FIRST_CHECK)), next)
}
