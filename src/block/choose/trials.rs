//! Coding stretches of a chunk in rival ways, and keeping the shorter.

use std::ops::Range;

use crate::block::encode::{Block, Coders, Progress, Recipe};
use crate::buffer::Buffer;
use crate::entropy::MIN_GAIN_DIVISOR;

/// An estimate for plain bytes is good to one part in this many.
const ESTIMATE_ERROR: usize = 16;

/// Real text and records seldom shrink so many times.
const VANISHING_RATIO: usize = 50;
/// Short repeats alone do not shrink anything so many times.
const LONG_REPEATS_RATIO: usize = 5;
/// In real files a sequence takes twice this many bits or more, with its literals.
const MONOTONOUS_BITS: usize = 10;
/// No search can save anything worth its time from so few bytes.
const NEGLIGIBLE_LEN: usize = 100;

pub(super) fn coded_len(blocks: &[Block]) -> usize {
    blocks.iter().map(Block::coded_len).sum()
}

/// Whether the sequences are nearly all alike.
pub(super) fn is_monotonous(blocks: &[Block]) -> bool {
    let sequences: usize = blocks.iter().map(|block| block.sequences).sum();
    (NEGLIGIBLE_LEN..sequences * MONOTONOUS_BITS / 8).contains(&coded_len(blocks))
}

pub(super) fn has_all_but_vanished(blocks: &[Block]) -> bool {
    has_shrunk(blocks, VANISHING_RATIO)
}

pub(super) fn has_long_repeats(blocks: &[Block]) -> bool {
    has_shrunk(blocks, LONG_REPEATS_RATIO)
}

fn has_shrunk(blocks: &[Block], times: usize) -> bool {
    let len: usize = blocks.iter().map(|block| block.original.len()).sum();
    (NEGLIGIBLE_LEN..len / times).contains(&coded_len(blocks))
}

/// The first, which is quicker to decode, unless the second saves more than a trifle.
pub(super) fn shorter(first: Vec<Block>, second: Vec<Block>) -> Vec<Block> {
    let len = coded_len(&first);
    if coded_len(&second) < len - len / MIN_GAIN_DIVISOR {
        second
    } else {
        first
    }
}

/// The coding of one chunk. Each way of coding a range returns its blocks, and
/// those that lose a comparison leave their payloads unused.
pub(super) struct Trials<'a> {
    pub(super) coders: &'a mut Coders,
    pub(super) chunk: &'a [u8],
    pub(super) payloads: &'a mut Buffer,
    pub(super) progress: Progress<'a>,
}

impl Trials<'_> {
    pub(super) fn code(&mut self, recipe: Recipe, range: Range<usize>) -> Vec<Block> {
        self.coders
            .code(recipe, self.chunk, range, self.payloads, &mut self.progress)
    }

    /// Trusts an estimate only where the blocks beat it clearly.
    pub(super) fn unless_bytes_are_shorter(
        &mut self,
        range: Range<usize>,
        blocks: Vec<Block>,
        estimate: usize,
    ) -> Vec<Block> {
        match coded_len(&blocks) < estimate - estimate / ESTIMATE_ERROR {
            true => blocks,
            false => shorter(self.code(Recipe::Bytes, range), blocks),
        }
    }

    /// Runs trials, and then takes back the memory of those that have lost.
    pub(super) fn tidily(&mut self, trials: impl FnOnce(&mut Self) -> Vec<Block>) -> Vec<Block> {
        let start = self.payloads.len();
        let mut blocks = trials(self);
        Block::close_gaps(&mut blocks, self.payloads, start);
        blocks
    }
}
