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
pub(super) type ValueRef = u32;
const LONG: usize = 127;
const LEN_BITS: u32 = 7;

/// The values whose lengths no span holds.
#[derive(Default)]
pub(super) struct LongValues(Vec<Range<usize>>);

impl LongValues {
    #[inline(always)]
    pub(super) fn span(&mut self, start: usize, len: usize) -> ValueRef {
        if len < LONG {
            return (start << LEN_BITS | len) as ValueRef;
        }
        self.0.push(start..start + len);
        ((self.0.len() - 1) << LEN_BITS | LONG) as ValueRef
    }

    #[inline(always)]
    pub(super) fn total_len(&self, spans: &[ValueRef]) -> usize {
        if self.0.is_empty() {
            return spans
                .iter()
                .map(|span| span & LONG as ValueRef)
                .sum::<u32>() as usize;
        }
        (spans.iter().map(|&span| self.range(span).len())).fold(0, usize::saturating_add)
    }

    #[inline(always)]
    pub(super) fn range(&self, span: ValueRef) -> Range<usize> {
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
    pub(super) fn prefixed(&mut self, other: ValueRef, len: u32) -> Result<ValueRef, Fault> {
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

    pub(super) fn value(&self, span: ValueRef) -> &[u8] {
        &self.bytes[self.long.range(span)]
    }

    /// Copies values to `pos`, and returns where they end: just past `out`, if they do not fit.
    #[cold]
    pub(super) fn copy(&self, spans: [ValueRef; 2], out: &mut [u8], mut pos: usize) -> usize {
        for value in spans.map(|span| self.value(span)) {
            let Some(to) = out.get_mut(pos..pos + value.len()) else {
                return out.len() + 1;
            };
            to.copy_from_slice(value);
            pos += value.len();
        }
        pos
    }
}

/// Copies values of an arena's `bytes` as `LEN` bytes each, a power of two, if they are all
/// shorter and there is room. Returns where they end.
#[inline(always)]
pub(super) fn copy_short<const LEN: usize, const COUNT: usize>(
    bytes: &[u8],
    spans: [ValueRef; COUNT],
    out: &mut [u8],
    pos: usize,
) -> Option<usize> {
    if spans.iter().fold(0, |all, &span| all | span as usize) & LONG >= LEN {
        return None;
    }
    // No position is this large, and saying so saves a test for overflow.
    let pos = pos as u32 as usize;
    let (to, mut len) = (out.get_mut(pos..pos + COUNT * LEN)?, 0);
    for span in spans {
        let start = (span >> LEN_BITS) as usize;
        to[len..len + LEN].copy_from_slice(bytes.get(start..start + LEN)?);
        len += span as usize % LEN;
    }
    Some(pos + len)
}
