//! What counts as a symbol: cutting input into bytes, chars and words.
//!
//! A [`SymbolKind`] cuts bytes into symbols and a [`Counter`] counts them. A
//! [`Codebook`] is a code table over such symbols, which can code other texts
//! than the one it was made from.

mod codebook;
mod count;
mod escape;
mod kind;
mod lookup;
mod packing;
mod speller;
mod symbol;

pub use codebook::Codebook;
pub use count::Counter;
pub use escape::add_escape;
pub use kind::SymbolKind;
pub(crate) use packing::Walker;
pub use symbol::Symbol;
