//! Decoding bits whose table is lost.
//!
//! A [`Search`] answers three questions, by what else is known:
//!
//! | known | method | answer |
//! | --- | --- | --- |
//! | a sample of the language | [`like`](Search::like) | the likeliest text |
//! | the text, or its beginning | [`plain`](Search::plain) | the table that gives these bits |
//! | nothing | [`readings`](Search::readings) | every optimal code for a short string |
//!
//! ```
//! use huff::guess::Search;
//! use huff::huffman::{CodeTable, Frequencies, Tree};
//!
//! let text = b"she sells sea shells, she sells seals";
//! let lost = CodeTable::new(Tree::new(Frequencies::count(*text)));
//! let bits = lost.encode(text)?;
//!
//! let fit = Search::new().plain(&bits, &text[..31])?;
//! assert_eq!(fit.reading().text(), text);
//! assert_eq!(fit.reading().table().code(&b's'), lost.code(&b's'));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// From a sample: `model` and `prior` say what to expect, `foothold` finds the first codes, `refine`
// and `regrow` improve the `draft` by its `parse`, and `like` runs them as `trials`.
// From known text: `plain` sets a `problem`, and the `matcher` follows a `route` through it.
// From the bits alone: `readings`.
mod deadline;
mod draft;
mod foothold;
mod like;
mod matcher;
mod model;
mod parse;
mod plain;
mod prior;
mod problem;
mod readings;
mod refine;
mod regrow;
mod route;
mod tape;
mod trials;

use std::num::NonZeroUsize;
use std::time::Duration;

pub use crate::error::GuessError;
pub use like::{Likeliest, Progress};
pub use plain::Fit;
pub use readings::{Ending, Readings};

use crate::huffman::{Bits, CodeTable};
use tape::Path;

/// The settings of a search. Symbols are bytes.
#[derive(Clone, Debug)]
pub struct Search {
    time_limit: Duration,
    seed: u64,
    threads: NonZeroUsize,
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
    fn new(codes: impl IntoIterator<Item = (u8, Path)>, text: Vec<u8>, unread_bits: usize) -> Self {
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

fn refuse_empty(bits: &Bits, text: &[u8]) -> Result<(), GuessError> {
    match (bits.is_empty(), text.is_empty()) {
        (true, _) => Err(GuessError::NoBits),
        (_, true) => Err(GuessError::NoText),
        _ => Ok(()),
    }
}
