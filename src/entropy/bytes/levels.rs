//! Huffman coding with the bits transposed: one bitmap for each level of the
//! tree, so that both directions are a few passes of one vector operation. The
//! literature calls this a Huffman-shaped wavelet tree.
//!
//! Each depth has an array of the bytes that reach it, grouped by node. At
//! depth 0 that is the piece itself.

use super::shape::{Level, MAX_CODE_LEN, Shape};
use crate::buffer::Buffer;
use crate::entropy::wire::Cursor;
use crate::error::Fault;
use crate::simd::{ByteSet, Simd, packed_len};

#[derive(Default)]
pub(super) struct Levels {
    arrays: [Buffer; 2],
    /// How many bytes reach each node, depth after depth.
    sizes: Vec<usize>,
    /// The bytes under each node of two neighbouring depths.
    sets: [Vec<ByteSet>; 2],
}

impl Levels {
    pub(super) fn encode(&mut self, simd: Simd, shape: &Shape, piece: &[u8], out: &mut Buffer) {
        let ones = self.bytes_whose_next_bit_is_one(shape);
        let [above, below] = &mut self.arrays;
        self.sizes.clear();
        self.sizes.push(piece.len());
        let mut first_node = 0;
        for (depth, level) in shape.levels.iter().enumerate() {
            let array = if depth == 0 { piece } else { &above[..] };
            let (inner, mut runs) = array.split_at(inner_len(&self.sizes[first_node..], level));
            let bitmap = out.grow(inner.len().div_ceil(8));
            simd.split(inner, &ones[depth], bitmap, below.reset(inner.len()));

            let run_lens = &self.sizes[first_node + level.inner_nodes..];
            let bitmap = out.len() - inner.len().div_ceil(8)..out.len();
            for (members, &len) in shape.leaves(level).zip(run_lens) {
                let run;
                (run, runs) = runs.split_at(len);
                if members.len() > 1 && len > 0 {
                    simd.pack(run, members, out.grow(packed_len(len, members.len())));
                }
            }
            first_node = count_children(simd, &mut self.sizes, first_node, level, &out[bitmap]);
            std::mem::swap(above, below);
        }
    }

    fn bytes_whose_next_bit_is_one(&mut self, shape: &Shape) -> [ByteSet; MAX_CODE_LEN + 1] {
        let mut ones = [ByteSet::default(); MAX_CODE_LEN + 1];
        let [nodes, children] = &mut self.sets;
        for (depth, level) in shape.levels.iter().enumerate().rev() {
            nodes.clear();
            for node in 0..level.inner_nodes {
                let one_child = children[children.len() - 1 - node];
                ones[depth] = ones[depth].union(one_child);
                nodes.push(children[node].union(one_child));
            }
            nodes.extend(
                shape
                    .leaves(level)
                    .map(|members| members.iter().copied().collect::<ByteSet>()),
            );
            std::mem::swap(nodes, children);
        }
        ones
    }

    pub(super) fn decode(
        &mut self,
        simd: Simd,
        shape: &Shape,
        input: &mut Cursor,
        piece: &mut [u8],
    ) -> Result<(), Fault> {
        // Going down: find each level's bits, and from them the sizes below it.
        let mut starts = [(0, input.0); MAX_CODE_LEN + 1];
        self.sizes.clear();
        self.sizes.push(piece.len());
        let mut first_node = 0;
        for (level, start) in shape.levels.iter().zip(&mut starts) {
            *start = (first_node, input.0);
            let bitmap = input.take_bits(inner_len(&self.sizes[first_node..], level))?;
            let run_lens = &self.sizes[first_node + level.inner_nodes..];
            for (members, &len) in shape.leaves(level).zip(run_lens) {
                input.take_bits(len * members.len().ilog2() as usize)?;
            }
            first_node = count_children(simd, &mut self.sizes, first_node, level, bitmap);
        }

        // Coming up: the arrays take turns in the piece and in one buffer.
        let spare = self.arrays[0].reset(piece.len());
        for (depth, level) in shape.levels.iter().enumerate().rev() {
            let (array, below) = match depth % 2 {
                0 => (&mut *piece, &*spare),
                _ => (&mut *spare, &*piece),
            };
            let (sizes, mut bits) = (&self.sizes[starts[depth].0..], Cursor(starts[depth].1));
            let (inner, mut runs) = array.split_at_mut(inner_len(sizes, level));
            simd.merge(
                bits.take(inner.len().div_ceil(8))?,
                &below[..inner.len()],
                inner,
            );
            for (members, &len) in shape.leaves(level).zip(&sizes[level.inner_nodes..]) {
                let run;
                (run, runs) = runs.split_at_mut(len);
                match members {
                    [only] => run.fill(*only),
                    _ => simd.fill(bits.take(packed_len(len, members.len()))?, members, run),
                }
            }
        }
        Ok(())
    }
}

fn inner_len(sizes: &[usize], level: &Level) -> usize {
    sizes[..level.inner_nodes].iter().sum()
}

/// Appends the sizes of the nodes below a level, and returns where they start.
fn count_children(
    simd: Simd,
    sizes: &mut Vec<usize>,
    first_node: usize,
    level: &Level,
    bitmap: &[u8],
) -> usize {
    let (first_child, end) = (sizes.len(), sizes.len() + 2 * level.inner_nodes);
    sizes.resize(end, 0);
    let mut start = 0;
    for node in 0..level.inner_nodes {
        let size = sizes[first_node + node];
        let ones = simd.count_ones(bitmap, start..start + size);
        sizes[first_child + node] = size - ones;
        sizes[end - 1 - node] = ones;
        start += size;
    }
    first_child
}
