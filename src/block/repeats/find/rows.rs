//! A hash table whose rows each hold the latest places, in one cache line.

use super::compare::{Repeat, WORD, common_len, fetch, hash, word};
use crate::buffer::Buffer;

const ROW_LEN: usize = 16;
/// Shorter repeats than this crowd out the longer ones.
const KEY_LEN: usize = 5;
/// Larger tables leave the last cache.
const MOST_ENTRIES: usize = 1 << 20;
/// An entry has a place in these bits, and more of its hash above them, so that
/// most misses never touch the block.
const PLACE_BITS: u32 = 25;
/// Rows are fetched this many places before they are needed.
const AHEAD: usize = 8;
/// Repeats this long are found however many shorter ones crowd their row.
const LONG_KEY: usize = 2 * WORD;
/// Within a repeat, the long table takes one place in this many.
const LONG_STEP: usize = 4;

pub(in crate::block::repeats) struct Rows<'a> {
    block: &'a [u8],
    rows: &'a mut [[u32; ROW_LEN]],
    long: &'a mut [u32],
    depth: usize,
    /// The first place that has been neither entered nor passed over.
    next: usize,
}

impl<'a> Rows<'a> {
    /// The bytes at the end of a block that no search may start in.
    pub(in crate::block::repeats) const MARGIN: usize = AHEAD + LONG_KEY;

    pub(in crate::block::repeats) fn new(
        block: &'a [u8],
        depth: usize,
        space: &'a mut Buffer<u32>,
    ) -> Self {
        let entries = block
            .len()
            .next_power_of_two()
            .clamp(64 * ROW_LEN, MOST_ENTRIES);
        let space = space.reset(2 * entries);
        space.fill(0);
        let (rows, long) = space.split_at_mut(entries);
        Self {
            block,
            rows: rows.as_chunks_mut().0,
            long,
            depth,
            next: 1,
        }
    }

    /// The row of a place, and its entry.
    #[inline(always)]
    fn short_key(&self, place: usize) -> (usize, u32) {
        key(
            hash(word(self.block, place), KEY_LEN),
            place,
            self.rows.len(),
        )
    }

    #[inline(always)]
    fn long_key(&self, place: usize) -> (usize, u32) {
        let both =
            hash(word(self.block, place), WORD).rotate_left(32) ^ word(self.block, place + WORD);
        key(hash(both, WORD), place, self.long.len())
    }

    /// Enters a place in its row. Returns the row as it was, with zeros above each
    /// place whose hash agrees.
    #[inline(always)]
    fn enter(&mut self, place: usize) -> [u32; ROW_LEN] {
        fetch(self.rows, self.short_key(place + AHEAD).0);
        let (row, entry) = self.short_key(place);
        let row = &mut self.rows[row];
        let old = *row;
        row[1..].copy_from_slice(&old[..ROW_LEN - 1]);
        row[0] = entry;
        old.map(|old| old ^ entry ^ place as u32)
    }

    /// The same for the long table.
    #[inline(always)]
    fn enter_long(&mut self, place: usize) -> u32 {
        let (slot, entry) = self.long_key(place);
        std::mem::replace(&mut self.long[slot], entry) ^ entry ^ place as u32
    }

    /// Leaves the places before `place` out.
    #[inline(always)]
    pub(in crate::block::repeats) fn pass_over(&mut self, place: usize) {
        self.next = self.next.max(place);
    }

    #[inline(always)]
    pub(in crate::block::repeats) fn enter_up_to(&mut self, place: usize) {
        for earlier in self.next..place {
            self.enter(earlier);
        }
        for earlier in (self.next + LONG_STEP - 1..place).step_by(LONG_STEP) {
            self.enter_long(earlier);
        }
        self.pass_over(place);
    }

    /// Shows `found` ever longer repeats at a place, which must be later than the last.
    #[inline(always)]
    pub(in crate::block::repeats) fn find(
        &mut self,
        place: usize,
        mut longest: usize,
        mut found: impl FnMut(Repeat),
    ) {
        if self.next < place {
            fetch(self.long, self.long_key(place).0);
            self.enter_up_to(place);
        }
        fetch(self.long, self.long_key(place + 1).0);
        let row = self.enter(place);
        self.next = place + 1;
        let block = self.block;
        // Only a closure that is an argument can have an attribute.
        let mut consider = std::convert::identity(
            #[inline(always)]
            |earlier: usize| {
                // Only a repeat that has the byte after the longest so far can be longer.
                let last_four = |start: usize| {
                    block
                        .get(start + longest - 3..)
                        .and_then(<[u8]>::first_chunk::<4>)
                };
                if last_four(earlier) == last_four(place) {
                    let len = common_len(block, earlier, place);
                    if len > longest {
                        longest = len;
                        found(Repeat {
                            len: len as u32,
                            offset: (place - earlier) as u32,
                        });
                    }
                }
            },
        );
        let mut agreeing = 0u32;
        for (index, entry) in row.into_iter().enumerate() {
            agreeing |= u32::from(entry >> PLACE_BITS == 0) << index;
        }
        // All are fetched before any is compared, so that the waits overlap.
        let (mut candidates, count) =
            ([0; ROW_LEN], self.depth.min(agreeing.count_ones() as usize));
        for candidate in &mut candidates[..count] {
            *candidate = row[agreeing.trailing_zeros() as usize % ROW_LEN];
            fetch(block, *candidate as usize);
            agreeing &= agreeing - 1;
        }
        for &candidate in &candidates[..count] {
            consider(candidate as usize);
        }
        let long = self.enter_long(place);
        if long >> PLACE_BITS == 0 {
            consider(long as usize);
        }
    }
}

#[inline(always)]
fn key(hash: u64, place: usize, slots: usize) -> (usize, u32) {
    let index = (hash >> 40) as usize & (slots - 1);
    (index, ((hash >> 33) as u32) << PLACE_BITS | place as u32)
}
