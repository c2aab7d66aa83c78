//! Joining neighbouring entries into phrases, round after round.
//!
//! Pairs are counted without hashing: the followers of each entry are gathered
//! by a counting sort, and then tallied in a plain array. A round is linear
//! whatever the input.

use std::hint::select_unpredictable;

use super::sequence::Tokens;
use crate::block::dictionary::limits::{EntryId, MAX_ENTRIES, MAX_EXPANDED_LEN};
use crate::buffer::Buffer;
use crate::entropy::cost::{BIT, Cost, cost_of, log2, times_log2};

/// About what a phrase's halves and code length take in the dictionary.
const DEFINITION_COST: Cost = 20 * BIT;

/// When to stop.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct PhraseParams {
    /// After a round that saves less than this many thousandths.
    pub(crate) least_saving: Cost,
    /// Before all rounds together read more tokens than this many tenths of the
    /// text's length.
    pub(crate) most_work: usize,
}

/// A pair's position in the list of candidates. The first stands for none.
type CandidateId = u32;
/// Tells a candidate from a tally.
const JUDGED: u32 = 1 << 31;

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
    followers: Buffer<u32>,
    /// Each token's position among the followers; then the candidate that starts at it.
    starting: Buffer<u32>,
    /// For each entry, how often it follows the one at hand; then [`JUDGED`] and
    /// the candidate that the two make.
    tallies: Vec<u32>,
    candidates: Vec<Candidate>,
    /// Each entry's length, with room for its implied spaces.
    lens: Vec<u32>,
}

impl PhraseBuilder {
    pub(crate) fn build(&mut self, tokens: &mut Tokens, text_len: usize, params: PhraseParams) {
        self.lens.clear();
        self.lens.extend(
            tokens
                .atoms
                .iter()
                .map(|atom| atom.len + u32::from(atom.is_word)),
        );
        let mut work_left = text_len * params.most_work / 10;
        let cost = |tokens: &Tokens| {
            cost_of(&tokens.counts).max(tokens.sequence.len() as Cost * BIT)
                + tokens.phrases.len() as Cost * DEFINITION_COST
        };
        let mut before = cost(tokens);
        while let Some(left) = work_left.checked_sub(tokens.sequence.len()) {
            work_left = left;
            self.gather_followers(tokens);
            self.find_candidates(tokens);
            if self.candidates.len() == 1 {
                return;
            }
            let followers = &self.followers[..];
            self.starting
                .iter_mut()
                .for_each(|pos| *pos = followers[*pos as usize]);
            self.drop_overlapped(tokens);
            self.join(tokens);
            let after = cost(tokens);
            if (before - after) * 1000 < before * params.least_saving {
                return;
            }
            before = after;
        }
    }

    /// Two passes, since a load that follows a store to a position just loaded is slow.
    fn gather_followers(
        &mut self,
        Tokens {
            sequence, counts, ..
        }: &Tokens,
    ) {
        let group_start = |end: &mut u32, count| Some(std::mem::replace(end, *end + count));
        let mut cursors: Vec<u32> = counts.iter().scan(0, group_start).collect();
        let positions = self.starting.reset(sequence.len() + 1);
        for (pos, &entry) in positions.iter_mut().zip(sequence.iter()) {
            *pos = cursors[entry as usize];
            cursors[entry as usize] += 1;
        }
        let followers = self.followers.reset(sequence.len());
        for (&pos, &follower) in positions.iter().zip(&sequence[1..]) {
            followers[pos as usize] = follower;
        }
        // The last token is followed by an entry that occurs nowhere else, so no
        // candidate starts at it, nor at the spare position after it.
        let last = positions[sequence.len() - 1];
        (followers[last as usize], positions[sequence.len()]) = (counts.len() as EntryId, last);
    }

    fn find_candidates(&mut self, tokens: &Tokens) {
        self.tallies.resize(tokens.counts.len() + 1, 0);
        self.candidates.clear();
        self.candidates.push(Candidate::default());
        let (tallies, mut groups) = (&mut self.tallies[..], &mut self.followers[..]);
        let mut judged = Vec::new();
        for (left, &count) in (0..).zip(&tokens.counts) {
            let group;
            (group, groups) = groups.split_at_mut(count as usize);
            group.iter().for_each(|&right| tallies[right as usize] += 1);
            for follower in group {
                let tally = &mut tallies[*follower as usize];
                if *tally < JUDGED {
                    let (pair, uses) = ([left, *follower], std::mem::replace(tally, JUDGED));
                    judged.push(*follower);
                    if pays(tokens, pair, uses) && self.candidates.len() < MAX_ENTRIES {
                        *tally += self.candidates.len() as CandidateId;
                        self.candidates.push(Candidate {
                            pair,
                            priority: uses,
                            uses: 0,
                        });
                    }
                }
                *follower = *tally - JUDGED;
            }
            judged
                .drain(..)
                .for_each(|right| tallies[right as usize] = 0);
        }
    }

    /// Drops the candidates that lose too many positions to their neighbours to
    /// pay, and those that the dictionary has no room for.
    fn drop_overlapped(&mut self, tokens: &Tokens) {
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
            ..
        } = tokens;
        // Priority and entry side by side, to be found with one cache miss.
        let joinable: Vec<(u32, EntryId)> = (self.candidates.iter())
            .map(|candidate| {
                let entry = (atoms.len() + phrases.len()) as EntryId;
                phrases.extend((candidate.priority > 0).then_some(candidate.pair));
                (candidate.priority, entry)
            })
            .collect();
        let compacted = &mut sequence[..];
        let (mut joined, mut len) = (false, 0);
        for (pos, pair) in self.starting.windows(2).enumerate() {
            let ((here, phrase), (next, _)) =
                (joinable[pair[0] as usize], joinable[pair[1] as usize]);
            let swallowed = joined;
            joined = joins(joined, here, next);
            compacted[len] = select_unpredictable(joined, phrase, compacted[pos]);
            len += usize::from(!swallowed);
        }
        sequence.truncate(len);
        tokens.recount();
    }
}

/// Whether a token is joined to the next, given the priorities of the pairs that
/// start at each.
fn joins(joined_to_previous: bool, here: u32, next: u32) -> bool {
    !joined_to_previous & (here >= next.max(1))
}

#[inline]
fn pays(tokens: &Tokens, pair: [EntryId; 2], uses: u32) -> bool {
    uses >= 2 && saving(tokens, pair, uses) > DEFINITION_COST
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
