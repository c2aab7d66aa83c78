//! Writing a frame.

use std::io::{self, IoSlice, Read, Write};

use super::frame::{BlockHeader, Tally, frame_header};
use super::reader::read_fully;
use super::{Options, Sizes, pipeline};
use crate::block::{Block, BlockEncoder};
use crate::buffer::Buffer;
use crate::error::Error;

/// Compresses bytes in memory, with the default [`Options`].
///
/// ```
/// let text = b"to be or not to be, ".repeat(50);
/// let packed = huff::compress(&text);
/// assert!(packed.len() < text.len() / 4);
/// assert_eq!(huff::decompress(&packed)?, text);
/// # Ok::<(), huff::Error>(())
/// ```
pub fn compress(original: &[u8]) -> Vec<u8> {
    let mut compressed = Vec::new();
    encode(original, &mut compressed, &Options::default())
        .expect("only I/O and saved tables can fail");
    compressed
}

/// Compresses all of `input` into one frame, on several threads if it is long.
/// Each block is written as soon as it and those before it are ready.
///
/// # Errors
///
/// If reading or writing fails, or a saved table lacks a symbol. What has been
/// written by then is not a complete frame.
pub fn encode(
    mut input: impl Read + Send,
    output: impl Write + Send,
    options: &Options,
) -> Result<Sizes, Error> {
    let chunk_len = options.method.chunk_len();
    let mut writer = FrameWriter::new(output, options);
    let (mut offset, mut carried, mut ended) = (0, Vec::new(), false);
    let read = |job: &mut Job| {
        // A terminal would be asked for its end of file twice.
        if ended {
            return Ok(None);
        }
        let (start, space) = job.chunk.reset(chunk_len).split_at_mut(carried.len());
        start.copy_from_slice(&carried);
        let len = carried.len() + read_fully(&mut input, space).map_err(Error::Read)?;
        ended = len < chunk_len;
        let usable = if ended {
            len
        } else {
            options.method.usable_len(&job.chunk)
        };
        carried = job.chunk[usable..len].to_vec();
        job.chunk.truncate(usable);
        job.offset = offset;
        offset += usable as u64;
        Ok((usable > 0).then_some(usable))
    };
    let new_worker = || {
        let mut encoder = BlockEncoder::new(options.method.clone(), options.simd);
        move |job: &mut Job| job.coded.code(&mut encoder, &job.chunk, job.offset)
    };
    let threads = || options.thread_count(options.method.memory_per_thread());
    let write = |job: &Job| writer.write(&job.chunk, &job.coded);
    let failed = || options.raise_failure_flag();
    pipeline::run(threads, read, new_worker, write, &failed)?;
    writer.finish().map(|(_, sizes)| sizes)
}

#[derive(Default)]
struct Job {
    chunk: Buffer,
    offset: u64,
    coded: CodedChunk,
}

#[derive(Default)]
pub(super) struct CodedChunk {
    blocks: Vec<(BlockHeader, Block)>,
    payloads: Buffer,
}

impl CodedChunk {
    pub(super) fn code(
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

pub(super) struct FrameWriter<W> {
    pub(super) output: W,
    /// Held back for the first write, so that a run that fails at once leaves nothing.
    frame_header: Vec<u8>,
    pub(super) tally: Tally,
    written: u64,
}

impl<W: Write> FrameWriter<W> {
    pub(super) fn new(output: W, options: &Options) -> Self {
        let fingerprint = options
            .method
            .table
            .as_ref()
            .map(|table| table.fingerprint());
        Self {
            output,
            frame_header: frame_header(fingerprint),
            tally: Tally::default(),
            written: 0,
        }
    }

    pub(super) fn write(&mut self, chunk: &[u8], coded: &CodedChunk) -> Result<(), Error> {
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

    pub(super) fn finish(mut self) -> Result<(W, Sizes), Error> {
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
