//! Writing and reading the pieces of a byte stream.

use super::flatten::flatten;
use super::levels::Levels;
use super::shape::Shape;
use super::table::Table;
use crate::buffer::Buffer;
use crate::entropy::counts::{Counts, SHORTEST_SAMPLED};
use crate::entropy::lengths::LengthBuilder;
use crate::entropy::wire::{Cursor, within};
use crate::error::Fault;
use crate::simd::Simd;

/// What the encoder cuts: smaller pieces spend too long on their tables, and
/// larger ones leave the cache.
pub(crate) const PIECE_LEN: usize = 128 << 10;
/// What the format allows.
const MAX_PIECE_LEN: usize = 1 << 20;

/// A saving of less than one part in this many is not worth a slower decoding.
pub(crate) const TRIFLE: usize = 512;
/// A fair sample foretells a piece's size to within one part in this many.
const SAMPLING_ERROR: usize = 24;

const STORED: usize = 0;
const RUN: usize = 1;
const CODED: usize = 2;

pub(crate) fn is_run(bytes: &[u8]) -> bool {
    bytes
        .split_first()
        .is_some_and(|(_, rest)| *rest == bytes[..rest.len()])
}

/// Writes and reads byte streams, reusing its memory.
pub(crate) struct ByteCoder {
    pub(crate) simd: Simd,
    builder: LengthBuilder,
    table: Table,
    shape: Shape,
    levels: Levels,
    bitmap: Buffer,
}

impl ByteCoder {
    pub(crate) fn new(simd: Simd) -> Self {
        Self {
            simd,
            builder: LengthBuilder::default(),
            table: Table::default(),
            shape: Shape::default(),
            levels: Levels::default(),
            bitmap: Buffer::default(),
        }
    }

    pub(crate) fn encode(&mut self, bytes: &[u8], out: &mut Buffer) {
        let mut left = bytes.len();
        for piece in bytes.chunks(PIECE_LEN) {
            left -= piece.len();
            // A length of zero stands for all that is left.
            let head = if left == 0 { 0 } else { piece.len() << 2 };
            if is_run(piece) {
                out.push_varint(head | RUN);
                out.push(piece[0]);
                continue;
            }
            let start = out.len();
            out.push_varint(head | CODED);
            if !self.encode_piece(piece, out) {
                out.truncate(start);
                out.push_varint(head | STORED);
                out.extend(piece);
            }
        }
    }

    /// Returns whether coding has paid.
    fn encode_piece(&mut self, piece: &[u8], out: &mut Buffer) -> bool {
        let start = out.len();
        let mut sampled = piece.len() >= SHORTEST_SAMPLED;
        loop {
            let counts = match sampled {
                true => Counts::estimate(self.simd, piece, &mut self.bitmap),
                false => Counts::exact(piece),
            };
            let mut lengths = [0; 256];
            self.builder.build(&counts.0, &mut lengths);
            if piece.len() >= SHORTEST_SAMPLED {
                flatten(self.builder.heaviest_first(), &mut lengths);
            }
            self.table.set(&lengths);
            self.table.write(out);
            let expected = out.len() - start + counts.coded_len(&lengths, piece.len());
            if expected >= piece.len() - piece.len() / TRIFLE {
                return false;
            }
            self.shape
                .rebuild(&self.table)
                .expect("Huffman codes are complete");
            self.levels.encode(self.simd, &self.shape, piece, out);

            let written = out.len() - start;
            let misled = sampled && written.abs_diff(expected) > expected / SAMPLING_ERROR;
            if !misled {
                return written < piece.len();
            }
            out.truncate(start);
            sampled = false;
        }
    }

    /// Reads a stream of as many bytes as `out` holds.
    pub(crate) fn decode(&mut self, input: &mut Cursor, mut out: &mut [u8]) -> Result<(), Fault> {
        while !out.is_empty() {
            let head = input.varint(MAX_PIECE_LEN << 2 | 3)?;
            let len = if head >> 2 == 0 { out.len() } else { head >> 2 };
            let limit = out.len().min(MAX_PIECE_LEN);
            let piece;
            (piece, out) = out.split_at_mut(within(Some(len as u64), limit)?);
            match head & 3 {
                STORED => piece.copy_from_slice(input.take(len)?),
                RUN => piece.fill(input.byte()?),
                CODED => {
                    self.table.read(input)?;
                    self.shape.rebuild(&self.table)?;
                    self.levels.decode(self.simd, &self.shape, input, piece)?;
                }
                mode => return Err(Fault::unknown("piece mode", mode as u8)),
            }
        }
        Ok(())
    }
}
