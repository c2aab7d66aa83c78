//! Decoding a block and checking the result.

use std::io::Read;

use super::reader::{FrameReader, Located};
use crate::block::{BlockDecoder, BlockKind};
use crate::buffer::Buffer;
use crate::error::{Error, Fault};
use crate::symbols::Codebook;

/// One block on its way from payload to checked original.
#[derive(Default)]
pub(crate) struct Incoming {
    pub(crate) block: Option<Located>,
    payload: Buffer,
    pub(crate) original: Buffer,
}

impl Incoming {
    pub(crate) fn read(
        &mut self,
        reader: &mut FrameReader<impl Read>,
        block: Located,
    ) -> Result<(), Error> {
        self.block = Some(block);
        // Room for the largest payload that such a block can have saves growing it.
        self.payload.reset(block.header.original_len);
        reader.read_exact(self.payload.reset(block.header.payload_len))
    }

    pub(crate) fn decode(
        &mut self,
        decoder: &mut BlockDecoder,
        table: Option<&Codebook>,
    ) -> Result<(), Error> {
        let block = self.block.expect("a job is read before it is decoded");
        let header = block.header;
        let table = table.filter(|_| block.has_table);
        if header.kind == BlockKind::Stored && header.payload_len == header.original_len {
            // The payload is the original, so it need not be copied.
            std::mem::swap(&mut self.payload, &mut self.original);
        } else {
            let original = self.original.reset(header.original_len);
            let decoded = decoder.decode(header.kind, &self.payload, table, original);
            decoded.map_err(|fault| block.damaged(fault))?;
        }
        let (expected, found) = (
            header.checksum,
            header.checksum_of(block.offset_in_frame, &self.original),
        );
        (expected == found)
            .then_some(())
            .ok_or_else(|| block.damaged(Fault::Checksum { expected, found }))
    }
}
