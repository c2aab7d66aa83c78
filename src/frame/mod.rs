//! The `.huff` frame: what stands around the blocks, and how it is written,
//! read and checked.

mod foreign;
mod header;
mod incoming;
mod reader;
mod writer;

pub use header::{MAGIC, Sizes};
pub(crate) use incoming::Incoming;
pub(crate) use reader::{FrameReader, TableCheck, read_fully};
pub(crate) use writer::{CodedChunk, FrameWriter};
