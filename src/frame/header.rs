//! The bytes around the blocks: frame header, block headers and end mark.

use crate::block::BlockKind;
use crate::entropy::wire::varint;

/// The bytes that every `.huff` frame starts with.
pub const MAGIC: [u8; 4] = *b"\x89HUF";
pub(crate) const VERSION: u8 = 1;
/// The flag that a saved table's fingerprint follows.
pub(crate) const NAMES_TABLE: u8 = 1;
pub(crate) const END_MARK: u8 = 0;

pub(crate) fn frame_header(fingerprint: Option<u64>) -> Vec<u8> {
    let flags = fingerprint.map_or(0, |_| NAMES_TABLE);
    let fingerprint = fingerprint.into_iter().flat_map(u64::to_le_bytes);
    MAGIC
        .into_iter()
        .chain([VERSION, flags])
        .chain(fingerprint)
        .collect()
}

#[derive(Clone, Copy)]
pub(crate) struct BlockHeader {
    pub(crate) kind: BlockKind,
    pub(crate) original_len: usize,
    pub(crate) payload_len: usize,
    pub(crate) checksum: u32,
}

impl BlockHeader {
    fn fields(&self) -> impl Iterator<Item = u8> {
        let lens = varint(self.original_len as u64).chain(varint(self.payload_len as u64));
        [self.kind as u8].into_iter().chain(lens)
    }

    pub(crate) fn to_bytes(self) -> Vec<u8> {
        self.fields().chain(self.checksum.to_le_bytes()).collect()
    }

    /// Covers the block's place in its frame and its original bytes, so a moved
    /// block fails, and so does a fault in the coder itself.
    pub(crate) fn checksum_of(&self, offset: u64, original: &[u8]) -> u32 {
        let mut hasher = crc32fast::Hasher::new();
        hasher.update(&offset.to_le_bytes());
        self.fields().for_each(|byte| hasher.update(&[byte]));
        hasher.update(original);
        hasher.finalize()
    }
}

/// What the end mark says of the blocks before it.
#[derive(Default)]
pub(crate) struct Tally {
    pub(crate) original_len: u64,
    /// Catches a block that comes from the same place in another frame.
    checksums: crc32fast::Hasher,
}

impl Tally {
    pub(crate) fn add(&mut self, header: &BlockHeader) {
        self.original_len += header.original_len as u64;
        self.checksums.update(&header.checksum.to_le_bytes());
    }

    pub(crate) fn checksum(&self) -> u32 {
        self.checksums.clone().finalize()
    }

    pub(crate) fn end_mark(&self) -> Vec<u8> {
        let fields = varint(self.original_len).chain(self.checksum().to_le_bytes());
        [END_MARK].into_iter().chain(fields).collect()
    }
}

/// How many bytes there are on either side of the coder.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sizes {
    /// Before compression.
    pub original: u64,
    /// After it.
    pub compressed: u64,
}
