//! Where the encoder's fields are in their text.

use crate::simd::prefetch;

/// What a longer field has beyond this stays in the skeleton.
pub(super) const MAX_FIELD_LEN: usize = 511;
const LEN_BITS: u32 = (MAX_FIELD_LEN + 1).ilog2();
/// A column's fields lie a row apart, too far for the CPU to foresee.
const ROWS_AHEAD: usize = 12;

/// A field's position and length, in 32 bits.
pub(super) type Span = u32;

#[inline(always)]
pub(super) fn span(start: usize, len: usize) -> Span {
    (start << LEN_BITS | len) as Span
}

#[inline(always)]
pub(super) fn bounds(span: Span) -> (usize, usize) {
    ((span >> LEN_BITS) as usize, span as usize & MAX_FIELD_LEN)
}

#[inline(always)]
pub(super) fn spelling(text: &[u8], span: Span) -> &[u8] {
    let (start, len) = bounds(span);
    &text[start..start + len]
}

/// Asks for the text of a field that comes soon after the one at `index`.
#[inline(always)]
pub(super) fn fetch_ahead(text: &[u8], spans: &[Span], index: usize) {
    if let Some(&ahead) = spans.get(index + ROWS_AHEAD) {
        prefetch(text.as_ptr().wrapping_add(bounds(ahead).0));
    }
}
