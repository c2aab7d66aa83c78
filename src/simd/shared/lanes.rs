//! Numbers to lanes and back, a vector of each lane at a time.

use super::Vector;
use crate::simd::{LaneLayout, Transform, Width, scalar};

/// # Safety
///
/// Needs `V`'s CPU features, and the lengths that `Simd::to_lanes` checks.
#[inline(always)]
pub(in crate::simd) unsafe fn to_lanes<V: Vector>(
    layout: LaneLayout,
    numbers: &[u8],
    lanes: &mut [u8],
) {
    let count = numbers.len() / layout.width.bytes();
    if count <= V::BYTES {
        return scalar::to_lanes(layout, numbers, lanes);
    }
    // SAFETY: the caller guarantees `V`'s CPU features and slices of equal length, and the
    // test above leaves more numbers than a vector has bytes.
    unsafe {
        match layout.width {
            Width::Two => spread::<V, 2>(layout.transform, numbers, lanes),
            Width::Four => spread::<V, 4>(layout.transform, numbers, lanes),
            Width::Eight => spread::<V, 8>(layout.transform, numbers, lanes),
        }
    }
    // The first number has none before it, so the vector loop gets it wrong.
    if layout.transform == Transform::Difference {
        scalar::some_to_lanes(layout, numbers, lanes, 0..1);
    }
}

/// # Safety
///
/// Needs `V`'s CPU features, and the lengths that `Simd::to_numbers` checks.
#[inline(always)]
pub(in crate::simd) unsafe fn to_numbers<V: Vector>(
    layout: LaneLayout,
    lanes: &[u8],
    numbers: &mut [u8],
) {
    // SAFETY: the caller guarantees `V`'s CPU features and slices of equal length.
    let done = unsafe {
        match layout.width {
            Width::Two => gather::<V, 2>(layout.transform, lanes, numbers),
            Width::Four => gather::<V, 4>(layout.transform, lanes, numbers),
            Width::Eight => gather::<V, 8>(layout.transform, lanes, numbers),
        }
    };
    scalar::rest_to_numbers(layout, lanes, numbers, done);
}

#[inline(always)]
unsafe fn spread<V: Vector, const WIDTH: usize>(
    transform: Transform,
    numbers: &[u8],
    lanes: &mut [u8],
) {
    let count = numbers.len() / WIDTH;
    let first = usize::from(transform == Transform::Difference);
    for step in 0..(count - first).div_ceil(V::BYTES) {
        let start = (first + step * V::BYTES).min(count - V::BYTES);
        // SAFETY: `start + V::BYTES <= count`, and `start >= 1` wherever the
        // number before it is read.
        unsafe {
            let mut vectors = [V::splat(0); WIDTH];
            for (index, vector) in vectors.iter_mut().enumerate() {
                let from = numbers.as_ptr().add(start * WIDTH + index * V::BYTES);
                *vector = V::load(from);
                if transform == Transform::Difference {
                    *vector = vector.subtract::<WIDTH>(V::load(from.sub(WIDTH)));
                }
            }
            for _ in 0..WIDTH.ilog2() {
                let before = vectors;
                for pair in 0..WIDTH / 2 {
                    (vectors[pair], vectors[WIDTH / 2 + pair]) =
                        before[2 * pair].unzip(before[2 * pair + 1]);
                }
            }
            if transform != Transform::None {
                let before = vectors;
                for (lane, vector) in vectors.iter_mut().enumerate() {
                    let carried = before[(lane + WIDTH - 1) % WIDTH].shift_right(7);
                    *vector = vector.shift_left(1).xor(carried);
                }
            }
            if transform == Transform::Difference {
                fold_sign(&mut vectors);
            }
            for (lane, vector) in vectors.into_iter().enumerate() {
                vector.store(lanes.as_mut_ptr().add(lane * count + start));
            }
        }
    }
}

/// Returns how many numbers it has restored.
#[inline(always)]
unsafe fn gather<V: Vector, const WIDTH: usize>(
    transform: Transform,
    lanes: &[u8],
    numbers: &mut [u8],
) -> usize {
    let count = numbers.len() / WIDTH;
    // SAFETY: `start + V::BYTES <= count`, and both slices hold `count` numbers.
    unsafe {
        let mut total = V::splat(0);
        for step in 0..count / V::BYTES {
            let start = step * V::BYTES;
            let mut vectors = [total; WIDTH];
            for (lane, vector) in vectors.iter_mut().enumerate() {
                *vector = V::load(lanes.as_ptr().add(lane * count + start));
            }
            if transform == Transform::Difference {
                fold_sign(&mut vectors);
            }
            if transform != Transform::None {
                let before = vectors;
                for (lane, vector) in vectors.iter_mut().enumerate() {
                    let carried = before[(lane + 1) % WIDTH].shift_left(7);
                    *vector = vector.shift_right(1).xor(carried);
                }
            }
            for _ in 0..WIDTH.ilog2() {
                let before = vectors;
                for pair in 0..WIDTH / 2 {
                    (vectors[2 * pair], vectors[2 * pair + 1]) =
                        before[pair].zip(before[WIDTH / 2 + pair]);
                }
            }
            for (index, mut vector) in vectors.into_iter().enumerate() {
                if transform == Transform::Difference {
                    vector = vector.running_sums::<WIDTH>(&mut total);
                }
                vector.store(numbers.as_mut_ptr().add(start * WIDTH + index * V::BYTES));
            }
        }
    }
    count - count % V::BYTES
}

/// Zigzag coding: inverts the other bits of each number whose lowest bit is set. After a
/// rotation that bit is the sign, so small steps of either sign become small
/// numbers. It is its own inverse.
#[inline(always)]
unsafe fn fold_sign<V: Vector, const WIDTH: usize>(lanes: &mut [V; WIDTH]) {
    // SAFETY: the caller has `V`'s CPU features.
    unsafe {
        let sign = lanes[0].and(V::splat(1));
        let inversion = V::splat(0).subtract::<1>(sign);
        for lane in lanes.iter_mut() {
            *lane = lane.xor(inversion);
        }
        lanes[0] = lanes[0].xor(sign);
    }
}
