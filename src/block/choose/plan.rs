//! Which stretch of a chunk gets which kind of block.

use std::ops::Range;
use std::sync::atomic::Ordering;

use super::levels::{BRISK, Dictionaries, PATIENT, Tries};
use super::method::{Method, Symbols};
use super::numbers;
use super::survey::{self, Stretch};
use crate::block::dictionary::{Cut, Effort, Tokens};
use crate::block::encode::{Block, Coders, Recipe, cached_parts, with_table};
use crate::block::kind::BlockKind;
use crate::buffer::Buffer;
use crate::entropy::TRIFLE;
use crate::error::CodeError;
use crate::simd::{Simd, Width};

/// Bytes that a Huffman code hardly shrinks are noise, in which no pair recurs.
const NOISE_PERCENT: usize = 98;
/// Lanes that keep more than this are floats, whose low bits are noise.
const FLOATS_PERCENT: usize = 60;
/// An estimate for plain bytes is good to one part in this many.
const ESTIMATE_ERROR: usize = 16;

fn may_have_phrases(block: &Block) -> bool {
    let most = match block.kind {
        BlockKind::Lanes => FLOATS_PERCENT,
        _ => NOISE_PERCENT,
    };
    block.coded_len() * 100 < block.original.len() * most
}

fn coded_len(blocks: &[Block]) -> usize {
    blocks.iter().map(Block::coded_len).sum()
}

/// The first, which is quicker to decode, unless the second saves more than a trifle.
fn shorter(first: Vec<Block>, second: Vec<Block>) -> Vec<Block> {
    let len = coded_len(&first);
    if coded_len(&second) < len - len / TRIFLE {
        second
    } else {
        first
    }
}

/// Codes chunks, reusing its memory.
pub(crate) struct BlockEncoder {
    method: Method,
    simd: Simd,
    coders: Coders,
    sample: Tokens,
}

impl BlockEncoder {
    pub(crate) fn new(method: Method, simd: Simd) -> Self {
        Self {
            method,
            simd,
            coders: Coders::new(simd),
            sample: Tokens::default(),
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
        let blocks = match &self.method.table {
            Some(table) => vec![with_table(table, chunk, offset, payloads)?],
            None => Coding {
                tries: self.method.level.tries(),
                encoder: self,
                chunk,
                payloads,
            }
            .as_asked(),
        };
        if let Some(progress) = &self.method.progress {
            progress.fetch_add(chunk.len() as u64, Ordering::Relaxed);
        }
        Ok(blocks)
    }
}

/// The coding of one chunk. Each way of coding a range returns its blocks, and
/// those that lose a comparison leave their payloads unused.
struct Coding<'a> {
    encoder: &'a mut BlockEncoder,
    tries: Tries,
    chunk: &'a [u8],
    payloads: &'a mut Buffer,
}

