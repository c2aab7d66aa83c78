//! One block, in memory: its kinds, and the choice among them.

mod bytes;
mod decoder;
mod dictionary;
mod encoder;
mod lanes;
mod method;
mod survey;
mod wire;

use std::fmt;

pub(crate) use decoder::BlockDecoder;
pub(crate) use encoder::{Block, BlockEncoder};
pub(crate) use method::Method;
pub use method::{Level, Symbols};
pub(crate) use wire::{read_varint, varint, within};

/// The most input that a block may hold.
pub(crate) const MAX_BLOCK_LEN: usize = 8 << 20;

/// How a block is coded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum BlockKind {
    /// Not at all, since it would not shrink.
    Stored = 1,
    /// As one byte, repeated.
    Run = 2,
    /// With bytes as symbols.
    Bytes = 3,
    /// As numbers, with a code for each byte position.
    Lanes = 4,
    /// With characters, words or phrases as symbols.
    Dictionary = 5,
    /// With a saved table, which the file does not hold.
    Table = 6,
}

impl BlockKind {
    /// Every kind, in the order of their numbers in the format.
    pub const ALL: &[Self] = &[
        Self::Stored,
        Self::Run,
        Self::Bytes,
        Self::Lanes,
        Self::Dictionary,
        Self::Table,
    ];
}

/// The name in lower case.
impl fmt::Display for BlockKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Stored => "stored",
            Self::Run => "run",
            Self::Bytes => "bytes",
            Self::Lanes => "lanes",
            Self::Dictionary => "dictionary",
            Self::Table => "table",
        })
    }
}

/// The `N` bytes at `start`, with zeros for those past the end.
#[inline(always)]
fn padded<const N: usize>(bytes: &[u8], start: usize) -> [u8; N] {
    #[cold]
    fn near_the_end<const N: usize>(bytes: &[u8], start: usize) -> [u8; N] {
        std::array::from_fn(|place| bytes.get(start + place).copied().unwrap_or(0))
    }
    match bytes.get(start..start + N).and_then(<[u8]>::first_chunk) {
        Some(whole) => *whole,
        None => near_the_end(bytes, start),
    }
}
