//! The greedy parser, with two hash tables: one for long keys and one for short.
//! They are too large for the near caches, so their slots are fetched early.

use super::literal_cost::LiteralCost;
use super::skip::skip;
use crate::block::repeats::find::{Table, WORD, match_len_at, word};
use crate::block::repeats::format::Sequence;
use crate::block::repeats::sections::SectionWriter;
use crate::buffer::Buffer;

/// A byte more would cost 1.5%, and a byte less finds matches that seldom pay.
const SHORT_KEY_LEN: usize = 5;
/// A match this short saves less than its offset takes.
const USELESS_LEN: usize = 3;
/// The start of a long match is inserted at this step, or the tables would forget it.
const INSERTION_STEP: usize = 32;
const MAX_INSERTED_LEN: usize = 1024;

#[inline(always)]
pub(in crate::block::repeats) fn greedy<const LONG_SLOTS: usize, const SHORT_SLOTS: usize>(
    block: &[u8],
    space: &mut Buffer<u32>,
    writer: &mut SectionWriter,
) -> usize {
    // Side by side, the tables share a huge page.
    let (short, long) = space
        .reset(SHORT_SLOTS + LONG_SLOTS)
        .split_at_mut(SHORT_SLOTS);
    let mut short = Table::<SHORT_SLOTS, SHORT_KEY_LEN>::new(short);
    let mut long = Table::<LONG_SLOTS, WORD>::new(long);
    let mut literal_cost = LiteralCost::default();

    let (mut anchor, mut pos, mut last_offset, mut offset_before) = (0, 1, 1, 1);
    while let Some(window) = block.get(pos..pos + 2 * WORD) {
        let here = word(window, 0);
        long.prefetch(word(window, 2));
        let (by_long, by_short) = (
            long.insert(here, pos) as usize,
            short.insert(here, pos) as usize,
        );
        let is_offset = |offset: usize| offset.wrapping_sub(1) < pos;
        let (mut offset, mut len);
        if word(block, pos + 1 - last_offset) as u32 == word(window, 1) as u32 {
            (pos, offset) = (pos + 1, last_offset);
            len = 4 + match_len_at(block, pos + 4 - offset, pos + 4);
        } else {
            // Beside each match, the length that one at the next position must exceed.
            let to_beat;
            if is_offset(by_long) && word(block, pos - by_long) == here {
                offset = by_long;
                len = WORD + match_len_at(block, pos + WORD - offset, pos + WORD);
                to_beat = len + 1;
            } else if is_offset(by_short)
                && let same = (word(block, pos - by_short) ^ here).trailing_zeros() as usize / 8
                && literal_cost.pays(same, by_short)
            {
                literal_cost.see(block[anchor], pos > anchor);
                (offset, len) = (by_short, same);
                if same == WORD {
                    len += match_len_at(block, pos + WORD - offset, pos + WORD);
                }
                to_beat = len;
            } else {
                pos += skip(pos - anchor, here);
                continue;
            }
            let next = long.insert(word(window, 1), pos + 1) as usize;
            if is_offset(next) & (next != offset) {
                let longer = match_len_at(block, pos + 1 - next, pos + 1);
                if longer > to_beat {
                    (offset, len, pos) = (next, longer, pos + 1);
                }
            }
        }
        let (start, end) = (pos, pos + len);
        let Some(around_end) = block.get(end - 2..end + 2 * WORD) else {
            writer.push_extending_back(anchor, start, len, offset, USELESS_LEN);
            return end;
        };
        long.prefetch(word(around_end, 2));
        short.prefetch(word(around_end, 2));
        long.prefetch(word(around_end, 3));
        writer.push_extending_back(anchor, start, len, offset, USELESS_LEN);
        if offset != last_offset {
            offset_before = last_offset;
        }
        (last_offset, anchor, pos) = (offset, end, end);
        let inside = &block[start..start + 2 * WORD];
        short.insert(word(inside, 1), start + 1);
        long.insert(word(inside, 2), start + 2);
        let mut within = start + INSERTION_STEP;
        while within < end.min(start + MAX_INSERTED_LEN) {
            long.insert(word(block, within), within);
            within += INSERTION_STEP;
        }
        long.insert(word(around_end, 0), end - 2);
        short.insert(word(around_end, 1), end - 1);
        // In records, the field after a new one often follows the offset before.
        while let Some(next) = block.get(pos..pos + WORD)
            && word(next, 0) as u32 == word(block, pos - offset_before) as u32
        {
            (last_offset, offset_before) = (offset_before, last_offset);
            let len = 4 + match_len_at(block, pos + 4 - last_offset, pos + 4);
            long.insert(word(next, 0), pos);
            short.insert(word(next, 0), pos);
            writer.push(Sequence::new(0, len, last_offset));
            (anchor, pos) = (pos + len, pos + len);
        }
    }
    anchor
}
