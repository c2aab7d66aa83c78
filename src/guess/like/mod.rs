//! The likeliest text, given a sample of its language.
//!
//! `model` and `prior` say what to expect, `foothold` finds the first codes, and `refine` and
//! `regrow` improve the `draft` by its `parse`. Many such `trials` run, and the best wins.
//!
//! A table's score is the log2 probability of the text that it decodes, plus the number of bits,
//! less 6 or 7 bits a leaf, so that chance scores zero or less. A text is readable if the sample
//! predicts it better than its own letter counts do, by more than the table costs. Prefix codes
//! fall back into step after a few symbols, so a change is scored only where it applies.

mod draft;
mod foothold;
mod model;
mod parse;
mod prior;
mod refine;
mod regrow;
mod trials;

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::ops::ControlFlow;

use self::draft::Draft;
use self::model::{BIT, Model, Score, log_score};
use self::parse::Parse;
use self::prior::{Style, Survey};
use crate::error::GuessError;
use crate::guess::deadline::Deadline;
use crate::guess::search::{Reading, Search, refuse_empty};
use crate::guess::tape::{Path, Tape, WINDOW_BITS};
use crate::huffman::{BitString, Bits};

/// How many bits the trials read: about 5,000 letters.
const SEARCHED_BITS: usize = 24_000;

/// How many bits the winner is refined on, to learn the rare symbols of a long text.
const REFINED_BITS: usize = 600_000;

/// A long text is sampled in stretches of this many bits, so that no index or preface fills the part.
const STRETCH_BITS: usize = 3_000;

const STYLES: [Style; 3] = [Style::LighterFirst, Style::Any, Style::Canonical];

/// How deep each round of trials lets a table sink. Many shallow trials beat a few deep ones, until
/// the easy places have all been tried.
const DEPTHS: [Score; 10] = [10, 11, 12, 13, 14, 15, 16, 17, 18, 19];

/// The most places that one round starts from.
const STARTS_PER_ROUND: usize = 600;

/// How many readable texts settle the search if the best two agree, and if they do not.
const ENOUGH_IF_AGREED: usize = 3;
const ENOUGH: usize = 8;

/// Bytes that stand for the symbols that the sample lacks, as long as they last.
const STAND_INS: &[u8] = b"#@$%&*+=^~|<>{}[]\\/_`0123456789";

/// How far [`Search::like`] has come.
#[derive(Clone, Copy, Debug, Default)]
pub struct Progress {
    trials: usize,
    readable: usize,
}

impl Progress {
    /// How many trials have ended.
    pub fn trials(self) -> usize {
        self.trials
    }

    /// How many of them found a readable text.
    pub fn readable(self) -> usize {
        self.readable
    }
}

/// The answer of [`Search::like`].
#[derive(Clone, Debug)]
pub struct Likeliest {
    reading: Reading,
    stand_ins: Vec<u8>,
    settled: bool,
}

impl Likeliest {
    /// The table and the text.
    pub fn reading(&self) -> &Reading {
        &self.reading
    }

    /// The bytes of the text that stand for symbols which the sample gave no name to, the most
    /// frequent first.
    pub fn stand_ins(&self) -> &[u8] {
        &self.stand_ins
    }

    /// Whether the search ended by itself. If the time ran out first, more of it may do better.
    pub fn is_settled(&self) -> bool {
        self.settled
    }
}

/// What one trial found.
struct Find {
    draft: Draft,
    /// How often each leaf is used.
    counts: Vec<usize>,
    score: Score,
}

impl Search {
    /// Finds the text that `bits` most likely encode, given a `sample` of its language.
    ///
    /// `watch` is called on this thread after each trial. A [settled](Likeliest::is_settled) answer
    /// depends only on the bits, the sample and the seed.
    ///
    /// # Errors
    ///
    /// [`GuessError::NoBits`] or [`GuessError::NoText`] for empty input, and
    /// [`GuessError::Unreadable`] if no table makes the bits read like the sample.
    pub fn like(
        &self,
        bits: &Bits,
        sample: &[u8],
        mut watch: impl FnMut(Progress),
    ) -> Result<Likeliest, GuessError> {
        refuse_empty(bits, sample)?;
        let deadline = Deadline::after(self.time_limit);
        // The first is cut short once the trials have found enough.
        let final_deadline = Deadline::after(self.time_limit);
        let model = Model::new(sample);
        let part = Tape::new(&excerpt(bits, SEARCHED_BITS));
        let novelty = novelty(&part);
        let mut rng = fastrand::Rng::with_seed(self.seed);
        let survey = Survey::new(&model, bits.len(), &mut rng);
        let priors = STYLES.map(|style| survey.prior(style));
        let starts = foothold::rank_starts(&part, rng.usize(..part.len()));
        let starts_per_round = starts.len().min(STARTS_PER_ROUND);
        let round_len = starts_per_round * STYLES.len();

        let trial = |number: usize| {
            let (round, place) = (number / round_len, number % round_len / STYLES.len());
            // Half of a round's places are new, and half get a deeper second look.
            let start = starts[(round * starts_per_round / 2 + place) % starts.len()];
            let prior = &priors[number % STYLES.len()];
            let codes = foothold::find(&model, prior, &part, start, DEPTHS[round])?;
            let draft = Draft::completing(&codes, model.unknown());
            if draft.leaves.len() > refine::MOST_LEAVES {
                return None;
            }
            let mut parse = Parse::new(&model, &part, draft);
            refine::climb(&mut parse, &deadline);
            is_readable(&parse, novelty).then(|| Find {
                counts: parse.uses.iter().map(Vec::len).collect(),
                score: parse.score(),
                draft: parse.draft,
            })
        };
        let mut finds: Vec<Find> = Vec::new();
        let mut progress = Progress::default();
        let mut last_trial = usize::MAX;
        let mut settled = true;
        let judge = |find: Option<Find>, whole: bool| {
            progress.trials += 1;
            settled &= whole;
            if let Some(find) = find {
                finds.insert(finds.partition_point(|f| f.score >= find.score), find);
                progress.readable += 1;
                // Each round costs twice the last, so a second opinion is not awaited for ever.
                last_trial = last_trial.min(progress.trials + round_len);
            }
            watch(progress);
            if progress.trials >= last_trial || are_enough(&finds) {
                return ControlFlow::Break(());
            }
            ControlFlow::Continue(())
        };
        let count = round_len * DEPTHS.len();
        let outcome = trials::run(count, self.threads.get(), &deadline, trial, judge);
        settled &= outcome.is_break() || progress.trials == count;

        let Some(Find { mut draft, .. }) = finds.into_iter().next() else {
            return Err(GuessError::Unreadable {
                timed_out: !settled,
            });
        };
        if bits.len() > SEARCHED_BITS {
            let larger_part = Tape::new(&excerpt(bits, REFINED_BITS));
            let mut parse = Parse::new(&model, &larger_part, draft);
            refine::climb(&mut parse, &final_deadline);
            settled &= !final_deadline.passed();
            draft = parse.draft;
        }
        let (reading, stand_ins) = decode(&model, &draft, bits);
        Ok(Likeliest {
            reading,
            stand_ins,
            settled,
        })
    }
}

