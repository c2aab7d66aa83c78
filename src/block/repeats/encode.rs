//! Writing a repeats block.

use super::filter::{Filter, STRETCH_LEN};
use super::parse::{Cheapest, Greedy, Patience, Weighing, lazy};
use super::sections::{SectionWriter, Streams};
use crate::block::kind::MAX_BLOCK_LEN;
use crate::buffer::Buffer;
use crate::entropy::{ByteCoder, Care};

/// How the sequences are chosen.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::block) enum Parser {
    /// The first repeat that one small table knows.
    Hasty,
    /// The first repeat that two tables know.
    Greedy,
    /// The best of several candidates, unless the next places have a better.
    Lazy(Patience),
    /// The cheapest path through the repeats that a tree knows.
    Cheapest(Weighing),
}

#[derive(Default)]
pub(in crate::block) struct RepeatsEncoder {
    filtered: Buffer,
    filters: Vec<u8>,
    streams: Streams,
    greedy: Greedy,
}

impl RepeatsEncoder {
    /// Tells `report` now and then how many bytes are done.
    pub(in crate::block) fn encode(
        &mut self,
        coder: &mut ByteCoder,
        parser: Parser,
        block: &[u8],
        out: &mut Buffer,
        report: &mut dyn FnMut(usize),
    ) {
        let simd = coder.simd;
        self.filters.clear();
        self.filtered.truncate(0);
        for (start, stretch) in (0..).step_by(STRETCH_LEN).zip(block.chunks(STRETCH_LEN)) {
            let filter = match parser {
                Parser::Hasty => Filter::None,
                _ => Filter::suiting(simd, stretch),
            };
            self.filters.push(filter as u8);
            if filter != Filter::None {
                if self.filtered.is_empty() {
                    self.filtered.extend(block);
                }
                filter.apply(simd, &mut self.filtered[start..][..stretch.len()], start);
            }
        }
        let block = if self.filtered.is_empty() {
            block
        } else {
            &self.filtered[..]
        };
        coder.encode(&self.filters, out);

        let care = match parser {
            Parser::Hasty => Care::Hasty,
            Parser::Greedy => Care::Brisk,
            _ => Care::Thorough,
        };
        let mut writer = SectionWriter::new(block, care, &mut self.streams, coder, out, report);
        let anchor = match parser {
            Parser::Hasty => simd.run(
                #[inline(always)]
                || self.greedy.parse::<false>(block, &mut writer),
            ),
            Parser::Greedy => simd.run(
                #[inline(always)]
                || self.greedy.parse::<true>(block, &mut writer),
            ),
            Parser::Lazy(patience) => simd.run(
                #[inline(always)]
                || lazy(block, patience, &mut writer),
            ),
            Parser::Cheapest(weighing) => Cheapest::new(simd, block, weighing).parse(&mut writer),
        };
        writer.finish(anchor);
        if block.len() > MAX_BLOCK_LEN {
            self.filtered = Buffer::default();
        }
    }
}
