//! A complete code under revision, and the text that it reads.

use std::ops::Range;

use super::model::{BIT, Context, Label, Model, Score};
use super::tape::{Path, Tape};

/// What a leaf must earn. Without it the tree would sprout a leaf for every oddity of the text.
pub(super) fn leaf_cost(label: Label, model: &Model) -> Score {
    if label == model.unknown() {
        6 * BIT
    } else {
        7 * BIT
    }
}

/// What it costs to run past the last bit in the middle of a code.
const OVERRUN_COST: Score = 12 * BIT;

/// A change that has lost this much so far is not followed further.
const HOPELESS: Score = -40 * BIT;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Leaf {
    pub(super) path: Path,
    pub(super) label: Label,
}

/// The leaves of a complete tree, from left to right. Only the unknown label occurs twice.
#[derive(Clone, Debug)]
pub(super) struct Draft {
    pub(super) leaves: Vec<Leaf>,
}

impl Draft {
    /// Fills the gaps between prefix-free codes with unknown leaves.
    pub(super) fn completing(codes: &[Leaf], unknown: Label) -> Self {
        let mut leaves = Vec::new();
        let [left, right] = Path::ROOT.children();
        let mut pending = vec![right, left];
        while let Some(path) = pending.pop() {
            match codes.iter().find(|code| code.path.overlaps(path)) {
                Some(&code) if code.path == path => leaves.push(code),
                Some(_) => pending.extend(path.children().into_iter().rev()),
                None => leaves.push(Leaf {
                    path,
                    label: unknown,
                }),
            }
        }
        Self { leaves }
    }

    pub(super) fn cost(&self, model: &Model) -> Score {
        let costs = self.leaves.iter().map(|leaf| leaf_cost(leaf.label, model));
        costs.sum()
    }

    /// The leaf that bears a known label.
    pub(super) fn holder(&self, label: Label) -> Option<usize> {
        self.leaves.iter().position(|leaf| leaf.label == label)
    }

    /// The index of the leaf whose code starts a window.
    #[inline]
    pub(super) fn find(&self, window: u64) -> usize {
        self.leaves.partition_point(|leaf| leaf.path.bits <= window) - 1
    }

    /// The leaves at or below a node, or else the one leaf above it.
    pub(super) fn range(&self, node: Path) -> Range<usize> {
        self.find(node.bits)..self.find(node.bits | u64::MAX >> node.len) + 1
    }

    /// The leaf of each whole code on a tape.
    pub(super) fn read(&self, tape: &Tape) -> impl Iterator<Item = usize> {
        let mut position = 0;
        std::iter::from_fn(move || {
            let index = self.find(tape.window(position));
            position += self.leaves[index].path.len as usize;
            (position <= tape.len()).then_some(index)
        })
    }
}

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
            let (difference, rejoined) = self.detour(changed, index, total)?;
            total += difference;
            settled = rejoined;
        }
        Some(total + self.draft.cost(self.model) - changed.cost(self.model))
    }

    /// Reads with `changed` from a cut until it rejoins the present reading. Gives the difference
    /// in score and the index of the cut where they meet.
    fn detour(&self, changed: &Draft, mut index: usize, lead: Score) -> Option<(Score, usize)> {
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
            if lead + difference < HOPELESS {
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
