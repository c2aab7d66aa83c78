//! Merging 32 bytes a step.
//!
//! A shuffle cannot cross the middle of a vector, so each step works outwards
//! from there. Loaded around the position that the middle has in the zeros, the low
//! half holds the zeros that come before it and the high half those after it.

use std::arch::x86_64::*;
use std::hint::black_box;
use std::ops::Range;

use super::vector::{from_bytes, in_both_halves};
use crate::simd::scalar;
use crate::simd::shared::shuffles::{MERGE_FIRST, MERGE_SECOND, ZEROS_FROM_ONES};
use crate::simd::shared::{Vector, bytes};

/// The shuffle controls are worked out for this many bytes at once.
const GROUP_LEN: usize = 128;

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(in crate::simd) unsafe fn merge(bitmap: &[u8], parts: &[u8], out: &mut [u8]) {
    let (groups, rest) = out.as_chunks_mut::<GROUP_LEN>();
    let (bitmap, rest_bitmap) = bitmap.split_at(groups.len() * GROUP_LEN / 8);
    let mut groups = groups.iter_mut().zip(bitmap.as_chunks().0);
    let mut left = parts.as_ptr_range();
    let whole = left.clone();

    // A wide step loads up to 16 bytes that are already used, at either end.
    while left.start.addr() - whole.start.addr() < 16 || whole.end.addr() - left.end.addr() < 16 {
        let Some((group, bits)) = groups.next() else {
            break;
        };
        // SAFETY: whatever the bits, `left` is as long as the output left.
        unsafe { merge_narrow(bits, &mut left, group) };
    }
    for (group, bits) in groups {
        // SAFETY: `left` is as long as the output left, and the loop before has used 16
        // bytes at both ends, so those are readable.
        unsafe { merge_wide(bits, &mut left, group) };
    }
    // SAFETY: `left` is as long as `rest`.
    unsafe { merge_narrow(rest_bitmap, &mut left, rest) };

    let (zeros, done) = (left.start.addr() - whole.start.addr(), rest.len() / 16 * 16);
    let last = &parts[zeros..][..rest.len() - done];
    scalar::merge(&rest_bitmap[done / 8..], last, &mut rest[done..]);
}

/// # Safety
///
/// `left` must be at least as long as `out`, with 16 readable bytes on both sides.
#[target_feature(enable = "avx2,popcnt")]
#[inline]
unsafe fn merge_wide(
    bitmap: &[u8; GROUP_LEN / 8],
    left: &mut Range<*const u8>,
    out: &mut [u8; GROUP_LEN],
) {
    let ones_in = |bytes: &[u8; 2]| u16::from_le_bytes(*bytes).count_ones() as usize;
    let (halves, between_middles) = (bitmap.as_chunks().0, bitmap[2..].as_chunks().0);
    // SAFETY: a step's middle has a position in the zeros, 16 past `front`, and one in
    // the ones, at `back`. Each is in `left`, 16 or more from its far end, and the
    // loads reach 16 to either side. `left` shrinks by the group's length.
    unsafe {
        let ones = ones_in(&halves[0]);
        let (mut front, mut back) = (left.start.sub(ones), left.end.sub(ones));
        // Without `black_box`, the compiler extracts the bits to count from the vector,
        // which is slower than loading them again.
        for (step, control) in controls(black_box(bitmap)).into_iter().enumerate() {
            let zeros_control = _mm256_add_epi8(control, in_both_halves(&ZEROS_FROM_ONES));
            let zeros = _mm256_shuffle_epi8(__m256i::load(front), zeros_control);
            let reversed = _mm256_loadu2_m128i(back.sub(16).cast(), back.cast());
            let merged = _mm256_or_si256(zeros, _mm256_shuffle_epi8(reversed, control));
            merged.store(out.as_mut_ptr().add(32 * step));
            let ones = match between_middles.get(step) {
                Some(&bits) => u32::from_le_bytes(bits).count_ones() as usize,
                None => ones_in(&halves[7]),
            };
            (front, back) = (front.add(32).sub(ones), back.sub(ones));
        }
        *left = front..back;
    }
}

