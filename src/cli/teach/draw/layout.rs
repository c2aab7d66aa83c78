//! Where the nodes of a drawing go.
//!
//! Each leaf has a lane of its own, and each branch stands midway between its
//! outer children. A subtree thus keeps to its leaves' lanes, and nothing can overlap.

use super::figure::Node;

/// A node, with its place across the lanes.
pub(super) struct Placed<'a> {
    pub node: Node<'a>,
    pub across: f64,
    /// The parent's index, and the digit that leads here from it.
    pub edge: Option<(usize, u8)>,
}

/// Places a subtree, parents first, and returns the width of all its lanes.
pub(super) fn place<'a>(top: Node<'a>, lane: impl Fn(Node) -> f64) -> (Vec<Placed<'a>>, f64) {
    let mut placed = Vec::new();
    let mut breadth = 0.0;
    for node in top.walk() {
        let edge = node.edge().filter(|_| node.index > top.index);
        let edge = edge.map(|(parent, digit)| (parent.index - top.index, digit));
        let width = if node.is_leaf() { lane(node) } else { 0.0 };
        let across = breadth + width / 2.0;
        breadth += width;
        placed.push(Placed { node, across, edge });
    }

    for index in (0..placed.len()).rev() {
        if let Some((last, _)) = placed[index].node.children().last() {
            let [first, last] = [index + 1, last.index - top.index].map(|at| placed[at].across);
            placed[index].across = first.midpoint(last);
        }
    }
    (placed, breadth)
}
