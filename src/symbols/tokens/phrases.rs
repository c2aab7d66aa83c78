//! Joining neighbouring entries into phrases, round after round.
//!
//! Pairs are counted without hashing: the followers of each entry are gathered
//! by a counting sort, and then tallied in a plain array. A round is linear
//! whatever the input.

use std::hint::select_unpredictable;

use super::{EntryId, MAX_ENTRIES, MAX_EXPANDED_LEN, Tokens};
use crate::huffman::entropy::{BIT, Cost, cost_of, log2, times_log2};

/// About what a phrase's halves and code length take in the dictionary.
const DEFINITION: Cost = 20 * BIT;

/// When to stop.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    /// After a round that saves less than this many thousandths.
    pub(crate) least_saving: Cost,
    /// Before all rounds together read more tokens than this many tenths of the
    /// text's length.
    pub(crate) most_work: usize,
}

/// A pair's place in the list of candidates. The first stands for none.
type CandidateId = u32;

#[derive(Clone, Copy, Default)]
struct Candidate {
    pair: [EntryId; 2],
    /// How often the pair occurs, since the more frequent of two that overlap
    /// is joined; 0 if it is never to be.
    priority: u32,
    uses: u32,
}

#[derive(Default)]
pub(crate) struct PhraseBuilder {
    /// What follows each token, grouped by the token's entry; then the
    /// candidate that the two make.
    followers: Vec<u32>,
    /// Where each entry's group goes on.
    cursors: Vec<u32>,
    tallies: Vec<u32>,
    different: Vec<EntryId>,
    candidates: Vec<Candidate>,
    /// The candidate that starts at each token.
    starting: Vec<CandidateId>,
    /// Each entry's length, with room for its implied spaces.
    lens: Vec<u32>,
}

impl PhraseBuilder {
    pub(crate) fn build(&mut self, tokens: &mut Tokens, text_len: usize, effort: Effort) {
        self.lens.clear();
        self.lens.extend(
            tokens
                .atoms
                .iter()
                .map(|atom| atom.len + u32::from(atom.is_word)),
        );
        let mut work_left = text_len * effort.most_work / 10;
        let cost = |tokens: &Tokens| {
            cost_of(&tokens.counts).max(tokens.sequence.len() as Cost * BIT)
                + tokens.phrases.len() as Cost * DEFINITION
        };
        let mut before = cost(tokens);
        while let Some(left) = work_left.checked_sub(tokens.sequence.len()) {
            work_left = left;
            self.find_candidates(tokens);
            if self.candidates.len() == 1 {
                return;
            }
            self.locate_candidates(tokens);
            self.drop_overshadowed(tokens);
            self.join(tokens);
            let after = cost(tokens);
            if (before - after) * 1000 < before * effort.least_saving {
                return;
            }
            before = after;
        }
    }

    fn rewind_cursors(&mut self, counts: &[u32]) {
        let mut start = 0;
        self.cursors.clear();
        self.cursors.extend(counts.iter().map(|count| {
            start += count;
            start - count
        }));
    }

    fn find_candidates(&mut self, tokens: &Tokens) {
        let Tokens {
            sequence, counts, ..
        } = tokens;
        self.rewind_cursors(counts);
        self.followers.resize(sequence.len(), 0);
        let (followers, cursors) = (&mut self.followers[..], &mut self.cursors[..]);
        // The last token is followed by an entry that occurs nowhere else.
        let mut follow = |entry: EntryId, follower| {
            let cursor = &mut cursors[entry as usize];
            followers[*cursor as usize] = follower;
            *cursor += 1;
        };
        sequence
            .windows(2)
            .for_each(|pair| follow(pair[0], pair[1]));
        follow(sequence[sequence.len() - 1], counts.len() as EntryId);

        self.tallies.resize(counts.len() + 1, 0);
        self.different.resize(counts.len() + 2, 0);
        self.candidates.clear();
        self.candidates.push(Candidate::default());
        let (tallies, different) = (&mut self.tallies[..], &mut self.different[..]);
        let mut groups = followers;
        for (left, &count) in (0..).zip(counts) {
            let group;
            (group, groups) = groups.split_at_mut(count as usize);
            let mut found = 0;
            for &right in &*group {
                different[found] = right;
                found += usize::from(tallies[right as usize] == 0);
                tallies[right as usize] += 1;
            }
            for &right in &different[..found] {
                let (pair, uses) = ([left, right], std::mem::take(&mut tallies[right as usize]));
                if pays(tokens, pair, uses) && self.candidates.len() < MAX_ENTRIES {
                    tallies[right as usize] = self.candidates.len() as CandidateId;
                    self.candidates.push(Candidate {
                        pair,
                        priority: uses,
                        uses: 0,
                    });
                }
            }
            group
                .iter_mut()
                .for_each(|follower| *follower = tallies[*follower as usize]);
            different[..found]
                .iter()
                .for_each(|&right| tallies[right as usize] = 0);
        }
    }

