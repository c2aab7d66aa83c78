//! Which stretch of a chunk gets which kind of block.

use std::ops::Range;

use super::levels::{Dictionaries, Level, MOST_PATIENT_LAZY, PATIENT, Tries};
use super::method::{Method, Symbols};
use super::trials::{
    Trials, coded_len, has_all_but_vanished, has_long_repeats, is_monotonous, shorter,
};
use super::verdict::{Verdict, may_be_beaten};
use super::{numbers, survey};
use crate::block::dictionary::Cut;
use crate::block::encode::{Block, Coders, Progress, Recipe, parts, with_table};
use crate::block::kind::MAX_BLOCK_LEN;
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
        // A long chunk has room for a rival's payloads too, since growing would copy them.
        let rivals = if chunk.len() > MAX_BLOCK_LEN { 2 } else { 1 };
        payloads.reserve(rivals * chunk.len() + chunk.len() / 2);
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
            Symbols::Repeats => Recipe::Repeats(tries.parser.unwrap_or(Parser::Fast)),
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

    /// On the output of a simple rule, a search settles into one of a few patterns
    /// by luck. So there the searches of some other levels are tried too.
    fn repeats(&mut self, range: Range<usize>, parser: Parser, tries: &Tries) -> Vec<Block> {
        let mut blocks = self.code(Recipe::Repeats(parser), range.clone());
        let weighs = matches!(parser, Parser::Optimal(_));
        let others = if is_monotonous(&blocks) || weighs && has_all_but_vanished(&blocks) {
            tries.if_regular.clone()
        } else if weighs && has_long_repeats(&blocks) {
            // The cheapest path takes those unweighed, and so can lose to a lazy search.
            MOST_PATIENT_LAZY
        } else {
            return blocks;
        };
        for other in others.filter_map(Level::new).map(Level::tries) {
            if let Some(parser) = other.parser.filter(|&other| other != parser) {
                let code = |part| self.code(Recipe::Repeats(parser), part);
                let rival = parts(range.clone(), other.chunk_len).flat_map(code);
                blocks = shorter(blocks, rival.collect());
            }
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
        let repeats = self.repeats(range.clone(), parser, tries);
        if verdict == Verdict::Either {
            return shorter(repeats, self.without_repeats(range, tries));
        }
        let bytes = &self.chunk[range.clone()];
        let as_bytes = survey::estimate_as_bytes(bytes);
        if verdict == Verdict::Unjudged && may_be_beaten(bytes, coded_len(&repeats), as_bytes) {
            let lanes = numbers::Search::Quick;
            return shorter(
                repeats,
                self.without_repeats(
                    range,
                    &Tries {
                        lanes,
                        ..tries.clone()
                    },
                ),
            );
        }
        self.unless_bytes_are_shorter(range, repeats, as_bytes)
    }
}
