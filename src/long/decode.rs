//! Reading a copies block: first its streams, and then, with the history, its copies.

use super::format::{
    NEW_DELTA, Origin, RecentDeltas, RecentShifts, Source, Streams, WORD_LEN, unzigzag,
};
use super::window::Window;
use crate::block::{BlockDecoder, BlockKind};
use crate::buffer::Buffer;
use crate::entropy::wire::{Cursor, read_varint, within};
use crate::error::Fault;

/// The steps of a copies block, ready to be taken.
#[derive(Default)]
pub(crate) struct Steps {
    checksum: u32,
    /// All streams but the literals, in a row.
    streams: Buffer,
    stream_lens: Streams<usize>,
    literal_len: usize,
}

impl Steps {
    /// Decodes the streams. The literals go to the end of `out`, which has the block's
    /// length: from there they only ever move down.
    pub(crate) fn read(
        &mut self,
        decoder: &mut BlockDecoder,
        payload: &[u8],
        out: &mut [u8],
    ) -> Result<(), Fault> {
        let mut input = Cursor(payload);
        self.checksum = u32::from_le_bytes(bytemuck::pod_read_unaligned(input.take(4)?));
        let mut total = 0;
        for len in self.stream_lens.each_mut() {
            *len = input.varint(out.len() - total)?;
            total += *len;
        }
        self.literal_len = input.varint(out.len())?;
        let mut space = self.streams.reset(total);
        for &mut len in self.stream_lens.each_mut() {
            let stream;
            (stream, space) = space.split_at_mut(len);
            read_nested(decoder, &mut input, stream)?;
        }
        let literals_start = out.len() - self.literal_len;
        read_nested(decoder, &mut input, &mut out[literals_start..])?;
        input.finish()
    }

    /// Completes `out`, as [`read`](Self::read) left it, and checks it. The window
    /// ends where the block starts.
    pub(crate) fn take(
        &mut self,
        base: Option<&[u8]>,
        window: Option<&Window>,
        out: &mut [u8],
    ) -> Result<(), Fault> {
        let mut streams = Streams::<Cursor>::default();
        let mut all = Cursor(&self.streams);
        for (stream, len) in streams
            .each_mut()
            .into_iter()
            .zip(self.stream_lens.each_mut())
        {
            stream.0 = all.take(*len)?;
        }
        let mut output = Output {
            base,
            window,
            written: 0,
            next_literal: out.len() - self.literal_len,
            out,
        };
        output.take_steps(&mut streams)?;
        for stream in streams.each_mut() {
            std::mem::take(stream).finish()?;
        }
        match (self.checksum, crc32fast::hash(out)) {
            (expected, found) if found != expected => Err(Fault::Checksum { expected, found }),
            _ => Ok(()),
        }
    }
}

fn read_nested(
    decoder: &mut BlockDecoder,
    input: &mut Cursor,
    mut out: &mut [u8],
) -> Result<(), Fault> {
    while !out.is_empty() {
        let number = input.byte()?;
        let kind =
            BlockKind::from_number(number).ok_or(Fault::unknown("kind of nested block", number))?;
        let len = match input.varint(out.len())? {
            0 => out.len(),
            len => len,
        };
        within(Some(len as u64), kind.max_len())?;
        let payload_len = match kind {
            BlockKind::Stored => len,
            _ => input.varint(len)?,
        };
        let part;
        (part, out) = out.split_at_mut(len);
        decoder.decode(kind, input.take(payload_len)?, None, part)?;
    }
    Ok(())
}

struct Output<'a> {
    base: Option<&'a [u8]>,
    window: Option<&'a Window>,
    /// What is written, room for what is yet to be copied, and the literals that are left.
    out: &'a mut [u8],
    written: usize,
    next_literal: usize,
}

impl Output<'_> {
    fn take_steps(&mut self, streams: &mut Streams<Cursor>) -> Result<(), Fault> {
        let (mut shifts, mut deltas) = (RecentShifts::default(), RecentDeltas::new());
        let mut current = None;
        for &code in std::mem::take(&mut streams.codes).0 {
            if code < NEW_DELTA {
                self.write_literals(streams.counts.varint(self.out.len() - self.next_literal)?);
                let change = read_varint(|| streams.changes.byte())?;
                let change = unzigzag(change.ok_or(Fault::MalformedNumber)?);
                current = Some(shifts.jump(code, change));
            }
            let source = current.ok_or(Fault::CopyOutOfReach)?;
            if code >= NEW_DELTA {
                let delta = match code {
                    NEW_DELTA => {
                        let delta = streams.deltas.varint(u32::MAX as usize)?;
                        deltas.add(unzigzag(delta as u64) as u32)
                    }
                    _ => deltas.take(code),
                };
                self.copy(source, WORD_LEN)?;
                let word = &mut self.out[self.written - WORD_LEN..self.written];
                let old = u32::from_le_bytes(bytemuck::pod_read_unaligned(word));
                word.copy_from_slice(&old.wrapping_add(delta).to_le_bytes());
            }
            let mut first = Some(streams.lengths.byte()?);
            let len = read_varint(|| first.take().map_or_else(|| streams.length_rests.byte(), Ok))?;
            self.copy(source, within(len, self.out.len())?)?;
        }
        // Then the literals that are left are in place.
        match self.written == self.next_literal {
            true => Ok(()),
            false => Err(Fault::WrongLength),
        }
    }

    fn write_literals(&mut self, len: usize) {
        let literals = self.next_literal..self.next_literal + len;
        self.out.copy_within(literals, self.written);
        self.written += len;
        self.next_literal += len;
    }

    fn copy(&mut self, source: Source, len: usize) -> Result<(), Fault> {
        let end = self.written + len;
        if end > self.next_literal {
            return Err(Fault::WrongLength);
        }
        while self.written < end {
            let (done, space) = self.out[..end].split_at_mut(self.written);
            let position = source.shift.saturating_add(done.len() as i64);
            let bytes = match (source.origin, self.base, self.window) {
                (Origin::Base, Some(base), _) => usize::try_from(position)
                    .ok()
                    .and_then(|start| base.get(start..)),
                (Origin::Window, _, Some(window))
                    if (1..=window.capacity()).contains(&(source.distance() as u64)) =>
                {
                    match usize::try_from(position) {
                        Ok(start) => done.get(start..),
                        Err(_) => (window.end().checked_add_signed(position))
                            .map(|offset| window.around(offset).1),
                    }
                }
                _ => None,
            };
            let bytes = bytes.filter(|bytes| !bytes.is_empty());
            let bytes = bytes.ok_or(Fault::CopyOutOfReach)?;
            let len = bytes.len().min(space.len());
            space[..len].copy_from_slice(&bytes[..len]);
            self.written += len;
        }
        Ok(())
    }
}
