//! The nodes that wait to be joined, under each tie rule.

use super::{Queue, Ties, Weight};

/// Leaves are numbered first, in order of symbol; then branches, as they are made.
pub(super) type NodeId = u32;

/// A waiting node. The lighter is popped first and, of two equals, the one whose
/// turn is lower. A tie rule only has to give each composite its turn.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank {
    pub(super) weight: Weight,
    /// For a leaf, its place in the order of the leaves.
    pub(super) turn: i64,
    pub(super) id: NodeId,
}

impl Rank {
    /// The rank of the composite `id`, which joins `nodes` in the order of their removal.
    pub(super) fn joining(nodes: &[Self], id: NodeId, ties: Ties) -> Self {
        let turn = match ties {
            Ties::Newest => -i64::from(id),
            Ties::Oldest | Ties::Heap => i64::from(id),
            Ties::EarliestLeaf => nodes
                .iter()
                .fold(i64::MAX, |turn, node| turn.min(node.turn)),
            Ties::LeftmostLeaf => nodes[0].turn,
        };
        // No sum overflows: `Frequencies` has checked the total.
        let weight = nodes.iter().map(|node| node.weight).sum();
        Self { weight, turn, id }
    }
}

pub(super) enum Waiting {
    Sorted(Queue<Rank>),
    /// The standard library's heap sifts in another way, and so breaks ties in another.
    Heap(Vec<Rank>),
}

impl Waiting {
    pub(super) fn new(leaves: impl Iterator<Item = Rank>, ties: Ties) -> Self {
        if ties != Ties::Heap {
            return Self::Sorted(leaves.collect());
        }
        let mut heap = Vec::new();
        leaves.for_each(|leaf| push(&mut heap, leaf));
        Self::Heap(heap)
    }

    pub(super) fn insert(&mut self, node: Rank) {
        match self {
            Self::Sorted(queue) => queue.insert(node),
            Self::Heap(heap) => push(heap, node),
        }
    }

    pub(super) fn pop_two(&mut self) -> Option<(Rank, Rank)> {
        match self {
            Self::Sorted(queue) => queue.pop_two(),
            Self::Heap(heap) => (heap.len() >= 2).then(|| (pop(heap), pop(heap))),
        }
    }

    /// Removes the `count` lightest nodes, or nothing if there are fewer.
    pub(super) fn pop_several(&mut self, count: usize) -> Option<Vec<Rank>> {
        self.iter().nth(count - 1)?;
        let lightest = |_| match self {
            Self::Sorted(queue) => queue.pop(),
            Self::Heap(heap) => Some(pop(heap)),
        };
        (0..count).map(lightest).collect()
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Rank> {
        let (queue, heap) = match self {
            Self::Sorted(queue) => (Some(queue), &[][..]),
            Self::Heap(heap) => (None, &heap[..]),
        };
        queue.into_iter().flat_map(Queue::iter).chain(heap)
    }
}

/// The node goes last, and rises while it is lighter than its parent.
fn push(heap: &mut Vec<Rank>, node: Rank) {
    let mut at = heap.len();
    heap.push(node);
    while at > 0 && node.weight < heap[(at - 1) / 2].weight {
        heap.swap(at, (at - 1) / 2);
        at = (at - 1) / 2;
    }
}

/// The last node takes the root's place, and sinks while it is heavier than a child.
fn pop(heap: &mut Vec<Rank>) -> Rank {
    let root = heap.swap_remove(0);
    let mut at = 0;
    // Of two equal children, `min_by_key` takes the left.
    while let Some(child) = (2 * at + 1..heap.len().min(2 * at + 3))
        .min_by_key(|&child| heap[child].weight)
        .filter(|&child| heap[child].weight < heap[at].weight)
    {
        heap.swap(at, child);
        at = child;
    }
    root
}
