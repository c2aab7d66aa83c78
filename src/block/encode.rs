//! Coding a stretch of a chunk in the way that it is told.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use super::dictionary::{Cut, DictionaryEncoder, PhraseBuilder, PhraseParams, Tokens};
use super::kind::{BlockKind, MAX_BLOCK_LEN};
use super::lanes::{self, Numbers};
use super::repeats::{Parser, RepeatsEncoder};
use crate::buffer::Buffer;
use crate::entropy::{ByteCoder, is_run};
use crate::error::CodeError;
use crate::simd::Simd;
use crate::symbols::Codebook;

/// Small enough to stay in the cache from the read to the write.
pub(super) const CACHED_LEN: usize = 256 << 10;
/// About what a block's header takes.
const HEADER_LEN: usize = 10;

/// A coded block, by its places in the chunk and among the payloads.
pub(crate) struct Block {
    pub(crate) kind: BlockKind,
    pub(crate) original: Range<usize>,
    payload: Range<usize>,
    /// How many repeats it has.
    pub(super) sequences: usize,
}

impl Block {
    /// The block whose payload has been written from `start` on, or a stored
    /// one if that is no shorter.
    fn new(
        mut kind: BlockKind,
        original: Range<usize>,
        payloads: &mut Buffer,
        start: usize,
    ) -> Self {
        let payload = start..payloads.len();
        if payload.len() >= original.len() {
            kind = BlockKind::Stored;
            payloads.truncate(start);
        }
        Self {
            kind,
            original,
            payload,
            sequences: 0,
        }
    }

    /// A stored block's payload is the original, which is never copied.
    pub(crate) fn payload<'a>(&self, chunk: &'a [u8], payloads: &'a [u8]) -> &'a [u8] {
        match self.kind {
            BlockKind::Stored => &chunk[self.original.clone()],
            _ => &payloads[self.payload.clone()],
        }
    }

    /// Moves the blocks' payloads down to `start`, and drops all others after it.
    pub(super) fn close_gaps(blocks: &mut [Self], payloads: &mut Buffer, mut start: usize) {
        let mut coded: Vec<_> = blocks
            .iter_mut()
            .filter(|block| block.kind != BlockKind::Stored)
            .collect();
        coded.sort_unstable_by_key(|block| block.payload.start);
        for Self { payload, .. } in coded {
            if payload.start != start {
                payloads.copy_within(payload.clone(), start);
            }
            *payload = start..start + payload.len();
            start = payload.end;
        }
        payloads.truncate(start);
    }

    pub(super) fn coded_len(&self) -> usize {
        HEADER_LEN + self.payload.len().min(self.original.len())
    }
}

/// Tells a counter how far into a chunk the coding has got, however often a part is coded.
#[derive(Default)]
pub(super) struct Progress<'a> {
    counter: Option<&'a AtomicU64>,
    reached: usize,
}

impl<'a> Progress<'a> {
    pub(super) fn new(counter: Option<&'a AtomicU64>) -> Self {
        Self {
            counter,
            reached: 0,
        }
    }

    pub(super) fn reach(&mut self, place: usize) {
        if let Some(counter) = self.counter.filter(|_| place > self.reached) {
            counter.fetch_add((place - self.reached) as u64, Ordering::Relaxed);
            self.reached = place;
        }
    }
}

/// One way to code a stretch.
#[derive(Clone, Copy)]
pub(super) enum Recipe {
    Bytes,
    Lanes(Numbers),
    /// Atoms, and phrases of them if there is an effort.
    Dictionary(Cut, Option<PhraseParams>),
    Repeats(Parser),
    LaneRepeats(Numbers, Parser),
}

/// The coders of all kinds, which keep their memory from chunk to chunk.
pub(super) struct Coders {
    bytes: ByteCoder,
    lanes: Buffer,
    tokens: Tokens,
    phrases: PhraseBuilder,
    dictionary: DictionaryEncoder,
    repeats: RepeatsEncoder,
}

impl Coders {
    pub(super) fn new(simd: Simd) -> Self {
        Self {
            bytes: ByteCoder::new(simd),
            lanes: Buffer::default(),
            tokens: Tokens::default(),
            phrases: PhraseBuilder::default(),
            dictionary: DictionaryEncoder::default(),
            repeats: RepeatsEncoder::default(),
        }
    }

