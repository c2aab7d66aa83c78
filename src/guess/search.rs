//! What the three searches share: their settings, and the shape of an answer.

use std::num::NonZeroUsize;
use std::time::Duration;

use super::tape::Path;
use crate::error::GuessError;
use crate::huffman::{Bits, CodeTable};

/// The settings of a search. Symbols are bytes.
#[derive(Clone, Debug)]
pub struct Search {
    pub(super) time_limit: Duration,
    pub(super) seed: u64,
    pub(super) threads: NonZeroUsize,
}

impl Default for Search {
    fn default() -> Self {
        Self::new()
    }
}

impl Search {
    /// A search of up to a minute, with the seed 0, on every core.
    pub fn new() -> Self {
        Self {
            time_limit: Duration::from_secs(60),
            seed: 0,
            threads: std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN),
        }
    }

    /// Sets how long a search may take. One that is stopped says so in its answer.
    #[must_use]
    pub fn time_limit(self, time_limit: Duration) -> Self {
        Self { time_limit, ..self }
    }

    /// Sets the seed for the random choices of [`like`](Self::like).
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets how many threads [`like`](Self::like) uses.
    #[must_use]
    pub fn threads(self, threads: NonZeroUsize) -> Self {
        Self { threads, ..self }
    }
}

/// A table, and the text that it makes of the bits.
#[derive(Clone, Debug)]
pub struct Reading {
    table: CodeTable<u8>,
    text: Vec<u8>,
    unread_bits: usize,
}

impl Reading {
    pub(super) fn new(
        codes: impl IntoIterator<Item = (u8, Path)>,
        text: Vec<u8>,
        unread_bits: usize,
    ) -> Self {
        let codes = codes.into_iter().map(|(byte, path)| (byte, path.to_bits()));
        Self {
            table: CodeTable::from_codes(codes).expect("every search keeps its codes prefix-free"),
            text,
            unread_bits,
        }
    }

    /// The code of each byte that occurs in the text.
    pub fn table(&self) -> &CodeTable<u8> {
        &self.table
    }

    /// The text. Encoded with the table, it gives the bits, less the unread ones.
    pub fn text(&self) -> &[u8] {
        &self.text
    }

    /// How many bits are left at the end, because they start with no code of the table.
    pub fn unread_bits(&self) -> usize {
        self.unread_bits
    }
}

pub(super) fn refuse_empty(bits: &Bits, text: &[u8]) -> Result<(), GuessError> {
    match (bits.is_empty(), text.is_empty()) {
        (true, _) => Err(GuessError::NoBits),
        (_, true) => Err(GuessError::NoText),
        _ => Ok(()),
    }
}
