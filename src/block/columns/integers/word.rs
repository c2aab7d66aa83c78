//! Unsigned integers of 1, 2, 4 and 8 bytes, whose arithmetic wraps.

use bytemuck::Pod;

use crate::buffer::Buffer;
use crate::entropy::wire::Cursor;
use crate::error::Fault;

pub(in crate::block::columns) trait Word:
    Pod + Default + Ord + Send + Sync
{
    const BITS: u32;

    /// The low bits of `value`.
    fn wrap(value: u64) -> Self;
    fn get(self) -> u64;
    fn signed(self) -> i64;
    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
    fn times(self, other: Self) -> Self;
    fn swap_bytes(self) -> Self;
    fn shr_signed(self, bits: u32) -> Self;
    /// Numbers 0, -1, 1, -2… as 0, 1, 2, 3…
    fn zigzag(self) -> Self;
    fn unzigzag(self) -> Self;
    /// The median of zero and two signed values.
    fn median(self, other: Self) -> Self;

    /// Zigzag LEB128, in which a ninth byte holds eight bits.
    fn write(self, out: &mut Buffer) {
        let (mut rest, mut left) = (self.zigzag().get(), 8);
        while rest > 127 && left > 0 {
            out.push(rest as u8 | 128);
            (rest, left) = (rest >> 7, left - 1);
        }
        out.push(rest as u8);
    }

    fn read(input: &mut Cursor) -> Result<Self, Fault> {
        let mut value = 0;
        for shift in (0..=56).step_by(7) {
            let byte = u64::from(input.byte()?);
            value |= if shift < 56 { byte & 127 } else { byte } << shift;
            if byte < 128 {
                break;
            }
        }
        let fits = Self::wrap(value).get() == value;
        fits.then(|| Self::wrap(value).unzigzag())
            .ok_or(Fault::MalformedNumber)
    }
}

macro_rules! words {
    ($($unsigned:ty, $signed:ty;)*) => {$(
        impl Word for $unsigned {
            const BITS: u32 = <$unsigned>::BITS;

            #[inline(always)]
            fn wrap(value: u64) -> Self {
                value as Self
            }
            #[inline(always)]
            fn get(self) -> u64 {
                self.into()
            }
            #[inline(always)]
            fn signed(self) -> i64 {
                (self as $signed).into()
            }
            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                self.wrapping_add(other)
            }
            #[inline(always)]
            fn minus(self, other: Self) -> Self {
                self.wrapping_sub(other)
            }
            #[inline(always)]
            fn times(self, other: Self) -> Self {
                self.wrapping_mul(other)
            }
            #[inline(always)]
            fn swap_bytes(self) -> Self {
                <$unsigned>::swap_bytes(self)
            }
            #[inline(always)]
            fn shr_signed(self, bits: u32) -> Self {
                (self as $signed >> bits) as Self
            }
            #[inline(always)]
            fn zigzag(self) -> Self {
                self << 1 ^ self.shr_signed(Self::BITS - 1)
            }
            #[inline(always)]
            fn unzigzag(self) -> Self {
                self >> 1 ^ (self & 1).wrapping_neg()
            }
            #[inline(always)]
            fn median(self, other: Self) -> Self {
                let other = other as $signed;
                (self as $signed).max(other.min(0)).min(other.max(0)) as Self
            }
        }
    )*};
}

words!(u8, i8; u16, i16; u32, i32; u64, i64;);
