//! Executing a section's sequences: most in the fast loop of `simd`, and the rest
//! here, with every bound checked.

use super::format::{Literals, VARINT_ESCAPE, predicted};
use crate::entropy::wire::{Cursor, within};
use crate::error::Fault;
use crate::simd::{Done, LITERAL_SLACK, Sequences, Simd};

pub(super) struct Copier<'a> {
    simd: Simd,
    form: Literals,
    /// Followed by [`LITERAL_SLACK`] bytes of any value.
    literals: &'a [u8],
    /// The remainders of the lengths that reach [`VARINT_ESCAPE`].
    varints: Cursor<'a>,
    out: &'a mut [u8],
    done: Done,
}

impl<'a> Copier<'a> {
    /// For a section that starts at `pos`.
    pub(super) fn new(
        simd: Simd,
        form: Literals,
        literals: &'a [u8],
        varints: Cursor<'a>,
        out: &'a mut [u8],
        pos: usize,
        last_offset: usize,
    ) -> Self {
        let done = Done {
            sequences: 0,
            literals: 0,
            bytes: pos,
            last_offset,
        };
        Self {
            simd,
            form,
            literals,
            varints,
            out,
            done,
        }
    }

    pub(super) fn copy(&mut self, batch: &Sequences) -> Result<(), Fault> {
        self.done.sequences = 0;
        loop {
            match self.form {
                Literals::Plain => {
                    self.simd
                        .copy::<false>(batch, self.literals, self.out, &mut self.done)
                }
                Literals::Differences => {
                    self.simd
                        .copy::<true>(batch, self.literals, self.out, &mut self.done)
                }
            }
            let index = self.done.sequences;
            if index == batch.len {
                return Ok(());
            }
            let (lit_len, len, offset) = batch.get(index);
            let lit_len = self.extend_len(lit_len)?;
            self.put_literals(lit_len)?;
            let len = self.extend_len(len)?;
            let (done, end) = (self.done, self.done.bytes + len);
            let source = done
                .bytes
                .checked_sub(offset)
                .ok_or(Fault::RepeatBeforeStart)?;
            fill_periodic(
                self.out.get_mut(source..end).ok_or(Fault::WrongLength)?,
                offset,
            );
            self.done = Done {
                sequences: index + 1,
                bytes: end,
                last_offset: offset,
                ..done
            };
        }
    }

    /// Writes the literals that are left, and returns where the section ends.
    pub(super) fn finish(mut self) -> Result<usize, Fault> {
        self.put_literals(self.literals.len() - LITERAL_SLACK - self.done.literals)?;
        self.varints.finish().map(|()| self.done.bytes)
    }

    fn extend_len(&mut self, byte: usize) -> Result<usize, Fault> {
        match byte {
            VARINT_ESCAPE => Ok(VARINT_ESCAPE + self.varints.varint(self.out.len())?),
            value => Ok(value),
        }
    }

    fn put_literals(&mut self, lit_len: usize) -> Result<(), Fault> {
        let Self {
            literals,
            out,
            done,
            ..
        } = self;
        let positions = done.bytes..done.bytes + lit_len;
        let end = within(
            Some((done.literals + lit_len) as u64),
            literals.len() - LITERAL_SLACK,
        )?;
        let room = out.get_mut(positions.clone()).ok_or(Fault::WrongLength)?;
        room.copy_from_slice(&literals[done.literals..end]);
        (done.literals, done.bytes) = (end, positions.end);
        if self.form == Literals::Differences {
            for pos in positions {
                out[pos] = out[pos].wrapping_add(predicted(out, pos, done.last_offset));
            }
        }
        Ok(())
    }
}

/// Fills `span` with its first `period` bytes.
fn fill_periodic(span: &mut [u8], mut period: usize) {
    if period == 1 {
        return span.fill(span[0]);
    }
    while period < span.len() {
        span.copy_within(..period.min(span.len() - period), period);
        period *= 2;
    }
}
