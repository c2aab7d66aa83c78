//! AVX2's register, for the loops that the back ends share.

use std::arch::x86_64::*;

use crate::simd::shared::{Vector, bytes};

#[target_feature(enable = "avx2")]
#[inline]
pub(super) fn from_bytes(bytes: &[u8; 32]) -> __m256i {
    // SAFETY: the array is as long as the load.
    unsafe { _mm256_loadu_si256(bytes.as_ptr().cast()) }
}

#[target_feature(enable = "avx2")]
#[inline]
pub(super) fn in_both_halves(bytes: &[u8; 16]) -> __m256i {
    // SAFETY: the array is as long as the load.
    _mm256_broadcastsi128_si256(unsafe { _mm_loadu_si128(bytes.as_ptr().cast()) })
}

/// The positions of a bundle's members, by their low nibbles. Where two share one,
/// a further shuffle corrects the bytes with the later one's high nibble.
pub(in crate::simd) struct IndicesByNibble {
    guesses: __m256i,
    /// By high nibble: what to xor the guesses with.
    corrections: [[u8; 16]; 16],
    /// A bit for each high nibble that has any.
    corrected: u16,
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
    type Indices = IndicesByNibble;

    #[target_feature(enable = "avx2")]
    #[inline]
    unsafe fn load(from: *const u8) -> Self {
        // SAFETY: `Vector::load` requires a whole vector to be readable at `from`.
        unsafe { _mm256_loadu_si256(from.cast()) }
    }

    #[target_feature(enable = "avx2")]
    #[inline]
    unsafe fn store(self, to: *mut u8) {
        // SAFETY: `Vector::store` requires a whole vector to be writable at `to`.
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
    unsafe fn indices_of(members: &[u8]) -> Self::Indices {
        let (mut guesses, mut corrections, mut corrected) = ([0; 16], [[0; 16]; 16], 0);
        for (pos, &member) in members.iter().enumerate().rev() {
            guesses[usize::from(member % 16)] = pos as u8;
        }
        for (pos, &member) in members.iter().enumerate() {
            let (high, low) = (usize::from(member / 16), usize::from(member % 16));
            corrections[high][low] = guesses[low] ^ pos as u8;
            corrected |= u16::from(corrections[high][low] != 0) << high;
        }
        IndicesByNibble {
            guesses: in_both_halves(&guesses),
            corrections,
            corrected,
        }
    }

    #[target_feature(enable = "avx2")]
    #[inline]
    unsafe fn indices(rows: [Self; 4], indices: &Self::Indices) -> [Self; 4] {
        let mut found = rows;
        for row in &mut found {
            *row = _mm256_shuffle_epi8(
                indices.guesses,
                _mm256_and_si256(*row, _mm256_set1_epi8(15)),
            );
        }
        let mut corrected = indices.corrected;
        while corrected != 0 {
            let high = corrected.trailing_zeros() as usize;
            corrected &= corrected - 1;
            let (nibble, sixteen) = (
                _mm256_set1_epi8((high << 4) as i8),
                in_both_halves(&indices.corrections[high]),
            );
            for (found, &row) in found.iter_mut().zip(&rows) {
                // Sets the top bit of every byte with another high nibble.
                let index = _mm256_adds_epu8(_mm256_xor_si256(row, nibble), _mm256_set1_epi8(0x70));
                *found = _mm256_xor_si256(*found, _mm256_shuffle_epi8(sixteen, index));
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
        let last_number = bytes!(|pos| 16 - WIDTH + pos % WIDTH);
        let halves = _mm256_shuffle_epi8(sums, in_both_halves(last_number));
        sums = add::<WIDTH>(sums, _mm256_permute2x128_si256::<0x08>(halves, halves));
        sums = add::<WIDTH>(sums, *total);
        let both = add::<WIDTH>(halves, _mm256_permute2x128_si256::<0x01>(halves, halves));
        *total = add::<WIDTH>(*total, both);
        sums
    }
}
