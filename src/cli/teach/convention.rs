//! The flags that make huff build a code as a given course does.

use clap::ValueEnum;
use huff::huffman::{Convention, Order, Ties, Zero};

/// The flags that shape a tree, and so have no effect on a finished table.
pub const SHAPING: [&str; 3] = ["ties", "order", "zero"];

#[derive(clap::Args)]
#[command(next_help_heading = "Your course's conventions")]
pub struct ConventionFlags {
    /// Which of two nodes of equal weight goes first [default: newest]
    #[arg(long, value_name = "RULE")]
    ties: Option<TiesFlag>,
    /// The order of equal leaves [default: descending for newest, else ascending]
    #[arg(long)]
    order: Option<OrderFlag>,
    /// Which of the two nodes removed gets 0 [default: first]
    #[arg(long, value_name = "NODE")]
    zero: Option<ZeroFlag>,
    /// Add the end symbol EOF, of weight 1
    #[arg(long)]
    pub eof: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum TiesFlag {
    /// Composites, the latest first; then leaves
    Newest,
    /// Leaves; then composites, the earliest first
    Oldest,
    /// The node with the leaf that is first in --order, as with Python's heapq
    EarliestLeaf,
    /// As a binary heap gives them, such as Java's PriorityQueue
    Heap,
}

#[derive(Clone, Copy, ValueEnum)]
enum OrderFlag {
    /// The greatest symbol first
    Descending,
    /// The least symbol first
    Ascending,
    /// As the weights are listed, or as the symbols first occur
    Listed,
}

#[derive(Clone, Copy, ValueEnum)]
enum ZeroFlag {
    First,
    Second,
}

impl From<TiesFlag> for Ties {
    fn from(flag: TiesFlag) -> Self {
        match flag {
            TiesFlag::Newest => Self::Newest,
            TiesFlag::Oldest => Self::Oldest,
            TiesFlag::EarliestLeaf => Self::EarliestLeaf,
            TiesFlag::Heap => Self::Heap,
        }
    }
}

impl From<OrderFlag> for Order {
    fn from(flag: OrderFlag) -> Self {
        match flag {
            OrderFlag::Descending => Self::Descending,
            OrderFlag::Ascending => Self::Ascending,
            OrderFlag::Listed => Self::Listed,
        }
    }
}

impl From<ZeroFlag> for Zero {
    fn from(flag: ZeroFlag) -> Self {
        match flag {
            ZeroFlag::First => Self::First,
            ZeroFlag::Second => Self::Second,
        }
    }
}

impl ConventionFlags {
    pub fn convention(&self) -> Convention {
        let usual = Convention::new(self.ties.map(Ties::from).unwrap_or_default());
        usual
            .with_order(self.order.map_or(usual.order(), Order::from))
            .with_zero(self.zero.map_or(usual.zero(), Zero::from))
    }

    pub fn any_given(&self) -> bool {
        self.ties.is_some() || self.order.is_some() || self.zero.is_some() || self.eof
    }
}

/// Each of the [`SHAPING`] flags, with the value that selects a convention.
pub fn values(convention: Convention) -> impl Iterator<Item = (&'static str, String)> {
    fn name<Flag: ValueEnum + Copy + Into<T>, T: PartialEq>(choice: T) -> String {
        let flag = Flag::value_variants()
            .iter()
            .find(|&&flag| flag.into() == choice);
        let value = flag.and_then(Flag::to_possible_value);
        value.expect("every choice has a flag").get_name().into()
    }
    SHAPING.into_iter().zip([
        name::<TiesFlag, _>(convention.ties()),
        name::<OrderFlag, _>(convention.order()),
        name::<ZeroFlag, _>(convention.zero()),
    ])
}

/// A convention as it is typed.
pub fn flags(convention: Convention) -> String {
    let flags = values(convention).map(|(flag, value)| format!("--{flag} {value}"));
    flags.collect::<Vec<_>>().join(" ")
}
