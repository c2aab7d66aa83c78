//! Reading headers and payloads, without reading ahead. Any call that an I/O error
//! interrupts can be repeated.

use std::io::{self, Read, Seek, SeekFrom};

use super::foreign::MAX_PEEK_LEN;
use super::history::History;
use super::located::LocatedBlock;
use super::walk::{Step, Walk};
use crate::block::{BlockDecoder, BlockKind};
use crate::buffer::Buffer;
use crate::error::Error;
use crate::long::Steps;
use crate::symbols::Codebook;

/// A payload that is dropped is read in steps that stay in the cache.
const DISCARD_STEP: usize = 256 << 10;

pub(crate) struct FrameReader<R> {
    pub(crate) input: R,
    pub(crate) walk: Walk,
    /// How many bytes of the input have been consumed.
    pub(crate) position: u64,
    pub(crate) stops_after_a_frame: bool,
    /// The part of the next header that has been read.
    header: [u8; MAX_PEEK_LEN],
    last_block: Option<LocatedBlock>,
}

impl<R> FrameReader<R> {
    pub(crate) fn new(input: R, walk: Walk) -> Self {
        Self {
            input,
            walk,
            position: 0,
            stops_after_a_frame: false,
            header: [0; MAX_PEEK_LEN],
            last_block: None,
        }
    }

    /// How much of the last block's payload is still to come.
    pub(crate) fn unread(&self) -> usize {
        self.walk.position.saturating_sub(self.position) as usize
    }
}

impl<R: Read> FrameReader<R> {
    /// The next block. The same one is returned until its payload has been read or skipped.
    pub(crate) fn next_block(&mut self) -> Result<Option<LocatedBlock>, Error> {
        let mut ended = false;
        while self.unread() == 0 {
            let walk = &mut self.walk;
            if self.stops_after_a_frame && walk.frames > 0 && walk.totals().is_none() {
                return Ok(None);
            }
            let held = (self.position - walk.position) as usize;
            match walk.step(&self.header[..held], ended)? {
                Step::Missing(len) => {
                    let space = &mut self.header[held..held + len];
                    let len = read_some(&mut self.input, space).map_err(Error::Read)?;
                    self.position += len as u64;
                    ended = len == 0;
                }
                Step::Boundary => {}
                Step::Block(block) => self.last_block = Some(block),
                Step::End => return Ok(None),
            }
        }
        Ok(self.last_block)
    }

    fn read_exact(&mut self, mut space: &mut [u8]) -> Result<(), Error> {
        while !space.is_empty() {
            let len = read_some(&mut self.input, space).map_err(Error::Read)?;
            if len == 0 {
                let offset = self.position;
                return Err(Error::Truncated { offset });
            }
            self.position += len as u64;
            space = &mut space[len..];
        }
        Ok(())
    }

    /// Passes over the payload by reading it.
    pub(crate) fn discard(&mut self) -> Result<(), Error> {
        let mut space = vec![0; self.unread().min(DISCARD_STEP)];
        while self.unread() > 0 {
            self.read_exact(&mut space[..self.unread().min(DISCARD_STEP)])?;
        }
        Ok(())
    }
}

impl<R: Read + Seek> FrameReader<R> {
    /// Passes over the payload by seeking, or by reading if the input is a pipe.
    pub(crate) fn skip(&mut self) -> Result<(), Error> {
        // A seek past the end succeeds, so the last byte is read to be sure of it.
        let Ok(sought) = self.seek(self.walk.position - 1) else {
            return self.discard();
        };
        match self.read_exact(&mut [0]) {
            Err(Error::Truncated { offset }) => {
                let end = self.input.seek(SeekFrom::End(0)).map_err(Error::Read)?;
                let offset = offset.saturating_sub(sought.saturating_sub(end));
                self.position = offset;
                Err(Error::Truncated { offset })
            }
            last => last,
        }
    }

    /// Seeks to a saved state of the walk.
    pub(crate) fn return_to(&mut self, walk: Walk) -> Result<(), Error> {
        if self.position != walk.position {
            self.seek(walk.position).map_err(Error::Read)?;
        }
        self.walk = walk;
        Ok(())
    }

