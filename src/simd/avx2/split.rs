//! Partitioning 32 bytes a step. The two stores of each step bound its speed.

use std::arch::x86_64::*;
use std::ops::Range;
use std::ptr::read_volatile;

use super::classify::Classifier;
use super::vector::{from_bytes, in_both_halves};
use crate::simd::ByteSet;
use crate::simd::shared::shuffles::{SPLIT_FIRST, SPLIT_SECOND};
use crate::simd::shared::{Vector, bytes};

/// Classifying this many steps ahead takes its delay off the stores.
const AHEAD: usize = 8;
const UNROLLED: usize = 4;

#[repr(align(64))]
struct CacheAligned<T>(T);

/// [`SPLIT_FIRST`] in both halves of a vector, which spares each step two moves.
static DOUBLED_FIRST: CacheAligned<[u8; 256 * 32]> =
    CacheAligned(*bytes!(|pos| SPLIT_FIRST.0[pos / 32][pos % 16]));
/// A shuffle control: the positions 0 to 15, between two stretches of blanks.
static WINDOW: CacheAligned<[u8; 48]> =
    CacheAligned(*bytes!(|pos| if pos / 16 == 1 { pos % 16 } else { 128 }));

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(in crate::simd) unsafe fn split(
    input: &[u8],
    set: &ByteSet,
    bitmap: &mut [u8],
    parts: &mut [u8],
) {
    match set.is_ascii() {
        true => split_by(&Classifier::<true>::new(set), input, bitmap, parts),
        false => split_by(&Classifier::<false>::new(set), input, bitmap, parts),
    }
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn split_by<const ASCII: bool>(
    classifier: &Classifier<ASCII>,
    input: &[u8],
    bitmap: &mut [u8],
    parts: &mut [u8],
) {
    // Stopping a step short keeps the gap at two vectors or more, so that
    // neither store overwrites the other.
    let (body, tail) = input.split_at(input.len().saturating_sub(32) / 32 * 32);
    let vectors = body.as_chunks::<32>().0;
    let (words, tail_bitmap) = bitmap.split_at_mut(4 * vectors.len());
    let words = &mut words.as_chunks_mut().0[..vectors.len()];

    for (word, vector) in words.iter_mut().zip(vectors).take(AHEAD) {
        *word = classifier.bits(vector).to_le_bytes();
    }
    let mut gap = parts[..input.len()].as_mut_ptr_range();
    let mut done = 0;
    while let Some(near) = vectors[done..].first_chunk::<{ UNROLLED + AHEAD }>() {
        let words = &mut words[done..][..near.len()];
        for index in 0..UNROLLED {
            words[AHEAD + index] = classifier.bits(&near[AHEAD + index]).to_le_bytes();
            // SAFETY: the gap is as long as the input left.
            unsafe { step(&mut gap, &near[index], &words[index]) };
        }
        done += UNROLLED;
    }
    for (word, vector) in words.iter_mut().zip(vectors).skip(done + AHEAD) {
        *word = classifier.bits(vector).to_le_bytes();
    }
    for (word, vector) in words.iter().zip(vectors).skip(done) {
        // SAFETY: the gap is as long as the input left, which includes 32 bytes of tail.
        unsafe { step(&mut gap, vector, word) };
    }
    let zeros = gap.start.addr() - parts.as_ptr().addr();
    split_tail(
        classifier,
        tail,
        tail_bitmap,
        &mut parts[zeros..][..tail.len()],
    );
}

/// Splits under 64 bytes, by way of arrays with room for whole vectors.
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
#[inline]
fn split_tail<const ASCII: bool>(
    classifier: &Classifier<ASCII>,
    tail: &[u8],
    bitmap: &mut [u8],
    parts: &mut [u8],
) {
    let (mut padded, mut spread) = ([[0; 32]; 2], [0; 128]);
    padded.as_flattened_mut()[..tail.len()].copy_from_slice(tail);
    let both =
        u64::from(classifier.bits(&padded[0])) | u64::from(classifier.bits(&padded[1])) << 32;
    // The padding counts as zeros, and lands after the real ones.
    let bits = _bzhi_u64(both, tail.len() as u32);
    bitmap.copy_from_slice(&bits.to_le_bytes()[..bitmap.len()]);
    let mut gap = spread.as_mut_ptr_range();
    // SAFETY: the gap has 128 bytes, and then 96.
    unsafe {
        step(&mut gap, &padded[0], &(bits as u32).to_le_bytes());
        step(&mut gap, &padded[1], &((bits >> 32) as u32).to_le_bytes());
    }
    let (zeros, ones) = parts.split_at_mut(tail.len() - bits.count_ones() as usize);
    zeros.copy_from_slice(&spread[..zeros.len()]);
    ones.copy_from_slice(&spread[spread.len() - ones.len()..]);
}

/// Adds the bytes with a 0 to the front of the gap and the others to its back.
///
/// # Safety
///
/// `gap` must be 64 writable bytes or more.
#[target_feature(enable = "avx2,popcnt")]
#[inline]
unsafe fn step(gap: &mut Range<*mut u8>, bytes: &[u8; 32], bits: &[u8; 4]) {
    let (sorted, ones) = (
        sort_to_both_ends(bytes, bits),
        u32::from_le_bytes(*bits).count_ones() as usize,
    );
    // SAFETY: both stores fall in the gap, which shrinks by 32.
    unsafe {
        sorted.store(gap.start);
        sorted.store(gap.end.sub(32));
        *gap = gap.start.add(32).sub(ones)..gap.end.sub(ones);
    }
}

/// Sends the bytes with a 0 to the front and those with a 1, reversed, to the back.
#[target_feature(enable = "avx2,popcnt")]
#[inline]
fn sort_to_both_ends(bytes: &[u8; 32], bits: &[u8; 4]) -> __m256i {
    let halves = bytes.as_chunks().0;
    let sort_half = |half: usize| {
        // SAFETY: both are references. Volatile, they stay two loads, where the
        // compiler would shift them out of a word more slowly.
        let (first, second) = unsafe {
            (
                read_volatile(&bits[2 * half]),
                read_volatile(&bits[2 * half + 1]),
            )
        };
        let ends = from_bytes(&DOUBLED_FIRST.0.as_chunks().0[usize::from(first)]);
        // SAFETY: 32 bytes are readable at each entry, and the offset is at most 8.
        let middle = unsafe {
            &*SPLIT_SECOND
                .at(second)
                .add(first.count_ones() as usize)
                .cast()
        };
        let control = _mm256_or_si256(ends, in_both_halves(middle));
        _mm256_shuffle_epi8(in_both_halves(&halves[half]), control)
    };
    // The second half goes between the first half's zeros and its ones.
    let ones = (u32::from_le_bytes(*bits) as u16).count_ones() as usize;
    // SAFETY: the offset is at most 16, which leaves 32 bytes.
    let slid = unsafe { __m256i::load(WINDOW.0.as_ptr().add(ones)) };
    _mm256_blendv_epi8(_mm256_shuffle_epi8(sort_half(1), slid), sort_half(0), slid)
}
