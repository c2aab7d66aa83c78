//! Giving each sequence its two lengths and its offset from a section's streams,
//! in batches that stay in the first cache.

use std::hint::select_unpredictable;

use super::format::{
    LIT_LEN_ESCAPE, MATCH_LEN_ESCAPE, NEW_OFFSET, OffsetCode, RepeatOffsets, Token,
};
use crate::entropy::bits::{BitReader, LOW_FIRST};
use crate::simd::{BATCH_LEN, ByteSet, Sequences, Simd};

/// A field that a token holds unless it is large.
pub(super) struct Field {
    /// The tokens that hold it.
    inline_tokens: ByteSet,
    /// The least value that a token cannot hold.
    pub(super) escape: u8,
}

macro_rules! field {
    ($held:path, $escape:expr) => {{
        let (mut inline_tokens, mut byte) = (ByteSet::of_ranges(&[]), 0);
        while byte < 256 {
            if $held(Token(byte as u8)) < $escape as u8 {
                inline_tokens.insert(byte as u8);
            }
            byte += 1;
        }
        Field {
            inline_tokens,
            escape: $escape as u8,
        }
    }};
}

pub(super) const LIT_LEN: Field = field!(Token::lit_len, LIT_LEN_ESCAPE);
pub(super) const MATCH_LEN: Field = field!(Token::match_len, MATCH_LEN_ESCAPE);

/// What is left of a section's streams. Each has as many bytes as the tokens call for.
pub(super) struct Fields<'a> {
    pub(super) tokens: &'a [u8],
    pub(super) lit_lens: &'a [u8],
    pub(super) match_lens: &'a [u8],
    pub(super) codes: &'a [u8],
    /// The offsets' extra bits, and how many of them are used.
    pub(super) extra: &'a [u8],
    pub(super) extra_pos: usize,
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
        reps: &mut RepeatOffsets,
    ) -> Option<&Sequences> {
        let len = fields.tokens.len().min(BATCH_LEN);
        let tokens = fields.tokens.split_off(..len).filter(|_| len > 0)?;
        let parts = &mut self.parts[..len];
        spread(
            simd,
            tokens,
            (&LIT_LEN, Token::lit_len),
            &mut fields.lit_lens,
            parts,
            &mut self.sequences.lit_lens[..len],
        );
        spread(
            simd,
            tokens,
            (&MATCH_LEN, Token::match_len),
            &mut fields.match_lens,
            parts,
            &mut self.sequences.match_lens[..len],
        );
        let new = tokens
            .iter()
            .map(|&token| u16::from(Token(token).source() == NEW_OFFSET))
            .sum::<u16>();
        expand(simd, fields, &mut self.new_offsets[..new.into()]);
        *reps = resolve(
            simd,
            tokens,
            &self.new_offsets,
            *reps,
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
    simd.classify(tokens, &field.inline_tokens, bitmap);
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
    let done = simd.expand_offsets(codes, fields.extra, &mut fields.extra_pos, offsets);
    for (offset, code) in offsets[done..]
        .iter_mut()
        .zip(codes[done..].iter().copied().map(OffsetCode))
    {
        let mut bits = BitReader::<LOW_FIRST>::at(fields.extra, fields.extra_pos);
        *offset = code.offset(bits.take(code.extra_bits()));
        fields.extra_pos = bits.pos;
    }
}

#[inline(always)]
fn resolve(
    simd: Simd,
    tokens: &[u8],
    new: &[u32],
    mut reps: RepeatOffsets,
    offsets: &mut [u32],
) -> RepeatOffsets {
    let (done, mut used) = simd.resolve_offsets(tokens, new, &mut reps.0, offsets);
    for (offset, &token) in offsets[done..].iter_mut().zip(&tokens[done..]) {
        let (source, [first, second, third]) = (Token(token).source(), reps.0);
        let near = select_unpredictable(source > 0, second, first);
        let far = select_unpredictable(source == NEW_OFFSET, new[used], third);
        *offset = select_unpredictable(source > 1, far, near);
        used += usize::from(source == NEW_OFFSET);
        reps = reps.after(source, *offset);
    }
    reps
}
