//! The offsets of a repeats block, several a step. Each function does what whole
//! steps can, and says how far that went.

use std::arch::x86_64::*;

use super::vector::from_bytes;
use crate::simd::shared::bytes;

/// Returns how many offsets it has written.
#[target_feature(enable = "avx2")]
pub(in crate::simd) fn expand_offsets(
    codes: &[u8],
    extra: &[u8],
    first_bit: &mut usize,
    offsets: &mut [u32],
) -> usize {
    const ONES: u64 = 0x0101_0101_0101_0101;
    let widen = |bytes: u64| _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(bytes as i64));
    let (one, seven) = (_mm256_set1_epi32(1), _mm256_set1_epi32(7));
    let (mut done, mut pos) = (0, *first_bit);
    for (codes, offsets) in codes
        .as_chunks::<8>()
        .0
        .iter()
        .zip(offsets.as_chunks_mut::<8>().0)
    {
        let Some(window) = extra.get(pos / 8..pos / 8 + 32) else {
            break;
        };
        // The product sums each width with those before it.
        let codes = u64::from_le_bytes(*codes);
        let ends = (codes >> 3 & (31 * ONES)).wrapping_mul(ONES);
        let starts = (ends << 8).wrapping_add((pos % 8) as u64 * ONES);
        // A shuffle stays within its half, so the second half is loaded from its own start.
        let middle = (starts >> 35) as usize % 16;
        let starts = widen(starts.wrapping_sub((8 * middle as u64 * ONES) << 32));
        // SAFETY: `middle` is below 16, so both halves lie in the window.
        let bytes = unsafe {
            _mm256_loadu2_m128i(window.as_ptr().add(middle).cast(), window.as_ptr().cast())
        };
        let firsts = _mm256_shuffle_epi8(
            _mm256_srli_epi32::<3>(starts),
            from_bytes(bytes!(|pos| pos % 16 / 4 * 4)),
        );
        let fields = _mm256_shuffle_epi8(
            bytes,
            _mm256_add_epi8(firsts, _mm256_set1_epi32(0x0302_0100)),
        );
        let fields = _mm256_srlv_epi32(fields, _mm256_and_si256(starts, seven));

        let codes = widen(codes);
        let top = _mm256_sllv_epi32(one, _mm256_srli_epi32::<3>(codes));
        let high = _mm256_or_si256(top, _mm256_and_si256(fields, _mm256_sub_epi32(top, one)));
        *offsets = bytemuck::cast(_mm256_sub_epi32(
            _mm256_slli_epi32::<3>(high),
            _mm256_andnot_si256(codes, seven),
        ));
        (done, pos) = (done + 8, pos + (ends >> 56) as usize);
    }
    *first_bit = pos;
    done
}

/// For the sources of four sequences: the shuffles that give their offsets and the
/// repeat ones after them. Each picks from the repeat offsets, or with its top bit
/// flipped from the next new ones. Beside them, how many of those are used.
static STEPS: ([[[u8; 16]; 2]; 256], [u8; 256]) = {
    let (mut steps, mut uses) = ([[[0; 16]; 2]; 256], [0; 256]);
    let mut sources = 0;
    while sources < 256 {
        let (mut queue, mut used, mut turn) = ([0, 4, 8, 0], 0, 0);
        let mut picks = [0; 8];
        while turn < 4 {
            let mut source = sources >> (2 * turn) & 3;
            queue[3] = 128 + 4 * used;
            used += (source == 3) as u8;
            picks[turn] = queue[source];
            while source > 0 {
                queue[source] = queue[source - 1];
                source -= 1;
            }
            queue[0] = picks[turn];
            turn += 1;
        }
        [picks[4], picks[5], picks[6], _] = queue;
        let mut pos = 0;
        while pos < 32 {
            steps[sources][pos / 16][pos % 16] = picks[pos / 4] + pos as u8 % 4;
            pos += 1;
        }
        uses[sources] = used;
        sources += 1;
    }
    (steps, uses)
};

/// Returns how many offsets it has written, and how many of the new ones it has used.
#[target_feature(enable = "avx2")]
pub(in crate::simd) fn resolve_offsets(
    tokens: &[u8],
    new: &[u32],
    reps: &mut [u32; 3],
    offsets: &mut [u32],
) -> (usize, usize) {
    let mut queue: __m128i = bytemuck::cast([reps[0], reps[1], reps[2], 0]);
    let (mut done, mut used) = (0, 0);
    for (tokens, offsets) in tokens
        .as_chunks::<4>()
        .0
        .iter()
        .zip(offsets.as_chunks_mut::<4>().0)
    {
        let Some(next) = new.get(used..used + 4) else {
            break;
        };
        let next: __m128i = bytemuck::pod_read_unaligned(bytemuck::cast_slice(next));
        // The product gathers the top two bits of each byte.
        let sources = (u32::from_le_bytes(*tokens) & 0xc0c0_c0c0).wrapping_mul(0x4_1041) >> 24;
        let (step, uses) = (&STEPS.0[sources as usize], STEPS.1[sources as usize]);
        let pick = |control: [u8; 16]| {
            let control = bytemuck::cast(control);
            let flipped = _mm_xor_si128(control, _mm_set1_epi8(i8::MIN));
            _mm_or_si128(
                _mm_shuffle_epi8(queue, control),
                _mm_shuffle_epi8(next, flipped),
            )
        };
        (*offsets, queue) = (bytemuck::cast(pick(step[0])), pick(step[1]));
        (done, used) = (done + 4, used + usize::from(uses));
    }
    [reps[0], reps[1], reps[2], _] = bytemuck::cast(queue);
    (done, used)
}
