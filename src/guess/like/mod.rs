//! The likeliest text, given a sample of its language.
//!
//! `model` and `prior` say what to expect, `beam_search` finds the first codes, and `refine` and
//! `regrow` improve the `draft` by its `parse`. Many such `trials` run, and the best wins.
//!
//! A table's score is the log2 probability of the text that it decodes, plus the number of bits,
//! less 6 or 7 bits a leaf, so that chance scores zero or less. A text is readable if the sample
//! predicts it better than its own letter counts do, by more than the table costs. Prefix codes
//! fall back into step after a few symbols, so a change is scored only where it applies.

mod beam_search;
mod draft;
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
use self::prior::{Simulation, Style};
use crate::error::GuessError;
use crate::guess::deadline::Deadline;
use crate::guess::search::{Reading, Search, refuse_empty};
use crate::guess::tape::{Path, Tape, WINDOW_BITS};
use crate::huffman::{BitString, Bits};

/// How many bits the trials read: about 5,000 letters.
const SEARCHED_BITS: usize = 24_000;

/// How many bits the winner is refined on, to learn the rare symbols of a long text.
const REFINED_BITS: usize = 600_000;

/// A long text is sampled in stretches of this many bits, so that no index or preface dominates.
const STRETCH_BITS: usize = 3_000;

const STYLES: [Style; 3] = [Style::LighterFirst, Style::Any, Style::Canonical];

/// How many bits of score a table may lose, in each round of trials. Many narrow searches beat a
/// few wide ones, until the easy places have all been tried.
const BEAM_THRESHOLDS: [Score; 10] = [10, 11, 12, 13, 14, 15, 16, 17, 18, 19];

/// The most places that one round starts from.
const STARTS_PER_ROUND: usize = 600;

/// How many readable texts settle the search if the best two agree, and if they do not.
const SOLUTIONS_IF_AGREED: usize = 3;
const MOST_SOLUTIONS: usize = 8;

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

/// A readable text that one trial found.
struct Solution {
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
        // `deadline` is cut short to stop the trials, so refining needs one of its own.
        let final_deadline = Deadline::after(self.time_limit);
        let model = Model::new(sample);
        let part = Tape::new(&excerpt(bits, SEARCHED_BITS));
        let novelty = novelty(&part);
        let mut rng = fastrand::Rng::with_seed(self.seed);
        let simulation = Simulation::new(&model, bits.len(), &mut rng);
        let priors = STYLES.map(|style| simulation.prior(style));
        let starts = beam_search::rank_starts(&part, rng.usize(..part.len()));
        let starts_per_round = starts.len().min(STARTS_PER_ROUND);
        let round_len = starts_per_round * STYLES.len();

        let trial = |number: usize| {
            let (round, place) = (number / round_len, number % round_len / STYLES.len());
            // Half of a round's places are new, and half are searched again with a wider beam.
            let start = starts[(round * starts_per_round / 2 + place) % starts.len()];
            let prior = &priors[number % STYLES.len()];
            let codes = beam_search::find(&model, prior, &part, start, BEAM_THRESHOLDS[round])?;
            let draft = Draft::completing(&codes, model.unknown());
            if draft.leaves.len() > refine::MOST_LEAVES {
                return None;
            }
            let mut parse = Parse::new(&model, &part, draft);
            refine::hill_climb(&mut parse, &deadline);
            is_readable(&parse, novelty).then(|| Solution {
                counts: parse.uses.iter().map(Vec::len).collect(),
                score: parse.score(),
                draft: parse.draft,
            })
        };
        let mut solutions: Vec<Solution> = Vec::new();
        let mut progress = Progress::default();
        let mut last_trial = usize::MAX;
        let mut settled = true;
        let judge = |solution: Option<Solution>, whole: bool| {
            progress.trials += 1;
            settled &= whole;
            if let Some(solution) = solution {
                let rank = solutions.partition_point(|other| other.score >= solution.score);
                solutions.insert(rank, solution);
                progress.readable += 1;
                // Each round costs twice the last, so one more round is all that may confirm it.
                last_trial = last_trial.min(progress.trials + round_len);
            }
            watch(progress);
            if progress.trials >= last_trial || are_enough(&solutions) {
                return ControlFlow::Break(());
            }
            ControlFlow::Continue(())
        };
        let count = round_len * BEAM_THRESHOLDS.len();
        let outcome = trials::run(count, self.threads.get(), &deadline, trial, judge);
        settled &= outcome.is_break() || progress.trials == count;

        let Some(Solution { mut draft, .. }) = solutions.into_iter().next() else {
            return Err(GuessError::Unreadable {
                timed_out: !settled,
            });
        };
        if bits.len() > SEARCHED_BITS {
            let larger_part = Tape::new(&excerpt(bits, REFINED_BITS));
            let mut parse = Parse::new(&model, &larger_part, draft);
            refine::hill_climb(&mut parse, &final_deadline);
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

/// The bits, or about `most` of them from all over. A symbol or two is misread at each join.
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

/// Whether to stop at these solutions, which are sorted from the best.
fn are_enough(solutions: &[Solution]) -> bool {
    let Some((best, others)) = solutions.split_first() else {
        return false;
    };
    let agrees = |other: &Solution| {
        let disputed = (best.draft.leaves.iter().zip(&best.counts))
            .filter(|(leaf, _)| !other.draft.leaves.contains(leaf))
            .map(|(_, count)| count);
        disputed.sum::<usize>() * 50 <= best.counts.iter().sum()
    };
    solutions.len() >= MOST_SOLUTIONS
        || (solutions.len() >= SOLUTIONS_IF_AGREED && others.iter().any(agrees))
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