impl Coding<'_> {
    fn as_asked(&mut self) -> Vec<Block> {
        let all = 0..self.chunk.len();
        match self.encoder.method.symbols {
            Symbols::Auto if self.tries.dictionaries == Dictionaries::Nowhere => {
                vec![self.bytes_or_lanes(all)]
            }
            Symbols::Auto => self.text_and_the_rest(),
            Symbols::Bytes => self.bytes(all),
            Symbols::Chars => self.dictionary(all, Cut::Chars, None),
            Symbols::Words => self.dictionary(all, Cut::Words, None),
            Symbols::Phrases => {
                let cut = if survey::seems_text(self.chunk) {
                    Cut::Words
                } else {
                    Cut::Bytes
                };
                self.dictionary(all, cut, Some(PATIENT))
            }
            Symbols::U16 => self.forced_lanes(Width::Two),
            Symbols::U32 => self.forced_lanes(Width::Four),
            Symbols::U64 => self.forced_lanes(Width::Eight),
        }
    }

    fn text_and_the_rest(&mut self) -> Vec<Block> {
        let stretches = survey::find_text(self.chunk);
        let mut blocks = Vec::new();
        for Stretch {
            range,
            suits_dictionary,
        } in &stretches
        {
            blocks.extend(match suits_dictionary {
                true => self.text(range.clone()),
                false => self.binary(range.clone()),
            });
        }
        match stretches.len() {
            1 => blocks,
            _ => self.unless_bytes_are_shorter(0..self.chunk.len(), blocks),
        }
    }

    fn text(&mut self, range: Range<usize>) -> Vec<Block> {
        let blocks = if self.tries.dictionaries == Dictionaries::Everywhere {
            let from_words = self.dictionary(range.clone(), Cut::Words, Some(PATIENT));
            // Words do little for what only looks like text, such as DNA or digits.
            match coded_len(&from_words) * 3
                > survey::estimate_as_bytes(&self.chunk[range.clone()]) * 2
            {
                true => shorter(
                    from_words,
                    self.dictionary(range.clone(), Cut::Bytes, Some(PATIENT)),
                ),
                false => from_words,
            }
        } else if survey::seems_records(
            &mut self.encoder.sample,
            self.encoder.simd,
            &self.chunk[range.clone()],
        ) {
            self.dictionary(range.clone(), Cut::Fields, Some(BRISK))
        } else {
            self.dictionary(range.clone(), Cut::Words, None)
        };
        self.unless_bytes_are_shorter(range, blocks)
    }

    fn binary(&mut self, range: Range<usize>) -> Vec<Block> {
        let blocks: Vec<_> = cached_parts(range)
            .map(|part| self.bytes_or_lanes(part))
            .collect();
        if self.tries.dictionaries != Dictionaries::Everywhere {
            return blocks;
        }
        let parts = blocks.iter().map(|block| Stretch {
            range: block.original.clone(),
            suits_dictionary: may_have_phrases(block),
        });
        let stretches = survey::join(parts);
        let (mut blocks, mut best) = (blocks.into_iter().peekable(), Vec::new());
        for Stretch {
            range,
            suits_dictionary,
        } in stretches
        {
            let within =
                std::iter::from_fn(|| blocks.next_if(|block| block.original.end <= range.end))
                    .collect();
            best.extend(match suits_dictionary {
                true => shorter(within, self.dictionary(range, Cut::Bytes, Some(PATIENT))),
                false => within,
            });
        }
        best
    }

    fn bytes_or_lanes(&mut self, range: Range<usize>) -> Block {
        let (simd, bytes) = (self.encoder.simd, &self.chunk[range.clone()]);
        let numbers =
            (!survey::seems_text(bytes)).then(|| numbers::find(simd, bytes, self.tries.lanes));
        let blocks = match numbers.flatten() {
            Some(numbers) => {
                let lanes = self.code(Recipe::Lanes(numbers), range.clone());
                self.unless_bytes_are_shorter(range, lanes)
            }
            None => self.bytes(range),
        };
        blocks
            .into_iter()
            .next()
            .expect("a cached part makes one block")
    }

    /// Trusts an estimate only where the blocks beat it clearly.
    fn unless_bytes_are_shorter(&mut self, range: Range<usize>, blocks: Vec<Block>) -> Vec<Block> {
        let estimate = survey::estimate_as_bytes(&self.chunk[range.clone()]);
        match coded_len(&blocks) < estimate - estimate / ESTIMATE_ERROR {
            true => blocks,
            false => shorter(self.bytes(range), blocks),
        }
    }

    fn bytes(&mut self, range: Range<usize>) -> Vec<Block> {
        self.code(Recipe::Bytes, range)
    }

    fn forced_lanes(&mut self, width: Width) -> Vec<Block> {
        let numbers = numbers::fit(self.encoder.simd, self.chunk, width);
        self.code(Recipe::Lanes(numbers), 0..self.chunk.len())
    }

    fn dictionary(&mut self, range: Range<usize>, cut: Cut, phrases: Option<Effort>) -> Vec<Block> {
        self.code(Recipe::Dictionary(cut, phrases), range)
    }

    fn code(&mut self, recipe: Recipe, range: Range<usize>) -> Vec<Block> {
        self.encoder
            .coders
            .code(recipe, self.chunk, range, self.payloads)
    }
}
