//! Codes that the format fixes, for short pieces. Those are better off without
//! a table, and with their codes in a row, since each level of a tree is padded.

use crate::buffer::Buffer;
use crate::entropy::bits::{BitReader, BitWriter, HIGH_FIRST, WRITER_SLACK};
use crate::entropy::wire::Cursor;
use crate::error::Fault;

const LONGEST: u32 = 12;
/// So many of the longest codes fit in what is read or written at once.
const CODES_AT_ONCE: usize = 4;

/// A complete canonical code, ready for both directions.
pub(crate) struct StandardCode {
    lengths: [u8; 256],
    codes: [u16; 256],
    /// For the next bits: the byte whose code they start with, and its length.
    by_prefix: [[u8; 2]; 1 << LONGEST],
}

impl StandardCode {
    /// From a hexadecimal digit for each byte's code length, with spaces anywhere.
    pub(crate) const fn new(mut digits: &[u8]) -> Self {
        let (mut lengths, mut known) = ([0; 256], 0);
        while let [digit, rest @ ..] = digits {
            if let Some(len) = (*digit as char).to_digit(16) {
                lengths[known] = len as u8;
                known += 1;
            }
            digits = rest;
        }
        let (mut codes, mut by_prefix) = ([0; 256], [[0; 2]; _]);
        let (mut rank, mut prefix) = (256, 0);
        while rank < 256 * (LONGEST as usize + 1) {
            let (len, byte) = (rank / 256, rank % 256);
            if lengths[byte] as usize == len {
                let spare = LONGEST as usize - len;
                codes[byte] = (prefix >> spare) as u16;
                let end = prefix + (1 << spare);
                while prefix < end {
                    by_prefix[prefix] = [byte as u8, len as u8];
                    prefix += 1;
                }
            }
            rank += 1;
        }
        assert!(prefix == 1 << LONGEST, "the code must be complete");
        Self {
            lengths,
            codes,
            by_prefix,
        }
    }

    fn len_of(&self, byte: u8) -> u32 {
        self.lengths[usize::from(byte)].into()
    }

    /// How many bytes a piece takes. Each of its bytes must have a code.
    pub(super) fn coded_len(&self, piece: &[u8]) -> usize {
        piece
            .iter()
            .map(|&byte| self.len_of(byte) as usize)
            .sum::<usize>()
            .div_ceil(8)
    }

    #[inline(always)]
    pub(super) fn write(&self, piece: &[u8], out: &mut Buffer) {
        let (start, mut bits) = (out.len(), BitWriter::<HIGH_FIRST>::default());
        let space = out.grow(2 * piece.len() + WRITER_SLACK);
        let join = |(codes, len): (u64, u32), &byte: &u8| {
            (
                codes << self.len_of(byte) | u64::from(self.codes[usize::from(byte)]),
                len + self.len_of(byte),
            )
        };
        let (groups, rest) = piece.as_chunks::<CODES_AT_ONCE>();
        for group in groups {
            let (codes, len) = group.iter().fold((0, 0), join);
            bits.put(space, codes, len);
        }
        let (codes, len) = rest.iter().fold((0, 0), join);
        bits.put(space, codes, len);
        out.truncate(start + bits.byte_len());
    }

    #[inline(always)]
    pub(super) fn read(&self, input: &mut Cursor, piece: &mut [u8]) -> Result<(), Fault> {
        let mut pos = 0;
        let mut read = |group: &mut [u8]| {
            let mut bits = BitReader::<HIGH_FIRST>::at(input.0, pos);
            for byte in group {
                let [found, len] = self.by_prefix[bits.peek(LONGEST) as usize];
                *byte = found;
                bits.skip(len.into());
            }
            pos = bits.pos;
        };
        let (groups, rest) = piece.as_chunks_mut::<CODES_AT_ONCE>();
        groups.iter_mut().for_each(|group| read(group));
        read(rest);
        match input.take(pos.div_ceil(8))?.get(pos / 8) {
            Some(last) if last << (pos % 8) != 0 => Err(Fault::Padding),
            _ => Ok(()),
        }
    }
}
