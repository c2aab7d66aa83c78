//! Binary trees of the latest places, sorted by the bytes that follow them.
//!
//! Each new place becomes the root of the tree for its hash. The way down splits
//! the old tree in two, and meets the nearest repeat of every length.

use super::compare::{Repeat, WORD, common_len, fetch, hash, word};
use crate::buffer::Buffer;

/// The trees hold this many places, at eight bytes each.
const MOST_NODES: usize = 8 << 20;
/// Places with the same first bytes, this many, share a tree.
const KEY_LEN: usize = 4;
/// Shorter repeats than that pay only if they are near, so a small table finds them.
const SHORT_KEY_LEN: usize = 3;
const SHORT_BITS: u32 = 15;
/// Beyond the trees, repeats are found by one place in this many, keyed by as many bytes.
const FAR_KEY_LEN: usize = 2 * WORD;
/// Roots are fetched this many places before they are needed.
const AHEAD: usize = 8;
/// Place 0 is never entered, so it can stand for none.
const NONE: u32 = 0;

pub(in crate::block::repeats) struct Tree<'a> {
    block: &'a [u8],
    roots: Buffer<u32>,
    /// For each place, round and round: its lesser and its greater child.
    children: Buffer<u32>,
    short: Buffer<u32>,
    far: Buffer<u32>,
    depth: usize,
    nice_len: usize,
}

impl<'a> Tree<'a> {
    /// The bytes at the end of a block that no search may start in.
    pub(in crate::block::repeats) const MARGIN: usize = AHEAD + FAR_KEY_LEN;

    /// A search visits `depth` nodes at most, and ends at a repeat of `enough` bytes.
    pub(in crate::block::repeats) fn new(block: &'a [u8], depth: usize, nice_len: usize) -> Self {
        let places = block.len().next_power_of_two().max(64);
        let nodes = places.min(MOST_NODES);
        Self {
            block,
            roots: Buffer::zeroed(nodes / 2),
            children: Buffer::zeroed(2 * nodes),
            short: Buffer::zeroed(places.min(1 << SHORT_BITS)),
            far: Buffer::zeroed(places / 8),
            depth,
            nice_len,
        }
    }

    /// Enters a place, and shows `found` ever longer repeats at it.
    #[inline(always)]
    pub(in crate::block::repeats) fn find(&mut self, place: usize, mut found: impl FnMut(Repeat)) {
        let (block, mut longest) = (self.block, SHORT_KEY_LEN - 1);
        let compared = &block[..block.len().min(place + self.nice_len)];
        // Only a closure that is an argument can have an attribute.
        let mut consider = std::convert::identity(
            #[inline(always)]
            |earlier: usize, len: usize| {
                if len > longest {
                    longest = len;
                    found(Repeat {
                        len: len as u32,
                        offset: (place - earlier) as u32,
                    });
                }
            },
        );
        let slot = |table: &[u32], hash: u64| (hash >> 40) as usize & (table.len() - 1);
        let far_hash = |place| {
            hash(
                hash(word(block, place), WORD).rotate_left(32) ^ word(block, place + WORD),
                WORD,
            )
        };
        let (roots, children, short, far) = (
            &mut self.roots[..],
            &mut self.children[..],
            &mut self.short[..],
            &mut self.far[..],
        );
        fetch(
            roots,
            slot(roots, hash(word(block, place + AHEAD), KEY_LEN)),
        );
        fetch(far, slot(far, far_hash(place + AHEAD)));
        let next_root = roots[slot(roots, hash(word(block, place + 1), KEY_LEN))] as usize;
        let last_node = children.len() / 2 - 1;
        fetch(children, 2 * (next_root & last_node));
        fetch(block, next_root);

        let here = word(block, place);
        let near = std::mem::replace(
            &mut short[slot(short, hash(here, SHORT_KEY_LEN))],
            place as u32,
        ) as usize;
        consider(near, common_len(compared, near, place));

        let mut node =
            std::mem::replace(&mut roots[slot(roots, hash(here, KEY_LEN))], place as u32);
        // Where the next lesser and the next greater node are hung, and how many
        // bytes all nodes below are known to share from each side.
        let (mut lesser, mut greater) = (2 * (place & last_node), 2 * (place & last_node) + 1);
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
                fetch(children, 2 * (child as usize & last_node));
                fetch(block, child as usize);
            }
            let known: usize = lesser_len.min(greater_len);
            let len = known + common_len(compared, earlier + known, place + known);
            consider(earlier, len);
            if place - earlier > last_node {
                break;
            } else if place + len == compared.len() {
                rest = below;
                break;
            } else if block[earlier + len] < block[place + len] {
                children[lesser] = node;
                (lesser, lesser_len, node) = (pair + 1, len, below[1]);
            } else {
                children[greater] = node;
                (greater, greater_len, node) = (pair, len, below[0]);
            }
        }
        [children[lesser], children[greater]] = rest;

        let entry = &mut far[slot(far, far_hash(place))];
        if *entry != NONE {
            consider(
                *entry as usize,
                common_len(compared, *entry as usize, place),
            );
        }
        if place.is_multiple_of(FAR_KEY_LEN) {
            *entry = place as u32;
        }
    }
}
