//! The tree that a piece's code lengths stand for.
//!
//! Bytes of one length are cut into bundles of 2^k. A bundle is one leaf, k
//! levels nearer the root, and k extra bits pick its member: the same cost in
//! bits, for fewer passes over the data.

use super::table::Table;
use crate::error::Fault;

pub(crate) const MAX_CODE_LEN: usize = 32;
const MAX_BUNDLE_LEN: usize = 128;

/// Checks that so many codes of each length leave no gap and do not overlap.
pub(crate) fn check_complete(codes_of_len: &[usize; MAX_CODE_LEN + 1]) -> Result<(), Fault> {
    let shares = (1..=MAX_CODE_LEN).map(|len| (codes_of_len[len] as u64) << (MAX_CODE_LEN - len));
    (shares.sum::<u64>() == 1 << MAX_CODE_LEN)
        .then_some(())
        .ok_or(Fault::InvalidCode)
}

#[derive(Clone, Copy, Default)]
struct Leaf {
    code_len: u8,
    /// Its first member's position among the bytes of that length.
    first_member: u8,
    members: u8,
}

/// One depth of the tree. Its inner nodes come first, then its leaves.
///
/// The nodes below it are the 0-children of its inner nodes, in order, and then
/// their 1-children, in reverse.
#[derive(Clone, Copy, Default)]
pub(super) struct Level {
    pub(super) inner_nodes: usize,
    /// There is one of each size at most, unless all bytes make two bundles.
    leaves: [Leaf; MAX_BUNDLE_LEN.ilog2() as usize + 1],
    leaf_count: usize,
}

/// A run's bytes are listed this many at a time, which is one vector store.
const STRIDE: usize = 16;

#[derive(Default)]
pub(super) struct Shape {
    /// For each code length, its bytes in ascending order.
    members: Vec<[u8; 256 + STRIDE]>,
    pub(super) levels: Vec<Level>,
}

impl Shape {
    pub(super) fn rebuild(&mut self, table: &Table) -> Result<(), Fault> {
        self.members.resize(MAX_CODE_LEN + 1, [0; _]);
        let mut codes_of_len = [0; MAX_CODE_LEN + 1];
        for run in &table.0 {
            let len = usize::from(run.code_len);
            for done in (0..run.count()).step_by(STRIDE) {
                let first = run.first + done as u8;
                let bytes: [u8; STRIDE] =
                    std::array::from_fn(|step| first.wrapping_add(step as u8));
                self.members[len][codes_of_len[len] + done..][..STRIDE].copy_from_slice(&bytes);
            }
            codes_of_len[len] += run.count();
        }
        check_complete(&codes_of_len)?;

        self.levels.clear();
        self.levels.resize(MAX_CODE_LEN + 1, Level::default());
        for (len, count) in codes_of_len.into_iter().enumerate().skip(1) {
            let mut done = 0;
            while done < count {
                let bits = (count - done).min(MAX_BUNDLE_LEN).ilog2() as usize;
                let level = &mut self.levels[len - bits];
                level.leaves[level.leaf_count] = Leaf {
                    code_len: len as u8,
                    first_member: done as u8,
                    members: 1 << bits,
                };
                level.leaf_count += 1;
                done += 1 << bits;
            }
        }

        let (mut nodes, mut depth) = (1, 0);
        while nodes > 0 {
            let level = &mut self.levels[depth];
            level.inner_nodes = nodes - level.leaf_count;
            (nodes, depth) = (2 * level.inner_nodes, depth + 1);
        }
        self.levels.truncate(depth);
        Ok(())
    }

    /// The members of each of a level's leaves.
    pub(super) fn leaves<'a>(&'a self, level: &'a Level) -> impl Iterator<Item = &'a [u8]> {
        level.leaves[..level.leaf_count].iter().map(|leaf| {
            let of_len = &self.members[usize::from(leaf.code_len)];
            &of_len[leaf.first_member.into()..][..leaf.members.into()]
        })
    }
}
