//! Writing a copies block.

use super::find::Copies;
use super::format::{NEW_DELTA, RecentDeltas, RecentShifts, Streams, WORD_LEN, zigzag};
use crate::block::{BlockEncoder, BlockKind, Level, Method, Symbols};
use crate::buffer::Buffer;
use crate::entropy::wire::varint;
use crate::error::CodeError;
use crate::simd::Simd;

/// A stream that is at most one part in so many of its chunk has time for a higher level.
const HIGHER_LEVELS: [(usize, Level); 2] = [(1024, Level::Seven), (64, Level::Five)];
/// Short copies surely pay if they cost one part in so many of what as many literals do,
/// or if they leave less than one part in so many of the chunk.
const SURE_GAIN: u64 = 8;
const LITERAL_PARTS: usize = 8;
/// Copies of this length pay in any data.
const LONG_COPY_LEN: usize = 256;

/// Codes chunks whose copies have been found, reusing its memory.
pub(crate) struct CopiesEncoder {
    streams: Streams<Buffer>,
    literals: Buffer,
    nested: NestedEncoder,
    second_try: Buffer,
}

impl CopiesEncoder {
    pub(crate) fn new(method: &Method, simd: Simd) -> Self {
        Self {
            streams: Streams::default(),
            literals: Buffer::default(),
            nested: NestedEncoder {
                method: method.clone(),
                simd,
                higher: Default::default(),
                payloads: Buffer::default(),
            },
            second_try: Buffer::default(),
        }
    }

    /// Fills `out` with the payload, and returns whether the format allows one so long.
    /// `blocks` is the encoder that the chunk would get without copies.
    pub(crate) fn encode(
        &mut self,
        blocks: &mut BlockEncoder,
        chunk: &[u8],
        copies: &Copies,
        out: &mut Buffer,
    ) -> Result<bool, CodeError> {
        let Some(steps_len) = self.write(blocks, chunk, copies, 0, out)? else {
            return Ok(false);
        };
        // In repetitive data, short copies can cost more than the blocks' own coders
        // would take for the same bytes. The literals' ratio hints at that.
        let (left, copied) = (self.literals.len(), chunk.len() - self.literals.len());
        let as_literals = copied as u64 * (out.len() - steps_len) as u64 / left.max(1) as u64;
        if left > chunk.len() / LITERAL_PARTS && steps_len as u64 > as_literals / SURE_GAIN {
            let mut second = std::mem::take(&mut self.second_try);
            let is_valid = self
                .write(blocks, chunk, copies, LONG_COPY_LEN, &mut second)?
                .is_some();
            if is_valid && second.len() < out.len() {
                std::mem::swap(out, &mut second);
            }
            self.second_try = second;
        }
        Ok(true)
    }

    /// Writes a payload with the copies of at least `min_len` bytes. If it is valid,
    /// returns how much of it is not literals.
    fn write(
        &mut self,
        blocks: &mut BlockEncoder,
        chunk: &[u8],
        copies: &Copies,
        min_len: usize,
        out: &mut Buffer,
    ) -> Result<Option<usize>, CodeError> {
        self.fill_streams(chunk, copies, min_len);
        let lens = self.streams.each_mut().map(|stream| stream.len());
        if lens.iter().sum::<usize>() > chunk.len() {
            return Ok(None);
        }
        out.truncate(0);
        out.extend(&crc32fast::hash(chunk).to_le_bytes());
        lens.iter().for_each(|&len| out.push_varint(len));
        out.push_varint(self.literals.len());
        for stream in self.streams.each_mut() {
            self.nested.append(blocks, stream, chunk.len(), out)?;
        }
        let steps_len = out.len();
        (self.nested).append(blocks, &self.literals, chunk.len(), out)?;
        Ok((out.len() <= chunk.len()).then_some(steps_len))
    }

    fn fill_streams(&mut self, chunk: &[u8], copies: &Copies, min_len: usize) {
        let (streams, literals) = (&mut self.streams, &mut self.literals);
        streams
            .each_mut()
            .into_iter()
            .for_each(|stream| stream.truncate(0));
        let kept = || {
            copies
                .iter()
                .filter(|(copy, _)| copy.range.len() >= min_len)
        };
        literals.truncate(0);
        literals.reserve(chunk.len() - kept().map(|(copy, _)| copy.range.len()).sum::<usize>());
        let (mut shifts, mut deltas) = (RecentShifts::default(), RecentDeltas::new());
        let mut position = 0;
        for (copy, corrections) in kept() {
            literals.extend(&chunk[position..copy.range.start]);
            let (code, change) = shifts.nearest(copy.source);
            shifts.jump(code, change);
            streams.codes.push(code);
            streams.counts.push_varint(copy.range.start - position);
            varint(zigzag(change)).for_each(|byte| streams.changes.push(byte));
            position = copy.range.start;
            for correction in corrections {
                streams.push_length(correction.position as usize - position);
                let code = deltas.encode(correction.delta);
                streams.codes.push(code);
                if code == NEW_DELTA {
                    let delta = zigzag((correction.delta as i32).into());
                    streams.deltas.push_varint(delta as usize);
                }
                position = correction.position as usize + WORD_LEN;
            }
            streams.push_length(copy.range.end - position);
            position = copy.range.end;
        }
        literals.extend(&chunk[position..]);
    }
}

impl Streams<Buffer> {
    fn push_length(&mut self, len: usize) {
        for (index, byte) in varint(len as u64).enumerate() {
            match index {
                0 => self.lengths.push(byte),
                _ => self.length_rests.push(byte),
            }
        }
    }
}

/// Writes streams as nested blocks.
struct NestedEncoder {
    method: Method,
    simd: Simd,
    /// Each is made when it is first needed.
    higher: [Option<BlockEncoder>; HIGHER_LEVELS.len()],
    payloads: Buffer,
}

impl NestedEncoder {
    fn append(
        &mut self,
        usual: &mut BlockEncoder,
        stream: &[u8],
        chunk_len: usize,
        out: &mut Buffer,
    ) -> Result<(), CodeError> {
        if stream.is_empty() {
            return Ok(());
        }
        let mut higher = HIGHER_LEVELS.into_iter().zip(&mut self.higher);
        let higher = higher.find(|((parts, level), _)| {
            stream.len() <= chunk_len / parts
                && level.number() > self.method.level.number()
                && self.method.symbols == Symbols::Auto
        });
        let encoder = higher.map_or(usual, |((_, level), encoder)| {
            let method = Method {
                level,
                ..Method::default()
            };
            encoder.get_or_insert_with(|| BlockEncoder::new(method, self.simd))
        });
        // Coded as the end of its chunk, since short inputs get a slower search.
        let offset = (chunk_len - stream.len()) as u64;
        for block in encoder.encode(stream, offset, &mut self.payloads)? {
            let payload = block.payload(stream, &self.payloads);
            out.push(block.kind as u8);
            // A length of zero stands for all that is left.
            let is_last = block.original.end == stream.len();
            out.push_varint(if is_last { 0 } else { block.original.len() });
            if block.kind != BlockKind::Stored {
                out.push_varint(payload.len());
            }
            out.extend(payload);
        }
        Ok(())
    }
}
