//! The merges that made a tree, read back from it, and the rules that settled its ties.

use huff::huffman::{self, Convention, Order, Ties, Tree, Zero};
use huff::symbols::Symbol;

use crate::cli::teach::draw::label;

pub type Node<'a> = huffman::Node<'a, Symbol>;

pub struct Merges<'a> {
    /// The composites, as they were made.
    made: Vec<Node<'a>>,
    /// Every node, as it left the queue. The root is last.
    leaving: Vec<Node<'a>>,
}

impl<'a> Merges<'a> {
    pub fn of(tree: &'a Tree<Symbol>, convention: Convention) -> Self {
        let (mut made, mut leaving): (Vec<_>, Vec<_>) =
            (tree.walk().map(|visit| visit.node())).partition(|node| node.symbol().is_none());
        // A lone symbol hangs from a root that no merge made.
        if leaving.len() < 2 {
            return Self {
                made: Vec::new(),
                leaving,
            };
        }
        made.sort_by_key(|node| node.id());
        let first = convention.zero() == Zero::Second;
        let pairs = made
            .iter()
            .flat_map(|node| [node.child(first), node.child(!first)]);
        leaving = pairs.chain([tree.root()]).flatten().collect();
        Self { made, leaving }
    }

    pub fn count(&self) -> usize {
        self.made.len()
    }

    /// The two nodes that follow `done` merges, as they left the queue, and their composite.
    pub fn after(&self, done: usize) -> [Node<'a>; 3] {
        [
            self.leaving[2 * done],
            self.leaving[2 * done + 1],
            self.made[done],
        ]
    }

    /// The nodes that wait after `done` merges, in the order in which they will leave.
    pub fn queue(&self, done: usize) -> impl Iterator<Item = Node<'a>> {
        let unmade = self.made.get(done).map_or(usize::MAX, |next| next.id());
        (self.leaving[2 * done..].iter().copied()).filter(move |node| node.id() < unmade)
    }
}

/// A node as `a`, or as `{a h}` with up to `most` symbols from the 0 side to the 1 side.
pub fn name(node: Node, most: usize) -> String {
    if let Some(symbol) = node.symbol() {
        return label(symbol);
    }
    let mut symbols = node.walk().filter_map(|visit| visit.node().symbol());
    let names: Vec<String> = symbols.by_ref().take(most).map(label).collect();
    let more = symbols.next().map_or("", |_| " …");
    format!("{{{}{more}}}", names.join(" "))
}

/// The rule that orders two nodes of equal weight, of which `composites` are not leaves.
pub fn tie_rule(convention: Convention, composites: usize) -> String {
    let (leaves, earliest) = match convention.order() {
        Order::Descending => (
            "a greater symbol goes before a lesser",
            "the greatest symbol",
        ),
        Order::Ascending => ("a lesser symbol goes before a greater", "the least symbol"),
        _ => (
            "symbols go in the order in which they came",
            "the symbol that came first",
        ),
    };
    match (convention.ties(), composites) {
        (Ties::Heap, _) => "the node that a binary heap gives first goes first",
        (_, 0) => leaves,
        (Ties::Newest, 1) => "a composite goes before a single symbol",
        (Ties::Newest, _) => "a newer composite goes before an older one",
        (Ties::Oldest, 1) => "a single symbol goes before a composite",
        (Ties::Oldest, _) => "an older composite goes before a newer one",
        (Ties::LeftmostLeaf, _) => {
            let side = if convention.zero() == Zero::First {
                "leftmost"
            } else {
                "rightmost"
            };
            return format!("the node with {earliest} as its {side} leaf goes first");
        }
        _ => return format!("the node that holds {earliest} goes first"),
    }
    .into()
}
