//! The greedy parser, with two hash tables: one for long keys and one for short.
//! They are too large for the near caches, so their slots are fetched early.

use super::literal_cost::LiteralCost;
use super::skip::skip;
use crate::block::repeats::find::{Table, WORD, match_len_at, word};
use crate::block::repeats::format::Sequence;
use crate::block::repeats::sections::SectionWriter;
use crate::buffer::Buffer;

/// Tables of half these sizes cost 1.5%, and larger ones leave the second cache.
const LONG_SLOTS: usize = 1 << 17;
const SHORT_SLOTS: usize = 1 << 16;
/// A byte more would cost 1.5%, and a byte less finds matches that seldom pay.
const SHORT_KEY_LEN: usize = 5;
/// A match this short saves less than its offset takes.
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
    let mut literal_cost = LiteralCost::default();

    let end = block.len().saturating_sub(2 * WORD);
    let (mut anchor, mut pos, mut last_offset, mut offset_before) = (0, 1, 1, 1);
    while pos < end {
        let here = word(block, pos);
        long.prefetch(word(block, pos + 2));
        short.prefetch(word(block, pos + 2));
        let ((by_long, long_tag_matches), (by_short, short_tag_matches)) =
            (long.get(here), short.get(here));
        long.insert(here, pos);
        short.insert(here, pos);
        let (mut earlier, mut len);
        if (word(block, pos + 1 - last_offset) ^ here >> 8) as u32 == 0 {
            pos += 1;
            earlier = pos - last_offset;
            len = 4 + match_len_at(block, earlier + 4, pos + 4);
        } else if long_tag_matches && word(block, by_long) == here {
            earlier = by_long;
            len = WORD + match_len_at(block, earlier + WORD, pos + WORD);
        } else if short_tag_matches
            && let same = (word(block, by_short) ^ here).trailing_zeros() as usize / 8
            && literal_cost.pays(same, pos - by_short)
        {
            literal_cost.see(block[anchor], pos > anchor);
            (earlier, len) = (by_short, same);
            if same == WORD {
                len += match_len_at(block, earlier + WORD, pos + WORD);
            }
            if let (next, true) = long.get(word(block, pos + 1)) {
                let longer = match_len_at(block, next, pos + 1);
                if longer > len {
                    (earlier, len, pos) = (next, longer, pos + 1);
                }
            }
        } else {
            pos += skip(pos - anchor, here);
            continue;
        }
        let (start, offset, after) = (pos, pos - earlier, pos + len);
        if after < end {
            for at in [after, after + 1] {
                long.prefetch(word(block, at));
                short.prefetch(word(block, at));
            }
            long.prefetch(word(block, after - 2));
            short.prefetch(word(block, after - 1));
        }
        writer.push_extending_back(anchor, pos, len, offset, USELESS_LEN);
        if offset != last_offset {
            offset_before = last_offset;
        }
        (last_offset, anchor, pos) = (offset, after, after);
        if pos >= end {
            break;
        }
        for at in [start + 1, start + 2, pos - 2] {
            long.insert(word(block, at), at);
        }
        for at in [start + 2, pos - 1] {
            short.insert(word(block, at), at);
        }
        // In records, the field after a new one often follows the offset before.
        while pos < end && (word(block, pos) ^ word(block, pos - offset_before)) as u32 == 0 {
            (last_offset, offset_before) = (offset_before, last_offset);
            let len = 4 + match_len_at(block, pos + 4 - last_offset, pos + 4);
            long.insert(word(block, pos), pos);
            short.insert(word(block, pos), pos);
            writer.push(Sequence::new(0, len, last_offset));
            (anchor, pos) = (pos + len, pos + len);
        }
    }
    anchor
}
