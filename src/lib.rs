//! File compression by Huffman coding alone.

mod error;
pub mod guess;
pub mod huffman;
pub mod notation;
pub mod symbols;

pub use error::{CodeError, NotationError, Place};
