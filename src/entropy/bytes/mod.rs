//! Byte streams: bytes in pieces, each stored, a run, or Huffman-coded with a
//! code of its own. A byte block is one stream; the other kinds are built of
//! several.

mod coder;
mod cuts;
mod flatten;
mod levels;
mod shape;
mod standard;
mod table;

pub(crate) use coder::{ByteCoder, Care, MIN_GAIN_DIVISOR, PIECE_LEN, is_run};
pub(crate) use shape::{MAX_CODE_LEN, check_complete};
pub(crate) use standard::StandardCode;
