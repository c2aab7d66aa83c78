//! A part of a block with all its repeats, so that it can be parsed more than once.

use std::ops::Range;

use crate::block::repeats::find::{Repeat, Tree, common_len};

/// Prices from fewer places are noisy, and those from more are out of date.
const MOST_SEARCHED: usize = 1 << 17;
/// Of a long repeat only so many last places are entered: the earlier copy stands for the others.
const EDGE_LEN: usize = 16;

#[derive(Default)]
pub(super) struct Segment {
    pub(super) span: Range<usize>,
    /// The repeats at each place that was searched, the longest last.
    repeats: Vec<Repeat>,
    /// For each such place: where it is, and where its repeats start. A last item ends both.
    searched: Vec<(u32, u32)>,
}

impl Segment {
    /// Moves on to the next segment, if there is one.
    #[inline(always)]
    pub(super) fn search_next(&mut self, block: &[u8], tree: &mut Tree, nice_len: usize) -> bool {
        let (start, end) = (
            self.span.end.max(1),
            block.len().saturating_sub(Tree::MARGIN),
        );
        self.repeats.clear();
        self.searched.clear();
        let mut at = start;
        while at < end && self.searched.len() < MOST_SEARCHED {
            let first = self.repeats.len();
            self.searched.push((at as u32, first as u32));
            tree.find(
                at,
                #[inline(always)]
                |repeat| self.repeats.push(repeat),
            );
            match self.repeats[first..].last_mut() {
                Some(longest) if longest.len as usize == nice_len => {
                    let len = common_len(block, at - longest.offset as usize, at);
                    longest.len = len as u32;
                    for inside in at + len.saturating_sub(EDGE_LEN).max(1)..end.min(at + len) {
                        tree.find(inside, |_| ());
                    }
                    at += len;
                }
                _ => at += 1,
            }
        }
        self.searched.push((u32::MAX, self.repeats.len() as u32));
        self.span = start..at;
        at > start
    }

    /// The repeats at a place, the longest last, and by how much each has become
    /// shorter since the place where it was found. `cursor` starts at 0, and places must rise.
    #[inline(always)]
    pub(super) fn repeats_at(&self, at: usize, cursor: &mut usize) -> (&[Repeat], u32) {
        while self.searched[*cursor + 1].0 as usize <= at {
            *cursor += 1;
        }
        let ((place, first), (_, end)) = (self.searched[*cursor], self.searched[*cursor + 1]);
        let passed = at as u32 - place;
        let first = if passed > 0 { end - 1 } else { first };
        (&self.repeats[first as usize..end as usize], passed)
    }
}