    fn locate_candidates(&mut self, tokens: &Tokens) {
        self.rewind_cursors(&tokens.counts);
        let (followers, cursors) = (&self.followers[..], &mut self.cursors[..]);
        self.starting.clear();
        self.starting.extend(tokens.sequence.iter().map(|&entry| {
            let cursor = &mut cursors[entry as usize];
            *cursor += 1;
            followers[*cursor as usize - 1]
        }));
    }

    /// Drops the candidates that lose too many places to their neighbours to
    /// pay, and those that the dictionary has no room for.
    fn drop_overshadowed(&mut self, tokens: &Tokens) {
        let candidates = &mut self.candidates[..];
        let mut joined = false;
        for pair in self.starting.windows(2) {
            let next = candidates[pair[1] as usize].priority;
            let here = &mut candidates[pair[0] as usize];
            joined = joins(joined, here.priority, next);
            here.uses += u32::from(joined);
        }
        let mut expanded_len: usize = self.lens.iter().map(|&len| len as usize).sum();
        for candidate in &mut candidates[1..] {
            let len = candidate
                .pair
                .map(|entry| self.lens[entry as usize])
                .into_iter()
                .sum::<u32>();
            let fits =
                self.lens.len() < MAX_ENTRIES && expanded_len + len as usize <= MAX_EXPANDED_LEN;
            if fits && pays(tokens, candidate.pair, candidate.uses) {
                self.lens.push(len);
                expanded_len += len as usize;
            } else {
                candidate.priority = 0;
            }
        }
    }

    fn join(&mut self, tokens: &mut Tokens) {
        let Tokens {
            atoms,
            phrases,
            sequence,
            counts,
        } = tokens;
        // Priority and entry side by side, to be found with one cache miss.
        let joinable: Vec<(u32, EntryId)> = (self.candidates.iter())
            .map(|candidate| {
                let entry = (atoms.len() + phrases.len()) as EntryId;
                phrases.extend((candidate.priority > 0).then_some(candidate.pair));
                (candidate.priority, entry)
            })
            .collect();
        self.starting.push(0);
        let (mut joined, mut len) = (false, 0);
        for (place, pair) in self.starting.windows(2).enumerate() {
            let ((here, phrase), (next, _)) =
                (joinable[pair[0] as usize], joinable[pair[1] as usize]);
            let swallowed = joined;
            joined = joins(joined, here, next);
            sequence[len] = select_unpredictable(joined, phrase, sequence[place]);
            len += usize::from(!swallowed);
        }
        sequence.truncate(len);
        counts.clear();
        counts.resize(atoms.len() + phrases.len(), 0);
        sequence
            .iter()
            .for_each(|&entry| counts[entry as usize] += 1);
    }
}

/// Whether a token is joined to the next, given the priorities of the pairs that
/// start at each.
fn joins(joined_to_previous: bool, here: u32, next: u32) -> bool {
    !joined_to_previous & (here >= next.max(1))
}

fn pays(tokens: &Tokens, pair: [EntryId; 2], uses: u32) -> bool {
    uses >= 2 && saving(tokens, pair, uses) > DEFINITION
}

/// How many bits of entropy the sequence loses if a pair is joined `uses` times.
fn saving(tokens: &Tokens, pair: [EntryId; 2], uses: u32) -> Cost {
    let total = tokens.sequence.len() as u32;
    let [left, right] = pair.map(|entry| tokens.counts[entry as usize]);
    if pair[0] != pair[1] {
        return shrinkage(total, uses) - shrinkage(left, uses) - shrinkage(right, uses)
            + times_log2(uses);
    }
    // In a run, pairs overlap. And a code has at least one bit, however likely its entry.
    let uses = uses.min(left / 2);
    let least = if left > total / 2 {
        Cost::from(uses) * BIT
    } else {
        0
    };
    least.max(shrinkage(total, uses) - shrinkage(left, 2 * uses) + times_log2(uses))
}

/// By how much n·log2(n) falls when `less` is taken from n.
fn shrinkage(number: u32, less: u32) -> Cost {
    const LOG2_E: Cost = 94_548;
    if less < number / 8 {
        // The slope, since the difference would be lost in the logarithms' error.
        Cost::from(less) * (log2(number - less / 2) + LOG2_E)
    } else {
        times_log2(number) - times_log2(number - less)
    }
}
