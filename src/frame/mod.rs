//! The `.huff` frame: the headers and checksums around the blocks. It is written,
//! read, checked, and resynchronised after damage.

mod foreign;
mod header;
mod history;
mod located;
mod reader;
mod recovery;
mod walk;
mod writer;

pub(crate) use header::{FrameHeader, MAX_BLOCK_HEADER_LEN, Totals};
pub use header::{MAGIC, Sizes};
pub(crate) use history::History;
pub(crate) use reader::{FrameReader, IncomingBlock, read_fully};
pub(crate) use recovery::{Found, RecoveringReader};
pub(crate) use walk::{Resources, Walk};
pub(crate) use writer::{ChunkEncoder, CodedChunk, FrameWriter};
