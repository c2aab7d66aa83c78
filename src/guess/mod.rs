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

mod deadline;
mod like;
mod plain;
mod readings;
mod search;
mod tape;

pub use crate::error::GuessError;
pub use like::{Likeliest, Progress};
pub use plain::Fit;
pub use readings::{Ending, Readings};
pub use search::{Reading, Search};