/// For each position, 15 less the ones from the middle of its step up to it, plus
/// 128 for a zero. Before the middle, that count of ones is negative.
#[target_feature(enable = "avx2")]
#[inline]
fn controls(bitmap: &[u8; GROUP_LEN / 8]) -> [__m256i; 4] {
    // Each half of a step gets its four nibbles in four bytes of that half.
    let spread = bytes!(|pos| match pos % 2 {
        0 => pos % 16 / 4 * 4 + pos / 16 * 2 + pos % 4 / 2,
        _ => 128,
    });
    let bytes = _mm256_shuffle_epi8(in_both_halves(bitmap), from_bytes(spread));
    let nibbles = _mm256_or_si256(bytes, _mm256_slli_epi16::<4>(bytes));
    let nibbles = _mm256_and_si256(nibbles, _mm256_set1_epi8(15));
    let look_up = |table| _mm256_shuffle_epi8(in_both_halves(table), nibbles);

    // The product sums each nibble's ones with those before it in its half.
    let ones = look_up(bytes!(|nibble| nibble.count_ones()));
    let ones_so_far = _mm256_mullo_epi32(ones, _mm256_set1_epi8(1));
    let middle = from_bytes(bytes!(|pos| if pos < 16 { pos | 3 } else { 128 }));
    let ones_to_middle = _mm256_sub_epi8(_mm256_shuffle_epi8(ones_so_far, middle), ones_so_far);

    const fn from_end_of(nibble: usize, bit: usize) -> usize {
        15 + (nibble >> bit).count_ones() as usize + 128 * (!nibble >> bit & 1)
    }
    let at_bit = |table| _mm256_add_epi8(look_up(table), ones_to_middle);
    let (first, second, third, fourth) = (
        at_bit(bytes!(|nibble| from_end_of(nibble, 0))),
        at_bit(bytes!(|nibble| from_end_of(nibble, 1))),
        at_bit(bytes!(|nibble| from_end_of(nibble, 2))),
        at_bit(bytes!(|nibble| from_end_of(nibble, 3))),
    );
    let early = (
        _mm256_unpacklo_epi8(first, second),
        _mm256_unpacklo_epi8(third, fourth),
    );
    let late = (
        _mm256_unpackhi_epi8(first, second),
        _mm256_unpackhi_epi8(third, fourth),
    );
    [
        _mm256_unpacklo_epi16(early.0, early.1),
        _mm256_unpackhi_epi16(early.0, early.1),
        _mm256_unpacklo_epi16(late.0, late.1),
        _mm256_unpackhi_epi16(late.0, late.1),
    ]
}

/// Fills the whole steps of 16 bytes that `out` has.
///
/// # Safety
///
/// `left` must be readable, and at least as long as `out`.
#[target_feature(enable = "avx2,popcnt")]
#[inline]
unsafe fn merge_narrow(bitmap: &[u8], left: &mut Range<*const u8>, out: &mut [u8]) {
    let zeros_from_ones = _mm256_castsi256_si128(in_both_halves(&ZEROS_FROM_ONES));
    for (out, &bits) in out
        .as_chunks_mut::<16>()
        .0
        .iter_mut()
        .zip(bitmap.as_chunks().0)
    {
        let ones = u16::from_le_bytes(bits).count_ones() as usize;
        // SAFETY: `left` has 16 bytes or more, and shrinks by that many.
        unsafe {
            let control = _mm_add_epi8(
                _mm_load_si128(MERGE_FIRST.at(bits[0]).cast()),
                _mm_load_si128(MERGE_SECOND.at(bits[1]).cast()),
            );
            let zeros_control = _mm_add_epi8(control, zeros_from_ones);
            let merged = _mm_or_si128(
                _mm_shuffle_epi8(_mm_loadu_si128(left.start.cast()), zeros_control),
                _mm_shuffle_epi8(_mm_loadu_si128(left.end.sub(16).cast()), control),
            );
            _mm_storeu_si128(out.as_mut_ptr().cast(), merged);
            *left = left.start.add(16).sub(ones)..left.end.sub(ones);
        }
    }
}
