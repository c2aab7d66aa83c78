//! A complete code under revision.

use std::ops::Range;

use super::model::{BIT, Label, Model, Score};
use crate::guess::tape::{Path, Tape};

/// The penalty for each leaf. Without it the tree would overfit, with a leaf for every oddity.
pub(super) fn leaf_cost(label: Label, model: &Model) -> Score {
    if label == model.unknown() {
        6 * BIT
    } else {
        7 * BIT
    }
}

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
