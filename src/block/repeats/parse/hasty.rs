//! Taking the first repeat that one small table knows. With all in the near caches,
//! wrong guesses at branches are what takes the time, so there are few branches.

use std::hint::select_unpredictable;

use super::stride::stride;
use crate::block::repeats::find::{Table, WORD, common_len, word};
use crate::block::repeats::sections::SectionWriter;
use crate::buffer::Buffer;

/// A shorter repeat than this saves less than its offset takes.
const SHORTEST: usize = 4;

#[inline(always)]
pub(in crate::block::repeats) fn hasty<const SLOTS: usize, const KEY_LEN: usize>(
    block: &[u8],
    space: &mut Buffer<u32>,
    writer: &mut SectionWriter,
) -> usize {
    let mut table = Table::<SLOTS, KEY_LEN>::new(block, space.reset(SLOTS));
    let end = block.len().saturating_sub(2 * WORD);
    let (mut anchor, mut at, mut last_offset) = (0, 1, 1);
    while at < end {
        let here = word(block, at);
        let (earlier, agrees) = table.get(here);
        table.enter(here, at);
        let goes_on = (word(block, at + 1 - last_offset) ^ here >> 8) as u32 == 0;
        let offset = select_unpredictable(
            goes_on,
            last_offset,
            select_unpredictable(agrees, at - earlier, 0),
        );
        if offset == 0 {
            at += stride(at - anchor, here);
            continue;
        }
        at += usize::from(goes_on);
        let len = common_len(block, at - offset, at);
        if len < SHORTEST {
            at += 1;
            continue;
        }
        writer.push_reaching_back(anchor, at, len, offset, SHORTEST - 1);
        table.enter(word(block, at + 2), at + 2);
        (anchor, at, last_offset) = (at + len, at + len, offset);
        if at < end {
            table.enter(word(block, at - 1), at - 1);
        }
    }
    anchor
}
