//! Coding a chunk of input as one or more blocks, each of the kind that suits it.

use std::ops::Range;

use super::bytes::{ByteCoder, is_run};
use super::dictionary::DictionaryEncoder;
use super::lanes::{self, Numbers, Search};
use super::method::CACHED_LEN;
use super::survey::{self, Stretch};
use super::{BlockKind, Level, Method, Symbols};
use crate::buffer::Buffer;
use crate::error::CodeError;
use crate::simd::{Simd, Width};
use crate::symbols::Codebook;
use crate::symbols::tokens::{Cut, Effort, PhraseBuilder, Tokens};

/// As many rounds of phrases as leave the default level faster than gzip.
const BRISK: Effort = Effort {
    least_saving: 40,
    most_work: 10,
};
const PATIENT: Effort = Effort {
    least_saving: 3,
    most_work: 50,
};

/// About what a block's header takes.
const HEADER_LEN: usize = 10;

/// A coded block, by its places in the chunk and among the payloads.
pub(crate) struct Block {
    pub(crate) kind: BlockKind,
    pub(crate) original: Range<usize>,
    payload: Range<usize>,
}

impl Block {
    /// A stored block's payload is the original, which is never copied.
    pub(crate) fn payload<'a>(&self, chunk: &'a [u8], payloads: &'a [u8]) -> &'a [u8] {
        match self.kind {
            BlockKind::Stored => &chunk[self.original.clone()],
            _ => &payloads[self.payload.clone()],
        }
    }

    fn coded_len(&self) -> usize {
        HEADER_LEN + self.payload.len().min(self.original.len())
    }

    /// Noise and the low bits of floats are too varied to make phrases.
    fn may_have_phrases(&self) -> bool {
        let most = if self.kind == BlockKind::Lanes {
            60
        } else {
            98
        };
        self.coded_len() * 100 < self.original.len() * most
    }
}

fn coded_len(blocks: &[Block]) -> usize {
    blocks.iter().map(Block::coded_len).sum()
}

/// The first, which is quicker to decode, unless the second saves more than a trifle.
fn shorter(first: Vec<Block>, second: Vec<Block>) -> Vec<Block> {
    let len = coded_len(&first);
    if coded_len(&second) < len - len / 512 {
        second
    } else {
        first
    }
}

/// Codes chunks, reusing its memory.
pub(crate) struct BlockEncoder {
    method: Method,
    bytes: ByteCoder,
    lanes: Buffer,
    tokens: Tokens,
    phrases: PhraseBuilder,
    dictionary: DictionaryEncoder,
}

impl BlockEncoder {
    pub(crate) fn new(method: Method, simd: Simd) -> Self {
        Self {
            method,
            bytes: ByteCoder::new(simd),
            lanes: Buffer::default(),
            tokens: Tokens::default(),
            phrases: PhraseBuilder::default(),
            dictionary: DictionaryEncoder::default(),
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
        let table = self.method.table.clone();
        let mut coding = Coding {
            encoder: self,
            chunk,
            payloads,
        };
        match table {
            Some(table) => Ok(vec![coding.with_table(&table, offset)?]),
            None => Ok(coding.as_asked()),
        }
    }
}

/// The coding of one chunk. Each way of coding a range returns its blocks, and
/// those that lose a comparison leave their payloads unused.
struct Coding<'a> {
    encoder: &'a mut BlockEncoder,
    chunk: &'a [u8],
    payloads: &'a mut Buffer,
}

