//! What the user asks of the encoder.

use std::sync::Arc;

use super::MAX_BLOCK_LEN;
use crate::symbols::Codebook;

/// How much time to spend for a smaller result. Decoding is fast at all of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Level {
    /// Bytes and lanes of numbers: gigabytes a second.
    Fast,
    /// Also words, and phrases where they save much.
    #[default]
    Default,
    /// Phrases for as long as they pay, on any data.
    Best,
}

/// What the compressor takes as a symbol. Each works on any bytes at all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Symbols {
    /// Whatever suits each block, among what the level allows.
    #[default]
    Auto,
    /// Single bytes.
    Bytes,
    /// UTF-8 characters.
    Chars,
    /// Words, and what lies between them.
    Words,
    /// Frequent runs of words, or of bytes in what is not text.
    Phrases,
    /// The bytes of 2-byte numbers, in a lane for each position.
    U16,
    /// The same for 4-byte numbers.
    U32,
    /// The same for 8-byte numbers.
    U64,
}

/// All that the output depends on, besides the input.
#[derive(Clone, Debug, Default)]
pub(crate) struct Method {
    pub(crate) level: Level,
    pub(crate) symbols: Symbols,
    pub(crate) table: Option<Arc<Codebook>>,
}

/// Small enough to stay in the cache from the read to the write.
pub(super) const CACHED_LEN: usize = 256 << 10;

impl Method {
    /// How much input is coded at a time.
    pub(crate) fn chunk_len(&self) -> usize {
        use Symbols::{Auto, Bytes, U16, U32, U64};
        match (self.symbols, self.level) {
            _ if self.table.is_some() => 1 << 20,
            (Bytes | U16 | U32 | U64, _) | (Auto, Level::Fast) => CACHED_LEN,
            (_, Level::Best) => MAX_BLOCK_LEN,
            _ => 4 << 20,
        }
    }

    /// How much of a full chunk to code now; the rest starts the next one.
    pub(crate) fn usable_len(&self, chunk: &[u8]) -> usize {
        self.table
            .as_ref()
            .map_or(chunk.len(), |table| table.whole_prefix(chunk))
    }
}
