//! Writing a section: a byte stream for each field of its sequences. Each pass does
//! one thing, so that most are done in vectors.

use super::format::{
    LONG, Literals, MORE_LEN, MORE_LITERALS, NEW, OffsetCode, Recent, Token, predicted,
};
use super::standard;
use crate::buffer::Buffer;
use crate::entropy::bits::{BitWriter, LOW_FIRST, WRITER_SLACK};
use crate::entropy::cost::cost_of;
use crate::entropy::{ByteCoder, Care};
use crate::simd::{ByteSet, Simd};

/// Few literals are gathered as this many bytes, which takes no branch.
const STEP: usize = 32;
/// Fewer literals than this save less as differences than it takes to count them.
const FEWEST_DIFFERENCES: usize = 1024;

/// Sequences, field by field, and then literals up to a total.
pub(super) struct Section<'a> {
    pub(super) block: &'a [u8],
    pub(super) start: usize,
    pub(super) recent: Recent,
    pub(super) counts: &'a [u32],
    pub(super) lengths: &'a [u32],
    pub(super) offsets: &'a [u32],
    pub(super) literals: usize,
}

#[derive(Default)]
pub(super) struct Streams {
    literals: Buffer,
    tokens: Buffer,
    counts: Field,
    lengths: Field,
    varints: Buffer,
    new_offsets: Buffer<u32>,
}

/// The counts or the lengths.
#[derive(Default)]
struct Field {
    /// A byte for each sequence.
    all: Buffer,
    /// Those that no token holds.
    large: Buffer,
}

impl Field {
    #[inline(always)]
    fn set<const LEAST_LARGE: usize>(&mut self, simd: Simd, values: &[u32], scratch: &mut Buffer) {
        let all = self.all.reset(values.len());
        for (byte, &value) in all.iter_mut().zip(values) {
            *byte = value.min(LONG as u32) as u8;
        }
        let small = const { ByteSet::of_ranges(&[(0, LEAST_LARGE as u8 - 1)]) };
        let bitmap = scratch.reset(all.len().div_ceil(8));
        simd.split(all, &small, bitmap, self.large.reset(all.len()));
        self.large
            .truncate(all.len() - simd.count_ones(bitmap, 0..all.len()));
    }
}

impl Streams {
    /// Returns where the section ends, and the recent offsets there.
    pub(super) fn write(
        &mut self,
        section: &Section,
        care: Care,
        coder: &mut ByteCoder,
        out: &mut Buffer,
    ) -> (usize, Recent) {
        let simd = coder.simd;
        let form = match care == Care::Thorough && section.literals >= FEWEST_DIFFERENCES {
            true => section.cheaper_form(),
            false => Literals::Plain,
        };
        let end = simd.run(
            #[inline(always)]
            || match form {
                Literals::Plain => section.gather::<false>(&mut self.literals),
                Literals::Differences => section.gather::<true>(&mut self.literals),
            },
        );
        let recent = simd.run(
            #[inline(always)]
            || self.split_fields(simd, section),
        );

        out.push(form as u8);
        out.push_varint(section.counts.len());
        out.push_varint(section.literals);
        out.push_varint(self.varints.len());
        coder.encode_with(&self.literals, care, None, out);
        coder.encode_with(&self.tokens, care, Some(&standard::TOKENS), out);
        coder.encode_with(&self.counts.large, care, Some(&standard::COUNTS), out);
        coder.encode_with(&self.lengths.large, care, Some(&standard::LENGTHS), out);
        coder.encode(&self.varints, out);
        // These two have done their jobs, and are in the cache.
        let (codes, plain) = (&mut self.tokens, &mut self.literals);
        simd.run(
            #[inline(always)]
            || split_offsets(&mut self.new_offsets, codes, plain),
        );
        coder.encode_with(codes, care, Some(&standard::OFFSETS), out);
        out.extend(plain);
        (end, recent)
    }