    /// Seeks by distance, since the frames need not be at the start of the input.
    fn seek(&mut self, position: u64) -> io::Result<u64> {
        let distance = position.wrapping_sub(self.position) as i64;
        let sought = self.input.seek(SeekFrom::Current(distance))?;
        self.position = position;
        Ok(sought)
    }
}

/// One block on its way from a reader to its checked original.
#[derive(Default)]
pub(crate) struct IncomingBlock {
    block: Option<LocatedBlock>,
    payload: Scratch,
    steps: Steps,
    original: Scratch,
}

impl IncomingBlock {
    /// Reads what is left of the payload of the reader's next block.
    pub(crate) fn read(
        &mut self,
        reader: &mut FrameReader<impl Read>,
        block: LocatedBlock,
    ) -> Result<(), Error> {
        let (original_len, len) = (block.header.original_len, block.header.payload_len);
        self.block = Some(block);
        // These kinds need much memory, so the buffers of a long block are freed first.
        if let BlockKind::Dictionary | BlockKind::Columns | BlockKind::BinaryColumns =
            block.header.kind
        {
            for room in [&mut self.payload, &mut self.original] {
                room.at_most(BlockKind::Dictionary.max_len());
            }
        }
        // Allocating for the largest payload avoids growing the buffer later. A long
        // block is the exception, since that would take too much address space.
        let (room, likely_len) = match block.header.is_verbatim() {
            true => (&mut self.original, len),
            false => (
                &mut self.payload,
                original_len.min(BlockKind::Stored.max_len()),
            ),
        };
        let done = len - reader.unread();
        reader.read_exact(&mut room.at_least(len.max(likely_len))[done..len])
    }

    pub(crate) fn decode(
        &mut self,
        decoder: &mut BlockDecoder,
        table: Option<&Codebook>,
    ) -> Result<(), Error> {
        let block = self.block.expect("a block is read before it is decoded");
        let len = block.header.original_len;
        let original = &mut self.original.at_least(len)[..len];
        if block.header.is_verbatim() {
            return block.check(original);
        }
        let payload = &self.payload.0[..block.header.payload_len];
        block.decode(decoder, payload, table, &mut self.steps, original)
    }

    /// Follows [`decode`](Self::decode), in the order of the file.
    pub(crate) fn complete(&mut self, history: &mut History) -> Result<(), Error> {
        let block = self.block.expect("a block is read before it is completed");
        let original = &mut self.original.0[..block.header.original_len];
        history.complete(&block, &mut self.steps, original)
    }

    /// The part of the decoded block that lies in this range of the whole original.
    pub(crate) fn original(&self, start: u64, end: u64) -> &[u8] {
        let span = self.block.map_or(0..0, |block| block.span());
        let within = |offset: u64| (offset.clamp(span.start, span.end) - span.start) as usize;
        &self.original.0[within(start)..within(end)]
    }
}

/// A buffer that is replaced, not grown, so that the old and the new allocation
/// never exist together.
#[derive(Default)]
struct Scratch(Buffer);

impl Scratch {
    /// Keeps the contents unless it is too short.
    fn at_least(&mut self, len: usize) -> &mut [u8] {
        if self.0.len() < len {
            self.0 = Buffer::default();
            self.0.grow(len.next_power_of_two());
        }
        &mut self.0
    }

    /// Keeps the contents unless it is too long.
    fn at_most(&mut self, len: usize) {
        if self.0.len() > len {
            self.0 = Buffer::default();
        }
    }
}

fn read_some(input: &mut impl Read, space: &mut [u8]) -> io::Result<usize> {
    loop {
        match input.read(space) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}

/// Reads until `space` is full or the input ends, and returns how much it got.
pub(crate) fn read_fully(input: &mut impl Read, space: &mut [u8]) -> io::Result<usize> {
    let mut len = 0;
    while len < space.len() {
        match read_some(input, &mut space[len..])? {
            0 => break,
            more => len += more,
        }
    }
    Ok(len)
}
