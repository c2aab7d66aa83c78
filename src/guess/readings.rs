//! Every way to read a short string as the output of Huffman's algorithm.
//!
//! A tree grows as the bits are read, with each node that is met tried as a leaf and as a fork.
//! The number of trees roughly quadruples with each symbol.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::deadline::Deadline;
use super::search::{Reading, Search};
use super::tape::{Path, Tape, WINDOW_BITS};
use crate::huffman::{Bits, CodeTable, Frequencies, Tree, Weight};

/// The names of the symbols, from the most frequent. With so few, every code fits a window.
const LETTERS: &[u8; 52] = b"etaoinshrdlcumwfgypbvkjxqzETAOINSHRDLCUMWFGYPBVKJXQZ";
const _: () = assert!(LETTERS.len() <= WINDOW_BITS as usize);

/// Why a list of readings ends where it does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// There are no more.
    Complete,
    /// There are more than were asked for.
    Limit,
    /// The time ran out, so there may be more.
    Time,
}

/// The answer of [`Search::readings`].
#[derive(Clone, Debug)]
pub struct Readings {
    list: Vec<Reading>,
    ending: Ending,
}

impl Readings {
    /// The most symbols that a reading can have: one for each letter, small or capital.
    pub const MOST_SYMBOLS: usize = LETTERS.len();

    /// The readings, those with fewer symbols first, and then in the order of their sorted codes.
    pub fn list(&self) -> &[Reading] {
        &self.list
    }

    /// Whether the list is complete, and if not, why.
    pub fn ending(&self) -> Ending {
        self.ending
    }
}

impl Search {
    /// Lists the first `limit` readings of `bits` that have at most `max_symbols` symbols.
    ///
    /// A reading is a complete tree of two leaves or more, all of them used, that is an optimal code
    /// for the symbols that it cuts the bits into. Its symbols are named `e`, `t`, `a` and so on,
    /// from the most frequent; of two as frequent, the one that occurs first comes first.
    pub fn readings(&self, bits: &Bits, max_symbols: usize, limit: usize) -> Readings {
        let tape = Tape::new(bits);
        let deadline = Deadline::after(self.time_limit);
        let mut trees = Vec::new();
        let mut ending = Ending::Complete;
        for leaves in 2..=max_symbols.min(Readings::MOST_SYMBOLS) {
            let mut level = Level {
                tape: &tape,
                deadline: &deadline,
                leaves,
                // One more than the limit shows that the list is incomplete.
                wanted: (limit - trees.len()).saturating_add(1),
                nodes: Path::ROOT.children().map(Node::open).into(),
                found: BinaryHeap::new(),
                work: 0,
                timed_out: false,
            };
            level.explore(0);
            trees.extend(level.found.into_sorted_vec());
            if level.timed_out || trees.len() > limit {
                ending = if level.timed_out {
                    Ending::Time
                } else {
                    Ending::Limit
                };
                trees.truncate(limit);
                break;
            }
        }
        let list = trees.iter().map(|codes| spell(&tape, codes)).collect();
        Readings { list, ending }
    }
}

/// A node at the edge of a growing tree. It is open until it is used, and then a leaf.
#[derive(Clone, Copy)]
struct Node {
    path: Path,
    uses: usize,
}

impl Node {
    fn open(path: Path) -> Self {
        Self { path, uses: 0 }
    }
}

/// The search for trees with one number of leaves.
struct Level<'a> {
    tape: &'a Tape,
    deadline: &'a Deadline,
    leaves: usize,
    wanted: usize,
    /// From left to right.
    nodes: Vec<Node>,
    /// The first `wanted` trees so far, with the last of them on top.
    found: BinaryHeap<Vec<Path>>,
    work: usize,
    timed_out: bool,
}