    #[inline(always)]
    fn split_fields(&mut self, simd: Simd, section: &Section) -> Recent {
        self.counts
            .set::<MORE_LITERALS>(simd, section.counts, &mut self.tokens);
        self.lengths
            .set::<MORE_LEN>(simd, section.lengths, &mut self.tokens);
        let (counts, lengths) = (&self.counts.all[..], &self.lengths.all[..]);

        let (tokens, new_offsets) = (
            self.tokens.reset(counts.len()),
            self.new_offsets.reset(counts.len()),
        );
        let (mut recent, mut new) = (section.recent, 0);
        for (token, &offset) in tokens.iter_mut().zip(section.offsets) {
            let source = recent.source_of(offset);
            recent = recent.after(source, offset);
            // Each is stored, and kept only if it is new, which takes no branch.
            (*token, new_offsets[new]) = (source as u8, offset);
            new += usize::from(source == NEW);
        }
        self.new_offsets.truncate(new);
        for ((token, &count), &len) in tokens.iter_mut().zip(counts).zip(lengths) {
            *token = Token::new(count.into(), len.into(), usize::from(*token)).0;
        }

        self.varints.truncate(0);
        for (counts, lengths) in section
            .counts
            .chunks(STEP)
            .zip(section.lengths.chunks(STEP))
        {
            let pairs = counts.iter().zip(lengths);
            if pairs
                .clone()
                .fold(0, |most, (&count, &len)| count.max(len).max(most))
                >= LONG as u32
            {
                let values = pairs.flat_map(|(&count, &len)| [count as usize, len as usize]);
                values
                    .filter_map(|value| value.checked_sub(LONG))
                    .for_each(|rest| self.varints.push_varint(rest));
            }
        }
        recent
    }
}

/// Writes the offsets' codes and plain bits, and spoils the offsets.
#[inline(always)]
fn split_offsets(offsets: &mut [u32], codes: &mut Buffer, plain: &mut Buffer) {
    let codes = codes.reset(offsets.len());
    for (code, offset) in codes.iter_mut().zip(offsets.iter_mut()) {
        (OffsetCode(*code), *offset) = OffsetCode::of(*offset);
    }
    let (space, mut bits) = (
        plain.reset(size_of_val(offsets) + WRITER_SLACK),
        BitWriter::<LOW_FIRST>::default(),
    );
    let ((code_pairs, last_code), (pairs, last)) =
        (codes.as_chunks::<2>(), offsets.as_chunks::<2>());
    for (codes, &[first, second]) in code_pairs.iter().zip(pairs) {
        let [first_bits, second_bits] = codes.map(|code| OffsetCode(code).plain_bits());
        bits.put(
            space,
            u64::from(second) << first_bits | u64::from(first),
            first_bits + second_bits,
        );
    }
    if let ([code], [last]) = (last_code, last) {
        bits.put(space, (*last).into(), OffsetCode(*code).plain_bits());
    }
    plain.truncate(bits.byte_len());
}

impl Section<'_> {
    fn cheaper_form(&self) -> Literals {
        let (mut plain, mut differences) = ([0; 256], [0; 256]);
        let (mut at, mut last_offset) = (self.start, self.recent.last());
        for ((&count, &len), &offset) in self.counts.iter().zip(self.lengths).zip(self.offsets) {
            for (place, &byte) in (at..).zip(&self.block[at..at + count as usize]) {
                plain[usize::from(byte)] += 1;
                differences
                    [usize::from(byte.wrapping_sub(predicted(self.block, place, last_offset)))] +=
                    1;
            }
            (at, last_offset) = (at + (count + len) as usize, offset as usize);
        }
        Literals::cheaper(cost_of(&plain), cost_of(&differences))
    }

    /// Puts the literals into `out`, and returns where the section ends.
    #[inline(always)]
    fn gather<const DIFFERENCES: bool>(&self, out: &mut Buffer) -> usize {
        let space = out.reset(self.literals + STEP);
        let (mut at, mut last_offset, mut gathered) = (self.start, self.recent.last(), 0);
        for ((&count, &len), &offset) in self.counts.iter().zip(self.lengths).zip(self.offsets) {
            let count = count as usize;
            put_literals::<DIFFERENCES>(self.block, at, count, last_offset, &mut space[gathered..]);
            (at, last_offset, gathered) =
                (at + count + len as usize, offset as usize, gathered + count);
        }
        let trailing = self.literals - gathered;
        put_literals::<DIFFERENCES>(
            self.block,
            at,
            trailing,
            last_offset,
            &mut space[gathered..],
        );
        out.truncate(self.literals);
        at + trailing
    }
}

/// May spoil a step of `space` past the literals.
#[inline(always)]
fn put_literals<const DIFFERENCES: bool>(
    block: &[u8],
    at: usize,
    count: usize,
    last_offset: usize,
    space: &mut [u8],
) {
    if count <= STEP
        && (!DIFFERENCES || at >= last_offset)
        && let Some(mut step) = block[at..].first_chunk::<STEP>().copied()
    {
        if DIFFERENCES {
            let above = &block[at - last_offset..][..STEP];
            step = std::array::from_fn(|place| step[place].wrapping_sub(above[place]));
        }
        return space[..STEP].copy_from_slice(&step);
    }
    space[..count].copy_from_slice(&block[at..at + count]);
    if DIFFERENCES {
        for (place, literal) in (at..).zip(&mut space[..count]) {
            *literal = literal.wrapping_sub(predicted(block, place, last_offset));
        }
    }
}
