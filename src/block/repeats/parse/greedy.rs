//! Taking the first repeat that two tables know, one for long keys and one for short.
//! They are too large for the near caches, so their slots are fetched early.

use super::gauge::Gauge;
use super::stride::stride;
use crate::block::repeats::find::{Table, WORD, common_len, word};
use crate::block::repeats::format::Sequence;
use crate::block::repeats::sections::SectionWriter;
use crate::buffer::Buffer;

/// Tables of half these sizes cost 1.5%, and larger ones leave the second cache.
const LONG_SLOTS: usize = 1 << 17;
const SHORT_SLOTS: usize = 1 << 16;
/// A byte more would cost 1.5%, and a byte less finds repeats that seldom pay.
const SHORT_KEY_LEN: usize = 5;
/// A repeat this short saves less than its offset takes.
const USELESS_LEN: usize = 3;

#[inline(always)]
pub(in crate::block::repeats) fn greedy(
    block: &[u8],
    space: &mut Buffer<u32>,
    writer: &mut SectionWriter,
) -> usize {
    // Side by side, the tables share a huge page.
    let (short, long) = space
        .reset(SHORT_SLOTS + LONG_SLOTS)
        .split_at_mut(SHORT_SLOTS);
    let mut short = Table::<SHORT_SLOTS, SHORT_KEY_LEN>::new(block, short);
    let mut long = Table::<LONG_SLOTS, WORD>::new(block, long);
    let mut gauge = Gauge::default();

    let end = block.len().saturating_sub(2 * WORD);
    let (mut anchor, mut at, mut last_offset, mut offset_before) = (0, 1, 1, 1);
    while at < end {
        let here = word(block, at);
        long.fetch(word(block, at + 2));
        short.fetch(word(block, at + 2));
        let ((by_long, long_agrees), (by_short, short_agrees)) = (long.get(here), short.get(here));
        long.enter(here, at);
        short.enter(here, at);
        let (mut earlier, mut len);
        if (word(block, at + 1 - last_offset) ^ here >> 8) as u32 == 0 {
            at += 1;
            earlier = at - last_offset;
            len = 4 + common_len(block, earlier + 4, at + 4);
        } else if long_agrees && word(block, by_long) == here {
            earlier = by_long;
            len = WORD + common_len(block, earlier + WORD, at + WORD);
        } else if short_agrees
            && let same = (word(block, by_short) ^ here).trailing_zeros() as usize / 8
            && gauge.pays(same, at - by_short)
        {
            gauge.see(block[anchor], at > anchor);
            (earlier, len) = (by_short, same);
            if same == WORD {
                len += common_len(block, earlier + WORD, at + WORD);
            }
            if let (place, true) = long.get(word(block, at + 1)) {
                let longer = common_len(block, place, at + 1);
                if longer > len {
                    (earlier, len, at) = (place, longer, at + 1);
                }
            }
        } else {
            at += stride(at - anchor, here);
            continue;
        }
        let (start, offset, after) = (at, at - earlier, at + len);
        if after < end {
            for place in [after, after + 1] {
                long.fetch(word(block, place));
                short.fetch(word(block, place));
            }
            long.fetch(word(block, after - 2));
            short.fetch(word(block, after - 1));
        }
        writer.push_reaching_back(anchor, at, len, offset, USELESS_LEN);
        if offset != last_offset {
            offset_before = last_offset;
        }
        (last_offset, anchor, at) = (offset, after, after);
        if at >= end {
            break;
        }
        for place in [start + 1, start + 2, at - 2] {
            long.enter(word(block, place), place);
        }
        for place in [start + 2, at - 1] {
            short.enter(word(block, place), place);
        }
        // In records, the field after a new one often follows the offset before.
        while at < end && (word(block, at) ^ word(block, at - offset_before)) as u32 == 0 {
            (last_offset, offset_before) = (offset_before, last_offset);
            let len = 4 + common_len(block, at + 4 - last_offset, at + 4);
            long.enter(word(block, at), at);
            short.enter(word(block, at), at);
            writer.push(Sequence::new(0, len, last_offset));
            (anchor, at) = (at + len, at + len);
        }
    }
    anchor
}
