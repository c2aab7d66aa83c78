//! Proposes a better shape for one part of the tree.
//!
//! Each occurrence of a node, where a code in the text passes through it, is read with every length
//! and every free label, and scored by the text that follows. The occurrences of different
//! branches hardly interact, so the best subtree follows from the best of its two halves.

use super::draft::{Leaf, leaf_cost};
use super::model::{Label, Score};
use super::parse::{Cut, Parse};
use crate::guess::tape::Path;

/// How many of a node's occurrences are scored, at most.
const MOST_OCCURRENCES: usize = 48;

/// How far each is read. By then a wrong parse has nearly always resynchronised.
const LOOKAHEAD_BITS: u32 = 64;

/// A leaf with its worth under each label of the pool.
struct Candidate {
    path: Path,
    worth: Vec<Score>,
}

impl Candidate {
    fn new(parse: &Parse, pool: &[PricedLabel], path: Path, occurrences: &[Cut]) -> Self {
        let mut worth: Vec<Score> = pool
            .iter()
            .map(|free| -free.price - leaf_cost(free.label, parse.model))
            .collect();
        for &occurrence in occurrences {
            add_gains(parse, pool, path, occurrence, &mut worth);
        }
        Self { path, worth }
    }
}

/// A label that a new leaf may take, and what the leaf that holds it now would lose.
#[derive(Clone, Copy)]
pub(super) struct PricedLabel {
    pub(super) label: Label,
    pub(super) price: Score,
}

/// The leaves that the occurrences of `node` favour in place of those at and below it.
///
/// `pool` ends with the unknown label.
pub(super) fn propose(parse: &Parse, node: Path, growth: u32, pool: &[PricedLabel]) -> Vec<Leaf> {
    let (_, candidates) = best_subtree(parse, pool, growth, node, &occurrences(parse, node));
    name(&candidates, pool)
}

/// The label of `pool` that suits `node` best, as a leaf.
pub(super) fn best_label(parse: &Parse, node: Path, pool: &[PricedLabel]) -> Label {
    let candidate = Candidate::new(parse, pool, node, &occurrences(parse, node));
    name(&[candidate], pool)[0].label
}

/// An even selection of the cuts whose codes pass through `node`.
fn occurrences(parse: &Parse, node: Path) -> Vec<Cut> {
    let uses = &parse.uses[parse.draft.range(node)];
    let total: usize = uses.iter().map(Vec::len).sum();
    uses.iter()
        .flatten()
        .step_by(total.div_ceil(MOST_OCCURRENCES).max(1))
        .map(|&index| parse.cuts[index as usize])
        .collect()
}

/// The best leaves at or below a node, and their worth. Recurses no deeper than a code is long.
fn best_subtree(
    parse: &Parse,
    pool: &[PricedLabel],
    growth: u32,
    path: Path,
    occurrences: &[Cut],
) -> (Score, Vec<Candidate>) {
    let candidate = Candidate::new(parse, pool, path, occurrences);
    let as_leaf = candidate.worth.iter().copied().max().unwrap_or_default();
    let present = parse.draft.leaves[parse.draft.find(path.bits)].path;
    let may_split = path.len < parse.longest().min(present.len + growth);
    if may_split && !occurrences.is_empty() {
        let [(left_worth, mut left), (right_worth, right)] = path.children().map(|child| {
            let passing: Vec<Cut> = occurrences
                .iter()
                .filter(|cut| child.starts(parse.tape.window(cut.position as usize)))
                .copied()
                .collect();
            best_subtree(parse, pool, growth, child, &passing)
        });
        if left_worth + right_worth > as_leaf {
            left.extend(right);
            return (left_worth + right_worth, left);
        }
    }
    (as_leaf, vec![candidate])
}

/// Adds to each label's worth the gain of reading from `occurrence` with that label at `path`.
fn add_gains(
    parse: &Parse,
    pool: &[PricedLabel],
    path: Path,
    occurrence: Cut,
    worth: &mut [Score],
) {
    let Parse {
        model, tape, draft, ..
    } = parse;
    let end = (occurrence.position + LOOKAHEAD_BITS).min(tape.len() as u32);
    let start = Cut {
        score: 0,
        ..occurrence
    };
    // What follows is cut in the same way under every label, and soon scores the same too.
    let label = model.unknown();
    let mut cut = start.after(Leaf { path, label }, model);
    let mut sequel = Vec::with_capacity(24);
    while cut.position < end {
        let leaf = draft.leaves[draft.find(tape.window(cut.position as usize))];
        sequel.push((cut, leaf));
        cut = cut.after(leaf, model);
    }
    let sequel_score = cut.score;
    for (&PricedLabel { label, .. }, worth) in pool.iter().zip(worth) {
        let mut cut = start.after(Leaf { path, label }, model);
        for &(unnamed, leaf) in &sequel {
            if cut.context == unnamed.context {
                cut.score += sequel_score - unnamed.score;
                break;
            }
            cut = cut.after(leaf, model);
        }
        *worth += cut.score;
    }
}

/// Gives each label to the leaf that gains most by it. The pool's last label is the unknown one.
fn name(candidates: &[Candidate], pool: &[PricedLabel]) -> Vec<Leaf> {
    let unknown = pool.len() - 1;
    let mut claims = Vec::new();
    for (leaf, Candidate { worth, .. }) in candidates.iter().enumerate() {
        claims.extend(
            (0..unknown)
                .map(|choice| (worth[unknown] - worth[choice], leaf, choice))
                .filter(|&(loss, ..)| loss < 0),
        );
    }
    claims.sort_unstable();
    let mut choices = vec![unknown; candidates.len()];
    for (_, leaf, choice) in claims {
        if choices[leaf] == unknown && !choices.contains(&choice) {
            choices[leaf] = choice;
        }
    }
    candidates
        .iter()
        .zip(choices)
        .map(|(candidate, choice)| Leaf {
            path: candidate.path,
            label: pool[choice].label,
        })
        .collect()
}
