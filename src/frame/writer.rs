//! Giving coded blocks their headers, and writing them as a frame.

use std::io::{self, IoSlice, Write};

use super::header::{BlockHeader, Fields, Sizes, Tally};
use crate::block::{Block, BlockEncoder};
use crate::buffer::Buffer;
use crate::error::Error;

/// The blocks of one chunk of input, ready to be written.
#[derive(Default)]
pub(crate) struct CodedChunk {
    blocks: Vec<(BlockHeader, Fields, Block)>,
    payloads: Buffer,
}

impl CodedChunk {
    /// Codes a chunk, not empty, that starts at `offset` in its frame.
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
            self.blocks.push((header, header.fields(), block));
        }
        Ok(())
    }

    /// The headers and payloads, in order.
    pub(crate) fn parts<'a>(&'a self, chunk: &'a [u8]) -> impl Iterator<Item = &'a [u8]> + Clone {
        let blocks = self.blocks.iter();
        blocks.flat_map(|(_, fields, block)| [&fields[..], block.payload(chunk, &self.payloads)])
    }

    pub(crate) fn add_to(&self, tally: &mut Tally) {
        self.blocks
            .iter()
            .for_each(|(header, ..)| tally.add(header));
    }
}

/// Writes one frame. What the output cannot take yet is kept, and goes out
/// ahead of whatever is written next.
pub(crate) struct FrameWriter<W> {
    pub(crate) output: W,
    /// At first the frame header, so that a run that fails at once leaves nothing.
    backlog: Vec<u8>,
    /// How much of the backlog has gone out.
    backlog_sent: usize,
    tally: Tally,
    written: u64,
    pub(crate) has_ended: bool,
}

impl<W: Write> FrameWriter<W> {
    pub(crate) fn new(output: W, fingerprint: Option<u64>) -> Self {
        Self {
            output,
            backlog: Fields::frame_header(fingerprint).to_vec(),
            backlog_sent: 0,
            tally: Tally::default(),
            written: 0,
            has_ended: false,
        }
    }

    pub(crate) fn sizes(&self) -> Sizes {
        Sizes {
            original: self.tally.original_len,
            compressed: self.written,
        }
    }

    pub(crate) fn write(&mut self, chunk: &[u8], coded: &CodedChunk) -> Result<(), Error> {
        coded.add_to(&mut self.tally);
        self.send(coded.parts(chunk))
    }

    /// Writes the end mark, once, and flushes.
    pub(crate) fn finish(&mut self) -> Result<(), Error> {
        if !std::mem::replace(&mut self.has_ended, true) {
            self.backlog.extend_from_slice(&self.tally.end_mark());
        }
        self.catch_up()?;
        self.output.flush().map_err(Error::Write)
    }

    /// Writes what has been kept.
    pub(crate) fn catch_up(&mut self) -> Result<(), Error> {
        match self.backlog.is_empty() {
            true => Ok(()),
            false => self.send(std::iter::empty()),
        }
    }

    fn send<'a>(&mut self, parts: impl Iterator<Item = &'a [u8]> + Clone) -> Result<(), Error> {
        let backlog = &self.backlog[self.backlog_sent..];
        let mut slices = Vec::from_iter((!backlog.is_empty()).then(|| IoSlice::new(backlog)));
        for part in parts.clone() {
            slices.push(IoSlice::new(part));
        }
        let (sent, result) = write_all(&mut self.output, &mut slices);
        self.written += sent as u64;
        match &result {
            Ok(()) => (self.backlog, self.backlog_sent) = (Vec::new(), 0),
            Err(error) if error.is_transient() => {
                parts.for_each(|part| self.backlog.extend_from_slice(part));
                self.backlog_sent += sent;
            }
            Err(_) => {}
        }
        result
    }
}

/// Returns how many bytes went out, whether or not all did.
fn write_all(output: &mut impl Write, mut left: &mut [IoSlice<'_>]) -> (usize, Result<(), Error>) {
    let mut sent = 0;
    while !left.is_empty() {
        match output.write_vectored(left) {
            Ok(0) => return (sent, Err(Error::Write(io::ErrorKind::WriteZero.into()))),
            Ok(len) => {
                sent += len;
                IoSlice::advance_slices(&mut left, len);
            }
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return (sent, Err(Error::Write(error))),
        }
    }
    (sent, Ok(()))
}
