//! Finds the first codes by a beam search, which reads on from one place in the bits.
//!
//! A hypothesis is a partial table. Where its codes do not cover the next bits, it branches into
//! each unused symbol and each length. A new code costs a few bits of score. A repeated one earns
//! some if the table is right, and loses many if it is wrong. So the right table's score falls for
//! a dozen symbols and then keeps rising, while the others drop out of the beam.

use std::num::NonZeroU32;

use super::draft::Leaf;
use super::model::{BIT, Context, Label, Model, Score, log_score};
use super::prior::{self, Prior};
use crate::guess::tape::{Path, Tape};

const LONGEST: usize = prior::LONGEST as usize;

/// How many bits a table must survive. By then it holds every common letter.
const SEARCH_BITS: usize = 700;

/// How many neighbouring bits are tried together as the start of a code.
const START_BITS: usize = 8;

/// Widens the threshold once the best score has risen, since a rare symbol costs about this much.
const EXTRA_THRESHOLD: Score = 12 * BIT;

/// The log probability of a new symbol that the sample lacks, and of its length.
const UNKNOWN_COST: Score = 10 * BIT;

/// One code of a table. Tables share their older codes, so a branch copies nothing.
#[derive(Clone, Copy)]
struct Entry {
    code: u16,
    len: u8,
    label: Label,
    /// The previous code's place in [`Beam::entries`], counted from one.
    older: Option<NonZeroU32>,
}

impl Entry {
    fn path(self) -> Path {
        Path {
            bits: u64::from(self.code) << 48,
            len: u32::from(self.len),
        }
    }
}

#[derive(Clone, Copy)]
struct Hypothesis {
    score: Score,
    context: Context,
    /// Stored here until the hypothesis branches, since most are pruned before that.
    newest: Option<Entry>,
}

struct Beam<'a> {
    model: &'a Model,
    prior: &'a Prior,
    entries: Vec<Entry>,
    /// The hypotheses whose next code starts at each of the coming bits, as a ring.
    waiting: [Vec<Hypothesis>; LONGEST + 1],
    /// Hypotheses at or below this score are dropped.
    floor: Score,
}

/// Bit positions to start from, the most promising first. `phase` shifts which are considered.
///
/// The right table loses least where the text has common words, whose bits recur all over the
/// tape, and where it soon repeats its letters, whose bits recur nearby.
pub(super) fn rank_starts(tape: &Tape, phase: usize) -> Vec<usize> {
    const WORD_BITS: u32 = 18;
    const PAIR_BITS: u32 = 9;
    let keys = |start: usize, count: usize, len: u32| {
        (start..tape.len().min(start + count))
            .map(move |at| (tape.window(at) >> (64 - len)) as usize)
    };
    let mut counts = vec![0u32; 1 << WORD_BITS];
    keys(0, tape.len(), WORD_BITS).for_each(|word| counts[word] += 1);

    let mut starts: Vec<usize> = (phase % START_BITS..tape.len())
        .step_by(START_BITS)
        .collect();
    starts.sort_by_cached_key(|&start| {
        let common: Score = keys(start, 32, WORD_BITS)
            .map(|word| log_score(counts[word].into()))
            .sum();
        let mut seen = [false; 1 << PAIR_BITS];
        let repeats =
            keys(start, 64, PAIR_BITS).filter(|&pair| std::mem::replace(&mut seen[pair], true));
        -(common + BIT * repeats.count() as Score)
    });
    starts
}

