//! Choosing the filter of each stretch of a block, from a sample of its calls.

use super::filter::{CALLS, Filter, Marks, STRETCH_LEN, TILE_LEN, is_near, marks};
use super::find::{WORD, hash};
use crate::entropy::wire::padded;
use crate::simd::{ByteSet, Simd};

/// A quarter of a stretch of code has a few hundred calls, which is enough to judge by.
const TILES_PER_SAMPLE: usize = 4;
/// The top bytes of ARM's `bl`.
const LINK_TOPS: ByteSet = ByteSet::of_ranges(&[(0x94, 0x97)]);
/// About one sampled call lies in so many bytes of an archive of programs.
const BYTES_PER_CONTEXT: usize = 1 << 10;

pub(super) struct Detector {
    /// By the bytes after an x86 call and its rough distance: the last target, and their hash.
    by_context: Vec<[u32; 2]>,
}

impl Detector {
    pub(super) fn new(block_len: usize) -> Self {
        Self {
            by_context: vec![[0; 2]; (block_len / BYTES_PER_CONTEXT).next_power_of_two()],
        }
    }

    /// The filter under which the targets of a stretch's calls recur clearly more.
    pub(super) fn detect(&mut self, simd: Simd, stretch: &[u8], start: usize) -> Filter {
        let tiles = (start..).step_by(TILE_LEN).zip(stretch.chunks(TILE_LEN));
        let tiles = tiles.step_by(TILES_PER_SAMPLE);
        let mut calls = Recurrence::default();
        for (start, tile) in tiles.clone() {
            for_each_bit(&marks(simd, tile, &CALLS), |opcode| {
                let distance = u32::from_le_bytes(padded(tile, opcode + 1));
                if is_near(distance) {
                    let pos = (start + opcode) as u32;
                    let context = u64::from_le_bytes(padded(tile, opcode + 5));
                    calls.add(distance, pos);
                    calls.copies += usize::from(self.is_copy(context, distance, pos));
                }
            });
        }
        if calls.favours_absolute() {
            return Filter::X86;
        }
        let mut calls = Recurrence::default();
        for (start, tile) in tiles {
            let tops = marks(simd, tile, &LINK_TOPS).map(|marks| marks & 0x8888_8888_8888_8888);
            for_each_bit(&tops, |top| {
                let word = u32::from_le_bytes(padded(tile, top - 3));
                calls.add(word << 6, (((start + top) / 4) as u32) << 6);
            });
        }
        match calls.favours_absolute() {
            true => Filter::Arm64,
            false => Filter::None,
        }
    }

    /// Whether a call lies in a copy of code from another program, as when all in an
    /// archive link one library. Its distance is then about the same, and its target is not.
    fn is_copy(&mut self, context: u64, distance: u32, pos: u32) -> bool {
        let rough_distance = distance as i32 >> STRETCH_LEN.ilog2();
        let key = (hash(context ^ rough_distance as u64, WORD) >> 32) as u32;
        let slot = (key >> 16) as usize & (self.by_context.len() - 1);
        let target = distance.wrapping_add(pos);
        let [old_target, old_key] = std::mem::replace(&mut self.by_context[slot], [target, key]);
        old_key == key && old_target.abs_diff(target) as usize >= STRETCH_LEN / 2
    }
}

fn for_each_bit(marks: &Marks, mut visit: impl FnMut(usize)) {
    for (index, mut bits) in marks.iter().copied().enumerate() {
        while bits != 0 {
            visit(64 * index + bits.trailing_zeros() as usize);
            bits &= bits - 1;
        }
    }
}

/// How often calls have a distance, and a target, that was seen lately.
struct Recurrence {
    seen: [[u32; 256]; 2],
    again: [usize; 2],
    /// Calls in code that another program has too.
    copies: usize,
}

impl Default for Recurrence {
    fn default() -> Self {
        Self {
            seen: [[0; _]; 2],
            again: [0; 2],
            copies: 0,
        }
    }
}

impl Recurrence {
    /// Fewer targets than this recur by chance, or save too little to matter.
    const MIN_RECURRING: usize = 8;
    /// A sample sees both ends of few copies.
    const COPY_WEIGHT: usize = 6;

    fn add(&mut self, distance: u32, pos: u32) {
        for (which, value) in [distance, distance.wrapping_add(pos)]
            .into_iter()
            .enumerate()
        {
            let slot = &mut self.seen[which][(value.wrapping_mul(0x9e37_79b1) >> 24) as usize];
            self.again[which] += usize::from(std::mem::replace(slot, value) == value);
        }
    }

    fn favours_absolute(&self) -> bool {
        let [distances, positions] = self.again;
        positions >= Self::MIN_RECURRING + 2 * distances + Self::COPY_WEIGHT * self.copies
    }
}
