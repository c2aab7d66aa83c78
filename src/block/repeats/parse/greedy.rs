//! Taking the first repeat that a hash table knows.

use super::stride::stride;
use crate::block::repeats::find::{WORD, common_len, fetch, hash, word};
use crate::block::repeats::format::Sequence;
use crate::block::repeats::sections::SectionWriter;
use crate::buffer::Buffer;

/// Tables of half these sizes cost 1.5% of the size, and larger ones leave the cache.
const LONG_SLOTS: usize = 1 << 17;
const SHORT_SLOTS: usize = 1 << 16;
/// The one table of the hasty parser, which nearly fits the first cache.
const HASTY_SLOTS: usize = 1 << 14;
/// An entry has a place in these bits, and more of its hash above them, so that
/// most misses never touch the block.
const PLACE_BITS: u32 = 24;
/// With one table, shorter repeats than this crowd out the longer ones.
const HASTY_KEY_LEN: usize = 6;
/// A repeat this short saves less than its offset takes.
const USELESS_LEN: u32 = 3;
/// In blocks up to this long, offsets are cheap enough for a byte less to pay.
const SHORT_BLOCK_LEN: usize = 128 << 10;

/// The latest place of each hash.
struct Table<'a, const SLOTS: usize> {
    slots: &'a mut [u32; SLOTS],
    mask: usize,
    key_len: usize,
}

impl<'a, const SLOTS: usize> Table<'a, SLOTS> {
    /// Uses no more of `space` than a block of this length needs, since it must be cleared.
    #[inline(always)]
    fn new(slots: &'a mut [u32], block_len: usize, key_len: usize) -> Self {
        let used = block_len.next_power_of_two().min(SLOTS);
        slots[..used].fill(0);
        Self {
            slots: slots.first_chunk_mut().expect("it has been reset to that"),
            mask: (used - 1) % SLOTS,
            key_len,
        }
    }

    #[inline(always)]
    fn fetch(&self, word: u64) {
        fetch(
            self.slots,
            (hash(word, self.key_len) >> 39) as usize & self.mask,
        );
    }

    /// Enters the place of `word`, and returns the last one if their hashes agree.
    #[inline(always)]
    fn swap(&mut self, word: u64, place: usize) -> Option<usize> {
        let hash = hash(word, self.key_len);
        let tag = (hash >> 32) as u32 & !0 << PLACE_BITS;
        let old = std::mem::replace(
            &mut self.slots[(hash >> 39) as usize & self.mask],
            tag | place as u32,
        ) ^ tag;
        (old < 1 << PLACE_BITS).then_some(old as usize)
    }
}

#[derive(Default)]
pub(in crate::block::repeats) struct Greedy {
    /// Both tables, so that they share a huge page.
    space: Buffer<u32>,
}

impl Greedy {
    /// With `BOTH`, a table of whole words is asked before that of shorter keys.
    #[inline(always)]
    pub(in crate::block::repeats) fn parse<const BOTH: bool>(
        &mut self,
        block: &[u8],
        writer: &mut SectionWriter,
    ) -> usize {
        assert!(block.len() <= 1 << PLACE_BITS);
        let key_len =
            HASTY_KEY_LEN - usize::from(BOTH) - usize::from(block.len() <= SHORT_BLOCK_LEN);
        let (short, long) = self
            .space
            .reset(SHORT_SLOTS + LONG_SLOTS)
            .split_at_mut(SHORT_SLOTS);
        let mut long = Table::<LONG_SLOTS>::new(long, if BOTH { block.len() } else { 0 }, WORD);
        let most = if BOTH { SHORT_SLOTS } else { HASTY_SLOTS };
        let mut short = Table::<SHORT_SLOTS>::new(short, block.len().min(most), key_len);
        let end = block.len().saturating_sub(2 * WORD);
        let (mut anchor, mut at, mut last_offset, mut offset_before) = (0, 1, 1, 1);
        while at < end {
            let here = word(block, at);
            if BOTH {
                long.fetch(word(block, at + 2));
                short.fetch(word(block, at + 2));
            }
            let by_long = if BOTH { long.swap(here, at) } else { None };
            let by_short = short.swap(here, at);
            let (mut earlier, mut len);
            if (word(block, at + 1 - last_offset) ^ here >> 8) as u32 == 0 {
                at += 1;
                earlier = at - last_offset;
                len = 4 + common_len(block, earlier + 4, at + 4);
            } else if let Some(place) = by_long
                && word(block, place) == here
            {
                earlier = place;
                len = WORD + common_len(block, earlier + WORD, at + WORD);
            } else if let Some(place) = by_short
                && (word(block, place) ^ here) as u32 == 0
            {
                earlier = place;
                len = common_len(block, earlier, at);
                let next = word(block, at + 1);
                if BOTH && let Some(place) = long.swap(next, at + 1) {
                    let longer = common_len(block, place, at + 1);
                    if longer > len {
                        (earlier, len, at) = (place, longer, at + 1);
                    }
                }
            } else {
                at += stride(at - anchor, here);
                continue;
            }
            let (inside, offset) = (at + 2, at - earlier);
            if BOTH && at + len < end {
                for place in [at + len, at + len + 1] {
                    long.fetch(word(block, place));
                    short.fetch(word(block, place));
                }
                long.fetch(word(block, at + len - 2));
                short.fetch(word(block, at + len - 1));
            }
            writer.push_reaching_back(anchor, at, len, offset, USELESS_LEN);
            offset_before = if offset == last_offset {
                offset_before
            } else {
                last_offset
            };
            last_offset = offset;
            at += len;
            anchor = at;
            if at >= end {
                break;
            }
            if BOTH {
                long.swap(word(block, inside), inside);
                long.swap(word(block, at - 2), at - 2);
            }
            short.swap(word(block, inside), inside);
            short.swap(word(block, at - 1), at - 1);
            while at < end && (word(block, at) ^ word(block, at - offset_before)) as u32 == 0 {
                (last_offset, offset_before) = (offset_before, last_offset);
                let len = 4 + common_len(block, at + 4 - last_offset, at + 4);
                if BOTH {
                    long.swap(word(block, at), at);
                }
                short.swap(word(block, at), at);
                writer.push(Sequence::new(0, len, last_offset));
                at += len;
                anchor = at;
            }
        }
        anchor
    }
}
