//! Packing and filling a bundle's run, a vector of columns at a time.

use super::Vector;
use crate::simd::scalar;

/// Calls a function with a bundle's number of bits as a constant, so that every
/// shift in it is one too.
macro_rules! with_bits {
    ($members:expr, $name:ident::<$vector:ty>$arguments:tt) => {
        match $members.len().ilog2() {
            1 => $name::<$vector, 1>$arguments,
            2 => $name::<$vector, 2>$arguments,
            3 => $name::<$vector, 3>$arguments,
            4 => $name::<$vector, 4>$arguments,
            5 => $name::<$vector, 5>$arguments,
            6 => $name::<$vector, 6>$arguments,
            _ => $name::<$vector, 7>$arguments,
        }
    };
}

/// # Safety
///
/// Needs `V`'s CPU features, and the lengths that `Simd::pack` checks.
#[inline(always)]
pub(in crate::simd) unsafe fn pack<V: Vector>(run: &[u8], members: &[u8], packed: &mut [u8]) {
    let columns = run.len() / 8;
    if columns < V::BYTES {
        return scalar::pack(run, members, packed);
    }
    // SAFETY: the caller guarantees `V`'s CPU features and the lengths, and the test
    // above leaves at least one whole vector of columns.
    unsafe { with_bits!(members, pack_columns::<V>(run, members, packed)) };
    scalar::pack_columns(run, members, packed, columns);
}

/// # Safety
///
/// Needs `V`'s CPU features, and the lengths that `Simd::fill` checks.
#[inline(always)]
pub(in crate::simd) unsafe fn fill<V: Vector>(packed: &[u8], members: &[u8], run: &mut [u8]) {
    let columns = run.len() / 8;
    if columns < V::BYTES {
        return scalar::fill(packed, members, run);
    }
    // SAFETY: the caller guarantees `V`'s CPU features and the lengths, and the test
    // above leaves at least one whole vector of columns.
    unsafe { with_bits!(members, fill_columns::<V>(packed, members, run)) };
    scalar::fill_columns(packed, members, run, columns);
}

/// Where each vector of columns starts. The last overlaps the one before it.
#[inline(always)]
fn starts<V: Vector>(columns: usize) -> impl Iterator<Item = usize> {
    (0..columns.div_ceil(V::BYTES)).map(move |step| (step * V::BYTES).min(columns - V::BYTES))
}

#[inline(always)]
unsafe fn pack_columns<V: Vector, const BITS: usize>(
    run: &[u8],
    members: &[u8],
    packed: &mut [u8],
) {
    let columns = run.len() / 8;
    // SAFETY: `start + V::BYTES <= columns`, `run` holds 8 rows of that many
    // columns and `packed` holds `BITS`.
    unsafe {
        let indices = V::indices_of(members);
        for start in starts::<V>(columns) {
            let mut planes = [V::splat(0); BITS];
            let from = run.as_ptr().add(start);
            pack_rows::<V, BITS, 0>(from, columns, &indices, &mut planes);
            pack_rows::<V, BITS, 4>(from, columns, &indices, &mut planes);
            for (index, plane) in planes.into_iter().enumerate() {
                plane.store(packed.as_mut_ptr().add(index * columns + start));
            }
        }
    }
}

/// Adds four rows to the planes. Four is what AVX2 can keep in registers.
#[inline(always)]
unsafe fn pack_rows<V: Vector, const BITS: usize, const FIRST: usize>(
    from: *const u8,
    columns: usize,
    indices: &V::Indices,
    planes: &mut [V; BITS],
) {
    // SAFETY: the caller has a vector at `from` in each of eight rows.
    unsafe {
        let mut rows = [V::splat(0); 4];
        for (index, row) in rows.iter_mut().enumerate() {
            *row = V::load(from.add((FIRST + index) * columns));
        }
        for (index, fields) in V::indices(rows, indices).into_iter().enumerate() {
            let (plane, shift) = ((FIRST + index) * BITS / 8, (FIRST + index) * BITS % 8);
            planes[plane] = planes[plane].xor(fields.shift_left(shift));
            if shift + BITS > 8 {
                planes[plane + 1] = planes[plane + 1].xor(fields.shift_right(8 - shift));
            }
        }
    }
}

#[inline(always)]
unsafe fn fill_columns<V: Vector, const BITS: usize>(
    packed: &[u8],
    members: &[u8],
    run: &mut [u8],
) {
    let columns = run.len() / 8;
    let mut entries = [0; 128];
    entries[..1 << BITS].copy_from_slice(members);
    // SAFETY: `start + V::BYTES <= columns`, `run` holds 8 rows of that many
    // columns and `packed` holds `BITS`.
    unsafe {
        let table = V::table(&entries);
        let field_mask = V::splat((1 << BITS) - 1);
        for start in starts::<V>(columns) {
            let mut planes = [field_mask; BITS];
            for (index, plane) in planes.iter_mut().enumerate() {
                *plane = V::load(packed.as_ptr().add(index * columns + start));
            }
            // Spelled out, since the compiler will not unroll the larger bodies.
            macro_rules! rows {
                ($($row:literal)*) => {$(
                    let fields = fields_of_row::<V, BITS>(&planes, $row).and(field_mask);
                    let to = run.as_mut_ptr().add(columns * $row + start);
                    fields.look_up::<BITS>(&table).store(to);
                )*};
            }
            rows!(0 1 2 3 4 5 6 7);
        }
    }
}

/// A row's fields, in the low bits of each byte.
#[inline(always)]
unsafe fn fields_of_row<V: Vector, const BITS: usize>(planes: &[V; BITS], row: usize) -> V {
    let (plane, shift) = (row * BITS / 8, row * BITS % 8);
    // SAFETY: the caller has `V`'s CPU features.
    unsafe {
        let low = planes[plane].shift_right(shift);
        if shift + BITS > 8 {
            low.xor(planes[plane + 1].shift_left(8 - shift))
        } else {
            low
        }
    }
}