    pub(super) fn simd(&self) -> Simd {
        self.bytes.simd
    }

    /// Codes a range of a chunk. A run, and what does not shrink, get their own kinds.
    pub(super) fn code(
        &mut self,
        recipe: Recipe,
        chunk: &[u8],
        range: Range<usize>,
        payloads: &mut Buffer,
        progress: &mut Progress,
    ) -> Vec<Block> {
        let (bytes, start) = (&chunk[range.clone()], payloads.len());
        let simd = self.simd();
        if let Recipe::Repeats(Parser::Optimal(_)) | Recipe::LaneRepeats(..) = recipe {
            // A tree and a large dictionary would not both fit the memory allowed.
            (self.tokens, self.phrases, self.dictionary) = Default::default();
        }
        let kind = match recipe {
            Recipe::Bytes if parts(range.clone(), CACHED_LEN).nth(1).is_some() => {
                let code = |part| self.code(recipe, chunk, part, payloads, progress);
                return parts(range, CACHED_LEN).flat_map(code).collect();
            }
            Recipe::Bytes | Recipe::Lanes(_) | Recipe::Repeats(_)
                if bytes.len() <= MAX_BLOCK_LEN && is_run(bytes) =>
            {
                payloads.push(bytes[0]);
                BlockKind::Run
            }
            Recipe::Bytes => {
                self.bytes.encode(bytes, payloads);
                BlockKind::Bytes
            }
            Recipe::Lanes(numbers) => {
                let code = |lane: &[u8], out: &mut Buffer| self.bytes.encode(lane, out);
                lanes::encode(simd, numbers, bytes, &mut self.lanes, payloads, code);
                BlockKind::Lanes
            }
            Recipe::LaneRepeats(numbers, parser) => {
                let code = |lane: &[u8], out: &mut Buffer| {
                    self.repeats
                        .encode(&mut self.bytes, parser, lane, out, &mut |_| ());
                };
                lanes::encode(simd, numbers, bytes, &mut self.lanes, payloads, code);
                BlockKind::LaneRepeats
            }
            Recipe::Repeats(parser) => {
                let mut report = |done| progress.reach(range.start + done);
                let sequences =
                    self.repeats
                        .encode(&mut self.bytes, parser, bytes, payloads, &mut report);
                if payloads.len() - start >= bytes.len() {
                    payloads.truncate(start);
                    return self.code(Recipe::Bytes, chunk, range, payloads, progress);
                }
                return vec![Block {
                    sequences,
                    ..Block::new(BlockKind::Repeats, range, payloads, start)
                }];
            }
            Recipe::Dictionary(cut, phrases) => {
                if is_run(bytes) || self.tokens.cut(simd, bytes, cut).is_err() {
                    return self.code(Recipe::Bytes, chunk, range, payloads, progress);
                }
                if let Some(effort) = phrases {
                    self.phrases.build(&mut self.tokens, bytes.len(), effort);
                }
                self.dictionary
                    .encode(&mut self.bytes, &mut self.tokens, payloads);
                BlockKind::Dictionary
            }
        };
        vec![Block::new(kind, range, payloads, start)]
    }
}

/// Codes a chunk that starts at `offset` in the input with a saved table.
pub(super) fn with_table(
    table: &Codebook,
    chunk: &[u8],
    offset: u64,
    payloads: &mut Buffer,
) -> Result<Block, CodeError> {
    let (mut packed, start) = (Vec::new(), payloads.len());
    table.pack(chunk, offset, &mut packed)?;
    payloads.extend(&packed);
    Ok(Block::new(
        BlockKind::Table,
        0..chunk.len(),
        payloads,
        start,
    ))
}

/// Cuts a range at the multiples of `len`, so that all levels get the same parts.
pub(super) fn parts(range: Range<usize>, len: usize) -> impl Iterator<Item = Range<usize>> {
    let starts = (range.start / len * len..range.end).step_by(len);
    starts.map(move |start| start.max(range.start)..range.end.min(start + len))
}
