//! A byte buffer to write into, and a cursor to read a payload with.

use std::ops::{Deref, DerefMut};

use crate::error::Fault;

/// A growable run of bytes that hands out space without clearing it first.
#[derive(Default)]
pub(crate) struct Buffer {
    space: Vec<u8>,
    len: usize,
}

impl Buffer {
    /// Appends `more` bytes of any value, to be overwritten.
    pub(crate) fn grow(&mut self, more: usize) -> &mut [u8] {
        self.reserve(more);
        self.len += more;
        &mut self.space[self.len - more..self.len]
    }

    /// Makes room ahead, which costs nothing until it is written to.
    pub(crate) fn reserve(&mut self, more: usize) {
        if self.len + more > self.space.len() {
            let mut space = vec![0; (self.len + more).max(self.space.len() / 2 * 3)];
            space[..self.len].copy_from_slice(self);
            self.space = space;
        }
    }

    /// Replaces the contents with `len` bytes of any value.
    pub(crate) fn reset(&mut self, len: usize) -> &mut [u8] {
        self.len = 0;
        self.grow(len)
    }

    pub(crate) fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    pub(crate) fn push(&mut self, byte: u8) {
        self.grow(1)[0] = byte;
    }

    pub(crate) fn extend(&mut self, bytes: &[u8]) {
        self.grow(bytes.len()).copy_from_slice(bytes);
    }

    pub(crate) fn push_varint(&mut self, number: usize) {
        varint(number as u64).for_each(|byte| self.push(byte));
    }
}

impl Deref for Buffer {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.space[..self.len]
    }
}

impl DerefMut for Buffer {
    fn deref_mut(&mut self) -> &mut [u8] {
        &mut self.space[..self.len]
    }
}

/// Seven bits a byte, lowest first, with the top bit set on all but the last.
pub(crate) fn varint(number: u64) -> impl Iterator<Item = u8> {
    std::iter::successors(Some(number), |&rest| (rest > 127).then_some(rest >> 7))
        .map(|rest| rest as u8 & 127 | u8::from(rest > 127) << 7)
}

/// Reads a [`varint`]. Gives `None` for one over 63 bits or longer than need be.
pub(crate) fn read_varint<E>(mut next: impl FnMut() -> Result<u8, E>) -> Result<Option<u64>, E> {
    let mut number = 0;
    for shift in (0..63).step_by(7) {
        let byte = next()?;
        number |= u64::from(byte & 127) << shift;
        if byte < 128 {
            return Ok((byte != 0 || shift == 0).then_some(number));
        }
    }
    Ok(None)
}

/// The unread part of a payload.
pub(crate) struct Cursor<'a>(pub(crate) &'a [u8]);

impl<'a> Cursor<'a> {
    pub(crate) fn take(&mut self, len: usize) -> Result<&'a [u8], Fault> {
        self.0.split_off(..len).ok_or(Fault::PayloadTooShort)
    }

    pub(crate) fn byte(&mut self) -> Result<u8, Fault> {
        Ok(self.take(1)?[0])
    }

    /// Reads a varint of at most `limit`.
    pub(crate) fn varint(&mut self, limit: usize) -> Result<usize, Fault> {
        within(read_varint(|| self.byte())?, limit)
    }

    pub(crate) fn finish(self) -> Result<(), Fault> {
        self.0.is_empty().then_some(()).ok_or(Fault::PayloadTooLong)
    }
}

/// Checks what [`read_varint`] gave against a limit.
pub(crate) fn within(number: Option<u64>, limit: usize) -> Result<usize, Fault> {
    match (number.ok_or(Fault::MalformedNumber)?, limit as u64) {
        (found, limit) if found > limit => Err(Fault::OverLimit { found, limit }),
        (found, _) => Ok(found as usize),
    }
}
