//! Writing sequences as sections, each with codes of its own.

use super::find::common_len_before;
use super::format::{
    LONG, Literals, MAX_LITERALS, MAX_SEQUENCES, MORE_LEN, MORE_LITERALS, NEW, OffsetCode, Recent,
    Sequence, Token, predicted,
};
use super::standard;
use crate::buffer::Buffer;
use crate::entropy::bits::{BitWriter, LOW_FIRST, WRITER_SLACK};
use crate::entropy::cost::{Cost, cost_of};
use crate::entropy::{ByteCoder, Care};

/// Fewer spend longer on their tables, and more leave the second cache.
const SECTION_SEQUENCES: usize = MAX_SEQUENCES / 2;
/// A longer repeat than this pays for itself many times over.
const LONGEST_DROPPED: u32 = 1024;
/// Few literals are gathered as this many bytes, which takes no branch.
const STEP: usize = 32;

/// The memory that a [`SectionWriter`] reuses.
#[derive(Default)]
pub(super) struct Streams {
    sequences: Vec<Sequence>,
    tokens: Buffer,
    counts: Buffer,
    lengths: Buffer,
    varints: Buffer,
    new_offsets: Buffer<u32>,
    literals: Buffer,
}

/// Takes a block's sequences in order, and writes each section when it is full.
pub(super) struct SectionWriter<'a> {
    block: &'a [u8],
    care: Care,
    streams: &'a mut Streams,
    coder: &'a mut ByteCoder,
    out: &'a mut Buffer,
    report: &'a mut dyn FnMut(usize),
    /// Where the open section starts, and the recent offsets there.
    start: usize,
    recent: Recent,
    /// How many literals its sequences have.
    literals: usize,
}

impl<'a> SectionWriter<'a> {
    pub(super) fn new(
        block: &'a [u8],
        care: Care,
        streams: &'a mut Streams,
        coder: &'a mut ByteCoder,
        out: &'a mut Buffer,
        report: &'a mut dyn FnMut(usize),
    ) -> Self {
        Self {
            block,
            care,
            streams,
            coder,
            out,
            report,
            start: 0,
            recent: Recent::default(),
            literals: 0,
        }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, mut sequence: Sequence) {
        if self.literals + sequence.literals as usize > MAX_LITERALS
            || self.streams.sequences.len() == SECTION_SEQUENCES
        {
            sequence.literals = self.make_room(sequence.literals as usize) as u32;
        }
        self.literals += sequence.literals as usize;
        self.streams.sequences.push(sequence);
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
        useless: u32,
    ) {
        let (reach, literals) = (
            common_len_before(self.block, at - offset, at, at - anchor),
            at - anchor,
        );
        let mut sequence = Sequence::new(literals - reach, reach + len, offset);
        // Only a short one is looked at, or each repeat could go over all before it again.
        if reach == literals
            && let Some(&last) = self.streams.sequences.last()
            && last.len < LONGEST_DROPPED
        {
            let further = common_len_before(
                self.block,
                anchor - offset,
                anchor,
                (last.literals + last.len) as usize,
            ) as u32;
            if further + useless >= last.len {
                self.streams.sequences.pop();
                self.literals -= last.literals as usize;
                sequence = Sequence {
                    literals: last.literals + last.len - further,
                    len: sequence.len + further,
                    ..sequence
                };
            }
        }
        self.push(sequence);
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
        self.literals += trailing;
        if self.literals + self.streams.sequences.len() > 0 {
            self.coder.simd.run(
                #[inline(always)]
                || self.write_streams(trailing),
            );
            (self.report)(self.start);
        }
        self.streams.sequences.clear();
        self.literals = 0;
    }

    #[inline(always)]
    fn write_streams(&mut self, trailing: usize) {
        let form = self.form_of_literals();
        self.start = match form {
            Literals::Plain => self.gather_literals::<false>(trailing),
            Literals::Differences => self.gather_literals::<true>(trailing),
        };
        self.recent = self.streams.split_fields(self.recent);

        let Self {
            streams,
            coder,
            out,
            care,
            ..
        } = self;
        out.push(form as u8);
        out.push_varint(streams.sequences.len());
        out.push_varint(self.literals);
        out.push_varint(streams.varints.len());
        coder.encode_with(&streams.literals[..self.literals], *care, None, out);
        coder.encode_with(&streams.tokens, *care, Some(&standard::TOKENS), out);
        coder.encode_with(&streams.counts, *care, Some(&standard::COUNTS), out);
        coder.encode_with(&streams.lengths, *care, Some(&standard::LENGTHS), out);
        coder.encode(&streams.varints, out);

        let (codes, offsets) = (
            streams.tokens.reset(streams.new_offsets.len()),
            &streams.new_offsets[..],
        );
        let space = streams.varints.reset(size_of_val(offsets) + WRITER_SLACK);
        let mut bits = BitWriter::<LOW_FIRST>::default();
        for (byte, &offset) in codes.iter_mut().zip(offsets) {
            let (code, plain) = OffsetCode::of(offset);
            *byte = code.0;
            bits.put(space, plain.into(), code.plain_bits());
        }
        coder.encode_with(codes, *care, Some(&standard::OFFSETS), out);
        out.extend(&space[..bits.byte_len()]);
    }

