//! Choosing how to code a chunk. Nothing here is part of the format.

mod levels;
mod method;
mod plan;
mod stretches;

pub use levels::Level;
pub(crate) use method::Method;
pub use method::Symbols;
pub(crate) use plan::BlockEncoder;
