//! Dictionaries as a candidate.

use std::ops::Range;

use super::encode::DictionaryEncoder;
use super::tokens::{Cut, PhraseBuilder, PhraseParams, Tokens};
use crate::block::bytes;
use crate::block::candidate::{Candidate, Estimate, Sample};
use crate::block::encode::{Block, Job, parts};
use crate::block::kind::{BlockKind, MAX_BLOCK_LEN};
use crate::block::text::{seems_prose, seems_text};
use crate::entropy::is_run;

/// As many rounds of phrases as leave the encoder faster than gzip.
pub(in crate::block) const QUICK_PHRASES: PhraseParams = PhraseParams {
    least_saving: 40,
    most_work: 10,
};
/// Rounds of phrases for as long as they pay.
pub(in crate::block) const THOROUGH_PHRASES: PhraseParams = PhraseParams {
    least_saving: 3,
    most_work: 50,
};

/// In less prose than this, too few words come twice to pay for a dictionary.
const SHORTEST_IN_WORDS: usize = 2 << 10;
/// What words take on prose, as a percentage of what bytes take.
const WORDS_PERCENT: usize = 55;
/// If repeats leave over this percentage, the data is noise or floats, in which no pair recurs.
const NOISE_PERCENT: usize = 75;

pub(in crate::block) struct Dictionary {
    cut: Cut,
    phrase_params: Option<PhraseParams>,
    tokens: Tokens,
    phrases: PhraseBuilder,
    encoder: DictionaryEncoder,
}

impl Dictionary {
    pub(in crate::block) fn new(cut: Cut, phrase_params: Option<PhraseParams>) -> Self {
        Self {
            cut,
            phrase_params,
            tokens: Tokens::default(),
            phrases: PhraseBuilder::default(),
            encoder: DictionaryEncoder::default(),
        }
    }

    fn encode_block(&mut self, job: &mut Job, range: Range<usize>) -> Vec<Block> {
        let (text, start) = (&job.chunk[range.clone()], job.payloads.len());
        if is_run(text) || self.tokens.cut(job.simd(), text, self.cut).is_err() {
            return bytes::encode(job, range);
        }
        if let Some(params) = self.phrase_params {
            self.phrases.build(&mut self.tokens, text.len(), params);
        }
        self.encoder
            .encode(&mut job.inner.bytes, &mut self.tokens, job.payloads);
        vec![job.block(BlockKind::Dictionary, range, start)]
    }
}

impl Candidate for Dictionary {
    fn estimate(
        &mut self,
        job: &mut Job,
        sample: &mut Sample,
        _: Option<usize>,
    ) -> Option<Estimate> {
        let windows = sample.bytes(job.chunk).collect::<Vec<_>>();
        if self.phrase_params == Some(THOROUGH_PHRASES) {
            // Phrases of phrases find about what matches do, and no sample tells which wins.
            let len: usize = sample.as_repeats(job).iter().sum();
            let is_worded = |bytes: &[u8]| seems_text(bytes) && bytes.contains(&b' ');
            let applies = match self.cut {
                Cut::Bytes => {
                    !windows.iter().all(|bytes| is_worded(bytes))
                        && len * 100 < windows.concat().len() * NOISE_PERCENT
                }
                _ => windows.iter().any(|bytes| seems_text(bytes)),
            };
            return applies.then_some(len * 9 / 10..len + 1);
        }
        let is_prose = |bytes: &&[u8]| seems_text(bytes) && seems_prose(bytes);
        let prose = windows.iter().copied().filter(is_prose).count();
        if sample.stretch.len() < SHORTEST_IN_WORDS || prose == 0 {
            return None;
        }
        let lens = windows.iter().map(|bytes| {
            let len = job.measure(|inner, out| inner.bytes.encode(bytes, out));
            len * if is_prose(bytes) { WORDS_PERCENT } else { 100 } / 100
        });
        let len: usize = lens.sum();
        // Prose among other data is more often a program's messages than a book.
        let is_alone = prose == windows.len() && seems_text(&job.chunk[sample.stretch.clone()]);
        Some(len..if is_alone { len } else { 2 * len })
    }

    fn encode(&mut self, job: &mut Job, range: Range<usize>) -> Vec<Block> {
        let code = |part| self.encode_block(job, part);
        parts(range, MAX_BLOCK_LEN).flat_map(code).collect()
    }
}
