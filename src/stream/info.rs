//! What a file's headers say of it.

use std::collections::BTreeMap;
use std::io::{Read, Seek};

use crate::block::BlockKind;
use crate::error::Error;
use crate::frame::{FrameReader, Sizes, Walk};

/// A summary of a `.huff` file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Info {
    /// The sizes of all frames together.
    pub sizes: Sizes,
    /// The number of frames.
    pub frames: u64,
    /// The number of blocks of each kind that occurs.
    pub blocks: BTreeMap<BlockKind, u64>,
    /// For a patch, the length of its [`Base`](crate::Base); of several, the first.
    pub base_len: Option<u64>,
    /// With [long matches](crate::Options::long), the largest window of any frame.
    pub window: Option<u64>,
}

/// Sums up a file from its headers alone, so it does not find damage inside a
/// block. Where the input refuses to seek, the blocks are read and dropped.
///
/// # Errors
///
/// If reading fails, or the headers are not those of one or more whole frames.
pub fn info(input: impl Read + Seek) -> Result<Info, Error> {
    let mut reader = FrameReader::new(input, Walk::new(None));
    let mut blocks = BTreeMap::new();
    while let Some(block) = reader.next_block()? {
        *blocks.entry(block.header.kind).or_default() += 1;
        reader.skip()?;
    }
    let sizes = Sizes {
        original: reader.walk.original_len,
        compressed: reader.position,
    };
    Ok(Info {
        sizes,
        frames: reader.walk.frames,
        blocks,
        base_len: reader.walk.base_len,
        window: reader.walk.largest_window,
    })
}
