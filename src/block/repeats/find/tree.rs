//! Binary trees of the latest positions, sorted by the bytes that follow them.
//!
//! Each new position becomes the root of the tree for its hash. The way down splits
//! the old tree in two, and meets the nearest match of every length.

use super::compare::{Match, WORD, hash, match_len_at, prefetch_at, word};
use crate::buffer::Buffer;

/// The trees hold this many positions, at eight bytes each.
const MAX_NODES: usize = 8 << 20;
/// Positions with the same first bytes, this many, share a tree.
const KEY_LEN: usize = 4;
/// Shorter matches than that pay only if they are near, so a small table finds them.
const SHORT_KEY_LEN: usize = 3;
const SHORT_BITS: u32 = 15;
/// Beyond the trees, matches are found by one position in this many, keyed by as many bytes.
const FAR_KEY_LEN: usize = 2 * WORD;
/// Roots are fetched this many positions before they are needed.
const AHEAD: usize = 8;
/// Position 0 is never inserted, so it can stand for none.
const NONE: u32 = 0;

pub(in crate::block::repeats) struct Tree<'a> {
    block: &'a [u8],
    roots: Buffer<u32>,
    /// A ring with the lesser and the greater child of each position.
    children: Buffer<u32>,
    short: Buffer<u32>,
    far: Buffer<u32>,
    depth: usize,
    nice_len: usize,
}

impl<'a> Tree<'a> {
    /// The bytes at the end of a block that no search may start in.
    pub(in crate::block::repeats) const MARGIN: usize = AHEAD + FAR_KEY_LEN;

    /// A search visits `depth` nodes at most, and ends at a match of `nice_len` bytes.
    pub(in crate::block::repeats) fn new(block: &'a [u8], depth: usize, nice_len: usize) -> Self {
        let positions = block.len().next_power_of_two().max(64);
        let nodes = positions.min(MAX_NODES);
        Self {
            block,
            roots: Buffer::zeroed(nodes / 2),
            children: Buffer::zeroed(2 * nodes),
            short: Buffer::zeroed(positions.min(1 << SHORT_BITS)),
            far: Buffer::zeroed(positions / 8),
            depth,
            nice_len,
        }
    }

    /// Inserts a position, and calls `found` with ever longer matches at it.
    #[inline(always)]
    pub(in crate::block::repeats) fn find(&mut self, pos: usize, mut found: impl FnMut(Match)) {
        let (block, mut longest) = (self.block, SHORT_KEY_LEN - 1);
        let compared = &block[..block.len().min(pos + self.nice_len)];
        // Only a closure that is an argument can have an attribute.
        let mut consider = std::convert::identity(
            #[inline(always)]
            |earlier: usize, len: usize| {
                if len > longest {
                    longest = len;
                    found(Match {
                        len: len as u32,
                        offset: (pos - earlier) as u32,
                    });
                }
            },
        );
        let slot = |table: &[u32], hash: u64| (hash >> 40) as usize & (table.len() - 1);
        let far_hash = |pos| {
            hash(
                hash(word(block, pos), WORD).rotate_left(32) ^ word(block, pos + WORD),
                WORD,
            )
        };
        let (roots, children, short, far) = (
            &mut self.roots[..],
            &mut self.children[..],
            &mut self.short[..],
            &mut self.far[..],
        );
        prefetch_at(roots, slot(roots, hash(word(block, pos + AHEAD), KEY_LEN)));
        prefetch_at(far, slot(far, far_hash(pos + AHEAD)));
        let next_root = roots[slot(roots, hash(word(block, pos + 1), KEY_LEN))] as usize;
        let last_node = children.len() / 2 - 1;
        prefetch_at(children, 2 * (next_root & last_node));
        prefetch_at(block, next_root);

        let here = word(block, pos);
        let near = std::mem::replace(
            &mut short[slot(short, hash(here, SHORT_KEY_LEN))],
            pos as u32,
        ) as usize;
        consider(near, match_len_at(compared, near, pos));

        let mut node = std::mem::replace(&mut roots[slot(roots, hash(here, KEY_LEN))], pos as u32);
        // Where the next lesser and the next greater node are hung, and how many
        // bytes all nodes below are known to share from each side.
        let (mut lesser, mut greater) = (2 * (pos & last_node), 2 * (pos & last_node) + 1);
        let (mut lesser_len, mut greater_len) = (0, 0);
        let mut rest = [NONE; 2];
        for _ in 0..self.depth {
            let earlier = node as usize;
            if node == NONE {
                break;
            }
            let pair = 2 * (earlier & last_node);
            let below = [children[pair], children[pair + 1]];
            for child in below {
                prefetch_at(children, 2 * (child as usize & last_node));
                prefetch_at(block, child as usize);
            }
            let known: usize = lesser_len.min(greater_len);
            let len = known + match_len_at(compared, earlier + known, pos + known);
            consider(earlier, len);
            if pos - earlier > last_node {
                break;
            } else if pos + len == compared.len() {
                rest = below;
                break;
            } else if block[earlier + len] < block[pos + len] {
                children[lesser] = node;
                (lesser, lesser_len, node) = (pair + 1, len, below[1]);
            } else {
                children[greater] = node;
                (greater, greater_len, node) = (pair, len, below[0]);
            }
        }
        [children[lesser], children[greater]] = rest;

        let entry = &mut far[slot(far, far_hash(pos))];
        if *entry != NONE {
            consider(
                *entry as usize,
                match_len_at(compared, *entry as usize, pos),
            );
        }
        if pos.is_multiple_of(FAR_KEY_LEN) {
            *entry = pos as u32;
        }
    }
}
