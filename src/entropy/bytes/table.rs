//! A piece's 256 code lengths, as runs of equal values.
//!
//! An absent byte counts as one longer than the longest code. It mostly stands
//! beside rare bytes, so the steps between runs stay small.

use crate::buffer::Buffer;
use crate::entropy::bits::{BitReader, BitWriter, LOW_FIRST};
use crate::entropy::wire::Cursor;
use crate::error::Fault;

const LONGEST_BITS: u32 = 5;
/// For 256 runs of the largest steps, and a whole store after them.
const TABLE_ROOM: usize = 512;

/// Neighbouring byte values with the same code length, which is 0 if they have no code.
#[derive(Clone, Copy, Default)]
pub(super) struct Run {
    pub(super) first: u8,
    pub(super) last: u8,
    pub(super) code_len: u8,
}

impl Run {
    pub(super) fn count(self) -> usize {
        usize::from(self.last - self.first) + 1
    }
}

/// The runs that cover all byte values, in order.
#[derive(Default)]
pub(super) struct Table(pub(super) Vec<Run>);

impl Table {
    pub(super) fn set(&mut self, lengths: &[u8; 256]) {
        // Finding the ends of the runs first spares a branch that is hard to predict.
        let (mut lasts, mut runs) = ([0; 256], 0);
        for byte in 0..255 {
            lasts[runs] = byte as u8;
            runs += usize::from(lengths[byte] != lengths[byte + 1]);
        }
        lasts[runs] = 255;
        let mut next = 0;
        self.0.clear();
        self.0.extend(lasts[..=runs].iter().map(|&last| Run {
            first: std::mem::replace(&mut next, last.wrapping_add(1)),
            last,
            code_len: lengths[usize::from(last)],
        }));
    }

    pub(super) fn write(&self, out: &mut Buffer) {
        let longest = self
            .0
            .iter()
            .fold(1, |longest, run| run.code_len.max(longest));
        let (mut bits, mut space) = (BitWriter::<LOW_FIRST>::default(), [0; TABLE_ROOM]);
        bits.put(&mut space, u64::from(longest - 1), LONGEST_BITS);
        let mut before = 0;
        for run in &self.0 {
            let value = if run.code_len == 0 {
                longest + 1
            } else {
                run.code_len
            };
            let (step, step_bits) = gamma(value.abs_diff(before).into());
            let (count, count_bits) = gamma(run.count() as u64);
            let direction = u64::from(value < before);
            bits.put(
                &mut space,
                (count << 1 | direction) << step_bits | step,
                step_bits + 1 + count_bits,
            );
            before = value;
        }
        out.extend(&space[..bits.byte_len()]);
    }

    pub(super) fn read(&mut self, input: &mut Cursor) -> Result<(), Fault> {
        let mut bits = BitReader::<LOW_FIRST>::at(input.0, 0);
        let longest = bits.take(LONGEST_BITS) as i32 + 1;
        self.0.clear();
        let (mut start, mut value) = (0, 0);
        while start < 256 {
            bits = BitReader::at(input.0, bits.pos);
            let step = take_gamma(&mut bits) as i32;
            value += std::hint::select_unpredictable(bits.take(1) == 1, -step, step);
            let end = start + take_gamma(&mut bits);
            if !(1..=longest + 1).contains(&value) || end > 256 {
                return Err(Fault::InvalidCode);
            }
            self.0.push(Run {
                first: start as u8,
                last: (end - 1) as u8,
                code_len: if value > longest { 0 } else { value as u8 },
            });
            start = end;
        }
        input.take_bits(bits.pos).map(drop)
    }
}

/// Elias's gamma code and its length: k zeros, a one, and the k bits below the top bit.
fn gamma(number: u64) -> (u64, u32) {
    let k = number.ilog2();
    (((number ^ 1 << k) << 1 | 1) << k, 2 * k + 1)
}

/// Any code too long to be valid reads as 512 or more.
fn take_gamma(bits: &mut BitReader<LOW_FIRST>) -> u32 {
    let k = bits.ahead.trailing_zeros().min(9);
    1 << k | bits.take(2 * k + 1) >> (k + 1)
}
