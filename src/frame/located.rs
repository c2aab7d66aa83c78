//! A block at its place in a file: decoding it, and checking the result.

use std::ops::Range;

use super::header::BlockHeader;
use crate::block::BlockDecoder;
use crate::error::{Error, Fault};
use crate::symbols::Codebook;

/// A block's header, and where the block stands.
#[derive(Clone, Copy)]
pub(crate) struct Located {
    pub(crate) header: BlockHeader,
    /// The offset of its first original byte within its frame.
    pub(super) offset_in_frame: u64,
    /// The same among the originals of all frames.
    pub(super) offset: u64,
    /// Whether its frame names a saved table.
    pub(super) has_table: bool,
    /// Its number in the file, from 1.
    pub(super) number: u64,
    /// Where in the file its header starts.
    pub(super) position: u64,
}

impl Located {
    /// Its place among the originals of all frames.
    pub(crate) fn span(&self) -> Range<u64> {
        self.offset..self.offset + self.header.original_len as u64
    }

    /// Fills `original`, which has the block's length, and checks it.
    pub(crate) fn decode(
        &self,
        decoder: &mut BlockDecoder,
        payload: &[u8],
        table: Option<&Codebook>,
        original: &mut [u8],
    ) -> Result<(), Error> {
        let table = table.filter(|_| self.has_table);
        let decoded = decoder.decode(self.header.kind, payload, table, original);
        decoded.map_err(|fault| self.damaged(fault))?;
        self.check(original)
    }

    pub(crate) fn check(&self, original: &[u8]) -> Result<(), Error> {
        let expected = self.header.checksum;
        match self.header.checksum_of(self.offset_in_frame, original) {
            found if found == expected => Ok(()),
            found => Err(self.damaged(Fault::Checksum { expected, found })),
        }
    }

    fn damaged(&self, fault: Fault) -> Error {
        Error::Damaged {
            block: self.number,
            offset: self.position,
            fault,
        }
    }
}
