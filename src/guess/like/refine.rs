//! Hill climbing, from a draft that is partly right to the best one near it.

use std::collections::BTreeSet;

use super::draft::{Draft, Leaf};
use super::model::Label;
use super::parse::Parse;
use super::regrow::{self, PricedLabel};
use crate::guess::deadline::Deadline;
use crate::guess::tape::Path;

/// Every leaf needs a byte of its own.
pub(super) const MOST_LEAVES: usize = 256;

/// A bound on the work spent on noise. Real text converges in half as many rounds.
const MOST_ROUNDS: usize = 10;

/// How many levels a leaf can grow in one round.
const MOST_GROWTH: u32 = 3;

/// The largest subtree that is regrown as a whole.
const REGROWN_LEAVES: usize = 12;

/// Improves a draft until no change helps, or until the deadline.
///
/// Growth comes last. While common letters are missing or misnamed, many new leaves would explain
/// their bits better than the present one, and then be hard to remove.
pub(super) fn hill_climb(parse: &mut Parse, deadline: &Deadline) {
    let mut growth = 0;
    for _ in 0..MOST_ROUNDS {
        let before = parse.score();
        reshape(parse, growth, deadline);
        rename(parse, deadline);
        separate(parse);
        if deadline.passed() || (growth == MOST_GROWTH && parse.score() == before) {
            break;
        }
        growth = MOST_GROWTH.min(growth + 1);
    }
}

/// Regrows the tree below each node, by up to `growth` levels. Nodes near the root matter most.
fn reshape(parse: &mut Parse, growth: u32, deadline: &Deadline) {
    let nodes: BTreeSet<(u32, Path)> = parse
        .draft
        .leaves
        .iter()
        .flat_map(|leaf| (1..=leaf.path.len).map(|len| (len, Path::new(leaf.path.bits, len))))
        .collect();
    for &(_, node) in nodes.iter().take_while(|_| !deadline.passed()) {
        let range = parse.draft.range(node);
        if parse.draft.leaves[range.start].path.len < node.len {
            continue;
        }
        let pool = available_labels(parse, node);
        let label = regrow::best_label(parse, node, &pool);
        graft(parse, node, vec![Leaf { path: node, label }]);
        if growth > 0 && range.len() <= REGROWN_LEAVES {
            graft(parse, node, regrow::propose(parse, node, growth, &pool));
        }
    }
}

/// Puts `subtree` at `node` if that helps. Leaves elsewhere lose the labels that it takes.
fn graft(parse: &mut Parse, node: Path, subtree: Vec<Leaf>) {
    let unknown = parse.model.unknown();
    let range = parse.draft.range(node);
    let mut changed = parse.draft.clone();
    let mut affected = Vec::from_iter(range.clone());
    for leaf in subtree.iter().filter(|leaf| leaf.label != unknown) {
        if let Some(holder) = parse.draft.holder(leaf.label) {
            changed.leaves[holder].label = unknown;
            affected.push(holder);
        }
    }
    changed.leaves.splice(range, subtree);
    adopt_if_better(parse, &changed, &affected);
}

/// Cuts in two a code that stands for an inseparable pair, such as CR LF or the two bytes of `æ`.
///
/// Such a code ends in that of a leaf with no name, and the two must be named together.
fn separate(parse: &mut Parse) {
    let unknown = parse.model.unknown();
    let pairs: Vec<(Leaf, u32)> = (parse.draft.leaves.iter())
        .filter(|leaf| leaf.label != unknown)
        .flat_map(|&leaf| (1..leaf.path.len).map(move |cut| (leaf, cut)))
        .collect();
    for (leaf, cut) in pairs {
        let first = Path::new(leaf.path.bits, cut);
        let second = Leaf {
            path: Path::new(leaf.path.bits << cut, leaf.path.len - cut),
            label: unknown,
        };
        for other in 0..unknown {
            for labels in [[leaf.label, other], [other, leaf.label]] {
                if !parse.draft.leaves.contains(&leaf) || first.overlaps(second.path) {
                    break;
                }
                let partner = parse.draft.find(second.path.bits);
                if parse.draft.leaves[partner].path != second.path || other == leaf.label {
                    break;
                }
                let range = parse.draft.range(first);
                let mut changed = parse.draft.clone();
                let mut affected = Vec::from_iter(range.clone().chain([partner]));
                if let Some(holder) = parse.draft.holder(other) {
                    changed.leaves[holder].label = unknown;
                    affected.push(holder);
                }
                changed.leaves[partner].label = labels[1];
                let head = Leaf {
                    path: first,
                    label: labels[0],
                };
                changed.leaves.splice(range, [head]);
                adopt_if_better(parse, &changed, &affected);
            }
        }
    }
}

/// The labels that the leaves below `node` may take: their own, free ones, and any that another
/// leaf makes little use of.
fn available_labels(parse: &Parse, node: Path) -> Vec<PricedLabel> {
    let unknown = parse.model.unknown();
    let mut changed = parse.draft.clone();
    let mut price = |label| match parse.draft.holder(label) {
        Some(holder) if label != unknown && !node.overlaps(changed.leaves[holder].path) => {
            changed.leaves[holder].label = unknown;
            let gain = parse.improvement(&changed, &[holder]);
            changed.leaves[holder].label = label;
            gain.map(|gain| -gain.min(0))
        }
        _ => Some(0),
    };
    (0..=unknown)
        .filter_map(|label| price(label).map(|price| PricedLabel { label, price }))
        .collect()
}

/// Tries every label on every leaf. A leaf that held the label gets the other's in exchange, or
/// the free label that suits it best.
fn rename(parse: &mut Parse, deadline: &Deadline) {
    let unknown = parse.model.unknown();
    let leaves = 0..parse.draft.leaves.len();
    let fallbacks: Vec<Label> = leaves.clone().map(|leaf| fallback(parse, leaf)).collect();
    let mut changed = parse.draft.clone();
    for leaf in leaves.take_while(|_| !deadline.passed()) {
        for label in 0..=unknown {
            let old_label = parse.draft.leaves[leaf].label;
            if label == old_label {
                continue;
            }
            changed.leaves[leaf].label = label;
            match parse.draft.holder(label).filter(|_| label != unknown) {
                None => _ = adopt_if_better(parse, &changed, &[leaf]),
                Some(holder) => {
                    changed.leaves[holder].label = old_label;
                    let fallback = fallbacks[holder];
                    if !adopt_if_better(parse, &changed, &[leaf, holder])
                        && (fallback == unknown || parse.draft.holder(fallback).is_none())
                    {
                        changed.leaves[holder].label = fallback;
                        adopt_if_better(parse, &changed, &[leaf, holder]);
                    }
                }
            }
            changed.leaves.clone_from(&parse.draft.leaves);
        }
    }
}

/// The best label for a leaf among those that no leaf holds.
fn fallback(parse: &Parse, leaf: usize) -> Label {
    let unknown = parse.model.unknown();
    let pool: Vec<PricedLabel> = (0..=unknown)
        .filter(|&label| label == unknown || parse.draft.holder(label).is_none())
        .map(|label| PricedLabel { label, price: 0 })
        .collect();
    regrow::best_label(parse, parse.draft.leaves[leaf].path, &pool)
}

fn adopt_if_better(parse: &mut Parse, changed: &Draft, affected: &[usize]) -> bool {
    let better = changed.leaves.len() <= MOST_LEAVES
        && changed.leaves != parse.draft.leaves
        && parse.improvement(changed, affected) > Some(0);
    if better {
        parse.adopt(changed.clone());
    }
    better
}
