//! The tree, and Huffman's way of growing it.

use super::ties::{NodeId, Rank, Waiting};
use super::{Bits, Convention, Frequencies, Weight, Zero};
use crate::error::CodeError;

/// Keeps a table of long, unrelated codes from filling the memory.
const MAX_BRANCHES: usize = 1 << 26;

/// A binary tree with a symbol on each leaf.
#[derive(Clone, Debug)]
pub struct Tree<S> {
    symbols: Vec<S>,
    branches: Vec<[Option<NodeId>; 2]>,
    /// One for each node, or none at all in a tree made from codes.
    weights: Vec<Weight>,
    root: Option<NodeId>,
}

impl<S> Tree<S> {
    /// Builds the Huffman tree: joins the two lightest nodes until one is left.
    /// The first node popped gets the bit 0, the second 1.
    ///
    /// Among equal weights, these are popped first:
    ///
    /// 1. a composite before a basic symbol;
    /// 2. of two basic symbols, the greater;
    /// 3. of two composites, the one created later.
    ///
    /// A lone symbol hangs from the root's 0 edge, so that its code has a bit.
    ///
    /// # Panics
    ///
    /// If there are more than 2³¹ symbols.
    pub fn new(frequencies: Frequencies<S>) -> Self {
        Self::with_convention(frequencies, Convention::default())
    }

    /// Like [`new`](Self::new), with another course's rules.
    pub fn with_convention(frequencies: Frequencies<S>, convention: Convention) -> Self {
        Self::grow(frequencies, convention, |_, _, _| {})
    }

    /// Like [`new`](Self::new), but shows its work. `watch` sees the queue at
    /// the start, and then each new composite with the queue that now holds it.
    pub fn new_watched(
        frequencies: Frequencies<S>,
        mut watch: impl for<'a> FnMut(Option<Node<'a, S>>, &mut dyn Iterator<Item = Node<'a, S>>),
    ) -> Self {
        Self::grow(frequencies, Convention::default(), |tree, joined, queue| {
            let node = |rank: &Rank| tree.node(rank.id);
            watch(joined.map(node), &mut queue.iter().map(node));
        })
    }

    fn grow(
        frequencies: Frequencies<S>,
        convention: Convention,
        mut show: impl FnMut(&Self, Option<&Rank>, &Waiting),
    ) -> Self {
        assert!(frequencies.len() <= 1 << 31, "too many symbols for a tree");
        let order = frequencies.in_order(convention.order());
        let (symbols, weights): (_, Vec<_>) = frequencies.into_iter().unzip();
        let leaves = order.into_iter().zip(0..).map(|(leaf, turn)| Rank {
            weight: weights[leaf],
            turn,
            id: leaf as NodeId,
        });
        let mut queue = Waiting::new(leaves, convention.ties());
        let mut tree = Self::unjoined(symbols, weights);

        show(&tree, None, &queue);
        while let Some((lighter, heavier)) = queue.pop_two() {
            let composite = tree.join(lighter, heavier, convention);
            queue.insert(composite);
            show(&tree, Some(&composite), &queue);
        }

        tree.root = queue.iter().next().map(|last| last.id);
        if let [lone] = tree.weights[..] {
            tree.weights.push(lone);
            tree.root = Some(tree.add_branch([tree.root, None]));
        }
        tree
    }

    /// The tree whose paths are the given codes. Each code comes with its leaf,
    /// an index into the sorted `symbols`; errors count entries as they come.
    pub(super) fn from_paths<'a>(
        symbols: Vec<S>,
        paths: impl Iterator<Item = (usize, &'a Bits)>,
    ) -> Result<Self, CodeError> {
        let leaves = symbols.len();
        let mut tree = Self::unjoined(symbols, Vec::new());
        if leaves > 0 {
            tree.root = Some(tree.add_branch([None; 2]));
        }
        // The first entry to reach each node, to blame if another collides with it.
        let mut owners = vec![0; leaves + 1];
        for (entry, (leaf, code)) in paths.enumerate() {
            let (last, way) = code.split_last().ok_or(CodeError::EmptyCode { entry })?;
            let mut branch = 0;
            for bit in way.iter().by_vals().map(usize::from) {
                let child = match tree.branches[branch][bit] {
                    Some(child) => child,
                    None if tree.branches.len() == MAX_BRANCHES => {
                        let limit = MAX_BRANCHES;
                        return Err(CodeError::TooManyBranches { limit });
                    }
                    None => {
                        owners.push(entry);
                        let child = tree.add_branch([None; 2]);
                        *tree.branches[branch][bit].insert(child)
                    }
                } as usize;
                branch = child.checked_sub(leaves).ok_or_else(|| {
                    let (shorter, longer) = (owners[child], entry);
                    CodeError::Prefix { shorter, longer }
                })?;
            }
            owners[leaf] = entry;
            if let Some(taken) = tree.branches[branch][usize::from(*last)].replace(leaf as NodeId) {
                let (first, second) = (owners[taken as usize], entry);
                return Err(if (taken as usize) < leaves {
                    CodeError::SameCode { first, second }
                } else {
                    let (shorter, longer) = (second, first);
                    CodeError::Prefix { shorter, longer }
                });
            }
        }
        Ok(tree)
    }

