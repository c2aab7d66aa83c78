//! A tree to draw, in any radix.

use huff::huffman::{CodeTable, Radix, Weight};
use huff::symbols::Symbol;

use super::labels::{label, unscaled};

/// A tree with what its labels need.
pub struct Figure<'a> {
    /// Each node before its children, and those in the order of their digits.
    items: Vec<Item<'a>>,
    pub(super) scale: Weight,
    pub(super) radix: Radix,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Content<'a> {
    Branch,
    Symbol(&'a Symbol),
    /// A leaf of weight zero, which fills a merge in a radix above 2.
    Dummy,
}

/// The end of a path.
pub struct Leaf<'a> {
    pub code: &'a str,
    pub content: Content<'a>,
    pub weight: Option<Weight>,
}

struct Item<'a> {
    id: usize,
    content: Content<'a>,
    weight: Option<Weight>,
    depth: usize,
    /// The parent's index, and the digit on the edge from it.
    edge: Option<(usize, u8)>,
    /// The index after the last node below this one.
    end: usize,
}

impl<'a> Figure<'a> {
    /// The weights are shown divided by `scale`, as the user wrote them.
    pub fn new(table: &'a CodeTable<Symbol>, scale: Weight) -> Self {
        let items = table.tree().walk().map(|visit| Item {
            id: visit.node().id(),
            content: visit
                .node()
                .symbol()
                .map_or(Content::Branch, Content::Symbol),
            weight: visit
                .node()
                .weight()
                .filter(|_| visit.node().symbol().is_some()),
            depth: visit.depth(),
            edge: visit.bit().map(|bit| (0, bit.into())),
            end: 0,
        });
        Self::linked(items.collect(), scale, Radix::BINARY)
    }

    /// The tree of a prefix code.
    pub fn of_leaves(mut leaves: Vec<Leaf<'a>>, scale: Weight, radix: Radix) -> Self {
        leaves.sort_by_key(|leaf| leaf.code);
        let (mut items, mut previous) = (Vec::new(), None::<&[u8]>);
        for leaf in leaves {
            let code = leaf.code.as_bytes();
            let shared = |previous: &[u8]| {
                previous
                    .iter()
                    .zip(code)
                    .take_while(|(a, b)| a == b)
                    .count()
            };
            for depth in previous.map_or(0, |previous| shared(previous) + 1)..=code.len() {
                let is_leaf = depth == code.len();
                items.push(Item {
                    id: items.len(),
                    content: if is_leaf {
                        leaf.content
                    } else {
                        Content::Branch
                    },
                    weight: leaf.weight.filter(|_| is_leaf),
                    depth,
                    edge: code[..depth].last().map(|digit| (0, digit - b'0')),
                    end: 0,
                });
            }
            previous = Some(code);
        }
        Self::linked(items, scale, radix)
    }

    /// Works out each node's parent and end from the depths, and the branches' weights.
    fn linked(mut items: Vec<Item<'a>>, scale: Weight, radix: Radix) -> Self {
        let mut ancestors = Vec::new();
        for (index, item) in items.iter_mut().enumerate() {
            ancestors.truncate(item.depth);
            item.edge = ancestors.last().copied().zip(item.edge.map(|edge| edge.1));
            item.end = index + 1;
            ancestors.push(index);
        }
        for index in (0..items.len()).rev() {
            let Item {
                weight, edge, end, ..
            } = items[index];
            if let Some((parent, _)) = edge {
                let parent = &mut items[parent];
                parent.end = parent.end.max(end);
                parent.weight = weight.map(|weight| weight + parent.weight.unwrap_or(0));
            }
        }
        Self {
            items,
            scale,
            radix,
        }
    }

    pub(super) fn root(&self) -> Option<Node<'_>> {
        self.nodes().next()
    }

    pub(super) fn nodes(&self) -> impl Iterator<Item = Node<'_>> {
        (0..self.items.len()).map(|index| Node {
            figure: self,
            index,
        })
    }
}

#[derive(Clone, Copy)]
pub(super) struct Node<'a> {
    figure: &'a Figure<'a>,
    /// Its place in a walk from the root.
    pub index: usize,
}

impl<'a> Node<'a> {
    fn item(self) -> &'a Item<'a> {
        &self.figure.items[self.index]
    }

    fn at(self, index: usize) -> Self {
        Self { index, ..self }
    }

    pub fn id(self) -> usize {
        self.item().id
    }

    pub fn depth(self) -> usize {
        self.item().depth
    }

    pub fn content(self) -> Content<'a> {
        self.item().content
    }

    pub fn is_leaf(self) -> bool {
        self.content() != Content::Branch
    }

    /// The parent, and the digit on the edge from it.
    pub fn edge(self) -> Option<(Self, u8)> {
        self.item()
            .edge
            .map(|(parent, digit)| (self.at(parent), digit))
    }

    pub fn next_sibling(self) -> Option<Self> {
        let (parent, end) = (self.edge()?.0, self.item().end);
        (end < parent.item().end).then(|| self.at(end))
    }

    /// Each child, with the digit that leads to it.
    pub fn children(self) -> impl Iterator<Item = (Self, u8)> {
        let children = std::iter::successors(self.walk().nth(1), |child| child.next_sibling());
        children.filter_map(|child| Some((child, child.edge()?.1)))
    }

    /// This node and all below it, each before its children.
    pub fn walk(self) -> impl Iterator<Item = Self> {
        (self.index..self.item().end).map(move |index| self.at(index))
    }

    /// How many symbols are at or below this node.
    pub fn symbols(self) -> usize {
        let is_symbol = |node: &Self| matches!(node.content(), Content::Symbol(_));
        self.walk().filter(is_symbol).count()
    }

    pub fn scaled_weight(self) -> Option<Weight> {
        self.item().weight
    }

    pub fn weight(self) -> Option<String> {
        Some(unscaled(self.scaled_weight()?, self.figure.scale))
    }

    /// What a leaf is called.
    pub fn name(self) -> Option<String> {
        match self.content() {
            Content::Branch => None,
            Content::Symbol(symbol) => Some(label(symbol)),
            Content::Dummy => Some("dummy".into()),
        }
    }

    /// A symbol's code. Other nodes have none.
    pub fn code(self) -> Option<String> {
        let edges = std::iter::successors(self.edge(), |(parent, _)| parent.edge());
        matches!(self.content(), Content::Symbol(_)).then(|| {
            let upward: Vec<char> = edges.map(|(_, digit)| char::from(b'0' + digit)).collect();
            upward.iter().rev().collect()
        })
    }
}
