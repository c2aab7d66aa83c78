//! The `.huff` frame: what stands around the blocks, and how it is written,
//! read, checked and found again after damage.

mod foreign;
mod header;
mod located;
mod reader;
mod recovery;
mod walk;
mod writer;

pub(crate) use header::{Fields, LONGEST_HEADER, Tally};
pub use header::{MAGIC, Sizes};
pub(crate) use reader::{FrameReader, Incoming, read_fully};
pub(crate) use recovery::RecoveringReader;
pub(crate) use walk::{TableCheck, Walk};
pub(crate) use writer::{CodedChunk, FrameWriter};