impl Coding<'_> {
    fn with_table(&mut self, table: &Codebook, offset: u64) -> Result<Block, CodeError> {
        let mut packed = Vec::new();
        table.pack(self.chunk, offset, &mut packed)?;
        let start = self.payloads.len();
        self.payloads.extend(&packed);
        Ok(self.stored_unless_shorter(BlockKind::Table, 0..self.chunk.len(), start))
    }

    fn as_asked(&mut self) -> Vec<Block> {
        let (all, level) = (0..self.chunk.len(), self.encoder.method.level);
        match self.encoder.method.symbols {
            Symbols::Auto if level == Level::Fast => vec![self.bytes_or_lanes(all)],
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
        let blocks = if self.encoder.method.level == Level::Best {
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
        } else if self
            .encoder
            .tokens
            .suit_records(self.encoder.bytes.simd, &self.chunk[range.clone()])
        {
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
        if self.encoder.method.level != Level::Best {
            return blocks;
        }
        let parts = blocks.iter().map(|block| Stretch {
            range: block.original.clone(),
            suits_dictionary: block.may_have_phrases(),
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
        let search = if self.encoder.method.level == Level::Fast {
            Search::Quick
        } else {
            Search::Thorough
        };
        let (simd, bytes) = (self.encoder.bytes.simd, &self.chunk[range.clone()]);
        let numbers = (!survey::seems_text(bytes)).then(|| lanes::find(simd, bytes, search));
        let blocks = match numbers.flatten() {
            Some(numbers) => {
                let lanes = self.lanes(range.clone(), numbers);
                self.unless_bytes_are_shorter(range, vec![lanes])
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
        match coded_len(&blocks) < estimate - estimate / 16 {
            true => blocks,
            false => shorter(self.bytes(range), blocks),
        }
    }

    fn bytes(&mut self, range: Range<usize>) -> Vec<Block> {
        let code = |part| {
            self.block(BlockKind::Bytes, part, |encoder, bytes, out| {
                encoder.bytes.encode(bytes, out)
            })
        };
        cached_parts(range).map(code).collect()
    }

    fn forced_lanes(&mut self, width: Width) -> Vec<Block> {
        let numbers = lanes::fit(self.encoder.bytes.simd, self.chunk, width);
        vec![self.lanes(0..self.chunk.len(), numbers)]
    }

    fn lanes(&mut self, range: Range<usize>, numbers: Numbers) -> Block {
        self.block(BlockKind::Lanes, range, |encoder, bytes, out| {
            lanes::encode(&mut encoder.bytes, numbers, bytes, &mut encoder.lanes, out);
        })
    }

    fn dictionary(&mut self, range: Range<usize>, cut: Cut, phrases: Option<Effort>) -> Vec<Block> {
        let (text, encoder) = (&self.chunk[range.clone()], &mut *self.encoder);
        if is_run(text) || encoder.tokens.cut(encoder.bytes.simd, text, cut).is_err() {
            return self.bytes(range);
        }
        if let Some(effort) = phrases {
            encoder
                .phrases
                .build(&mut encoder.tokens, text.len(), effort);
        }
        vec![self.block(BlockKind::Dictionary, range, |encoder, _, out| {
            encoder
                .dictionary
                .encode(&mut encoder.bytes, &mut encoder.tokens, out);
        })]
    }

    /// A block of `kind`, unless it is a run or does not shrink.
    fn block(
        &mut self,
        mut kind: BlockKind,
        original: Range<usize>,
        write: impl FnOnce(&mut BlockEncoder, &[u8], &mut Buffer),
    ) -> Block {
        let (bytes, start) = (&self.chunk[original.clone()], self.payloads.len());
        if is_run(bytes) {
            kind = BlockKind::Run;
            self.payloads.push(bytes[0]);
        } else {
            write(self.encoder, bytes, self.payloads);
        }
        self.stored_unless_shorter(kind, original, start)
    }

    /// The block whose payload has been written from `start` on.
    fn stored_unless_shorter(
        &mut self,
        mut kind: BlockKind,
        original: Range<usize>,
        start: usize,
    ) -> Block {
        let payload = start..self.payloads.len();
        if payload.len() >= original.len() {
            kind = BlockKind::Stored;
            self.payloads.truncate(start);
        }
        Block {
            kind,
            original,
            payload,
        }
    }
}

/// Cuts a range where the fast level cuts the chunk, so that both get the same blocks.
fn cached_parts(range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let starts = (range.start / CACHED_LEN * CACHED_LEN..range.end).step_by(CACHED_LEN);
    starts.map(move |start| start.max(range.start)..range.end.min(start + CACHED_LEN))
}