/// The bits, or about `most` of them from all over. A join misreads a symbol or two.
fn excerpt(bits: &Bits, most: usize) -> Cow<'_, Bits> {
    if bits.len() <= most {
        return Cow::Borrowed(bits);
    }
    let mut part = BitString::new();
    for stretch in bits.chunks(bits.len().div_ceil(most / STRETCH_BITS)) {
        part.extend_from_bitslice(&stretch[..stretch.len().min(STRETCH_BITS)]);
    }
    Cow::Owned(part)
}

/// The share of a tape that does not repeat an earlier stretch of it.
fn novelty(tape: &Tape) -> f64 {
    let places = tape.len().saturating_sub(WINDOW_BITS as usize) + 1;
    let windows = (0..places).map(|at| Path::new(tape.window(at), WINDOW_BITS));
    BTreeSet::from_iter(windows).len() as f64 / places as f64
}

/// Whether the sample explains the order of the symbols better than their own counts do, by more
/// than it takes to write down the table.
///
/// Beating coin flips is not enough, since lopsided bits do that under many tables. And only the
/// `novelty` of the bits is evidence, since a short loop reads as some word over and over.
fn is_readable(parse: &Parse, novelty: f64) -> bool {
    const MARGIN: Score = 10 * BIT;
    const MARGIN_PER_SYMBOL: Score = BIT / 8;
    let counts = || parse.uses.iter().map(Vec::len).filter(|&count| count > 0);
    let symbols: usize = counts().sum();
    let by_counts: Score = counts()
        .map(|count| count as Score * log_score(count as f64 / symbols as f64))
        .sum();
    let table = parse.draft.cost(parse.model);
    let by_sample = parse.score() + table - parse.tape.len() as Score * BIT;
    let evidence = by_sample - by_counts - MARGIN_PER_SYMBOL * symbols as Score;
    f64::from(evidence) * novelty > f64::from(table + MARGIN)
}

/// Whether to stop at these finds, which are sorted from the best.
fn are_enough(finds: &[Find]) -> bool {
    let Some((best, others)) = finds.split_first() else {
        return false;
    };
    let agrees = |other: &Find| {
        let disputed = (best.draft.leaves.iter().zip(&best.counts))
            .filter(|(leaf, _)| !other.draft.leaves.contains(leaf))
            .map(|(_, count)| count);
        disputed.sum::<usize>() * 50 <= best.counts.iter().sum()
    };
    finds.len() >= ENOUGH || (finds.len() >= ENOUGH_IF_AGREED && others.iter().any(agrees))
}

/// Reads all the bits, and gives each nameless leaf in use a byte that no other leaf has.
fn decode(model: &Model, draft: &Draft, bits: &Bits) -> (Reading, Vec<u8>) {
    let mut counts = vec![0usize; draft.leaves.len()];
    let mut text: Vec<u8> = draft
        .read(&Tape::new(bits))
        .inspect(|&leaf| counts[leaf] += 1)
        .map(|leaf| leaf as u8)
        .collect();
    let mut used: Vec<usize> = (0..counts.len()).filter(|&l| counts[l] > 0).collect();
    used.sort_by_key(|&leaf| std::cmp::Reverse(counts[leaf]));

    let name = |leaf: usize| model.byte(draft.leaves[leaf].label);
    let mut taken: Vec<u8> = used.iter().filter_map(|&leaf| name(leaf)).collect();
    let named = taken.len();
    let mut spare = (STAND_INS.iter().copied())
        .chain(b'!'..=u8::MAX)
        .chain(0..b'!');
    let mut bytes = [0; refine::MOST_LEAVES];
    for &leaf in &used {
        bytes[leaf] = name(leaf).unwrap_or_else(|| {
            let byte = spare.find(|byte| !taken.contains(byte));
            taken.extend(byte);
            byte.expect("a draft has no more leaves than there are bytes")
        });
    }
    for symbol in &mut text {
        *symbol = bytes[usize::from(*symbol)];
    }
    let path = |leaf: usize| draft.leaves[leaf].path;
    let read: usize = used.iter().map(|&l| counts[l] * path(l).len as usize).sum();
    let codes = used.iter().map(|&leaf| (bytes[leaf], path(leaf)));
    (
        Reading::new(codes, text, bits.len() - read),
        taken.split_off(named),
    )
}
