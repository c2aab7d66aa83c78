//! Collecting a block's sequences, and cutting them into sections.

use std::hint::select_unpredictable;

use super::find::match_len_before;
use super::format::{MAX_LITERALS, MAX_SEQUENCES, RepeatOffsets, Sequence};
use super::streams::{Section, Streams};
use crate::buffer::Buffer;
use crate::entropy::{ByteCoder, Splitting};

/// For a section's sequences and the sentinel. Sections of fewer spend longer on
/// their tables, and those of more leave the second cache.
const CAPACITY: usize = MAX_SEQUENCES / 2;
/// A longer match than this pays for itself many times over.
const MAX_DROPPED_LEN: usize = 1024;

/// The memory that a [`SectionWriter`] reuses.
#[derive(Default)]
pub(super) struct SectionBuffers {
    fields: Buffer<u32>,
    streams: Streams,
}

/// Takes a block's sequences in order, and writes each section when it is full.
pub(super) struct SectionWriter<'a> {
    block: &'a [u8],
    splitting: Splitting,
    /// The literal lengths, match lengths and offsets of the open section, after a sentinel.
    fields: &'a mut [[u32; CAPACITY]; 3],
    /// How many sequences and literals it has.
    sequences: usize,
    literals: usize,
    /// Where it starts, and the repeat offsets there.
    start: usize,
    reps: RepeatOffsets,
    streams: &'a mut Streams,
    coder: &'a mut ByteCoder,
    out: &'a mut Buffer,
    report: &'a mut dyn FnMut(usize),
}

impl<'a> SectionWriter<'a> {
    pub(super) fn new(
        block: &'a [u8],
        splitting: Splitting,
        SectionBuffers { fields, streams }: &'a mut SectionBuffers,
        coder: &'a mut ByteCoder,
        out: &'a mut Buffer,
        report: &'a mut dyn FnMut(usize),
    ) -> Self {
        let fields = fields.reset(3 * CAPACITY).as_chunks_mut().0;
        let fields: &mut [_; 3] = fields.try_into().expect("there are three");
        // No match reaches back over the sentinel.
        (fields[0][0], fields[1][0]) = (0, u32::MAX / 2);
        Self {
            block,
            splitting,
            fields,
            sequences: 0,
            literals: 0,
            start: 0,
            reps: RepeatOffsets::default(),
            streams,
            coder,
            out,
            report,
        }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, mut sequence: Sequence) {
        if self.literals + sequence.lit_len as usize > MAX_LITERALS
            || self.sequences == CAPACITY - 1
        {
            sequence.lit_len = self.make_room(sequence.lit_len as usize) as u32;
        }
        self.literals += sequence.lit_len as usize;
        self.sequences += 1;
        let ([lit_lens, match_lens, offsets], index) =
            (&mut *self.fields, self.sequences % CAPACITY);
        (lit_lens[index], match_lens[index], offsets[index]) =
            (sequence.lit_len, sequence.match_len, sequence.offset);
    }

    /// Adds a match, extended backwards, even over the one before it. That one is dropped
    /// if no more than `useless` bytes would be left of it.
    #[inline(always)]
    pub(super) fn push_extending_back(
        &mut self,
        anchor: usize,
        pos: usize,
        len: usize,
        offset: usize,
        useless: usize,
    ) {
        let literals = pos - anchor;
        // Without a limit, each match could go over all before it again.
        let back = match_len_before(self.block, pos - offset, pos, literals + MAX_DROPPED_LEN);
        let [last_literals, last_len] =
            [0, 1].map(|field| self.fields[field][self.sequences % CAPACITY] as usize);
        let drops = (back >= literals) & (back + useless >= literals + last_len);
        self.sequences -= usize::from(drops);
        self.literals -= select_unpredictable(drops, last_literals, 0);
        let gap = literals + select_unpredictable(drops, last_literals + last_len, 0);
        let reach = back.min(gap);
        self.push(Sequence::new(gap - reach, reach + len, offset));
    }

    /// Ends the block with the bytes from `anchor` on as literals.
    pub(super) fn finish(mut self, anchor: usize) {
        let mut rest = self.block.len() - anchor;
        if self.literals + rest > MAX_LITERALS {
            rest = self.make_room(rest);
        }
        self.write(rest);
    }

    /// Ends the section, and writes as many of the next literals as no section
    /// with a sequence could hold. Returns how many are left.
    #[inline(never)]
    fn make_room(&mut self, mut literals: usize) -> usize {
        self.write(0);
        while literals > MAX_LITERALS {
            self.write(MAX_LITERALS);
            literals -= MAX_LITERALS;
        }
        literals
    }

    /// Writes the open section, with so many literals after its last sequence.
    fn write(&mut self, trailing: usize) {
        let [lit_lens, match_lens, offsets] = self
            .fields
            .each_ref()
            .map(|field| &field[1..][..self.sequences]);
        let section = Section {
            block: self.block,
            start: self.start,
            reps: self.reps,
            lit_lens,
            match_lens,
            offsets,
            literals: self.literals + trailing,
        };
        if section.literals + self.sequences > 0 {
            (self.start, self.reps) =
                self.streams
                    .write(&section, self.splitting, self.coder, self.out);
            (self.report)(self.start);
        }
        (self.sequences, self.literals) = (0, 0);
    }
}
