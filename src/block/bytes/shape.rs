//! The tree that a piece's code lengths stand for.
//!
//! Bytes of one length are cut into bundles of 2^k. A bundle is one leaf, k
//! levels nearer the root, and k plain bits pick its member: the same cost in
//! bits, for fewer passes over the data.

use crate::error::Fault;

pub(in crate::block) const MAX_CODE_LEN: usize = 32;
const MAX_BUNDLE_LEN: usize = 128;

/// Checks that so many codes of each length leave no gap and do not overlap.
pub(in crate::block) fn check_complete(
    codes_of_len: &[usize; MAX_CODE_LEN + 1],
) -> Result<(), Fault> {
    let shares = (1..=MAX_CODE_LEN).map(|len| (codes_of_len[len] as u64) << (MAX_CODE_LEN - len));
    (shares.sum::<u64>() == 1 << MAX_CODE_LEN)
        .then_some(())
        .ok_or(Fault::InvalidCode)
}

#[derive(Clone, Copy)]
struct Leaf {
    depth: usize,
    first_member: usize,
    members: usize,
}

/// One depth of the tree. Its inner nodes come first, then its leaves.
///
/// The nodes below it are the 0-children of its inner nodes, in order, and then
/// their 1-children, in reverse.
#[derive(Clone)]
pub(super) struct Level {
    pub(super) inner_nodes: usize,
    leaves: std::ops::Range<usize>,
}

pub(super) struct Shape {
    /// The bytes by code length, then by value. Those without a code are in no leaf.
    members: [u8; 256],
    leaves: Vec<Leaf>,
    pub(super) levels: Vec<Level>,
}

impl Default for Shape {
    fn default() -> Self {
        Self {
            members: [0; 256],
            leaves: Vec::new(),
            levels: Vec::new(),
        }
    }
}

impl Shape {
    pub(super) fn rebuild(&mut self, lengths: &[u8; 256]) -> Result<(), Fault> {
        let mut codes_of_len = [0; MAX_CODE_LEN + 1];
        lengths
            .iter()
            .for_each(|&len| codes_of_len[usize::from(len)] += 1);
        check_complete(&codes_of_len)?;

        self.leaves.clear();
        let mut next_of_len = [0; MAX_CODE_LEN + 1];
        let mut first_member = codes_of_len[0];
        for (len, mut left) in codes_of_len.into_iter().enumerate().skip(1) {
            next_of_len[len] = first_member;
            while left > 0 {
                let bits = left.min(MAX_BUNDLE_LEN).ilog2() as usize;
                let (depth, members) = (len - bits, 1 << bits);
                self.leaves.push(Leaf {
                    depth,
                    first_member,
                    members,
                });
                first_member += members;
                left -= members;
            }
        }
        for (byte, &len) in (0..=255).zip(lengths) {
            let next = &mut next_of_len[usize::from(len)];
            self.members[*next] = byte;
            *next += 1;
        }
        self.leaves.sort_by_key(|leaf| leaf.depth);

        self.levels.clear();
        let (mut nodes, mut first) = (1, 0);
        while nodes > 0 {
            let depth = self.levels.len();
            let count = self.leaves[first..]
                .iter()
                .take_while(|leaf| leaf.depth == depth)
                .count();
            let (inner_nodes, leaves) = (nodes - count, first..first + count);
            self.levels.push(Level {
                inner_nodes,
                leaves,
            });
            (nodes, first) = (2 * inner_nodes, first + count);
        }
        Ok(())
    }

    /// The members of each of a level's leaves.
    pub(super) fn leaves(&self, level: &Level) -> impl Iterator<Item = &[u8]> {
        let leaves = self.leaves[level.leaves.clone()].iter();
        leaves.map(|leaf| &self.members[leaf.first_member..][..leaf.members])
    }
}