    /// The root, unless there are no symbols.
    pub fn root(&self) -> Option<Node<'_, S>> {
        self.root.map(|id| self.node(id))
    }

    /// The symbols on the leaves, sorted.
    pub fn symbols(&self) -> &[S] {
        &self.symbols
    }

    /// Visits every node, each before its children and 0 before 1.
    pub fn walk(&self) -> impl Iterator<Item = Visit<'_, S>> {
        self.root().into_iter().flat_map(Node::walk)
    }

    /// Gives the leaves these weights, in order of symbol, and each branch its
    /// children's sum. Only for a tree made from paths, where parents come first.
    pub(super) fn weigh(&mut self, leaves: impl Iterator<Item = Weight>) {
        self.weights = leaves.chain(self.branches.iter().map(|_| 0)).collect();
        for (index, children) in self.branches.iter().enumerate().rev() {
            let weights = children.iter().flatten();
            let sum = weights.map(|&child| self.weights[child as usize]).sum();
            self.weights[self.symbols.len() + index] = sum;
        }
    }

    /// Takes the tree apart into its symbols and their weights, if it has any.
    pub(super) fn into_leaves(mut self) -> (Vec<S>, Vec<Weight>) {
        self.weights.truncate(self.symbols.len());
        (self.symbols, self.weights)
    }

    fn unjoined(symbols: Vec<S>, weights: Vec<Weight>) -> Self {
        Self {
            branches: Vec::with_capacity(symbols.len()),
            symbols,
            weights,
            root: None,
        }
    }

    fn join(&mut self, first: Rank, second: Rank, convention: Convention) -> Rank {
        let id = self.add_branch(match convention.zero() {
            Zero::First => [Some(first.id), Some(second.id)],
            Zero::Second => [Some(second.id), Some(first.id)],
        });
        let composite = Rank::joining(&[first, second], id, convention.ties());
        self.weights.push(composite.weight);
        composite
    }

    fn add_branch(&mut self, children: [Option<NodeId>; 2]) -> NodeId {
        self.branches.push(children);
        (self.symbols.len() + self.branches.len() - 1) as NodeId
    }

    fn node(&self, id: NodeId) -> Node<'_, S> {
        Node { tree: self, id }
    }
}

/// A leaf or a branch of a [`Tree`].
#[derive(Debug)]
pub struct Node<'a, S> {
    tree: &'a Tree<S>,
    id: NodeId,
}

impl<S> Clone for Node<'_, S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S> Copy for Node<'_, S> {}

impl<'a, S> Node<'a, S> {
    /// A number that no other node of the tree has. A leaf's is its symbol's
    /// place in [`Tree::symbols`]; the branches follow without a gap, in a
    /// Huffman tree as they were joined.
    pub fn id(self) -> usize {
        self.id as usize
    }

    /// The symbol, if this is a leaf.
    pub fn symbol(self) -> Option<&'a S> {
        self.tree.symbols.get(self.id())
    }

    /// The weight of all the leaves below; unknown in a tree made from codes.
    pub fn weight(self) -> Option<Weight> {
        self.tree.weights.get(self.id()).copied()
    }

    /// The node at the end of the 0 edge (`false`) or the 1 edge (`true`).
    pub fn child(self, bit: bool) -> Option<Self> {
        let branch = self.id().checked_sub(self.tree.symbols.len())?;
        self.tree.branches[branch][usize::from(bit)].map(|id| self.tree.node(id))
    }

    /// Visits this node and all below it, each before its children and 0 before 1.
    pub fn walk(self) -> impl Iterator<Item = Visit<'a, S>> {
        let mut waiting = vec![(self, 0, None)];
        std::iter::from_fn(move || {
            let (node, depth, bit) = waiting.pop()?;
            for bit in [true, false] {
                waiting.extend(node.child(bit).map(|child| (child, depth + 1, Some(bit))));
            }
            Some(Visit { node, depth, bit })
        })
    }
}

/// A node as a walk comes upon it.
#[derive(Debug)]
pub struct Visit<'a, S> {
    node: Node<'a, S>,
    depth: usize,
    bit: Option<bool>,
}

impl<'a, S> Visit<'a, S> {
    /// The node.
    pub fn node(&self) -> Node<'a, S> {
        self.node
    }

    /// How many edges lie between it and the start of the walk.
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// The bit on the edge that leads to it; none at the start of the walk.
    pub fn bit(&self) -> Option<bool> {
        self.bit
    }
}
