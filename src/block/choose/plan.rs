//! Which stretch of a chunk gets which kind of block.

use std::ops::Range;

use super::levels::{Dictionaries, PATIENT, Tries};
use super::method::{Method, Symbols};
use super::trials::{Trials, shorter};
use super::verdict::Verdict;
use super::{numbers, survey};
use crate::block::dictionary::Cut;
use crate::block::encode::{Block, Coders, Progress, Recipe, with_table};
use crate::block::repeats::Parser;
use crate::buffer::Buffer;
use crate::error::CodeError;
use crate::simd::{Simd, Width};

/// Codes chunks, reusing its memory.
pub(crate) struct BlockEncoder {
    method: Method,
    coders: Coders,
}

impl BlockEncoder {
    pub(crate) fn new(method: Method, simd: Simd) -> Self {
        Self {
            method,
            coders: Coders::new(simd),
        }
    }

    /// Codes a chunk, not empty, that starts at `offset` in the input.
    pub(crate) fn encode(
        &mut self,
        chunk: &[u8],
        offset: u64,
        payloads: &mut Buffer,
    ) -> Result<Vec<Block>, CodeError> {
        payloads.truncate(0);
        payloads.reserve(chunk.len() + chunk.len() / 2);
        let progress = Progress::new(self.method.progress.as_deref());
        let mut trials = Trials {
            coders: &mut self.coders,
            chunk,
            payloads,
            progress,
        };
        let blocks = match &self.method.table {
            Some(table) => vec![with_table(table, chunk, offset, trials.payloads)?],
            None => trials.as_asked(self.method.symbols, &self.method.level.tries()),
        };
        trials.progress.reach(chunk.len());
        Ok(blocks)
    }
}

impl Trials<'_> {
    fn as_asked(&mut self, symbols: Symbols, tries: &Tries) -> Vec<Block> {
        let lanes = |width| Recipe::Lanes(numbers::fit(self.coders.simd(), self.chunk, width));
        let recipe = match symbols {
            Symbols::Auto => return self.as_suits(tries),
            Symbols::Bytes => Recipe::Bytes,
            Symbols::Chars => Recipe::Dictionary(Cut::Chars, None),
            Symbols::Words => Recipe::Dictionary(Cut::Words, None),
            Symbols::Phrases if survey::seems_text(self.chunk) => {
                Recipe::Dictionary(Cut::Words, Some(PATIENT))
            }
            Symbols::Phrases => Recipe::Dictionary(Cut::Bytes, Some(PATIENT)),
            Symbols::U16 => lanes(Width::Two),
            Symbols::U32 => lanes(Width::Four),
            Symbols::U64 => lanes(Width::Eight),
            Symbols::Repeats => Recipe::Repeats(tries.parser.unwrap_or(Parser::Hasty)),
        };
        self.code(recipe, 0..self.chunk.len())
    }

    fn as_suits(&mut self, tries: &Tries) -> Vec<Block> {
        let all = 0..self.chunk.len();
        let Some(parser) = tries.parser else {
            return self.bytes_or_lanes(all, tries.lanes);
        };
        let stretches = self.verdicts(tries);
        let mut blocks = Vec::new();
        for (range, verdict) in stretches.iter().cloned() {
            blocks.extend(self.tidily(|trials| trials.by_verdict(range, verdict, parser, tries)));
        }
        // Samples can miss what dictionaries do for records, and cuts can cost them.
        if tries.dictionaries >= Dictionaries::OnAllText
            && !matches!(stretches[..], [(_, Verdict::Either)])
        {
            blocks = shorter(blocks, self.without_repeats(all, tries));
        }
        blocks
    }

    fn by_verdict(
        &mut self,
        range: Range<usize>,
        verdict: Verdict,
        parser: Parser,
        tries: &Tries,
    ) -> Vec<Block> {
        if verdict == Verdict::NoRepeats {
            return self.without_repeats(range, tries);
        }
        let repeats = self.code(Recipe::Repeats(parser), range.clone());
        match verdict {
            Verdict::Either => shorter(repeats, self.without_repeats(range, tries)),
            _ => self.unless_bytes_are_shorter(range, repeats),
        }
    }
}