impl Level<'_> {
    /// Reads on from `start`, trying each open node that it meets as a leaf and as a fork.
    ///
    /// Each call settles a node, so the recursion is at most twice as deep as there are letters.
    fn explore(&mut self, start: usize) {
        if self.is_out_of_time() || !self.can_fill_tree(start) {
            return;
        }
        let before = self.nodes.clone();
        let mut position = start;
        while position < self.tape.len() {
            let window = self.tape.window(position);
            let index = self.nodes.partition_point(|node| node.path.bits <= window) - 1;
            let Node { path, uses } = self.nodes[index];
            let next = position + path.len as usize;
            if uses == 0 && next <= self.tape.len() {
                self.nodes[index].uses = 1;
                self.explore(next);
                if self.nodes.len() < self.leaves {
                    self.nodes
                        .splice(index..=index, path.children().map(Node::open));
                    self.explore(position);
                }
                self.nodes = before;
                return;
            }
            self.nodes[index].uses += 1;
            self.work += 1;
            position = next;
        }
        if position == self.tape.len() && self.is_reading() {
            self.found
                .push(self.nodes.iter().map(|node| node.path).collect());
            if self.found.len() > self.wanted {
                self.found.pop();
            }
        }
        self.nodes = before;
    }

    /// Whether the bits from `position` on are enough to use every leaf that is still to come.
    fn can_fill_tree(&self, position: usize) -> bool {
        let open = self.nodes.iter().filter(|node| node.uses == 0);
        let lengths = open.map(|node| node.path.len as usize);
        let forks = self.leaves - self.nodes.len();
        let Some(shortest) = lengths.clone().min() else {
            return forks == 0;
        };
        // A fork turns one code into two that are a bit longer. The cheapest way to make them all
        // is to fork the shallowest nodes first.
        let mut at_depth = [0; 2 * LETTERS.len() + 1];
        lengths.clone().for_each(|len| at_depth[len] += 1);
        let (mut needed, mut depth) = (lengths.sum::<usize>(), shortest);
        for _ in 0..forks {
            depth += usize::from(at_depth[depth] == 0);
            at_depth[depth] -= 1;
            at_depth[depth + 1] += 2;
            needed += depth + 2;
        }
        needed <= self.tape.len() - position
    }

    fn is_reading(&self) -> bool {
        let nodes = &self.nodes;
        let outweighs_a_shorter_code = |node: &Node| {
            (nodes.iter()).any(|other| other.path.len < node.path.len && other.uses < node.uses)
        };
        // That quick test spares building a tree for nearly every candidate.
        if nodes.len() != self.leaves
            || nodes
                .iter()
                .any(|node| node.uses == 0 || outweighs_a_shorter_code(node))
        {
            return false;
        }
        let weights = nodes.iter().map(|node| node.uses as Weight).enumerate();
        let weights = Frequencies::from_weights(weights).expect("the indices are distinct");
        let optimal = CodeTable::new(Tree::new(weights));
        let least = optimal
            .iter()
            .map(|(&index, code)| nodes[index].uses * code.len());
        least.sum::<usize>() == self.tape.len()
    }

    fn is_out_of_time(&mut self) -> bool {
        self.work += 1;
        if self.work >= 1 << 12 {
            self.work = 0;
            self.timed_out = self.deadline.passed();
        }
        self.timed_out
    }
}

/// Cuts the tape by sorted, complete `codes`, and names them by frequency.
fn spell(tape: &Tape, codes: &[Path]) -> Reading {
    let mut symbols: Vec<u8> = Vec::new();
    let mut counts_and_firsts = vec![(Reverse(0), usize::MAX); codes.len()];
    let mut position = 0;
    while position < tape.len() {
        let window = tape.window(position);
        let index = codes.partition_point(|code| code.bits <= window) - 1;
        let (Reverse(count), first) = counts_and_firsts[index];
        counts_and_firsts[index] = (Reverse(count + 1usize), first.min(position));
        symbols.push(index as u8);
        position += codes[index].len as usize;
    }
    let rank = |own| {
        counts_and_firsts
            .iter()
            .filter(|&other| other < own)
            .count()
    };
    let letters: Vec<u8> = counts_and_firsts
        .iter()
        .map(|own| LETTERS[rank(own)])
        .collect();
    let text = symbols
        .iter()
        .map(|&index| letters[usize::from(index)])
        .collect();
    Reading::new(letters.iter().copied().zip(codes.iter().copied()), text, 0)
}
