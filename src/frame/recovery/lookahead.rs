//! Looking ahead in an input that cannot seek.

use std::io::Read;

use crate::error::Error;

/// Less than this is not worth a read of its own.
const MIN_READ_LEN: u64 = 64 << 10;
/// Discarding moves the bytes that are kept, so it waits until it frees half or this much.
const DISCARD_THRESHOLD: usize = 8 << 20;

/// The bytes of an input from some position on, read as they are asked for.
pub(super) struct Lookahead<R> {
    input: R,
    bytes: Vec<u8>,
    start: u64,
    ended: bool,
}

impl<R: Read> Lookahead<R> {
    pub(super) fn new(input: R) -> Self {
        Self {
            input,
            bytes: Vec::new(),
            start: 0,
            ended: false,
        }
    }

    /// How much has been read.
    pub(super) fn end(&self) -> u64 {
        self.start + self.bytes.len() as u64
    }

    /// The `len` bytes at `position`, or as many as the input has.
    pub(super) fn at(&mut self, position: u64, len: usize) -> Result<&[u8], Error> {
        let end = position + len as u64;
        if end > self.end() && !self.ended {
            let wanted = (end - self.end()).max(MIN_READ_LEN);
            let read = (self.input.by_ref().take(wanted)).read_to_end(&mut self.bytes);
            self.ended = (read.map_err(Error::Read)? as u64) < wanted;
        }
        let within = |position: u64| (position.min(self.end()) - self.start) as usize;
        Ok(&self.bytes[within(position)..within(end)])
    }

    /// Promises that nothing before `position` is asked for again.
    pub(super) fn discard_before(&mut self, position: u64) {
        let len = (position.min(self.end()) - self.start) as usize;
        if len >= DISCARD_THRESHOLD.min(self.bytes.len() / 2) {
            self.bytes.drain(..len);
            self.start += len as u64;
        }
    }
}
