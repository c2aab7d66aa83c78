//! The `.huff` frame: what stands around the blocks, and how it is written,
//! read, checked and found again after damage.

mod foreign;
mod header;
mod history;
mod located;
mod reader;
mod recovery;
mod walk;
mod writer;

pub(crate) use header::{FrameHeader, LONGEST_HEADER, Tally};
pub use header::{MAGIC, Sizes};
pub(crate) use history::History;
pub(crate) use reader::{FrameReader, Incoming, read_fully};
pub(crate) use recovery::{Found, RecoveringReader};
pub(crate) use walk::{Resources, Walk};
pub(crate) use writer::{ChunkEncoder, CodedChunk, FrameWriter};
