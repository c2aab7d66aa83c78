//! Coding without repeats: dictionaries for text, and lanes or bytes for the rest.

use std::ops::Range;

use super::levels::{BRISK, Dictionaries, PATIENT, Tries};
use super::numbers::{self, Search};
use super::survey::{self, Stretch};
use super::trials::{Trials, coded_len, has_all_but_vanished, shorter};
use crate::block::dictionary::Cut;
use crate::block::encode::{Block, CACHED_LEN, Recipe, parts};
use crate::block::kind::BlockKind;

/// Bytes that a Huffman code hardly shrinks are noise, in which no pair recurs.
const NOISE_PERCENT: usize = 98;
/// Lanes that keep more than this are floats, whose low bits are noise.
const FLOATS_PERCENT: usize = 60;
/// Words that keep more than this of what bytes take are no real words, but DNA or digits.
const FALSE_WORDS_PERCENT: usize = 66;

fn may_have_phrases(block: &Block) -> bool {
    let most = match block.kind {
        BlockKind::Lanes => FLOATS_PERCENT,
        _ => NOISE_PERCENT,
    };
    block.coded_len() * 100 < block.original.len() * most
}

impl Trials<'_> {
    pub(super) fn without_repeats(&mut self, range: Range<usize>, tries: &Tries) -> Vec<Block> {
        let code = |part| {
            self.tidily(|trials| match tries.dictionaries {
                Dictionaries::Nowhere => trials.binary(part, tries),
                _ => trials.text_and_the_rest(part, tries),
            })
        };
        parts(range, tries.dictionary_len())
            .flat_map(code)
            .collect()
    }

    fn text_and_the_rest(&mut self, range: Range<usize>, tries: &Tries) -> Vec<Block> {
        let stretches = survey::find_text(self.chunk, range.clone());
        let mut blocks = Vec::new();
        for stretch in &stretches {
            blocks.extend(match stretch.suits_dictionary {
                true => self.text(stretch.range.clone(), tries),
                false => self.binary(stretch.range.clone(), tries),
            });
        }
        match stretches.len() {
            1 => blocks,
            _ => self.unless_bytes_are_shorter(
                range.clone(),
                blocks,
                survey::estimate_as_bytes(&self.chunk[range]),
            ),
        }
    }

    fn text(&mut self, range: Range<usize>, tries: &Tries) -> Vec<Block> {
        let text = &self.chunk[range.clone()];
        let recipe = match tries.dictionaries {
            Dictionaries::OnAllText | Dictionaries::Everywhere => {
                Recipe::Dictionary(Cut::Words, Some(PATIENT))
            }
            _ if survey::seems_records(self.coders.simd(), text) => {
                Recipe::Dictionary(Cut::Fields, Some(BRISK))
            }
            Dictionaries::PhrasesOnProse => Recipe::Dictionary(Cut::Words, Some(BRISK)),
            _ => Recipe::Dictionary(Cut::Words, None),
        };
        let mut blocks = self.code(recipe, range.clone());
        let as_bytes = survey::estimate_as_bytes(text);
        if tries.dictionaries == Dictionaries::Everywhere
            && coded_len(&blocks) * 100 > as_bytes * FALSE_WORDS_PERCENT
        {
            blocks = shorter(blocks, self.phrases_of_bytes(range.clone()));
        }
        self.unless_bytes_are_shorter(range, blocks, as_bytes)
    }

    fn binary(&mut self, range: Range<usize>, tries: &Tries) -> Vec<Block> {
        let code = |part| self.bytes_or_lanes(part, tries.lanes);
        let blocks: Vec<_> = parts(range, CACHED_LEN).flat_map(code).collect();
        if tries.dictionaries != Dictionaries::Everywhere {
            return blocks;
        }
        let stretches = survey::join(blocks.iter().map(|block| Stretch {
            range: block.original.clone(),
            suits_dictionary: may_have_phrases(block),
        }));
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
                true => {
                    let lanes = self.unless_lanes_repeat(range.clone(), within, tries);
                    shorter(lanes, self.phrases_of_bytes(range))
                }
                false => within,
            });
        }
        best
    }

    /// Where most of the blocks are lanes, tries the range as lanes with repeats in them.
    fn unless_lanes_repeat(
        &mut self,
        range: Range<usize>,
        blocks: Vec<Block>,
        tries: &Tries,
    ) -> Vec<Block> {
        let lanes = blocks.iter().filter(|block| block.kind == BlockKind::Lanes);
        if 2 * lanes.count() > blocks.len()
            && let Some(parser) = tries.parser
            && let Some((numbers, _)) =
                numbers::find(self.coders.simd(), &self.chunk[range.clone()], tries.lanes)
        {
            return shorter(
                blocks,
                self.code(Recipe::LaneRepeats(numbers, parser), range),
            );
        }
        blocks
    }

    fn phrases_of_bytes(&mut self, range: Range<usize>) -> Vec<Block> {
        self.code(Recipe::Dictionary(Cut::Bytes, Some(PATIENT)), range)
    }

    pub(super) fn bytes_or_lanes(&mut self, range: Range<usize>, search: Search) -> Vec<Block> {
        let bytes = &self.chunk[range.clone()];
        let found =
            (!survey::seems_text(bytes)).then(|| numbers::find(self.coders.simd(), bytes, search));
        match found.flatten() {
            Some((numbers, _)) => {
                let mut lanes = self.code(Recipe::Lanes(numbers), range.clone());
                if search == Search::Thorough && has_all_but_vanished(&lanes) {
                    lanes = shorter(lanes, self.bytes_or_lanes(range.clone(), Search::Quick));
                }
                self.unless_bytes_are_shorter(range, lanes, survey::estimate_as_bytes(bytes))
            }
            None => self.code(Recipe::Bytes, range),
        }
    }
}
