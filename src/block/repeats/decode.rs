//! Reading a repeats block.

use super::copy::Copier;
use super::fields::{Batch, COUNT, Field, Fields, LENGTH};
use super::filter::{Filter, STRETCH_LEN};
use super::format::{
    LONGEST_VARINT, Literals, MAX_LITERALS, MAX_SEQUENCES, NEW, OffsetCode, Recent, Token,
};
use super::standard;
use crate::buffer::Buffer;
use crate::entropy::ByteCoder;
use crate::entropy::wire::{Cursor, within};
use crate::error::Fault;
use crate::simd::LITERAL_SLACK;

#[derive(Default)]
pub(in crate::block) struct RepeatsDecoder {
    filters: Buffer,
    /// A section's streams, one after another.
    streams: Buffer,
    batch: Option<Box<Batch>>,
}

impl RepeatsDecoder {
    pub(in crate::block) fn decode(
        &mut self,
        coder: &mut ByteCoder,
        input: &mut Cursor,
        out: &mut [u8],
    ) -> Result<(), Fault> {
        let simd = coder.simd;
        coder.decode(input, self.filters.reset(out.len().div_ceil(STRETCH_LEN)))?;
        let (mut at, mut recent) = (0, Recent::default());
        while at < out.len() {
            at = simd.run(
                #[inline(always)]
                || self.section(coder, input, &mut recent, out, at),
            )?;
        }
        let stretches = out.chunks_mut(STRETCH_LEN).zip((0..).step_by(STRETCH_LEN));
        for ((stretch, start), &number) in stretches.zip(self.filters.iter()) {
            let filter = Filter::ALL.get(usize::from(number));
            filter
                .ok_or(Fault::unknown("filter", number))?
                .undo(simd, stretch, start);
        }
        Ok(())
    }

    /// Decodes a section that starts at `at`, and returns where it ends.
    #[inline(always)]
    fn section(
        &mut self,
        coder: &mut ByteCoder,
        input: &mut Cursor,
        recent: &mut Recent,
        out: &mut [u8],
        at: usize,
    ) -> Result<usize, Fault> {
        let form = match input.byte()? {
            0 => Literals::Plain,
            1 => Literals::Differences,
            other => return Err(Fault::unknown("form of literals", other)),
        };
        let sequences = input.varint(MAX_SEQUENCES)?;
        let literal_count = input.varint(MAX_LITERALS)?;
        let varint_bytes = input.varint(2 * LONGEST_VARINT * sequences)?;
        if sequences + literal_count == 0 {
            return Err(Fault::WrongLength);
        }
        let mut space = self
            .streams
            .reset(4 * sequences + varint_bytes + literal_count + LITERAL_SLACK);
        let mut read = |len: usize, slack: usize, code| {
            let stream = space
                .split_off_mut(..len + slack)
                .expect("all streams have room");
            coder
                .decode_with(input, code, &mut stream[..len])
                .map(|()| &*stream)
        };
        let literals = read(literal_count, LITERAL_SLACK, None)?;
        let tokens = read(sequences, 0, Some(&standard::TOKENS))?;
        let counts = read(
            count(tokens, |token| token.literals() == COUNT.least),
            0,
            Some(&standard::COUNTS),
        )?;
        let lengths = read(
            count(tokens, |token| token.len() == LENGTH.least),
            0,
            Some(&standard::LENGTHS),
        )?;
        let varints = Cursor(read(varint_bytes, 0, None)?);
        let codes = read(
            count(tokens, |token| token.source() == NEW),
            0,
            Some(&standard::OFFSETS),
        )?;
        check_least(counts, &COUNT)?;
        check_least(lengths, &LENGTH)?;
        let greatest = codes.iter().fold(0, |greatest, &code| code.max(greatest));
        within(Some(greatest.into()), OffsetCode::COUNT - 1)?;

        let simd = coder.simd;
        let mut copier = Copier::new(simd, form, literals, varints, out, at, recent.last());
        let mut fields = Fields {
            tokens,
            counts,
            lengths,
            codes,
            plain: input.0,
            plain_bits: 0,
        };
        let batch = self.batch.get_or_insert_default();
        while let Some(sequences) = batch.take_from(simd, &mut fields, recent) {
            copier.copy(sequences)?;
        }
        input.take_bits(fields.plain_bits)?;
        copier.finish()
    }
}

#[inline(always)]
fn count(tokens: &[u8], test: impl Fn(Token) -> bool) -> usize {
    // Sums that fit in a byte take the fewest vector operations.
    let count_few = |few: &[u8]| {
        usize::from(
            few.iter()
                .map(|&token| u8::from(test(Token(token))))
                .sum::<u8>(),
        )
    };
    let (whole, rest) = tokens.as_chunks::<128>();
    whole.iter().map(|few| count_few(few)).sum::<usize>() + count_few(rest)
}

/// A value that a token could hold has no place in a stream.
#[inline(always)]
fn check_least(values: &[u8], field: &Field) -> Result<(), Fault> {
    let least = values
        .iter()
        .fold(u8::MAX, |least, &value| value.min(least));
    (least >= field.least)
        .then_some(())
        .ok_or(Fault::MalformedNumber)
}
