//! Collecting a block's sequences, and cutting them into sections.

use std::hint::select_unpredictable;

use super::find::common_len_before;
use super::format::{MAX_LITERALS, MAX_SEQUENCES, Recent, Sequence};
use super::streams::{Section, Streams};
use crate::buffer::Buffer;
use crate::entropy::{ByteCoder, Care};

/// For a section's sequences and the sentinel. Sections of fewer spend longer on
/// their tables, and those of more leave the second cache.
const ROOM: usize = MAX_SEQUENCES / 2;
/// A longer repeat than this pays for itself many times over.
const LONGEST_DROPPED: usize = 1024;

/// The memory that a [`SectionWriter`] reuses.
#[derive(Default)]
pub(super) struct Space {
    fields: Buffer<u32>,
    streams: Streams,
}

/// Takes a block's sequences in order, and writes each section when it is full.
pub(super) struct SectionWriter<'a> {
    block: &'a [u8],
    care: Care,
    /// The counts, lengths and offsets of the open section, after a sentinel.
    fields: &'a mut [[u32; ROOM]; 3],
    /// How many sequences and literals it has.
    sequences: usize,
    literals: usize,
    /// Where it starts, and the recent offsets there.
    start: usize,
    recent: Recent,
    earlier_sequences: usize,
    streams: &'a mut Streams,
    coder: &'a mut ByteCoder,
    out: &'a mut Buffer,
    report: &'a mut dyn FnMut(usize),
}

impl<'a> SectionWriter<'a> {
    pub(super) fn new(
        block: &'a [u8],
        care: Care,
        Space { fields, streams }: &'a mut Space,
        coder: &'a mut ByteCoder,
        out: &'a mut Buffer,
        report: &'a mut dyn FnMut(usize),
    ) -> Self {
        let fields = fields.reset(3 * ROOM).as_chunks_mut().0;
        let fields: &mut [_; 3] = fields.try_into().expect("there are three");
        // No repeat reaches back over the sentinel.
        (fields[0][0], fields[1][0]) = (0, u32::MAX / 2);
        Self {
            block,
            care,
            fields,
            sequences: 0,
            literals: 0,
            start: 0,
            recent: Recent::default(),
            earlier_sequences: 0,
            streams,
            coder,
            out,
            report,
        }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, mut sequence: Sequence) {
        if self.literals + sequence.literals as usize > MAX_LITERALS || self.sequences == ROOM - 1 {
            sequence.literals = self.make_room(sequence.literals as usize) as u32;
        }
        self.literals += sequence.literals as usize;
        self.sequences += 1;
        let ([counts, lengths, offsets], index) = (&mut *self.fields, self.sequences % ROOM);
        (counts[index], lengths[index], offsets[index]) =
            (sequence.literals, sequence.len, sequence.offset);
    }

    /// Hands over a repeat that may reach back over the one before it. That one is dropped
    /// if no more than `useless` bytes would be left of it.
    #[inline(always)]
    pub(super) fn push_reaching_back(
        &mut self,
        anchor: usize,
        at: usize,
        len: usize,
        offset: usize,
        useless: usize,
    ) {
        let literals = at - anchor;
        // Without a limit, each repeat could go over all before it again.
        let back = common_len_before(self.block, at - offset, at, literals + LONGEST_DROPPED);
        let [last_literals, last_len] =
            [0, 1].map(|field| self.fields[field][self.sequences % ROOM] as usize);
        let drops = (back >= literals) & (back + useless >= literals + last_len);
        self.sequences -= usize::from(drops);
        self.literals -= select_unpredictable(drops, last_literals, 0);
        let gap = literals + select_unpredictable(drops, last_literals + last_len, 0);
        let reach = back.min(gap);
        self.push(Sequence::new(gap - reach, reach + len, offset));
    }

    /// Ends the block with the bytes from `anchor` on as literals. Returns how many
    /// sequences it has.
    pub(super) fn finish(mut self, anchor: usize) -> usize {
        let mut rest = self.block.len() - anchor;
        if self.literals + rest > MAX_LITERALS {
            rest = self.make_room(rest);
        }
        self.write(rest);
        self.earlier_sequences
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
        let [counts, lengths, offsets] = self
            .fields
            .each_ref()
            .map(|field| &field[1..][..self.sequences]);
        let section = Section {
            block: self.block,
            start: self.start,
            recent: self.recent,
            counts,
            lengths,
            offsets,
            literals: self.literals + trailing,
        };
        if section.literals + self.sequences > 0 {
            (self.start, self.recent) = self
                .streams
                .write(&section, self.care, self.coder, self.out);
            (self.report)(self.start);
        }
        self.earlier_sequences += self.sequences;
        (self.sequences, self.literals) = (0, 0);
    }
}
