//! Writing a frame.

use std::io::{self, IoSlice, Write};

use super::header::{BlockHeader, Sizes, Tally, frame_header};
use crate::block::{Block, BlockEncoder};
use crate::buffer::Buffer;
use crate::error::Error;

#[derive(Default)]
pub(crate) struct CodedChunk {
    blocks: Vec<(BlockHeader, Block)>,
    payloads: Buffer,
}

impl CodedChunk {
    pub(crate) fn code(
        &mut self,
        encoder: &mut BlockEncoder,
        chunk: &[u8],
        offset: u64,
    ) -> Result<(), Error> {
        self.blocks.clear();
        for block in encoder.encode(chunk, offset, &mut self.payloads)? {
            let mut header = BlockHeader {
                kind: block.kind,
                original_len: block.original.len(),
                payload_len: block.payload(chunk, &self.payloads).len(),
                checksum: 0,
            };
            let block_offset = offset + block.original.start as u64;
            header.checksum = header.checksum_of(block_offset, &chunk[block.original.clone()]);
            self.blocks.push((header, block));
        }
        Ok(())
    }
}

pub(crate) struct FrameWriter<W> {
    pub(crate) output: W,
    /// Held back for the first write, so that a run that fails at once leaves nothing.
    frame_header: Vec<u8>,
    pub(crate) tally: Tally,
    written: u64,
}

impl<W: Write> FrameWriter<W> {
    pub(crate) fn new(output: W, fingerprint: Option<u64>) -> Self {
        Self {
            output,
            frame_header: frame_header(fingerprint),
            tally: Tally::default(),
            written: 0,
        }
    }

    pub(crate) fn write(&mut self, chunk: &[u8], coded: &CodedChunk) -> Result<(), Error> {
        let headers: Vec<_> = coded
            .blocks
            .iter()
            .map(|(header, _)| header.to_bytes())
            .collect();
        let mut parts = Vec::new();
        for ((header, block), header_bytes) in coded.blocks.iter().zip(&headers) {
            self.tally.add(header);
            parts.extend([header_bytes, block.payload(chunk, &coded.payloads)]);
        }
        self.write_parts(&parts).map_err(Error::Write)
    }

    pub(crate) fn finish(mut self) -> Result<(W, Sizes), Error> {
        self.write_parts(&[&self.tally.end_mark()])
            .map_err(Error::Write)?;
        self.output.flush().map_err(Error::Write)?;
        Ok((
            self.output,
            Sizes {
                original: self.tally.original_len,
                compressed: self.written,
            },
        ))
    }

    fn write_parts(&mut self, parts: &[&[u8]]) -> io::Result<()> {
        let frame_header = std::mem::take(&mut self.frame_header);
        let parts = [&frame_header[..]].into_iter().chain(parts.iter().copied());
        let mut slices: Vec<_> = parts
            .filter(|part| !part.is_empty())
            .map(IoSlice::new)
            .collect();
        let mut left = &mut slices[..];
        while !left.is_empty() {
            match self.output.write_vectored(left) {
                Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
                Ok(len) => {
                    self.written += len as u64;
                    IoSlice::advance_slices(&mut left, len);
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }
}
