//! Giving each sequence its count, length and offset from a section's streams,
//! in batches that stay in the first cache.

use std::hint::select_unpredictable;

use super::format::{MORE_LEN, MORE_LITERALS, NEW, OffsetCode, Recent, Token};
use crate::entropy::bits::{BitReader, LOW_FIRST};
use crate::simd::{BATCH_LEN, ByteSet, Sequences, Simd};

/// A field that a token holds unless it is large.
pub(super) struct Field {
    /// The tokens that hold it.
    held_by: ByteSet,
    /// The least value that a token cannot hold.
    pub(super) least: u8,
}

macro_rules! field {
    ($held:path, $least:expr) => {{
        let (mut held_by, mut byte) = (ByteSet::of_ranges(&[]), 0);
        while byte < 256 {
            if $held(Token(byte as u8)) < $least as u8 {
                held_by.insert(byte as u8);
            }
            byte += 1;
        }
        Field {
            held_by,
            least: $least as u8,
        }
    }};
}

pub(super) const COUNT: Field = field!(Token::literals, MORE_LITERALS);
pub(super) const LENGTH: Field = field!(Token::len, MORE_LEN);

/// What is left of a section's streams. Each has as many bytes as the tokens call for.
pub(super) struct Fields<'a> {
    pub(super) tokens: &'a [u8],
    pub(super) counts: &'a [u8],
    pub(super) lengths: &'a [u8],
    pub(super) codes: &'a [u8],
    /// The offsets' plain bits, and how many of them are used.
    pub(super) plain: &'a [u8],
    pub(super) plain_bits: usize,
}

pub(super) struct Batch {
    sequences: Sequences,
    /// With room to look past the last.
    new_offsets: [u32; BATCH_LEN + 4],
    parts: [u8; BATCH_LEN],
}

impl Default for Batch {
    fn default() -> Self {
        Self {
            sequences: Sequences::default(),
            new_offsets: [0; _],
            parts: [0; _],
        }
    }
}

impl Batch {
    #[inline(always)]
    pub(super) fn take_from(
        &mut self,
        simd: Simd,
        fields: &mut Fields,
        recent: &mut Recent,
    ) -> Option<&Sequences> {
        let len = fields.tokens.len().min(BATCH_LEN);
        let tokens = fields.tokens.split_off(..len).filter(|_| len > 0)?;
        let parts = &mut self.parts[..len];
        spread(
            simd,
            tokens,
            (&COUNT, Token::literals),
            &mut fields.counts,
            parts,
            &mut self.sequences.counts[..len],
        );
        spread(
            simd,
            tokens,
            (&LENGTH, Token::len),
            &mut fields.lengths,
            parts,
            &mut self.sequences.lengths[..len],
        );
        let new = tokens
            .iter()
            .map(|&token| u16::from(Token(token).source() == NEW))
            .sum::<u16>();
        expand(simd, fields, &mut self.new_offsets[..new.into()]);
        *recent = resolve(
            simd,
            tokens,
            &self.new_offsets,
            *recent,
            &mut self.sequences.offsets,
        );
        self.sequences.len = len;
        Some(&self.sequences)
    }
}

/// Merges the values that tokens hold with those from the stream.
#[inline(always)]
fn spread(
    simd: Simd,
    tokens: &[u8],
    (field, held): (&Field, impl Fn(Token) -> u8),
    stream: &mut &[u8],
    parts: &mut [u8],
    values: &mut [u8],
) {
    let bitmap = &mut [0; BATCH_LEN / 8][..tokens.len().div_ceil(8)];
    simd.classify(tokens, &field.held_by, bitmap);
    let (large, others) =
        parts.split_at_mut(tokens.len() - simd.count_ones(bitmap, 0..tokens.len()));
    large.copy_from_slice(
        stream
            .split_off(..large.len())
            .expect("the tokens have been counted"),
    );
    others.fill(0);
    simd.merge(bitmap, parts, values);
    for (value, &token) in values.iter_mut().zip(tokens) {
        *value = held(Token(token)).max(*value);
    }
}

#[inline(always)]
fn expand(simd: Simd, fields: &mut Fields, offsets: &mut [u32]) {
    let codes = fields
        .codes
        .split_off(..offsets.len())
        .expect("the tokens have been counted");
    let done = simd.expand_offsets(codes, fields.plain, &mut fields.plain_bits, offsets);
    for (offset, code) in offsets[done..]
        .iter_mut()
        .zip(codes[done..].iter().copied().map(OffsetCode))
    {
        let mut bits = BitReader::<LOW_FIRST>::at(fields.plain, fields.plain_bits);
        *offset = code.offset(bits.take(code.plain_bits()));
        fields.plain_bits = bits.place;
    }
}

#[inline(always)]
fn resolve(
    simd: Simd,
    tokens: &[u8],
    new: &[u32],
    mut recent: Recent,
    offsets: &mut [u32],
) -> Recent {
    let (done, mut used) = simd.resolve_offsets(tokens, new, &mut recent.0, offsets);
    for (offset, &token) in offsets[done..].iter_mut().zip(&tokens[done..]) {
        let (source, [first, second, third]) = (Token(token).source(), recent.0);
        let near = select_unpredictable(source > 0, second, first);
        let far = select_unpredictable(source == NEW, new[used], third);
        *offset = select_unpredictable(source > 1, far, near);
        used += usize::from(source == NEW);
        recent = recent.after(source, *offset);
    }
    recent
}
