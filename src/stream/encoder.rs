//! Compression behind [`Write`].

use std::fmt;
use std::io::{self, Write};

use super::options::Options;
use crate::block::{BlockEncoder, Method};
use crate::buffer::Buffer;
use crate::error::Error;
use crate::frame::{CodedChunk, FrameWriter};

/// Compresses what is written to it into one frame, on the calling thread.
///
/// Call [`finish`](Self::finish) at the end. An encoder that is dropped, or that
/// has failed, leaves a frame that decoders report as truncated.
///
/// ```
/// use std::io::Write;
///
/// let mut encoder = huff::Encoder::new(Vec::new(), &huff::Options::default());
/// encoder.write_all(b"abracadabra")?;
/// let packed = encoder.finish()?;
/// assert_eq!(huff::decompress(&packed)?, b"abracadabra");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Encoder<W> {
    method: Method,
    pending: Buffer,
    sink: ChunkSink<W>,
}

struct ChunkSink<W> {
    encoder: BlockEncoder,
    coded: CodedChunk,
    writer: FrameWriter<W>,
    failed: bool,
}

impl<W: Write> ChunkSink<W> {
    fn put(&mut self, chunk: &[u8]) -> Result<(), Error> {
        if self.failed {
            return Err(Error::AlreadyFailed);
        }
        if !chunk.is_empty() {
            self.failed = true;
            self.coded
                .code(&mut self.encoder, chunk, self.writer.tally.original_len)?;
            self.writer.write(chunk, &self.coded)?;
            self.failed = false;
        }
        Ok(())
    }
}

impl<W: Write> Encoder<W> {
    /// Starts a frame. Nothing is written until a block is complete.
    pub fn new(output: W, options: &Options) -> Self {
        let sink = ChunkSink {
            encoder: BlockEncoder::new(options.method.clone(), options.simd),
            coded: CodedChunk::default(),
            writer: FrameWriter::new(output, options.fingerprint()),
            failed: false,
        };
        Self {
            method: options.method.clone(),
            pending: Buffer::default(),
            sink,
        }
    }

    /// Writes the last block and the end mark, flushes, and returns the output.
    ///
    /// # Errors
    ///
    /// If writing fails, a saved table lacks a symbol, or an earlier call failed.
    pub fn finish(mut self) -> Result<W, Error> {
        self.sink.put(&self.pending)?;
        self.sink.writer.finish().map(|(output, _)| output)
    }
}

impl<W: Write> Write for Encoder<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let chunk_len = self.method.chunk_len();
        if let (true, Some(chunk)) = (self.pending.is_empty(), bytes.get(..chunk_len)) {
            let usable = self.method.usable_len(chunk);
            self.sink.put(&chunk[..usable])?;
            return Ok(usable);
        }
        let taken = bytes.len().min(chunk_len - self.pending.len());
        self.pending.extend(&bytes[..taken]);
        let full = self.pending.len() == chunk_len;
        let usable = if full {
            self.method.usable_len(&self.pending)
        } else {
            0
        };
        self.sink.put(&self.pending[..usable])?;
        if full {
            self.pending.copy_within(usable.., 0);
            self.pending.truncate(chunk_len - usable);
        }
        Ok(taken)
    }

    /// Ends the current block early, so that all written so far can be decoded.
    fn flush(&mut self) -> io::Result<()> {
        self.sink.put(&self.pending)?;
        self.pending.truncate(0);
        self.sink.writer.output.flush()
    }
}

impl<W> fmt::Debug for Encoder<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder").finish_non_exhaustive()
    }
}
