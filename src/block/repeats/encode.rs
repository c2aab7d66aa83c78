//! Writing a repeats block.

use super::filter::{Filter, STRETCH_LEN};
use super::parse::{LazyParams, OptimalParams, cheapest, greedy, hasty, lazy};
use super::sections::{SectionWriter, Space};
use crate::block::kind::MAX_BLOCK_LEN;
use crate::buffer::Buffer;
use crate::entropy::{ByteCoder, Care};

/// How the sequences are chosen.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::block) enum Parser {
    /// The first repeat that one small table knows.
    Fast,
    /// The first repeat that two tables know.
    Greedy,
    /// The best of several candidates, unless the next places have a better.
    Lazy(LazyParams),
    /// The cheapest path through the repeats that a tree knows.
    Optimal(OptimalParams),
}

/// Up to these lengths, clearing large tables would take longer than using them,
/// and offsets are cheap enough for shorter repeats to pay.
const TINY_BLOCK_LEN: usize = 8 << 10;
const SHORT_BLOCK_LEN: usize = 64 << 10;

#[derive(Default)]
pub(in crate::block) struct RepeatsEncoder {
    filtered: Buffer,
    filters: Vec<u8>,
    space: Space,
    tables: Buffer<u32>,
}

impl RepeatsEncoder {
    /// Tells `report` now and then how many bytes are done. Returns the number of sequences.
    pub(in crate::block) fn encode(
        &mut self,
        coder: &mut ByteCoder,
        parser: Parser,
        block: &[u8],
        out: &mut Buffer,
        report: &mut dyn FnMut(usize),
    ) -> usize {
        let simd = coder.simd;
        self.filters.clear();
        self.filtered.truncate(0);
        for (start, stretch) in (0..).step_by(STRETCH_LEN).zip(block.chunks(STRETCH_LEN)) {
            let filter = match parser {
                Parser::Fast => Filter::None,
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
            Parser::Fast => Care::Hasty,
            Parser::Greedy if block.len() <= SHORT_BLOCK_LEN => Care::Hasty,
            Parser::Greedy => Care::Brisk,
            _ => Care::Thorough,
        };
        let mut writer = SectionWriter::new(block, care, &mut self.space, coder, out, report);
        let tables = &mut self.tables;
        let anchor = match parser {
            Parser::Fast | Parser::Greedy if block.len() <= TINY_BLOCK_LEN => simd.run(
                #[inline(always)]
                || hasty::<4096, 4>(block, tables, &mut writer),
            ),
            Parser::Fast | Parser::Greedy if block.len() <= SHORT_BLOCK_LEN => simd.run(
                #[inline(always)]
                || hasty::<8192, 6>(block, tables, &mut writer),
            ),
            Parser::Fast => simd.run(
                #[inline(always)]
                || hasty::<16384, 6>(block, tables, &mut writer),
            ),
            Parser::Greedy => simd.run(
                #[inline(always)]
                || greedy(block, tables, &mut writer),
            ),
            Parser::Lazy(patience) => simd.run(
                #[inline(always)]
                || lazy(block, patience, tables, &mut writer),
            ),
            Parser::Optimal(weighing) => cheapest(simd, block, weighing, &mut writer),
        };
        let sequences = writer.finish(anchor);
        if block.len() > MAX_BLOCK_LEN {
            self.filtered = Buffer::default();
        }
        sequences
    }
}
