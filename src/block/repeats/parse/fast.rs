//! The fast parser: greedy, with one small hash table. With all in the near caches,
//! mispredicted branches are what takes the time, so there are few branches.

use std::hint::select_unpredictable;

use super::skip::skip;
use crate::block::repeats::find::{Table, WORD, match_len_at, word};
use crate::block::repeats::sections::SectionWriter;
use crate::buffer::Buffer;

/// A shorter match than this saves less than its offset takes.
const MIN_MATCH_LEN: usize = 4;

#[inline(always)]
pub(in crate::block::repeats) fn fast<const SLOTS: usize, const KEY_LEN: usize>(
    block: &[u8],
    space: &mut Buffer<u32>,
    writer: &mut SectionWriter,
) -> usize {
    let mut table = Table::<SLOTS, KEY_LEN>::new(block, space.reset(SLOTS));
    let end = block.len().saturating_sub(2 * WORD);
    let (mut anchor, mut pos, mut last_offset) = (0, 1, 1);
    while pos < end {
        let here = word(block, pos);
        let (earlier, tag_matches) = table.get(here);
        table.insert(here, pos);
        let is_repeat = (word(block, pos + 1 - last_offset) ^ here >> 8) as u32 == 0;
        let offset = select_unpredictable(
            is_repeat,
            last_offset,
            select_unpredictable(tag_matches, pos - earlier, 0),
        );
        if offset == 0 {
            pos += skip(pos - anchor, here);
            continue;
        }
        pos += usize::from(is_repeat);
        let len = match_len_at(block, pos - offset, pos);
        if len < MIN_MATCH_LEN {
            pos += 1;
            continue;
        }
        writer.push_extending_back(anchor, pos, len, offset, MIN_MATCH_LEN - 1);
        table.insert(word(block, pos + 2), pos + 2);
        (anchor, pos, last_offset) = (pos + len, pos + len, offset);
        if pos < end {
            table.insert(word(block, pos - 1), pos - 1);
        }
    }
    anchor
}
