//! File compression by Huffman coding alone, and the algorithm in the open.
//!
//! ```
//! let text = b"to be or not to be, that is the question";
//! assert_eq!(huff::decompress(&huff::compress(text))?, text);
//! # Ok::<(), huff::Error>(())
//! ```
//!
//! | to | use |
//! | --- | --- |
//! | compress bytes in memory | [`compress`], [`decompress`] |
//! | go from a reader to a writer, on all cores | [`encode`], [`decode`], [`decode_range`], with [`Options`] |
//! | wrap a writer or a reader | [`Encoder`], [`Decoder`] |
//! | see what a file holds | [`info`] |
//! | count, and build trees and tables, for any symbol type | [`huffman`] |
//! | cut text into bytes, chars or words, and code it with a saved table | [`symbols`] |
//! | read and write weights, tables and bit strings | [`notation`] |
//! | decode bits whose table is lost | [`guess`] |
//!
//! The default `cli` feature only builds the `huff` command. A library user can
//! turn it off.

#![warn(unreachable_pub)]

// Each module imports only from those above it.
mod error;

mod buffer;

pub mod huffman;

mod simd;

mod entropy;

pub mod symbols;

mod block;

mod frame;

mod stream;

pub mod notation;

pub mod guess;

pub use block::{BlockKind, Level, Symbols};
pub use error::{CodeError, Error, Fault, Foreign, NotationError, Place};
pub use frame::{MAGIC, Sizes};
pub use simd::Backend;
pub use stream::{
    Compressor, Decoder, Decompressor, Encoder, Info, Options, Salvaged, compress, decode,
    decode_range, decompress, encode, info, salvage,
};
