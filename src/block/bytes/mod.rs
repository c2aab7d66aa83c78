//! Byte streams: bytes in pieces, each stored, a run, or Huffman-coded with a
//! code of its own. A byte block is one stream; the other kinds are built of
//! several.

mod counts;
mod flatten;
mod levels;
mod shape;
mod table;

use super::wire::Cursor;
use crate::buffer::Buffer;
use crate::error::Fault;
use crate::huffman::LengthBuilder;
use crate::simd::Simd;
pub(super) use counts::{Counts, windows};
use levels::Levels;
use shape::Shape;
pub(super) use shape::{MAX_CODE_LEN, check_complete};
use table::Table;

/// What the encoder cuts: smaller pieces spend too long on their tables, and
/// larger ones leave the cache.
pub(super) const PIECE_LEN: usize = 128 << 10;
/// What the format allows.
const MAX_PIECE_LEN: usize = 1 << 20;

const STORED: usize = 0;
const RUN: usize = 1;
const CODED: usize = 2;

pub(super) fn is_run(bytes: &[u8]) -> bool {
    bytes
        .split_first()
        .is_some_and(|(_, rest)| *rest == bytes[..rest.len()])
}

/// Writes and reads byte streams, reusing its memory.
pub(super) struct ByteCoder {
    pub(super) simd: Simd,
    builder: LengthBuilder,
    table: Table,
    shape: Shape,
    levels: Levels,
    bitmap: Buffer,
}

impl ByteCoder {
    pub(super) fn new(simd: Simd) -> Self {
        Self {
            simd,
            builder: LengthBuilder::default(),
            table: Table::default(),
            shape: Shape::default(),
            levels: Levels::default(),
            bitmap: Buffer::default(),
        }
    }

    pub(super) fn encode(&mut self, bytes: &[u8], out: &mut Buffer) {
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
        let mut sampled = piece.len() >= counts::SHORTEST_SAMPLED;
        loop {
            let counts = match sampled {
                true => Counts::estimate(self.simd, piece, &mut self.bitmap),
                false => Counts::exact(piece),
            };
            let mut lengths = [0; 256];
            self.builder.build(&counts.0, &mut lengths);
            if piece.len() >= counts::SHORTEST_SAMPLED {
                flatten::flatten(self.builder.heaviest_first(), &mut lengths);
            }
            self.table.set(&lengths);
            self.table.write(out);
            let expected = out.len() - start + counts.coded_len(&lengths, piece.len());
            if expected >= piece.len() - piece.len() / 512 {
                return false;
            }
            self.shape
                .rebuild(&self.table)
                .expect("Huffman codes are complete");
            self.levels.encode(self.simd, &self.shape, piece, out);

            let written = out.len() - start;
            let misled = sampled && written.abs_diff(expected) > expected / 24;
            if !misled {
                return written < piece.len();
            }
            out.truncate(start);
            sampled = false;
        }
    }

    /// Reads a stream of as many bytes as `out` holds.
    pub(super) fn decode(&mut self, input: &mut Cursor, mut out: &mut [u8]) -> Result<(), Fault> {
        while !out.is_empty() {
            let head = input.varint(MAX_PIECE_LEN << 2 | 3)?;
            let len = if head >> 2 == 0 { out.len() } else { head >> 2 };
            let limit = out.len().min(MAX_PIECE_LEN);
            let piece;
            (piece, out) = out.split_at_mut(super::within(Some(len as u64), limit)?);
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
