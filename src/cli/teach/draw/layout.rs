//! Where the nodes of a drawing go.
//!
//! Each leaf has a lane of its own, and each branch stands midway between its
//! children. A subtree thus keeps to its leaves' lanes, and nothing can overlap.

use super::figure::Node;

/// A node, with its place across the lanes.
pub struct Placed<'a> {
    pub node: Node<'a>,
    pub depth: usize,
    pub across: f64,
    /// The parent's index, and the bit that leads here from it.
    pub edge: Option<(usize, bool)>,
}

/// Places a subtree, parents first, and returns the width of all its lanes.
pub fn place<'a>(top: Node<'a>, lane: impl Fn(Node) -> f64) -> (Vec<Placed<'a>>, f64) {
    let mut placed: Vec<Placed> = Vec::new();
    let mut ancestors: Vec<usize> = Vec::new();
    let mut breadth = 0.0;
    for visit in top.walk() {
        let (node, depth) = (visit.node(), visit.depth());
        ancestors.truncate(depth);
        let edge = ancestors.last().copied().zip(visit.bit());
        ancestors.push(placed.len());
        let mut across = 0.0;
        if node.symbol().is_some() {
            across = breadth + lane(node) / 2.0;
            breadth += lane(node);
        }
        placed.push(Placed {
            node,
            depth,
            across,
            edge,
        });
    }

    for index in (0..placed.len()).rev() {
        if let Some((parent, bit)) = placed[index].edge {
            let has_sibling = placed[parent].node.child(!bit).is_some();
            placed[parent].across += placed[index].across * if has_sibling { 0.5 } else { 1.0 };
        }
    }
    (placed, breadth)
}
