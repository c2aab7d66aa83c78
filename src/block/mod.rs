//! One block, in memory. Each kind has its own module, `choose` says which
//! stretch of a chunk gets which, and `encode` codes a stretch as it is told.

mod choose;
mod decode;
mod dictionary;
mod encode;
mod kind;
mod lanes;
mod repeats;

pub(crate) use choose::{BlockEncoder, Method};
pub use choose::{Level, Symbols};
pub(crate) use decode::BlockDecoder;
pub(crate) use encode::Block;
pub use kind::BlockKind;
