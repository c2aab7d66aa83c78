//! A piece's 256 code lengths, as runs of equal values.
//!
//! An absent byte counts as one longer than the longest code. It mostly stands
//! beside rare bytes, so the steps between runs stay small.

use super::MAX_CODE_LEN;
use crate::block::wire::Cursor;
use crate::buffer::Buffer;
use crate::error::Fault;

const LONGEST_BITS: u32 = 5;

pub(super) fn write(lengths: &[u8; 256], out: &mut Buffer) {
    let longest = lengths.iter().fold(1, |longest, &len| len.max(longest));
    let values = lengths.map(|len| if len == 0 { longest + 1 } else { len });
    // Finding the ends of the runs first spares a branch that is hard to predict.
    let (mut ends, mut runs) = ([256; 256], 0);
    for place in 1..256 {
        ends[runs] = place;
        runs += usize::from(values[place] != values[place - 1]);
    }
    ends[runs] = 256;

    let mut bits = BitWriter::new();
    bits.put(u64::from(longest - 1), LONGEST_BITS);
    let (mut start, mut before) = (0, 0);
    for &end in &ends[..=runs] {
        let value = values[start];
        bits.put_gamma(value.abs_diff(before).into());
        bits.put((value < before).into(), 1);
        bits.put_gamma((end - start) as u64);
        (start, before) = (end, value);
    }
    out.extend(&bits.bytes[..bits.len.div_ceil(8)]);
}

pub(super) fn read(input: &mut Cursor) -> Result<[u8; 256], Fault> {
    let mut bits = Window::at(input.0, 0);
    let longest = bits.take(LONGEST_BITS) as i32 + 1;
    debug_assert!(longest <= MAX_CODE_LEN as i32);
    // The spare bytes let a short run be written as one vector.
    let mut lengths = [0; 256 + 16];
    let (mut start, mut value) = (0, 0);
    while start < 256 {
        bits = Window::at(input.0, bits.place);
        let step = bits.take_gamma() as i32;
        value += if bits.take(1) == 1 { -step } else { step };
        let end = start + bits.take_gamma() as usize;
        if !(1..=longest + 1).contains(&value) || end > 256 {
            return Err(Fault::InvalidCode);
        }
        let len = if value > longest { 0 } else { value as u8 };
        for place in (start..end).step_by(16) {
            lengths[place..place + 16].fill(len);
        }
        start = end;
    }
    super::levels::take_bits(input, bits.place)?;
    Ok(std::array::from_fn(|byte| lengths[byte]))
}

/// Writes bits, low bit first.
struct BitWriter {
    /// Room for 256 runs of the largest steps, and a whole store after them.
    bytes: [u8; 512],
    len: usize,
    unfinished: u64,
}

impl BitWriter {
    fn new() -> Self {
        Self {
            bytes: [0; 512],
            len: 0,
            unfinished: 0,
        }
    }

    fn put(&mut self, value: u64, bits: u32) {
        self.unfinished |= value << (self.len % 8);
        self.bytes[self.len / 8..][..8].copy_from_slice(&self.unfinished.to_le_bytes());
        self.unfinished >>= (self.len % 8 + bits as usize) / 8 * 8;
        self.len += bits as usize;
    }

    /// Elias's gamma code: k zeros, a one, and the k bits below the top bit.
    fn put_gamma(&mut self, number: u64) {
        let k = number.ilog2();
        self.put(((number ^ 1 << k) << 1 | 1) << k, 2 * k + 1);
    }
}

/// The next 57 bits or more, with zeros past the end.
struct Window {
    bits: u64,
    place: usize,
}

impl Window {
    fn at(bytes: &[u8], place: usize) -> Self {
        let bits = u64::from_le_bytes(crate::block::padded(bytes, place / 8)) >> (place % 8);
        Self { bits, place }
    }

    fn take(&mut self, count: u32) -> u32 {
        let value = self.bits & ((1 << count) - 1);
        self.bits >>= count;
        self.place += count as usize;
        value as u32
    }

    /// Any code too long to be valid reads as 512 or more.
    fn take_gamma(&mut self) -> u32 {
        let k = self.bits.trailing_zeros().min(9);
        1 << k | self.take(2 * k + 1) >> (k + 1)
    }
}
