//! The choices that Huffman's algorithm leaves open, and that each course makes its own way.

/// Which of two nodes of equal weight leaves the queue first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Ties {
    /// Composites, the latest first; then leaves.
    #[default]
    Newest,
    /// Leaves; then composites, the earliest first. This is a stable queue.
    Oldest,
    /// The node that holds the leaf that is first in the [`Order`].
    EarliestLeaf,
    /// Whichever a binary heap on weights alone gives, as with Java's
    /// `PriorityQueue`. The leaves are pushed in the [`Order`].
    Heap,
    /// The node whose leftmost leaf is first in the [`Order`], where the left of
    /// a composite is the node that was removed first. The usual program on Python's
    /// `heapq` does this: it compares lists of symbols, and joins them as `lo + hi`.
    LeftmostLeaf,
}

/// The order in which leaves of equal weight leave the queue.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Order {
    /// The greatest symbol first.
    #[default]
    Descending,
    /// The least symbol first.
    Ascending,
    /// As the weights were listed, or as the symbols first occurred.
    Listed,
}

/// Which of two joined nodes, in the order of their removal, gets the bit 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Zero {
    /// The first, which is never the heavier.
    #[default]
    First,
    /// The second.
    Second,
}

/// One way of making every open choice. All give codes of the same cost.
///
/// ```
/// use huff::huffman::{CodeTable, Convention, Frequencies, Order, Ties, Tree, Zero, digits};
///
/// // The textbooks' code of minimum variance.
/// let convention = Convention::new(Ties::Oldest)
///     .with_order(Order::Descending)
///     .with_zero(Zero::Second);
/// let weights = Frequencies::from_weights(('a'..).zip([4, 2, 2, 1, 1]))?;
/// let table = CodeTable::new(Tree::with_convention(weights, convention));
/// let codes: Vec<String> = table.iter().map(|(_, code)| digits(code)).collect();
/// assert_eq!(codes, ["00", "10", "11", "010", "011"]);
/// # Ok::<(), huff::CodeError>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Convention {
    ties: Ties,
    order: Order,
    zero: Zero,
}

impl Convention {
    /// A tie rule with its usual order, which is descending for
    /// [`Ties::Newest`] and otherwise ascending, and with 0 for the first node.
    pub fn new(ties: Ties) -> Self {
        let order = match ties {
            Ties::Newest => Order::Descending,
            _ => Order::Ascending,
        };
        let zero = Zero::First;
        Self { ties, order, zero }
    }

    /// Sets the order of the leaves.
    #[must_use]
    pub fn with_order(self, order: Order) -> Self {
        Self { order, ..self }
    }

    /// Sets which node gets the bit 0.
    #[must_use]
    pub fn with_zero(self, zero: Zero) -> Self {
        Self { zero, ..self }
    }

    /// The tie rule.
    pub fn ties(self) -> Ties {
        self.ties
    }

    /// The order of the leaves.
    pub fn order(self) -> Order {
        self.order
    }

    /// Which node gets the bit 0.
    pub fn zero(self) -> Zero {
        self.zero
    }

    /// Every convention, the default first.
    pub fn all() -> impl Iterator<Item = Self> {
        let rules = [
            Ties::Newest,
            Ties::Oldest,
            Ties::EarliestLeaf,
            Ties::Heap,
            Ties::LeftmostLeaf,
        ];
        let orders = [Order::Descending, Order::Ascending, Order::Listed];
        (rules.into_iter())
            .flat_map(move |ties| orders.map(|order| Self::new(ties).with_order(order)))
            .flat_map(|first| [first, first.with_zero(Zero::Second)])
    }
}
