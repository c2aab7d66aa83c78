//! The text that a draft reads, and what a change to the draft would gain.

use super::draft::{Draft, Leaf};
use super::model::{BIT, Context, Model, Score};
use crate::guess::tape::Tape;

/// What it costs to run past the last bit in the middle of a code.
const OVERRUN_COST: Score = 12 * BIT;

/// A change that has lost this much so far is not followed further.
const PRUNING_THRESHOLD: Score = -40 * BIT;

/// The state of reading between two symbols.
#[derive(Clone, Copy, Default)]
pub(super) struct Cut {
    pub(super) position: u32,
    pub(super) context: Context,
    /// The gain of all the symbols before it.
    pub(super) score: Score,
}

impl Cut {
    /// The cut after one more symbol.
    #[inline]
    pub(super) fn after(self, leaf: Leaf, model: &Model) -> Self {
        let (gain, context) = model.gain(self.context, leaf.label, leaf.path.len);
        Self {
            position: self.position + leaf.path.len,
            context,
            score: self.score + gain,
        }
    }
}

/// A draft with its reading of a tape, from which a change is scored without reading it all again.
pub(super) struct Parse<'a> {
    pub(super) model: &'a Model,
    pub(super) tape: &'a Tape,
    pub(super) draft: Draft,
    /// The cut before each symbol, and the one after the last.
    pub(super) cuts: Vec<Cut>,
    /// For each leaf, the indices of the cuts at which its code starts.
    pub(super) uses: Vec<Vec<u32>>,
}

impl<'a> Parse<'a> {
    pub(super) fn new(model: &'a Model, tape: &'a Tape, draft: Draft) -> Self {
        let mut parse = Self {
            model,
            tape,
            draft: draft.clone(),
            cuts: Vec::new(),
            uses: Vec::new(),
        };
        parse.adopt(draft);
        parse
    }

    pub(super) fn adopt(&mut self, draft: Draft) {
        self.uses.resize(draft.leaves.len(), Vec::new());
        self.uses.iter_mut().for_each(Vec::clear);
        self.cuts.clear();
        let mut cut = Cut::default();
        while (cut.position as usize) < self.tape.len() {
            let index = draft.find(self.tape.window(cut.position as usize));
            self.uses[index].push(self.cuts.len() as u32);
            self.cuts.push(cut);
            cut = cut.after(draft.leaves[index], self.model);
        }
        self.cuts.push(self.closing(cut));
        self.draft = draft;
    }

    /// The gain of the whole text, less the cost of the tree.
    pub(super) fn score(&self) -> Score {
        self.last_cut().score - self.draft.cost(self.model)
    }

    /// The longest code worth looking for: an optimal code gives a longer one to a symbol that
    /// occurs less than once.
    pub(super) fn longest(&self) -> u32 {
        self.tape.len().max(1 << 10).ilog2() - 1
    }

    /// How much `changed` would add to the score, or `None` if it soon falls far behind.
    ///
    /// `affected` lists the leaves of the present draft that `changed` lacks. Prefix codes fall
    /// back into step after a few symbols, so only the text just after their uses is read again.
    pub(super) fn improvement(&self, changed: &Draft, affected: &[usize]) -> Option<Score> {
        let mut queues: Vec<&[u32]> = affected.iter().map(|&leaf| &self.uses[leaf][..]).collect();
        let mut total = 0;
        let mut settled = 0;
        while let Some(queue) = queues
            .iter_mut()
            .filter(|queue| !queue.is_empty())
            .min_by_key(|queue| queue[0])
        {
            let index = queue[0] as usize;
            *queue = &queue[1..];
            if index < settled {
                continue;
            }
            let (difference, rejoined) = self.reparse(changed, index, total)?;
            total += difference;
            settled = rejoined;
        }
        Some(total + self.draft.cost(self.model) - changed.cost(self.model))
    }

    /// Reads with `changed` from a cut until it rejoins the present reading. Gives the difference
    /// in score and the index of the cut where they meet.
    fn reparse(&self, changed: &Draft, mut index: usize, lead: Score) -> Option<(Score, usize)> {
        let mut cut = self.cuts[index];
        loop {
            let leaf = changed.leaves[changed.find(self.tape.window(cut.position as usize))];
            cut = cut.after(leaf, self.model);
            if cut.position as usize >= self.tape.len() {
                let difference = self.closing(cut).score - self.last_cut().score;
                return Some((difference, self.cuts.len()));
            }
            while self.cuts[index].position < cut.position {
                index += 1;
            }
            let present = self.cuts[index];
            let difference = cut.score - present.score;
            if lead + difference < PRUNING_THRESHOLD {
                return None;
            }
            if (present.position, present.context) == (cut.position, cut.context) {
                return Some((difference, index));
            }
        }
    }

    fn closing(&self, mut cut: Cut) -> Cut {
        if cut.position as usize > self.tape.len() {
            cut.score -= OVERRUN_COST;
        }
        cut
    }

    fn last_cut(&self) -> Cut {
        self.cuts.last().copied().unwrap_or_default()
    }
}
