//! What counts as a symbol: cutting input into bytes, chars, words and tokens.
//!
//! A [`SymbolKind`] cuts bytes into symbols and a [`Counter`] counts them. A
//! [`Codebook`] is a code table over such symbols, which can code other texts
//! than the one it was made from.

mod codebook;
mod count;
mod extra;
mod kind;
mod lookup;
mod message;
mod packing;
mod speller;
mod symbol;

pub use codebook::Codebook;
pub use count::Counter;
pub use extra::{add_end, add_escape};
pub use kind::SymbolKind;
pub(crate) use message::Walker;
pub use symbol::Symbol;
