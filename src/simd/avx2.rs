//! The primitives for x86-64 with AVX2.
//!
//! Each needs the CPU features that it enables, and the lengths that its
//! wrapper in `Simd` checks.

use std::arch::x86_64::*;

use super::shared::shuffles::{
    MERGE_FIRST, MERGE_SECOND, SPLIT_FIRST, SPLIT_SECOND, ZEROS_FROM_ONES,
};
use super::shared::{Vector, bundles, lanes};
use super::{ByteSet, LaneLayout, scalar};

#[target_feature(enable = "avx2")]
#[inline]
fn in_both_halves(bytes: &[u8; 16]) -> __m256i {
    // SAFETY: the array is as long as the load.
    _mm256_broadcastsi128_si256(unsafe { _mm_loadu_si128(bytes.as_ptr().cast()) })
}

struct Classifier {
    ascii_rows: __m256i,
    other_rows: __m256i,
}

impl Classifier {
    #[target_feature(enable = "avx2")]
    #[inline]
    fn new(set: &ByteSet) -> Self {
        let (halves, _) = set.0.as_chunks();
        Self {
            ascii_rows: in_both_halves(&halves[0]),
            other_rows: in_both_halves(&halves[1]),
        }
    }

    #[target_feature(enable = "avx2")]
    #[inline]
    fn bits(&self, bytes: &[u8; 32]) -> u32 {
        // SAFETY: the array is as long as the load.
        let bytes = unsafe { __m256i::load(bytes.as_ptr()) };
        // A shuffle gives zero for a byte whose top bit is set.
        let flipped = _mm256_xor_si256(bytes, _mm256_set1_epi8(i8::MIN));
        let rows = _mm256_or_si256(
            _mm256_shuffle_epi8(self.ascii_rows, bytes),
            _mm256_shuffle_epi8(self.other_rows, flipped),
        );
        let nibbles = _mm256_and_si256(_mm256_srli_epi16::<4>(bytes), _mm256_set1_epi8(15));
        let powers = _mm256_set1_epi64x(0x8040_2010_0804_0201_u64 as i64);
        let bit = _mm256_shuffle_epi8(powers, nibbles);
        _mm256_movemask_epi8(_mm256_cmpeq_epi8(_mm256_and_si256(rows, bit), bit)) as u32
    }
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(super) unsafe fn classify(input: &[u8], set: &ByteSet, bitmap: &mut [u8]) {
    let classifier = Classifier::new(set);
    let (vectors, rest) = input.as_chunks::<32>();
    for (vector, bits) in vectors.iter().zip(bitmap.as_chunks_mut().0) {
        *bits = classifier.bits(vector).to_le_bytes();
    }
    scalar::classify(rest, set, &mut bitmap[4 * vectors.len()..]);
}

/// Sends the bytes with a 0 to the front and those with a 1, reversed, to the back.
#[target_feature(enable = "avx2,popcnt")]
#[inline]
fn sort_to_both_ends(bytes: &[u8; 32], bits: u32) -> __m256i {
    let halves = bytes.as_chunks().0;
    let sort_half = |half: usize| {
        let [first, second] = ((bits >> (16 * half)) as u16).to_le_bytes();
        // SAFETY: 32 bytes are readable at each entry, and the offset is at most 8.
        let (ends, middle) = unsafe {
            let middle = SPLIT_SECOND.at(second).add(first.count_ones() as usize);
            (&*SPLIT_FIRST.at(first).cast(), &*middle.cast())
        };
        let control = _mm256_or_si256(in_both_halves(ends), in_both_halves(middle));
        _mm256_shuffle_epi8(in_both_halves(&halves[half]), control)
    };
    // The second half goes between the first half's zeros and its ones.
    static WINDOW: [u8; 48] = {
        let (mut window, mut place) = ([128; 48], 0);
        while place < 16 {
            window[16 + place] = place as u8;
            place += 1;
        }
        window
    };
    // SAFETY: the offset is at most 16, which leaves 32 bytes.
    let slid = unsafe { __m256i::load(WINDOW.as_ptr().add((bits as u16).count_ones() as usize)) };
    _mm256_blendv_epi8(_mm256_shuffle_epi8(sort_half(1), slid), sort_half(0), slid)
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(super) unsafe fn split(input: &[u8], set: &ByteSet, bitmap: &mut [u8], parts: &mut [u8]) {
    let classifier = Classifier::new(set);
    // Classifying this many vectors ahead takes its delay off the stores.
    const AHEAD: usize = 8;
    // Each step stores a vector at both ends of the unfilled gap. Stopping one
    // short keeps the gap at two or more, so neither store spoils the other.
    let done = input.len().saturating_sub(32) / 32 * 32;
    let vectors = input[..done].as_chunks::<32>().0;
    let words = &mut bitmap.as_chunks_mut().0[..vectors.len()];
    for (word, vector) in words.iter_mut().zip(vectors).take(AHEAD) {
        *word = classifier.bits(vector).to_le_bytes();
    }
    let std::ops::Range {
        start: mut front,
        end: mut back,
    } = parts.as_mut_ptr_range();
    for (index, vector) in vectors.iter().enumerate() {
        if index + AHEAD < vectors.len() {
            words[index + AHEAD] = classifier.bits(&vectors[index + AHEAD]).to_le_bytes();
        }
        let bits = u32::from_le_bytes(words[index]);
        let (sorted, ones) = (sort_to_both_ends(vector, bits), bits.count_ones() as usize);
        // SAFETY: `front..back` is as long as the input left, so both stores fall in it.
        unsafe {
            sorted.store(front);
            sorted.store(back.sub(32));
            (front, back) = (front.add(32).sub(ones), back.sub(ones));
        }
    }
    let zeros = front.addr() - parts.as_ptr().addr();
    let gap = zeros..zeros + input.len() - done;
    scalar::split(
        &input[done..],
        set,
        &mut bitmap[done / 8..],
        &mut parts[gap],
    );
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(super) unsafe fn merge(bitmap: &[u8], parts: &[u8], out: &mut [u8]) {
    let zeros_from_ones = _mm256_castsi256_si128(in_both_halves(&ZEROS_FROM_ONES));
    let std::ops::Range {
        start: mut front,
        end: mut back,
    } = parts.as_ptr_range();
    let mut step = |out: &mut [u8; 16], bits: &[u8; 2]| {
        let ones = u16::from_le_bytes(*bits).count_ones() as usize;
        // SAFETY: whatever the bits, `front..back` is as long as the output
        // left, which is 16 or more.
        unsafe {
            let control = _mm_add_epi8(
                _mm_load_si128(MERGE_FIRST.at(bits[0]).cast()),
                _mm_load_si128(MERGE_SECOND.at(bits[1]).cast()),
            );
            let merged = _mm_or_si128(
                _mm_shuffle_epi8(
                    _mm_loadu_si128(front.cast()),
                    _mm_add_epi8(control, zeros_from_ones),
                ),
                _mm_shuffle_epi8(_mm_loadu_si128(back.sub(16).cast()), control),
            );
            _mm_storeu_si128(out.as_mut_ptr().cast(), merged);
            (front, back) = (front.add(16).sub(ones), back.sub(ones));
        }
    };
    let (steps, rest) = out.as_chunks_mut();
    let (bits, rest_bits) = bitmap.split_at(2 * steps.len());
    // Four steps a turn measure a tenth faster than one.
    let ((fours, last_steps), (bit_fours, last_bits)) = (
        steps.as_chunks_mut::<4>(),
        bits.as_chunks().0.as_chunks::<4>(),
    );
    for (four, bits) in fours.iter_mut().zip(bit_fours) {
        (0..4).for_each(|index| step(&mut four[index], &bits[index]));
    }
    last_steps
        .iter_mut()
        .zip(last_bits)
        .for_each(|(out, bits)| step(out, bits));
    let zeros = front.addr() - parts.as_ptr().addr();
    scalar::merge(rest_bits, &parts[zeros..][..rest.len()], rest);
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(super) unsafe fn pack(run: &[u8], members: &[u8], packed: &mut [u8]) {
    // SAFETY: it needs what this function needs.
    unsafe { bundles::pack::<__m256i>(run, members, packed) }
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(super) unsafe fn fill(packed: &[u8], members: &[u8], run: &mut [u8]) {
    // SAFETY: it needs what this function needs.
    unsafe { bundles::fill::<__m256i>(packed, members, run) }
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(super) unsafe fn count_ones(bytes: &[u8]) -> usize {
    scalar::count_ones(bytes)
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(super) unsafe fn to_lanes(layout: LaneLayout, numbers: &[u8], lanes: &mut [u8]) {
    // SAFETY: it needs what this function needs.
    unsafe { lanes::to_lanes::<__m256i>(layout, numbers, lanes) }
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(super) unsafe fn to_numbers(layout: LaneLayout, lanes: &[u8], numbers: &mut [u8]) {
    // SAFETY: it needs what this function needs.
    unsafe { lanes::to_numbers::<__m256i>(layout, lanes, numbers) }
}

/// The places of a bundle's members, as one shuffle for each high nibble that
/// any member has.
pub(super) struct PlacesByNibble {
    /// The high nibble in every byte, and the places by low nibble.
    shuffles: [(__m256i, __m256i); 16],
    len: usize,
}

#[target_feature(enable = "avx2")]
#[inline]
fn add<const WIDTH: usize>(a: __m256i, b: __m256i) -> __m256i {
    match WIDTH {
        2 => _mm256_add_epi16(a, b),
        4 => _mm256_add_epi32(a, b),
        _ => _mm256_add_epi64(a, b),
    }
}

impl Vector for __m256i {
    const BYTES: usize = 32;
    /// Sixteen entries a vector, each vector xored with the one before it.
    type Table = [Self; 8];
    type Places = PlacesByNibble;

    #[target_feature(enable = "avx2")]
    #[inline]
    unsafe fn load(from: *const u8) -> Self {
        // SAFETY: the caller's promise.
        unsafe { _mm256_loadu_si256(from.cast()) }
    }

    #[target_feature(enable = "avx2")]
    #[inline]
    unsafe fn store(self, to: *mut u8) {
        // SAFETY: the caller's promise.
        unsafe { _mm256_storeu_si256(to.cast(), self) }
    }

    #[target_feature(enable = "avx2")]
    #[inline]
    unsafe fn splat(byte: u8) -> Self {
        _mm256_set1_epi8(byte as i8)
    }

    #[target_feature(enable = "avx2")]
    #[inline]
    unsafe fn and(self, other: Self) -> Self {
        _mm256_and_si256(self, other)
    }

    #[target_feature(enable = "avx2")]
    #[inline]
    unsafe fn xor(self, other: Self) -> Self {
        _mm256_xor_si256(self, other)
    }

    #[target_feature(enable = "avx2")]
    #[inline]
    unsafe fn shift_left(self, bits: usize) -> Self {
        let shifted = _mm256_sll_epi16(self, _mm_cvtsi32_si128(bits as i32));
        _mm256_and_si256(shifted, _mm256_set1_epi8((u8::MAX << bits) as i8))
    }

    #[target_feature(enable = "avx2")]
    #[inline]
    unsafe fn shift_right(self, bits: usize) -> Self {
        let shifted = _mm256_srl_epi16(self, _mm_cvtsi32_si128(bits as i32));
        _mm256_and_si256(shifted, _mm256_set1_epi8((u8::MAX >> bits) as i8))
    }

    #[target_feature(enable = "avx2")]
    #[inline]
    unsafe fn table(entries: &[u8; 128]) -> Self::Table {
        let mut table = [_mm256_setzero_si256(); 8];
        let mut before = _mm256_setzero_si256();
        for (change, sixteen) in table.iter_mut().zip(entries.as_chunks().0) {
            *change = _mm256_xor_si256(before, in_both_halves(sixteen));
            before = in_both_halves(sixteen);
        }
        table
    }

    #[target_feature(enable = "avx2")]
    #[inline]
    unsafe fn look_up<const BITS: usize>(mut self, table: &Self::Table) -> Self {
        // An index turns negative, and adds nothing more, once past its vector.
        let mut entries = _mm256_setzero_si256();
        for &change in &table[..1 << BITS.saturating_sub(4)] {
            entries = _mm256_xor_si256(entries, _mm256_shuffle_epi8(change, self));
            self = _mm256_sub_epi8(self, _mm256_set1_epi8(16));
        }
        entries
    }

    #[target_feature(enable = "avx2")]
    #[inline]
    unsafe fn places_of(members: &[u8]) -> Self::Places {
        let places = scalar::places_of(members);
        let mut shuffles = [(_mm256_setzero_si256(), _mm256_setzero_si256()); 16];
        let mut len = 0;
        for (nibble, sixteen) in places.as_chunks().0.iter().enumerate() {
            shuffles[len] = (
                _mm256_set1_epi8((nibble << 4) as i8),
                in_both_halves(sixteen),
            );
            len += usize::from(*sixteen != [0; 16]);
        }
        PlacesByNibble { shuffles, len }
    }

    #[target_feature(enable = "avx2")]
    #[inline]
    unsafe fn places(rows: [Self; 4], places: &Self::Places) -> [Self; 4] {
        let mut found = [_mm256_setzero_si256(); 4];
        for &(nibble, sixteen) in &places.shuffles[..places.len] {
            for (found, &row) in found.iter_mut().zip(&rows) {
                // Sets the top bit of every byte with another high nibble.
                let index = _mm256_adds_epu8(_mm256_xor_si256(row, nibble), _mm256_set1_epi8(0x70));
                *found = _mm256_or_si256(*found, _mm256_shuffle_epi8(sixteen, index));
            }
        }
        found
    }

    #[target_feature(enable = "avx2")]
    #[inline]
    unsafe fn unzip(self, next: Self) -> (Self, Self) {
        let even_then_odd = in_both_halves(&[0, 2, 4, 6, 8, 10, 12, 14, 1, 3, 5, 7, 9, 11, 13, 15]);
        let first = _mm256_shuffle_epi8(self, even_then_odd);
        let second = _mm256_shuffle_epi8(next, even_then_odd);
        (
            _mm256_permute4x64_epi64::<0b11_01_10_00>(_mm256_unpacklo_epi64(first, second)),
            _mm256_permute4x64_epi64::<0b11_01_10_00>(_mm256_unpackhi_epi64(first, second)),
        )
    }

    #[target_feature(enable = "avx2")]
    #[inline]
    unsafe fn zip(self, odd: Self) -> (Self, Self) {
        let (low, high) = (
            _mm256_unpacklo_epi8(self, odd),
            _mm256_unpackhi_epi8(self, odd),
        );
        (
            _mm256_permute2x128_si256::<0x20>(low, high),
            _mm256_permute2x128_si256::<0x31>(low, high),
        )
    }

    #[target_feature(enable = "avx2")]
    #[inline]
    unsafe fn subtract<const WIDTH: usize>(self, other: Self) -> Self {
        match WIDTH {
            1 => _mm256_sub_epi8(self, other),
            2 => _mm256_sub_epi16(self, other),
            4 => _mm256_sub_epi32(self, other),
            _ => _mm256_sub_epi64(self, other),
        }
    }

    #[target_feature(enable = "avx2")]
    #[inline]
    unsafe fn running_sums<const WIDTH: usize>(self, total: &mut Self) -> Self {
        let mut sums = self;
        if WIDTH <= 2 {
            sums = add::<WIDTH>(sums, _mm256_bslli_epi128::<2>(sums));
        }
        if WIDTH <= 4 {
            sums = add::<WIDTH>(sums, _mm256_bslli_epi128::<4>(sums));
        }
        sums = add::<WIDTH>(sums, _mm256_bslli_epi128::<8>(sums));
        let last_number = std::array::from_fn(|byte| (16 - WIDTH + byte % WIDTH) as u8);
        let halves = _mm256_shuffle_epi8(sums, in_both_halves(&last_number));
        sums = add::<WIDTH>(sums, _mm256_permute2x128_si256::<0x08>(halves, halves));
        sums = add::<WIDTH>(sums, *total);
        let both = add::<WIDTH>(halves, _mm256_permute2x128_si256::<0x01>(halves, halves));
        *total = add::<WIDTH>(*total, both);
        sums
    }
}
