//! Writing a repeats block.

use super::filter::{Filter, STRETCH_LEN};
use super::parse::{LazyParams, OptimalParams, fast, greedy, lazy, optimal};
use super::sections::{SectionBuffers, SectionWriter};
use crate::block::kind::MAX_BLOCK_LEN;
use crate::buffer::Buffer;
use crate::entropy::{ByteCoder, Splitting};

/// How the sequences are chosen.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::block) enum Parser {
    /// Greedy, with one small hash table, like zstd's `fast`.
    Fast,
    /// Greedy, with a long and a short hash table, like zstd's `dfast`.
    Greedy,
    /// The best of several candidates, unless the next positions have a better.
    Lazy(LazyParams),
    /// The cheapest path through a binary tree's matches, like zstd's `btopt`.
    Optimal(OptimalParams),
}

/// Up to these lengths, clearing large tables would take longer than using them,
/// and offsets are cheap enough for shorter matches to pay.
const TINY_BLOCK_LEN: usize = 8 << 10;
const SHORT_BLOCK_LEN: usize = 64 << 10;

#[derive(Default)]
pub(in crate::block) struct RepeatsEncoder {
    filtered: Buffer,
    filters: Vec<u8>,
    space: SectionBuffers,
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
                _ => Filter::detect(simd, stretch),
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

        let splitting = match parser {
            Parser::Fast => Splitting::Fixed,
            Parser::Greedy if block.len() <= SHORT_BLOCK_LEN => Splitting::Fixed,
            Parser::Greedy => Splitting::Coarse,
            _ => Splitting::Fine,
        };
        let mut writer = SectionWriter::new(block, splitting, &mut self.space, coder, out, report);
        let tables = &mut self.tables;
        let anchor = match parser {
            Parser::Fast | Parser::Greedy if block.len() <= TINY_BLOCK_LEN => simd.run(
                #[inline(always)]
                || fast::<4096, 4>(block, tables, &mut writer),
            ),
            Parser::Fast | Parser::Greedy if block.len() <= SHORT_BLOCK_LEN => simd.run(
                #[inline(always)]
                || fast::<8192, 6>(block, tables, &mut writer),
            ),
            Parser::Fast => simd.run(
                #[inline(always)]
                || fast::<16384, 6>(block, tables, &mut writer),
            ),
            Parser::Greedy => simd.run(
                #[inline(always)]
                || greedy(block, tables, &mut writer),
            ),
            Parser::Lazy(params) => simd.run(
                #[inline(always)]
                || lazy(block, params, tables, &mut writer),
            ),
            Parser::Optimal(params) => optimal(simd, block, params, &mut writer),
        };
        let sequences = writer.finish(anchor);
        if block.len() > MAX_BLOCK_LEN {
            self.filtered = Buffer::default();
        }
        sequences
    }
}
