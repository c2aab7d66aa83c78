//! What the vector back ends have in common: loops written once over a
//! [`Vector`], and shuffle tables.

pub(super) mod bundles;
pub(super) mod lanes;
pub(super) mod shuffles;

/// A constant array of bytes, from an expression for the byte at each position.
macro_rules! bytes {
    (|$pos:ident| $byte:expr) => {
        &const {
            let (mut bytes, mut $pos) = ([0; _], 0usize);
            while $pos < bytes.len() {
                bytes[$pos] = $byte as u8;
                $pos += 1;
            }
            bytes
        }
    };
}
pub(super) use bytes;

/// A register of bytes. Operations work on each byte unless they say otherwise.
///
/// # Safety
///
/// Every method needs the back end's CPU features. `load` and `store` also need
/// `BYTES` accessible bytes at the pointer, which may be unaligned.
pub(super) trait Vector: Copy {
    const BYTES: usize;
    /// A table prepared for [`look_up`](Self::look_up).
    type Table;
    /// A table prepared for [`indices`](Self::positions).
    type Indices;

    unsafe fn load(from: *const u8) -> Self;
    unsafe fn store(self, to: *mut u8);
    unsafe fn splat(byte: u8) -> Self;
    unsafe fn and(self, other: Self) -> Self;
    unsafe fn xor(self, other: Self) -> Self;
    unsafe fn shift_left(self, bits: usize) -> Self;
    unsafe fn shift_right(self, bits: usize) -> Self;

    unsafe fn table(entries: &[u8; 128]) -> Self::Table;
    /// The entries that these bytes, each below `1 << BITS`, select.
    unsafe fn look_up<const BITS: usize>(self, table: &Self::Table) -> Self;
    unsafe fn indices_of(members: &[u8]) -> Self::Indices;
    /// Each byte's position among the members, of which it must be one.
    unsafe fn indices(rows: [Self; 4], indices: &Self::Indices) -> [Self; 4];

    /// The even and the odd bytes of `self` followed by `next`.
    unsafe fn unzip(self, next: Self) -> (Self, Self);
    /// The inverse of [`unzip`](Self::unzip).
    unsafe fn zip(self, odd: Self) -> (Self, Self);
    /// Subtracts numbers of `WIDTH` bytes.
    unsafe fn subtract<const WIDTH: usize>(self, other: Self) -> Self;
    /// Running sums of numbers of `WIDTH` bytes. `total` holds the sum so far
    /// in each of its numbers, before and after.
    unsafe fn running_sums<const WIDTH: usize>(self, total: &mut Self) -> Self;
}
