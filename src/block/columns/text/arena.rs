//! Where the decoder keeps a block's values: the pool, and after it what is made from the pool.

use std::ops::Range;

use super::format::END;
use super::marks::Marks;
use super::picture::MAX_RENDERED_LEN;
use crate::entropy::wire::within;
use crate::error::Fault;
use crate::simd::Simd;

/// Short values are copied as this many bytes, so as many follow the pool.
pub(super) const STEP: usize = 32;

/// A value's position and length. With the length `LONG`, the position is in a list instead.
pub(super) type Span = u32;
const LONG: usize = 127;
const LEN_BITS: u32 = 7;

/// The values whose lengths no span holds.
#[derive(Default)]
pub(super) struct LongValues(Vec<Range<usize>>);

impl LongValues {
    #[inline(always)]
    pub(super) fn span(&mut self, start: usize, len: usize) -> Span {
        if len < LONG {
            return (start << LEN_BITS | len) as Span;
        }
        self.0.push(start..start + len);
        ((self.0.len() - 1) << LEN_BITS | LONG) as Span
    }

    #[inline(always)]
    pub(super) fn total_len(&self, spans: &[Span]) -> usize {
        if self.0.is_empty() {
            return spans.iter().map(|span| span & LONG as Span).sum::<u32>() as usize;
        }
        (spans.iter().map(|&span| self.range(span).len())).fold(0, usize::saturating_add)
    }

    #[inline(always)]
    pub(super) fn range(&self, span: Span) -> Range<usize> {
        match ((span >> LEN_BITS) as usize, span as usize & LONG) {
            (index, LONG) => self.0[index].clone(),
            (start, len) => start..start + len,
        }
    }
}

pub(super) struct Arena<'a> {
    pub(super) bytes: &'a mut [u8],
    pub(super) long: LongValues,
    ends: Marks,
    pool_len: usize,
    /// Where the next string of the pool starts.
    pub(super) taken: usize,
    /// Where the next value is made.
    pub(super) end: usize,
    /// How many more bytes the block may make.
    allowance: usize,
}

impl<'a> Arena<'a> {
    /// The room for a pool, the values of a block of `len` bytes, and `spare` bytes more.
    pub(super) fn len_for(pool_len: usize, len: usize, spare: usize) -> usize {
        pool_len + STEP + len + spare + MAX_RENDERED_LEN
    }

    /// `bytes` start with the pool.
    pub(super) fn new(simd: Simd, bytes: &'a mut [u8], pool_len: usize, len: usize) -> Self {
        Self {
            ends: Marks::of(simd, &bytes[..pool_len], &[END]),
            bytes,
            long: LongValues::default(),
            pool_len,
            taken: 0,
            end: pool_len + STEP,
            allowance: len,
        }
    }

    /// Takes the pool's next string.
    #[inline(always)]
    pub(super) fn string(&mut self) -> Result<Range<usize>, Fault> {
        let string = self.taken..self.ends.next(self.taken);
        if string.end >= self.pool_len {
            return Err(Fault::PayloadTooShort);
        }
        self.taken = string.end + 1;
        Ok(string)
    }

    pub(super) fn finish(&self) -> Result<(), Fault> {
        (self.taken == self.pool_len)
            .then_some(())
            .ok_or(Fault::PayloadTooLong)
    }

    /// Counts `len` bytes as made.
    #[inline(always)]
    pub(super) fn spend(&mut self, len: usize) -> Result<(), Fault> {
        self.allowance = self.allowance.checked_sub(len).ok_or(Fault::WrongLength)?;
        Ok(())
    }

    /// The position that what is made from now on may not pass.
    pub(super) fn limit(&self) -> usize {
        self.end + self.allowance
    }

    /// Makes a value of the first `len` bytes of another, and the pool's next string.
    #[inline(always)]
    pub(super) fn prefixed(&mut self, other: Span, len: u32) -> Result<Span, Fault> {
        let (other, suffix, start) = (self.long.range(other), self.string()?, self.end);
        let len = within(Some(len.into()), other.len())?;
        self.spend(len + suffix.len())?;
        for from in [other.start..other.start + len, suffix] {
            match from.len() {
                ..=STEP => self
                    .bytes
                    .copy_within(from.start..from.start + STEP, self.end),
                _ => self.bytes.copy_within(from.clone(), self.end),
            }
            self.end += from.len();
        }
        Ok(self.long.span(start, self.end - start))
    }

    pub(super) fn value(&self, span: Span) -> &[u8] {
        &self.bytes[self.long.range(span)]
    }

    pub(super) fn source(&self) -> Source<'_> {
        Source {
            bytes: self.bytes,
            long: &self.long,
        }
    }
}

/// An arena's values, to copy from. Unlike the arena, it fits in registers.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    bytes: &'a [u8],
    long: &'a LongValues,
}

impl Source<'_> {
    /// Copies a value to `pos`, and returns where it ends.
    #[inline(always)]
    pub(super) fn copy(self, span: Span, out: &mut [u8], pos: usize) -> Result<usize, Fault> {
        let (start, len) = ((span >> LEN_BITS) as usize, span as usize & LONG);
        if len <= 2 * STEP
            && let Some(to) = out.get_mut(pos..pos + 2 * STEP)
            && let Some(from) = self.bytes.get(start..start + 2 * STEP)
        {
            to.copy_from_slice(from);
            return Ok(pos + len);
        }
        self.copy_exactly(span, out, pos).ok_or(Fault::WrongLength)
    }

    /// Copies two values, with one test if both are short.
    #[inline(always)]
    pub(super) fn copy_both(
        self,
        [first, second]: [Span; 2],
        out: &mut [u8],
        pos: usize,
    ) -> Result<usize, Fault> {
        const SHORT: usize = STEP;
        if (first | second) as usize & LONG < SHORT
            && let Some(to) = out
                .get_mut(pos..)
                .and_then(<[u8]>::first_chunk_mut::<{ 2 * STEP }>)
        {
            let from = |span: Span| &self.bytes[(span >> LEN_BITS) as usize..][..SHORT];
            let middle = first as usize % SHORT;
            to[..SHORT].copy_from_slice(from(first));
            to[middle..middle + SHORT].copy_from_slice(from(second));
            return Ok(pos + middle + second as usize % SHORT);
        }
        let pos = self.copy(first, out, pos)?;
        self.copy(second, out, pos)
    }

    #[cold]
    fn copy_exactly(self, span: Span, out: &mut [u8], pos: usize) -> Option<usize> {
        let value = &self.bytes[self.long.range(span)];
        out.get_mut(pos..pos + value.len())?.copy_from_slice(value);
        Some(pos + value.len())
    }
}
