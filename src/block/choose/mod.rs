//! Choosing how to code a chunk. Nothing here is part of the format.

mod far;
mod levels;
mod method;
mod numbers;
mod plan;
mod survey;
mod symbols;
mod trials;
mod verdict;

pub use levels::Level;
pub(crate) use method::Method;
pub use method::Symbols;
pub(crate) use plan::BlockEncoder;
