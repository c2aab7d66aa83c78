//! Decompression behind [`Read`].

use std::fmt;
use std::io::{self, BufRead, Read};

use super::options::Options;
use crate::block::BlockDecoder;
use crate::error::Error;
use crate::frame::{FrameReader, Incoming};

/// Decompresses every frame of its input, on the calling thread. No byte is
/// handed out before its block's checksum has passed.
///
/// Damage is reported as an [`io::Error`] that holds an [`Error`], and every
/// read after an error fails too.
///
/// ```
/// use std::io::Read;
///
/// let packed = huff::compress(b"abracadabra");
/// let mut text = String::new();
/// huff::Decoder::new(&packed[..], &huff::Options::default()).read_to_string(&mut text)?;
/// assert_eq!(text, "abracadabra");
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Decoder<R> {
    options: Options,
    reader: FrameReader<R>,
    decoder: BlockDecoder,
    job: Incoming,
    handed_out: usize,
    failed: bool,
}

impl<R: Read> Decoder<R> {
    /// Wraps an input. Nothing is read yet.
    pub fn new(input: R, options: &Options) -> Self {
        Self {
            options: options.clone(),
            reader: options.frame_reader(input),
            decoder: BlockDecoder::new(options.simd),
            job: Incoming::default(),
            handed_out: 0,
            failed: false,
        }
    }

    fn next_block(&mut self) -> Result<(), Error> {
        if let Some(block) = self.reader.next_block()? {
            self.job.read(&mut self.reader, block)?;
            self.job
                .decode(&mut self.decoder, self.options.method.table.as_deref())?;
            self.handed_out = 0;
        }
        Ok(())
    }
}

impl<R: Read> BufRead for Decoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.failed {
            return Err(Error::AlreadyFailed.into());
        }
        if self.handed_out == self.job.original.len() {
            self.next_block().inspect_err(|_| self.failed = true)?;
        }
        Ok(&self.job.original[self.handed_out..])
    }

    fn consume(&mut self, len: usize) {
        self.handed_out = self
            .handed_out
            .saturating_add(len)
            .min(self.job.original.len());
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, space: &mut [u8]) -> io::Result<usize> {
        let len = self.fill_buf()?.read(space)?;
        self.consume(len);
        Ok(len)
    }
}

impl<R> fmt::Debug for Decoder<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder").finish_non_exhaustive()
    }
}