    #[inline(always)]
    fn form_of_literals(&self) -> Literals {
        /// Fewer literals than this save less than it takes to count them.
        const FEWEST: usize = 1024;
        /// Differences decode more slowly, so they must save one part in this many.
        const MARGIN: Cost = 32;
        if self.literals < FEWEST || self.care != Care::Thorough {
            return Literals::Plain;
        }
        let (mut plain, mut differences) = ([0; 256], [0; 256]);
        let (mut at, mut last_offset) = (self.start, self.recent.last());
        for sequence in &self.streams.sequences {
            let count = sequence.literals as usize;
            for (place, &byte) in (at..).zip(&self.block[at..at + count]) {
                plain[usize::from(byte)] += 1;
                differences
                    [usize::from(byte.wrapping_sub(predicted(self.block, place, last_offset)))] +=
                    1;
            }
            at += count + sequence.len as usize;
            last_offset = sequence.offset as usize;
        }
        match cost_of(&differences) < cost_of(&plain) / MARGIN * (MARGIN - 1) {
            true => Literals::Differences,
            false => Literals::Plain,
        }
    }

    /// Returns where the section ends.
    #[inline(always)]
    fn gather_literals<const DIFFERENCES: bool>(&mut self, trailing: usize) -> usize {
        let (block, space) = (
            self.block,
            self.streams.literals.reset(self.literals + STEP),
        );
        let (mut at, mut last_offset, mut gathered) = (self.start, self.recent.last(), 0);
        let mut gather = std::convert::identity(
            #[inline(always)]
            |sequence: Sequence| {
                let count = sequence.literals as usize;
                if count <= STEP
                    && (!DIFFERENCES || at > 0)
                    && let Some(ahead) = block[at..].first_chunk::<STEP>()
                {
                    let mut step = *ahead;
                    if DIFFERENCES {
                        let above: [u8; STEP] = *block[at - last_offset..]
                            .first_chunk()
                            .expect("it starts before `ahead`");
                        step = std::array::from_fn(|place| step[place].wrapping_sub(above[place]));
                    }
                    space[gathered..gathered + STEP].copy_from_slice(&step);
                } else {
                    let literals = &mut space[gathered..gathered + count];
                    literals.copy_from_slice(&block[at..at + count]);
                    if DIFFERENCES {
                        for (place, literal) in (at..).zip(literals) {
                            *literal = literal.wrapping_sub(predicted(block, place, last_offset));
                        }
                    }
                }
                gathered += count;
                at += count + sequence.len as usize;
                last_offset = sequence.offset as usize;
            },
        );
        for &sequence in &self.streams.sequences {
            gather(sequence);
        }
        gather(Sequence::new(trailing, 0, 0));
        at
    }
}

impl Streams {
    /// Fills the streams of all fields but the literals.
    #[inline(always)]
    fn split_fields(&mut self, mut recent: Recent) -> Recent {
        let most = self.sequences.len();
        let (counts, lengths, new_offsets) = (
            self.counts.reset(most),
            self.lengths.reset(most),
            self.new_offsets.reset(most),
        );
        let (mut counted, mut measured, mut new) = (0, 0, 0);
        self.varints.truncate(0);
        for (token, sequence) in self.tokens.reset(most).iter_mut().zip(&self.sequences) {
            let (count, len) = (sequence.literals as usize, sequence.len as usize);
            let source = recent.source_of(sequence.offset);
            recent = recent.after(source, sequence.offset);
            *token = Token::new(count, len, source).0;
            // Each value is stored, and kept only if it is needed, which takes no branch.
            (counts[counted], lengths[measured], new_offsets[new]) =
                (count as u8, len as u8, sequence.offset);
            if count.max(len) >= LONG {
                (counts[counted], lengths[measured]) = (count.min(LONG) as u8, len.min(LONG) as u8);
                for rest in [count, len]
                    .into_iter()
                    .filter_map(|value| value.checked_sub(LONG))
                {
                    self.varints.push_varint(rest);
                }
            }
            counted += usize::from(count >= MORE_LITERALS);
            measured += usize::from(len >= MORE_LEN);
            new += usize::from(source == NEW);
        }
        self.counts.truncate(counted);
        self.lengths.truncate(measured);
        self.new_offsets.truncate(new);
        recent
    }
}