/// The codes of the best table from `start`, if it beats chance. Tables that fall `threshold` bits
/// below zero are pruned.
///
/// The work roughly doubles with each bit of `threshold`, which is at least 6.
pub(super) fn find(
    model: &Model,
    prior: &Prior,
    tape: &Tape,
    start: usize,
    threshold: Score,
) -> Option<Vec<Leaf>> {
    let width = 1 << (threshold - 6);
    let span = SEARCH_BITS.min(tape.len());
    let mut beam = Beam {
        model,
        prior,
        entries: Vec::new(),
        waiting: Default::default(),
        floor: -threshold * BIT,
    };
    for step in 0..span {
        let slot = step % beam.waiting.len();
        let mut current = std::mem::take(&mut beam.waiting[slot]);
        if step < START_BITS {
            current.push(Hypothesis {
                score: 0,
                context: Context::default(),
                newest: None,
            });
        } else if current.is_empty() && beam.waiting.iter().all(Vec::is_empty) {
            return None;
        }
        if current.len() > width {
            current.select_nth_unstable_by_key(width, |hypothesis| -hypothesis.score);
            current.truncate(width);
        }
        if let Some(best) = current.iter().map(|hypothesis| hypothesis.score).max() {
            beam.floor = beam.floor.max(best - threshold * BIT - EXTRA_THRESHOLD);
        }
        // The last code ends with the bits, so reading may run on from their start.
        let position = (start + step) % tape.len();
        let mut window = tape.window(position);
        if tape.len() - position < LONGEST {
            window |= tape.window(0) >> (tape.len() - position);
        }
        for hypothesis in current.drain(..) {
            beam.advance(hypothesis, window, step);
        }
        beam.waiting[slot] = current;
    }
    let best = beam.waiting.iter().flatten().max_by_key(|h| h.score)?;
    (best.score > 0).then(|| {
        beam.table(best.newest)
            .map(|entry| Leaf {
                path: entry.path(),
                label: entry.label,
            })
            .collect()
    })
}

impl Beam<'_> {
    fn table(&self, newest: Option<Entry>) -> impl Iterator<Item = Entry> {
        std::iter::successors(newest, |entry| {
            entry.older.map(|at| self.entries[at.get() as usize - 1])
        })
    }

    fn offer(&mut self, step: usize, hypothesis: Hypothesis) {
        if hypothesis.score > self.floor {
            self.waiting[step % (LONGEST + 1)].push(hypothesis);
        }
    }

    /// Reads one symbol, with a code of the table if one fits and with new ones otherwise.
    fn advance(&mut self, hypothesis: Hypothesis, window: u64, step: usize) {
        let fitting = self
            .table(hypothesis.newest)
            .find(|entry| entry.path().starts(window));
        let Some(entry) = fitting else {
            return self.branch(hypothesis, window, step);
        };
        let (gain, context) = self
            .model
            .gain(hypothesis.context, entry.label, entry.len.into());
        let next = Hypothesis {
            score: hypothesis.score + gain,
            context,
            ..hypothesis
        };
        self.offer(step + usize::from(entry.len), next);
    }

    fn branch(&mut self, hypothesis: Hypothesis, window: u64, step: usize) {
        let model = self.model;
        let mut used = [false; 257];
        let (mut shortest, mut free_codes, mut free_symbols) = (1, 1.0, 1.0);
        for entry in self.table(hypothesis.newest) {
            used[usize::from(entry.label)] = true;
            shortest = shortest.max(entry.path().agreement(window) + 1);
            free_codes -= entry.path().share();
            free_symbols -= model.share(entry.label);
        }
        // A new code explains its own bits no better than chance, except that it had to fall in
        // the part of the tree that was still free.
        let base = hypothesis.score - log_score(f64::max(free_codes, free_symbols));

        let older = hypothesis.newest.and_then(|entry| {
            self.entries.push(entry);
            NonZeroU32::new(self.entries.len() as u32)
        });
        let extended = |score, context, label, len: u32| Hypothesis {
            score,
            context,
            newest: Some(Entry {
                code: (Path::new(window, len).bits >> 48) as u16,
                len: len as u8,
                label,
                older,
            }),
        };
        for (label, lengths) in (0..).zip(self.prior.choices(window)) {
            let (log_probability, context) = model.predict(hypothesis.context, label);
            if base + log_probability + lengths[0].1 <= self.floor || used[usize::from(label)] {
                continue;
            }
            for &(len, odds) in lengths {
                let score = base + log_probability + odds;
                if score <= self.floor {
                    break;
                }
                if len >= shortest {
                    self.offer(step + len as usize, extended(score, context, label, len));
                }
            }
        }
        // A symbol that the sample lacks is not among the commonest.
        for len in shortest.max(5)..=12 {
            let unknown = extended(
                base - UNKNOWN_COST,
                Context::default(),
                model.unknown(),
                len,
            );
            self.offer(step + len as usize, unknown);
        }
    }
}
